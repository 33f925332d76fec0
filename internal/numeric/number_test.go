package numeric_test

import (
	"math"
	"math/big"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/testutil"
)

func TestEveryHalfWidensAndNarrowsBack(t *testing.T) {
	t.Parallel()
	for half := range 1 << 16 {
		if back, ok := numeric.NarrowSingle(numeric.WidenHalf(uint16(half))); !ok || int(back) != half {
			t.Fatalf("%#x comes back as %#x", half, back)
		}
	}
	for half, want := range map[uint16]float32{0x3c00: 1, 0xc000: -2, 0x7bff: 65504, 0x0001: 0x1p-24, 0x0400: 0x1p-14} {
		if got := math.Float32frombits(numeric.WidenHalf(half)); got != want {
			t.Errorf("%#x is %v, want %v", half, got, want)
		}
	}
	for _, single := range []float32{0.1, 65520, 0x1p-25, 1e10} {
		if _, ok := numeric.NarrowSingle(math.Float32bits(single)); ok {
			t.Errorf("%v passes for a half", single)
		}
	}
}

func TestASignallingNaNStaysOne(t *testing.T) {
	t.Parallel()
	const signalling = 0xff800001
	if back, ok := numeric.NarrowDouble(numeric.WidenSingle(signalling)); !ok || back != signalling {
		t.Errorf("it comes back as %#x", back)
	}
}

func exactValue(k numeric.Kind, data []byte) *big.Float {
	switch {
	case k.IsFloat():
		return big.NewFloat(numeric.Float(data))
	case k.IsSigned():
		return new(big.Float).SetInt64(numeric.Int(data))
	}
	return new(big.Float).SetUint64(numeric.Uint(data))
}

func TestConvertNeverChangesAValue(t *testing.T) {
	t.Parallel()
	kinds := rapid.Map(rapid.IntRange(int(numeric.Double), int(numeric.Uint64)), func(k int) numeric.Kind { return numeric.Kind(k) })
	edges := rapid.SampledFrom([]uint64{1<<53 + 1, 1 << 63, 1<<63 - 1, 1<<24 + 1, math.Float64bits(1 << 63), math.Float64bits(1 << 64), math.Float64bits(-1)})
	testutil.Check(t, func(t *rapid.T) {
		from, to := kinds.Draw(t, "from"), kinds.Draw(t, "to")
		data := numeric.AppendUint(nil, rapid.OneOf(rapid.Uint64(), edges).Draw(t, "bits"), from.Size())
		got, ok := numeric.Convert(nil, to, data, from)
		if from.IsFloat() && math.IsNaN(numeric.Float(data)) {
			return
		}
		want := exactValue(from, data)
		if ok && exactValue(to, got).Cmp(want) != 0 {
			t.Fatalf("%v became %v", want, exactValue(to, got))
		}
		if small, _ := want.Int64(); !ok && want.IsInt() && small > 0 && small <= math.MaxInt8 {
			t.Fatalf("%v was refused", want)
		}
	})
}

func TestOnlyCanonicalNamesAreNumbers(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]bool{"0": true, "-2147483648": true, "2147483648": false, "007": false, "+1": false, "-0": false, "-": false, "": false} {
		if _, ok := numeric.ParseName(name); ok != want {
			t.Errorf("%q: want %v", name, want)
		}
	}
}

func TestIsIndexName(t *testing.T) {
	t.Parallel()
	for i := -1; i <= 1000; i++ {
		if name := strconv.Itoa(i); !numeric.IsIndexName(name, i) || numeric.IsIndexName(name, i+1) || numeric.IsIndexName("0"+name, i) {
			t.Errorf("IsIndexName is wrong for %q", name)
		}
	}
}
