package mcap_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/internal/window"
	"github.com/rrconv/rrconv/mcap"
	"github.com/rrconv/rrconv/model"
)

func open(t *testing.T, data []byte) rrconv.Source {
	t.Helper()
	source, err := mcap.Format().NewSource(window.New(bytes.NewReader(data), int64(len(data))), rrconv.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func rest(t *testing.T, source rrconv.Source) (messages []*model.Message) {
	t.Helper()
	for m := new(model.Message); ; messages = append(messages, m.Clone()) {
		if _, err := source.Next(m); errors.Is(err, io.EOF) {
			return messages
		} else if err != nil {
			t.Fatal(err)
		}
	}
}

func TestRolledBackMessagesAreReread(t *testing.T) {
	t.Parallel()
	eachLayout(t, func(t *testing.T, data []byte, sent []*model.Message) {
		source := open(t, data)
		var runs [3]format.Chunk
		var counts [3]int
		for i := range runs {
			runs[i] = codec.Fork[format.Chunk](source, nil)
			counts[i] = runs[i].Read(900)
		}
		var got []*model.Message
		for i := range counts[0] {
			r := format.Record{Message: new(model.Message)}
			if err := runs[0].Decode(i, &r); err != nil {
				t.Fatal(err)
			}
			got = append(got, r.Message.Clone())
		}
		runs[0].Commit()
		runs[1].Rollback()
		runs[2].Rollback()
		if slices.Contains(counts[:], 0) {
			t.Errorf("the runs have %d messages", counts)
		}
		testutil.SameMessages(t, append(got, rest(t, source)...), sent)
	})
}

func TestIndexDescribesSkippedChunks(t *testing.T) {
	t.Parallel()
	for _, data := range [][]byte{sample(t, "plain"), slices.Concat(sample(t, "zstd"), sample(t, "lz4"), sample(t, "plain"))} {
		sent, source := mustRead(t, data), open(t, data)
		var expected []*model.Message
		spans := 0
		source.(format.Skipper).SkipWhere(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), func(s format.Span) bool {
			run := sent[:s.Messages]
			least, _ := run[0].Time()
			maxTime, _ := run[len(run)-1].Time()
			for _, m := range run {
				isListed := slices.ContainsFunc(s.Entries, func(e model.Entry) bool { return e.Path == m.Entries[0].Path && e.Member == m.Entries[0].Member })
				if !isListed || !s.MinTime.Equal(least) || !s.MaxTime.Equal(maxTime) {
					t.Fatalf("span %d is %+v", spans, s)
				}
			}
			sent, spans = sent[len(run):], spans+1
			if spans%2 == 0 {
				expected = append(expected, run...)
			}
			return spans%2 == 1
		})
		got := rest(t, source)
		testutil.SameMessages(t, got, expected)
		if len(sent) > 0 {
			t.Errorf("%d messages are in no span", len(sent))
		}
	}
}

func TestOutputIsIndependentOfIndexAndWorkers(t *testing.T) {
	t.Parallel()
	var bag bytes.Buffer
	if err := testutil.WriteBag(&bag, "", 5<<20); err != nil {
		t.Fatal(err)
	}
	cut := func(data []byte, workers int) []byte {
		o := to("jsonl")
		o.Read.Filter, o.Workers = &rrconv.Filter{Since: "9s", Until: "12s", Topics: []string{"imu/data"}}, workers
		return convert(t, data, o)
	}
	expected := cut(convert(t, bag.Bytes(), to("v4")), 1)
	// A chunk that is skipped is not checked, so this shows that it was.
	bag.Bytes()[offsetsOf(bag.Bytes(), 6)[1][1]-1]++
	for _, workers := range []int{1, 4} {
		testutil.SameBytes(t, cut(bag.Bytes(), workers), expected)
	}
	if n := bytes.Count(expected, []byte("\n")); n != 1500 {
		t.Errorf("got %d messages", n)
	}
}

func TestWorkersDoNotExpandPayloadsWithoutBound(t *testing.T) {
	t.Parallel()
	encoder, _ := zstd.NewWriter(nil)
	compress := func(size int) []byte {
		return encoder.EncodeAll(pack(uint32(0x100), uint32(size), make([]byte, size)), nil)
	}
	bytesChannel := channel(1, "/data", "cdr", "ros2msg", "uint8[] data")
	for name, c := range map[string]struct {
		channel, payload []byte
		maxDecoded       int
	}{
		"large frame":      {bytesChannel, compress(5 << 20), 0},
		"many frames":      {bytesChannel, compress(200 << 10), 2},
		"appended frame":   {bytesChannel, append(compress(300), compress(1<<20)...), 0},
		"empty structures": {channel(1, "/data", "ros1", "ros1msg", "E[4000] e\n===\nMSG: lab/E\n"), nil, 70},
	} {
		run := codec.Fork[format.Chunk](open(t, file(c.channel, bytes.Repeat(message(1, 0, c.payload), 100))), nil)
		decoded := 0
		for count := run.Read(256 << 10); decoded < count && run.Decode(decoded, &format.Record{Message: new(model.Message)}) == nil; {
			decoded++
		}
		if decoded > c.maxDecoded || decoded == 0 && c.maxDecoded > 0 {
			t.Errorf("%s: a worker decoded %d messages in one run, expected at most %d", name, decoded, c.maxDecoded)
		}
	}
}
