package rrconv_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strconv"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// These tests open many thousands of tiny logs, and would spend most of their time collecting.
func init() { debug.SetGCPercent(800) }

// form is one way to write a binary log.
type form struct {
	rrconv.Format
	bare bool
}

// eachForm runs a subtest for every binary form that can be read back.
func eachForm(t *testing.T, test func(t *testing.T, f form)) {
	t.Helper()
	eachFormThat(t, func(rrconv.Format) bool { return true }, test)
}

// eachSearchableForm leaves out the forms in which a message cannot be decoded on its own.
func eachSearchableForm(t *testing.T, test func(t *testing.T, f form)) {
	t.Helper()
	eachFormThat(t, func(f rrconv.Format) bool { return f.Stateless && f.Magic != "" }, test)
}

func eachFormThat(t *testing.T, suits func(rrconv.Format) bool, test func(t *testing.T, f form)) {
	t.Helper()
	for _, f := range formsThat(suits) {
		t.Run(f.Name+map[bool]string{true: "-bare"}[f.bare], func(t *testing.T) { test(t, f) })
	}
}

func formsThat(suits func(rrconv.Format) bool) (forms []form) {
	for _, f := range rrconv.Formats() {
		if f.Text || f.NewDecoder == nil || !suits(f) {
			continue
		}
		forms = append(forms, form{Format: f})
		if f.MagicOffset > 0 {
			forms = append(forms, form{f, true})
		}
	}
	return forms
}

// sample is a log whose message i runs from bounds[i] to bounds[i+1].
type sample struct {
	format   string
	messages []*model.Message
	data     []byte
	bounds   []int
}

func (f form) write(t *testing.T, messages []*model.Message) sample {
	t.Helper()
	var out bytes.Buffer
	w, err := rrconv.NewWriter(&out, rrconv.WriteOptions{Format: f.Name, Settings: rrconv.Settings{"bare": {strconv.FormatBool(f.bare)}}})
	if err != nil {
		t.Fatal(err)
	}
	bounds := []int{0}
	for _, m := range messages {
		if err := errors.Join(w.Write(m), w.Flush()); err != nil {
			t.Fatal(err)
		}
		bounds = append(bounds, out.Len())
	}
	return sample{f.Name, messages, out.Bytes(), bounds}
}

// rewrite returns a v2 log of the corpus in this form.
func (f form) rewrite(t *testing.T, name string) sample {
	t.Helper()
	return f.write(t, testutil.Decode(t, "v2", testutil.Corpus(t, "rr/"+name)))
}

// countCompleteBefore counts the messages that end at or before an offset.
func (s sample) countCompleteBefore(offset int) int {
	n, _ := slices.BinarySearch(s.bounds, offset+1)
	return n - 1
}

func (s sample) without(message int) []*model.Message {
	return slices.Concat(s.messages[:message], s.messages[message+1:])
}

// frames returns messages that end in so many bytes of noise, as camera frames do.
func frames(count, pixels int) []*model.Message {
	var messages []*model.Message
	for i := range count {
		messages = append(messages, model.NewMessage(1141, "camera", "frames",
			model.Numbers("number", uint32(i)), model.Array("pixels", noise(uint64(i), pixels))))
	}
	return messages
}

// noise returns seeded bytes, none of them zero.
func noise(seed uint64, size int) []byte {
	random, data := rand.New(rand.NewPCG(seed, 1)), make([]byte, size)
	for i := range data {
		data[i] = byte(1 + random.IntN(255))
	}
	return data
}

// reading is all that a Reader said about a log.
type reading struct {
	messages []*model.Message
	skipped  []*rrconv.DamageError
	err      error
}

func readFrom(src io.Reader, o rrconv.ReadOptions, recovering bool) (got reading) {
	if recovering {
		o.Recover = func(d *rrconv.DamageError) { got.skipped = append(got.skipped, d) }
	}
	r, err := rrconv.NewReader(src, o)
	if err != nil {
		return reading{err: err}
	}
	for m, err := range r.All() {
		got.err = err
		if err == nil {
			got.messages = append(got.messages, m)
		}
	}
	return got
}

func readStrictly(format string, data []byte) reading {
	return readFrom(bytes.NewReader(data), rrconv.ReadOptions{Format: format}, false)
}

func readRecovering(format string, data []byte) reading {
	return readFrom(bytes.NewReader(data), rrconv.ReadOptions{Format: format}, true)
}

// damage returns the damage that ended the reading, which must be of one of these kinds.
func (r reading) damage(t testutil.T, kinds ...rrconv.DamageKind) rrconv.DamageError {
	t.Helper()
	d, ok := errors.AsType[*rrconv.DamageError](r.err)
	if !ok || !slices.Contains(kinds, d.Kind) {
		t.Fatalf("got %s, want damage of kind %s", r, kinds)
	}
	return *d
}

// skippedOnly fails unless recovery skipped one range, and that from one offset up to another.
func (r reading) skippedOnly(t testutil.T, from, to int) {
	t.Helper()
	if r.err != nil || len(r.skipped) != 1 || r.skipped[0].Offset != int64(from) || r.skipped[0].Length != int64(to-from) {
		t.Fatalf("got %s, want %d bytes skipped at %d", r, to-from, from)
	}
}

func (r reading) String() string {
	text := fmt.Sprintf("%d messages", len(r.messages))
	for _, d := range r.skipped {
		text += ", skipped " + describe(d)
	}
	return text + ", then " + describe(r.err)
}

func describe(err error) string {
	if d, ok := errors.AsType[*rrconv.DamageError](err); ok {
		return fmt.Sprintf("%s %d+%d (%v)", d.Kind, d.Offset, d.Length, d)
	}
	return fmt.Sprint(err)
}

// inCase names the case of a loop in a failure.
type inCase struct {
	*testing.T
	name string
}

func caseOf(t *testing.T, format string, args ...any) inCase {
	return inCase{t, fmt.Sprintf(format, args...)}
}

func (c inCase) Fatalf(format string, args ...any) {
	c.Helper()
	c.T.Fatalf("%s: %s", c.name, fmt.Sprintf(format, args...))
}
