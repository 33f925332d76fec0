package mcap_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func damageIn(t *testing.T, out outcome) *rrconv.DamageError {
	t.Helper()
	d, ok := errors.AsType[*rrconv.DamageError](out.err)
	if !ok {
		t.Fatalf("got %d messages and %v, which is no damage", len(out.messages), out.err)
	}
	return d
}

func eachLayout(t *testing.T, test func(t *testing.T, data []byte, sent []*model.Message)) {
	for _, layout := range layouts {
		t.Run(layout, func(t *testing.T) {
			t.Parallel()
			data := sample(t, layout)
			test(t, data, mustRead(t, data))
		})
	}
}

func TestTruncationKeepsCompleteMessages(t *testing.T) {
	t.Parallel()
	eachLayout(t, func(t *testing.T, data []byte, sent []*model.Message) {
		kept := 0
		for at := 0; at < len(data); at += 1 + at%13 {
			cut := read(data[:at])
			if d := damageIn(t, cut); !d.IsTail() || d.Suspect != 0 && d.Kind == rrconv.DamageCut || len(cut.messages) < kept {
				t.Fatalf("cut at %d: %d messages, %v", at, len(cut.messages), d)
			}
			kept = len(cut.messages)
			testutil.SameMessages(t, cut.messages, sent[:kept])

			padded := read(slices.Concat(data[:at], make([]byte, 3000)))
			d := damageIn(t, padded)
			sure := len(padded.messages)
			if d.Suspect != 0 {
				sure--
			}
			if !d.IsTail() || sure < kept-1 {
				t.Fatalf("zeros from %d: %d messages, %v", at, len(padded.messages), d)
			}
			testutil.SameMessages(t, padded.messages[:sure], sent[:sure])
		}
		if kept != len(sent) {
			t.Errorf("a cut summary leaves %d messages", kept)
		}
	})
}

func TestTruncatedChunkKeepsCompleteMessages(t *testing.T) {
	t.Parallel()
	data := sample(t, "plain")
	second := offsetsOf(data, 6)[2]
	before, half := read(data[:second[0]]), read(data[:second[1]-5])
	if complete := read(data[:second[1]]); len(half.messages) != len(complete.messages)-1 || len(half.messages) <= len(before.messages) {
		t.Errorf("got %d messages, between %d and %d", len(half.messages), len(before.messages), len(complete.messages))
	}

	unfinished := slices.Clone(data[:second[1]])
	for _, at := range []int{1, 9 + 16, 9 + 32} {
		binary.LittleEndian.PutUint64(unfinished[second[0]+at:], math.MaxUint64)
	}
	if out := read(unfinished); len(out.messages) != len(half.messages)+1 || damageIn(t, out).Kind != rrconv.DamageCut {
		t.Errorf("a chunk without sizes gives %d messages, %v", len(out.messages), out.err)
	}
}

func TestBitFlipIsDetectedAndLosesOneChunk(t *testing.T) {
	t.Parallel()
	eachLayout(t, func(t *testing.T, data []byte, sent []*model.Message) {
		const maxInAChunk = 8
		isChunked := len(offsetsOf(data, 6)) > 0
		for at := len(magic); at < len(data); at += 7 {
			data[at] ^= 1 << (at % 8)
			out := salvage(data)
			data[at] ^= 1 << (at % 8)
			found := 0
			for _, m := range out.messages {
				if slices.ContainsFunc(sent, m.Equal) {
					found++
				}
			}
			isReported := len(out.skipped) > 0
			switch {
			case out.err != nil || !isReported && found < len(sent):
				t.Fatalf("byte %d: %d sound messages, %d reports, %v", at, found, len(out.skipped), out.err)
			case len(offsetsOf(data, 8)) > 0 && (found < len(out.messages) || found < len(sent)-maxInAChunk):
				t.Fatalf("byte %d: %d of %d messages are sound: %v", at, found, len(out.messages), out.skipped)
			case !isChunked && at > offsetsOf(data, 5)[4][0] && found < len(sent)-2:
				t.Fatalf("byte %d: only %d messages are sound: %v", at, found, out.skipped)
			}
		}
	})
}

func TestChecksumErrorIsCorruption(t *testing.T) {
	t.Parallel()
	data := sample(t, "plain")
	offset := offsetsOf(data, 6)[3]
	data[offset[1]-1]++
	if d := damageIn(t, read(data)); d.Kind != rrconv.DamageCorrupt || d.Offset != int64(offset[0]) || !strings.Contains(d.Error(), "checksum") {
		t.Errorf("got %+v", d)
	}
	if out := salvage(data); len(out.skipped) != 1 || out.skipped[0].Length != int64(offset[1]-offset[0]) {
		t.Errorf("got %v", out.skipped)
	}
}

