package compress

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"time"
)

// An archive is a log stored as independent zstd frames of complete messages, followed by an index of those frames.
// docs/reference/zst-index.md specifies the layout, which is frozen.

const (
	seekableMagic = 0x8f92eab1
	footerSize    = 9
)

// The flags of a frame.
const (
	introduces = 1 << iota
	inexact
)

// MessageStats holds the count and time range of a set of messages.
type MessageStats struct {
	Messages int64
	// Untimed counts the messages without a time. MinTime and MaxTime bound the times of the others.
	Untimed          int64
	MinTime, MaxTime time.Time
}

// Add counts one message.
func (t *MessageStats) Add(at time.Time, hasTime bool) {
	if hasTime {
		t.Merge(MessageStats{1, 0, at, at})
	} else {
		t.Merge(MessageStats{Messages: 1, Untimed: 1})
	}
}

// Merge adds the messages of other to t.
func (t *MessageStats) Merge(other MessageStats) {
	if other.hasTime() && (!t.hasTime() || other.MinTime.Before(t.MinTime)) {
		t.MinTime = other.MinTime
	}
	if other.hasTime() && (!t.hasTime() || other.MaxTime.After(t.MaxTime)) {
		t.MaxTime = other.MaxTime
	}
	t.Messages, t.Untimed = t.Messages+other.Messages, t.Untimed+other.Untimed
}

// hasTime reports whether some message has a time.
func (t MessageStats) hasTime() bool { return t.Untimed < t.Messages }

// Frame is the index's description of one zstd frame.
type Frame struct {
	MessageStats
	// Number is the frame's number, and First the number of its first message. Both count from 1.
	Number, First int64
	// Offset and Size are after decompression.
	Offset, Size int64
	// Introduces is true if the frame has the first message with some service definition or node name.
	Introduces bool
	// IsInexact is true if the messages were encoded lossily, so that their times or count may differ when read.
	IsInexact bool

	compressedOffset, compressedSize int64
	checksum                         uint32 // its last four bytes, which are its checksum
}

// indexEntry is the stored form of a Frame.
type indexEntry struct {
	CompressedSize, Size, Checksum, Flags, Messages, Untimed uint32
	MinTime, MaxTime                                         timestamp
}

type timestamp struct {
	Seconds int64
	Nanos   uint32
}

func toTimestamp(t time.Time) timestamp { return timestamp{t.Unix(), uint32(t.Nanosecond())} }
func (s timestamp) time() time.Time     { return time.Unix(s.Seconds, int64(s.Nanos)).UTC() }

type indexHeader struct {
	Magic, Size       uint32
	Signature         [len(indexSignature)]byte
	Version, Reserved uint16
	Frames            uint32
}

func trailerSize(frames int64) int64 {
	return indexSize(frames) + seekTableSize(frames)
}

// encodeTrailer encodes the index of frames, followed by the seek table.
func encodeTrailer(frames []Frame) []byte {
	order, n := binary.LittleEndian, int64(len(frames))
	entries, table := make([]indexEntry, n), []uint32{seekTableMagic, uint32(seekTableSize(n) - skippableHeaderSize)}
	for i, f := range frames {
		e := &entries[i]
		*e = indexEntry{
			CompressedSize: uint32(f.compressedSize), Size: uint32(f.Size), Checksum: f.checksum, Messages: uint32(f.Messages),
			Untimed: uint32(f.Untimed),
		}
		if f.hasTime() {
			e.MinTime, e.MaxTime = toTimestamp(f.MinTime), toTimestamp(f.MaxTime)
		}
		if f.Introduces {
			e.Flags |= introduces
		}
		if f.IsInexact {
			e.Flags |= inexact
		}
		table = append(table, e.CompressedSize, e.Size)
	}
	head := indexHeader{Magic: indexMagic, Size: uint32(indexSize(n) - skippableHeaderSize), Version: indexVersion, Frames: uint32(n)}
	copy(head.Signature[:], indexSignature)
	// These all have fixed sizes, and so cannot fail.
	data, _ := binary.Append(nil, order, head)
	data, _ = binary.Append(data, order, entries)
	data = order.AppendUint32(data, crc32.ChecksumIEEE(data[skippableHeaderSize:]))
	data, _ = binary.Append(data, order, append(table, uint32(indexSize(n)), 0, uint32(n+1)))
	return order.AppendUint32(append(data, 0), seekableMagic)
}

// parseTrailer returns the frames of a trailer, and whether they encode to exactly the same bytes.
func parseTrailer(data []byte, count int64) ([]Frame, bool) {
	entries, frames := make([]indexEntry, count), make([]Frame, count)
	if _, err := binary.Decode(data[binary.Size(indexHeader{}):], binary.LittleEndian, entries); err != nil {
		return nil, false
	}
	for i, e := range entries {
		frames[i] = Frame{
			MessageStats: MessageStats{int64(e.Messages), int64(e.Untimed), e.MinTime.time(), e.MaxTime.time()},
			Size:         int64(e.Size), Introduces: e.Flags&introduces != 0, IsInexact: e.Flags&inexact != 0,
			compressedSize: int64(e.CompressedSize), checksum: e.Checksum,
		}
	}
	return frames, count > 0 && bytes.Equal(encodeTrailer(frames), data)
}

