package main

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"strings"
)

// text is a string that [assemble] copies verbatim.
type text string

// assemble concatenates parts: a string is hexadecimal digits with optional spaces, text and []byte are copied, and a
// fixed-size number is little endian.
func assemble(parts ...any) []byte {
	var out []byte
	for _, part := range parts {
		switch part := part.(type) {
		case string:
			out = append(out, must(hex.DecodeString(strings.ReplaceAll(part, " ", "")))...)
		case text:
			out = append(out, part...)
		default:
			out = must(binary.Append(out, binary.LittleEndian, part))
		}
	}
	return out
}

func fill(b byte, count int) []byte { return bytes.Repeat([]byte{b}, count) }

// patched returns a copy of data with other bytes at an offset, which counts from the end if negative.
func patched(data []byte, pos int, parts ...any) []byte {
	data = bytes.Clone(data)
	copy(data[(pos+len(data))%len(data):], assemble(parts...))
	return data
}

// cut returns data without its last byte.
func cut(data []byte) []byte { return data[:len(data)-1] }
