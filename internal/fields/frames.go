package fields

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/imaging"
	"github.com/rrconv/rrconv/model"
)

// Frames sums up the selected images of a topic.
type Frames struct {
	// Any is true if there are some, if only in part.
	Any bool
	// Count is of those that can be read.
	Count int64
	// Fault is the first reason why one cannot.
	Fault error
	// Pixels is the field that has those of the first.
	Pixels string
}

func (f *Frames) add(images []imaging.Image, message int64) {
	for i := range images {
		f.Any = true
		switch p := &images[i]; {
		case p.Err == nil && p.IsLast():
			f.Count++
			if f.Pixels == "" {
				f.Pixels = Joined(p.Field, ".")
			}
		case p.Err != nil && f.Fault == nil:
			f.Fault = fmt.Errorf("message %d: %w", message, p.Err)
		}
	}
}

func (f *Frames) merge(later Frames) {
	f.Any, f.Count, f.Pixels = f.Any || later.Any, f.Count+later.Count, cmp.Or(f.Pixels, later.Pixels)
	if f.Fault == nil {
		f.Fault = later.Fault
	}
}

// FindImages appends the images in one row of an entry whose pixels the patterns select.
func FindImages(found []imaging.Image, r *format.Record, e *model.Entry, row []model.Element, selected *Patterns) []imaging.Image {
	found = imaging.Find(found, r.Message, e, row, r.Format)
	if selected.IsEmpty() || len(found) == 0 {
		return found
	}
	selected.InTopic(KeyOf(e).Name())
	return slices.DeleteFunc(found, func(p imaging.Image) bool { return !selected.Match(Joined(p.Field, ".")) })
}

// extractImages finds a row's images, and returns the row with a void for the pixels of each that is lifted out.
func (w *walker) extractImages(r *format.Record, e *model.Entry, row []model.Element, shouldExtract func(*imaging.Image) bool) []model.Element {
	w.images = FindImages(w.images[:0], r, e, row, w.selected)
	var lifted []*model.Element
	for i := range w.images {
		if p := &w.images[i]; p.Err == nil && p.Part == nil && shouldExtract(p) {
			lifted = append(lifted, p.Element)
		}
	}
	if lifted == nil {
		return row
	}
	row, _ = without(row, lifted)
	return row
}

// without returns elements with some at any depth made void. It copies what leads to those, and changes nothing.
// The targets are in the order in which they are met; those that are left are returned too.
func without(elements []model.Element, targets []*model.Element) (result []model.Element, left []*model.Element) {
	result = elements
	for i := 0; i < len(elements) && len(targets) > 0; i++ {
		e := elements[i]
		if &elements[i] == targets[0] {
			e, left = model.Void(e.Name), targets[1:]
		} else {
			e.Children, left = without(e.Children, targets)
		}
		if len(left) == len(targets) {
			continue
		}
		if &result[0] == &elements[0] {
			result = slices.Clone(elements)
		}
		result[i], targets = e, left
	}
	return result, targets
}
