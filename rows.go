package rrconv

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/robdef"
	"github.com/rrconv/rrconv/model"
)

// Row is one row of a topic.
type Row[T any] struct {
	Value T
	// Time is zero if the row has none.
	Time time.Time
	Position
}

// Rows yields the rest of the rows of a topic, such as "robot/robot_state", in which "*" is any text. It reads each
// into a new T by the rules of [model.Unmarshal]. On a wire or a pipe T is the packet, unless it has a field for that.
// It ends after an error, which wraps [ErrNoSuchName] if the log has no such topic.
func Rows[T any](r *Reader, topic string) iter.Seq2[Row[T], error] {
	return func(yield func(Row[T], error) bool) {
		topics, isPacket := topicMatcher{pattern: topic, matchCache: map[fields.Key]bool{}}, !hasPacketField(reflect.TypeFor[T]())
		unmarshaler := &model.Unmarshaler{ListParts: (&partLister{log: r.in.log}).listParts}
		record, err := r.readRecord()
		for ; err == nil; record, err = r.readRecord() {
			for i := range record.Message.Entries {
				e := &record.Message.Entries[i]
				for index := 0; index < fields.RowsIn(e) && topics.has(e); index++ {
					row := Row[T]{Position: record.At}
					if t, hasTime := record.Time(); hasTime {
						row.Time = t
					}
					elements, _ := fields.RowOf(e, index)
					if err := unmarshalRow(unmarshaler, elements, isPacket, &row.Value); err != nil {
						yield(row, fmt.Errorf("message %d: %w", record.At.Message, err))
						return
					}
					if !yield(row, nil) {
						return
					}
				}
			}
		}
		if errors.Is(err, io.EOF) {
			err = topics.unmatched()
		}
		if err != nil {
			yield(Row[T]{}, err)
		}
	}
}

// partLister names the parts of named arrays by the service definitions of a log.
type partLister struct {
	log             *format.LogState
	catalog         *robdef.Catalog
	definitionCount int
}

func (l *partLister) listParts(typeName string) []string {
	if l.catalog == nil || l.definitionCount != len(l.log.Definitions) {
		l.catalog, l.definitionCount = robdef.NewCatalog(l.log.Definitions), len(l.log.Definitions)
	}
	if layouts := l.catalog.Layouts(typeName); len(layouts) > 0 {
		return layouts[0].ListParts()
	}
	if l.log.Seek == nil {
		return nil
	}
	l.log.Seek(nil) // A client may fetch the definition after the data.
	return l.listParts(typeName)
}

// unmarshalRow decodes elements into v, or only the element "packet" if isPacket is set and there is one.
func unmarshalRow(u *model.Unmarshaler, elements []model.Element, isPacket bool, v any) error {
	if i := slices.IndexFunc(elements, func(e model.Element) bool { return e.Name == "packet" }); i >= 0 && isPacket {
		return u.Unmarshal(&elements[i], v)
	}
	return u.UnmarshalElements(elements, v)
}

func hasPacketField(t reflect.Type) bool {
	for depth := 0; t.Kind() == reflect.Pointer && depth < 8; depth++ {
		t = t.Elem()
	}
	return t.Kind() == reflect.Struct && slices.ContainsFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool {
		tag, _, _ := strings.Cut(f.Tag.Get("rr"), ",")
		return f.IsExported() && strings.EqualFold(cmp.Or(tag, f.Name), "packet")
	})
}

// topicMatcher takes a pattern that ends in "*" for topics of data only.
type topicMatcher struct {
	pattern    string
	matchCache map[fields.Key]bool
	found      bool
	others     []string
}

func (m *topicMatcher) has(e *model.Entry) bool {
	const maxCacheSize = 10_000
	key := fields.KeyOf(e)
	has, known := m.matchCache[key]
	if known {
		return has
	}
	has = fields.MatchesTopic(m.pattern, key.Name()) && (!strings.HasSuffix(m.pattern, "*") || fields.IsData(e))
	m.found = m.found || has
	if len(m.matchCache) < maxCacheSize {
		m.matchCache[key], m.others = has, append(m.others, key.Name())
	}
	return has
}

func (m *topicMatcher) unmatched() error {
	if m.found || len(m.others) == 0 {
		return nil
	}
	return fields.NameErrorf("there is no topic %s, but only %s", humanize.Quote(m.pattern), fields.List(m.others))
}
