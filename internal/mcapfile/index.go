package mcapfile

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"maps"
	"math"
	"slices"
)

// ChunkInfo is the index's description of a chunk.
type ChunkInfo struct {
	Messages         int64
	MinTime, MaxTime uint64
	Channels         []*Channel
}

// summary is a file's summary section. It is empty if the section is missing, damaged or not seekable.
type summary struct {
	catalog
	chunks map[int64]chunkIndex // by their offsets

	hasCRC, schemasLoaded bool
}

type chunkIndex struct {
	minTime, maxTime    uint64
	length, indexLength uint64
	indexOffsets        []byte
}

const endSize = prefixSize + footerLength + len(magic)

// SkipWhere makes the Reader skip each indexed chunk for which skip returns true. seekable is the entire input.
func (r *Reader) SkipWhere(seekable *io.SectionReader, skip func(ChunkInfo) bool) {
	r.seekable, r.skip = seekable, skip
}

// SkipLaterMessages makes the Reader return only the messages whose log time is below that of all that it has returned.
// It decompresses no chunk that starts later, so a channel that only such a chunk defines is reported as undefined.
func (r *Reader) SkipLaterMessages() { r.earliest = new(uint64(math.MaxUint64)) }

// LoadSchemas calls OnSchema, once for each file, with the schemas in the file's summary.
func (r *Reader) LoadSchemas() {
	if s := r.summary(); !s.schemasLoaded {
		s.schemasLoaded = true
		for _, id := range slices.Sorted(maps.Keys(s.schemas)) {
			r.OnSchema(s.schemas[id])
		}
	}
}

func (r *Reader) summary() *summary {
	if r.index == nil && r.seekable != nil {
		if r.sizes == nil {
			r.sizes = findFileSizes(r.seekable)
		}
		r.index = readSummary(io.NewSectionReader(r.seekable, r.start, r.sizes[r.start]), uint64(r.limit)+chunkAllowance)
	}
	if r.index == nil {
		r.index = new(summary)
	}
	return r.index
}

// findFileSizes returns the size of each concatenated file by its offset, working backward from the last. A footer has
// the position of the summary offset records within its file, and those directly precede it. Where that fails, the rest
// is treated as one file.
func findFileSizes(seekable *io.SectionReader) map[int64]int64 {
	const offsetSize, maxOffsets = prefixSize + 1 + 8 + 8, 16
	sizes := map[int64]int64{}
	for end := seekable.Size(); end > 0; {
		last := make([]byte, min(end, int64(maxOffsets*offsetSize+endSize)))
		n, _ := seekable.ReadAt(last, end-int64(len(last)))
		pos, start := n-endSize, int64(0)
		if pos >= 0 && last[pos] == opFooter {
			offsetsAt := int64(binary.LittleEndian.Uint64(last[pos+prefixSize+8:]))
			for pos >= offsetSize && last[pos-offsetSize] == opSummaryOffset && lengthOf(last[pos-offsetSize:]) == offsetSize-prefixSize {
				pos -= offsetSize
			}
			start = end - int64(len(last)-pos) - offsetsAt
		}
		first := make([]byte, len(magic))
		if n, _ := seekable.ReadAt(first, start); string(first[:n]) != magic || start >= end-int64(endSize) {
			start = 0
		}
		sizes[start], end = end-start, start
	}
	return sizes
}

// readSummary returns nil unless the file ends with a valid summary of at most maxSize bytes.
func readSummary(file *io.SectionReader, maxSize uint64) *summary {
	end := make([]byte, endSize)
	if n, _ := file.ReadAt(end, file.Size()-int64(endSize)); n < endSize || end[0] != opFooter || !bytes.HasSuffix(end, []byte(magic)) {
		return nil
	}
	footer := cursor{rest: end[prefixSize:]}
	start, _, crc := footer.u64(), footer.u64(), footer.u32()
	size := uint64(file.Size()-int64(endSize)) - start
	if start == 0 || start > uint64(file.Size()) || size > maxSize {
		return nil
	}
	records := make([]byte, size)
	n, _ := file.ReadAt(records, int64(start))
	if n < len(records) || crc != 0 && crc != crc32.Update(crc32.ChecksumIEEE(records), crc32.IEEETable, end[:prefixSize+footerLength-4]) {
		return nil
	}
	return parseSummary(records, crc != 0)
}

