package compress_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// fullFrames returns 1,100 messages and their archive of three frames, of the size that they have outside these tests.
func fullFrames(t *testing.T, format string) ([]*model.Message, []byte) {
	random := rand.New(rand.NewPCG(5, 6))
	var log []*model.Message
	for i := range 1100 {
		noise := make([]uint8, 8000)
		for j := range 200 {
			noise[j] = uint8(random.Uint32())
		}
		log = append(log, testutil.Event("state", float64(i+1), model.Array("noise", noise)))
	}
	defer compress.SetFrameSize(compress.FullFrameSize)()
	var out bytes.Buffer
	o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: format, FileName: "a.zst"}}
	if _, err := rrconv.Convert(t.Context(), &out, bytes.NewReader(testutil.Encode(t, "v2", log...)), o); err != nil {
		t.Fatal(err)
	}
	return log, out.Bytes()
}

func recovered(t *testing.T, src io.Reader) (kept []*model.Message, reports int) {
	t.Helper()
	var out bytes.Buffer
	o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Recover: func(*rrconv.DamageError) { reports++ }}, Write: rrconv.WriteOptions{Format: "v2"}}
	if _, err := rrconv.Convert(t.Context(), &out, src, o); err != nil {
		t.Fatal(err)
	}
	return testutil.Decode(t, "v2", out.Bytes()), reports
}

func TestUnindexedChecksumErrorLosesFrame(t *testing.T) {
	for _, format := range []string{"v4", "flex"} {
		log, data := fullFrames(t, format)
		frames, end := framesOf(t, data), 0
		for _, f := range frames {
			end += compress.CompressedSize(f)
			spoilt := slices.Clone(data)
			spoilt[end-1] ^= 1
			expected := slices.Concat(log[:f.First-1], log[f.First-1+f.Messages:])
			spoilt[len(spoilt)-1] ^= 1 // the index of a file is found by its last bytes
			for name, src := range map[string]io.Reader{"a pipe": piped(spoilt), "no index": bytes.NewReader(spoilt)} {
				got, reports := recovered(t, src)
				if len(frames) != 3 || reports != 1 || len(got) != len(expected) {
					t.Fatalf("%s, frame %d of %d, %s: %d reports and %d messages, want %d", format, f.Number, len(frames), name, reports, len(got), len(expected))
				}
				testutil.SameMessages(t, got, expected)
			}
		}
	}
}

func TestUnindexedTruncatedOrSingleFrameIsKept(t *testing.T) {
	log, data := fullFrames(t, "v4")
	frames := framesOf(t, data)
	first, second := compress.CompressedSize(frames[0]), compress.CompressedSize(frames[1])

	cut, _ := testutil.Read(data[:first+second-2], rrconv.ReadOptions{})
	testutil.SameMessages(t, cut, log[:frames[2].First-1])

	// Nothing tells this from another program's file, of which it would be the whole.
	lone := slices.Clone(data[:first])
	lone[first-1] ^= 1
	got, _ := recovered(t, bytes.NewReader(lone))
	testutil.SameMessages(t, got, log[:frames[0].Messages])
}

func TestTruncationAtAFrameBoundaryIsReported(t *testing.T) {
	log, data := fullFrames(t, "v4")
	frames := framesOf(t, data)
	first := compress.CompressedSize(frames[0])
	second := first + compress.CompressedSize(frames[1])
	unmarked := slices.Clone(data) // as a writer without the mark in the window descriptor stores it
	unmarked[5], unmarked[first+5] = unmarked[5]&^7, unmarked[first+5]&^7
	for name, c := range map[string]struct {
		data                      []byte
		messageCount, reportCount int
	}{
		"one frame":           {data[:first], int(frames[1].First - 1), 1},
		"two frames":          {data[:second], int(frames[2].First - 1), 1},
		"only the index":      {data[:indexAt(data)], len(log), 1},
		"two unmarked frames": {unmarked[:second], int(frames[2].First - 1), 1},
		"complete, unmarked":  {unmarked, len(log), 0},
		"as zstd writes it":   {unmarked[:first], int(frames[1].First - 1), 0},
	} {
		for _, src := range []io.Reader{bytes.NewReader(c.data), piped(c.data)} {
			if kept, reportCount := recovered(t, src); reportCount != c.reportCount || len(kept) != c.messageCount {
				t.Errorf("%s, %T: got %d messages and %d reports", name, src, len(kept), reportCount)
			}
		}
		_, err := testutil.Read(c.data, rrconv.ReadOptions{})
		if d, ok := errors.AsType[*rrconv.DamageError](err); (ok && d.Kind == rrconv.DamageCut) != (c.reportCount > 0) {
			t.Errorf("%s: got error %v", name, err)
		}
	}
}
