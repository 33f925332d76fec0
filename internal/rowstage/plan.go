package rowstage

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/spool"
)

// Table is the aligned table of one log. The caller must call Close.
type Table struct {
	// Topic has its columns.
	Topic *fields.Topic

	options  Options
	plan     *fields.Plan
	fullPlan *fields.Plan // before it was narrowed
	step     time.Duration
	series   []*series
	bySender []map[uuid.UUID]*series // by the number of their topic
	times    fields.Times            // of the series that have columns
	names    []variable

	file    spool.SortedFile
	untimed int64
}

// series is the rows of one topic from one sender.
type series struct {
	topic     *fields.Topic
	name      string // with its sender, if the topic has several
	spellings []string
	isShown   bool
	isAnchor  bool
	isTested  bool // by its age or its message
	number    int
	// senderName is the node's own name. In spellings, it may have a suffix such as "~2".
	senderName string

	// columns are its topic's, as far as they are packed, and shown are the table's for the first of those.
	columns, shown []*fields.Column
	files          []*fields.Column
	age, message   *fields.Column
	quaternions    [][4]int
	// probes are the names of the condition that are looked up in its messages, and has says which it has had.
	probes []int
	has    []bool

	rows spool.Items
	// attached are the files of its latest rows, by their places.
	attached map[int64][]string
}

// New narrows a plan to the topics that the table needs, whose rows it must then be given.
func New(p *fields.Plan, o Options) (*Table, error) {
	t := &Table{Topic: fields.NewJoinedTopic("aligned"), options: o, plan: p, fullPlan: new(*p), file: spool.SortedFile{Dir: o.TempDir}}
	t.step, _ = Step(o.On) // it has passed Check
	all := t.allSeries()
	if err := t.markAnchors(all); err != nil {
		return nil, err
	}
	if err := t.chooseSenders(all); err != nil {
		return nil, err
	}
	if err := t.checkDrops(all); err != nil {
		return nil, err
	}
	namer := fields.Namer{FoldCase: true}
	for _, s := range all {
		if s.isShown {
			t.addColumns(s, &namer)
			t.times.Merge(&s.topic.Times)
		}
		if o.Fill == Linear {
			s.linkQuaternions()
		}
	}
	if err := t.bindNames(all); err != nil {
		return nil, err
	}
	t.keep(all)
	t.plan.ReportSenders(o.Notify, true)
	return t, t.checkStep()
}

func withoutSender(name string) string {
	if _, topic, found := strings.Cut(name, "@"); found {
		return topic
	}
	return name
}

// allSeries takes the senders with one name for one, as a node that has been started again is.
func (t *Table) allSeries() (all []*series) {
	for _, topic := range t.plan.Topics {
		var senders []string
		for _, id := range topic.Senders() {
			if name := t.plan.NodeName(id); !slices.Contains(senders, name) {
				senders = append(senders, name)
			}
		}
		for i, sender := range (&fields.Namer{FoldCase: true}).ReserveAll(senders) {
			s := &series{topic: topic, name: topic.Name, spellings: []string{topic.Name, sender + "@" + topic.Name}, isShown: t.shows(topic)}
			s.senderName = senders[i]
			if len(senders) > 1 {
				s.name = s.spellings[1]
			}
			all = append(all, s)
		}
	}
	return all
}

// shows reports whether a topic gets columns: if it is data that passes the filter, or else is asked for by name.
func (t *Table) shows(topic *fields.Topic) bool {
	o := &t.options
	if !o.Filter.Passes(topic.Key) || len(o.Fields) > 0 && !slices.ContainsFunc(topic.Columns, func(c *fields.Column) bool { return !c.IsIndex }) {
		return false
	}
	isNamed := func(pattern string) bool {
		return !strings.HasSuffix(pattern, "*") && fields.MatchesTopic(pattern, topic.Name)
	}
	hasData := slices.ContainsFunc(t.plan.Topics, func(other *fields.Topic) bool { return other.IsData && other.Member == topic.Member })
	return topic.IsData || isNamed(o.On) || o.Filter.Names(topic.Key, !hasData) || slices.ContainsFunc(o.Fields, func(pattern string) bool {
		before, _, found := strings.Cut(pattern, ":")
		return found && (isNamed(before) || isNamed(withoutSender(before)))
	})
}

