// Package compress reads and writes compressed streams, including indexed zstd archives.
package compress

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// Kind is a compression format, or None.
type Kind string

// The kinds.
const (
	None  Kind = ""
	Gzip  Kind = "gzip"
	Zstd  Kind = "zstd"
	Xz    Kind = "xz"
	Bzip2 Kind = "bzip2"
)

// extensions has each kind's usual extension first.
var extensions = map[Kind][]string{None: {""}, Gzip: {".gz"}, Zstd: {".zst", ".zstd"}, Xz: {".xz"}, Bzip2: {".bz2"}}

// WritableKind returns k if it can be written, and otherwise the kind that replaces it in outputs.
func (k Kind) WritableKind() Kind {
	if k == Xz || k == Bzip2 {
		return Zstd
	}
	return k
}

// CheckWritable returns an error if k can be read but not written.
func (k Kind) CheckWritable() error {
	if k.WritableKind() != k {
		return fmt.Errorf("%s is read but not written: end the name in .zst or .gz", k)
	}
	return nil
}

// Extension returns the extension that represents k, with its dot, or "" for None.
func (k Kind) Extension() string { return extensions[k][0] }

const (
	gzipMagic       = "\x1f\x8b\x08"
	zstdMagic       = "\x28\xb5\x2f\xfd"
	xzMagic         = "\xfd7zXZ\x00"
	bzip2Magic      = "BZh" // and a digit
	bzip2BlockMagic = "1AY&SY"
)

// MagicSize is the maximum number of bytes that Detect examines.
const MagicSize = 4

// Detect returns the kind of the stream that data starts.
func Detect(data []byte) Kind {
	switch {
	case bytes.HasPrefix(data, []byte(gzipMagic)):
		return Gzip
	case bytes.HasPrefix(data, []byte(zstdMagic)), isSkippable(data): // pzstd starts with such a frame
		return Zstd
	case bytes.HasPrefix(data, []byte(xzMagic[:MagicSize])):
		return Xz
	case bytes.HasPrefix(data, []byte(bzip2Magic)) && len(data) >= MagicSize && data[3] >= '1' && data[3] <= '9':
		return Bzip2
	}
	return None
}

// headerSize is the minimum size of a non-empty stream.
const headerSize = 10

// findHeader returns the offset in data at which a stream may start, or -1.
func (k Kind) findHeader(data []byte) int {
	magic := map[Kind]string{Gzip: gzipMagic, Zstd: zstdMagic, Xz: xzMagic, Bzip2: bzip2Magic}[k]
	for at := 0; ; at++ {
		skip := bytes.Index(data[at:], []byte(magic))
		at += skip
		if skip < 0 || at+headerSize > len(data) {
			return -1
		}
		if k.mayFollowMagic(data[at+len(magic):]) {
			return at
		}
	}
}

// mayFollowMagic checks the reserved bits or fixed bytes that come next in a header.
func (k Kind) mayFollowMagic(rest []byte) bool {
	switch k {
	case Gzip:
		return rest[0]&0xe0 == 0
	case Zstd:
		return rest[0]&0x08 == 0
	case Bzip2:
		return bytes.HasPrefix(rest[1:], []byte(bzip2BlockMagic))
	}
	return rest[0] == 0
}

// SplitName returns name without its compression extension, and the kind that the extension denotes.
func SplitName(name string) (string, Kind) {
	for kind, suffixes := range extensions {
		for _, extension := range suffixes {
			if cut := len(name) - len(extension); kind != None && cut >= 0 && strings.EqualFold(name[cut:], extension) {
				return name[:cut], kind
			}
		}
	}
	return name, None
}

// Extension returns the lower-case extension of name, ignoring any compression extension.
func Extension(name string) string {
	name, _ = SplitName(name)
	return strings.ToLower(filepath.Ext(name))
}

// Writer compresses. Close ends the stream and leaves the destination open.
type Writer interface {
	io.WriteCloser
	Flush() error
}

// NewWriter returns a Writer of a kind other than None. Equal input gives equal bytes.
func NewWriter(dst io.Writer, kind Kind) (Writer, error) {
	if err := kind.CheckWritable(); err != nil {
		return nil, err
	}
	if kind == Gzip {
		return gzip.NewWriter(dst), nil
	}
	return newZstdEncoder(dst), nil
}

func newZstdEncoder(dst io.Writer) *zstd.Encoder {
	// The options are constant and valid.
	encoder, _ := zstd.NewWriter(dst, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<21), zstd.WithZeroFrames(true))
	return encoder
}
