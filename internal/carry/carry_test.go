package carry

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/model"
)

var rich = Dialect{Separator: "~", Sorted: true, Tensors: true}

func message(elements ...model.Element) *model.Message {
	return model.NewMessage(model.WirePacket, "robot", "state", elements...)
}

// pack returns a message's view as a decoder would, in memory of its own.
func pack(t testing.TB, d Dialect, m *model.Message) *model.Message {
	t.Helper()
	fields, err := NewPacker(d, Options{}).Pack(m, Envelope{Header: &model.Message{}})
	if err != nil {
		t.Fatal(err)
	}
	return model.NewMessage(model.EventReq, "", "", fields...).Clone()
}

func restore(t *testing.T, d Dialect, view, want *model.Message) (warnings string) {
	t.Helper()
	if err := NewRestorer(d, model.Limits{}, func(s string) { warnings += s + "\n" }).Restore(view); err != nil {
		t.Fatal(err)
	}
	if differences := model.Diff(view, want); differences != nil {
		t.Errorf("got != want: %v", differences)
	}
	return warnings
}

func pod(n int16) model.Element { return model.Pod(model.Numbers("n", n)) }

func TestPayloadOverridesSkeleton(t *testing.T) {
	t.Parallel()
	item := func(n int64) model.Element { return model.StringMap("", model.Numbers("n", n)) }
	for _, c := range []struct {
		written, changed, want model.Element
		warning                string
	}{
		{model.Numbers[int16]("v", 1), model.Numbers[int64]("v", -300), model.Numbers[int16]("v", -300), ""},
		{model.Numbers[int16]("v", 1), model.Numbers[int64]("v", 70000), model.Numbers[int64]("v", 70000), "v no longer fits its type, int16"},
		{model.Numbers[float32]("v", 1), model.Numbers("v", 0.1), model.Numbers("v", 0.1), "v no longer fits"},
		{model.Numbers("v", 1.0), model.String("v", "one"), model.String("v", "one"), "v no longer fits"},
		{model.Numbers("v", true), model.Numbers[int64]("v", 5), model.Numbers[int64]("v", 5), "v no longer fits"},
		{model.Void("v"), model.List("v"), model.List("v"), "v no longer fits"},
		{model.Struct("v", "x.S", model.List("a", pod(1))), model.Void("v"), model.Void("v"), "v no longer fits its type, struct"},
		{model.Numbers[uint8]("v", 1, 2), model.List("v", model.Numbers("", 3.0)), model.Numbers[uint8]("v", 3), ""},
		{model.List("v", model.Numbers[int8]("", 1)), model.Numbers[int64]("v", 2), model.List("v", model.Numbers[int8]("", 2)), ""},
		{model.NamedArray[int8]("v", "x.V", 1), model.Numbers[int8]("v", 2, 3), model.NamedArray[int8]("v", "x.V", 2, 3), ""},
		{model.Matrix("v", []int8{1, 2}), model.Numbers[int8]("v", 7, 8, 9), model.MultiDim("v", []uint32{3}, []int8{7, 8, 9}), ""},
		{model.PodArray("v", "x.P", pod(1)), model.List("v", item(1), item(2)), model.PodArray("v", "x.P", pod(1), pod(2)), "v has 2 items where rrconv wrote 1"},
		{model.PodArray("v", "x.P", pod(1), model.Pod()), model.List("v", item(5)), model.PodArray("v", "x.P", pod(5)), "v has 1 items"},
		{
			model.PodMultiDim("v", "x.P", []uint32{1, 1}, pod(1)), model.List("v", model.List("", item(1)), model.List("")),
			model.List("v", model.List("", item(1)), model.List("")), "v no longer fits",
		},
		{
			model.Struct("v", "x.S", model.Numbers[int8]("z", 1), model.Struct("gone", "x.T", model.Void("a")), model.Void("b")),
			model.StringMap("v", model.Void("a"), model.Void("b"), model.Numbers[int64]("z", 1)),
			model.Struct("v", "x.S", model.Numbers[int8]("z", 1), model.Void("b"), model.Void("a")),
			"v/gone was removed after rrconv wrote it\nv/a was added",
		},
	} {
		after := model.Numbers[int32]("after", 1)
		view := pack(t, rich, message(c.written, after))
		*view.Find("v") = c.changed
		if got := restore(t, rich, view, message(c.want, after)); !strings.HasPrefix(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("a %v changed to a %v: the warnings are %q, want %q", c.written.Type, c.changed.Type, got, c.warning)
		}
	}
}

