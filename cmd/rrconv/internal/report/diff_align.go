package report

import (
	"slices"
	"time"

	"github.com/rrconv/rrconv/model"
)

// confirmedRunLength is the number of consecutive matching messages that confirms an alignment.
const confirmedRunLength = 8

// findExtraSide decides, for two queues whose first messages differ, whether one of those is missing
// from the other log. It returns that message's queue, or nil if the two are a pair.
func (c *comparison) findExtraSide() *lookahead {
	a, b := &c.a, &c.b
	if extra, runLength := realign(a, b, areMessagesEqual); runLength > 0 {
		return extra
	}
	isAmbiguous := isContentRepeated(a) || isContentRepeated(b)
	if !isAmbiguous && hasSameContent(a.at(0), b.at(0)) {
		return nil
	}
	var earlier *lookahead
	if allBefore(a, b, -c.timeOffset) {
		earlier = a
	} else if allBefore(b, a, c.timeOffset) {
		earlier = b
	}
	// Constant content agrees across any gap, so once the offset is known, only the times can show one.
	if earlier != nil && isAmbiguous && c.hasTimeOffset {
		return earlier
	}
	bestExtra, bestLength := earlier, 0
	hasSameEventAndContent := func(x, y *queuedMessage) bool { return c.sameEvent(x, y) && hasSameContent(x, y) }
	for i, matches := range [...]func(x, y *queuedMessage) bool{hasSameEventAndContent, hasSameContent, c.sameEvent} {
		if isByTimeAlone := i == 2; isByTimeAlone && bestLength > 0 && c.timeOffset != 0 {
			break // The times have been rewritten, so any match of content is better evidence.
		}
		if extra, runLength := realign(a, b, matches); runLength > bestLength {
			bestExtra, bestLength = extra, runLength
		}
	}
	return bestExtra
}

func areMessagesEqual(x, y *queuedMessage) bool { return x.message.Equal(y.message) }

// hasSameContent compares the entries of two messages, except for the elements that can hold a message's time.
func hasSameContent(x, y *queuedMessage) bool {
	return slices.EqualFunc(x.message.Entries, y.message.Entries, func(a, b model.Entry) bool {
		return a.Type == b.Type && a.Path == b.Path && a.Member == b.Member && a.Request == b.Request &&
			slices.EqualFunc(a.Elements, b.Elements, func(a, b model.Element) bool {
				return a.Name == b.Name && (a.Name == "packettime" || a.Name == "timeStamp" || a.Equal(&b))
			})
	})
}

// isContentRepeated reports whether a later message in q has the content of its first.
func isContentRepeated(q *lookahead) bool {
	for i := 1; q.at(i) != nil; i++ {
		if hasSameContent(q.at(0), q.at(i)) {
			return true
		}
	}
	return false
}

// getTimeOffset returns the time of y minus that of x, if both have one.
func getTimeOffset(x, y *queuedMessage) (offset time.Duration, ok bool) {
	timeX, timedX := x.getTime()
	timeY, timedY := y.getTime()
	return timeY.Sub(timeX), timedX && timedY
}

// sameEvent pairs messages up where an edit has touched them all.
func (c *comparison) sameEvent(x, y *queuedMessage) bool {
	offset, ok := getTimeOffset(x, y)
	return ok && (offset == 0 || offset == c.timeOffset) && sameMember(x.message, y.message)
}

func sameMember(a, b *model.Message) bool {
	if len(a.Entries) == 0 || len(b.Entries) == 0 {
		return len(a.Entries) == len(b.Entries)
	}
	return a.Entries[0].Path == b.Entries[0].Path && a.Entries[0].Member == b.Entries[0].Member
}

// realign finds the skip after which the logs match for the most messages. Pairing the first two messages wins a tie.
func realign(a, b *lookahead, matches func(x, y *queuedMessage) bool) (extra *lookahead, runLength int) {
	best := max(countMatches(a, b, 0, 0, matches), countMatches(a, b, 1, 1, matches))
	for skip := 1; best < confirmedRunLength && (a.at(skip) != nil || b.at(skip) != nil); skip++ {
		if n := countMatches(a, b, skip, 0, matches); n > best {
			best, extra = n, a
		}
		if n := countMatches(a, b, 0, skip, matches); n > best {
			best, extra = n, b
		}
	}
	return extra, best
}

// countMatches counts the matching messages from the indexes i and j. Matching to the end of both logs confirms the alignment.
func countMatches(a, b *lookahead, i, j int, matches func(x, y *queuedMessage) bool) int {
	for n := range confirmedRunLength {
		x, y := a.at(i+n), b.at(j+n)
		if n > 0 && a.endsAt(i+n) && b.endsAt(j+n) {
			break
		}
		if x == nil || y == nil || !matches(x, y) {
			return n
		}
	}
	return confirmedRunLength
}

// allBefore reports whether every visible message of q is earlier than the first of other, as when the other log lacks a segment
// longer than the lookahead. offset converts the times of other to those of q.
func allBefore(q, other *lookahead, offset time.Duration) bool {
	limit, hasTime := other.at(0).getTime()
	for i := 0; hasTime && q.at(i) != nil; i++ {
		if at, ok := q.at(i).getTime(); !ok || !at.Before(limit.Add(offset)) {
			return false
		}
	}
	return hasTime && q.err == nil
}
