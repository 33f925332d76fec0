package textenc

import (
	"encoding/binary"
	"strconv"
	"sync"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// JSONEncoder writes well-formed elements. The zero value is ready to use.
type JSONEncoder struct {
	// Arrays writes one number as a list of one.
	Arrays    bool
	keys      keyChecker
	keyCaches [16]keyCache
}

// Keys returns the key of each element in an object, or nil if those are just their names.
func (enc *JSONEncoder) Keys(elements []model.Element) []string {
	if enc.keys.areValidKeys(elements) {
		return nil
	}
	return uniqueKeys(elements)
}

// Value appends the value of e.
func (enc *JSONEncoder) Value(dst []byte, e *model.Element) []byte {
	switch e.Type {
	case model.TypeVoid:
		return append(dst, "null"...)
	case model.TypeString:
		return AppendJSONString(dst, e.Data)
	case model.TypeList, model.TypePodArray:
		if IsNumbered(e.Children) {
			return enc.appendList(dst, e.Children)
		}
	case model.TypeNamedArray:
		if array := NamedArrayNumbers(e); array != nil {
			return appendNumbers(dst, numeric.Kind(array.Type), array.Data)
		}
	case model.TypeMultiDim, model.TypePodMultiDim, model.TypeNamedMultiDim:
		if g, ok := AsNDArray(e); ok {
			return enc.appendRows(dst, &g, g.Dims, 0, 1)
		}
	}
	switch {
	case e.Type.IsContainer():
		return enc.Object(dst, e.Children)
	case !enc.Arrays && e.IsScalar():
		return appendNumber(dst, numeric.Kind(e.Type), e.Data)
	}
	return appendNumbers(dst, numeric.Kind(e.Type), e.Data)
}

// Object appends elements by their keys.
func (enc *JSONEncoder) Object(dst []byte, elements []model.Element) []byte {
	if len(elements) == 0 {
		return append(dst, "{}"...)
	}
	cache := &enc.keyCaches[(len(elements)+3*len(elements[0].Name))%len(enc.keyCaches)]
	for cache.inUse { // by an enclosing object
		if cache.inner == nil {
			cache.inner = new(keyCache)
		}
		cache = cache.inner
	}
	if !cache.matches(elements) {
		cache.store(elements, enc.Keys(elements))
	}
	cache.inUse = true
	dst = append(dst, '{')
	for i, start := 0, 0; i < len(elements); i++ {
		end := cache.keys[i].end
		dst, start = append(enc.Value(append(dst, cache.encoded[start:end]...), &elements[i]), ','), end
	}
	cache.inUse = false
	if len(cache.encoded) > maxCachedKeyBytes {
		*cache = keyCache{}
	}
	return appendCloser(dst, '}')
}

func (enc *JSONEncoder) appendList(dst []byte, items []model.Element) []byte {
	dst = append(dst, '[')
	for i := range items {
		dst = append(enc.Value(dst, &items[i]), ',')
	}
	return appendCloser(dst, ']')
}

// appendCloser appends bracket, replacing the comma after the last item if there is one.
func appendCloser(dst []byte, bracket byte) []byte {
	if dst[len(dst)-1] == ',' {
		dst = dst[:len(dst)-1]
	}
	return append(dst, bracket)
}

// IsNumbered reports whether items are named by their positions.
func IsNumbered(items []model.Element) bool {
	for i := range items {
		if !numeric.IsIndexName(items[i].Name, i) {
			return false
		}
	}
	return true
}

// NamedArrayNumbers returns the numeric child of a valid named array, and nil for any other element.
func NamedArrayNumbers(e *model.Element) *model.Element {
	array := e.Child("array")
	if e.Type != model.TypeNamedArray || len(e.Children) != 1 || array == nil || !array.Type.IsNumeric() {
		return nil
	}
	return array
}

func appendNumbers(dst []byte, kind numeric.Kind, data []byte) []byte {
	const usualTextPerByte = 4 // growing step by step would leave several copies of a large array's text
	dst = append(codec.Grow(dst, usualTextPerByte*len(data)+1), '[')
	if kind == numeric.Uint8 {
		return appendCloser(appendBytes(dst, data), ']')
	}
	for size := kind.Size(); len(data) > 0; data = data[size:] {
		dst = append(appendNumber(dst, kind, data[:size]), ',')
	}
	return appendCloser(dst, ']')
}

// byteTexts holds the digits of each byte value followed by a comma, in the low 32 bits, and their length in the
// high 32 bits. Images make bytes by far the most common output.
var byteTexts = sync.OnceValue(func() *[256]uint64 {
	var all [256]uint64
	for b := range all {
		var text [4]byte
		size := copy(text[:], strconv.Itoa(b)+",")
		all[b] = uint64(binary.LittleEndian.Uint32(text[:])) | uint64(size)<<32
	}
	return &all
})

func appendBytes(dst, data []byte) []byte {
	texts, pos := byteTexts(), len(dst)
	dst = codec.Grow(dst, 4*len(data))[:pos+4*len(data)]
	for _, b := range data {
		binary.LittleEndian.PutUint32(dst[pos:pos+4:pos+4], uint32(texts[b]))
		pos += int(texts[b] >> 32)
	}
	return dst[:pos]
}

func appendNumber(dst []byte, kind numeric.Kind, value []byte) []byte {
	switch {
	case kind.IsFloat():
		return appendFloat(dst, numeric.Float(value))
	case kind.IsSigned():
		return strconv.AppendInt(dst, numeric.Int(value), 10)
	case kind == numeric.Bool && value[0] <= 1:
		return strconv.AppendBool(dst, value[0] == 1)
	case kind != kind.Part():
		half := len(value) / 2
		dst = appendNumber(append(dst, `{"real":`...), kind.Part(), value[:half])
		return append(appendNumber(append(dst, `,"imag":`...), kind.Part(), value[half:]), '}')
	}
	return strconv.AppendUint(dst, numeric.Uint(value), 10)
}

// appendFloat formats a float32 as the float64 of equal value too, because JSON parsers produce float64.
func appendFloat(dst []byte, f float64) []byte {
	if word := NonFinite(f); word != "" {
		return append(dst, word...)
	}
	return AppendFloat(dst, f, 64)
}
