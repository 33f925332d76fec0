package mcap

import (
	"context"
	"iter"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
)

// buffer is protobuf messages, end to end. If it borrows, a huge array is not copied into it, and leaves a hole.
type buffer struct {
	data    []byte
	borrows bool
	holes   []hole
}

// hole is values that belong before data[at].
type hole struct {
	at, size int
	values   []byte
	varints  numeric.Kind // Void if the values are written as they stand
}

// smallestHole is well above the size of any message that may be in a batch, so that the bytes are the same on any cores.
const smallestHole = 16 << 20

// appendFields appends what a row has of a group.
func (b *buffer) appendFields(g *group, r *fields.Row) {
	for _, m := range g.members {
		if m.group == nil {
			if cell := r.Cell(m.column); cell.Valid && m.isDouble {
				b.data = append(appendTag(b.data, m.number, protowire.Fixed64Type), (*[8]byte)(cell.Data)[:]...)
			} else if cell.Valid {
				b.appendCell(m, cell)
			}
			continue
		}
		before, start := len(b.data), 0
		b.data, start = begin(b.data, m.number)
		b.appendFields(m.group, r)
		if len(b.data) == start {
			b.data = b.data[:before]
		} else {
			b.end(start)
		}
	}
}

func (b *buffer) appendCell(m *member, cell *fields.Cell) {
	switch kind := m.kind(); {
	case m.isPresence:
		b.appendValues(m.number, cell.Present, numeric.Void)
	case kind == numeric.String:
		for i := range cell.Len {
			b.appendValues(m.number, cell.Text(i), numeric.Void)
		}
	case m.column.IsList && (kind.IsFloat() || kind == numeric.Uint8 || kind == numeric.Bool):
		b.appendValues(m.number, cell.Data, numeric.Void) // packed, these are as they stand
	case m.column.IsList:
		b.appendValues(m.number, cell.Data, kind)
	case kind == numeric.Single:
		b.data = append(appendTag(b.data, m.number, protowire.Fixed32Type), cell.Data...)
	default:
		b.data = appendVarint(b.data, m.number, varintOf(kind, cell.Data))
	}
}

// appendValues appends a field of bytes, or of packed integers of a kind.
func (b *buffer) appendValues(field protowire.Number, values []byte, varints numeric.Kind) {
	isHole, size := b.borrows && len(values) >= smallestHole, len(values)
	if varints != numeric.Void {
		size = 0
		for value := range slices.Chunk(values, varints.Size()) {
			size += protowire.SizeVarint(varintOf(varints, value))
		}
	}
	b.data = appendNumber(appendTag(b.data, field, protowire.BytesType), uint64(size))
	if isHole {
		b.holes = append(b.holes, hole{len(b.data), size, values, varints})
	} else {
		b.data = appendPacked(slices.Grow(b.data, size), values, varints)
	}
}

func appendPacked(dst, values []byte, varints numeric.Kind) []byte {
	if varints == numeric.Void {
		return append(dst, values...)
	}
	for value := range slices.Chunk(values, varints.Size()) {
		dst = appendNumber(dst, varintOf(varints, value))
	}
	return dst
}

// end is the function end, with any holes counted and moved.
func (b *buffer) end(start int) {
	size, first := len(b.data)-start, len(b.holes)
	for ; first > 0 && b.holes[first-1].at > start; first-- {
		size += b.holes[first-1].size
	}
	for i := range b.holes[first:] {
		b.holes[first+i].at += protowire.SizeVarint(uint64(size)) - 1
	}
	b.data = setLength(b.data, start, size)
}

// pieces returns head and then data[start:end] with its holes filled, and the size of all that.
func (b *buffer) pieces(ctx context.Context, head []byte, start, end int) (size int, all iter.Seq[[]byte]) {
	const pieceSize = 256 << 10
	holes := slices.DeleteFunc(slices.Clone(b.holes), func(h hole) bool { return h.at <= start || h.at > end })
	size = len(head) + end - start
	for _, h := range holes {
		size += h.size
	}
	return size, func(yield func([]byte) bool) {
		var piece []byte
		going := yield(head)
		for _, h := range holes {
			going, start = going && yield(b.data[start:h.at]), h.at
			for at := 0; going && at < len(h.values); at += pieceSize {
				piece = appendPacked(piece[:0], h.values[at:min(at+pieceSize, len(h.values))], h.varints)
				going = ctx.Err() == nil && yield(piece)
			}
		}
		if going {
			yield(b.data[start:end])
		}
	}
}

func varintOf(kind numeric.Kind, value []byte) uint64 {
	if kind.IsSigned() {
		return uint64(numeric.Int(value))
	}
	return numeric.Uint(value)
}

// appendNumber appends a varint. Most are one byte, for which this is inlined.
func appendNumber(dst []byte, n uint64) []byte {
	if n < 0x80 {
		return append(dst, byte(n))
	}
	return protowire.AppendVarint(dst, n)
}

func appendTag(dst []byte, field protowire.Number, t protowire.Type) []byte {
	return appendNumber(dst, uint64(field)<<3|uint64(t))
}

func appendVarint(dst []byte, field protowire.Number, n uint64) []byte {
	return appendNumber(appendTag(dst, field, protowire.VarintType), n)
}

func appendFixed32(dst []byte, field protowire.Number, n int) []byte {
	return protowire.AppendFixed32(appendTag(dst, field, protowire.Fixed32Type), uint32(n))
}

func appendBytes[T string | []byte](dst []byte, field protowire.Number, data T) []byte {
	return append(appendNumber(appendTag(dst, field, protowire.BytesType), uint64(len(data))), data...)
}

// begin starts a field whose length is not yet known, with room for a short one, and returns where its content starts.
func begin(dst []byte, field protowire.Number) ([]byte, int) {
	dst = append(appendTag(dst, field, protowire.BytesType), 0)
	return dst, len(dst)
}

func end(dst []byte, start int) []byte { return setLength(dst, start, len(dst)-start) }

func setLength(dst []byte, start, size int) []byte {
	if size < 0x80 {
		dst[start-1] = byte(size)
		return dst
	}
	var buffer [10]byte
	length := protowire.AppendVarint(buffer[:0], uint64(size))
	dst[start-1] = length[0]
	return slices.Insert(dst, start, length[1:]...)
}
