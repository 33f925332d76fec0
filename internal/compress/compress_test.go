package compress

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// samples hold testdata/plain, as the gzip, zstd, xz and bzip2 commands pack it. blocks.xz has
// blocks of 600 bytes.
var samples = []string{"plain.gz", "plain.zst", "plain.xz", "blocks.xz", "plain.bz2"}

const maxDecompressedSize = 4 << 20

func load(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func eachSample(t *testing.T, test func(t *testing.T, kind Kind, compressed, uncompressed []byte)) {
	for _, name := range samples {
		_, kind := SplitName(name)
		t.Run(name, func(t *testing.T) { test(t, kind, load(t, name), load(t, "plain")) })
	}
}

// decompress returns what is read up to the end or the first error.
func decompress(t testing.TB, kind Kind, src io.Reader) ([]byte, *Error) {
	t.Helper()
	data, err := io.ReadAll(io.LimitReader(NewReader(src, kind), maxDecompressedSize))
	streamErr, ok := errors.AsType[*Error](err)
	if err != nil && !ok {
		t.Fatalf("%v is no *Error", err)
	}
	return data, streamErr
}

func TestSplitName(t *testing.T) {
	t.Parallel()
	for name, expected := range map[string]Kind{"a.GZ": Gzip, "a.zst": Zstd, "a.zstd": Zstd, "a.xz": Xz, "a.Bz2": Bzip2, "a": None} {
		if stem, kind := SplitName(name); stem != "a" || kind != expected {
			t.Errorf("%s is split into %q and %q", name, stem, kind)
		}
	}
	for _, kind := range []Kind{Xz, Bzip2} {
		if _, err := NewWriter(io.Discard, kind); !errorContains(err, ".zst") {
			t.Errorf("writing %s gives %v", kind, err)
		}
	}
}

func TestReadConcatenatedStreams(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, kind Kind, compressed, uncompressed []byte) {
		if kind == Xz {
			compressed = append(compressed, 0, 0, 0, 0)
		}
		got, streamErr := decompress(t, Detect(compressed), iotest.OneByteReader(bytes.NewReader(bytes.Repeat(compressed, 3))))
		if streamErr != nil || !bytes.Equal(got, bytes.Repeat(uncompressed, 3)) {
			t.Errorf("got %d bytes, %v", len(got), streamErr)
		}
		if _, streamErr := decompress(t, kind, bytes.NewReader(append(compressed, "junk"...))); streamErr == nil || streamErr.Truncated {
			t.Errorf("junk at the end gives %v", streamErr)
		}
	})
}

// checkCut holds that a stream which is cut, and perhaps followed by zeros, is a cut and invents nothing.
func checkCut(t *testing.T, kind Kind, cut, uncompressed []byte, zeros int) []byte {
	t.Helper()
	got, streamErr := decompress(t, kind, bytes.NewReader(slices.Concat(cut, make([]byte, zeros))))
	if streamErr == nil || !streamErr.Truncated || !bytes.HasPrefix(uncompressed, got) && !streamErr.Padded {
		t.Fatalf("cut at %d, with %d zeros: got %d bytes, %v", len(cut), zeros, len(got), streamErr)
	}
	return got
}

func TestTruncationYieldsPrefix(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, kind Kind, compressed, uncompressed []byte) {
		for at := MagicSize; at < len(compressed); at++ {
			checkCut(t, kind, compressed[:at], uncompressed, 0)
			checkCut(t, kind, compressed[:at], uncompressed, 100)
		}
		if got := checkCut(t, kind, compressed, uncompressed, 100); !bytes.Equal(got, uncompressed) {
			t.Errorf("zeros after the stream leave %d bytes", len(got))
		}
		if got := checkCut(t, kind, compressed[:len(compressed)/2], uncompressed, 0); (kind == Gzip || kind == Xz) && len(got) < len(uncompressed)/4 {
			t.Errorf("half of the stream gives only %d bytes", len(got))
		}
	})
}

