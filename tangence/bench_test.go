package tangence_test

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/tangence"
)

// steps returns one encoding and one decoding of the last message, in a stream that has seen them all.
func steps(t testing.TB, messages []*model.Message) (encode, decode func()) {
	e, d := tangence.NewEncoder(tangence.Options{}), tangence.NewDecoder(tangence.Options{})
	var data []byte
	next, decoded := messages[0], new(model.Message)
	encode = func() {
		var err error
		if data, err = e.Append(data[:0], next); err != nil {
			t.Fatal(err)
		}
	}
	decode = func() {
		for rest := data; len(rest) > 0; {
			size, _ := d.FrameSize(rest, true)
			if err := d.Decode(rest[:size], decoded); err != nil && !errors.Is(err, model.ErrNoMessage) {
				t.Fatal(err)
			}
			rest = rest[size:]
		}
	}
	for _, next = range messages {
		encode()
		decode()
	}
	return encode, decode
}

// workloads are the three workloads, and a real server's records.
func workloads(t testing.TB) map[string][]*model.Message {
	all := map[string][]*model.Message{"records": testutil.Decode(t, format, testutil.Corpus(t, "tangence/objects.server.tng"))[:16]}
	for _, kind := range testutil.Kinds {
		all[string(kind)] = testutil.Messages(kind, 2)
	}
	return all
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	for name, messages := range workloads(t) {
		encode, decode := steps(t, messages)
		if e, d := testing.AllocsPerRun(5, encode), testing.AllocsPerRun(5, decode); e+d > 0 {
			t.Errorf("%s: %v allocations to encode, and %v to decode", name, e, d)
		}
	}
}

// Rates are in bytes of v2.
func BenchmarkCodec(b *testing.B) {
	all := workloads(b)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		messages := all[name]
		encode, decode := steps(b, messages)
		run := func(direction string, step func()) {
			b.Run(name+"/"+direction, func(b *testing.B) {
				b.SetBytes(int64(len(testutil.Encode(b, "v2", messages[len(messages)-1]))))
				b.ReportAllocs()
				for b.Loop() {
					step()
				}
			})
		}
		run("encode", encode)
		run("decode", decode)
	}
}
