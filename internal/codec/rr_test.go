package codec

import (
	"errors"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
)

func TestFrameSize(t *testing.T) {
	t.Parallel()
	const refused = -1
	for data, want := range map[string]int64{
		"": 0, "RR": 0, "RRAC\x0c\x00\x00\x00\x02": 0, "RX": refused,
		"RRAC\x0c\x00\x00\x00\x02\x00": 12, "RRAC\xff\xff\xff\xff\x04\x00": 1<<32 - 1,
		"RRAC\x0b\x00\x00\x00\x02\x00": refused, "RRAC\x0c\x00\x00\x00\x02\x01": refused,
	} {
		got, err := RRFrameSize([]byte(data))
		if err != nil {
			got = refused
		}
		if got != want {
			t.Errorf("%q: got %d and %v, want %d", data, got, err, want)
		}
	}
	if _, err := RRFrameSize([]byte("RRAC\x0c\x00\x00\x00\x03\x00")); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("version 3: got %v", err)
	}
}

func TestAHeaderHoldsItsSizeAndVersion(t *testing.T) {
	t.Parallel()
	frame := append(AppendRRHeader(nil, 4), "abc"...)
	if err := errors.Join(SetRRSize(frame), CheckRRFrame(frame, 4)); err != nil || string(frame) != "RRAC\x0d\x00\x00\x00\x04\x00abc" {
		t.Errorf("got %q and %v", frame, err)
	}
	if CheckRRFrame(frame, 2) == nil || CheckRRFrame(frame[:12], 4) == nil || CheckRRFrame(append(frame, 0), 4) == nil {
		t.Error("a frame of another version or size passed")
	}
}

func TestCountBudgetAccumulatesOverFrame(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		count, capacity, depth int
		want                   string
	}{
		{2, 2, 2, ""}, {0, 0, 9, ""}, {1, 9, 3, string(model.LimitDepth)}, {3, 9, 1, string(model.LimitElements)},
		{2, 1, 1, "bytes can hold"}, {-1, 9, 1, "bytes can hold"}, {6, 9, 1, "bytes can hold"},
	} {
		b := NewCountBudget(model.Limits{MaxDepth: 2, MaxElements: 5}, 8)
		err := errors.Join(b.Reserve(0, 3, 3, 1), b.Reserve(0, c.count, c.capacity, c.depth))
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestDataFits(t *testing.T) {
	t.Parallel()
	doubles, void, list := model.Numbers("", 1.0, 2.0), model.Void(""), model.List("")
	if !DataFits(&doubles, 2) || !DataFits(&void, 7) {
		t.Error("sound data does not fit")
	}
	if DataFits(&doubles, 1) || DataFits(&doubles, 2+1<<29) || DataFits(&list, 0) {
		t.Error("a false count fits")
	}
}

func TestUpgradeLosesNothing(t *testing.T) {
	t.Parallel()
	old := func(rank, dim int32, parts ...model.Element) model.Element {
		return model.Element{Name: "m", Type: 107, Children: append([]model.Element{model.Numbers("dimcount", rank), model.Numbers("dims", dim)}, parts...)}
	}
	re, im := model.Numbers("real", 1.0, 2.0), model.Numbers("imag", 3.0, 4.0)
	check := func(e, want model.Element, word string) {
		t.Helper()
		var reported string
		UpgradeMultiDim(&e, new(Arena), &notice.Once{Warn: func(text string) { reported = text }})
		if !e.Equal(&want) || !strings.HasPrefix(reported, word) {
			t.Errorf("got %+v and %q, want %+v", e, reported, want)
		}
	}
	check(old(1, 2, re), model.MultiDim("m", []uint32{2}, []float64{1, 2}), "upgraded")
	check(old(1, 2, re, im), model.MultiDim("m", []uint32{2}, []complex128{1 + 3i, 2 + 4i}), "upgraded")
	for _, kept := range []model.Element{
		old(2, 2, re), old(1, -2, re), old(1, 2), old(1, 2, re, model.Void("more")), old(1, 2, re, model.Numbers("imag", 3.0)),
		old(1, 1, model.Numbers("real", int32(1)), model.Numbers("imag", int32(1))),
	} {
		check(kept.Clone(), kept, "kept")
	}
}
