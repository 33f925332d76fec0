package rrconv_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func threeMessages(t *testing.T, f form) sample {
	t.Helper()
	state := testutil.Decode(t, "v2", testutil.Corpus(t, "rr/state.rr2"))
	return f.write(t, []*model.Message{frames(1, 90)[0], state[0], frames(2, 300)[1]})
}

// endsBetweenFrames differs from ending between messages where an encoder adds frames of its own.
func (f form) endsBetweenFrames(data []byte) bool {
	for decoder := f.NewDecoder(rrconv.ReadOptions{}); len(data) > 0; {
		size, _ := decoder.FrameSize(data, true)
		if size == 0 || size > int64(len(data)) {
			return false
		}
		data = data[size:]
	}
	return true
}

func TestTruncatedLogYieldsCompleteMessages(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		log := threeMessages(t, f)
		for cut := range len(log.data) + 1 {
			t, complete := caseOf(t, "cut at %d", cut), log.countCompleteBefore(cut)
			got, recovered := readStrictly(f.Name, log.data[:cut]), readRecovering(f.Name, log.data[:cut])
			testutil.SameMessages(t, got.messages, log.messages[:complete])
			testutil.SameMessages(t, recovered.messages, log.messages[:complete])
			start := log.bounds[complete]
			if !f.endsBetweenFrames(log.data[:cut]) {
				d := got.damage(t, rrconv.DamageCut)
				if !errors.Is(got.err, io.ErrUnexpectedEOF) || d.Offset+d.Length != int64(cut) || d.Suspect != 0 {
					t.Fatalf("got %s", got)
				}
				recovered.skippedOnly(t, int(d.Offset), cut)
				if f.Stateless && (d.Offset != int64(start) || d.Err.Message != int64(complete+1)) {
					t.Fatalf("got %s, want it placed at byte %d", got, start)
				}
			} else if got.err != nil || recovered.err != nil || len(recovered.skipped) > 0 {
				t.Fatalf("got %s and %s from a sound log", got, recovered)
			}
		}
	})
}

func TestYAMLCutInsideAMessageIsALostTail(t *testing.T) {
	t.Parallel()
	messages := frames(2, 4)
	first, log := testutil.Encode(t, "yaml", messages[0]), testutil.Encode(t, "yaml", messages...)
	got := readStrictly("yaml", log[:len(log)-10])
	testutil.SameMessages(t, got.messages, messages[:1])
	if d := got.damage(t, rrconv.DamageCut); d.Err.Line == 0 {
		t.Errorf("got %s, want a line", got)
	}
	readRecovering("yaml", log[:len(log)-10]).skippedOnly(t, len(first), len(log)-10)
}

func TestACutLogIsKnownByItsContent(t *testing.T) {
	t.Parallel()
	eachSearchableForm(t, func(t *testing.T, f form) {
		log := threeMessages(t, f)
		for cut := f.MagicOffset + len(f.Magic); cut < log.bounds[1]; cut++ {
			readStrictly("", log.data[:cut]).damage(caseOf(t, "cut at %d", cut), rrconv.DamageCut)
		}
	})
}

func TestZerosFromAnyByteAreALostTail(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		log := threeMessages(t, f)
		for from := range len(log.data) + 1 {
			t, complete := caseOf(t, "zeros from %d", from), log.countCompleteBefore(from)
			data := slices.Concat(log.data[:from], make([]byte, len(log.data)+100-from))
			got := readStrictly(f.Name, data)
			d := got.damage(t, rrconv.DamageZeros)
			if len(got.messages) < complete || len(got.messages) > complete+1 || d.Offset+d.Length != int64(len(data)) {
				t.Fatalf("got %s, want %d whole messages", got, complete)
			}
			testutil.SameMessages(t, got.messages[:complete], log.messages[:complete])
			if len(got.messages) > complete && d.Suspect != int64(complete+1) {
				t.Fatalf("got %s, but the zeros begin inside message %d", got, complete+1)
			}
			recovered := readRecovering(f.Name, data)
			testutil.SameMessages(t, recovered.messages, got.messages)
			recovered.skippedOnly(t, int(d.Offset), len(data))
		}
	})
}

