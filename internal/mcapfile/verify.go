package mcapfile

import (
	"fmt"
	"maps"
	"slices"
	"time"
)

// verifier compares the indexes and the summary of one file with its data section. Offsets are relative to the file.
// It ignores attachment and metadata indexes, which do not affect messages and which common writers get wrong.
type verifier struct {
	report func(format string, args ...any)

	times         span
	channelCounts map[uint16]uint64
	chunks        map[uint64]*expectedChunk
	// extents has the length of each run of summary records with one opcode.
	extents      map[extentKey]uint64
	group        extentKey // the current run
	recordCounts [opDataEnd + 1]uint64
	summaryStart uint64

	// chunk is the last chunk, until a record other than its message indexes follows.
	chunk *expectedChunk
	// entries has a checksum of the index entries that each channel of chunk must have.
	entries map[uint16]uint64
}

type extentKey struct {
	op     byte
	offset uint64
}

// expectedChunk holds the values that the index of a chunk must have.
type expectedChunk struct {
	header                      chunkHeader
	times                       span
	offset, length              uint64
	indexLength, indexOffsetSum uint64
	isIndexed                   bool
}

// EnableVerification makes the Reader compare each file's indexes and summary with its data. It must precede the first message.
func (r *Reader) EnableVerification() { r.mismatches = map[string]string{} }

// Mismatches returns the first mismatch of each kind that verification has found. A file is not verified after damage.
func (r *Reader) Mismatches() []string { return slices.Sorted(maps.Values(r.mismatches)) }

func (r *Reader) newVerifier() *verifier {
	report := func(format string, args ...any) {
		if r.mismatches[format] == "" && !r.incomplete {
			r.mismatches[format] = fmt.Sprintf("byte %d: ", r.in.Offset()) + fmt.Sprintf(format, args...)
		}
	}
	return &verifier{
		report: report, channelCounts: map[uint16]uint64{}, chunks: map[uint64]*expectedChunk{}, extents: map[extentKey]uint64{},
	}
}

// hashPair returns a value whose sum over some pairs does not depend on their order.
func hashPair(a, b uint64) uint64 {
	const multiplier = 0x9e3779b97f4a7c15
	h := ((a*multiplier)>>32 ^ a*multiplier ^ b + 1) * multiplier
	return (h ^ h>>29) * multiplier
}

func formatRange(start, end uint64) string {
	format := func(t uint64) string { return time.Unix(int64(t/1e9), int64(t%1e9)).UTC().Format(time.RFC3339Nano) }
	return format(start) + " to " + format(end)
}

func (v *verifier) addChunk(h chunkHeader, offset, length uint64) {
	v.addRecord(opChunk, offset, length)
	v.chunk, v.entries = &expectedChunk{header: h, offset: offset, length: length}, map[uint16]uint64{}
	v.chunks[offset] = v.chunk
}

// addMessage adds a message at offsetInChunk, which is negative if it is in no chunk.
func (v *verifier) addMessage(m *Message, offsetInChunk int) {
	v.times.add(m.LogTime)
	v.channelCounts[m.Channel.ID]++
	if offsetInChunk >= 0 && v.chunk != nil {
		v.chunk.times.add(m.LogTime)
		v.entries[m.Channel.ID] += hashPair(m.LogTime, uint64(offsetInChunk))
	}
}

// addRecord adds a record that is in no chunk and is no message. length includes its prefix.
func (v *verifier) addRecord(op byte, offset, length uint64) {
	if op > opDataEnd {
		return
	}
	if c := v.chunk; c != nil && op != opMessageIndex {
		if c.times.count > 0 && (c.header.minTime != c.times.start || c.header.maxTime != c.times.end) {
			v.report("the preceding chunk declares the time range %s, but its messages span %s",
				formatRange(c.header.minTime, c.header.maxTime), formatRange(c.times.start, c.times.end))
		}
		if c.indexLength > 0 && len(v.entries) > 0 {
			v.report("the preceding chunk has no message index for channel %d", slices.Min(slices.Collect(maps.Keys(v.entries))))
		}
		v.chunk = nil
	}
	v.recordCounts[op]++
	switch {
	case op == opDataEnd:
		v.summaryStart = offset + length
	case v.summaryStart > 0:
		if op != v.group.op {
			v.group = extentKey{op, offset}
		}
		v.extents[v.group] += length
	}
}

