package mcapfile

import (
	"bytes"
	"encoding/binary"
	"math"
)

const (
	prefixSize         = 1 + 8 // a record's kind and length
	messageHeadSize    = 2 + 4 + 8 + 8
	indexHeadSize      = prefixSize + 2 + 4
	indexEntrySize     = 8 + 8
	footerLength       = 8 + 8 + 4
	dataEndLength      = 4
	maxRecordLength    = 1 << 40
	maxChunkHeaderSize = 8 + 8 + 8 + 4 + 4 + 64 + 8
)

// Schema describes the payloads of some channels.
type Schema struct {
	Name, Encoding string
	Data           []byte

	unverified bool
}

// Channel is a stream of messages on a topic.
type Channel struct {
	ID              uint16
	Topic, Encoding string
	// Schema is nil if the channel has none, or if it is lost.
	Schema *Schema
	// Unverified is set if the channel or its schema is known only from a damaged chunk.
	Unverified bool

	schemaID uint16
}

// Message is a message record. Data is valid until the next is read.
type Message struct {
	Channel              *Channel
	Sequence             uint32
	LogTime, PublishTime uint64
	Data                 []byte
	// Offset is that of the record, or of its chunk if that is compressed.
	Offset int64
}

// Size returns the bytes in the record.
func (m *Message) Size() int64 { return int64(prefixSize + messageHeadSize + len(m.Data)) }

// cursor reads the fields of a record. A missing field reads as zero and sets truncated.
type cursor struct {
	rest      []byte
	truncated bool
}

func (c *cursor) readBytes(n uint64) []byte {
	if n > uint64(len(c.rest)) {
		c.rest, c.truncated = nil, true
		return nil
	}
	field := c.rest[:n]
	c.rest = c.rest[n:]
	return field
}

func (c *cursor) number(size uint64) uint64 {
	var padded [8]byte
	copy(padded[:], c.readBytes(size))
	return binary.LittleEndian.Uint64(padded[:])
}

func (c *cursor) u16() uint16   { return uint16(c.number(2)) }
func (c *cursor) u32() uint32   { return uint32(c.number(4)) }
func (c *cursor) u64() uint64   { return c.number(8) }
func (c *cursor) sized() []byte { return c.readBytes(c.number(4)) }
func (c *cursor) text() string  { return string(c.sized()) }

// lengthOf returns the length of the content of the record at the start of data.
func lengthOf(data []byte) uint64 { return binary.LittleEndian.Uint64(data[1:]) }

// cutRecord splits off the first record, if it is complete.
func cutRecord(data []byte) (op byte, content, rest []byte, ok bool) {
	if len(data) < prefixSize || data[0] == 0 || lengthOf(data) > uint64(len(data)-prefixSize) {
		return 0, nil, data, false
	}
	end := prefixSize + int(lengthOf(data))
	return data[0], data[prefixSize:end:end], data[end:], data[0] != opMessage || end >= prefixSize+messageHeadSize
}

func parseSchema(c *cursor) (uint16, *Schema) {
	return c.u16(), &Schema{Name: c.text(), Encoding: c.text(), Data: bytes.Clone(c.sized())}
}

func parseChannel(c *cursor) *Channel {
	channel := &Channel{ID: c.u16(), schemaID: c.u16(), Topic: c.text(), Encoding: c.text()}
	c.sized() // its metadata
	return channel
}

// chunkHeader is the fields of a chunk that come before its records.
type chunkHeader struct {
	minTime, maxTime     uint64
	size, compressedSize uint64
	crc                  uint32
	compression          string
	length               int // of those fields
}

// parseChunkHeader reads the start of a chunk record, and reports whether its fields agree with its length.
func parseChunkHeader(data []byte) (h chunkHeader, ok bool) {
	c := cursor{rest: data[prefixSize:min(len(data), prefixSize+maxChunkHeaderSize)]}
	before := len(c.rest)
	h.minTime, h.maxTime, h.size, h.crc = c.u64(), c.u64(), c.u64(), c.u32()
	h.compression, h.compressedSize = c.text(), c.u64()
	h.length = before - len(c.rest)
	// A writer that can seek fills the sizes in last, so a chunk that it never finished has none.
	unfinished := h.compressedSize == math.MaxUint64
	fits := h.compressedSize < maxRecordLength && lengthOf(data)-uint64(h.length)-h.compressedSize <= chunkAllowance
	return h, !c.truncated && (fits || unfinished)
}

// isPlausibleChunk reports whether the record at the start of data has a typical chunk header, whatever its opcode.
func isPlausibleChunk(data []byte) bool {
	const maxExtension = 1 << 10
	h, ok := parseChunkHeader(data)
	return ok && h.minTime <= h.maxTime && (h.compressedSize == math.MaxUint64 || lengthOf(data)-h.compressedSize <= maxExtension) &&
		(h.compression == "zstd" || h.compression == "lz4" || h.compression == "" && h.size == h.compressedSize && h.size > 0)
}

// IsExport reports whether data starts with an MCAP file whose header names rrconv as its library.
func IsExport(data []byte) bool {
	records, isMCAP := bytes.CutPrefix(data, []byte(magic))
	op, content, _, ok := cutRecord(records)
	c := cursor{rest: content}
	c.sized() // the profile
	library, _, _ := bytes.Cut(c.sized(), []byte(" "))
	return isMCAP && ok && op == opHeader && string(library) == "rrconv"
}