// chooseSenders hides the series of a topic whose fields are asked for only from other senders.
func (t *Table) chooseSenders(all []*series) error {
	isSelected, isRivalled := map[*series]bool{}, map[*series]bool{}
	for _, pattern := range t.options.Fields {
		sender, rest := fields.CutSender(pattern)
		isNamed := func(name, topic string) bool { return len(fields.NewName(name, 0).FieldsIn(topic)) > 1 }
		hasTopic, hasSender := false, false
		for _, s := range all {
			switch {
			case isNamed(pattern, s.topic.Name) || !strings.Contains(pattern, ":"):
				isSelected[s] = true
			case sender != "" && isNamed(rest, s.topic.Name):
				isIts := isNamed(pattern, s.spellings[1])
				isSelected[s], isRivalled[s], hasTopic, hasSender = isSelected[s] || isIts, true, true, hasSender || isIts
			}
		}
		if hasTopic && !hasSender {
			return fields.Absentf("%s names a sender that has not sent that topic", humanize.Quote(pattern))
		}
	}
	for _, s := range all {
		s.isShown = s.isShown && (isSelected[s] || !isRivalled[s])
	}
	return nil
}

func (t *Table) markAnchors(all []*series) error {
	if t.step > 0 {
		return nil
	}
	var anchors, data []*fields.Topic
	var names []string
	for _, s := range all {
		s.isAnchor = slices.ContainsFunc(s.spellings, func(name string) bool { return fields.MatchesTopic(t.options.On, name) }) &&
			(s.topic.IsData || !strings.HasSuffix(t.options.On, "*"))
		if s.isAnchor {
			anchors = slices.Compact(append(anchors, s.topic))
		}
		if s.topic.IsData {
			data = slices.Compact(append(data, s.topic))
		}
		names = append(names, s.name)
	}
	switch near, isNear := humanize.ClosestMatch(strings.TrimPrefix(t.options.On, "/"), names); {
	case len(anchors) > 1:
		return newUsageError("a table is aligned on one topic, and %s is %d: %s", humanize.Quote(t.options.On), len(anchors), fields.TopicList(anchors...))
	case len(anchors) == 1:
		return nil
	case isNear:
		return fields.Absentf("there is no topic %s to align on: did you mean %s?", humanize.Quote(t.options.On), humanize.Escape(near))
	}
	return fields.Absentf("there is no topic %s to align on, and it is no step such as 10ms. The topics of data are: %s",
		humanize.Quote(t.options.On), cmp.Or(fields.TopicList(data...), "none"))
}

// addColumns gives the table those of a series. A field that has the name of one that the table adds gets "~2".
func (t *Table) addColumns(s *series, tableNamer *fields.Namer) {
	own := fields.Namer{FoldCase: true}
	own.ReserveAll([]string{"age", "message", "file"})
	add := func(name string, like *fields.Column) *fields.Column {
		return t.Topic.AddColumn(tableNamer.Reserve(s.name+":"+name), like)
	}
	hasFiles := t.options.HasFiles && s.topic.Frames.Count > 0
	s.columns = slices.DeleteFunc(slices.Clone(s.topic.Columns), func(c *fields.Column) bool {
		return hasFiles && c.Kind == numeric.Void && c.Name == s.topic.Frames.Pixels
	})
	var names []string
	for _, c := range s.columns {
		names = append(names, c.Name)
	}
	for i, name := range own.ReserveAll(names) {
		s.shown = append(s.shown, add(name, s.columns[i]))
	}
	for i := int64(0); hasFiles && i*s.topic.Rows < s.topic.Frames.Count; i++ {
		name := "file"
		if i > 0 {
			name = own.Reserve(name)
		}
		s.files = append(s.files, add(name, &fields.Column{Kind: numeric.String}))
	}
	isKept := func(column string) bool {
		return !t.options.OnlyFields && !slices.ContainsFunc(t.options.Drop, func(pattern string) bool { return s.isGenerated(pattern, column) })
	}
	if isKept("age") {
		s.age = add("age", &fields.Column{Kind: numeric.Double})
	}
	if isKept("message") {
		s.message = add("message", &fields.Column{Kind: numeric.Int64})
	}
}

