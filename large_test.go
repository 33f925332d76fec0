package rrconv_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

// largeAndSmall has arrays that are written from where they lie, among messages that are copied.
func largeAndSmall() (messages []*model.Message) {
	halves := func(name string, low byte) model.Element {
		return model.Element{Name: name, Type: model.TypeSingle, Metadata: model.Metadata("rrconv1.flex: float16\n"),
			Data: bytes.Repeat([]byte{0, 0, low, 0x3f}, 70_000)}
	}
	matrix := func(seed uint64) *model.Message {
		return model.NewMessage(model.EventReq, "a", "b", model.MultiDim("m", []uint32{350, 400}, noise(seed, 140_000)))
	}
	twoArrays := model.NewMessage(model.EventReq, "a", "b", halves("first", 0x80), model.Void("between"), halves("second", 0xc0))
	return slices.Concat(frames(3, 300_000), frames(20, 100), []*model.Message{matrix(1), matrix(2), matrix(3), twoArrays},
		frames(200, 3000), frames(4, 140_000), frames(2, 10))
}

// appendAll uses an Encoder alone, which copies every array.
func appendAll(t *testing.T, format string, messages []*model.Message) (log []byte) {
	f, err := rrconv.Formats().Lookup(format)
	encoder := f.NewEncoder(rrconv.WriteOptions{})
	for i := 0; err == nil && i < len(messages); i++ {
		log, err = encoder.Append(log, messages[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	return log
}

func converted(t *testing.T, src io.Reader, o rrconv.ConvertOptions) []byte {
	t.Helper()
	var out bytes.Buffer
	if _, err := rrconv.Convert(t.Context(), &out, src, o); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestLargeArraysAreWrittenAsIfCopied(t *testing.T) {
	t.Parallel()
	formats, logs := []string{"v2", "v4", "flex"}, map[string][]byte{}
	for _, format := range formats {
		logs[format] = appendAll(t, format, largeAndSmall())
	}
	for _, from := range formats {
		for _, to := range formats {
			for _, workers := range []int{1, 3} {
				o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: to}, Workers: workers}
				testutil.SameBytes(caseOf(t, "%s to %s on %d", from, to, workers), converted(t, bytes.NewReader(logs[from]), o), logs[to])
			}
		}
	}
}

func TestAWriterKeepsNoLargeArray(t *testing.T) {
	t.Parallel()
	var out bytes.Buffer
	w, err := rrconv.NewWriter(&out, rrconv.WriteOptions{Format: "v2"})
	if err != nil {
		t.Fatal(err)
	}
	written, refused := frames(1, 140_000), frames(1, 150_000)[0]
	refused.Entries[0].Elements = append(refused.Entries[0].Elements, model.Void(strings.Repeat("x", 70_000)))
	want := appendAll(t, "v2", written)
	if w.Write(refused) == nil || w.Write(written[0]) != nil {
		t.Fatal("only the first message is to be refused")
	}
	for _, e := range written[0].Entries[0].Elements {
		clear(e.Data)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	testutil.SameBytes(t, out.Bytes(), want)
}

// inverter is a user's encoder that embeds one of ours, and works on its bytes.
type inverter struct{ *v4.Encoder }

func (e inverter) Append(dst []byte, m *model.Message) ([]byte, error) {
	out, err := e.Encoder.Append(dst, m)
	for i := len(dst); i < len(out); i++ {
		out[i] = ^out[i]
	}
	return out, err
}

func TestAWrappedEncoderGetsEveryByte(t *testing.T) {
	t.Parallel()
	wrap := func(rrconv.WriteOptions) rrconv.Encoder { return inverter{v4.NewEncoder(v4.Options{})} }
	messages := frames(1, 140_000)
	got, err := testutil.Write(rrconv.WriteOptions{Format: "inverse", Formats: rrconv.Table{{Name: "inverse", NewEncoder: wrap}}}, messages...)
	want, errAlone := wrap(rrconv.WriteOptions{}).Append(nil, messages[0])
	if err := errors.Join(err, errAlone); err != nil {
		t.Fatal(err)
	}
	testutil.SameBytes(t, got, want)
}

// failingAt is a file that can be read only in order.
type failingAt struct{ io.ReadSeeker }

func (failingAt) ReadAt([]byte, int64) (int, error) { return 0, errors.ErrUnsupported }

func TestAnyKindOfFileGivesTheSame(t *testing.T) {
	t.Parallel()
	log := testutil.Encode(t, "v2", largeAndSmall()...)
	afterAPreamble := bytes.NewReader(append([]byte("preamble"), log...))
	if _, err := afterAPreamble.Seek(int64(len("preamble")), io.SeekStart); err != nil {
		t.Fatal(err)
	}
	for name, src := range map[string]io.Reader{
		"not at its start": afterAPreamble,
		"without ReadAt":   struct{ io.ReadSeeker }{bytes.NewReader(log)},
		"ReadAt fails":     failingAt{bytes.NewReader(log)},
	} {
		o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "v2"}, Workers: 3}
		testutil.SameBytes(caseOf(t, "%s", name), converted(t, src, o), log)
	}
}
