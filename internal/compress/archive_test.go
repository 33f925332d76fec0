package compress_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/klauspost/compress/zstd"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

var start = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)

// sent is 1,200 messages at 100 Hz, in a dozen frames. Some are late, some have no time, and one gives its sender's name.
var sent = sync.OnceValue(func() (log []*model.Message) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 1200 {
		noise := make([]uint8, 100)
		for j := range noise {
			noise[j] = uint8(random.IntN(64))
		}
		m := model.NewMessage(model.EventReq, "rig", "state", model.Numbers("n", int32(i)), model.Array("noise", noise), model.String("text", strings.Repeat("x", 800)))
		m.Sender = uuid.UUID{1}
		if i == 300 {
			m.SenderName = "rig_node"
		}
		if i%97 != 5 {
			m.SetTime(start.Add(time.Duration(i-200*(i%501/500)) * 10 * time.Millisecond))
		}
		log = append(log, m)
	}
	return log
})

func pack(t testing.TB, name string, workers int) []byte {
	t.Helper()
	var out bytes.Buffer
	o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{FileName: name}, Workers: workers}
	if _, err := rrconv.Convert(t.Context(), &out, bytes.NewReader(testutil.Encode(t, "v2", sent()...)), o); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func framesOf(t testing.TB, data []byte) []compress.Frame {
	t.Helper()
	frames, err := compress.LoadIndex(section(data))
	if err != nil || frames == nil {
		t.Fatalf("there is no index: %v", err)
	}
	return frames
}

// indexAt finds the index as the manual says to.
func indexAt(data []byte) int {
	n := int(binary.LittleEndian.Uint32(data[len(data)-9:])) - 1
	return len(data) - (8 + 8*(n+1) + 9) - (8 + 20 + 48*n)
}

func asJSON(t *testing.T, src io.Reader, f *rrconv.Filter, workers int) string {
	t.Helper()
	var out strings.Builder
	o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Filter: f}, Write: rrconv.WriteOptions{Format: "jsonl"}, Workers: workers}
	if _, err := rrconv.Convert(t.Context(), &out, src, o); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func piped(data []byte) io.Reader { return io.MultiReader(bytes.NewReader(data)) }

var extensions = []string{".rr4", ".rr2", ".rflx", ".yaml", ".pva", ".tng"}

func TestArchiveIsDeterministicForAnyWorkerCount(t *testing.T) {
	t.Parallel()
	for _, extension := range extensions {
		data := pack(t, "a"+extension+".zst", 1)
		testutil.SameBytes(t, pack(t, "a"+extension+".zst", 4), data)
		messages, err := testutil.Read(data, rrconv.ReadOptions{FileName: "a" + extension})
		testutil.SameMessages(t, messages, sent())
		if frames := framesOf(t, data); err != nil || len(frames) < 10 {
			t.Errorf("%s has %d frames: %v", extension, len(frames), err)
		}
	}
}

func TestZstdCommandReadsArchive(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("zstd"); err != nil {
		t.Skip("zstd is not installed")
	}
	testutil.SameBytes(t, testutil.Run(t, pack(t, "a.rr4.zst", 0), "zstd", "-d"), pack(t, "a.rr4", 0))
}

func TestStoredArchiveIsReadByIndex(t *testing.T) {
	t.Parallel()
	data := testutil.ReadFile(t, filepath.Join(testutil.Root(), "testdata", "stored", "zst-index", "state.rr4.zst"))
	testutil.SameBytes(t, testutil.Through(t, data, "", "v2"), testutil.Corpus(t, "rr/state.rr2"))
	var got []string
	for _, f := range framesOf(t, data) {
		got = append(got, fmt.Sprint(f.First, f.Messages, f.Introduces, f.MinTime.Format(" 15:04:05.000"), f.MaxTime.Format(" 05.000")))
	}
	if expected := "1 21 true 14:00:00.000 00.080|22 21 false 14:00:00.084 00.164|43 8 false 14:00:00.168 00.196"; strings.Join(got, "|") != expected {
		t.Errorf("got %q", got)
	}
}

