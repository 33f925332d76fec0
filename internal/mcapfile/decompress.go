package mcapfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/rrconv/rrconv/internal/humanize"
)

const (
	// A declared size is allocated at once if it is within trustedSize, or trustedRatio times the compressed size.
	trustedSize, trustedRatio = 8 << 20, 32
	maxWindowSize             = 128 << 20
)

var errChunkSize = errors.New("a chunk's uncompressed size does not match its header")

// Decompressor decompresses successive inputs into the same buffer. The zero value is ready to use.
type Decompressor struct {
	zstd       *zstd.Decoder
	lz4        *lz4.Reader
	compressed bytes.Reader
	out        bytes.Buffer
}

// decompress returns the records of a chunk. With an error it returns the bytes that it could decompress.
func (u *Decompressor) decompress(compression string, compressed []byte, size int) (records []byte, err error) {
	switch {
	case compression == "":
		records = compressed
	case compression == "zstd" && size <= max(trustedSize, trustedRatio*len(compressed)) && u.startZstd() == nil:
		const slack = 64 // lets the decoder copy in full words
		u.out.Reset()
		u.out.Grow(size + slack)
		records, err = u.zstd.DecodeAll(compressed, u.out.AvailableBuffer())
		if err != nil {
			records, err = u.decompressStream(compression, compressed, size)
		}
	default:
		records, err = u.decompressStream(compression, compressed, size)
	}
	if err == nil && len(records) != size {
		err = errChunkSize
	}
	return records, err
}

// ZstdSize returns the content size that the zstd frame in data declares, or math.MaxInt if it declares none.
// isZstd is false if data does not start a frame.
func ZstdSize(data []byte) (size int, isZstd bool) {
	var header zstd.Header
	if !bytes.HasPrefix(data, []byte("\x28\xb5\x2f\xfd")) || header.Decode(data) != nil {
		return 0, false
	}
	if !header.HasFCS {
		return math.MaxInt, true
	}
	return int(min(header.FrameContentSize, math.MaxInt)), true
}

// Zstd decompresses data, and stops after maxSize+1 bytes. The result is valid until the next call.
func (u *Decompressor) Zstd(data []byte, maxSize int) ([]byte, error) {
	return u.decompressStream("zstd", data, maxSize)
}

// decompressStream allocates only as output is produced, and stops after maxSize+1 bytes.
func (u *Decompressor) decompressStream(compression string, compressed []byte, maxSize int) ([]byte, error) {
	u.out.Reset()
	u.compressed.Reset(compressed)
	stream, err := u.streamOf(compression)
	if err != nil {
		return nil, err
	}
	if _, err := u.out.ReadFrom(io.LimitReader(stream, int64(maxSize)+1)); err != nil {
		return u.out.Bytes(), fmt.Errorf("a chunk cannot be decompressed: %s", err.Error())
	}
	return u.out.Bytes(), nil
}

func (u *Decompressor) streamOf(compression string) (io.Reader, error) {
	switch compression {
	case "zstd":
		if err := u.startZstd(); err != nil {
			return nil, err
		}
		return u.zstd, u.zstd.Reset(&u.compressed)
	case "lz4":
		if u.lz4 == nil {
			u.lz4 = lz4.NewReader(nil)
		}
		u.lz4.Reset(&u.compressed)
		return u.lz4, nil
	}
	return nil, fmt.Errorf("a chunk is compressed with %s, and only zstd and lz4 are read", humanize.Quote(compression))
}

func (u *Decompressor) startZstd() (err error) {
	if u.zstd == nil {
		u.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true),
			zstd.WithDecoderMaxWindow(maxWindowSize), zstd.WithDecodeAllCapLimit(true))
	}
	return err
}
