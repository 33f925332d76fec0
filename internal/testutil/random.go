package testutil

import (
	"bytes"
	"errors"
	"flag"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/google/uuid"
	"pgregory.net/rapid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// Check runs a property on the same cases every time. -rapid.seed and -rapid.checks try others.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if err := setRapidFlags(); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, property)
}

// setRapidFlags runs once, since parallel tests read the flags.
var setRapidFlags = sync.OnceValue(func() (err error) {
	defaults := map[string]string{"rapid.seed": "1", "rapid.checks": "500", "rapid.nofailfile": "true"}
	flag.Visit(func(given *flag.Flag) { delete(defaults, given.Name) })
	for name, value := range defaults {
		err = errors.Join(err, flag.Set(name, value))
	}
	return err
})

// CheckRandomTrees asserts the first law for a format, on short logs of random messages.
func CheckRandomTrees(t *testing.T, o rrconv.WriteOptions) {
	t.Helper()
	Check(t, func(t *rapid.T) {
		messages := rapid.SliceOfN(Message(), 1, 3).Draw(t, "messages")
		messages = append(messages, messages[0])
		data, err := Write(o, messages...)
		if err != nil {
			t.Fatalf("writing: %v", err)
		}
		got, err := Read(data, rrconv.ReadOptions{Format: o.Format, Settings: o.Settings})
		if err != nil {
			t.Fatalf("reading: %v", err)
		}
		SameMessages(t, got, messages)
	})
}

var awkwardText = []string{
	"", "a", "b", "a~", "a~2", "a_2", "0", "1", "-1", "007", "125", "2147483648", "value", "packet", "array", "dims",
	"_meta", "_rr", "_rr_", "entries", "shape", "dtype", "data", "packettime", "timeStamp", "yes", "~", "1:30", "<<",
	"nul\x00mid", "pad\x00", "\xff\xfe", "\t\n", "\nx", "  a\nb\n", "\x1b[31m", "関節", "a/b", "a b",
	"a_name_that_is_longer_than_32_bytes_é", "com.example.Type",
}

var awkwardLines = []string{
	"unreliable\n", "unit: mm\n", "no newline", "\n", "\xff\n",
	"timestamp: 2020-03-09T14:00:00.123456\n", "timestamp: 2020-03-09T14:00:00\n",
	"timestamp: 2020-03-09T14:00:00.123456789\n", "timestamp: 1970-01-01T00:00:00\n", "timestamp: soon\n",
	"rrconv1.v4: priority=5\n", "rrconv1.v4: extended=AA==\n", "rrconv1.v4: literal\n",
	"rrconv1.array\n", "rrconv1.flex: blob\n", "rrconv1.flex: vector\n", "rrconv1.flex: float16\n",
	"rrconv1.flex: no-meta\n", "rrconv1.flex: keys\n", "rrconv1.flex: rank0\n", "rrconv1.counter: 7\n",
	"rrconv1.pva: x\n", "rrconv1.tangence: x\n",
}

// Message draws messages of every type, with awkward names, values and metadata. Some break value
// rules, since codecs must keep those too. All fit v2.
func Message() *rapid.Generator[*model.Message] {
	return rapid.Custom(func(t *rapid.T) *model.Message {
		d := drawer{t}
		m := &model.Message{Metadata: d.metadata(2), Extended: d.extended()}
		if d.oneIn(2) {
			m.Sender, m.SenderName, m.SenderEndpoint = uuid.UUID(d.bytes(16)), d.text(), d.uint32()
		}
		if d.oneIn(4) {
			m.Receiver, m.ReceiverName, m.ReceiverEndpoint = uuid.UUID(d.bytes(16)), d.text(), d.uint32()
			m.ID, m.ResID, m.Priority, m.Unreliable = uint16(d.uint32()), uint16(d.uint32()), uint16(d.uint32()), d.oneIn(2)
		}
		for range pick(d, 1, 1, 1, 0, 2, 3) {
			e := model.Entry{Type: pick(d, model.EventReq, model.WirePacket, 0, 40000), Path: d.text(), Member: d.text(),
				Metadata: d.metadata(6), Extended: d.extended(), Elements: d.elements(3)}
			if d.oneIn(4) {
				e.Request, e.Error = d.uint32(), model.ErrorCode(d.uint32())
			}
			m.Entries = append(m.Entries, e)
		}
		return m
	})
}

type drawer struct{ t *rapid.T }

func pick[V any](d drawer, values ...V) V { return rapid.SampledFrom(values).Draw(d.t, "") }

func (d drawer) upTo(n int) int     { return rapid.IntRange(0, n).Draw(d.t, "") }
func (d drawer) oneIn(n int) bool   { return d.drawUniform(n) == n-1 }
func (d drawer) uint32() uint32     { return rapid.Uint32().Draw(d.t, "") }
func (d drawer) bytes(n int) []byte { return rapid.SliceOfN(rapid.Byte(), n, n).Draw(d.t, "") }

// drawUniform returns a number below n, without rapid's bias towards small values.
func (d drawer) drawUniform(n int) int { return int(d.uint32()*2654435761>>16) % n }