// verifyRecord calls addRecord, and compares the record with the data if it describes that.
func (v *verifier) verifyRecord(op byte, content []byte, offset uint64) {
	length, c := uint64(prefixSize+len(content)), &cursor{rest: content}
	v.addRecord(op, offset, length)
	switch op {
	case opMessageIndex:
		v.verifyMessageIndex(c, offset, length)
	case opChunkIndex:
		v.verifyChunkIndex(c)
	case opStatistics:
		v.verifyStatistics(c)
	case opSummaryOffset:
		key := extentKey{byte(c.number(1)), c.u64()}
		if size := c.u64(); size > 0 && v.summaryStart > 0 && key.op <= opDataEnd && v.extents[key] != size {
			v.report("a summary offset does not match the records at offset %d", key.offset)
		}
	case opFooter:
		if start := c.u64(); start != 0 && v.summaryStart > 0 && start != v.summaryStart {
			v.report("the footer declares the summary at offset %d, but it is at %d", start, v.summaryStart)
		}
		for _, start := range slices.Sorted(maps.Keys(v.chunks)) {
			if chunk := v.chunks[start]; v.recordCounts[opChunkIndex] > 0 && !chunk.isIndexed && chunk.times.count > 0 {
				v.report("the summary has no chunk index for the chunk at offset %d", start)
			}
		}
	}
}

func (v *verifier) verifyMessageIndex(c *cursor, offset, length uint64) {
	id, sum := c.u16(), uint64(0)
	for entries := (cursor{rest: c.sized()}); len(entries.rest) > 0; {
		sum += hashPair(entries.u64(), entries.u64())
	}
	if v.chunk == nil || sum != v.entries[id] {
		v.report("the message index of channel %d does not match the times and offsets of the messages in its chunk", id)
		return
	}
	delete(v.entries, id)
	v.chunk.indexLength += length
	v.chunk.indexOffsetSum += hashPair(uint64(id), offset)
}

func (v *verifier) verifyChunkIndex(c *cursor) {
	offset, index := parseChunkIndex(c)
	chunk, sum := v.chunks[uint64(offset)], uint64(0)
	if chunk == nil {
		v.report("a chunk index points to offset %d, where no chunk starts", offset)
		return
	}
	for offsets := (cursor{rest: index.indexOffsets}); len(offsets.rest) > 0; {
		sum += hashPair(uint64(offsets.u16()), offsets.u64())
	}
	chunk.isIndexed = true
	switch h := chunk.header; {
	case chunk.times.count > 0 && (index.minTime != chunk.times.start || index.maxTime != chunk.times.end):
		v.report("the index of the chunk at offset %d declares the time range %s, but its messages span %s",
			offset, formatRange(index.minTime, index.maxTime), formatRange(chunk.times.start, chunk.times.end))
	case index.length != chunk.length || c.text() != h.compression || c.u64() != h.compressedSize || c.u64() != h.size:
		v.report("the index of the chunk at offset %d does not match its sizes or compression", offset)
	case len(index.indexOffsets) > 0 && (sum != chunk.indexOffsetSum || index.indexLength != chunk.indexLength):
		v.report("the index of the chunk at offset %d does not match its message indexes", offset)
	}
}

func (v *verifier) verifyStatistics(c *cursor) {
	compare := func(name string, declared, actual uint64) {
		if declared != actual {
			v.report("the summary counts %d %s, and the file holds %d", declared, name, actual)
		}
	}
	if declared := c.u64(); declared < v.times.count { // a higher count is damage
		compare("messages", declared, v.times.count)
	}
	c.u16()                                                                           // the number of schemas
	if declared, used := c.number(4), uint64(len(v.channelCounts)); declared < used { // it may include unused channels
		compare("channels", declared, used)
	}
	compare("attachments", c.number(4), v.recordCounts[opAttachment])
	compare("metadata records", c.number(4), v.recordCounts[opMetadata])
	compare("chunks", c.number(4), v.recordCounts[opChunk])
	// Writers use 0 for an unknown time, and some therefore overlook a message at time 0.
	if start, end := c.u64(), c.u64(); start|end != 0 && v.times.start > 0 && (start != v.times.start || end != v.times.end) {
		v.report("the summary declares the time range %s, but the messages span %s",
			formatRange(start, end), formatRange(v.times.start, v.times.end))
	}
	for counts := (cursor{rest: c.sized()}); len(counts.rest) > 0; {
		id := counts.u16()
		compare(fmt.Sprintf("messages on channel %d", id), counts.u64(), v.channelCounts[id])
	}
}