func TestArchiveReaderSkipsUnneededFrames(t *testing.T) {
	t.Parallel()
	filters := []func() *rrconv.Filter{
		func() *rrconv.Filter { return &rrconv.Filter{Since: "8s", Until: "8.5s"} },
		func() *rrconv.Filter {
			return &rrconv.Filter{Since: "2026-01-02T03:04:16.5Z", Senders: []string{"rig_node"}}
		},
		func() *rrconv.Filter { return &rrconv.Filter{Messages: []string{"700", "1100-1105"}} },
	}
	for _, extension := range extensions[:4] {
		data, uncompressed := pack(t, "a"+extension+".zst", 0), pack(t, "a"+extension, 0)
		for i, filter := range filters {
			expected := asJSON(t, bytes.NewReader(uncompressed), filter(), 1)
			// A frame that is not needed is not unpacked, or this would be noticed.
			spoilt := slices.Clone(data)
			spoilt[len(data)*11/24]++
			for _, workers := range []int{1, 4} {
				if got := asJSON(t, bytes.NewReader(spoilt), filter(), workers); got != expected || got == "" {
					t.Errorf("%s, filter %d: got %.300s", extension, i, got)
				}
			}
		}
	}
}

func TestConcatenatedStreamsAreValid(t *testing.T) {
	t.Parallel()
	data := pack(t, "a.rr4.zst", 0)
	encoder, _ := zstd.NewWriter(nil)
	foreign := encoder.EncodeAll(pack(t, "a.rr4", 0), nil)
	for i, file := range [][]byte{slices.Concat(data, data), slices.Concat(foreign, data), slices.Concat(data, foreign, foreign)} {
		filter := func() *rrconv.Filter { return &rrconv.Filter{Since: "8s", Until: "9s"} }
		if got := asJSON(t, bytes.NewReader(file), filter(), 0); got != asJSON(t, piped(file), filter(), 1) || got == "" {
			t.Errorf("case %d: got %.300s", i, got)
		}
	}
}

func TestIndexMismatchIsDamage(t *testing.T) {
	t.Parallel()
	data, other := pack(t, "a.rr4.zst", 0), pack(t, "a.rr2.zst", 0)
	frames, end := framesOf(t, data), indexAt(data)
	a := compress.CompressedSize(frames[0])
	b := a + compress.CompressedSize(frames[1])
	last := frames[len(frames)-1]
	for name, c := range map[string]struct {
		data      []byte
		lostCount int64
	}{
		"first missing":      {data[a:], frames[0].Messages},
		"second missing":     {slices.Concat(data[:a], data[b:]), frames[1].Messages},
		"last missing":       {slices.Concat(data[:end-compress.CompressedSize(last)], data[end:]), last.Messages},
		"in a concatenation": {slices.Concat(data, data[a:], data), frames[0].Messages - 2400},
		"reordered":          {slices.Concat(data[:a], data[b:end], data[a:b], data[end:]), 0},
		"repeated":           {slices.Concat(data[:b], data[a:]), -frames[1].Messages},
		"wrong index":        {slices.Concat(data[:end], other[indexAt(other):]), 0},
	} {
		for _, src := range []io.Reader{bytes.NewReader(c.data), piped(c.data)} {
			if kept, reportCount := recovered(t, src); reportCount != 1 || int64(len(kept)) != 1200-c.lostCount {
				t.Errorf("%s, %T: got %d messages and %d reports", name, src, len(kept), reportCount)
			}
		}
	}
	_, err := testutil.Read(slices.Concat(data[:a], data[b:]), rrconv.ReadOptions{})
	if d, ok := errors.AsType[*rrconv.DamageError](err); !ok || d.Kind != rrconv.DamageCorrupt {
		t.Errorf("got %v, expected corruption", err)
	}
}

func TestCorruptIndexIsDetectedAndLosesNoData(t *testing.T) {
	t.Parallel()
	data, err := testutil.Write(rrconv.WriteOptions{FileName: "a.rr4.zst"}, sent()[:3]...)
	for bit := 8 * indexAt(data); bit < 8*len(data) && err == nil; bit++ {
		data[bit/8] ^= 1 << (bit % 8)
		var messages []*model.Message
		messages, err = testutil.Read(data, rrconv.ReadOptions{})
		testutil.SameMessages(t, messages, sent()[:3])
		if audit := compress.NewIndexAudit(section(data)); audit == nil || !strings.Contains(fmt.Sprint(audit.Problems()), "damaged") || err != nil {
			t.Errorf("bit %d of the index: %v", bit-8*indexAt(data), err)
		}
		data[bit/8] ^= 1 << (bit % 8)
	}
}

