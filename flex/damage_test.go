package flex_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/flex"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func bare(buffer []byte) []byte {
	return append(binary.LittleEndian.AppendUint32([]byte("RFLX"), uint32(len(buffer)+8)), buffer...)
}

// underKeyV returns a message whose root has the one key "v". Its value is at an offset in body.
func underKeyV(body []byte, pos int, packedType byte) []byte {
	buffer := append(bytes.Clone(body), 'v', 0, 1, 3)
	for _, slot := range []int{1, 1, 1, len(buffer) + 12 - pos} {
		buffer = binary.LittleEndian.AppendUint32(buffer, uint32(slot))
	}
	return bare(append(buffer, packedType, 5, 9<<2|2, 1))
}

func TestToleratedFormsAreRead(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		data []byte
		want model.Element
	}{
		"an unaligned vector": {underKeyV([]byte{0xee, 2, 0, 0xff, 0xff, 0, 1, 1 << 2, 2 << 2}, 3, 10<<2|1),
			model.List("v", model.Numbers[int64]("", -1), model.Numbers[uint64]("", 256))},
		"keys in signed order": {underKeyV([]byte("é\x00a\x00\x02\x06\x04\x02\x01\x02\x07\x08\x08\x08"), 11, 9<<2),
			model.StringMap("v", model.Numbers[uint64]("a", 8), model.Numbers[uint64]("é", 7))},
		"a shared string": {underKeyV([]byte("\x01s\x00\x02\x03\x04\x14\x14"), 4, 10<<2),
			model.List("v", model.String("", "s"), model.String("", "s"))},
		"an old string vector": {underKeyV([]byte("\x02hi\x00\x01\x04"), 5, 15<<2),
			model.Element{Name: "v", Type: model.TypeList, Metadata: []byte("rrconv1.flex: keys\n"), Children: []model.Element{model.String("0", "hi")}}},
	} {
		if m, err := flex.Unmarshal(c.data); err != nil || !m.Find("v").Equal(&c.want) {
			t.Errorf("%s gives %v: %v", name, m, err)
		}
	}
}

// doubling returns vectors that each hold the one before twice, so they describe 2^levels values.
func doubling(levels int) []byte {
	body := []byte{2, 0, 0, 0, 0}
	for range levels {
		body = append(body, 2, 5, 6, 10<<2, 10<<2)
	}
	return underKeyV(body, len(body)-4, 10<<2)
}

func TestInvalidMessagesReportCause(t *testing.T) {
	t.Parallel()
	for want, data := range map[string][]byte{
		"--max-depth":            underKeyV([]byte{1, 0, 10 << 2}, 1, 10<<2),
		"shared or circular":     doubling(60),
		"outside the message":    underKeyV([]byte{1, 200, 10 << 2}, 1, 10<<2),
		"runs past the end":      underKeyV([]byte{255, 0}, 1, 25<<2),
		"no type 30":             underKeyV(nil, 0, 30<<2),
		"float cannot be 2":      underKeyV([]byte{0, 0}, 0, 8<<2|1),
		"is a map":               bare([]byte{5, 1 << 2, 1}),
		"root width 3":           bare([]byte{0, 0, 0, 0, 3}),
		"cannot be 4 bytes long": []byte("RFLX\x04\x00\x00\x00"),
		"the message as 11":      []byte("\x0c\x00\x00\x00RFLX\x0b\x00\x00\x00\x00\x00\x01"),
	} {
		_, err := flex.Unmarshal(data)
		if _, located := errors.AsType[*model.DecodeError](err); !located || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSizeSpanningLaterMessageIsRejected(t *testing.T) {
	t.Parallel()
	messages := testutil.Decode(t, "v2", testutil.Corpus(t, "rr/state.rr2"))[:4]
	log, err := testutil.Write(rrconv.WriteOptions{Format: "flex", Settings: rrconv.Settings{"bare": {"true"}}}, messages...)
	if err != nil {
		t.Fatal(err)
	}
	binary.LittleEndian.PutUint32(log[4:], uint32(bytes.LastIndex(log, []byte("RFLX"))))
	if _, err := testutil.Read(log, rrconv.ReadOptions{}); err == nil {
		t.Error("the damage is not noticed")
	}
	saved, _ := testutil.Read(log, rrconv.ReadOptions{Recover: func(*rrconv.DamageError) {}})
	testutil.SameMessages(t, saved, messages[1:])
}

func TestLimitsApplyToTheRestoredMessage(t *testing.T) {
	t.Parallel()
	nested := model.Numbers("x", 1.0, 2.0)
	for range 10 {
		nested = model.PodMultiDim("x", "x.Pod", []uint32{1, 1, 1, 1, 1, 1, 1, 1}, model.Pod(nested))
	}
	pods := make([]model.Element, 100)
	for i := range pods {
		pods[i] = model.Struct("", strings.Repeat("x", 1000))
	}
	for _, c := range []struct {
		element          model.Element
		sufficient, less model.Limits
	}{
		{nested, model.Limits{MaxDepth: 31}, model.Limits{MaxDepth: 30}},
		{model.List("x", pods...), model.Limits{MaxElements: 101}, model.Limits{MaxElements: 100}},
		{model.List("x", pods...), model.Limits{MaxMessageSize: 110_000}, model.Limits{MaxMessageSize: 90_000}},
	} {
		data := testutil.Encode(t, "flex", event(c.element))
		_, errSufficient := testutil.Read(data, rrconv.ReadOptions{Limits: c.sufficient})
		_, errLess := testutil.Read(data, rrconv.ReadOptions{Limits: c.less})
		if _, limited := errors.AsType[*model.LimitError](errLess); errSufficient != nil || !limited {
			t.Errorf("%+v gives %v, and %+v gives %v", c.sufficient, errSufficient, c.less, errLess)
		}
	}
}

func smallMessages(t testing.TB) [][]byte {
	return append(testutil.SmallLogs(t, "flex", "roboflex/cpp.rflx", "roboflex/python.rflx", "rr/types.rr2"), doubling(3))
}

func TestTruncatedOrMutatedInputGivesValueOrDecodeError(t *testing.T) {
	t.Parallel()
	decoder, encoder, again := flex.NewDecoder(flex.Options{}), flex.NewEncoder(flex.Options{}), flex.NewDecoder(flex.Options{})
	var m, back model.Message
	for _, data := range smallMessages(t) {
		testutil.EachDamage(data, func(damaged []byte) {
			if err := decoder.Decode(damaged, &m); err != nil {
				if _, located := errors.AsType[*model.DecodeError](err); !located {
					t.Fatalf("the error has no place: %v", err)
				}
				return
			}
			out, err := encoder.Append(nil, &m)
			if err != nil || again.Decode(out, &back) != nil || !back.Equal(&m) {
				t.Fatalf("%q does not survive: %v %v", damaged, err, model.Diff(&back, &m))
			}
		})
	}
}

func FuzzDecode(f *testing.F) { testutil.Fuzz(f, "flex", smallMessages(f)) }