// A file system may record a file's new size, and lose the bytes.
func TestZerosThatEndWithTheLastMessageAreALostTail(t *testing.T) {
	t.Parallel()
	eachSearchableForm(t, func(t *testing.T, f form) {
		log := f.write(t, threeMessages(t, f).messages[:2])
		for from := log.bounds[1]; from < len(log.data)-12; from++ {
			for _, short := range []int{0, 1} {
				data := slices.Concat(log.data[:from], make([]byte, len(log.data)-from))
				if got := readStrictly(f.Name, data[:len(data)-short]); got.err != nil {
					got.damage(caseOf(t, "zeros from %d, %d short", from, short), rrconv.DamageZeros, rrconv.DamageCut)
				}
			}
		}
	})
}

func TestAFaultInALastMessageThatEndsInAFewZerosIsNoTail(t *testing.T) {
	t.Parallel()
	log := testutil.Encode(t, "v2", model.NewMessage(1, "", "", model.Void("x")))
	log[len(log)-10] = 99
	if d := readStrictly("", log).damage(t, rrconv.DamageCorrupt); !strings.Contains(d.Error(), "type 99") {
		t.Errorf("the error is %q", d.Error())
	}
}

func TestAFrameInWhichZerosBeginIsKeptAndNamed(t *testing.T) {
	t.Parallel()
	log := testutil.Encode(t, "v2", frames(2, 500)...)
	got := readStrictly("", slices.Concat(log[:len(log)-200], make([]byte, 4096)))
	if d := got.damage(t, rrconv.DamageZeros); len(got.messages) != 2 || d.Suspect != 2 || !strings.Contains(d.Error(), "message 2 may") {
		t.Errorf("got %s", got)
	}
	got = readStrictly("", slices.Concat(log, make([]byte, 4096)))
	if d := got.damage(t, rrconv.DamageZeros); d.Suspect != 0 {
		t.Errorf("got %s, but no zero is inside a message", got)
	}
}

// overwriteSize sets the size that the frame declares, wherever the form has it.
func (f form) overwriteSize(frame []byte, size uint32) {
	at := bytes.Index(frame, []byte(f.Magic))
	binary.LittleEndian.PutUint32(frame[at+len(f.Magic):], size)
	if at > 0 {
		binary.LittleEndian.PutUint32(frame, size)
	}
}

func TestOneBadMessageIsAnErrorAndRecoverySkipsJustThat(t *testing.T) {
	t.Parallel()
	eachSearchableForm(t, func(t *testing.T, f form) {
		log := f.rewrite(t, "state.rr2")
		for name, spoil := range map[string]func(frame []byte){
			"noise":              func(frame []byte) { copy(frame, noise(1, len(frame))) },
			"zeros":              func(frame []byte) { clear(frame) },
			"ones":               func(frame []byte) { copy(frame, bytes.Repeat([]byte{0xff}, len(frame))) },
			"body of noise":      func(frame []byte) { copy(frame[16:], noise(1, len(frame))) },
			"body of zeros":      func(frame []byte) { clear(frame[16:]) },
			"magic":              func(frame []byte) { copy(frame, bytes.Repeat([]byte(f.Magic), len(frame))) },
			"size past the end":  func(frame []byte) { f.overwriteSize(frame, 1<<20) },
			"size of 4 GiB":      func(frame []byte) { f.overwriteSize(frame, 1<<32-1) },
			"size too large":     func(frame []byte) { f.overwriteSize(frame, 5000) },
			"size too small":     func(frame []byte) { f.overwriteSize(frame, 100) },
			"size of no message": func(frame []byte) { f.overwriteSize(frame, 0) },
		} {
			for _, bad := range []int{0, 9, 48} {
				t, data := caseOf(t, "%s in message %d", name, bad+1), bytes.Clone(log.data)
				spoil(data[log.bounds[bad]:log.bounds[bad+1]])
				got := readStrictly("", data)
				if d := got.damage(t, rrconv.DamageCorrupt); d.Err.Message != int64(bad+1) || errors.Is(got.err, io.ErrUnexpectedEOF) {
					t.Fatalf("got %s", got)
				}
				testutil.SameMessages(t, got.messages, log.messages[:bad])
				got = readRecovering("", data)
				got.skippedOnly(t, log.bounds[bad], log.bounds[bad+1])
				testutil.SameMessages(t, got.messages, log.without(bad))
			}
		}
	})
}

