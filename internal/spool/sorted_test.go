package spool

import (
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"
)

func TestAnyBudgetGivesAStableSort(t *testing.T) {
	t.Parallel()
	type added struct {
		time time.Time
		text string
	}
	random, file := rand.New(rand.NewPCG(1, 2)), &SortedFile{Dir: t.TempDir()}
	defer file.Remove()
	all := []*Items{{File: file, Budget: 300}, {File: file, Budget: 10_000}, {File: file}}
	var want []added
	for i := range 3000 {
		next := added{time.Unix(int64(i/100+random.IntN(5)-10), int64(random.IntN(2))).UTC(), strconv.Itoa(i)}
		want = append(want, next)
		for _, items := range all {
			if err := items.Add(next.time, []byte(next.text)); err != nil {
				t.Fatal(err)
			}
		}
	}
	slices.SortStableFunc(want, func(a, b added) int { return a.time.Compare(b.time) })
	for _, items := range all {
		if err := items.Finish(); err != nil {
			t.Fatal(err)
		}
		var got []added
		r := items.Reader()
		at, data, err := r.Next(nil)
		for ; err == nil; at, data, err = r.Next(nil) {
			got = append(got, added{at, string(data)})
		}
		if !errors.Is(err, io.EOF) || !slices.Equal(got, want) {
			t.Errorf("budget %d: %d items, and %v", items.Budget, len(got), err)
		}
	}
}
