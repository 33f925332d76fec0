package flex

import (
	"math"
	"slices"

	"github.com/rrconv/rrconv/flex/internal/flexbuffers"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// Encoder encodes messages one after another, reusing its memory.
type Encoder struct {
	zeroCopy
	options  Options
	position int64
	adapter  adapter
	packer   *carry.Packer
	builder  flexbuffers.Builder
	orders   orderChooser

	columnMajor bool
	meta        meta
	visible     model.Message // the header that a Decoder makes of meta
	headerLines []byte
	// The values from meta and the encoding choices, as inputs of a template.
	time, counter [8]byte
	forms         [4]byte

	length [dimSize]byte
	halves []byte
	shape  []int
}

type zeroCopy = codec.BorrowHook

// NewEncoder returns an Encoder.
func NewEncoder(o Options) *Encoder {
	enc := &Encoder{options: o, orders: orderChooser{options: o}, visible: model.Message{Entries: make([]model.Entry, 1)}}
	enc.zeroCopy, enc.builder.ZeroCopy = codec.NewBorrowHook(enc), &enc.zeroCopy
	adapted := dialect
	adapted.Adapt = enc.adapter.adapt
	enc.packer = carry.NewPacker(adapted, carry.Options{Plain: o.Plain, Arrays: o.Arrays, Warn: o.Warn})
	enc.builder.Recorder, enc.adapter.recorder = enc.packer.Recorder(), enc.packer.Recorder()
	return enc
}

// AppendRecord implements [format.RecordEncoder]. The message's number becomes its counter, unless it has one from roboflex.
// Append counts from 0.
func (enc *Encoder) AppendRecord(dst []byte, r *format.Record) ([]byte, error) {
	enc.position = r.SourceMessageNumber - 1
	return enc.Append(dst, r.Message)
}

// Append appends the encoding of m to dst. On an error it returns dst unchanged. It retains neither argument.
func (enc *Encoder) Append(dst []byte, m *model.Message) ([]byte, error) {
	in, mt := enc.prepareEnvelope(m), &enc.meta
	out, _, repeated := enc.packer.AppendFromTemplate(dst, m, in,
		enc.forms[:], enc.time[:], enc.counter[:], mt.guid[:], mt.node, mt.module, mt.name)
	if !repeated {
		fields, err := enc.pack(m, in)
		if err == nil {
			out, err = enc.build(dst, fields)
		}
		if err != nil {
			return dst, err
		}
		enc.packer.StoreTemplate(out[len(dst):], len(dst), m, nil)
	}
	enc.position++
	return out, nil
}

func (enc *Encoder) build(dst []byte, fields []model.Element) ([]byte, error) {
	out := dst
	if !enc.options.Bare {
		out = le.AppendUint32(out, 0)
	}
	start := len(out)
	enc.builder.Begin(le.AppendUint32(append(out, magic...), 0), start)
	count := len(fields)
	if !enc.meta.absent {
		enc.meta.write(&enc.builder, enc.time[:], enc.counter[:])
		enc.builder.Name(metaKey)
		count++
	}
	enc.pushFields(fields)
	enc.builder.EndMap(count)
	out = enc.builder.Finish()
	size := len(out) - start
	if uint64(size) > math.MaxUint32 {
		return dst, codec.EncodeErrorf("the message takes %d bytes, and roboflex allows less than 4 GiB", size)
	}
	le.PutUint32(out[start+len(magic):], uint32(size))
	if !enc.options.Bare {
		le.PutUint32(out[len(dst):], uint32(size))
	}
	return out, nil
}

// prepareEnvelope computes "_meta" and the tensor order for m.
func (enc *Encoder) prepareEnvelope(m *model.Message) carry.Envelope {
	enc.adapter.reset()
	enc.meta.fromHeader(m, enc.position)
	enc.columnMajor = enc.orders.isColumnMajor(&enc.meta, recordedOrder(enc.meta.native, enc.meta.columnMajor))
	enc.meta.columnMajor = enc.meta.columnMajor && enc.columnMajor
	enc.headerLines = enc.meta.toHeader(&enc.visible, enc.headerLines, &enc.adapter.arena)
	le.PutUint64(enc.time[:], enc.meta.time)
	le.PutUint64(enc.counter[:], enc.meta.counter)
	for i, isSet := range [...]bool{enc.meta.absent, enc.meta.native, enc.meta.counterType == flexbuffers.Int, enc.columnMajor} {
		enc.forms[i] = 0
		if isSet {
			enc.forms[i] = 1
		}
	}
	return carry.Envelope{Header: &enc.visible, Repeats: enc.meta.native, ColumnMajor: enc.columnMajor}
}

// pack returns the fields of the root, except "_meta".
func (enc *Encoder) pack(m *model.Message, in carry.Envelope) ([]model.Element, error) {
	if enc.meta.absent {
		enc.builder.Recorder.Ignore(enc.counter[:])
		fields, err := enc.packer.Pack(m, in)
		if !slices.ContainsFunc(fields, func(e model.Element) bool { return e.Name == metaKey && isMeta(&e) }) {
			return fields, err
		}
		in.Repeats = false
		enc.builder.Recorder.Abort()
	}
	in.Reserved = metaKey
	return enc.packer.Pack(m, in)
}

func (enc *Encoder) pushFields(fields []model.Element) {
	for i := range fields {
		enc.pushValue(&fields[i])
		enc.builder.Name(fields[i].Name)
	}
}

// pushValue pushes an element of a view, whose hints give its form.
func (enc *Encoder) pushValue(e *model.Element) {
	var h hints
	if len(e.Metadata) > 0 {
		h = parseHints(e.Metadata)
	}
	b := &enc.builder
	switch e.Type {
	case model.TypeVoid:
		b.Number(flexbuffers.Null, 0)
	case model.TypeString:
		if h&asKey != 0 {
			b.Key(e.Data)
		} else {
			b.String(e.Data)
		}
	case model.TypeStringMap:
		enc.pushFields(e.Children)
		b.EndMap(len(e.Children))
	case model.TypeList:
		enc.pushList(e.Children, h)
	case model.TypeMultiDim:
		enc.pushTensor(&e.Children[1], e.Children[0].Data, h)
	default:
		enc.pushNumbers(e, h)
	}
}

func (enc *Encoder) pushList(items []model.Element, h hints) {
	if h&asKeys != 0 {
		for i := range items {
			enc.builder.Key(items[i].Data)
		}
		enc.builder.EndKeys(len(items))
		return
	}
	for i := range items {
		enc.pushValue(&items[i])
	}
	enc.builder.EndVector(len(items), 1)
}

func (enc *Encoder) pushNumbers(e *model.Element, h hints) {
	item, size := flexbuffers.Float, e.Type.Size()
	if kind := numeric.Kind(e.Type); kind.IsInteger() {
		item = intOrUint(kind.IsSigned())
	} else if kind == numeric.Bool {
		item = flexbuffers.Bool
	}
	switch {
	case len(e.Data) == size && len(e.Metadata) == 0:
		enc.builder.NumberOf(item, e.Data)
	case h&asBlob != 0:
		enc.builder.BlobOf(e.Data, 1)
	case h&(asVector|asFixed) != 0 || item == flexbuffers.Bool:
		enc.builder.Numbers(item, e.Data, size, h&asFixed != 0)
	case h&rank0 != 0:
		enc.pushTensor(e, nil, h)
	default:
		le.PutUint32(enc.length[:], uint32(e.Len()))
		enc.pushTensor(e, enc.length[:], h)
	}
}