func parseSummary(records []byte, hasCRC bool) *summary {
	s := &summary{catalog: newCatalog(), chunks: map[int64]chunkIndex{}, hasCRC: hasCRC}
	for len(records) > 0 {
		op, content, rest, ok := cutRecord(records)
		// Such records show that the footer belongs to another file, which was appended to this one.
		isData := op == opFooter || op == opMessage || op == opChunk || op == opMessageIndex || op == opDataEnd
		if !ok || isData || s.define(op, content) != nil {
			return nil
		}
		if op == opChunkIndex {
			offset, index := parseChunkIndex(&cursor{rest: content})
			s.chunks[offset] = index
		}
		records = rest
	}
	return s
}

// parseChunkIndex reads the fields before the compression.
func parseChunkIndex(c *cursor) (offset int64, index chunkIndex) {
	index.minTime, index.maxTime, offset = c.u64(), c.u64(), int64(c.u64())
	index.length, index.indexOffsets, index.indexLength = c.u64(), c.sized(), c.u64()
	return offset, index
}

// skipChunk skips the chunk with header h if none of its messages is needed, unless its indexes contradict h.
func (r *Reader) skipChunk(h chunkHeader) bool {
	if r.skip == nil && r.earliest == nil {
		return false
	}
	offset, size := r.in.Offset()-r.start, prefixSize+lengthOf(r.in.Bytes())
	index, indexed := r.summary().chunks[offset]
	if indexed && (index.minTime != h.minTime || index.maxTime != h.maxTime || index.length != size) {
		return false
	}
	run, isValid := r.describeChunk(index, h, uint64(offset)+size)
	if r.earliest == nil && (!isValid || !r.skip(run)) {
		return false
	}
	isInconsistent := h.minTime > h.maxTime || h.compressedSize >= size || !isValid && index.indexLength > 0
	if r.earliest != nil && (h.minTime < *r.earliest || isInconsistent) {
		return false
	}
	r.hasSkipped, r.messages, size = true, r.messages+uint64(run.Messages), size+index.indexLength
	if r.in.ReaderAt() != nil {
		r.in.Jump(r.in.Offset() + int64(size))
	} else {
		r.in.Skip(int64(size))
	}
	return true
}

// describeChunk counts the messages of the chunk with header h by the sizes of its message indexes, which are at offset start.
// No checksum covers those, so they must have the total length in index, and their first and last entries must agree with h.
func (r *Reader) describeChunk(index chunkIndex, h chunkHeader, start uint64) (ChunkInfo, bool) {
	run, s := ChunkInfo{MinTime: index.minTime, MaxTime: index.maxTime}, r.summary()
	var buffer [indexHeadSize + 2*indexEntrySize]byte
	head, last := buffer[:indexHeadSize+indexEntrySize], buffer[indexHeadSize+indexEntrySize:]
	var total uint64
	for offsets := (cursor{rest: index.indexOffsets}); len(offsets.rest) > 0; {
		id, offset := offsets.u16(), offsets.u64()
		n, _ := r.seekable.ReadAt(head, r.start+int64(offset))
		if n < len(head) || head[0] != opMessageIndex || offset-start >= index.indexLength {
			return run, false
		}
		c := cursor{rest: head[1:]}
		length, storedID, entries := c.u64(), c.u16(), uint64(c.u32())
		if storedID != id || entries%indexEntrySize != 0 || length-(indexHeadSize-prefixSize)-entries >= indexEntrySize {
			return run, false
		}
		total += prefixSize + length
		if entries == 0 {
			continue
		}
		n, _ = r.seekable.ReadAt(last, r.start+int64(offset+indexHeadSize+entries-indexEntrySize))
		if n < len(last) || !h.containsEntries(buffer[indexHeadSize:]) {
			return run, false
		}
		// The chunk's definitions must be available without it, from the data or from a summary with a checksum.
		listed := s.channels[id]
		if listed == nil || listed.schemaID != 0 && s.schemas[listed.schemaID] == nil || !s.hasCRC && r.defined.channels[id] == nil {
			return run, false
		}
		run.Messages, run.Channels = run.Messages+int64(entries/indexEntrySize), append(run.Channels, r.channel(id))
	}
	return run, total == index.indexLength && run.Messages > 0
}
