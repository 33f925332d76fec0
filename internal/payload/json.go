package payload

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"math"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// jsonReader is a JSON parser that, unlike encoding/json, preserves key order and all digits of 64-bit integers, and
// does not allocate.
type jsonReader struct {
	*Decoder
	data []byte
	pos  int
	// isCounting makes children count elements without building them.
	isCounting bool
	rootHints  *jsonHints
}

func (h *jsonHints) decode(d *Decoder, data []byte) ([]model.Element, error) {
	r := jsonReader{Decoder: d, data: data, rootHints: h.orNone()}
	if r.peek() != '{' {
		d.depth++
	}
	root := d.arena.Elements(1)
	root[0].Name = "data"
	if err := r.readValue(r.rootHints, &root[0]); err != nil {
		return nil, err
	}
	r.peek()
	if r.pos < len(data) {
		return nil, r.syntaxError()
	}
	if root[0].Type == model.TypeStruct {
		return root[0].Children, nil
	}
	return root, nil
}

func (r *jsonReader) syntaxError() error { return decodeErrorf("it is not JSON at byte %d", r.pos) }

// peek returns the next byte that is no space, or 0 at the end.
func (r *jsonReader) peek() byte {
	for ; r.pos < len(r.data); r.pos++ {
		if c := r.data[r.pos]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

func (r *jsonReader) accept(word string) bool {
	r.peek()
	found := len(r.data)-r.pos >= len(word) && string(r.data[r.pos:r.pos+len(word)]) == word
	if found {
		r.pos += len(word)
	}
	return found
}

func (r *jsonReader) readValue(h *jsonHints, e *model.Element) error {
	switch r.peek() {
	case '{':
		fields, err := r.readChildren(h, "}")
		setContainer(e, model.TypeStruct, cmp.Or(h.title, "object"), fields)
		return err
	case '[':
		return r.readArray(h.items.orNone(), e)
	case '"':
		text, err := r.readString()
		setValue(e, model.TypeString, text)
		if h.isBase64 {
			raw := r.arena.Bytes(base64.StdEncoding.DecodedLen(len(text)))
			if n, err := base64.StdEncoding.Decode(raw, text); err == nil {
				setArray(e, model.TypeUint8, raw[:n])
			}
		}
		return err
	}
	if r.accept("null") {
		setValue(e, model.TypeVoid, nil)
		return nil
	}
	t, bits := r.readScalar(h.isFloat)
	if t == model.TypeVoid {
		return r.syntaxError()
	}
	setValue(e, t, numeric.AppendUint(r.arena.Bytes(t.Size())[:0], bits, t.Size()))
	return nil
}

// readChildren reads an object or a list. The children are kept on a stack until their count is known.
func (r *jsonReader) readChildren(h *jsonHints, closer string) ([]model.Element, error) {
	r.pos++
	if r.accept(closer) {
		return nil, nil
	}
	r.depth++
	if r.depth > r.Limits.MaxDepth {
		return nil, codec.LimitErrorAt(0, model.LimitDepth, r.Limits.MaxDepth)
	}
	base := len(r.pending)
	for more := true; more; more = r.accept(",") {
		var child model.Element
		hints := h
		if closer == "]" {
			r.arena.SetIndexName(&child.Name, len(r.pending)-base)
		} else {
			key, err := r.readString()
			if err != nil || !r.accept(":") {
				return nil, r.syntaxError()
			}
			if !r.isCounting {
				r.arena.SetName(&child.Name, key)
			}
			hints = h.getProperty(key)
		}
		err := r.countElement()
		if err == nil {
			err = r.readValue(hints, &child)
		}
		if err != nil {
			return nil, codec.InElement(err, child.Name)
		}
		if !r.isCounting {
			r.pending = append(r.pending, child)
		}
	}
	if !r.accept(closer) {
		return nil, r.syntaxError()
	}
	children := r.arena.Elements(len(r.pending) - base)
	copy(children, r.pending[base:])
	r.pending = r.pending[:base]
	r.leave()
	return children, nil
}

// countElement counts one element towards MaxElements. At precountThreshold it first counts those of the entire payload,
// since building millions of elements only to refuse them takes seconds.
func (r *jsonReader) countElement() error {
	const precountThreshold = 1 << 15
	if r.ElementCount() == precountThreshold && !r.isCounting && len(r.data)/2 > r.Limits.MaxElements {
		counter := jsonReader{Decoder: &Decoder{Limits: r.Limits, elementsLeft: r.Limits.MaxElements}, data: r.data, isCounting: true}
		if counter.readValue(r.rootHints, new(model.Element)) != nil && counter.elementsLeft < 0 {
			r.elementsLeft = 0
		}
	}
	return r.chargeElements(1)
}

// readArray makes an array of numbers or bools if one type holds them all exactly, and otherwise a list.
func (r *jsonReader) readArray(items *jsonHints, e *model.Element) error {
	start := r.pos
	for _, t := range [...]model.Type{model.TypeInt64, model.TypeDouble, model.TypeUint64, model.TypeBool} {
		if r.readAll(t, items) {
			if len(r.scratch) > r.Limits.MaxMessageSize {
				return codec.LimitErrorAt(0, model.LimitMessageSize, r.Limits.MaxMessageSize)
			}
			setArray(e, t, r.arena.Copy(r.scratch))
			return nil
		}
		r.pos = start
	}
	list, err := r.readChildren(items, "]")
	setContainer(e, model.TypeList, "", list)
	return err
}

// readAll reads an array into scratch, and reports whether its items are all of a type. It stops early past the limit.
func (r *jsonReader) readAll(t model.Type, items *jsonHints) bool {
	r.pos, r.scratch = r.pos+1, r.scratch[:0]
	if r.accept("]") {
		return t == model.TypeDouble && items.isFloat || t == model.TypeInt64 && items.isInteger
	}
	for more := true; more; more = r.accept(",") {
		itemType, bits := r.readScalar(items.isFloat || t == model.TypeDouble)
		if itemType != t && (t != model.TypeUint64 || itemType != model.TypeInt64 || int64(bits) < 0) {
			return false
		}
		r.scratch = numeric.AppendUint(r.scratch, bits, t.Size())
		if len(r.scratch) > r.Limits.MaxMessageSize {
			return true
		}
	}
	return r.accept("]")
}

// readScalar reads a number or a bool, or returns TypeVoid. If asFloat, an integer is a double where that is exact.
func (r *jsonReader) readScalar(asFloat bool) (model.Type, uint64) {
	r.peek()
	size, isInteger := numberSize(r.data[r.pos:])
	switch {
	case size > 0:
	case r.accept("true"):
		return model.TypeBool, 1
	case r.accept("false"):
		return model.TypeBool, 0
	// Python writes these three, although JSON lacks them.
	case r.accept("NaN"):
		return model.TypeDouble, math.Float64bits(math.Inf(1)) | 1<<51
	case r.accept("Infinity"):
		return model.TypeDouble, math.Float64bits(math.Inf(1))
	case r.accept("-Infinity"):
		return model.TypeDouble, math.Float64bits(math.Inf(-1))
	default:
		return model.TypeVoid, 0
	}
	text := string(r.data[r.pos : r.pos+size])
	r.pos += size
	const exactUpTo = 1 << 53
	if isInteger && text != "-0" {
		if n, err := strconv.ParseInt(text, 10, 64); err == nil && (!asFloat || n > exactUpTo || n < -exactUpTo) {
			return model.TypeInt64, uint64(n)
		} else if err != nil {
			if n, err := strconv.ParseUint(text, 10, 64); err == nil {
				return model.TypeUint64, n
			}
		}
	}
	f, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return model.TypeVoid, 0
	}
	return model.TypeDouble, math.Float64bits(f)
}

// numberSize returns the size of the number at the start of data, or 0.
func numberSize(data []byte) (size int, isInteger bool) {
	skip := func(set string) bool {
		found := size < len(data) && (data[size] == set[0] || data[size] == set[len(set)-1])
		if found {
			size++
		}
		return found
	}
	digits := func() bool {
		start := size
		for size < len(data) && data[size]-'0' <= 9 {
			size++
		}
		return size > start
	}
	skip("-")
	if !skip("0") && !digits() {
		return 0, false
	}
	integerSize := size
	if skip(".") && !digits() {
		return 0, false
	}
	if skip("eE") {
		skip("+-")
		if !digits() {
			return 0, false
		}
	}
	return size, size == integerSize
}

func (r *jsonReader) readString() ([]byte, error) {
	if !r.accept(`"`) {
		return nil, r.syntaxError()
	}
	plain, isEscaped := r.scratch[:0], false
	for start := r.pos; r.pos < len(r.data) && r.data[r.pos] >= ' '; {
		switch r.data[r.pos] {
		case '"':
			text := r.data[start:r.pos]
			r.pos++
			if isEscaped {
				plain = append(plain, text...)
				r.scratch, text = plain, r.arena.Copy(plain)
			}
			return text, nil
		case '\\':
			plain = append(plain, r.data[start:r.pos]...)
			c, ok := r.readEscape()
			if !ok {
				return nil, r.syntaxError()
			}
			plain, isEscaped, start = utf8.AppendRune(plain, c), true, r.pos
		default:
			r.pos++
		}
	}
	return nil, r.syntaxError()
}

// readEscape reads what a backslash starts. Half of a surrogate pair is refused, as UTF-8 cannot hold it.
func (r *jsonReader) readEscape() (rune, bool) {
	if r.pos+1 < len(r.data) {
		if i := bytes.IndexByte([]byte(`"\/bfnrt`), r.data[r.pos+1]); i >= 0 {
			r.pos += 2
			return rune("\"\\/\b\f\n\r\t"[i]), true
		}
	}
	c, ok := r.readCodeUnit()
	if ok && utf16.IsSurrogate(c) {
		low, _ := r.readCodeUnit()
		c = utf16.DecodeRune(c, low)
		ok = c != utf8.RuneError
	}
	return c, ok
}

func (r *jsonReader) readCodeUnit() (rune, bool) {
	const size = len(`\u0000`)
	var unit [2]byte
	if len(r.data)-r.pos < size || string(r.data[r.pos:r.pos+2]) != `\u` {
		return 0, false
	}
	_, err := hex.Decode(unit[:], r.data[r.pos+2:r.pos+size])
	r.pos += size
	return rune(binary.BigEndian.Uint16(unit[:])), err == nil
}
