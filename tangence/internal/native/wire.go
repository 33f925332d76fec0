package native

import (
	"encoding/binary"
	"math"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

// headerSize is the code and the payload length that start a frame.
const headerSize = 5

// leaderKind is the top three bits of a leader.
type leaderKind byte

// The kinds. The sixth is not assigned.
const (
	kindNumber leaderKind = 0 << 5
	kindString leaderKind = 1 << 5
	kindList   leaderKind = 2 << 5
	kindDict   leaderKind = 3 << 5
	kindObject leaderKind = 4 << 5
	kindRecord leaderKind = 5 << 5
	kindItem   leaderKind = 7 << 5
)

// The complete leaders of null and of the three items.
const (
	nullLeader      = byte(kindObject)
	constructLeader = byte(kindItem) | 1
	classLeader     = byte(kindItem) | 2
	structLeader    = byte(kindItem) | 3
)

// objectIDSize is the bytes in the id of an object reference.
const objectIDSize = 4

const (
	sizeFollows = 0x1f
	longSize    = 1 << 31
)

var be, le = binary.BigEndian, binary.LittleEndian

// kindOf returns the kind of the leader that starts with this byte.
func kindOf(first byte) leaderKind { return leaderKind(first &^ sizeFollows) }

// parseLeader reads the leader at an offset. If b ends first, next is past its end.
func parseLeader(b []byte, pos int) (kind leaderKind, size, next int) {
	if pos >= len(b) {
		return 0, 0, pos + 1
	}
	kind, size = kindOf(b[pos]), int(b[pos]&sizeFollows)
	switch {
	case size < sizeFollows:
		return kind, size, pos + 1
	case pos+2 <= len(b) && b[pos+1] < 0x80:
		return kind, int(b[pos+1]), pos + 2
	case pos+5 <= len(b):
		size = int(be.Uint32(b[pos+1:]) &^ longSize)
	}
	return kind, size, pos + 5
}

// appendLeader appends the shortest leader. A size of 2^31 or more makes a frame that endFrame refuses.
func appendLeader(dst []byte, kind leaderKind, size int) []byte {
	switch {
	case size < sizeFollows:
		return append(dst, byte(kind)|byte(size))
	case size < 0x80:
		return append(dst, byte(kind)|sizeFollows, byte(size))
	}
	return be.AppendUint32(append(dst, byte(kind)|sizeFollows), uint32(size)|longSize)
}

// appendString appends a string value with its leader.
func appendString[T string | []byte](dst []byte, text T) []byte {
	return append(appendLeader(dst, kindString, len(text)), text...)
}

// appendObject appends a reference to an object.
func appendObject(dst []byte, id uint32) []byte {
	return be.AppendUint32(appendLeader(dst, kindObject, objectIDSize), id)
}

// declaredFrameSize returns the size of the frame whose header starts b.
func declaredFrameSize(b []byte) int64 { return headerSize + int64(be.Uint32(b[1:])) }

// startFrame appends a header, for endFrame to complete.
func startFrame(dst []byte, code byte) []byte { return append(dst, code, 0, 0, 0, 0) }

// endFrame sets the length of a frame. It allows no more than a leader can count.
func endFrame(frame []byte) error {
	size := len(frame) - headerSize
	if int64(size) > math.MaxInt32 {
		return codec.EncodeErrorf("the message takes %d bytes in Tangence, and the maximum is %d", size, math.MaxInt32)
	}
	be.PutUint32(frame[1:], uint32(size))
	return nil
}

// numberSubtype is the size field of a number's leader, and so usually the entire leader.
type numberSubtype byte

// The subtypes that are not simply the one for their model type.
const (
	subtypeFalse   numberSubtype = 0
	subtypeTrue    numberSubtype = 1
	subtypeFloat16 numberSubtype = 16
)

var subtypes = [32]struct {
	typ   model.Type
	width int
}{
	subtypeFalse: {model.TypeBool, 0}, subtypeTrue: {model.TypeBool, 0},
	2: {model.TypeUint8, 1}, 3: {model.TypeInt8, 1}, 4: {model.TypeUint16, 2}, 5: {model.TypeInt16, 2},
	6: {model.TypeUint32, 4}, 7: {model.TypeInt32, 4}, 8: {model.TypeUint64, 8}, 9: {model.TypeInt64, 8},
	subtypeFloat16: {model.TypeSingle, 2}, 17: {model.TypeSingle, 4}, 18: {model.TypeDouble, 8},
}

var subtypeByType = func() (of [model.TypeBool + 1]numberSubtype) {
	for s, info := range subtypes {
		of[info.typ] = numberSubtype(s)
	}
	return of
}()

// parseSubtype reports whether the size in a number's leader is one of the 13 subtypes.
func parseSubtype(size int) (numberSubtype, bool) {
	return numberSubtype(size), size < len(subtypes) && subtypes[size].typ != model.TypeVoid
}

// subtypeForType returns the subtype for numbers of a type, and false if Tangence has none.
func subtypeForType(t model.Type) (numberSubtype, bool) {
	if !t.IsNumeric() || t == model.TypeCDouble || t == model.TypeCSingle {
		return 0, false
	}
	return subtypeByType[t], true
}

// narrowestSubtype returns the subtype in which Tangence sends an int that is not negative.
func narrowestSubtype(n uint64) numberSubtype {
	switch {
	case n <= math.MaxUint8:
		return subtypeByType[model.TypeUint8]
	case n <= math.MaxUint16:
		return subtypeByType[model.TypeUint16]
	case n <= math.MaxUint32:
		return subtypeByType[model.TypeUint32]
	}
	return subtypeByType[model.TypeUint64]
}

// Type returns the model type that holds numbers of this subtype.
func (s numberSubtype) Type() model.Type { return subtypes[s].typ }

// Width returns the bytes that follow the leader.
func (s numberSubtype) Width() int { return subtypes[s].width }

// appendInt appends an int that is not negative.
func appendInt(dst []byte, n uint64) []byte { return appendIntAs(dst, narrowestSubtype(n), n) }

// appendIntAs appends the low bytes of n as an integer subtype.
func appendIntAs(dst []byte, s numberSubtype, n uint64) []byte {
	dst = append(dst, byte(s))
	for shift := 8 * (s.Width() - 1); shift >= 0; shift -= 8 {
		dst = append(dst, byte(n>>shift))
	}
	return dst
}
