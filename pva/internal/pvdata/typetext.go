package pvdata

import (
	"bytes"
	"strconv"
)

// AppendText appends t, which may be nil, as one line of ASCII:
//
//	struct "point_t" {x: double, tags: string[<=4], pick: union {n: int, s: string(16)}[]}
func AppendText(dst []byte, t *Type) []byte {
	switch {
	case t == nil:
		return append(dst, "null"...)
	case t.Code == CodeBoundedString:
		return append(strconv.AppendInt(append(dst, "string("...), int64(t.Bound), 10), ')')
	case t.Kind == Struct:
		return appendFields(append(dst, "struct "...), t)
	case t.Kind == Union:
		return appendFields(append(dst, "union "...), t)
	case t.Kind == List:
		dst = AppendText(dst, t.Item)
	default:
		dst = append(dst, names[t.Code&^arrayFlags]...)
	}
	switch t.Code & arrayFlags {
	case Variable:
		return append(dst, "[]"...)
	case Bounded:
		return append(strconv.AppendInt(append(dst, "[<="...), int64(t.Bound), 10), ']')
	case Fixed:
		return append(strconv.AppendInt(append(dst, '['), int64(t.Bound), 10), ']')
	}
	return dst
}

func appendFields(dst []byte, t *Type) []byte {
	if t.ID != "" {
		dst = append(AppendQuoted(dst, t.ID), ' ')
	}
	dst = append(dst, '{')
	for i, f := range t.Fields {
		if i > 0 {
			dst = append(dst, ", "...)
		}
		if IsLegalName(f.Name) {
			dst = append(dst, f.Name...)
		} else {
			dst = AppendQuoted(dst, f.Name)
		}
		dst = AppendText(append(dst, ": "...), f.Type)
	}
	return append(dst, '}')
}

// AppendQuoted appends text in quotes, with all but printable ASCII escaped byte by byte.
func AppendQuoted[S string | []byte](dst []byte, text S) []byte {
	const digits = "0123456789abcdef"
	dst = append(dst, '"')
	for i := range len(text) {
		switch c := text[i]; {
		case c == '"' || c == '\\':
			dst = append(dst, '\\', c)
		case c < ' ' || c > '~':
			dst = append(dst, '\\', 'x', digits[c>>4], digits[c&0xF])
		default:
			dst = append(dst, c)
		}
	}
	return append(dst, '"')
}

// Scanner consumes tokens from the start of Text. The first error sets Failed.
type Scanner struct {
	Text   []byte
	Failed bool
}

// Consume consumes prefix, and reports whether it was there.
func (s *Scanner) Consume(prefix string) bool {
	if s.Failed || len(s.Text) < len(prefix) || string(s.Text[:len(prefix)]) != prefix {
		return false
	}
	s.Text = s.Text[len(prefix):]
	return true
}

// Expect consumes prefix, which must be there.
func (s *Scanner) Expect(prefix string) { s.Failed = !s.Consume(prefix) }

// ConsumeWhile consumes and returns the bytes that match.
func (s *Scanner) ConsumeWhile(matches func(byte) bool) []byte {
	n := 0
	for n < len(s.Text) && matches(s.Text[n]) {
		n++
	}
	word := s.Text[:n]
	s.Text = s.Text[n:]
	return word
}

// Number consumes a decimal number, or a hexadecimal one after "0x", that fits in bits bits.
func (s *Scanner) Number(bits int) uint64 {
	n, err := strconv.ParseUint(string(s.ConsumeWhile(IsNameByte)), 0, bits)
	s.Failed = s.Failed || err != nil
	return n
}

// Quoted undoes AppendQuoted. The result may point into Text.
func (s *Scanner) Quoted() []byte {
	if len(s.Text) > 0 && s.Text[0] == '"' {
		for end := 1; end < len(s.Text); end++ {
			switch s.Text[end] {
			case '\\':
				end++
			case '"':
				return s.unquote(end + 1)
			}
		}
	}
	s.Failed = true
	return nil
}

func (s *Scanner) unquote(size int) []byte {
	quoted := s.Text[:size]
	s.Text = s.Text[size:]
	if bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : size-1]
	}
	text, err := strconv.Unquote(string(quoted))
	s.Failed = s.Failed || err != nil
	return []byte(text)
}

// Parse undoes AppendText. It returns nil for the null type, and after an error.
func (b *Builder) Parse(s *Scanner) *Type {
	if s.Consume("null") {
		return nil
	}
	return b.parse(s, 0)
}

func (b *Builder) parse(s *Scanner, depth int) (t *Type) {
	const boundBits = 31
	switch {
	case !b.checkDepth(depth):
	case s.Consume("struct "):
		t = b.parseFields(s, CodeStruct, depth+1)
	case s.Consume("union "):
		t = b.parseFields(s, CodeUnion, depth+1)
	case s.Consume("string("):
		t = b.End(beginType(b, CodeBoundedString, int(s.Number(boundBits)), ""))
		s.Expect(")")
	default:
		t = scalarNamed(s.ConsumeWhile(IsNameByte))
	}
	switch {
	case t == nil || t.Code == CodeBoundedString:
	case s.Consume("[]"):
		t = b.arrayOf(t)
	case t.Code < CodeStruct && s.Consume("["):
		code := t.Code | Fixed
		if s.Consume("<=") {
			code = t.Code | Bounded
		}
		t = b.End(beginType(b, code, int(s.Number(boundBits)), ""))
		s.Expect("]")
	}
	if s.Failed = s.Failed || t == nil; s.Failed {
		return nil
	}
	return t
}

func (b *Builder) parseFields(s *Scanner, code byte, depth int) *Type {
	var id []byte
	if !s.Consume("{") {
		id = s.Quoted()
		s.Expect(" {")
	}
	open := beginType(b, code, 0, id)
	for first := true; !s.Failed && !s.Consume("}"); first = false {
		if !first {
			s.Expect(", ")
		}
		name := s.ConsumeWhile(IsNameByte)
		if len(name) == 0 {
			name = s.Quoted()
		}
		s.Expect(": ")
		if t := b.parse(s, depth); t != nil {
			addPart(b, name, t)
		}
	}
	return b.End(open)
}

func (b *Builder) arrayOf(item *Type) *Type {
	if array := item.Array(); array != nil {
		return array
	}
	open := beginType(b, item.Code|Variable, 0, "")
	addPart(b, "", item)
	return b.End(open)
}

func scalarNamed(name []byte) *Type {
	for _, s := range scalars {
		if s.name == string(name) {
			return byCode[s.code]
		}
	}
	return nil
}