func TestDamagedChunkDefinesTopicsWithoutSummary(t *testing.T) {
	t.Parallel()
	data := sample(t, "bare")
	data[offsetsOf(data, 6)[0][1]-1]++
	out := salvage(data)
	if last := out.messages[len(out.messages)-1]; last.Find("gain") == nil || !strings.Contains(out.notices[0], "may be wrong") {
		t.Errorf("got %v, %q", last, out.notices)
	}
}

func numbered(from, to int) (records []byte) {
	for i := from; i < to; i++ {
		records = append(records, message(1, uint64(i), pack(uint32(0x100), int32(i+1000)))...)
	}
	return records
}

func TestUncheckedChunkLosesOnlyCorruptMessage(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(m []byte){
		"a length past the end": func(m []byte) { m[3] = 1 },
		"a length too long":     func(m []byte) { m[1] += 50 },
		"no kind":               func(m []byte) { m[0] = 0 },
	} {
		streamErr := numbered(3, 4)
		spoil(streamErr)
		out := salvage(file(chunk(channel(1, "/n", "cdr", "ros2msg", "int32 n"), numbered(0, 3), streamErr, numbered(4, 8)), chunk(numbered(8, 10))))
		if len(out.messages) != 9 || len(out.skipped) != 1 || out.skipped[0].Suspect != 3 || out.notices != nil {
			t.Errorf("%s: %d messages, %v, %q", name, len(out.messages), out.skipped, out.notices)
		}
	}
}

func TestRestartedRecordingLosesOnlyTail(t *testing.T) {
	t.Parallel()
	data := sample(t, "plain")
	cut := data[:offsetsOf(data, 6)[3][1]-20]
	if d := damageIn(t, read(slices.Concat(cut, data))); d.Kind != rrconv.DamageCorrupt {
		t.Errorf("got %v", d)
	}
	testutil.SameMessages(t, salvage(slices.Concat(cut, data)).messages, append(read(cut).messages, mustRead(t, data)...))
}

func TestEmbeddedFileIsNotDamage(t *testing.T) {
	t.Parallel()
	inner := file(channel(1, "/n", "cdr", "ros2msg", "int32 n"), numbered(0, 3), chunk(numbered(3, 5)))
	outer, private := message(1, 0, inner), record(0x90, inner)
	if out := read(file(channel(1, "/raw", "", "", ""), outer, private, private, chunk(outer, private, outer), outer)); len(out.messages) != 4 || out.err != nil {
		t.Errorf("got %d messages, %v", len(out.messages), out.err)
	}
}

func TestLimits(t *testing.T) {
	t.Parallel()
	for expected, limits := range map[model.Limit]model.Limits{
		model.LimitDepth: {MaxDepth: 2}, model.LimitElements: {MaxElements: 12}, model.LimitMessageSize: {MaxMessageSize: 80},
	} {
		out := readWith(bytes.NewReader(sample(t, "zstd")), rrconv.ReadOptions{Limits: limits}, false)
		if over, ok := errors.AsType[*model.LimitError](damageIn(t, out)); !ok || over.Limit != expected {
			t.Errorf("%v gives %v", limits, out.err)
		}
	}
	bomb := record(6, uint64(0), uint64(0), uint64(1<<39), uint32(0), "zstd", uint64(4), uint32(0))
	if _, ok := errors.AsType[*model.LimitError](read(file(bomb)).err); !ok {
		t.Error("a huge chunk is not refused")
	}
}

func TestReadErrorIsNotDamage(t *testing.T) {
	t.Parallel()
	eachLayout(t, func(t *testing.T, data []byte, _ []*model.Message) {
		for at := 0; at <= len(data); at += 97 {
			src := io.MultiReader(bytes.NewReader(data[:at]), iotest.ErrReader(os.ErrClosed))
			if out := readWith(src, rrconv.ReadOptions{}, true); !errors.Is(out.err, os.ErrClosed) || out.skipped != nil {
				t.Fatalf("failing at %d gives %v, %v", at, out.err, out.skipped)
			}
		}
	})
}

// FuzzContainer holds that any bytes give well-formed messages or damage, and that recovery ends.
func FuzzContainer(f *testing.F) {
	for _, layout := range layouts {
		f.Add(sample(f, layout))
	}
	f.Add(file(chunk(channel(1, "/n", "cdr", "ros2msg", "int32 n"), numbered(0, 3)), numbered(3, 5)))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, src := range []io.Reader{bytes.NewReader(data), iotest.HalfReader(bytes.NewReader(data))} {
			out := readWith(src, rrconv.ReadOptions{Limits: testutil.FuzzLimits}, true)
			if out.err != nil && !errors.Is(out.err, errors.ErrUnsupported) {
				t.Fatal(out.err)
			}
			if len(out.messages) > 0 {
				testutil.SameMessages(t, testutil.Decode(t, "v4", testutil.Encode(t, "v4", out.messages...)), out.messages)
			}
		}
	})
}
