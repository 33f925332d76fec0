package flex

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rrconv/rrconv/flex/internal/flexbuffers"
	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// Decoder decodes messages one after another, reusing its memory.
type Decoder struct {
	limits     model.Limits
	viewLimits model.Limits
	orders     orderChooser
	notices    notice.Once
	restorer   *carry.Restorer

	reader           flexbuffers.Reader
	arena            codec.Arena
	lines            hintLines
	meta             meta
	metaValues       [3][]byte // the time, counter and guid, for a template
	headerLines      []byte
	dims             []byte
	shape            []int
	matrices         []matrix
	elements, copied int // totals for the current message
}

// NewDecoder returns a Decoder.
func NewDecoder(o Options) *Decoder {
	d := &Decoder{
		limits: o.Limits.WithDefaults(), viewLimits: carry.ViewLimits(o.Limits), orders: orderChooser{options: o},
		notices: notice.Once{Warn: o.Warn}, restorer: carry.NewRestorer(dialect, o.Limits, o.Warn),
	}
	d.reader.Recorder = d.restorer.Recorder()
	return d
}

// FrameSize returns the size of the recorded or bare message at the start of data, or 0 if more bytes are needed.
func (*Decoder) FrameSize(data []byte, _ bool) (int64, error) {
	_, size, err := parseFrameHeader(data)
	return size, err
}

// Decode fills m from frame, which is exactly one message. m then aliases frame and the
// Decoder, and is valid until frame changes or Decode is called again; Clone it to keep it.
func (d *Decoder) Decode(frame []byte, m *model.Message) error {
	start, size, err := parseFrameHeader(frame)
	if err := codec.CheckFrameSize(frame, size, err); err != nil {
		return err
	}
	if !d.decodeFromTemplate(frame, m) {
		if err := d.decode(frame, start, m); err != nil {
			return err
		}
	}
	if !d.meta.absent && hasConflictingTime(m, d.meta.time) {
		d.notices.Report("the time in _meta was taken from the payload and no longer agrees with it; the payload's time is kept")
	}
	return nil
}

// decodeFromTemplate decodes frame with a template, and reports whether one matched.
func (d *Decoder) decodeFromTemplate(frame []byte, m *model.Message) bool {
	match := d.restorer.Match(frame)
	if match == nil {
		return false
	}
	if d.meta = *match.Annotation.(*meta); !d.meta.absent {
		d.meta.time, d.meta.counter, d.meta.guid = le.Uint64(match.Head[0]), le.Uint64(match.Head[1]), [16]byte(match.Head[2])
	}
	d.arena.Reset()
	m.Entries = d.arena.Entries(1)
	d.headerLines = d.meta.toHeader(m, d.headerLines, &d.arena)
	return d.restorer.RestoreMatch(m, match)
}

func (d *Decoder) decode(frame []byte, start int, m *model.Message) error {
	d.restorer.Record(frame)
	d.arena.Reset()
	d.metaValues = [3][]byte{}
	d.lines, d.matrices, d.meta, d.elements, d.copied = d.lines[:0], d.matrices[:0], meta{absent: true}, 0, 0
	root, err := d.reader.Open(frame, start+headerSize, d.limits.MaxMessageSize)
	if err != nil {
		return err
	}
	if root.Type != flexbuffers.Map {
		return codec.ErrorAt(root.Pos, "the root is of FlexBuffers type %d, but that of a roboflex message is a map", root.Type)
	}
	m.Entries = d.arena.Entries(1)
	if m.Entries[0].Elements, err = d.readFields(root, 1); err != nil {
		return codec.InEntry(err, 0)
	}
	if inner, found := findInnerHeader(frame, start+headerSize, d.reader.MinOffset()); found {
		return codec.ErrorAt(start+len(magic), "the size field reaches to the end of a later message, which starts %d bytes on", inner)
	}
	carried, marked := d.restorer.TensorOrder(m.Entries[0].Elements)
	if d.meta.columnMajor = marked || d.orders.isColumnMajor(&d.meta, recordedOrder(carried, false)); !d.meta.columnMajor {
		if err := d.transposeMatrices(); err != nil {
			return codec.InEntry(err, 0)
		}
	}
	d.headerLines = d.meta.toHeader(m, d.headerLines, &d.arena)
	if err := d.restorer.Restore(m); err != nil {
		return err
	}
	if d.reader.Recorder.On() {
		d.restorer.StoreTemplate(frame, m, d.meta.clone(), d.metaValues[:]...)
	}
	return nil
}

// readItems returns the items of a container, and allocates an element for each.
func (d *Decoder) readItems(v flexbuffers.Ref, depth int) (flexbuffers.Items, []model.Element, error) {
	items, err := d.reader.Items(v)
	switch d.elements += items.Len; {
	case err != nil:
	case depth > d.viewLimits.MaxDepth:
		err = codec.LimitErrorAt(v.Pos, model.LimitDepth, d.limits.MaxDepth)
	case d.elements > d.viewLimits.MaxElements:
		err = codec.LimitErrorAt(v.Pos, model.LimitElements, d.limits.MaxElements)
	default:
		return items, d.arena.Elements(items.Len), nil
	}
	return items, nil, err
}

