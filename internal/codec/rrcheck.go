package codec

import (
	"github.com/rrconv/rrconv/model"
)

// CountBudget validates each count of entries or elements before memory is allocated for it.
type CountBudget struct {
	limits model.Limits
	used   int
	// frameCapacity is the maximum number of entries and elements that fit in the frame. Without it, every level of a deep
	// tree could claim the same bytes.
	frameCapacity int
}

// NewCountBudget returns the budget for a frame that can hold frameCapacity entries and elements.
func NewCountBudget(limits model.Limits, frameCapacity int) CountBudget {
	return CountBudget{limits: limits, frameCapacity: frameCapacity}
}

// Reserve accounts for count entries or elements at depth, in a container that can hold maxCount. pos is the offset for errors.
func (b *CountBudget) Reserve(pos, count, maxCount, depth int) error {
	b.used += count
	switch {
	case count == 0:
		return nil
	case count < 0 || count > maxCount || b.used > b.frameCapacity:
		return ErrorAt(pos, "a count of %d is more than the bytes can hold", uint32(count))
	case depth > b.limits.MaxDepth:
		return LimitErrorAt(pos, model.LimitDepth, b.limits.MaxDepth)
	case b.used > b.limits.MaxElements:
		return LimitErrorAt(pos, model.LimitElements, b.limits.MaxElements)
	}
	return nil
}

// CheckEnd checks that the content of part, which ends at pos, ends at the offset end given by its size field.
func CheckEnd(part string, pos, end int) error {
	switch {
	case pos < end:
		return ErrorAt(pos, "the %s's size field claims %d bytes more than its content", part, end-pos)
	case pos > end:
		return ErrorAt(end, "the %s's content runs past the end given by its size field", part)
	}
	return nil
}

// SizeFieldError returns the error for a size field that is too small, or exceeds the remaining bytes.
func SizeFieldError(part string, pos int, size uint32, remaining int) error {
	if uint64(size) > uint64(remaining) {
		return ErrorAt(pos, "%s size %d is more than the %d bytes that are left", part, size, remaining)
	}
	return ErrorAt(pos, "%s size %d is too small", part, size)
}

// DataFits reports whether e is a primitive whose Data has exactly count values. The count of a void is ignored, as in
// the C++ library.
func DataFits(e *model.Element, count uint32) bool {
	size := uint64(e.Type.Size())
	return uint64(count)*size == uint64(len(e.Data)) && (size > 0 || e.Type == model.TypeVoid)
}

// DataSizeError returns the error for an element for which DataFits is false. Its data starts at pos.
func DataSizeError(e *model.Element, count uint32, pos int) error {
	if !e.Type.IsPrimitive() {
		return ErrorAt(pos, "unknown element type %d", e.Type)
	}
	return ErrorAt(pos, "%d values of type %v do not fill the element's %d bytes of data", count, e.Type, len(e.Data))
}
