package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/model"
)

// trafficCounter accumulates one Traffic.
type trafficCounter struct {
	count, bytes int64
	types        []model.EntryType
	timeline     timeline
	clock        orderChecker
	gaps         gapCount           // in its packet numbers
	data         map[receiver]*span // when values went to each
}

type receiver struct {
	node       uuid.UUID
	endpoint   uint32
	connection string
}

func (t *trafficCounter) dataFor(r *route) *span {
	key := receiver{r.receiver, r.endpoints[1], r.connection}
	if t.data == nil {
		t.data = map[receiver]*span{}
	}
	if t.data[key] == nil && len(t.data) < maxSenders {
		t.data[key] = new(span)
	}
	return cmp.Or(t.data[key], new(span))
}

// values returns the time span of the receiver with the most values. The values of other receivers are copies of a broadcast.
func (t *trafficCounter) values() (busiest span) {
	for _, s := range t.data {
		if cmp.Or(cmp.Compare(s.count, busiest.count), busiest.first.Compare(s.first), busiest.last.Compare(s.last)) > 0 {
			busiest = *s
		}
	}
	return busiest
}

func (t *trafficCounter) add(m *messageInfo, entryType model.EntryType, bytes int64) {
	t.count, t.bytes = t.count+1, t.bytes+bytes
	if len(t.types) < maxTypes && !slices.Contains(t.types, entryType) {
		t.types = append(t.types, entryType)
	}
	if m.hasTime {
		t.timeline.add(m.time)
	}
	if m.hasTime && !m.isLogRecord {
		t.clock.add(m.time, m.at.Message)
	}
}

func (t *trafficCounter) traffic(logSpan span) Traffic {
	ownSpan := t.timeline.span
	traffic := Traffic{
		Count: t.count, Bytes: t.bytes, Times: ownSpan.times(), Timeline: t.timeline.cells(logSpan),
		Gaps: t.gaps.report(), StepsBack: t.clock.report(),
	}
	for _, entryType := range slices.Sorted(slices.Values(t.types)) {
		traffic.Types = append(traffic.Types, entryType.String())
	}
	if ownSpan.last.After(ownSpan.first) {
		traffic.Rate, traffic.MaxGap = ownSpan.rate(), new(ownSpan.maxGap)
	}
	return traffic
}

// memberCounter accumulates one Member.
type memberCounter struct {
	shares []*senderShare
	others *trafficCounter // the senders that are not listed
	total  *trafficCounter // nil while the first share is all there is
}

type senderShare struct {
	senderKey
	address string
	trafficCounter
}

// shareOf returns the share of a route's sender. taken counts the shares of all members.
func (t *memberCounter) shareOf(r *route, taken *int) *trafficCounter {
	address, _, _ := strings.Cut(r.connection, ">")
	if r.sender != (senderKey{}) && r.sender.id != format.AddressNode([]byte(address)) {
		address = ""
	}
	for _, s := range t.shares {
		// A node gives its name in some messages only.
		sameName := s.name == r.sender.name || s.id != uuid.Nil && (s.name == "" || r.sender.name == "")
		if s.id == r.sender.id && sameName && s.address == address {
			s.name = cmp.Or(s.name, r.sender.name)
			return &s.trafficCounter
		}
	}
	if len(t.shares) > 0 {
		if t.total == nil {
			t.total = new(t.shares[0].trafficCounter)
			t.total.types = slices.Clone(t.total.types)
		}
		if len(t.shares) == maxSenders || *taken == maxShares {
			if t.others == nil {
				t.others = new(trafficCounter)
			}
			return t.others
		}
		*taken++
	}
	s := &senderShare{senderKey: r.sender, address: address}
	t.shares = append(t.shares, s)
	return &s.trafficCounter
}

// sum returns the total of all senders. Each has its own clock, so a time step between two senders is not counted.
func (t *memberCounter) sum() *trafficCounter {
	if t.total == nil {
		return &t.shares[0].trafficCounter
	}
	t.total.gaps, t.total.clock = gapCount{}, orderChecker{}
	if t.others != nil {
		t.total.gaps = t.others.gaps
	}
	for _, s := range t.shares {
		t.total.gaps.add(s.gaps)
		t.total.clock.addSteps(s.clock)
	}
	return t.total
}

func (t *memberCounter) report(key memberKey, logSpan span, names map[uuid.UUID]string) Member {
	m := Member{Path: key.path, Member: key.member, Traffic: t.sum().traffic(logSpan)}
	// If there are values, the rate counts only them, without acknowledgements and connect requests.
	var values span
	for _, s := range t.shares {
		values.join(s.values())
	}
	if t.others != nil {
		values.join(t.others.values())
	}
	if values.count > 0 {
		m.Rate = values.rate()
	}
	for _, s := range t.shares {
		sender := MemberSender{ID: s.id, Name: cmp.Or(s.name, names[s.id]), Traffic: s.traffic(logSpan)}
		if values.count > 0 {
			sender.Rate = s.values().rate()
		}
		if s.address != "" {
			sender.Address = &s.address
		}
		m.Senders = append(m.Senders, sender)
	}
	slices.SortStableFunc(m.Senders, func(a, b MemberSender) int { return cmp.Compare(b.Count, a.Count) })
	if t.others != nil {
		m.OtherSenders = new(t.others.traffic(logSpan))
	}
	return m
}