func TestAnOverwrittenMessageIsNeverATail(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		log := f.rewrite(t, "state.rr2")
		for _, filler := range [][]byte{make([]byte, 9999), bytes.Repeat([]byte{0xff}, 9999), noise(1, 9999)} {
			t, data := caseOf(t, "filled with % x", filler[:4]), bytes.Clone(log.data)
			copy(data[log.bounds[9]:log.bounds[10]], filler)
			readStrictly(f.Name, data).damage(t, rrconv.DamageCorrupt)
			got := readRecovering(f.Name, data)
			got.skippedOnly(t, log.bounds[9], log.bounds[10])
			testutil.SameMessages(t, got.messages, log.without(9))
		}
	})
}

func TestALogThatStartsInsideAMessage(t *testing.T) {
	t.Parallel()
	eachSearchableForm(t, func(t *testing.T, f form) {
		log := f.rewrite(t, "state.rr2")
		for _, missing := range []int{5, 9, 100, log.bounds[1] - 1} {
			t := caseOf(t, "without %d bytes", missing)
			readStrictly("", log.data[missing:]).damage(t, rrconv.DamageCorrupt)
			got := readRecovering("", log.data[missing:])
			got.skippedOnly(t, 0, log.bounds[1]-missing)
			testutil.SameMessages(t, got.messages, log.messages[1:])
		}
	})
}

func TestACutFrameIsNotFilledFromTheNextMessage(t *testing.T) {
	t.Parallel()
	eachSearchableForm(t, func(t *testing.T, f form) {
		log := f.rewrite(t, "camera.rr2")
		for frame := range len(log.messages) - 1 {
			start, end := log.bounds[frame], log.bounds[frame+1]
			for missing := 1; missing < end-start; missing++ {
				if slices.Contains(log.bounds, end+missing) {
					continue // a header or the end follows, so nothing shows the damage
				}
				t, data := caseOf(t, "frame %d without %d bytes", frame+1, missing), slices.Concat(log.data[:end-missing], log.data[end:])
				readStrictly(f.Name, data).damage(t, rrconv.DamageCorrupt)
				testutil.SameMessages(t, readRecovering(f.Name, data).messages, log.without(frame))
			}
		}
	})
}

func TestAMessageMayHoldAnotherAsData(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		parcel := model.NewMessage(1141, "files", "upload", model.Array("bytes", threeMessages(t, f).data))
		log := f.write(t, []*model.Message{parcel, parcel})
		for _, src := range []io.Reader{bytes.NewReader(log.data), iotest.OneByteReader(bytes.NewReader(log.data))} {
			got := readFrom(src, rrconv.ReadOptions{Format: f.Name}, false)
			testutil.SameMessages(t, got.messages, log.messages)
			if got.err != nil {
				t.Error(got.err)
			}
		}
	})
}

