package fields

import (
	"github.com/rrconv/rrconv/internal/imaging"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// walker holds the memory that both passes need to go through a row.
type walker struct {
	value     value
	json      textenc.JSONEncoder
	index     model.Element
	malformed *model.Element
	selected  *Patterns // for images
	images    []imaging.Image
}

func newWalker(o Options) walker {
	return walker{json: textenc.JSONEncoder{Arrays: o.Arrays}, selected: NewPatterns(o.patterns())}
}

// indexOf returns the name of the element that wraps a pipe's packet, as a value.
func (w *walker) indexOf(wrapper *model.Element) *model.Element {
	if n, ok := numeric.ParseName(wrapper.Name); ok {
		w.index.Type, w.index.Data = model.TypeInt32, numeric.AppendUint(w.index.Data[:0], uint64(n), 4)
	} else {
		w.index.Type, w.index.Data = model.TypeString, append(w.index.Data[:0], wrapper.Name...)
	}
	return &w.index
}
