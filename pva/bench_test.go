package pva_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva"
)

// workloads are the three workloads, which are carried, and real updates, which are native.
var workloads = []string{"state", "pods", "camera", "ntscalar", "nested", "ndarray"}

func messagesOf(t testing.TB, load string) []*model.Message {
	if kind := testutil.Kind(load); slices.Contains(testutil.Kinds, kind) {
		return testutil.Messages(kind, 4)
	}
	messages := slices.DeleteFunc(testutil.Decode(t, "pva", testutil.Corpus(t, "pva/"+load+"-le.server.pva")), hasNoData)
	member := messages[0].Entries[0].Member
	return slices.DeleteFunc(messages, func(m *model.Message) bool { return m.Entries[0].Member != member })
}

// steady returns functions that encode and decode the messages of a load once more, after their init.
func steady(t testing.TB, messages []*model.Message) (encode, decode func()) {
	var (
		enc, dec = pva.NewEncoder(pva.Options{}), pva.NewDecoder(pva.Options{})
		data     []byte
		m        model.Message
		err      error
	)
	encode = func() {
		data = data[:0]
		for _, m := range messages {
			if data, err = enc.Append(data, m); err != nil {
				t.Fatal(err)
			}
		}
	}
	decode = func() {
		for rest := data; len(rest) > 0; {
			size, _ := dec.FrameSize(rest, true)
			if err := dec.Decode(rest[:size], &m); err != nil && !errors.Is(err, model.ErrNoMessage) {
				t.Fatal(err)
			}
			rest = rest[size:]
		}
	}
	for range 2 {
		encode()
		decode()
	}
	return encode, decode
}

func TestSteadyStateDoesNotAllocate(t *testing.T) {
	for _, load := range workloads {
		for _, m := range messagesOf(t, load) {
			encode, decode := steady(t, []*model.Message{m})
			same(t, load+": allocations to encode", testing.AllocsPerRun(3, encode), 0)
			same(t, load+": allocations to decode", testing.AllocsPerRun(3, decode), 0)
		}
	}
}

// BenchmarkCodec counts the bytes that the messages take in v2.
func BenchmarkCodec(b *testing.B) {
	for _, load := range workloads {
		messages := messagesOf(b, load)
		size := len(testutil.Encode(b, "v2", messages...))
		run := func(name string, step func()) {
			b.Run(load+"/"+name, func(b *testing.B) {
				b.SetBytes(int64(size))
				b.ReportAllocs()
				for b.Loop() {
					step()
				}
			})
		}
		encode, decode := steady(b, messages)
		run("encode", encode)
		run("decode", decode)
	}
}
