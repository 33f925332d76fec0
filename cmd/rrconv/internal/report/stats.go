// Package report computes and formats the reports of info and diff: traffic statistics, call latencies and the differences
// between two logs. Its memory does not grow with the log.
package report

import (
	"cmp"
	"slices"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture"
)

// Items beyond these limits are counted, but not listed.
const (
	maxMembers = 2000
	maxSenders = 100
	// maxShares is for the senders of all members together, but for the first of each.
	maxShares     = 4000
	maxDamage     = 100
	maxTypes      = 16
	maxNameLength = 256
)

// Collector accumulates the statistics of one log. The zero value is ready to use.
type Collector struct {
	// Capture is what the messages come from, if that is a packet capture.
	Capture *capture.Source
	// MCAPSource is likewise for an MCAPSource file.
	MCAP MCAPSource
	// IsFiltered is true if the messages are not contiguous in their log.
	IsFiltered bool

	report    LogStats
	names     map[uuid.UUID]string // also from messages that are not counted
	span      span
	clock     orderChecker
	members   map[memberKey]*memberCounter
	others    trafficCounter
	shares    int
	senders   map[senderKey]*senderCounter
	unlisted  senderCounter
	sequences sequences
	end       int64 // of the last message or damage
	bytes     int64
}

type memberKey struct{ path, member string }

type senderKey struct {
	id   uuid.UUID
	name string
}

type senderCounter struct {
	messages int64
	gaps     gapCount // in its counter
}

// countMessage returns the number of bytes attributed to the message.
func (c *Collector) countMessage(m *messageInfo) (size int64) {
	// Frames that gave no message, such as pvAccess segments, count towards the next that does.
	size = m.at.Offset + m.at.Size - c.end
	c.end += size
	if c.Capture != nil || c.MCAP != nil || c.IsFiltered {
		size = m.at.Size
	}
	c.report.Messages++
	c.bytes += size
	c.report.Entries += int64(m.entries)
	c.countFormat(m.format)
	r := m.route
	if r.senderCounter == nil {
		r.senderCounter = c.senderCounter(r.sender)
	}
	r.senderCounter.messages++
	if m.hasCounter {
		// A node has one counter for all that it sends.
		c.sequences.get(sequenceKey{route: route{sender: r.sender}}, &r.senderCounter.gaps).add(m.counter, m.at.Message)
	}
	if m.hasTime {
		c.span.add(m.time)
	}
	if m.hasTime && !m.isLogRecord {
		c.clock.add(m.time, m.at.Message)
	}
	return size
}

func (c *Collector) countEntry(m *messageInfo, e entryInfo, bytes int64, packets []packetInfo) {
	r := e.route
	if r.row == nil {
		r.memberCounter, r.row = c.rowFor(&r.route)
	}
	if e.isData && m.hasTime {
		if r.data == nil {
			r.data = r.row.dataFor(&r.route)
		}
		r.data.add(m.time)
	}
	r.row.add(m, e.entryType, bytes)
	if r.memberCounter != nil && r.memberCounter.total != nil {
		r.memberCounter.total.add(m, e.entryType, bytes)
	}
	for _, p := range packets {
		c.sequences.get(sequenceKey{r.route, true, p.index}, &r.row.gaps).add(uint64(p.number), m.at.Message)
	}
}

// AddDamage counts a range that was skipped.
func (c *Collector) AddDamage(d *rrconv.DamageError) {
	c.end = max(c.end, d.Offset+d.Length)
	c.report.DamagedRanges++
	c.report.DamagedBytes += d.Length
	if len(c.report.Damage) < maxDamage {
		c.report.Damage = append(c.report.Damage, Damage{string(d.Kind), d.Offset, d.Length, d.Error()})
	}
}

func (c *Collector) countFormat(name string) {
	for i := range c.report.Formats {
		if f := &c.report.Formats[i]; f.Name == name {
			f.Messages++
			return
		}
	}
	c.report.Formats = append(c.report.Formats, FormatCount{name, 1})
}

func (c *Collector) senderCounter(key senderKey) *senderCounter {
	if c.senders == nil {
		c.senders = map[senderKey]*senderCounter{}
	}
	if c.senders[key] == nil && len(c.senders) < maxSenders {
		c.senders[key] = new(senderCounter)
	}
	return cmp.Or(c.senders[key], &c.unlisted)
}

// namedSenders counts a node's messages that lack its name with those that have it.
func (c *Collector) namedSenders() map[senderKey]*senderCounter {
	named := map[senderKey]*senderCounter{}
	for key, t := range c.senders {
		key.name = cmp.Or(key.name, c.names[key.id])
		if named[key] == nil {
			named[key] = new(senderCounter)
		}
		named[key].messages += t.messages
		named[key].gaps.add(t.gaps)
	}
	return named
}

// rowFor returns a route's member, which is nil if that is not listed, and its sender's share of that.
func (c *Collector) rowFor(r *route) (*memberCounter, *trafficCounter) {
	key := memberKey{r.path, r.member}
	member := c.members[key]
	if member == nil {
		if len(c.members) == maxMembers {
			return nil, &c.others
		}
		if c.members == nil {
			c.members = map[memberKey]*memberCounter{}
		}
		member = new(memberCounter)
		c.members[key] = member
	}
	return member, member.shareOf(r, &c.shares)
}

// Report finishes counting and returns the statistics. The caller sets File, Compression and FileBytes.
func (c *Collector) Report() LogStats {
	c.sequences.close()
	r, gaps := c.report, c.unlisted.gaps
	r.Bytes, r.Untimed, r.Times = c.end, r.Messages-c.span.count, c.span.times()
	if c.IsFiltered {
		r.Bytes = c.bytes
	}
	if c.Capture != nil {
		r.Capture = new(c.Capture.Summary())
		r.Bytes = r.Capture.Bytes
	}
	if c.MCAP != nil {
		r.MCAP, r.Bytes = new(c.MCAP.Contents()), c.MCAP.BytesRead()
	}
	// JSON has an empty list, never null.
	r.Formats, r.Damage = append([]FormatCount{}, r.Formats...), append([]Damage{}, r.Damage...)
	r.Senders, r.OtherSenders, r.Members = []Sender{}, c.unlisted.messages, []Member{}
	for key, t := range c.namedSenders() {
		r.Senders = append(r.Senders, Sender{key.id, key.name, t.messages, t.gaps.report()})
		gaps.add(t.gaps)
	}
	slices.SortFunc(r.Senders, func(a, b Sender) int {
		return cmp.Or(cmp.Compare(b.Messages, a.Messages), cmp.Compare(a.Name, b.Name), slices.Compare(a.ID[:], b.ID[:]))
	})
	for key, t := range c.members {
		r.Members = append(r.Members, t.report(key, c.span, c.names))
		gaps.add(t.sum().gaps)
	}
	slices.SortFunc(r.Members, func(a, b Member) int {
		return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Member, b.Member))
	})
	gaps.add(c.others.gaps)
	if c.others.count > 0 {
		r.OtherMembers = new(c.others.traffic(c.span))
	}
	r.Gaps, r.StepsBack = gaps.report(), c.clock.report()
	return r
}
