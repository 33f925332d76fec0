package compress

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"
)

// A frame is marked as part of an archive, so that an index must follow it, by the mantissa of its window descriptor.
// Other encoders leave that 0, and to a decoder it only allows a slightly larger window.
const (
	windowOffset, mantissaMask, archiveMantissa = MagicSize + 1, 7, 3
	singleSegmentFlag, checksumFlag             = 1 << 5, 1 << 2
	// archiveWindow is the descriptor of a full frame without the mark: 2 MiB.
	archiveWindow = 0x58
)

var (
	// errIndexMismatch is the cause of an [*Error] for an archive whose frames are not those that its index lists.
	errIndexMismatch = errors.New("its frames are not those in its index: some are missing, repeated or reordered")
	// ErrIndexMissing is the cause of an [*Error] for an archive that is truncated after a complete frame.
	ErrIndexMissing = errors.New("it ends without its index, so later frames may be missing")
)

// getWindowDescriptor returns 0 unless header starts a frame with a checksum and a window descriptor.
// A small frame has no descriptor, and is always the last of its archive.
func getWindowDescriptor(header []byte) byte {
	if len(header) <= windowOffset || header[MagicSize]&(singleSegmentFlag|checksumFlag) != checksumFlag {
		return 0
	}
	return header[windowOffset]
}

// markArchiveFrame marks the zstd frame that header starts as one that an index must follow.
func markArchiveFrame(header []byte) {
	if getWindowDescriptor(header) != 0 {
		header[windowOffset] |= archiveMantissa
	}
}

// frameSequence compares the zstd frames since the last skippable frame with the index that follows them.
type frameSequence struct {
	// checksums has the last four bytes of each frame.
	checksums []uint32
	// requiredCount is the number of frames from the first marked one on.
	requiredCount int
	// isResumed is true if the sequence starts after damage that has been reported.
	isResumed bool
	// hasIrregularFrame is true if some frame differs from the full frames of an archive.
	hasIrregularFrame bool
	lastContentSize   uint64
}

func (s *frameSequence) startFrame(header []byte, contentSize uint64) {
	const maxFrames = 1 << 22
	window := getWindowDescriptor(header)
	if s.requiredCount > 0 || window&mantissaMask == archiveMantissa {
		s.requiredCount++
	}
	s.hasIrregularFrame = s.hasIrregularFrame || window != archiveWindow || contentSize < FullFrameSize ||
		contentSize > maxBufferedFrameSize
	if len(s.checksums) == maxFrames {
		s.checksums, s.isResumed = nil, true
	}
	s.checksums, s.lastContentSize = append(s.checksums, 0), contentSize
}

// addBytes takes the next bytes of the current frame.
func (s *frameSequence) addBytes(data []byte) {
	last := &s.checksums[len(s.checksums)-1]
	for _, b := range data[max(len(data)-checksumSize, 0):] {
		*last = *last>>8 | uint32(b)<<24
	}
}

// matchesIndex reports false if index, a complete skippable frame, is valid and does not list the frames before it.
// Unmarked frames of another program may precede those that it lists.
func (s *frameSequence) matchesIndex(index []byte) bool {
	const checksumOffset = 8
	end := len(index) - checksumSize
	if s.isResumed || end < indexHeaderSize ||
		crc32.ChecksumIEEE(index[skippableHeaderSize:end]) != binary.LittleEndian.Uint32(index[end:]) {
		return true
	}
	var listed []uint32
	for offset := indexHeaderSize; offset+indexEntrySize <= end; offset += indexEntrySize {
		listed = append(listed, binary.LittleEndian.Uint32(index[offset+checksumOffset:]))
	}
	return len(listed) >= s.requiredCount && slices.Equal(listed, s.checksums[max(len(s.checksums)-len(listed), 0):])
}

// EndsLikeTruncatedArchive reports whether a stream that has ended is an archive without marks that lacks its last frames.
// It then has several full frames, and its last message, of lastMessageSize bytes, is the one that filled the last frame.
func (r *Reader) EndsLikeTruncatedArchive(lastMessageSize int64) bool {
	verifier, isZstd := r.decompressor.(*frameVerifier)
	if !isZstd {
		return false
	}
	s := &verifier.frames.sequence
	sizeBefore := int64(s.lastContentSize) - lastMessageSize
	return len(s.checksums) > 1 && !s.hasIrregularFrame && sizeBefore > 0 && sizeBefore < FullFrameSize
}
