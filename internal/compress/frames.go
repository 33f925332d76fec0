package compress

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"
)

const checksumSize = 4

// frameTracker parses the zstd frame and block headers that pass through it, to track the offset of the current frame, which the
// decoder does not expose. Validation is left to the decoder.
type frameTracker struct {
	in            *bufio.Reader
	offset, start int64 // the offsets of the next byte, and of its frame
	remaining     int64 // the bytes up to the next header
	inFrame       bool
	checksum      bool
	// contentSize is 0 unless the frame's header gives it.
	contentSize uint64
	// seekTableSize is not 0 just after an index.
	seekTableSize int64

	sequence    frameSequence
	isSkippable bool
	index       []byte // not nil while an index is being read
	err         error  // errIndexMismatch or ErrIndexMissing
}

func (t *frameTracker) Read(p []byte) (int, error) {
	if t.remaining == 0 && t.inFrame {
		t.remaining = t.nextBlock()
	} else if t.remaining == 0 && t.err == nil {
		t.start = t.offset
		if t.err = t.verifySequence(); t.err == nil {
			t.remaining = t.nextFrame()
		}
	}
	if t.err != nil {
		return 0, t.err
	}
	n, err := t.in.Read(p[:min(int64(len(p)), t.remaining)])
	t.offset, t.remaining = t.offset+int64(n), t.remaining-int64(n)
	if t.index != nil {
		t.index = append(t.index, p[:n]...)
	} else if !t.isSkippable && len(t.sequence.checksums) > 0 {
		t.sequence.addBytes(p[:n])
	}
	return n, err
}

// verifySequence runs between two frames. It compares an index that has just ended, and requires one at the end of the input.
func (t *frameTracker) verifySequence() error {
	if t.isSkippable {
		matches := t.sequence.matchesIndex(t.index)
		t.sequence, t.index = frameSequence{}, nil
		if !matches {
			return errIndexMismatch
		}
	}
	if t.sequence.requiredCount > 0 {
		if _, err := t.in.Peek(1); errors.Is(err, io.EOF) {
			return ErrIndexMissing
		}
	}
	return nil
}

// nextFrame returns the size of a frame's header, or of a whole skippable frame.
func (t *frameTracker) nextFrame() int64 {
	if t.repairTrailerHeader(); t.seekTableSize > 0 {
		t.index = []byte{}
	}
	var header zstd.Header
	// On a pipe, asking for more than the header could wait for the next message.
	for size := MagicSize; size <= zstd.HeaderMaxSize; size++ {
		data, err := t.in.Peek(size)
		if header.Decode(data) == nil {
			t.inFrame, t.checksum, t.contentSize = !header.Skippable, header.HasCheckSum, header.FrameContentSize
			if t.isSkippable = header.Skippable; !t.isSkippable {
				t.sequence.startFrame(data, header.FrameContentSize)
			}
			return int64(header.HeaderSize) + int64(header.SkippableSize)
		}
		if err != nil || Detect(data) != Zstd {
			break
		}
	}
	return math.MaxInt64
}

// nextBlock returns the size of a block, with its header and any checksum after it.
func (t *frameTracker) nextBlock() int64 {
	const headerSize, runLength = 3, 1
	data, err := t.in.Peek(headerSize)
	if err != nil {
		return math.MaxInt64
	}
	header := int64(binary.LittleEndian.Uint16(data)) | int64(data[2])<<16
	size := header >> 3
	if header>>1&3 == runLength {
		size = 1
	}
	t.inFrame = header&1 == 0
	if !t.inFrame && t.checksum {
		size += checksumSize
	}
	return headerSize + size
}

// isSkippable reports whether data starts a skippable frame, whose first four bits are free.
func isSkippable(data []byte) bool {
	return len(data) >= MagicSize && data[0]>>4 == 5 && string(data[1:4]) == "\x2a\x4d\x18"
}
