package mcapfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/bits"
)

var (
	errChunkHeader   = errors.New("the sizes of a chunk disagree")
	errChunkChecksum = errors.New("the checksum of a chunk fails")
	errChunkOpcode   = errors.New("the opcode of a chunk is wrong")
	errMessageOpcode = errors.New("the opcode of a message is wrong: its chunk has fewer messages than its indexes list")
	errChunkRecords  = errors.New("no record starts where one should in a chunk")
)

// openChunk is the unread part of a chunk.
type openChunk struct {
	records []byte
	// offset is that of records in the input if isPlain, and otherwise that of the chunk.
	offset  int64
	isPlain bool
	checked bool
	// lacksMessages is set if the chunk has records with unexpected opcodes, and fewer messages than its indexes list.
	lacksMessages bool
	damage        *Damage // reported after the records
}

func (c *openChunk) advance(n int) {
	c.records = c.records[n:]
	if c.isPlain {
		c.offset += int64(n)
	}
}

func (r *Reader) readChunk() error {
	length := lengthOf(r.in.Bytes())
	headSize := prefixSize + min(length, maxChunkHeaderSize)
	r.in.Fill(int(headSize))
	h, ok := parseChunkHeader(r.in.Bytes())
	if !ok {
		return r.skipDamage(errChunkHeader, headSize)
	}
	r.sawChunk, r.lastChunk, r.tail = true, h, tail{}
	if r.skipChunk(h) {
		return nil
	}
	maxSize := uint64(r.limit) + chunkAllowance
	size := prefixSize + int(min(length, h.compressedSize, maxSize)+uint64(h.length))
	if length <= maxSize {
		size = prefixSize + int(length)
	}
	switch {
	case !r.in.Fill(size):
		return r.salvageChunk(h, size, errPastEnd, nil)
	case length > maxSize || h.size > maxSize:
		return r.skipDamage(fmt.Errorf("a chunk is %w", r.overLimit()), 0)
	case h.compressedSize > length:
		return r.skipDamage(errChunkHeader, 0)
	}
	// More fields may follow the records, but no other chunk can.
	if end := prefixSize + h.length + int(h.compressedSize); end < size && r.findRecord(r.in.Bytes()[end:size], false, false) >= 0 {
		return r.skipDamage(errOverrun, 0)
	}

	records, err := r.decompressor.decompress(h.compression, r.in.Bytes()[prefixSize+h.length:][:h.compressedSize], int(h.size))
	if err == nil && h.crc != 0 && h.crc != crc32.ChecksumIEEE(records) {
		err = errChunkChecksum
	}
	if err != nil {
		return r.salvageChunk(h, size, err, records)
	}
	lacksMessages := false
	if h.crc == 0 {
		completeSize, messageCount, hasUnknown := scanRecords(records)
		if completeSize < len(records) && !r.isFollowed(size) {
			return r.salvageChunk(h, size, errChunkRecords, records)
		}
		lacksMessages = hasUnknown && completeSize == len(records) && messageCount < r.countIndexEntries(size)
		if h.compression == "" {
			records = r.in.Bytes()[prefixSize+h.length:][:h.compressedSize] // looking ahead may have moved them
		}
	}
	if r.verifier != nil {
		r.verifier.addChunk(h, uint64(r.in.Offset()-r.start), uint64(size))
	}
	r.open(h, r.in.Offset(), records)
	r.chunk.checked, r.chunk.lacksMessages = h.crc != 0, lacksMessages
	r.consume(size)
	return nil
}

// countIndexEntries returns the number of entries in the message indexes that start at offset in the buffered input.
func (r *Reader) countIndexEntries(offset int) (count int) {
	for end := offset + chunkAllowance; offset < end && r.in.Fill(offset+indexHeadSize) && r.in.Bytes()[offset] == opMessageIndex; {
		head := r.in.Bytes()[offset:]
		count += int(binary.LittleEndian.Uint32(head[indexHeadSize-4:]) / indexEntrySize)
		offset += prefixSize + int(min(lengthOf(head), chunkAllowance))
	}
	return count
}

// isMislabeledChunk reports whether the current record is a chunk whose opcode has been corrupted to op. A reader would
// skip it as unknown. The evidence is a chunk index at its offset, or a valid chunk header and a difference of one bit.
func (r *Reader) isMislabeledChunk(op byte, length uint64) bool {
	index, isIndexed := r.summary().chunks[r.in.Offset()-r.start]
	if isIndexed && index.length == prefixSize+length {
		return true
	}
	return bits.OnesCount8(op^opChunk) == 1 && r.in.Fill(prefixSize+int(min(length, maxChunkHeaderSize))) && isPlausibleChunk(r.in.Bytes())
}