func TestRecoveryReportsEachRange(t *testing.T) {
	t.Parallel()
	eachSearchableForm(t, func(t *testing.T, f form) {
		log := f.rewrite(t, "state.rr2")
		data := bytes.Clone(log.data[:len(log.data)-7])
		copy(data[log.bounds[3]:log.bounds[5]], noise(1, len(data)))
		clear(data[log.bounds[20]:log.bounds[21]])
		got := readRecovering("", data)
		testutil.SameMessages(t, got.messages, slices.Concat(log.messages[:3], log.messages[5:20], log.messages[21:49]))
		var ranges []int
		for _, d := range got.skipped {
			ranges = append(ranges, int(d.Offset), int(d.Offset+d.Length))
		}
		want := []int{log.bounds[3], log.bounds[5], log.bounds[20], log.bounds[21], log.bounds[49], len(data)}
		if !slices.Equal(ranges, want) || !got.skipped[2].IsTail() || got.skipped[0].Suspect != 3 {
			t.Errorf("got %s, want the ranges %d", got, want)
		}
	})
}

func TestRecoveryWithNothingToSave(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		got := readRecovering(f.Name, noise(7, 200_000))
		got.skippedOnly(t, 0, 200_000)
		testutil.SameMessages(t, got.messages, nil)
	})
}

func TestResultIsIndependentOfReadSize(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		check := func(data []byte) {
			for _, recovering := range []bool{false, true} {
				o := rrconv.ReadOptions{Format: f.Name, Limits: testutil.FuzzLimits}
				want := readFrom(bytes.NewReader(data), o, recovering)
				got := readFrom(iotest.DataErrReader(iotest.OneByteReader(bytes.NewReader(data))), o, recovering)
				if got.String() != want.String() {
					t.Fatalf("%q\n got %s\nwant %s", data, got, want)
				}
				testutil.SameMessages(t, got.messages, want.messages)
			}
		}
		log, cases := f.write(t, frames(3, 20)), 0
		testutil.EachDamage(log.data, func(data []byte) {
			if cases++; cases%11 == 0 {
				check(data)
			}
		})
		for at := log.bounds[1]; at < log.bounds[2]; at++ {
			// A pipe does not hold a message back just because its last byte could start the next,
			// and without magic, nothing in a message says that it might hold another.
			if at < log.bounds[2]-1 && f.Magic != "" {
				check(slices.Concat(log.data[:at], log.data[log.bounds[2]:]))
			}
			check(slices.Concat(log.data[:at], make([]byte, 300)))
		}
	})
}

func TestV2AndV4MixInOneLog(t *testing.T) {
	t.Parallel()
	messages := frames(6, 100)
	var data []byte
	var starts []int
	for i, m := range messages {
		starts, data = append(starts, len(data)), append(data, testutil.Encode(t, []string{"v2", "v4"}[i%2], m)...)
	}
	for _, format := range []string{"", "v2", "v4"} {
		r, err := rrconv.NewReader(bytes.NewReader(data), rrconv.ReadOptions{Format: format})
		if err != nil {
			t.Fatal(err)
		}
		for i, want := range messages {
			m, err := r.Next()
			if err != nil || !m.Equal(want) || r.Format().Name != []string{"v2", "v4"}[i%2] || r.Position().Offset != int64(starts[i]) {
				t.Fatalf("as %q, message %d: %s at %v, %v", format, i+1, r.Format().Name, r.Position(), err)
			}
		}
	}
	clear(data[starts[2]:starts[3]])
	testutil.SameMessages(t, readRecovering("", data).messages, slices.Concat(messages[:2], messages[3:]))
}

func TestAFailureToReadIsNotDamage(t *testing.T) {
	t.Parallel()
	failure := errors.New("input/output error")
	eachForm(t, func(t *testing.T, f form) {
		log := f.write(t, frames(3, 20))
		for at := range len(log.data) + 1 {
			src := io.MultiReader(bytes.NewReader(log.data[:at]), iotest.ErrReader(failure))
			got := readFrom(src, rrconv.ReadOptions{Format: f.Name}, at%2 == 0)
			if !errors.Is(got.err, failure) || len(got.skipped) > 0 || len(got.messages) != log.countCompleteBefore(at) {
				t.Fatalf("failing at byte %d: got %s", at, got)
			}
		}
	})
}
