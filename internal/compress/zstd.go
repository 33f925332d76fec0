package compress

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

// maxWindowSize is the maximum zstd window or xz dictionary size. It equals the default limit of the zstd command.
const maxWindowSize = 128 << 20

type zstdReader struct {
	source  *source
	frames  frameTracker
	decoder *zstd.Decoder
}

func (z *zstdReader) restart() (err error) {
	isResumed := z.decoder != nil && z.frames.err == nil
	z.frames = frameTracker{
		in: bufio.NewReaderSize(z.source, bufferSize), offset: z.source.size, sequence: frameSequence{isResumed: isResumed},
	}
	if z.decoder != nil {
		return z.decoder.Reset(&z.frames) // which keeps its window
	}
	z.decoder, err = zstd.NewReader(&z.frames,
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true), zstd.WithDecoderMaxWindow(maxWindowSize))
	return err
}

func (z *zstdReader) Read(p []byte) (n int, err error) {
	// The decoder reports a truncated or failed checksum first, and returns the last block only on the next call.
	if n, err = z.decoder.Read(p); n == 0 && err != nil {
		n, err = z.decoder.Read(p)
	}
	if n > 0 {
		return n, nil
	}
	return 0, err
}

func (z *zstdReader) streamStart() int64 { return z.frames.start }

func (z *zstdReader) classifyError(err error) *Error {
	if z.frames.err != nil {
		return &Error{Kind: Zstd, Truncated: errors.Is(z.frames.err, ErrIndexMissing), Err: z.frames.err}
	}
	padded := z.failedInZeroTail()
	cut := padded || errors.Is(err, io.ErrUnexpectedEOF)
	switch {
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		err = errLargeWindow
	case errors.Is(err, zstd.ErrCRCMismatch):
		err = errChecksum
	}
	return &Error{Kind: Zstd, Truncated: cut, Padded: padded, Err: err}
}

// failedInZeroTail reports whether the input is all zeros from the last byte decoded to its end,
// and more of them than chance explains.
func (z *zstdReader) failedInZeroTail() bool {
	failedAt := z.frames.offset
	for ended := false; z.source.size-z.source.zeros < failedAt; {
		if ended {
			return z.source.zeros >= MagicSize
		}
		_, err := z.frames.in.Discard(bufferSize)
		ended = err != nil
	}
	return false
}