func TestEditedEntriesArePreserved(t *testing.T) {
	t.Parallel()
	m := message(model.Numbers[int8]("a", 1))
	m.Entries = append(m.Entries, model.Entry{Type: model.PipePacket, Member: "second"})
	view := pack(t, rich, m)
	view.Find("entries").Children = view.Find("entries").Children[:1]
	view.Entries[0].Elements = append(view.Entries[0].Elements, model.Void("note"))
	m.Entries[1] = model.Entry{Type: model.EventReq, Elements: []model.Element{model.Void("note")}}
	if got := restore(t, rich, view, m); !strings.Contains(got, "entries has 1 items") || !strings.Contains(got, "note was added") {
		t.Errorf("the warnings are %q", got)
	}
}

func TestRestoreAcceptsAnyKeyOrder(t *testing.T) {
	t.Parallel()
	var fields []model.Element
	for i := range 100 {
		fields = append(fields, model.Numbers(fmt.Sprint("f", i*37%100), int16(i)))
	}
	d := Dialect{Separator: "_", Text: true}
	view := pack(t, d, message(fields...))
	slices.Reverse(view.Entries[0].Elements)
	if got := restore(t, d, view, message(fields...)); got != "" {
		t.Errorf("the warnings are %q", got)
	}
}

func TestASkeletonDoesNotGrowWithTheData(t *testing.T) {
	t.Parallel()
	size := func(count int) int {
		pods := model.PodArray("pods", "x.P", slices.Repeat([]model.Element{pod(1)}, count)...)
		return len(pack(t, rich, message(pods, model.Numbers("v", make([]float32, count)...))).Find("_rr").Data)
	}
	if few, many := size(200), size(10000); few != many || few > 70 {
		t.Errorf("it takes %d and %d bytes", few, many)
	}
}

func TestABadSkeletonIsKeptAsAValue(t *testing.T) {
	t.Parallel()
	for index, want := range map[int]string{len(magic): "needs a newer rrconv", bodyOffset + 2: "is damaged"} {
		view := pack(t, rich, message(model.Numbers[int8]("v", 1)))
		view.Find("_rr").Data[index]++
		if got := restore(t, rich, view, view.Clone()); !strings.Contains(got, want) {
			t.Errorf("the warnings are %q, want %q", got, want)
		}
	}
}

// FuzzRestore repairs the checksum, which would otherwise keep a fuzzer out of the skeleton.
func FuzzRestore(f *testing.F) {
	m := message(model.PodMultiDim("grid", "x.P", []uint32{2, 1}, pod(1), pod(2)), model.Matrix("m", []int8{1, 2}),
		model.NamedMultiDim("n", "x.V", []uint32{1}, []float32{1, 2}), model.List("l", model.String("", "x"), model.Void("")))
	m.Metadata, m.SenderName = model.Metadata("a: b\n"), "node"
	several := m.Clone()
	several.Entries = append(several.Entries, model.Entry{Request: 5})
	views := []*model.Message{pack(f, rich, m), pack(f, rich, several)}
	for i, view := range views {
		f.Add(view.Find("_rr").Data[bodyOffset:], i == 1)
	}
	restorer := NewRestorer(rich, model.Limits{MaxElements: 1000}, nil)
	f.Fuzz(func(t *testing.T, body []byte, second bool) {
		view := views[0].Clone()
		if second {
			view = views[1].Clone()
		}
		view.Metadata = model.Metadata("a: c\n")
		skeleton := binary.LittleEndian.AppendUint32(append([]byte(magic), version), crc32.ChecksumIEEE(body))
		view.Find("_rr").Data = slices.Concat(skeleton, body)
		err := restorer.Restore(view)
		if _, limited := errors.AsType[*model.LimitError](err); err != nil && !limited {
			t.Fatal(err)
		} else if err == nil {
			restore(t, rich, pack(t, rich, view), view.Clone())
		}
	})
}
