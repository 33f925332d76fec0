package migrate

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"io"
	"sync"

	indexed "github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/logfile"
)

// hashingReader computes the SHA-256 of the data read through it. It implements Seek so that it is treated as a file, but the
// caller must restore the offset.
type hashingReader struct {
	io.ReadSeeker
	hash hash.Hash
	size int64
	// isAsync is true if another goroutine hashes one chunk while the reader fills the next.
	isAsync       bool
	filling, full []byte
	hashing       sync.WaitGroup
}

// chunkSize is large enough to amortize starting a goroutine.
const chunkSize = 512 << 10

func newHashingReader(file io.ReadSeeker) *hashingReader {
	return &hashingReader{ReadSeeker: file, hash: sha256.New()}
}

// reader returns the reader through which to read f as a log. An index must be readable with ReadAt, or damage would lose other
// messages here than in the conversion. All other data must pass through Read.
func (s *hashingReader) reader(f *logfile.Input) io.Reader {
	if frames, _ := indexed.LoadIndex(io.NewSectionReader(f, 0, f.Info.Size())); frames == nil {
		return s
	}
	return struct {
		*hashingReader
		io.ReaderAt
	}{s, f}
}

func (s *hashingReader) Read(p []byte) (int, error) {
	n, err := s.ReadSeeker.Read(p[:min(len(p), chunkSize)])
	s.size += int64(n)
	if !s.isAsync {
		s.hash.Write(p[:n])
		return n, err
	}
	s.filling = append(s.filling, p[:n]...)
	if len(s.filling) >= chunkSize {
		s.hashing.Wait()
		s.filling, s.full = s.full[:0], s.filling
		s.hashing.Go(func() { s.hash.Write(s.full) })
	}
	return n, err
}

// finish reads the rest of the file, and returns the sum in hex.
func (s *hashingReader) finish() (string, error) {
	_, err := io.Copy(io.Discard, s)
	s.hashing.Wait()
	s.hash.Write(s.filling)
	return hex.EncodeToString(s.hash.Sum(nil)), err
}

func hashFile(ctx context.Context, path string, progress func(int64)) (string, error) {
	file, err := openFile(ctx, path, progress)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return newHashingReader(file).finish()
}