func (d drawer) text() string {
	if d.oneIn(8) {
		return rapid.StringN(0, 12, -1).Draw(d.t, "")
	}
	return awkwardText[d.drawUniform(len(awkwardText))]
}

func (d drawer) metadata(rarity int) (md model.Metadata) {
	for more := d.oneIn(rarity); more; more = d.oneIn(3) {
		md = append(md, awkwardLines[d.drawUniform(len(awkwardLines))]...)
	}
	return md
}

func (d drawer) extended() []byte {
	if d.oneIn(12) {
		return d.bytes(1 + d.upTo(5))
	}
	return nil
}

func (d drawer) elements(depth int) (elements []model.Element) {
	for range d.upTo(4) {
		elements = append(elements, d.element(depth))
	}
	return elements
}

func (d drawer) element(depth int) model.Element {
	var e model.Element
	switch {
	case depth > 0 && d.oneIn(2):
		e = d.container(depth - 1)
	case d.oneIn(5):
		e = model.String("", d.text())
	case !d.oneIn(10):
		e = d.numbers(pick(d, 1, 1, 0, 2, 3, 7, 70))
	}
	e.Name, e.Metadata, e.Extended = d.text(), d.metadata(6), d.extended()
	if d.oneIn(12) {
		e.TypeName = d.text()
	}
	return e
}

func (d drawer) numbers(count int) model.Element {
	types := slices.DeleteFunc(model.Types(), func(t model.Type) bool { return !t.IsNumeric() })
	e := model.Element{Name: "array", Type: types[d.drawUniform(len(types))]}
	part := numeric.Kind(e.Type).Part()
	for range count * e.Type.Size() / part.Size() {
		bits := rapid.Uint64().Draw(d.t, "")
		switch {
		case part == numeric.Bool && !d.oneIn(10):
			bits &= 1
		case part == numeric.Double && d.oneIn(2):
			bits = pick[uint64](d, 1<<63, 0x3ff8<<48, 0x7ff0<<48, 0x7ff8<<48, 0x7ff0<<48|1, 0x3fb999999999999a)
		case part == numeric.Single && d.oneIn(2):
			bits = pick[uint64](d, 1<<31, 0x3fc0<<16, 0xff80<<16, 0x7fc0<<16, 0x7f800001, 0x3dcccccd)
		}
		e.Data = numeric.AppendUint(e.Data, bits, part.Size())
	}
	return e
}

func (d drawer) container(depth int) model.Element {
	types := slices.DeleteFunc(model.Types(), func(t model.Type) bool {
		return !t.IsContainer() || t == model.TypeLegacyMultiDim
	})
	e := model.Element{Type: types[d.drawUniform(len(types))]}
	if d.oneIn(6) {
		e.Children = d.elements(depth)
		return e
	}
	dims, cells := make([]uint32, 1+d.upTo(2)), 1
	for i := range dims {
		dims[i] = pick[uint32](d, 2, 1, 3, 0)
		cells *= int(dims[i])
	}
	switch e.Type {
	case model.TypeList:
		return model.List("", d.items(depth, d.upTo(4))...)
	case model.TypePodArray:
		return model.PodArray("", "x.Pod", d.pods(depth, d.upTo(3))...)
	case model.TypePodMultiDim:
		e = model.PodMultiDim("", "x.Pod", dims, d.pods(min(depth, 1), cells)...)
	case model.TypeNamedArray:
		e.TypeName, e.Children = "x.Vec", []model.Element{d.numbers(d.upTo(4))}
	case model.TypeNamedMultiDim:
		e = model.NamedMultiDim[int8]("", "x.Vec", dims, nil)
		e.Children[1].Children[0] = d.numbers(cells * (1 + d.upTo(2)))
	case model.TypeMultiDim:
		e.Children = []model.Element{model.Numbers("dims", dims...), d.numbers(cells)}
	default:
		e.TypeName, e.Children = pick(d, "", "x.Struct"), d.elements(depth)
		for i := 0; e.Type == model.TypeInt32Map && i < len(e.Children); i++ {
			e.Children[i].Name = strconv.Itoa(int(int32(d.uint32())))
		}
	}
	return d.perturb(e)
}

// perturb sometimes makes the children of a container irregular.
func (d drawer) perturb(e model.Element) model.Element {
	if len(e.Children) == 0 || !d.oneIn(4) {
		return e
	}
	part := &e.Children[d.upTo(len(e.Children)-1)]
	switch d.upTo(2) {
	case 0:
		part.Metadata = d.metadata(2)
	case 1:
		part.Data = bytes.Repeat(part.Data, 2)
	default:
		slices.Reverse(e.Children)
	}
	return e
}

// items are often alike, as in real lists.
func (d drawer) items(depth, count int) (items []model.Element) {
	for i := range count {
		if i > 0 && d.oneIn(2) {
			items = append(items, items[i-1].Clone())
		} else {
			items = append(items, d.element(depth))
		}
	}
	return items
}

func (d drawer) pods(depth, count int) (pods []model.Element) {
	for i := range count {
		if i > 0 && !d.oneIn(3) {
			pods = append(pods, pods[i-1].Clone())
		} else {
			pods = append(pods, model.Pod(d.elements(depth)...))
		}
	}
	return pods
}
