package rrconv_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// allocated returns the bytes that a function allocates, freed or not.
func allocated(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func wantLimit(t testutil.T, got reading, limit model.Limit) {
	t.Helper()
	got.damage(t, rrconv.DamageCorrupt)
	if over, ok := errors.AsType[*model.LimitError](got.err); !ok || over.Limit != limit || !strings.Contains(got.err.Error(), string(limit)) {
		t.Fatalf("got %s, want it to name %s", got, limit)
	}
}

// nestedV2 spells out a message of structures nested so deep.
func nestedV2(t *testing.T, depth int) []byte {
	const element = 16
	le := binary.LittleEndian
	data := testutil.Encode(t, "v2", model.NewMessage(1, "", ""))
	le.PutUint32(data[4:], uint32(len(data)+element*depth))
	le.PutUint32(data[64:], uint32(len(data)-64+element*depth))
	le.PutUint16(data[len(data)-2:], 1)
	for left := depth; left > 0; left-- {
		data = append(le.AppendUint32(data, uint32(element*left)), 0, 0, 101, 0, 0, 0, 0, 0)
		data = le.AppendUint32(data, uint32(min(left-1, 1)))
	}
	return data
}

func TestDeepNestingNamesItsLimit(t *testing.T) {
	t.Parallel()
	testutil.Decode(t, "v2", nestedV2(t, model.DefaultMaxDepth))
	deep := nestedV2(t, 200_000)
	wantLimit(t, readStrictly("", deep), model.LimitDepth)
	wantLimit(t, readStrictly("", append(deep, make([]byte, 100)...)), model.LimitDepth)
}

func TestAFalseSizeAllocatesNothing(t *testing.T) {
	eachSearchableForm(t, func(t *testing.T, f form) {
		data := f.write(t, frames(3, 100)).data
		for _, size := range []uint32{1<<32 - 1, 200 << 20} {
			f.overwriteSize(data, size)
			for _, src := range []io.Reader{bytes.NewReader(data), bytes.NewBuffer(data)} {
				var got reading
				if cost := allocated(func() { got = readFrom(src, rrconv.ReadOptions{}, false) }); cost > 4<<20 {
					t.Errorf("a size of %d cost %d bytes", size, cost)
				}
				if d := got.damage(t, rrconv.DamageCorrupt); !strings.Contains(d.Error(), "its size field") {
					t.Errorf("a size of %d gave %s", size, got)
				}
			}
		}
		f.overwriteSize(data, 1<<32-1)
		wantLimit(t, readStrictly("", data[:100]), model.LimitMessageSize)
	})
}

func TestACompressedBombIsRefusedUnread(t *testing.T) {
	t.Parallel()
	eachSearchableForm(t, func(t *testing.T, f form) {
		header := f.write(t, frames(1, 1)).data[:12]
		f.overwriteSize(header, 1<<30)
		for _, extension := range compressions {
			// Both formats allow streams end to end.
			src := bytes.NewReader(slices.Concat(pack(t, extension, header), bytes.Repeat(pack(t, extension, make([]byte, 1<<20)), 9000)))
			wantLimit(caseOf(t, "%s", extension), readFrom(src, rrconv.ReadOptions{}, false), model.LimitMessageSize)
			if src.Len() == 0 {
				t.Errorf("%s: all of the bomb was read", extension)
			}
		}
	})
}

func TestAMessageOf100MBConverts(t *testing.T) {
	want := model.NewMessage(1141, "camera", "frames", model.Element{
		Name: "pixels", Type: model.TypeUint8, Data: bytes.Repeat(noise(1, 1000), 100_000)})
	src, out := bytes.NewReader(testutil.Encode(t, "v2", want)), bytes.NewBuffer(make([]byte, 0, 101e6))
	cost := allocated(func() {
		if _, err := rrconv.Convert(t.Context(), out, src, rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "v4"}}); err != nil {
			t.Fatal(err)
		}
	})
	if cost > 300e6 {
		t.Errorf("it cost %d bytes", cost)
	}
	var got reading
	pipe := iotest.HalfReader(out)
	if cost := allocated(func() { got = readFrom(pipe, rrconv.ReadOptions{Reuse: true}, false) }); cost > 250e6 {
		t.Errorf("reading it from a pipe cost %d bytes", cost)
	}
	testutil.SameMessages(t, got.messages, []*model.Message{want})
}

// meter counts a decoder's work: a call each, and a complete frame unless tiny limits cut decoding short.
type meter struct {
	rrconv.Decoder
	thorough bool
	work     *int
}

func (m meter) FrameSize(data []byte, atEOF bool) (int64, error) {
	*m.work++
	return m.Decoder.FrameSize(data, atEOF)
}

func (m meter) Decode(frame []byte, into *model.Message) error {
	*m.work++
	if m.thorough {
		*m.work += len(frame)
	}
	return m.Decoder.Decode(frame, into)
}

func metered(f rrconv.Format, work *int) rrconv.ReadOptions {
	inner := f.NewDecoder
	f.NewDecoder = func(o rrconv.ReadOptions) rrconv.Decoder {
		return meter{inner(o), o.Limits.MaxElements == model.DefaultMaxElements, work}
	}
	return rrconv.ReadOptions{Format: f.Name, Formats: rrconv.Table{f}}
}

func TestRecoveryIsLinearOnGarbageFullOfMagic(t *testing.T) {
	t.Parallel()
	const size = 1 << 20
	eachSearchableForm(t, func(t *testing.T, f form) {
		log := f.rewrite(t, "state.rr2")
		// claims repeats the start of a message, each time with a size that reaches to the end of the garbage.
		claims := func(start int, between []byte) (garbage []byte) {
			total := size / (start + len(between)) * (start + len(between))
			for len(garbage) < total {
				at := len(garbage)
				garbage = append(append(garbage, log.data[:start]...), between...)
				f.overwriteSize(garbage[at:], uint32(total-at-bytes.Index(log.data, []byte(f.Magic))))
			}
			return garbage
		}
		constant := bytes.Clone(log.data[:401])
		f.overwriteSize(constant, 60_000)
		for name, garbage := range map[string][]byte{
			"magic":                    bytes.Repeat([]byte(f.Magic), size/len(f.Magic)),
			"equal sizes":              bytes.Repeat(constant, size/len(constant)),
			"headers":                  claims(12, nil),
			"starts of messages":       claims(400, nil),
			"headers between messages": claims(12, append(f.write(t, frames(1, 1)).data, "end"...)),
		} {
			var work int
			got := readFrom(bytes.NewReader(slices.Concat(garbage, log.data)), metered(f.Format, &work), true)
			if got.err != nil || len(got.skipped) == 0 || len(got.messages) < 50 || work > 200*size {
				caseOf(t, "%s", name).Fatalf("%d messages for %d units of work, then %v", len(got.messages), work, got.err)
			}
			testutil.SameMessages(t, got.messages[len(got.messages)-50:], log.messages)
		}
	})
}
