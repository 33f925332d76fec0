package flexbuffers

import "slices"

// The widths in a buffer depend on its numbers. A template accepts other numbers only if they give the same widths.

func (b *Builder) recordNumbers(item Type, data []byte, size, pos, width int) {
	b.Recorder.Locate(data, pos, len(data)/size*width, func(slots, data []byte) bool {
		putAll(slots, item, data, size, width)
		return widthOfAll(item, data, size) == width
	})
}

// widthForOffsets is widthFor with every number among items assumed to be one byte wide.
func (b *Builder) widthForOffsets(items []value, prefix, minWidth int) int {
	narrowed := slices.Clone(items)
	for i := range narrowed {
		narrowed[i].width = 1
	}
	return b.widthFor(narrowed, prefix, minWidth)
}

// recordInline records the numbers among the items of a container. If they determine its width, the widest must keep
// its width, and no other may exceed that.
func (b *Builder) recordInline(items []value, pos, width, forOffsets int) {
	maxWidth, widest := forOffsets, -1
	for i := range items {
		if v := &items[i]; v.typ.isInline() && int(v.width) > maxWidth {
			maxWidth, widest = int(v.width), i
		}
	}
	for i, v := range items {
		if v.recorded == 0 {
			continue
		}
		t, minWidth := v.typ, 1
		if i == widest {
			minWidth = maxWidth
		}
		b.Recorder.Locate(b.recorded[v.recorded-1], pos+i*width, width, func(slot, data []byte) bool {
			bits := getUint(data, len(data))
			putInline(slot, t, bits, len(slot))
			valueWidth := widthOf(t, bits)
			return valueWidth >= minWidth && valueWidth <= maxWidth
		})
	}
}

// recordNumbers records that dst was decoded by Number or Numbers from count numbers at pos.
func (r *Reader) recordNumbers(dst []byte, t Type, pos, count, width int) {
	size := len(dst) / max(count, 1)
	r.Recorder.Read(pos, count*width)
	r.Recorder.Locate(dst, pos, count*width, func(dst, slots []byte) bool {
		widenAll(dst, size, t, slots, width)
		return true
	})
}
