package v2

import (
	"math"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

// Encoder encodes messages one after another.
type Encoder struct {
	zeroCopy
	plain    bool
	stripper carry.Stripper
}

type zeroCopy = codec.BorrowHook

// NewEncoder returns an Encoder.
func NewEncoder(o Options) *Encoder {
	e := &Encoder{plain: o.Plain}
	e.zeroCopy, e.stripper.Warn = codec.NewBorrowHook(e), o.Warn
	return e
}

// Append appends the encoding of m to dst. On an error it returns dst unchanged. It retains neither argument.
func (enc *Encoder) Append(dst []byte, m *model.Message) ([]byte, error) {
	if enc.plain {
		m = enc.stripper.Strip(m)
	}
	out, err := enc.appendHeader(dst, m)
	if err != nil {
		return dst, err
	}
	for i := range m.Entries {
		if out, err = enc.appendEntry(out, &m.Entries[i]); err != nil {
			return dst, codec.InEntry(err, i)
		}
	}
	if err := codec.SetRRSize(out[len(dst):]); err != nil {
		return dst, err
	}
	return out, nil
}

func (enc *Encoder) appendHeader(dst []byte, m *model.Message) ([]byte, error) {
	start := len(dst)
	dst = append(codec.AppendRRHeader(dst, version), 0, 0)
	dst = append(append(dst, m.Sender[:]...), m.Receiver[:]...)
	dst = le.AppendUint32(le.AppendUint32(dst, m.SenderEndpoint), m.ReceiverEndpoint)
	dst = appendString(appendString(dst, m.SenderName), m.ReceiverName)
	dst, _ = enc.appendMetadata(dst, m.Metadata, extras{m.Priority, m.Unreliable, m.Extended}, true)
	dst = le.AppendUint16(dst, uint16(len(m.Entries)))
	dst = le.AppendUint16(le.AppendUint16(dst, m.ID), m.ResID)
	le.PutUint16(dst[start+codec.RRHeaderSize:], uint16(len(dst)-start))
	return dst, checkCounts(countField{"bytes of header", len(dst) - start}, countField{"entries", len(m.Entries)})
}

func (enc *Encoder) appendEntry(dst []byte, e *model.Entry) ([]byte, error) {
	start := len(dst)
	dst = append(dst, 0, 0, 0, 0, byte(e.Type), byte(e.Type>>8), 0, 0)
	dst = appendString(appendString(dst, e.Path), e.Member)
	dst = le.AppendUint16(le.AppendUint32(dst, e.Request), uint16(e.Error))
	dst, metadataSize := enc.appendMetadata(dst, e.Metadata, extras{extended: e.Extended}, false)
	err := checkCounts(countField{"bytes of service path", len(e.Path)}, countField{"bytes of member name", len(e.Member)},
		countField{"bytes of metadata", metadataSize}, countField{"elements in an entry", len(e.Elements)})
	if err != nil {
		return nil, err
	}
	if dst, err = enc.appendElements(le.AppendUint16(dst, uint16(len(e.Elements))), e.Elements); err != nil {
		return nil, err
	}
	le.PutUint32(dst[start:], uint32(len(dst)-start))
	return dst, nil
}

func (enc *Encoder) appendElements(dst []byte, elements []model.Element) (_ []byte, err error) {
	for i := range elements {
		e := &elements[i]
		if !e.WellFormed() {
			return nil, codec.InElement(codec.Malformed(e), e.Name)
		}
		start, metadataSize := len(dst), 0
		dst = append(append(dst, 0, 0, 0, 0, byte(len(e.Name)), byte(len(e.Name)>>8)), e.Name...)
		dst = append(dst, byte(e.Type), byte(e.Type>>8), byte(len(e.TypeName)), byte(len(e.TypeName)>>8))
		if e.TypeName != "" {
			dst = append(dst, e.TypeName...)
		}
		if len(e.Metadata)+len(e.Extended) == 0 {
			dst = append(dst, 0, 0)
		} else {
			dst, metadataSize = enc.appendMetadata(dst, e.Metadata, extras{extended: e.Extended}, false)
		}
		if len(e.Name)|len(e.TypeName)|metadataSize > math.MaxUint16 {
			return nil, codec.InElement(checkCounts(countField{"bytes of name", len(e.Name)},
				countField{"bytes of type name", len(e.TypeName)}, countField{"bytes of metadata", metadataSize}), e.Name)
		}
		dst = le.AppendUint32(dst, uint32(e.Len()))
		if len(e.Children) == 0 {
			dst = codec.AppendBorrowed(&enc.zeroCopy, dst, e.Data)
		} else if dst, err = enc.appendElements(dst, e.Children); err != nil {
			return nil, codec.InElement(err, e.Name)
		}
		le.PutUint32(dst[start:], uint32(len(dst)-start))
	}
	return dst, nil
}

// appendMetadata appends metadata with x carried in it, and returns the size of the two together.
func (enc *Encoder) appendMetadata(dst, metadata []byte, x extras, inHeader bool) ([]byte, int) {
	if enc.plain {
		enc.reportDropped(x)
		x = extras{}
	}
	start := len(dst) + 2
	dst = joinExtras(append(dst, 0, 0), metadata, x, inHeader)
	le.PutUint16(dst[start-2:], uint16(len(dst)-start))
	return dst, len(dst) - start
}

func (enc *Encoder) reportDropped(x extras) {
	if x.priority != 0 {
		enc.stripper.Report(carry.DroppedPrefix + "the priority")
	}
	if x.unreliable {
		enc.stripper.Report(carry.DroppedPrefix + "the unreliable flag")
	}
	if len(x.extended) > 0 {
		enc.stripper.Report(carry.DroppedPrefix + "Extended bytes")
	}
}

func appendString(dst []byte, s string) []byte {
	return append(le.AppendUint16(dst, uint16(len(s))), s...)
}

// countField is a count that v2 stores in 16 bits.
type countField struct {
	what  string
	count int
}

func checkCounts(fields ...countField) error {
	for _, f := range fields {
		if f.count > math.MaxUint16 {
			return codec.EncodeErrorf("v2 holds at most 65535 %s, and this has %d; v4 may hold it", f.what, f.count)
		}
	}
	return nil
}
