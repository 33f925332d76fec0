package v4

import (
	"encoding/binary"
	"math"
)

// Header flags.
const (
	hasRouting = 1 << iota
	hasEndpoints
	hasPriority
	isUnreliable
	hasHeaderMetadata
	hasTable
	hasEntryCount
	hasExtended // the same bit in entries and elements
)

// Entry flags.
const (
	hasPathText = 1 << iota
	hasPathCode
	hasMemberText
	hasMemberCode
	hasRequest
	hasError
	hasEntryMetadata
)

// Element flags.
const (
	hasNameText = 1 << iota
	hasNameCode
	hasNumber
	hasTypeNameText
	hasTypeNameCode
	hasElementMetadata
)

// A uint_x or int_x is one byte, or one of these markers and then 2, 4 or 8 bytes.
const (
	uint16Follows, uint32Follows = 253, 254
	int16Follows, int32Follows   = 125, 126
)

const maxEntries = math.MaxUint16

var le = binary.LittleEndian

func uintSize(v int) int {
	switch {
	case v < uint16Follows:
		return 1
	case v <= math.MaxUint16:
		return 3
	}
	return 5
}

// inclusiveSize returns the value of a size field that counts itself and content bytes.
func inclusiveSize(content int) int {
	switch {
	case content+1 < uint16Follows:
		return content + 1
	case content+3 <= math.MaxUint16:
		return content + 3
	}
	return content + 5
}

func appendUint(dst []byte, v uint32) []byte {
	switch {
	case v < uint16Follows:
		return append(dst, byte(v))
	case v <= math.MaxUint16:
		return append(dst, uint16Follows, byte(v), byte(v>>8))
	}
	return append(dst, uint32Follows, byte(v), byte(v>>8), byte(v>>16), byte(v>>24))
}

func appendInt(dst []byte, v int32) []byte {
	switch {
	case v >= math.MinInt8 && v < int16Follows:
		return append(dst, byte(v))
	case v >= math.MinInt16 && v <= math.MaxInt16:
		return le.AppendUint16(append(dst, int16Follows), uint16(v))
	}
	return le.AppendUint32(append(dst, int32Follows), uint32(v))
}

func appendText[T string | ~[]byte](dst []byte, s T) []byte {
	return append(appendUint(dst, uint32(len(s))), s...)
}

func textSize(length int) int { return uintSize(length) + length }

// The readers below return the offset of the next field. If b is too short or a value is out of
// range, that offset is past the end of b, so one check after a run of fields covers them all.

func readUint(b []byte, pos int) (v uint32, next int) {
	if pos < len(b) && b[pos] < uint16Follows {
		return uint32(b[pos]), pos + 1
	}
	return readWideUint(b, pos)
}

func readWideUint(b []byte, pos int) (v uint32, next int) {
	switch left := len(b) - pos; {
	case left >= 3 && b[pos] == uint16Follows:
		return uint32(le.Uint16(b[pos+1:])), pos + 3
	case left >= 5 && b[pos] == uint32Follows:
		return le.Uint32(b[pos+1:]), pos + 5
	case left >= 9 && le.Uint32(b[pos+5:]) == 0:
		return le.Uint32(b[pos+1:]), pos + 9
	}
	return 0, len(b) + 1
}

func readInt(b []byte, pos int) (v int32, next int) {
	switch left := len(b) - pos; {
	case left >= 1 && int8(b[pos]) < int16Follows:
		return int32(int8(b[pos])), pos + 1
	case left >= 3 && b[pos] == int16Follows:
		return int32(int16(le.Uint16(b[pos+1:]))), pos + 3
	case left >= 5 && b[pos] == int32Follows:
		return int32(le.Uint32(b[pos+1:])), pos + 5
	case left >= 9:
		if wide := int64(le.Uint64(b[pos+1:])); wide == int64(int32(wide)) {
			return int32(wide), pos + 9
		}
	}
	return 0, len(b) + 1
}

func readByte(b []byte, pos int) (v byte, next int) {
	if pos < len(b) {
		v = b[pos]
	}
	return v, pos + 1
}

func readUint16(b []byte, pos int) (v uint16, next int) {
	if pos+2 <= len(b) {
		v = le.Uint16(b[pos:])
	}
	return v, pos + 2
}

func readText(b []byte, pos int) (s []byte, next int) {
	length, pos := readUint(b, pos)
	if int64(length) > int64(len(b)-pos) {
		return nil, len(b) + 1
	}
	next = pos + int(length)
	return b[pos:next:next], next
}

// readTextIf reads a field that is present only if its flag is not zero.
func readTextIf(flag byte, b []byte, pos int) (s []byte, next int) {
	if flag == 0 {
		return nil, pos
	}
	return readText(b, pos)
}
