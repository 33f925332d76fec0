package stage

import (
	"slices"
	"time"

	"github.com/google/uuid"
)

// MaxCopyDelay is the maximum time between two copies of one broadcast.
const MaxCopyDelay = time.Second

// maxRecentBroadcasts bounds the memory of a series whose clock has stopped.
const maxRecentBroadcasts = 20_000

// receiver is one client's connection.
type receiver struct {
	node       uuid.UUID
	endpoint   uint32
	connection uint64 // a hash of the captured addresses, or 0
	request    uint32 // the id of a pvAccess monitor, of which a connection may have several
}

// broadcast is a value that was sent to at least one receiver.
type broadcast struct {
	sum  uint64 // of its data
	time int64  // in nanoseconds
}

func (b broadcast) isWithin(other broadcast, limit time.Duration) bool {
	return uint64(max(b.time, other.time)-min(b.time, other.time)) <= uint64(limit)
}

// subscription is a receiver of one series.
type subscription struct {
	// first is the number of the first broadcast that it can still be sent. Without that, a value that never changes would
	// pass for a copy of what was sent before the receiver subscribed.
	first int
}

// broadcasts are the recent values of one series, numbered from 0. Adding a row takes amortized constant time.
type broadcasts struct {
	recent       []broadcast
	evictedCount int
	receivers    map[receiver]*subscription
	bySum        map[uint64]*equalBroadcasts // nil while there is one receiver
}

// equalBroadcasts are the recent broadcasts that have the same data.
type equalBroadcasts struct {
	numbers []int
	cursors []cursor
}

// cursor has the number of the first of some equalBroadcasts that a receiver has not been sent.
type cursor struct {
	subscription *subscription
	next         int
}

func (b *broadcasts) getCount() int { return b.evictedCount + len(b.recent) }

// add takes a row as it went to a receiver, and reports whether it is a copy. If isCurrentValue is set, the first row to a
// receiver is a copy of an equal last broadcast of any age.
func (b *broadcasts) add(sent broadcast, to receiver, isCurrentValue bool) (isCopy bool) {
	s := b.receivers[to]
	if s == nil {
		s = b.subscribe(sent, to)
		if last := len(b.recent) - 1; isCurrentValue && last >= 0 && b.recent[last].sum == sent.sum {
			s.first = b.getCount()
			return true
		}
	}
	if equal := b.bySum[sent.sum]; equal != nil {
		c := equal.getCursor(s)
		index, _ := slices.BinarySearch(equal.numbers, max(c.next, s.first))
		for _, number := range equal.numbers[index:] {
			if c.next = number + 1; b.recent[number-b.evictedCount].isWithin(sent, MaxCopyDelay) {
				return true
			}
		}
	}
	b.append(sent)
	if b.bySum != nil {
		b.bySum[sent.sum].getCursor(s).next = b.getCount()
	}
	return false
}

// subscribe adds a receiver whose first row is sent. That can only be a copy of the latest equal broadcast.
func (b *broadcasts) subscribe(sent broadcast, to receiver) *subscription {
	if len(b.receivers) == 1 {
		b.bySum = map[uint64]*equalBroadcasts{}
		for index, earlier := range b.recent {
			b.addToIndex(earlier.sum, b.evictedCount+index)
		}
		for _, sole := range b.receivers {
			sole.first = b.getCount()
		}
	}
	s := &subscription{first: b.getCount()}
	if equal := b.bySum[sent.sum]; equal != nil {
		if latest := equal.numbers[len(equal.numbers)-1]; b.recent[latest-b.evictedCount].isWithin(sent, MaxCopyDelay) {
			s.first = latest
		}
	}
	b.receivers[to] = s
	return s
}

func (b *broadcasts) addToIndex(sum uint64, number int) {
	if b.bySum[sum] == nil {
		b.bySum[sum] = new(equalBroadcasts)
	}
	b.bySum[sum].numbers = append(b.bySum[sum].numbers, number)
}

func (e *equalBroadcasts) getCursor(s *subscription) *cursor {
	index := slices.IndexFunc(e.cursors, func(c cursor) bool { return c.subscription == s })
	if index < 0 {
		index, e.cursors = len(e.cursors), append(e.cursors, cursor{subscription: s})
	}
	return &e.cursors[index]
}

// append adds a new broadcast, and evicts those that are too old to have more copies.
func (b *broadcasts) append(sent broadcast) {
	for len(b.recent) >= maxRecentBroadcasts || len(b.recent) > 0 && !b.recent[0].isWithin(sent, 2*MaxCopyDelay) {
		if equal := b.bySum[b.recent[0].sum]; equal != nil {
			if equal.numbers = equal.numbers[1:]; len(equal.numbers) == 0 {
				delete(b.bySum, b.recent[0].sum)
			}
		}
		b.recent, b.evictedCount = b.recent[1:], b.evictedCount+1
	}
	if b.bySum != nil {
		b.addToIndex(sent.sum, b.getCount())
	}
	b.recent = append(b.recent, sent)
}
