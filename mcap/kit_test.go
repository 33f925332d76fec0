package mcap_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math/big"
	"path"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// layouts name the files in testdata that Foxglove's writer made of the same 32 messages.
var layouts = []string{"plain", "zstd", "lz4", "unchunked", "bare"}

func sample(t testing.TB, layout string) []byte {
	t.Helper()
	return testutil.ReadFile(t, "testdata/"+layout+".mcap")
}

// outcome is all that reading gave.
type outcome struct {
	messages []*model.Message
	skipped  []*rrconv.DamageError
	notices  []string
	err      error
}

func readWith(src io.Reader, o rrconv.ReadOptions, recovering bool) (out outcome) {
	o.Formats, o.Format = all.Formats(), "mcap"
	o.Notify = func(n rrconv.Notice) { out.notices = append(out.notices, n.Text) }
	if recovering {
		o.Recover = func(d *rrconv.DamageError) { out.skipped = append(out.skipped, d) }
	}
	r, err := rrconv.NewReader(src, o)
	for err == nil {
		var m *model.Message
		if m, err = r.Next(); err == nil {
			out.messages = append(out.messages, m)
		}
	}
	if !errors.Is(err, io.EOF) {
		out.err = err
	}
	return out
}

func read(data []byte) outcome    { return readWith(bytes.NewReader(data), rrconv.ReadOptions{}, false) }
func salvage(data []byte) outcome { return readWith(bytes.NewReader(data), rrconv.ReadOptions{}, true) }

func mustRead(t testing.TB, data []byte) []*model.Message {
	t.Helper()
	out := read(data)
	if out.err != nil {
		t.Fatal(out.err)
	}
	return out.messages
}

func convert(t testing.TB, data []byte, o rrconv.ConvertOptions) []byte {
	t.Helper()
	var out bytes.Buffer
	o.Read.Formats, o.Write.Formats = all.Formats(), all.Formats()
	if _, err := rrconv.Convert(t.Context(), &out, bytes.NewReader(data), o); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func to(format string) rrconv.ConvertOptions {
	return rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: format}}
}

// row is a message as the outside programs print it.
type row struct {
	Topic  string
	Time   int64
	Values any
}

func decodeLines[T any](t testing.TB, lines []byte) (all []T) {
	t.Helper()
	decoder := json.NewDecoder(bytes.NewReader(lines))
	for decoder.UseNumber(); decoder.More(); {
		all = append(all, *new(T))
		if err := decoder.Decode(&all[len(all)-1]); err != nil {
			t.Fatal(err)
		}
	}
	return all
}

func rowsOf(t testing.TB, data []byte) (rows []row) {
	t.Helper()
	type line struct {
		Path, Member string
		Time         time.Time
		Values       any
	}
	for _, l := range decodeLines[line](t, convert(t, data, to("jsonl"))) {
		rows = append(rows, row{path.Join(l.Path, l.Member), l.Time.UnixNano(), l.Values})
	}
	return rows
}

func sameRows(t testing.TB, got, expected []row) {
	t.Helper()
	exactly := cmp.Comparer(func(a, b json.Number) bool {
		x, _ := new(big.Rat).SetString(a.String())
		y, _ := new(big.Rat).SetString(b.String())
		return x.Cmp(y) == 0
	})
	if len(got) != len(expected) || len(expected) == 0 {
		t.Fatalf("got %d rows, want %d", len(got), len(expected))
	}
	for i := range expected {
		if diff := cmp.Diff(expected[i], got[i], exactly); diff != "" {
			t.Fatalf("row %d of %s (-want +got):\n%s", i, expected[i].Topic, diff)
		}
	}
}

// The rest spells files out by hand.

const magic = "\x89MCAP0\r\n"

// pack lays numbers out in little-endian order, a string after its length, and bytes as they are.
func pack(values ...any) (data []byte) {
	for _, v := range values {
		if text, ok := v.(string); ok {
			data = append(binary.LittleEndian.AppendUint32(data, uint32(len(text))), text...)
		} else {
			data, _ = binary.Append(data, binary.LittleEndian, v)
		}
	}
	return data
}

func record(op byte, fields ...any) []byte {
	content := pack(fields...)
	return pack(op, uint64(len(content)), content)
}

func channel(id uint16, topic, encoding, schemaEncoding, schema string) []byte {
	return append(record(3, id, "lab/msg/T", schemaEncoding, schema), record(4, id, id, topic, encoding, "")...)
}

func message(id uint16, time uint64, payload []byte) []byte {
	return record(5, id, uint32(0), time, time, payload)
}

// chunk has no compression and no checksum, as ROS 2 writes it by default.
func chunk(records ...[]byte) []byte {
	data := slices.Concat(records...)
	return record(6, uint64(0), uint64(0), uint64(len(data)), uint32(0), "", uint64(len(data)), data)
}

func file(records ...[]byte) []byte {
	return pack([]byte(magic), record(1, "", ""), slices.Concat(records...), record(15, uint32(0)), record(2, make([]byte, 20)), []byte(magic))
}

// offsetsOf returns where the records of a kind start and end, among those in no chunk.
func offsetsOf(data []byte, op byte) (offsets [][2]int) {
	for at := len(magic); at < len(data)-len(magic); {
		end := at + 9 + int(binary.LittleEndian.Uint64(data[at+1:]))
		if data[at] == op {
			offsets = append(offsets, [2]int{at, end})
		}
		at = end
	}
	return offsets
}
