package v2

import (
	"bytes"
	"encoding/base64"
	"strconv"

	"github.com/rrconv/rrconv/internal/metaline"
)

// extras holds the fields of v4 that v2 lacks. They are stored as the first line of the metadata:
//
//	rrconv1.v4: priority=5 unreliable extended=BAcBAg==
//
// Metadata that already starts with such a line is prefixed with literalLine. The mapping is thus a bijection, and both
// round trips are exact.
type extras struct {
	priority   uint16
	unreliable bool
	extended   []byte
}

const (
	extrasName  = metaline.Prefix + "v4:"
	literalLine = extrasName + " literal\n"
)

func (x extras) isZero() bool { return x.priority == 0 && !x.unreliable && len(x.extended) == 0 }

func (x extras) appendLine(dst []byte) []byte {
	dst = append(dst, extrasName...)
	if x.priority != 0 {
		dst = strconv.AppendUint(append(dst, " priority="...), uint64(x.priority), 10)
	}
	if x.unreliable {
		dst = append(dst, " unreliable"...)
	}
	if len(x.extended) > 0 {
		dst = base64.StdEncoding.AppendEncode(append(dst, " extended="...), x.extended)
	}
	return append(dst, '\n')
}

// joinExtras appends the v2 metadata that stands for metadata and x.
func joinExtras(dst, metadata []byte, x extras, inHeader bool) []byte {
	if !x.isZero() {
		dst = x.appendLine(dst)
	} else if hasExtrasPrefix(metadata) && parsesAsExtras(metadata, inHeader) {
		dst = append(dst, literalLine...)
	}
	return append(dst, metadata...)
}

// splitExtras undoes joinExtras.
func splitExtras(text []byte, inHeader bool) ([]byte, extras) {
	if !hasExtrasPrefix(text) {
		return text, extras{}
	}
	if x, rest, ok := cutExtrasLine(text, inHeader); ok {
		return rest, x
	}
	if parsesAsExtras(text, inHeader) {
		return text[len(literalLine):], extras{}
	}
	return text, extras{}
}

func hasExtrasPrefix(text []byte) bool {
	return len(text) >= len(extrasName) && string(text[:len(extrasName)]) == extrasName
}

func parsesAsExtras(text []byte, inHeader bool) bool {
	for bytes.HasPrefix(text, []byte(literalLine)) {
		text = text[len(literalLine):]
	}
	_, _, ok := cutExtrasLine(text, inHeader)
	return ok
}

// cutExtrasLine accepts only a line that appendLine would write again, byte for byte.
func cutExtrasLine(text []byte, inHeader bool) (x extras, rest []byte, ok bool) {
	if !hasExtrasPrefix(text) {
		return x, nil, false
	}
	line := text[:bytes.IndexByte(text, '\n')+1]
	for word := range bytes.FieldsSeq(line) {
		key, value, _ := bytes.Cut(word, []byte("="))
		// A value that does not parse fails the comparison below.
		switch {
		case string(key) == "priority" && inHeader:
			priority, _ := strconv.ParseUint(string(value), 10, 16)
			x.priority = uint16(priority)
		case string(key) == "unreliable" && inHeader:
			x.unreliable = true
		case string(key) == "extended":
			x.extended, _ = base64.StdEncoding.AppendDecode(nil, value)
		}
	}
	var canonical [128]byte
	return x, text[len(line):], !x.isZero() && bytes.Equal(x.appendLine(canonical[:0]), line)
}
