package all_test

import (
	"bytes"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// isOnWorkerGoroutine reports whether the caller runs on a goroutine other than the test's.
func isOnWorkerGoroutine() bool {
	stack := make([]byte, 16<<10)
	return !bytes.Contains(stack[:runtime.Stack(stack, false)], []byte("testing.tRunner"))
}

// A merge decodes on worker goroutines only through the merger's chunks, so a concurrent stage that runs on one
// proves that the parallel merge was entered.
func TestParallelMergeMatchesSequentialMerge(t *testing.T) {
	t.Parallel()
	messages := testutil.Messages(testutil.State, 6000)
	var parts [3][]*model.Message
	for i, m := range messages {
		m.SetTime(time.Unix(1_700_000_000, int64(i)*1e6))
		index := i * i / 7 % len(parts)
		parts[index] = append(parts[index], m)
	}
	logs := [][]byte{testutil.Encode(t, "v2", parts[0]...), testutil.Encode(t, "v4", parts[1]...), testutil.Encode(t, "v2", parts[2]...)}
	expected := testutil.Encode(t, "v2", messages...)

	for _, workers := range []int{1, 2, 8} {
		var inputs []rrconv.Input
		for _, log := range logs {
			inputs = append(inputs, rrconv.Input{Name: "log", Log: bytes.NewReader(log)})
		}
		var parallelCount atomic.Int64
		countParallel := rrconv.Stage{Concurrent: true, Take: func(m *model.Message, _ rrconv.Origin, pass func(*model.Message) error) error {
			if isOnWorkerGoroutine() {
				parallelCount.Add(1)
			}
			return pass(m)
		}}
		var output bytes.Buffer
		o := rrconv.ConvertOptions{Workers: workers, Stages: []rrconv.Stage{countParallel}, Write: rrconv.WriteOptions{Format: "v2"}}
		if _, err := rrconv.Merge(t.Context(), &output, inputs, o); err != nil {
			t.Fatal(err)
		}
		testutil.SameBytes(t, output.Bytes(), expected)
		if count := parallelCount.Load(); (count > int64(len(messages))/4) != (workers > 1) {
			t.Errorf("%d workers: %d of %d messages were processed on worker goroutines", workers, count, len(messages))
		}
	}
}