// Errors in the index. Neither means that the log is damaged.
var (
	errDamagedIndex = errors.New("the index at its end is damaged")
	errIndexOffsets = errors.New("the index at its end does not fit its frames")
)

// LoadIndex returns the frames of file, which may be several concatenated archives, or nil unless indexes cover all of it. An
// error means that an index is present but invalid.
func LoadIndex(file *io.SectionReader) ([]Frame, error) {
	var parts [][]Frame
	for end := file.Size(); end > 0; {
		part, err := loadPart(file, end)
		if part == nil {
			return nil, err
		}
		parts, end = append(parts, part), part[0].compressedOffset
	}
	slices.Reverse(parts)
	frames := slices.Concat(parts...)
	first, offset := int64(1), int64(0)
	for i := range frames {
		f := &frames[i]
		f.Number, f.First, f.Offset = int64(i+1), first, offset
		first, offset = first+f.Messages, offset+f.Size
	}
	return frames, nil
}

// readBefore returns the n bytes before an offset, or nil.
func readBefore(file *io.SectionReader, end, n int64) []byte {
	if n > end {
		return nil
	}
	data := make([]byte, n)
	if got, _ := file.ReadAt(data, end-n); int64(got) < n {
		return nil
	}
	return data
}

// loadPart returns the frames of the archive that ends at an offset.
func loadPart(file *io.SectionReader, end int64) ([]Frame, error) {
	const maxFrames = 1 << 22
	footer := readBefore(file, end, footerSize)
	if footer == nil {
		return nil, nil
	}
	count := int64(binary.LittleEndian.Uint32(footer)) - 1
	var trailer []byte
	if count >= 0 && count <= maxFrames && binary.LittleEndian.Uint32(footer[footerSize-4:]) == seekableMagic {
		trailer = readBefore(file, end, trailerSize(count))
	}
	if trailer == nil {
		return nil, findDamagedIndex(file, end)
	}
	frames, ok := parseTrailer(trailer, count)
	if !ok && isCurrentVersion(trailer) {
		return nil, errDamagedIndex
	} else if !ok {
		return nil, findDamagedIndex(file, end)
	}
	at := end - int64(len(trailer))
	if located := locateFrames(file, frames, at); located != nil {
		return located, nil
	}
	for i := len(frames) - 1; i >= 0; i-- {
		at -= frames[i].compressedSize
		frames[i].compressedOffset = at
	}
	if at < 0 || !matchFrameChecksums(file, frames) {
		return nil, errIndexOffsets
	}
	return frames, nil
}

// locateFrames finds each of frames by its checksum, backwards from the offset end, and gives those that are missing a
// compressedSize of 0. It returns nil unless that leads to the start of the file or to the end of another archive.
func locateFrames(file *io.SectionReader, frames []Frame, end int64) []Frame {
	endsWith := func(value uint32) bool {
		tail := readBefore(file, end, 4)
		return tail != nil && binary.LittleEndian.Uint32(tail) == value
	}
	frames = slices.Clone(frames)
	for i := range slices.Backward(frames) {
		if !endsWith(frames[i].checksum) {
			frames[i].compressedSize = 0
		}
		end -= frames[i].compressedSize
		frames[i].compressedOffset = end
	}
	if end != 0 && !endsWith(seekableMagic) {
		return nil
	}
	return frames
}

// isCurrentVersion reports whether trailer starts with an index, other than a valid one of a later version.
func isCurrentVersion(trailer []byte) bool {
	size := skippableHeaderSize + int(binary.LittleEndian.Uint32(trailer[4:]))
	if _, ok := parseIndexFrameCount(trailer); ok || binary.LittleEndian.Uint32(trailer) != indexMagic || size > len(trailer) || size < 12 {
		return ok
	}
	return crc32.ChecksumIEEE(trailer[skippableHeaderSize:size-4]) != binary.LittleEndian.Uint32(trailer[size-4:])
}

// findDamagedIndex returns errDamagedIndex if there is an index before end whose seek table is corrupt.
func findDamagedIndex(file *io.SectionReader, end int64) error {
	tail := readBefore(file, end, min(end, 64<<10))
	at := bytes.LastIndex(tail, []byte(indexSignature)) - skippableHeaderSize
	if count, ok := parseIndexFrameCount(tail[max(at, 0):]); ok && trailerSize(count) == int64(len(tail)-at) {
		return errDamagedIndex
	}
	return nil
}

// matchFrameChecksums reports whether each frame ends with the checksum in the index, or else is damaged.
func matchFrameChecksums(file *io.SectionReader, frames []Frame) bool {
	const maxOverrun = 1 << 20 // exceeds what a damaged frame can decode to beyond its size
	for _, f := range frames {
		tail := readBefore(file, f.compressedOffset+f.compressedSize, 4)
		if tail != nil && binary.LittleEndian.Uint32(tail) == f.checksum {
			continue
		}
		rest := NewReader(io.NewSectionReader(file, f.compressedOffset, file.Size()-f.compressedOffset), Zstd)
		_, err := io.CopyN(io.Discard, rest, f.Size+frameSize+maxOverrun)
		streamErr, isStreamErr := errors.AsType[*Error](err)
		return isStreamErr && !errors.Is(streamErr.Err, errIndexMismatch)
	}
	return true
}