// isGenerated reports whether pattern names the generated column of s with this name.
func (s *series) isGenerated(pattern, column string) bool {
	topic, named, ok := fields.CutGeneratedColumn(pattern)
	return ok && named == column && slices.ContainsFunc(s.spellings, func(name string) bool { return fields.MatchesTopic(topic, name) })
}

// checkDrops returns an error if a pattern names a generated column of a topic that the log lacks.
func (t *Table) checkDrops(all []*series) error {
	for _, pattern := range t.options.Drop {
		topic, column, ok := fields.CutGeneratedColumn(pattern)
		if ok && !slices.ContainsFunc(all, func(s *series) bool { return s.isGenerated(pattern, column) }) {
			cause := fmt.Errorf("no topic matches %s in %s", humanize.Quote(topic), humanize.Quote(pattern))
			return fields.NewNotDroppedError(pattern, cause)
		}
	}
	return nil
}

// linkQuaternions notes the columns that are turned together, and adds those of them that the table does not show.
func (s *series) linkQuaternions() {
	for _, c := range slices.Concat(s.topic.Columns, s.topic.Hidden) {
		if c.Quaternion != nil && !slices.Contains(s.columns, c) {
			s.columns = append(s.columns, c)
		}
	}
	for _, c := range s.columns {
		if q := c.Quaternion; q != nil && q[0] == c {
			var positions [4]int
			for k, part := range q {
				positions[k] = slices.Index(s.columns, part)
			}
			s.quaternions = append(s.quaternions, positions)
		}
	}
}

// HasFiles reports whether some column names images.
func (t *Table) HasFiles() bool {
	return slices.ContainsFunc(t.series, func(s *series) bool { return len(s.files) > 0 })
}

// keep leaves the table, and the plan, with what is needed of all series.
func (t *Table) keep(all []*series) {
	const allRows, minRows = 16 << 20, 32 << 10 // bytes in memory
	t.series = slices.DeleteFunc(all, func(s *series) bool { return !s.isShown && !s.isAnchor && !s.isTested && len(s.probes) == 0 })
	var topics []*fields.Topic
	for i, s := range t.series {
		s.number, s.attached = i, map[int64][]string{}
		s.rows = spool.Items{File: &t.file, Budget: max(allRows/len(t.series), minRows)}
		if len(topics) == 0 || topics[len(topics)-1] != s.topic {
			topics, t.bySender = append(topics, s.topic), append(t.bySender, map[uuid.UUID]*series{})
		}
		for _, id := range s.topic.Senders() {
			if t.plan.NodeName(id) == s.senderName {
				t.bySender[len(topics)-1][id] = s
			}
		}
	}
	t.plan.Keep(topics...)
}

// ticks returns the first tick that may be chosen, and the time after which none is.
func (t *Table) ticks() (first, last time.Time) {
	first, last = t.times.Earliest, t.times.Latest
	since, until := t.options.Period.Clip(first, last, t.plan.Log)
	for since = since.Add(-t.options.Around); t.step > 0 && since.Sub(first) >= t.step; {
		first = first.Add(since.Sub(first) / t.step * t.step)
	}
	if after := until.Add(t.options.Around); after.Before(last) {
		last = after
	}
	return first, last
}

func (t *Table) checkStep() error {
	const maxPerRow, alwaysAllowed = 1000, 10_000_000
	if t.step == 0 || t.times.Count == 0 {
		return nil
	}
	first, last := t.ticks()
	seconds := float64(last.Unix()-first.Unix()) + float64(last.Nanosecond()-first.Nanosecond())/1e9
	ticks := seconds/t.step.Seconds() + 1
	if t.options.First > 0 && t.options.Where == nil {
		ticks = min(ticks, float64(t.options.First))
	}
	if ticks > alwaysAllowed && ticks > maxPerRow*float64(t.times.Count) {
		return newUsageError("a step of %s gives %.0f rows over the %s of the log, which has only %d: choose a longer step",
			humanize.FormatDuration(t.step.Seconds()), ticks, humanize.FormatDuration(seconds), t.times.Count)
	}
	return nil
}

// Close removes the temporary file.
func (t *Table) Close() { t.file.Remove() }
