package carry

import (
	"encoding/binary"
	"hash/crc32"
)

type text interface{ string | ~[]byte }

func appendUvarint[N int | uint16 | uint32](dst []byte, n N) []byte {
	return binary.AppendUvarint(dst, uint64(n))
}

func appendText[T text](dst []byte, s T) []byte {
	return append(appendUvarint(dst, len(s)), s...)
}

// appendPatch appends a patch that restores original from visible, its truncated or reformatted version. The patch
// omits their common prefix, and has a checksum of visible so that it is not applied to an edited text.
func appendPatch[T text](dst []byte, visible, original T) []byte {
	shared := 0
	for shared < len(visible) && shared < len(original) && visible[shared] == original[shared] {
		shared++
	}
	// Using the unused capacity of dst avoids an allocation to convert a string to bytes.
	sum := crc32.ChecksumIEEE(append(dst, visible...)[len(dst):])
	return appendText(appendUvarint(appendUvarint(dst, sum), shared), original[shared:])
}

// cursor reads a skeleton. Past the end it returns zeros and sets failed, so one check covers many reads.
type cursor struct {
	rest   []byte
	failed bool
}

func (c *cursor) fail() { c.rest, c.failed = nil, true }

func (c *cursor) readByte() byte {
	if len(c.rest) == 0 {
		c.failed = true
		return 0
	}
	b := c.rest[0]
	c.rest = c.rest[1:]
	return b
}

func (c *cursor) readUvarint() uint32 {
	if len(c.rest) > 0 && c.rest[0] < 0x80 {
		return uint32(c.readByte())
	}
	n, size := binary.Uvarint(c.rest)
	if size <= 0 || n>>32 != 0 {
		c.fail()
		return 0
	}
	c.rest = c.rest[size:]
	return uint32(n)
}

func (c *cursor) readBytes(n uint32) []byte {
	if uint64(n) > uint64(len(c.rest)) {
		c.fail()
		return nil
	}
	b := c.rest[:n:n]
	c.rest = c.rest[n:]
	return b
}

func (c *cursor) readText() []byte { return c.readBytes(c.readUvarint()) }

// readTextIf reads a text that is present only if its flag is set.
func (c *cursor) readTextIf(flag uint32) []byte {
	if flag == 0 {
		return nil
	}
	return c.readText()
}

func (c *cursor) readUvarintIf(flag uint32) uint32 {
	if flag == 0 {
		return 0
	}
	return c.readUvarint()
}

// applyPatch applies a patch to dst[start:], unless that text has been edited.
func (c *cursor) applyPatch(dst []byte, start int) []byte {
	sum, shared, rest := c.readUvarint(), c.readUvarint(), c.readText()
	if visible := dst[start:]; sum != crc32.ChecksumIEEE(visible) || uint64(shared) > uint64(len(visible)) {
		return dst
	}
	return append(dst[:start+int(shared)], rest...)
}

// flagIf returns flag if a condition holds.
func flagIf(condition bool, flag uint32) uint32 {
	if condition {
		return flag
	}
	return 0
}