func TestCorruptionIsDetected(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, kind Kind, compressed, uncompressed []byte) {
		for at := range compressed {
			compressed[at] ^= 0x10
			got, streamErr := decompress(t, kind, bytes.NewReader(compressed))
			if streamErr == nil && !bytes.Equal(got, uncompressed) || kind == Bzip2 && !bytes.HasPrefix(uncompressed, got) {
				t.Fatalf("a change at %d gives other bytes, and %v", at, streamErr)
			}
			compressed[at] ^= 0x10
		}
	})
}

// salvage returns what is read of every stream that can be found.
func salvage(kind Kind, data []byte) []byte {
	var all bytes.Buffer
	for r := NewReader(bytes.NewReader(data), kind); ; {
		if _, err := all.ReadFrom(io.LimitReader(r, int64(maxDecompressedSize-all.Len()))); err == nil || r.Resume() != nil {
			return all.Bytes()
		}
	}
}

func TestResumeAfterTruncatedStream(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, kind Kind, compressed, uncompressed []byte) {
		for at := 1; at < len(compressed); at += 5 {
			got := salvage(kind, slices.Concat(compressed, compressed[:at], compressed))
			if len(got) < 2*len(uncompressed) || !bytes.HasPrefix(got, uncompressed) || !bytes.HasSuffix(got, uncompressed) {
				t.Fatalf("cut at %d: got %d bytes", at, len(got))
			}
		}
	})
}

func TestReadErrorIsNotDamage(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, kind Kind, compressed, _ []byte) {
		for _, at := range []int{0, 5, 30, len(compressed) / 2, len(compressed)} {
			src := io.MultiReader(bytes.NewReader(compressed[:at]), iotest.ErrReader(os.ErrClosed))
			if _, err := io.ReadAll(NewReader(src, kind)); !errors.Is(err, os.ErrClosed) {
				t.Errorf("failing at %d gives %v", at, err)
			}
		}
	})
}

func TestBzip2KeepsBlocksBeforeTruncation(t *testing.T) {
	t.Parallel()
	compressed, counting := load(t, "three-blocks.bzip2"), make([]byte, 250_000)
	for i := range counting {
		counting[i] = byte(i % 250)
	}
	if got := checkCut(t, Bzip2, compressed[:len(compressed)-50], counting, 0); len(got) < 190_000 {
		t.Errorf("got %d bytes", len(got))
	}
}

func TestXzReportsUnsupportedStreams(t *testing.T) {
	t.Parallel()
	const blockHeader, dictionarySize, oneGiB = 12, 4, 36
	large := load(t, "plain.xz")
	header := large[blockHeader:][:4*large[blockHeader]]
	copy(header[1:], []byte{0, 0x21, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0})
	header[dictionarySize] = oneGiB
	binary.LittleEndian.PutUint32(large[blockHeader+len(header):], crc32.ChecksumIEEE(header))
	for _, data := range [][]byte{large, load(t, "delta.filtered")} {
		if _, streamErr := decompress(t, Xz, bytes.NewReader(data)); streamErr == nil || !errorContains(streamErr, "unpack it first") {
			t.Errorf("got %v", streamErr)
		}
	}
}

func TestGzipLongHeaderFields(t *testing.T) {
	t.Parallel()
	compressed := load(t, "plain.gz")
	for _, length := range []int{0, 511, 512, 3 * bufferSize} {
		text := strings.Repeat("c", length) + "\x00"
		header := []byte(gzipMagic + "\x1e\x00\x00\x00\x00\x00\x03" + "\x03\x00ext" + text + text)
		data := slices.Concat(binary.LittleEndian.AppendUint16(header, uint16(crc32.ChecksumIEEE(header))), compressed[headerSize:])
		if got, streamErr := decompress(t, Gzip, bytes.NewReader(data)); streamErr != nil || !bytes.Equal(got, load(t, "plain")) {
			t.Errorf("text of %d bytes: %v", length, streamErr)
		}
		data[len(header)]++
		if _, streamErr := decompress(t, Gzip, bytes.NewReader(data)); streamErr == nil {
			t.Error("the header's checksum is not checked")
		}
	}
}
