package carry

import (
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

var errDamaged = errors.New("is damaged")

// Restorer rebuilds messages from their views, reusing its memory.
type Restorer struct {
	dialect    Dialect
	limits     model.Limits
	notices    notice.Once
	timestamps metaline.TimestampChecker
	arena      codec.Arena
	message    model.Message
	skipped    model.Element
	event      eventMessage

	in                      cursor
	decoded, lines, scratch []byte
	order                   []int    // a stack of the sorted indexes of large maps
	path                    []string // the containers being restored
	elements, size          int      // totals for the current message
	warnings                int
	warnedFormats           []string

	templates       template.Decoder[any]
	skeleton, start []byte // start is set only while recording
}

// NewRestorer returns a Restorer. warn, if not nil, is called once for each kind of conflict between a view and its skeleton.
func NewRestorer(d Dialect, limits model.Limits, warn func(string)) *Restorer {
	return &Restorer{dialect: d, limits: limits.WithDefaults(), notices: notice.Once{Warn: warn}}
}

// Restore converts m to the message that was packed. On input, m has the natively represented header and one entry with
// the fields of a view. In that view a map may also be a structure, and arrays and lists of numbers are
// interchangeable. A view without a valid skeleton is left unchanged.
//
// m then aliases the view and the Restorer, until the next call. The only errors are exceeded limits.
func (r *Restorer) Restore(m *model.Message) error {
	err := r.restore(m)
	r.timestamps.Check(m.Metadata, &r.notices)
	return err
}

func (r *Restorer) restore(m *model.Message) error {
	r.arena.Reset()
	r.reset()
	r.start = nil
	fields := m.Entries[0].Elements
	index := findCarrier(fields)
	if index >= 0 && r.dialect.startsLikeSkeleton(&fields[index]) {
		err := r.openSkeleton(fields[index].Data)
		if err == nil {
			payload := append(append(r.arena.Elements(len(fields) - 1)[:0], fields[:index]...), fields[index+1:]...)
			err = r.rebuild(m, payload)
		}
		if _, isLimit := errors.AsType[*model.LimitError](err); err == nil || isLimit {
			return err
		}
		r.reset()
		r.warnChild(fields[index].Name, "%v, so it is kept as an ordinary value, and no header or type is restored", err)
	}
	if index >= 0 {
		r.templates.Abort() // with other bytes, the field could be a skeleton
	}
	return r.checkLimits(fields, 1)
}

// TensorOrder reports whether fields include a valid skeleton, and whether that marks the tensors as column-major.
func (r *Restorer) TensorOrder(fields []model.Element) (carried, columnMajor bool) {
	index := findCarrier(fields)
	if index < 0 || !r.dialect.startsLikeSkeleton(&fields[index]) || r.openSkeleton(fields[index].Data) != nil {
		return false, false
	}
	return true, r.in.readUvarint()&hasColumnMajorTensors != 0
}

func (r *Restorer) reset() {
	r.in, r.path, r.order, r.elements, r.size, r.warnings = cursor{}, r.path[:0], r.order[:0], 0, 0, 0
}

func (r *Restorer) openSkeleton(skeleton []byte) (err error) {
	if r.dialect.Text {
		if r.decoded, err = base64.StdEncoding.AppendDecode(r.decoded[:0], skeleton); err != nil {
			return errDamaged
		}
		if r.templates.On() {
			r.recordBase64(skeleton)
		}
		skeleton = r.decoded
	}
	switch {
	case len(skeleton) < bodyOffset:
		return errDamaged
	case skeleton[len(magic)] != version:
		return fmt.Errorf("is of version %d, which needs a newer rrconv", skeleton[len(magic)])
	case !hasChecksum(skeleton):
		return errDamaged
	}
	r.skeleton, r.in = skeleton, cursor{rest: skeleton[bodyOffset:]}
	return nil
}

// rebuild modifies m only if it succeeds.
func (r *Restorer) rebuild(m *model.Message, payload []model.Element) (err error) {
	r.restoreHeader(&r.message, m)
	if count := r.in.readUvarint(); count == 1 {
		r.message.Entries = r.arena.Entries(1)
		err = r.restoreEntry(&r.message.Entries[0], &m.Entries[0], payload)
	} else {
		r.templates.Abort()
		r.message.Entries, err = r.restoreEntries(count, m, payload)
	}
	if err == nil && (r.in.failed || len(r.in.rest) > 0) {
		err = errDamaged
	}
	if err == nil {
		*m = r.message
	}
	return err
}

func (r *Restorer) restoreEntry(e, visible *model.Entry, fields []model.Element) (err error) {
	r.restoreEntryHeader(e, visible)
	if r.templates.On() {
		r.recordStart()
	}
	e.Elements, err = r.restoreMap(fields, 1)
	return err
}

// restoreEntries matches the items of the list "entries" with the skeleton's entries by position. Any other content of
// the payload becomes additional entries.
func (r *Restorer) restoreEntries(count uint32, m *model.Message, payload []model.Element) ([]model.Entry, error) {
	var items []model.Element
	others := r.arena.Elements(len(payload))[:0]
	for i := range payload {
		if field := &payload[i]; items == nil && field.Name == entriesKey && holdsEntries(field) {
			items = field.Children
		} else {
			others = append(others, *field)
		}
	}
	if uint64(count) != uint64(len(items)) {
		r.warnChild(entriesKey, "has %d items where rrconv wrote %d", len(items), count)
	}
	entries := r.arena.Entries(len(items) + 1)[:len(items)]
	for i := 0; (i < len(items) || uint64(i) < uint64(count)) && !r.in.failed; i++ {
		var err error
		switch {
		case i >= len(items):
			r.restoreEntryHeader(&model.Entry{}, &invisibleEntry)
			err = r.skipMap(1)
		case uint64(i) < uint64(count):
			err = r.restoreEntry(&entries[i], visibleEntry(m, i), items[i].Children)
		default:
			entries[i], err = r.extraEntry(m, items[i].Children)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(others) == 0 {
		return entries, nil
	}
	r.warnChild(others[0].Name, "was added beside \"entries\", and is kept in an entry of its own")
	extra, err := r.extraEntry(m, others)
	return append(entries, extra), err
}

func holdsEntries(field *model.Element) bool {
	for i := range field.Children {
		if t := field.Children[i].Type; t != model.TypeVoid && !isMap(t) {
			return false
		}
	}
	return field.Type == model.TypeList
}

func (r *Restorer) extraEntry(m *model.Message, fields []model.Element) (model.Entry, error) {
	entry := m.Entries[0]
	entry.Elements = fields
	return entry, r.checkLimits(fields, 1)
}

// checkLimits counts elements that are passed through unchanged toward the limits.
func (r *Restorer) checkLimits(elements []model.Element, depth int) error {
	for i := range elements {
		if err := r.chargeElement(depth, 0); err != nil {
			return err
		}
		if err := r.checkLimits(elements[i].Children, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// chargeElement counts one element toward the limits, with size bytes that are not in its view.
func (r *Restorer) chargeElement(depth, size int) error {
	r.elements++
	r.size += size
	if depth <= r.limits.MaxDepth && r.elements <= r.limits.MaxElements && r.size <= r.limits.MaxMessageSize && !r.in.failed {
		return nil
	}
	return r.limitError(depth)
}

func (r *Restorer) limitError(depth int) error {
	switch {
	case depth > r.limits.MaxDepth:
		return codec.LimitErrorAt(0, model.LimitDepth, r.limits.MaxDepth)
	case r.elements > r.limits.MaxElements:
		return codec.LimitErrorAt(0, model.LimitElements, r.limits.MaxElements)
	case r.size > r.limits.MaxMessageSize:
		return codec.LimitErrorAt(0, model.LimitMessageSize, r.limits.MaxMessageSize)
	}
	return errDamaged
}

// warnChild reports a warning about the named child of the container being restored.
func (r *Restorer) warnChild(name, format string, args ...any) {
	r.path = append(r.path, name)
	r.warnCurrent(format, args...)
	r.path = r.path[:len(r.path)-1]
}

// warnCurrent reports a warning about the container being restored, only once for each format string.
func (r *Restorer) warnCurrent(format string, args ...any) {
	if r.warnings++; r.notices.Warn == nil || slices.Contains(r.warnedFormats, format) {
		return
	}
	r.warnedFormats = append(r.warnedFormats, format)
	steps := make([]string, len(r.path))
	for i, name := range r.path {
		steps[i] = humanize.QuoteName(name)
	}
	r.notices.Report(strings.Join(steps, "/") + " " + fmt.Sprintf(format, args...))
}
