package yamlview

import (
	"bytes"
	"encoding/base64"
	"strconv"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// readWord reads the bytes that are of a class in byteClasses.
func (r *directReader) readWord(class uint8) []byte {
	n := 0
	for n < len(r.rest) && byteClasses[r.rest[n]]&class != 0 {
		n++
	}
	word := r.rest[:n:n]
	r.rest = r.rest[n:]
	return word
}

// readValue reads what follows a type keyword within a line.
func (r *directReader) readValue(t model.Type) []byte {
	switch kind := numeric.Kind(t); {
	case t == model.TypeVoid:
		r.expect("null")
	case t == model.TypeString:
		return r.arena.Copy(r.readText())
	case t.IsContainer():
		r.expect("[]")
	case r.consume("["):
		return r.readList(kind)
	case bytes.HasPrefix(r.rest, []byte("{")):
		if data := r.readBase64(); len(data)%t.Size() == 0 {
			return data
		}
		r.fail()
	case kind == kind.Part():
		return numeric.AppendUint(r.arena.Bytes(t.Size())[:0], r.readNumber(kind), t.Size())
	default:
		r.fail()
	}
	return nil
}

// readList reads numbers, from after their opening bracket.
func (r *directReader) readList(kind numeric.Kind) []byte {
	if r.consume("]") {
		return nil
	}
	data, part := r.scratch[:0], kind.Part()
	for more := true; more; more = r.consume(", ") {
		if kind == part {
			data = numeric.AppendUint(data, r.readNumber(kind), kind.Size())
			continue
		}
		r.expect("[")
		data = numeric.AppendUint(data, r.readNumber(part), part.Size())
		r.expect(", ")
		data = numeric.AppendUint(data, r.readNumber(part), part.Size())
		r.expect("]")
	}
	r.expect("]")
	r.scratch = data
	return r.arena.Copy(data)
}

// readNumber returns the bits of a real number or a bool.
func (r *directReader) readNumber(kind numeric.Kind) uint64 {
	if bits, size := plainNumber(r.rest, kind); size > 0 {
		r.rest = r.rest[size:]
		return bits
	}
	var text []byte
	if r.consume(`"`) {
		text = r.readQuoted()
	} else if text = r.readWord(inNumber); len(text) > 0 && !isDigit(text[len(text)-1]) && text[len(text)-1] != 'e' {
		text = nil // a trailing dash or dot may be YAML syntax
	}
	if len(text) == 0 {
		r.fail()
		return 0
	}
	bits, err := parseScalar(string(text), kind)
	if err != nil {
		r.fail()
	}
	return bits
}

// plainNumber is the fast path for the usual number formats. It returns the size of the number at the start of text, or
// 0. The caller accepts only a comma, a bracket, a brace or a line break after it.
func plainNumber(text []byte, kind numeric.Kind) (bits uint64, size int) {
	switch {
	case kind.IsFloat():
		return numeric.ReadDecimal(text, kind)
	case kind != numeric.Bool:
		return plainInteger(text, kind)
	case bytes.HasPrefix(text, []byte("true")):
		return 1, len("true")
	case bytes.HasPrefix(text, []byte("false")):
		return 0, len("false")
	}
	return 0, 0
}

func plainInteger(text []byte, kind numeric.Kind) (bits uint64, size int) {
	const maxDigits = 18 // cannot overflow int64
	start := 0
	if len(text) > 0 && text[0] == '-' {
		start = 1
	}
	var n int64
	for size = start; size < len(text) && isDigit(text[size]); size++ {
		n = n*10 + int64(text[size]-'0')
	}
	if start > 0 {
		n = -n
	}
	minValue, maxValue := rangeOf(kind)
	if digits := size - start; digits == 0 || digits > maxDigits || digits > 1 && text[start] == '0' ||
		n < minValue || n > 0 && uint64(n) > maxValue {
		return 0, 0
	}
	return uint64(n), size
}

// readText reads what appendText writes. The result may point into the document, and is valid until the next call.
func (r *directReader) readText() []byte {
	switch {
	case r.consume(`"`):
		return r.readQuoted()
	case bytes.HasPrefix(r.rest, []byte("{")):
		return r.readBase64()
	}
	word := r.readWord(bareRest)
	if !mayBeBare(word) {
		r.fail()
	}
	return word
}

// readQuoted reads text from after its opening quote.
func (r *directReader) readQuoted() []byte {
	text := r.readWord(inQuotes)
	if r.consume(`"`) {
		return text
	}
	text = append(r.unescaped[:0], text...)
	for !r.failed && !r.consume(`"`) {
		text = append(utf8.AppendRune(text, r.readRune()), r.readWord(inQuotes)...)
	}
	r.unescaped = text
	return text
}

// readRune reads an escape, or a printable character that is not ASCII.
func (r *directReader) readRune() rune {
	switch {
	case r.consume(`\n`):
		return '\n'
	case r.consume(`\t`):
		return '\t'
	case r.consume(`\r`):
		return '\r'
	case r.consume(`\"`):
		return '"'
	case r.consume(`\\`):
		return '\\'
	case r.consume(`\u`):
		return r.readHexRune(4)
	case r.consume(`\U`):
		return r.readHexRune(8)
	}
	c, size := utf8.DecodeRune(r.rest)
	r.rest = r.rest[size:]
	if size < 2 || !strconv.IsPrint(c) {
		r.fail()
	}
	return c
}

func (r *directReader) readHexRune(digits int) rune {
	if len(r.rest) >= digits {
		if c, err := strconv.ParseUint(string(r.rest[:digits]), 16, 31); err == nil && utf8.ValidRune(rune(c)) {
			r.rest = r.rest[digits:]
			return rune(c)
		}
	}
	r.fail()
	return 0
}

func (r *directReader) readBase64() []byte {
	r.expect(`{base64: "`)
	text := r.rest[:max(bytes.IndexByte(r.rest, '"'), 0)]
	r.rest = r.rest[len(text):]
	r.expect(`"}`)
	data := r.arena.Bytes(base64.StdEncoding.DecodedLen(len(text)))
	size, err := base64.StdEncoding.Decode(data, text)
	// The base64 decoder skips line breaks, which are significant in YAML.
	if err != nil || base64.StdEncoding.EncodedLen(size) != len(text) {
		r.fail()
	}
	return data[:size:size]
}
