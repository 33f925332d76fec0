package yamldoc

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const byteOrderMark = "\ufeff"

// charset is the encoding of a stream: UTF-16 if it starts with that byte-order mark, and otherwise UTF-8.
type charset struct {
	utf16 encoding.Encoding // nil for UTF-8
	order binary.ByteOrder  // of UTF-16
}

var (
	utf8Charset   = &charset{}
	utf16Charsets = map[string]*charset{
		"\xff\xfe": {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), binary.LittleEndian},
		"\xfe\xff": {unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), binary.BigEndian},
	}
)

// selectCharset returns the charset of the stream that starts with data.
func selectCharset(data []byte) *charset {
	return cmp.Or(utf16Charsets[string(data[:min(len(data), 2)])], utf8Charset)
}

// readUnit returns the first code unit of data.
func (c *charset) readUnit(data []byte) rune {
	if c.utf16 == nil {
		return rune(data[0])
	}
	return rune(c.order.Uint16(data))
}

// decode returns data as UTF-8. On an error it returns the text before the invalid bytes.
func (c *charset) decode(data []byte) ([]byte, error) {
	if c.utf16 == nil {
		if _, size, err := transform.Bytes(encoding.UTF8Validator, data); err != nil {
			return data[:size], fmt.Errorf("byte 0x%02x is not UTF-8: the file may be in a legacy code page; save it as UTF-8", data[size])
		}
		return data, nil
	}
	// The library does not fail on invalid UTF-16 but substitutes U+FFFD, which then encodes to other bytes.
	text, _ := c.utf16.NewDecoder().Bytes(data)
	if index := bytes.IndexRune(text, utf8.RuneError); index >= 0 {
		if encoded, _ := c.utf16.NewEncoder().Bytes(text); !bytes.Equal(encoded, data) {
			return text[:index], errors.New("the text is not valid UTF-16: it has an unpaired surrogate or an odd number of bytes")
		}
	}
	return text, nil
}

// Head returns the start of a stream as UTF-8, without a byte-order mark.
func Head(data []byte) []byte {
	text, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	return text
}

// countLines counts the line breaks in text: LF, CRLF, and CR alone.
func countLines(text []byte) int {
	lines := bytes.Count(text, []byte("\n"))
	if returns := bytes.Count(text, []byte("\r")); returns > 0 {
		lines += returns - bytes.Count(text, []byte("\r\n"))
	}
	return lines
}
