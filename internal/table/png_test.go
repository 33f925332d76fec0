package table

import (
	"bytes"
	"image"
	"image/png"
	"testing"

	"pgregory.net/rapid"

	"github.com/rrconv/rrconv/internal/testutil"
)

func TestAnyPixelsSurviveTheFilter(t *testing.T) {
	t.Parallel()
	var w pngWriter
	testutil.Check(t, func(t *rapid.T) {
		s := shape{width: rapid.IntRange(1, 9).Draw(t, "width"), height: rapid.IntRange(1, 4).Draw(t, "height"), channels: 4, sampleSize: 1}
		// Few levels make the ties in which the filter is most easily wrong.
		pixels := rapid.SliceOfN(rapid.SampledFrom([]byte{0, 1, 2, 3, 128, 255}), 4*s.width*s.height, 4*s.width*s.height).Draw(t, "pixels")
		got, err := png.Decode(bytes.NewReader(w.append(nil, s, func(y int) []byte { return pixels[4*s.width*y:][:4*s.width] })))
		if err != nil || !bytes.Equal(got.(*image.NRGBA).Pix, pixels) {
			t.Fatal(got, err)
		}
	})
}
