package template_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// A codec that has met a message several times has a template for it, and one that has met it once has
// none. These tests check that both give the same result for any next message.
const withTemplate, withoutTemplate = 4, 1

var formats = []string{"flex", "pva", "tangence"}

func getFormat(name string) rrconv.Format {
	f, _ := rrconv.Formats().Lookup(name)
	return f
}

func samples(t testing.TB, random int) []*model.Message {
	pods := testutil.Messages(testutil.Pods, 1)[0]
	detections := pods.Find("1/packet")
	detections.Children = detections.Children[:3]
	messages := []*model.Message{testutil.Messages(testutil.State, 2)[1], pods, model.NewMessage(model.EventReq, "dvs", "DVSEigenData",
		model.Matrix("m", []int16{1, 2, 3}, []int16{4, 5, 6}), model.String("s", "text"), model.Numbers("b", true, false),
		model.List("l", model.String("", "a"), model.String("", "b")), model.Numbers[uint8]("_rr", 'r', 'r', 'b'))}
	messages = append(messages, messages[2].Clone())
	messages[3].Entries[0].Path, messages[3].Entries[0].Elements = "lab", messages[3].Entries[0].Elements[:4]
	for _, file := range []string{"rr/types.rr2", "roboflex/cpp.rflx", "roboflex/python.rflx"} {
		messages = append(messages, testutil.Decode(t, "", testutil.Corpus(t, file))...)
	}
	for seed := range random {
		messages = append(messages, testutil.Message().Example(seed))
	}
	return messages
}

// mutateBytes changes a few bytes, to values that are likely to change a width or break a rule.
func mutateBytes(r *rand.Rand, data []byte) {
	if len(data) == 0 {
		return
	}
	pos := r.IntN(len(data))
	switch r.IntN(4) {
	case 0:
		clear(data[pos:])
	case 1:
		data[pos]++
	default:
		data[pos] = []byte{0, 1, 2, '\n', 'c', 0x7f, 0x80, 0xff}[r.IntN(8)]
	}
}

func variant(r *rand.Rand, m *model.Message) *model.Message {
	m = m.Clone()
	var all []*model.Element
	var collect func([]model.Element)
	collect = func(elements []model.Element) {
		for i := range elements {
			all = append(all, &elements[i])
			collect(elements[i].Children)
		}
	}
	for i := range m.Entries {
		collect(m.Entries[i].Elements)
	}
	for n := r.IntN(3); n > 0 && len(all) > 0; n-- {
		mutateBytes(r, all[r.IntN(len(all))].Data)
	}
	switch choice := r.IntN(24); {
	case choice < 3:
		mutateBytes(r, m.Metadata)
	case choice < 5:
		m.ID += uint16(r.IntN(200))
	case choice == 5:
		m.Sender[0]++
	case choice == 6:
		m.SenderName += "x"
	case len(all) == 0:
	case choice == 7:
		m.Entries[0].Request++
	case choice == 8:
		all[r.IntN(len(all))].Name += "x"
	case choice == 9:
		all[r.IntN(len(all))].TypeName += "x"
	case choice == 10:
		mutateBytes(r, all[r.IntN(len(all))].Metadata)
	case choice == 11:
		all[r.IntN(len(all))].Extended = []byte{1}
	}
	return m
}

