package compress

import (
	"bytes"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/ulikunitz/xz"
)

// FuzzReader holds every reader to four rules. It ends on any bytes. The size of its reads does not
// change whether it finds an error. A cut in a valid stream invents nothing, and is a cut if zeros follow.
func FuzzReader(f *testing.F) {
	for _, name := range samples {
		compressed := load(f, name)
		f.Add(compressed, uint16(300))
		f.Add(slices.Concat(compressed[:100], compressed, make([]byte, 20)), uint16(50))
	}
	f.Add(load(f, "plain"), uint16(400))
	f.Fuzz(func(t *testing.T, data []byte, cut uint16) {
		kind := Detect(data)
		if kind == None {
			kind = []Kind{Gzip, Zstd, Xz}[len(data)%3]
			data = pack(t, kind, data)
		}
		salvage(kind, data)
		complete, streamErr := decompress(t, kind, bytes.NewReader(data))
		dripped, brokenToo := decompress(t, kind, iotest.OneByteReader(bytes.NewReader(data)))
		if len(complete) == maxDecompressedSize {
			return
		}
		if (streamErr == nil) != (brokenToo == nil) || streamErr == nil && !bytes.Equal(complete, dripped) {
			t.Fatalf("one read gives %d bytes and %v, and many give %d and %v", len(complete), streamErr, len(dripped), brokenToo)
		}
		if streamErr != nil {
			return
		}
		data = data[:max(int(cut)%len(data), MagicSize)]
		if got, streamErr := decompress(t, kind, bytes.NewReader(data)); !bytes.HasPrefix(complete, got) || streamErr != nil && !streamErr.Truncated {
			t.Fatalf("cut at %d: got %d bytes, %v", len(data), len(got), streamErr)
		}
		if kind != Zstd { // where zeros may fill a skippable frame, or end one that has no checksum
			checkCut(t, kind, data, complete, 100)
		}
	})
}

func pack(t *testing.T, kind Kind, data []byte) []byte {
	var out bytes.Buffer
	var w io.WriteCloser
	var err error
	if kind == Xz {
		w, err = xz.WriterConfig{DictCap: 64 << 10}.NewWriter(&out)
	} else {
		w, err = NewWriter(&out, kind)
	}
	if err == nil {
		_, err = w.Write(data)
	}
	if err != nil || w.Close() != nil {
		t.Fatal("cannot compress:", err)
	}
	return out.Bytes()
}