func TestIndexAuditReportsMismatch(t *testing.T) {
	t.Parallel()
	data := pack(t, "a.rr4.zst", 0)
	problems := func() []string {
		audit := compress.NewIndexAudit(section(data))
		r, _ := rrconv.NewReader(bytes.NewReader(data), rrconv.ReadOptions{})
		for m, err := range r.All() {
			if err != nil {
				t.Fatal(err)
			}
			at, hasTime := m.Time()
			audit.Add(r.Position().Offset, at, hasTime)
		}
		return audit.Problems()
	}
	if got := problems(); got != nil {
		t.Error(got)
	}
	index := data[indexAt(data)+8:][:16+48*len(framesOf(t, data))]
	index[16+48+36]++ // the second frame's greatest time
	binary.LittleEndian.AppendUint32(index, crc32.ChecksumIEEE(index))
	if got := problems(); len(got) != 1 || !strings.Contains(got[0], "frame 2") {
		t.Error(got)
	}
}

func TestBitFlipLosesOneFrame(t *testing.T) {
	t.Parallel()
	for i, extension := range extensions[:4] {
		data, random := pack(t, "a"+extension+".zst", 0), rand.New(rand.NewPCG(3, 4))
		frames := framesOf(t, data)
		bits := []int{0, 37, 8*indexAt(data) - 1}
		for range map[bool]int{true: 300, false: 10}[i == 0] {
			bits = append(bits, random.IntN(8*len(data)))
		}
		for _, bit := range bits {
			var reports []*rrconv.DamageError
			data[bit/8] ^= 1 << (bit % 8)
			got, err := testutil.Read(data, rrconv.ReadOptions{Recover: func(d *rrconv.DamageError) { reports = append(reports, d) }})
			data[bit/8] ^= 1 << (bit % 8)
			if err != nil || len(reports) > 1 {
				t.Fatalf("%s, bit %d: %v, %v", extension, bit, err, reports)
			}
			expected := sent()
			for _, d := range reports {
				f := frames[slices.IndexFunc(frames, func(f compress.Frame) bool { return f.Offset == d.Offset })]
				expected = slices.Concat(expected[:f.First-1], expected[f.First-1+f.Messages:])
				if text := fmt.Sprintf("messages %d to %d, from %s", f.First, f.First+f.Messages-1, f.MinTime.Format(time.RFC3339Nano)); !strings.Contains(d.Error(), text) {
					t.Fatalf("%v lacks %s", d, text)
				}
			}
			testutil.SameMessages(t, got, expected)
		}
	}
}

func TestDamagedFrameIsCorruptionForAnyWorkerCount(t *testing.T) {
	t.Parallel()
	data := pack(t, "a.rr4.zst", 0)
	data[len(data)/2]++
	var outcomes []string
	for _, workers := range []int{1, 4} {
		sum, err := rrconv.Convert(t.Context(), io.Discard, bytes.NewReader(data), rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "v2"}, Workers: workers})
		if d, ok := errors.AsType[*rrconv.DamageError](err); !ok || d.IsTail() {
			t.Fatalf("got %v", err)
		}
		outcomes = append(outcomes, fmt.Sprint(sum.MessagesWritten, err))
	}
	if outcomes[0] != outcomes[1] {
		t.Error(outcomes)
	}
}

func TestFlushedDataSurvivesKill(t *testing.T) {
	t.Parallel()
	var out bytes.Buffer
	w, err := rrconv.NewWriter(&out, rrconv.WriteOptions{FileName: "a.rr4.zst"})
	for i := 0; i < len(sent()) && err == nil; i++ {
		err = w.Write(sent()[i])
		if i%251 != 0 {
			continue
		}
		err = errors.Join(err, w.Flush())
		kept, cut := testutil.Read(out.Bytes(), rrconv.ReadOptions{})
		if len(kept) != i+1 || !errors.Is(cut, io.ErrUnexpectedEOF) {
			t.Fatalf("a kill after %d messages leaves %d, and %v", i+1, len(kept), cut)
		}
	}
	if err := errors.Join(err, w.Close()); err != nil || len(framesOf(t, out.Bytes())) < 10 {
		t.Fatal(err)
	}
	testutil.SameMessages(t, testutil.Decode(t, "", out.Bytes()), sent())
}

func TestArchiveLargeMessageAndEmptyLog(t *testing.T) {
	t.Parallel()
	large := model.NewMessage(model.EventReq, "", "", model.Array("a", make([]uint8, 25<<20)))
	for _, log := range [][]*model.Message{nil, slices.Concat(sent()[:250], []*model.Message{large}, sent()[:1])} {
		data, err := testutil.Write(rrconv.WriteOptions{FileName: "a.rr4.zst"}, log...)
		if err != nil {
			t.Fatal(err)
		}
		framesOf(t, data)
		testutil.SameMessages(t, testutil.Decode(t, "", data), log)
	}
}