// encodeAfter returns the bytes of next, and those before them, from an encoder that has already encoded m several times.
func encodeAfter(t testing.TB, f rrconv.Format, o rrconv.WriteOptions, m *model.Message, times int, next *model.Message) (before, last []byte) {
	enc := f.NewEncoder(o)
	for i, each := range append(slices.Repeat([]*model.Message{m}, times), next) {
		var err error
		before = append(before, last...)
		if records, ok := enc.(format.RecordEncoder); ok {
			last, err = records.AppendRecord(nil, &format.Record{Message: each, SourceMessageNumber: int64(300*(i/times)) + 1})
		} else {
			last, err = enc.Append(nil, each)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return before, last
}

// decodeAll returns the message or the error of the last frame.
func decodeAll(d rrconv.Decoder, data []byte) (m *model.Message, err error) {
	for m = new(model.Message); len(data) > 0; {
		size, sizeErr := d.FrameSize(data, true)
		if sizeErr != nil || size == 0 || size > int64(len(data)) {
			size = int64(len(data))
		}
		// A caller may edit a message in place, which must not reach the next.
		for i := 0; err == nil && i < len(m.Entries); i++ {
			for k := range m.Entries[i].Elements {
				clear(m.Entries[i].Elements[k].Data)
				m.Entries[i].Elements[k] = model.Void("edited")
			}
		}
		err, data = d.Decode(bytes.Clone(data[:size]), m), data[size:]
	}
	return m, err
}

func checkDecoding(t testing.TB, f rrconv.Format, once, again, next []byte) {
	t.Helper()
	var notices [2][]string
	decoder := func(i int) rrconv.Decoder {
		return f.NewDecoder(rrconv.ReadOptions{Limits: testutil.FuzzLimits, Notify: func(n rrconv.Notice) { notices[i] = append(notices[i], n.Text) }})
	}
	want, wantErr := decodeAll(decoder(0), slices.Concat(once, next))
	got, err := decodeAll(decoder(1), slices.Concat(once, bytes.Repeat(again, withTemplate), next))
	if fmt.Sprint(err, notices[1]) != fmt.Sprint(wantErr, notices[0]) {
		t.Fatalf("%s: got %v and %q, want %v and %q", f.Name, err, notices[1], wantErr, notices[0])
	}
	if err == nil {
		testutil.SameMessages(t, []*model.Message{got}, []*model.Message{want})
	}
}

func checkVariant(t testing.TB, r *rand.Rand, f rrconv.Format, m *model.Message) {
	t.Helper()
	o := rrconv.WriteOptions{Plain: r.IntN(6) == 0, Arrays: r.IntN(6) == 0}
	next := variant(r, m)
	once, want := encodeAfter(t, f, o, m, withoutTemplate, next)
	_, got := encodeAfter(t, f, o, m, withTemplate, next)
	testutil.SameBytes(t, got, want)
	_, again := encodeAfter(t, f, o, m, withoutTemplate, m)
	if r.IntN(2) == 0 {
		mutateBytes(r, got[r.IntN(len(got)):][:1])
	}
	checkDecoding(t, f, once, again, got)
}

func TestATemplateChangesNoOutcome(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 2))
	for i, m := range samples(t, 40) {
		for _, name := range formats {
			for range max(40-4*i, 4) {
				checkVariant(t, r, getFormat(name), m)
			}
		}
	}
}

func FuzzATemplateChangesNoOutcome(f *testing.F) {
	messages := samples(f, 100)
	f.Add(uint64(1), uint8(0), uint8(0))
	f.Fuzz(func(t *testing.T, seed uint64, sample, name uint8) {
		checkVariant(t, rand.New(rand.NewPCG(seed, 0)), getFormat(formats[int(name)%len(formats)]), messages[int(sample)%len(messages)])
	})
}

// In a FlexBuffer, the bytes of a blob can be those of a key too.
func TestBytesThatAreReadTwiceAreCompared(t *testing.T) {
	t.Parallel()
	frame := func(key byte) []byte {
		return []byte{'R', 'F', 'L', 'X', 21, 0, 0, 0, 1, key, 0, 1, 3, 1, 1, 1, 7, 25 << 2, 2, 9 << 2, 1}
	}
	if m := testutil.Decode(t, "flex", frame('a'))[0]; !bytes.Equal(m.Find("a").Data, []byte("a")) {
		t.Fatalf("got %v", m)
	}
	checkDecoding(t, getFormat("flex"), frame('a'), frame('a'), frame('b'))
}

func TestAPartialUpdateFollowsRepeatedOnes(t *testing.T) {
	t.Parallel()
	var log []*model.Message
	for i := range uint8(6) {
		log = append(log, model.NewMessage(model.EventReq, "p", "m", model.Numbers("a", i), model.Numbers("b", i)))
	}
	const onlyA = "\xca\x02\x40\x0d\x09\x00\x00\x00" + "\x01\x00\x00\x00\x00" + "\x01\x02" + "\x63" + "\x00"
	got := testutil.Decode(t, "pva", append(testutil.Encode(t, "pva", log...), onlyA...))
	testutil.SameMessages(t, got, append(log, model.NewMessage(model.EventReq, "p", "m", model.Numbers[uint8]("a", 99), model.Numbers[uint8]("b", 5))))
}