func (r *Reader) open(h chunkHeader, offset int64, records []byte) {
	r.chunk = openChunk{records: records, offset: offset, isPlain: h.compression == ""}
	if r.chunk.isPlain {
		r.chunk.offset += int64(prefixSize + h.length)
	}
}

// scanRecords returns the size of the complete records that data starts with, the number of messages among them,
// and whether any has an opcode that does not belong in a chunk.
func scanRecords(data []byte) (size, messageCount int, hasUnknown bool) {
	for rest := data; ; {
		op, _, after, ok := cutRecord(rest)
		if !ok {
			return len(data) - len(rest), messageCount, hasUnknown
		}
		if op == opMessage {
			messageCount++
		}
		rest, hasUnknown = after, hasUnknown || op < opSchema || op > opMessage
	}
}

func completeRecordsSize(data []byte) int {
	size, _, _ := scanRecords(data)
	return size
}

// readInChunk reports whether the record that it read was a message.
func (r *Reader) readInChunk(m *Message) (bool, error) {
	c := &r.chunk
	offset := c.offset
	op, content, rest, ok := cutRecord(c.records)
	size := len(c.records) - len(rest)
	if !ok || !c.checked && len(rest) > 0 && !startsRecord(rest) && r.overruns(c.records, size, true) {
		size = len(c.records)
		if pos := r.findRecord(c.records[1:], true, true); pos >= 0 {
			size = 1 + pos
		}
		c.advance(size)
		return false, r.withSuspect(&Damage{Offset: offset, Length: int64(size), Err: errChunkRecords})
	}
	if op != opMessage {
		c.advance(size)
		err := r.define(op, content)
		if c.lacksMessages && op != opSchema && op != opChannel {
			err = errMessageOpcode
		}
		if err != nil {
			return false, &Damage{Offset: offset, Length: int64(size), Err: err}
		}
		return false, nil
	}
	if err := r.setMessage(m, content, offset); err != nil {
		return false, err
	}
	if r.verifier != nil {
		r.verifier.addMessage(m, int(r.lastChunk.size)-len(c.records))
	}
	c.advance(size)
	if !c.checked && c.isPlain {
		r.tail = tailOf(content)
	}
	return true, nil
}

// salvageChunk handles a chunk of this size that is incomplete, or that failed and yielded only some records. If it is
// only truncated, by the end of the input, by zeros or by appended data, the messages before that point are read.
func (r *Reader) salvageChunk(h chunkHeader, size int, cause error, records []byte) error {
	start := r.in.Offset()
	for ok := true; ok; {
		var op byte
		var content []byte
		op, content, records, ok = cutRecord(records)
		_ = r.salvaged.define(op, content) // only a fallback
	}
	if r.isFollowed(size) {
		r.in.Discard(size)
		return &Damage{Offset: start, Length: int64(size), Err: cause}
	}

	compressed := bytes.Clone(r.in.Bytes()[prefixSize+h.length : min(size, len(r.in.Bytes()))])
	g := r.skipGap()
	damage := r.describeGap(g, cause, uint64(size))
	if g.written >= start+int64(size) {
		return damage
	}
	written := compressed[:max(g.written-start-int64(prefixSize+h.length), 0)]
	if h.compression != "" {
		records, _ = r.decompressor.decompressStream(h.compression, written, r.limit+chunkAllowance) // the truncation causes an error
		records = records[:completeRecordsSize(records)]
	} else {
		records = compressed[:completeRecordsSize(written)]
		// A message may itself end in zeros, so one whose header was written is kept and marked as suspect.
		op, content, _, ok := cutRecord(compressed[len(records):])
		if ok && op == opMessage && g.isZeros() && len(written) >= len(records)+prefixSize+messageHeadSize {
			records = compressed[:len(records)+prefixSize+len(content)]
		}
	}
	r.open(h, start, records)
	if d, ok := errors.AsType[*Damage](damage); ok {
		r.chunk.damage = d
		if r.chunk.isPlain && len(records) > 0 {
			d.Offset = r.chunk.offset + int64(len(records))
			d.Length = g.end - d.Offset
			d.mayOverlapMessage = len(records) > len(written) || g.found
		}
	}
	r.incomplete = true
	return nil
}
