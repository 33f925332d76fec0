package window

import (
	"errors"
	"slices"
	"testing"
)

func TestOrderedQueueDeliversUntilFirstError(t *testing.T) {
	t.Parallel()
	for _, cores := range []int{1, 2, 5} {
		var got []int
		full, second := errors.New("full"), make(chan struct{})
		q := OrderedQueue[int]{Workers: cores, Work: func(n *int) {
			if *n == 1 {
				close(second)
			} else if *n == 0 && cores > 1 {
				<-second
			}
			*n *= 10
		}, Done: func(n *int) error {
			got = append(got, *n)
			return map[int]error{30: full}[*n]
		}}
		for n := range 9 {
			job := q.NewJob()
			*job = n
			_ = q.Start(job) // Wait returns it too
		}
		if err := q.Wait(); !errors.Is(err, full) || !slices.Equal(got, []int{0, 10, 20, 30}) || len(q.freeList) > cores+1 {
			t.Errorf("%d cores give %v and %v, with %d jobs", cores, got, err, len(q.freeList))
		}
	}
}
