package fields

import (
	"github.com/rrconv/rrconv/internal/imaging"
	"github.com/rrconv/rrconv/model"
)

// MaxShortArrayLength is the length of the longest array for which CSV has one column for each value by default.
const MaxShortArrayLength = 64

// markPixels marks the nodes of the current topic that hold the pixels of images, where those are long arrays.
func (s *Schema) markPixels(images []imaging.Image) {
	for i := range images {
		if !hasLongPixelArray(&images[i]) {
			continue
		}
		n := &s.topic.root
		for _, name := range images[i].Field {
			if index, found := n.byName[name]; found {
				n = n.children[index]
			} else {
				n = new(node) // The image is inside a column of JSON.
			}
		}
		n.isPixels = true
	}
}

// hasLongPixelArray is false for data that only resembles an image: a spectrum in an NTNDArray, or a tensor of N x 3 points.
func hasLongPixelArray(p *imaging.Image) bool {
	const maxVectorLength = 4
	if p.Element.Type == model.TypeMultiDim {
		return p.Width*p.Height*p.Channels > MaxShortArrayLength && (p.Channels > 1 || min(p.Width, p.Height) > maxVectorLength)
	}
	return p.Element.Len() > MaxShortArrayLength && (p.Err == nil || p.Height > 0)
}
