package textenc

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/google/uuid"
)

func checkFloat(t *testing.T, f float64, width int) {
	t.Helper()
	if width == 32 {
		f = float64(float32(f))
	}
	if size := math.Abs(f); !(size >= 1e-4 && size < 1e15) {
		return
	}
	want := strconv.FormatFloat(f, 'f', -1, width)
	if !strings.Contains(want, ".") {
		want += ".0"
	}
	if got := string(AppendFloat([]byte("x"), f, width)); got != "x"+want {
		t.Fatalf("%x of %d bits: got %s, want x%s", f, width, got, want)
	}
}

func TestFloatsHaveTheDigitsOfStrconv(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 2))
	for _, width := range []int{32, 64} {
		for power := -15; power <= 50; power++ {
			for _, near := range []float64{1, 1 + 0x1p-52, 1 - 0x1p-53, 1 + 0x1p-23, 1 - 0x1p-24} {
				checkFloat(t, math.Ldexp(near, power), width)
			}
			for range 500 {
				// Few bits make ties, few digits make trailing zeros, and singles are written as doubles too.
				checkFloat(t, math.Ldexp(float64(r.Uint64()>>11>>r.IntN(53)), power-r.IntN(53)), width)
				checkFloat(t, float64(r.IntN(1e5))/math.Pow10(r.IntN(9)), width)
				checkFloat(t, math.Ldexp(-1-r.Float64(), power), width)
				checkFloat(t, math.Ldexp(float64(1+r.Float32()), power), width)
			}
		}
	}
}

func FuzzFloat(f *testing.F) {
	f.Add(0.1)
	f.Fuzz(func(t *testing.T, value float64) {
		checkFloat(t, value, 32)
		checkFloat(t, value, 64)
	})
}

func TestEveryFloatHasAPoint(t *testing.T) {
	t.Parallel()
	for f, want := range map[float64]string{0: "0.0", 2: "2.0", 1e15: "1.0e+15", -1e-7: "-1.0e-07", 1.5e300: "1.5e+300"} {
		if got := string(AppendFloat(nil, f, 64)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestJSONReadsQuotedText(t *testing.T) {
	t.Parallel()
	for _, want := range []string{"", "plain text of some length", "a\"b\\c\n\x00\x7f", "é\u2028😀\U000e0001"} {
		var got string
		if quoted, ok := AppendQuoted(nil, want, JSON); !ok || json.Unmarshal(quoted, &got) != nil || got != want {
			t.Errorf("%q is written as %s", want, quoted)
		}
	}
	for text, syntax := range map[string]Syntax{"a\xff": JSON, "a\u0085": YAML} {
		if quoted, ok := AppendQuoted([]byte("kept"), text, syntax); ok || string(quoted) != "kept" {
			t.Errorf("%q is written as %s", text, quoted)
		}
	}
}

func TestUUID(t *testing.T) {
	t.Parallel()
	const want = "01234567-89ab-cdef-fedc-ba9876543210"
	if got := string(AppendUUID(nil, uuid.MustParse(want))); got != `"`+want+`"` {
		t.Errorf("got %s", got)
	}
}

func BenchmarkFloat(b *testing.B) {
	values, out := make([]float64, 1024), make([]byte, 0, 100)
	for i := range values {
		values[i] = rand.NormFloat64()
	}
	b.Run("strconv", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			strconv.AppendFloat(out, values[i%len(values)], 'f', -1, 64)
		}
	})
	b.Run("spell", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			AppendFloat(out, values[i%len(values)], 64)
		}
	})
}
