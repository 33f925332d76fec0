package mcapfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/klauspost/compress/zstd"

	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/window"
)

const (
	compression = "zstd"
	chunkSize   = 1 << 20
)

// errTooManyChannels means that a file has no more channel ids.
var errTooManyChannels = errors.New("an MCAP file holds at most 65,535 channels")

// Writer writes one file. Its first error is kept, and returned by Message and Close.
type Writer struct {
	dst    io.Writer
	offset uint64
	crc    uint32
	err    error

	// The summary repeats these records.
	schemas, channels, chunkIndexes record
	schemaCount, chunkCount         int
	counts                          []uint64 // of each channel's messages
	all                             span

	chunk            *pendingChunk
	compressionQueue window.OrderedQueue[pendingChunk]
}

// pendingChunk is filled, compressed on any goroutine, and then written.
type pendingChunk struct {
	definitions record // of the schemas and channels that it is the first to use
	records     record
	span
	indexEntries map[uint16][]indexEntry

	compressors map[bool]*zstd.Encoder
	size        uint64
	crc         uint32
	compressed  interface {
		io.Reader
		Size() int64
	}
	buffer []byte
}

type indexEntry struct{ time, offset uint64 }

// span is the count and the time range of some messages.
type span struct{ count, start, end uint64 }

func (s *span) add(time uint64) {
	s.count++
	if s.count == 1 {
		s.start = time
	}
	s.start, s.end = min(s.start, time), max(s.end, time)
}

// NewWriter starts a file whose header has profile and library. It compresses chunks on up to cores goroutines.
func NewWriter(dst io.Writer, profile, library string, cores int) *Writer {
	w := &Writer{dst: dst}
	w.compressionQueue = window.OrderedQueue[pendingChunk]{Workers: cores, Work: (*pendingChunk).compress, Done: w.writeChunk}
	w.startChunk()
	w.write(record(magic).add(opHeader, record{}.text(profile).text(library)))
	return w
}

// Schema adds a schema, and returns its id.
func (w *Writer) Schema(name, encoding string, data []byte) uint16 {
	w.schemaCount++
	w.define(&w.schemas, opSchema, record{}.u16(uint16(w.schemaCount)).text(name).text(encoding).sized(data))
	return uint16(w.schemaCount)
}

// Channel adds a channel, and returns its id.
func (w *Writer) Channel(schema uint16, topic, encoding string) uint16 {
	if len(w.counts) == math.MaxUint16 {
		w.setErr(errTooManyChannels)
		return 1
	}
	w.counts = append(w.counts, 0)
	id := uint16(len(w.counts))
	w.define(&w.channels, opChannel, record{}.u16(id).u16(schema).text(topic).text(encoding).sized(nil))
	return id
}

func (w *Writer) define(kept *record, op byte, content record) {
	*kept, w.chunk.definitions = kept.add(op, content), w.chunk.definitions.add(op, content)
}

// MessageHeader is a message without its data. Times are nanoseconds since 1970.
type MessageHeader struct {
	Channel              uint16
	Sequence             uint32
	LogTime, PublishTime uint64
}

// Message adds a message whose data is in two parts.
func (w *Writer) Message(h MessageHeader, head, rest []byte) error {
	c := w.startMessage(h, len(head)+len(rest))
	c.records = append(append(c.records, head...), rest...)
	if len(c.records) >= chunkSize {
		w.endChunk()
	}
	return w.err
}

func (w *Writer) startMessage(h MessageHeader, size int) *pendingChunk {
	c := w.chunk
	c.indexEntries[h.Channel] = append(c.indexEntries[h.Channel], indexEntry{h.LogTime, uint64(len(c.records))})
	c.records = append(c.records, opMessage).u64(uint64(messageHeadSize + size)).
		u16(h.Channel).u32(h.Sequence).u64(h.LogTime).u64(h.PublishTime)
	c.add(h.LogTime)
	w.all.add(h.LogTime)
	w.counts[h.Channel-1]++
	return c
}

// LargeMessage is Message for data that is too large to copy. It compresses each piece into a temporary file in
// tempDir, because the chunk's size precedes its data.
func (w *Writer) LargeMessage(h MessageHeader, size int, pieces iter.Seq[[]byte], tempDir string) error {
	file, err := disk.NewScratch(tempDir)
	if err != nil {
		return err
	}
	defer file.Remove()
	c := w.startMessage(h, size)
	c.size, c.crc = uint64(len(c.records)+size), crc32.ChecksumIEEE(c.records)
	compressor := c.compressor()
	compressor.ResetContentSize(file, int64(c.size))
	_, err = compressor.Write(c.records)
	for piece := range pieces {
		if err == nil {
			_, err = compressor.Write(piece)
		}
		c.crc = crc32.Update(c.crc, crc32.IEEETable, piece)
	}
	closeErr := compressor.Close()
	compressedSize, seekErr := file.Seek(0, io.SeekCurrent)
	w.setErr(disk.WrapTempError(cmp.Or(err, closeErr, seekErr)))
	c.records, c.compressed = c.records[:0], io.NewSectionReader(file, 0, compressedSize)
	w.endChunk()
	w.setErr(w.compressionQueue.Wait())
	return w.err
}

// setErr keeps the first error.
func (w *Writer) setErr(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *Writer) startChunk() {
	c := w.compressionQueue.NewJob()
	*c = pendingChunk{records: c.records[:0], indexEntries: map[uint16][]indexEntry{}, compressors: c.compressors, buffer: c.buffer}
	w.chunk = c
}

