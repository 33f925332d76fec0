package mcap_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

// removeChecksums zeroes every CRC, which marks it as absent.
func removeChecksums(data []byte) []byte {
	for _, chunk := range offsetsOf(data, 6) {
		clear(data[chunk[0]+9+24:][:4])
	}
	for _, end := range slices.Concat(offsetsOf(data, 15), offsetsOf(data, 2)) {
		clear(data[end[1]-4 : end[1]])
	}
	return data
}

func listMismatches(t *testing.T, data []byte) string {
	t.Helper()
	source := open(t, data)
	mismatches := source.(interface{ VerifyIndexes() func() []string }).VerifyIndexes()
	rest(t, source)
	return strings.Join(mismatches(), "\n")
}

func TestVerificationAcceptsValidFiles(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, data []byte) {
		if mismatches := listMismatches(t, slices.Concat(data, data)); mismatches != "" {
			t.Error(mismatches)
		}
	}
	for _, layout := range layouts {
		check(t, sample(t, layout))
	}
	check(t, writeIndexed(t, []int{5, 2}, []int{1}))
	testutil.EachFile(t, "", "*/*.mcap", func(t *testing.T, path string) { check(t, testutil.ReadFile(t, path)) })
}

func TestVerificationReportsMismatches(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		op          byte
		fieldOffset int
		expected    string
	}{
		{6, 8, "chunk declares the time range"}, {7, 0, "message index of channel"}, {7, 6, "message index"}, {7, 14, "message index"},
		{8, 0, "declares the time range"}, {8, 16, "no chunk starts"}, {8, 24, "sizes"}, {8, 38, "its message indexes"},
		{11, 22, "chunks"}, {11, 26, "summary declares the time range"}, {11, 48, "messages on channel"},
		{4, 9, "contradicts"}, {14, 1, "summary offset"}, {2, 0, "footer"},
	} {
		data := removeChecksums(sample(t, "plain"))
		data[offsetsOf(data, c.op)[0][0]+9+c.fieldOffset] ^= 1
		if actual := listMismatches(t, data); !strings.Contains(actual, c.expected) {
			t.Errorf("opcode %d, offset %d: got %q, expected %q", c.op, c.fieldOffset, actual, c.expected)
		}
	}
}

func TestCorruptOpcodeIsReportedByACut(t *testing.T) {
	t.Parallel()
	data := removeChecksums(sample(t, "plain"))
	chunk := offsetsOf(data, 6)[3][0]
	firstMessage := chunk + 9 + 40
	if data[firstMessage] != 5 {
		t.Fatal("the chunk does not start with a message")
	}
	for _, offset := range []int{chunk, firstMessage} {
		for bit := range 8 {
			data[offset] ^= 1 << bit
			for _, src := range []io.Reader{bytes.NewReader(data), io.MultiReader(bytes.NewReader(data))} {
				filter := &rrconv.Filter{Messages: []string{"5-28"}}
				if out := readWith(src, rrconv.ReadOptions{Filter: filter}, false); out.err == nil {
					t.Errorf("byte %d, bit %d, %T: got %d messages and no error", offset, bit, src, len(out.messages))
				}
			}
			data[offset] ^= 1 << bit
		}
	}
}

func TestCutReadsAChunkWhoseTimeRangeIsWrong(t *testing.T) {
	t.Parallel()
	data := removeChecksums(writeIndexed(t, []int{1, 2}, []int{3, 4}, []int{5, 6}))
	for _, declared := range slices.Concat(offsetsOf(data, 6), offsetsOf(data, 8)) {
		copy(data[declared[0]+9+8:], data[declared[0]+9:][:8]) // the end time becomes the start time
	}
	o := to("jsonl")
	o.Read.Filter = &rrconv.Filter{Since: "3s", Until: "4s"}
	if actual := parseValues(t, convert(t, data, o)); !slices.Equal(actual, []int{4}) {
		t.Errorf("got %v, expected [4]", actual)
	}
}

func TestValidRecordsAreNotDamage(t *testing.T) {
	t.Parallel()
	extension, value := bytes.Repeat([]byte("x"), 2000), message(1, 0, []byte("1"))
	attach := func(name string) []byte {
		fields := pack(uint64(0), uint64(0), name, "", uint64(3), []byte("abc"))
		return record(9, fields, crc32.ChecksumIEEE(fields), extension)
	}
	likeIndex := message(1, 1<<40, []byte(`{"v":         1}`))
	binary.LittleEndian.PutUint32(likeIndex[9+2:], 32) // the sequence equals the size of an index's entries
	for name, records := range map[string][]byte{
		"extended attachment":     slices.Concat(attach("a"), value),
		"long attachment name":    slices.Concat(attach(strings.Repeat("a", 70_000)), value),
		"extended chunk":          record(6, chunk(value)[9:], extension),
		"message like an index":   slices.Concat(chunk(), likeIndex),
		"private record in chunk": slices.Concat(chunk(record(0x85, extension), value), record(7, uint16(1), uint32(16), make([]byte, 16))),
	} {
		if out := read(file(channel(1, "/data", "json", "", ""), records)); out.err != nil || len(out.messages) != 1 {
			t.Errorf("%s: got %d messages and error %v", name, len(out.messages), out.err)
		}
	}
}
