package yamlview

import (
	"strconv"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// Encoder encodes messages one after another.
type Encoder struct {
	plain    bool
	stripper carry.Stripper
	listed   int    // number of values written as list items in this message
	indents  []byte // a line break followed by spaces, sliced for the start of each line
	heads    []head // of the last message's elements, in order
	next     int    // the head that the next element may have
}

// head is the cached text that precedes an element's value.
type head struct {
	name, typeName string
	form           headForm
	text           []byte
}

type headForm struct {
	depth         int32
	typ           model.Type
	named, inline bool
}

// These limit the memory of the cached heads.
const maxCachedHeads, maxHeadSize = 1 << 12, 256

// NewEncoder returns an Encoder.
func NewEncoder(o Options) *Encoder {
	e := &Encoder{plain: o.Plain, indents: []byte{'\n'}}
	e.stripper.Warn = o.Warn
	return e
}

// Append appends m to dst as one document. On an error it returns dst unchanged. It retains neither argument.
func (enc *Encoder) Append(dst []byte, m *model.Message) (_ []byte, err error) {
	if enc.plain {
		m = enc.stripper.Strip(m)
	}
	enc.listed, enc.next = 0, 0
	// Each line is written with the break before it.
	out := appendHeader(append(dst, documentStart[:len(documentStart)-1]...), m)
	if len(m.Entries) > 0 {
		out = append(out, "\nentries:"...)
	}
	for i := range m.Entries {
		if out, err = enc.appendEntry(out, &m.Entries[i]); err != nil {
			return dst, codec.InEntry(err, i)
		}
	}
	return append(out, "\n"+documentEnd...), nil
}

func appendHeader(dst []byte, m *model.Message) []byte {
	dst = appendOptionalUUID(dst, "\nsender: ", m.Sender)
	dst = appendOptionalText(dst, "\nsender_name: ", m.SenderName)
	dst = appendOptionalUint(dst, "\nsender_endpoint: ", m.SenderEndpoint)
	dst = appendOptionalUUID(dst, "\nreceiver: ", m.Receiver)
	dst = appendOptionalText(dst, "\nreceiver_name: ", m.ReceiverName)
	dst = appendOptionalUint(dst, "\nreceiver_endpoint: ", m.ReceiverEndpoint)
	dst = appendOptionalUint(dst, "\nid: ", m.ID)
	dst = appendOptionalUint(dst, "\nres_id: ", m.ResID)
	dst = appendOptionalUint(dst, "\npriority: ", m.Priority)
	if m.Unreliable {
		dst = append(dst, "\nunreliable: true"...)
	}
	return appendExtras(dst, []byte{'\n'}, m.Metadata, m.Extended)
}

func (enc *Encoder) appendEntry(dst []byte, e *model.Entry) ([]byte, error) {
	dst = appendCode(append(dst, "\n- type: "...), e.Type.String())
	dst = appendOptionalText(dst, "\n  path: ", e.Path)
	dst = appendOptionalText(dst, "\n  member: ", e.Member)
	dst = appendOptionalUint(dst, "\n  request: ", e.Request)
	if e.Error != 0 {
		dst = appendCode(append(dst, "\n  error: "...), e.Error.String())
	}
	dst = appendExtras(dst, enc.newLine(1), e.Metadata, e.Extended)
	if len(e.Elements) == 0 {
		return dst, nil
	}
	return enc.appendElements(append(dst, "\n  elements:"...), e.Elements, model.TypeVoid, 1)
}

func (enc *Encoder) appendElements(dst []byte, elements []model.Element, parent model.Type, depth int) (_ []byte, err error) {
	for i := range elements {
		e := &elements[i]
		if !e.WellFormed() {
			return nil, codec.InElement(codec.Malformed(e), e.Name)
		}
		named := !hasIndexNames(parent) || !numeric.IsIndexName(e.Name, i)
		dst = enc.appendHead(dst, e, headForm{int32(depth), e.Type, named, len(e.Children) == 0})
		if len(e.Children) == 0 {
			dst = append(enc.appendValue(dst, e), '}')
		} else if dst, err = enc.appendElements(dst, e.Children, e.Type, depth+1); err != nil {
			return nil, codec.InElement(err, e.Name)
		}
	}
	return dst, nil
}

func (enc *Encoder) appendHead(dst []byte, e *model.Element, form headForm) []byte {
	if enc.next == len(enc.heads) {
		enc.heads = append(enc.heads, head{})
	}
	h, hasExtras := &enc.heads[enc.next], len(e.Metadata)+len(e.Extended) > 0
	enc.next = (enc.next + 1) % maxCachedHeads
	if h.form == form && h.name == e.Name && h.typeName == e.TypeName && !hasExtras {
		return append(dst, h.text...)
	}
	start := len(dst)
	dst = append(dst, enc.newLine(int(form.depth))...)
	if form.inline {
		dst = append(appendKeys(append(dst, "- {"...), e, form.named, []byte(", ")), ' ')
	} else {
		dst = appendKeys(append(dst, "- "...), e, form.named, enc.newLine(int(form.depth)+1))
	}
	if !hasExtras && len(dst)-start <= maxHeadSize {
		*h = head{e.Name, e.TypeName, form, append(h.text[:0], dst[start:]...)}
	}
	return dst
}

// hasIndexNames reports whether the items of a container are named by their positions.
func hasIndexNames(t model.Type) bool { return t == model.TypeList || t == model.TypePodArray }

// appendKeys appends all of an element but its value.
func appendKeys(dst []byte, e *model.Element, named bool, separator []byte) []byte {
	if named {
		dst = append(appendText(append(dst, "name: "...), e.Name), separator...)
	}
	if e.TypeName != "" {
		dst = append(appendText(append(dst, "type_name: "...), e.TypeName), separator...)
	}
	if len(e.Metadata) > 0 {
		dst = append(appendText(append(dst, "metadata: "...), e.Metadata), separator...)
	}
	if len(e.Extended) > 0 {
		dst = append(appendBase64(append(dst, "extended: "...), e.Extended), separator...)
	}
	return append(append(dst, e.Type.String()...), ':')
}

func appendExtras(dst, newLine, metadata, extended []byte) []byte {
	if len(metadata) > 0 {
		dst = appendText(append(append(dst, newLine...), "metadata: "...), metadata)
	}
	if len(extended) > 0 {
		dst = appendBase64(append(append(dst, newLine...), "extended: "...), extended)
	}
	return dst
}

func (enc *Encoder) newLine(depth int) []byte {
	for len(enc.indents) <= 2*depth {
		enc.indents = append(enc.indents, ' ')
	}
	return enc.indents[:1+2*depth]
}

func appendOptionalUUID(dst []byte, key string, id uuid.UUID) []byte {
	if id == uuid.Nil {
		return dst
	}
	return textenc.AppendUUID(append(dst, key...), id)
}

func appendOptionalText(dst []byte, key, text string) []byte {
	if text == "" {
		return dst
	}
	return appendText(append(dst, key...), text)
}

func appendOptionalUint[N uint16 | uint32](dst []byte, key string, n N) []byte {
	if n == 0 {
		return dst
	}
	return strconv.AppendUint(append(dst, key...), uint64(n), 10)
}

// appendCode appends the name of an entry type or an error, or the number that stands for one.
func appendCode(dst []byte, name string) []byte {
	if isDigit(name[0]) {
		return append(dst, name...)
	}
	return appendText(dst, name)
}