func (w *Writer) endChunk() {
	w.setErr(w.compressionQueue.Start(w.chunk))
	w.startChunk()
}

// compressor returns the encoder for the chunk. It disables entropy coding for many small messages: their literals are
// mostly the digits of measurements, which do not compress, and trying takes a third of the time.
func (c *pendingChunk) compressor() *zstd.Encoder {
	const manyMessages = 256
	areMany := c.count > manyMessages && c.size < 2*chunkSize
	if c.compressors == nil {
		c.compressors = map[bool]*zstd.Encoder{}
	}
	if c.compressors[areMany] == nil {
		c.compressors[areMany], _ = zstd.NewWriter(nil, // these options are valid
			zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithEncoderCRC(false), zstd.WithWindowSize(chunkSize), zstd.WithNoEntropyCompression(areMany))
	}
	return c.compressors[areMany]
}

func (c *pendingChunk) compress() {
	if len(c.records) > 0 {
		c.size, c.crc = uint64(len(c.records)), crc32.ChecksumIEEE(c.records)
		c.buffer = c.compressor().EncodeAll(c.records, c.buffer[:0])
		c.compressed = bytes.NewReader(c.buffer)
	}
	for _, indexEntries := range c.indexEntries {
		slices.SortStableFunc(indexEntries, func(a, b indexEntry) int { return cmp.Compare(a.time, b.time) })
	}
}

func (w *Writer) writeChunk(c *pendingChunk) error {
	w.write(c.definitions)
	if c.count == 0 {
		return w.err
	}
	compressedSize, start := uint64(c.compressed.Size()), w.offset
	head := record{}.u64(c.start).u64(c.end).u64(c.size).u32(c.crc).text(compression).u64(compressedSize)
	w.write(append(record{opChunk}.u64(uint64(len(head))+compressedSize), head...))
	_, err := io.Copy(output{w}, c.compressed)
	w.setErr(disk.WrapTempError(err))

	var indexes, offsets record
	for _, channel := range slices.Sorted(maps.Keys(c.indexEntries)) {
		indexEntries := c.indexEntries[channel]
		offsets = offsets.u16(channel).u64(w.offset + uint64(len(indexes)))
		indexes = append(slices.Grow(indexes, indexEntrySize*(len(indexEntries)+1)), opMessageIndex).
			u64(uint64(2 + 4 + indexEntrySize*len(indexEntries))).u16(channel).u32(uint32(indexEntrySize * len(indexEntries)))
		for _, p := range indexEntries {
			indexes = indexes.u64(p.time).u64(p.offset)
		}
	}
	w.chunkIndexes = w.chunkIndexes.add(opChunkIndex, record{}.u64(c.start).u64(c.end).u64(start).u64(w.offset-start).
		sized(offsets).u64(uint64(len(indexes))).text(compression).u64(compressedSize).u64(c.size))
	w.write(indexes)
	w.chunkCount++
	return w.err
}

// Abort waits for the chunks that are being compressed, and writes nothing more.
func (w *Writer) Abort() {
	w.setErr(io.ErrClosedPipe)
	_ = w.compressionQueue.Wait() // it is that error
}

// Close writes the summary. It leaves the destination open.
func (w *Writer) Close() error {
	w.setErr(w.compressionQueue.Start(w.chunk))
	w.setErr(w.compressionQueue.Wait())
	w.write(record{}.add(opDataEnd, record{}.u32(w.crc)))

	var counts, offsets record
	for i, count := range w.counts {
		counts = counts.u16(uint16(i + 1)).u64(count)
	}
	statistics := record{}.add(opStatistics, record{}.u64(w.all.count).u16(uint16(w.schemaCount)).u32(uint32(len(w.counts))).
		u32(0).u32(0).u32(uint32(w.chunkCount)).u64(w.all.start).u64(w.all.end).sized(counts))
	summaryStart := w.offset
	w.crc = 0
	for _, group := range []record{w.schemas, w.channels, statistics, w.chunkIndexes} {
		if len(group) > 0 {
			offsets = offsets.add(opSummaryOffset, record{group[0]}.u64(w.offset).u64(uint64(len(group))))
			w.write(group)
		}
	}
	w.write(append(offsets, opFooter).u64(footerLength).u64(summaryStart).u64(w.offset))
	w.write(append(record{}.u32(w.crc), magic...))
	return w.err
}

func (w *Writer) write(data []byte) {
	if w.err == nil {
		_, w.err = w.dst.Write(data)
		w.offset, w.crc = w.offset+uint64(len(data)), crc32.Update(w.crc, crc32.IEEETable, data)
	}
}

// output writes to the Writer's destination, and updates its checksum and offset.
type output struct{ *Writer }

func (o output) Write(data []byte) (int, error) {
	o.write(data)
	return len(data), o.err
}

// record is bytes, with a method to append each of the format's types.
type record []byte

func (r record) u16(n uint16) record      { return binary.LittleEndian.AppendUint16(r, n) }
func (r record) u32(n uint32) record      { return binary.LittleEndian.AppendUint32(r, n) }
func (r record) u64(n uint64) record      { return binary.LittleEndian.AppendUint64(r, n) }
func (r record) text(s string) record     { return append(r.u32(uint32(len(s))), s...) }
func (r record) sized(data []byte) record { return append(r.u32(uint32(len(data))), data...) }

func (r record) add(op byte, content record) record {
	return append(append(r, op).u64(uint64(len(content))), content...)
}
