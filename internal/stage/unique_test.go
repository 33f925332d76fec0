package stage_test

import (
	"bytes"
	"fmt"
	"io"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestUniqueFindsTheCurrentValueOfALateSubscriber(t *testing.T) {
	t.Parallel()
	makeUpdate := func(millisecond, v, port int, request uint32) *model.Message {
		m := event("monitor", millisecond, v)
		m.Sender, m.Entries[0].Request = uuid.Nil, request
		m.Metadata = m.Metadata.With(metaline.Connection, fmt.Sprint("10.0.0.1:5075>10.0.0.2:", port))
		return m
	}
	log := []*model.Message{
		makeUpdate(0, 1, 1, 7), makeUpdate(60_000, 1, 2, 7), makeUpdate(61_000, 1, 2, 8),
		makeUpdate(70_000, 2, 1, 7), makeUpdate(70_001, 2, 2, 7), makeUpdate(70_002, 2, 2, 8), makeUpdate(70_500, 2, 1, 7),
	}
	check(t, log, filtered(func() *rrconv.Filter { return &rrconv.Filter{Unique: true} }), "monitor1 monitor2 monitor2")
}

// BenchmarkLinearCost gives the time for each message, which must not grow with the length of the log.
func BenchmarkLinearCost(b *testing.B) {
	for name, makeFilter := range map[string]func() *rrconv.Filter{
		"unique": func() *rrconv.Filter { return &rrconv.Filter{Unique: true} },
		"around": func() *rrconv.Filter { return &rrconv.Filter{Where: "v >= 0", Around: ms} },
	} {
		for _, messageCount := range []int{5_000, 50_000} {
			var messages []*model.Message
			for index := range messageCount {
				m := event("a", index/10, index)
				if m.ReceiverEndpoint = uint32(1 + index%2); name == "around" {
					m.SetTime(start.Add(time.Duration(10*index+index%2*5000) * ms))
				}
				messages = append(messages, m)
			}
			log := testutil.Encode(b, "v4", messages...)
			b.Run(fmt.Sprint(name, "/", messageCount), func(b *testing.B) {
				for b.Loop() {
					o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Filter: makeFilter()}, Write: rrconv.WriteOptions{Format: "v4"}}
					if _, err := rrconv.Convert(b.Context(), io.Discard, bytes.NewBuffer(log), o); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*messageCount), "ns/message")
			})
		}
	}
}