// readFields returns the values of a map sorted by key. It omits "_meta" from the root.
func (d *Decoder) readFields(v flexbuffers.Ref, depth int) ([]model.Element, error) {
	values, fields, err := d.readItems(v, depth)
	if err != nil {
		return nil, err
	}
	keys, err := d.reader.Keys(values)
	if err != nil {
		return nil, err
	}
	count, sorted := 0, true
	for i := range values.Len {
		key, _, err := d.reader.Bytes(d.reader.ItemAt(keys, i))
		if err != nil {
			return nil, err
		}
		field := &fields[count]
		d.arena.SetName(&field.Name, key)
		if err := d.readElement(field, d.reader.ItemAt(values, i), depth); err != nil {
			return nil, codec.InElement(err, field.Name)
		}
		if depth == 1 && d.meta.absent && field.Name == metaKey && isMeta(field) {
			items := field.Children
			d.meta, d.metaValues = metaOf(items), [3][]byte{items[0].Data, items[1].Data, items[2].Data}
			continue
		}
		sorted = sorted && (count == 0 || fields[count-1].Name <= field.Name)
		count++
	}
	fields = fields[:count:count]
	if !sorted { // Java sorts by signed bytes
		slices.SortStableFunc(fields, func(a, b model.Element) int { return strings.Compare(a.Name, b.Name) })
	}
	return fields, nil
}

func (d *Decoder) readElement(e *model.Element, v flexbuffers.Ref, depth int) error {
	e.TypeName, e.Metadata, e.Extended, e.Data, e.Children = "", nil, nil, nil, nil
	switch t := v.Type; {
	case isNumber(t):
		return d.readNumber(e, v)
	case t == flexbuffers.Map:
		return d.readMapOrTensor(e, v, depth)
	case t == flexbuffers.Blob || t == flexbuffers.String || t == flexbuffers.Key:
		return d.readBytes(e, v)
	case t == flexbuffers.Vector || t.Item() == flexbuffers.Key:
		return d.readList(e, v, depth)
	case t.Item() != flexbuffers.Null:
		return d.readNumbers(e, v)
	case t != flexbuffers.Null:
		return codec.ErrorAt(v.Pos, "FlexBuffers has no type %d", t)
	}
	e.Type = model.TypeVoid
	return nil
}

func isNumber(t flexbuffers.Type) bool {
	return t >= flexbuffers.Int && t <= flexbuffers.Float || t == flexbuffers.Bool ||
		t >= flexbuffers.IndirectInt && t <= flexbuffers.IndirectFloat
}

// typeOfNumber maps a FlexBuffers number to the widest type, because its stored width is not significant.
func typeOfNumber(t flexbuffers.Type) model.Type {
	switch t {
	case flexbuffers.Int:
		return model.TypeInt64
	case flexbuffers.Uint:
		return model.TypeUint64
	case flexbuffers.Float:
		return model.TypeDouble
	}
	return model.TypeBool
}

func (d *Decoder) readNumber(e *model.Element, v flexbuffers.Ref) error {
	t, data, err := d.reader.Number(v, d.arena.Bytes(8))
	e.Type, e.Data = typeOfNumber(t), data
	return err
}

func (d *Decoder) readNumbers(e *model.Element, v flexbuffers.Ref) error {
	items, err := d.reader.Items(v)
	if err != nil {
		return err
	}
	e.Type = typeOfNumber(v.Type.Item())
	e.Data = d.arena.Bytes(items.Len * e.Type.Size())
	d.reader.Numbers(e.Data, items)
	form := hintIf(e.Type != model.TypeBool, asVector)
	if v.Type.IsFixed() {
		form = asFixed
	}
	e.Metadata = d.lines.format(form | hintIf(items.Len == 1, arrayOfOne))
	return nil
}

func (d *Decoder) readBytes(e *model.Element, v flexbuffers.Ref) error {
	data, pos, err := d.reader.Bytes(v)
	e.Data = data
	e.Type = model.TypeString
	switch v.Type {
	case flexbuffers.Blob:
		e.Type, e.Metadata = model.TypeUint8, d.lines.format(asBlob|hintIf(len(e.Data) == 1, arrayOfOne))
		d.reader.Recorder.Locate(data, pos, len(data), nil)
	case flexbuffers.Key:
		e.Metadata = d.lines.format(asKey)
	default:
		if !utf8.Valid(data) {
			e.Metadata = d.lines.format(rawText)
		} else if d.reader.Recorder.On() {
			d.reader.Recorder.Locate(data, pos, len(data), template.Checked(utf8.Valid))
		}
	}
	return err
}

func (d *Decoder) readList(e *model.Element, v flexbuffers.Ref, depth int) error {
	items, children, err := d.readItems(v, depth+1)
	if err != nil {
		return err
	}
	ofKeys := v.Type != flexbuffers.Vector
	e.Type, e.Children, e.Metadata = model.TypeList, children, d.lines.format(hintIf(ofKeys, asKeys))
	for i := range children {
		d.arena.SetIndexName(&children[i].Name, i)
		if err := d.readElement(&children[i], d.reader.ItemAt(items, i), depth+1); err != nil {
			return codec.InElement(err, children[i].Name)
		}
		if ofKeys && utf8.Valid(children[i].Data) {
			children[i].Metadata = nil // implied by the list's hint
		}
	}
	return nil
}

func (d *Decoder) readMapOrTensor(e *model.Element, v flexbuffers.Ref, depth int) (err error) {
	before := d.elements
	e.Type = model.TypeStringMap
	if e.Children, err = d.readFields(v, depth+1); err != nil {
		return err
	}
	t, ok := asTensor(e.Children, d.dims[:0])
	if !ok {
		if hasTensorKeys(e.Children) {
			d.reader.Recorder.Abort() // other values could make it one
		}
		return nil
	}
	d.dims = t.dims
	if err := d.setTensor(e, &t, v.Pos); err != nil {
		return codec.ErrorAt(v.Pos, "%w", err)
	}
	d.elements = before + len(e.Children)
	return nil
}
