package carry

import (
	"bytes"
	"encoding/base64"
	"slices"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// Options configures a [Packer].
type Options struct {
	// Plain omits the skeleton, and reports the lost data to Warn.
	Plain bool
	// Arrays writes a single number as an array of one.
	Arrays bool
	Warn   func(string)
}

// Packer flattens messages to views, reusing its memory.
type Packer struct {
	dialect Dialect
	options Options
	dropped notice.Once
	arena   codec.Arena
	layouts []layout
	maps    int // number of maps flattened in this message
	// mayRepeat allows duplicate keys, and repeated records that there was one.
	mayRepeat, repeated bool
	skeleton            []byte
	encoded             []byte
	fields              []model.Element
	source              model.Element // represents an entry or the skeleton in calls of Adapt

	event       eventMessage
	eventHeader model.Message

	templates       template.Encoder[any]
	head            [][]byte
	start           []byte // the skeleton's body up to the elements, if AppendFromTemplate has computed it
	headerIsVisible [1]byte
}

// NewPacker returns a Packer.
func NewPacker(d Dialect, o Options) *Packer {
	return &Packer{dialect: d, options: o, dropped: notice.Once{Warn: o.Warn}}
}

// Envelope describes what a format stores around the fields of one message.
type Envelope struct {
	// Header is the header and the single entry, without elements, that the format's decoder will pass to
	// [Restorer.Restore]. Its sender, sender name, metadata lines, path and member are not duplicated in the skeleton,
	// so later changes to them take effect. It may be an empty message.
	Header *model.Message
	// Reserved, unless it is empty, is a top-level key that the format needs for itself.
	Reserved string
	// Repeats allows duplicate keys, including Reserved, if the message then needs no skeleton.
	Repeats bool
	// ColumnMajor is recorded in the skeleton, for [Restorer.TensorOrder].
	ColumnMajor bool
}

// Pack returns the top-level fields of m's view: the elements of its one entry, or else a list
// "entries" of maps and voids. The skeleton comes last, if it is needed. The result points into m,
// and is valid until the next call.
func (p *Packer) Pack(m *model.Message, in Envelope) ([]model.Element, error) {
	visible := in.Header
	p.arena.Reset()
	p.maps, p.mayRepeat, p.repeated = 0, in.Repeats, false
	p.skeleton = append(append(p.skeleton[:0], magic...), version, 0, 0, 0, 0)
	p.skeleton = append(p.skeleton, p.start...)
	if len(p.start) == 0 {
		p.skeleton = appendUvarint(appendHeader(p.skeleton, m, visible, in.ColumnMajor), len(m.Entries))
	}
	fields, err := p.flattenEntries(m, visible, in.Reserved)
	if err != nil {
		return nil, err
	}
	// A user's field that looks like a skeleton must be shadowed by a real one.
	userCarrier := findCarrier(fields)
	if userCarrier >= 0 || p.repeated {
		p.templates.Abort()
	}
	canOmitSkeleton := userCarrier < 0 || !p.dialect.startsLikeSkeleton(&fields[userCarrier])
	isAllVisible := canOmitSkeleton && p.isHeaderVisible(m, visible) &&
		slices.EqualFunc(fields, m.Entries[0].Elements, func(a, b model.Element) bool { return a.Equal(&b) })
	if p.repeated && !isAllVisible {
		in.Repeats = false
		return p.Pack(m, in)
	}
	if p.options.Plain {
		p.reportHeaderLoss(m, visible)
	}
	if isAllVisible || canOmitSkeleton && p.options.Plain {
		p.templates.Ignore(p.start)
		return fields, nil
	}
	key := carrierKey
	if userCarrier >= 0 {
		key = fields[userCarrier].Name + "_"
	}
	p.fields = append(append(p.fields[:0], fields...), model.Element{Name: key})
	p.finishSkeleton(&p.fields[len(fields)])
	return p.fields, nil
}

func (p *Packer) flattenEntries(m, visible *model.Message, reserved string) ([]model.Element, error) {
	views := p.arena.Elements(len(m.Entries))
	if len(views) != 1 {
		reserved = ""
	}
	for i := range m.Entries {
		if len(p.start) == 0 {
			p.skeleton = appendEntry(p.skeleton, &m.Entries[i], visibleEntry(visible, i))
		}
		fields, err := p.flattenMap(m.Entries[i].Elements, reserved, false)
		if err != nil {
			return nil, codec.InEntry(err, i)
		} else if len(views) == 1 {
			return fields, nil
		}
		// roboflex's Python reader fails on an empty map.
		views[i] = model.Element{Children: fields}
		if len(fields) > 0 {
			views[i].Type = model.TypeStringMap
		}
		p.arena.SetIndexName(&views[i].Name, i)
		p.source = views[i]
		p.adapt(&views[i], &p.source)
	}
	list := p.arena.Elements(1)
	list[0] = model.Element{Name: entriesKey, Type: model.TypeList, Children: views}
	return list, nil
}

// isHeaderVisible reports whether the format's decoder reproduces everything except the elements of m without a skeleton.
func (p *Packer) isHeaderVisible(m, visible *model.Message) bool {
	if p.dialect.Adapt == nil || len(visible.Entries) != 1 || len(m.Entries) != 1 || !bytes.Equal(m.Metadata, visible.Metadata) {
		return false
	}
	e := &m.Entries[0]
	return e.Type == visible.Entries[0].Type && headerFlags(m, visible)|entryFlags(e, &visible.Entries[0]) == 0
}

func (p *Packer) finishSkeleton(carrier *model.Element) {
	setChecksum(p.skeleton)
	carrier.Type, carrier.Data = model.TypeUint8, p.skeleton
	if p.dialect.Text {
		p.encoded = base64.StdEncoding.AppendEncode(p.encoded[:0], p.skeleton)
		carrier.Type, carrier.Data = model.TypeString, p.encoded
	}
	if p.templates.On() {
		p.recordSkeleton()
	}
	// Adapt treats the skeleton like a string that is not UTF-8: as bytes, not numbers.
	p.source = model.Element{Type: model.TypeString, Data: carrier.Data}
	p.adapt(carrier, &p.source)
}

func (p *Packer) adapt(view, source *model.Element) {
	if p.dialect.Adapt != nil {
		p.dialect.Adapt(view, source)
	}
}
