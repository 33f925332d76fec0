package v4_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

func FuzzDecode(f *testing.F) {
	testutil.Fuzz(f, "v4", testutil.SmallLogs(f, "v4", "rr/v4only.rr4", "rr/camera.rr2"))
}

func TestTruncatedOrMutatedInputGivesValueOrDecodeError(t *testing.T) {
	t.Parallel()
	for _, log := range testutil.SmallLogs(t, "v4", "rr/v4only.rr4")[:2] {
		testutil.EachDamage(log, func(damaged []byte) { testutil.CheckFirstLaw(t, "v4", damaged) })
	}
}

func TestBytesDoNotDependOnEarlierMessages(t *testing.T) {
	t.Parallel()
	used := v4.NewEncoder(v4.Options{})
	for seed := range 300 {
		m := testutil.Message().Example(seed % 150)
		got, err := used.Append(nil, m)
		if err != nil {
			t.Fatal(err)
		}
		testutil.SameBytes(t, got, testutil.Encode(t, "v4", m))
	}
}

func TestEachModeUsesOnlyItsTables(t *testing.T) {
	t.Parallel()
	var items []model.Element
	for range 3 {
		items = append(items, model.Struct("", "x.Repeated", model.Void("packettime")))
	}
	m := model.NewMessage(model.EventReq, "", "", model.List("l", items...))
	for table, want := range map[v4.StringTable]string{v4.TableAll: "0 1", v4.TableDefault: "0 3", v4.TableLocal: "1 1", v4.TableNone: "3 3"} {
		data, err := v4.NewEncoder(v4.Options{StringTable: table}).Append(nil, m)
		if got := fmt.Sprint(bytes.Count(data, []byte("packettime")), bytes.Count(data, []byte("x.Repeated"))); got != want || err != nil {
			t.Errorf("%s spells the two names out %s times, want %s: %v", table, got, want, err)
		}
	}
}

func TestAnEmptyKeyIsWrittenOut(t *testing.T) {
	t.Parallel()
	const element = "\x06\x01\x00\x00\x00\x00" // size, the flag for a name, its length, void, count
	data := testutil.Encode(t, "v4", model.NewMessage(model.EventReq, "", "", model.StringMap("m", model.Void(""))))
	testutil.SameBytes(t, data[len(data)-len(element):], []byte(element))
}

func TestStringCodesCannotExpandPastTheSizeLimit(t *testing.T) {
	t.Parallel()
	items := make([]model.Element, 1000)
	for i := range items {
		items[i] = model.Void(strings.Repeat("n", 1000))
	}
	data := testutil.Encode(t, "v4", model.NewMessage(model.EventReq, "", "", items...))
	_, err := testutil.Read(data, rrconv.ReadOptions{Limits: model.Limits{MaxMessageSize: 10 * len(data)}})
	if limit, ok := errors.AsType[*model.LimitError](err); !ok || limit.Limit != model.LimitMessageSize {
		t.Errorf("got %v", err)
	}
}

func TestVersion3IsRefusedByName(t *testing.T) {
	t.Parallel()
	data := testutil.Encode(t, "v4", &model.Message{})
	data[8] = 3
	if _, err := v4.Unmarshal(data); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "ersion 3") {
		t.Errorf("got %v", err)
	}
}

func TestTheFirstRowOfARepeatedCodeCounts(t *testing.T) {
	t.Parallel()
	for _, code := range []string{"\x01", "\xfd\x01\x04"} {
		sized := func(content string) string { return string(rune(1+len(content))) + content }
		table := "\x02" + code + "\x05first" + code + "\x04last"
		entry := sized("\x08\x6b\x04" + code + "\x00") // an event whose member is that code
		data := []byte("RRAC....\x04\x00" + string(rune(12+len(table))) + "\x20" + table + entry)
		binary.LittleEndian.PutUint32(data[4:], uint32(len(data)))
		if m, err := v4.Unmarshal(data); err != nil || m.Entries[0].Member != "first" {
			t.Errorf("code %x: got %v, %v", code, m, err)
		}
	}
}

func TestTheCountOfAVoidIsIgnored(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "", "", model.Void("v"))
	for format, countSize := range map[string]int{"v2": 4, "v4": 1} {
		data := testutil.Encode(t, format, m)
		data[len(data)-countSize] = 3
		testutil.SameMessages(t, testutil.Decode(t, format, data), []*model.Message{m})
	}
}
