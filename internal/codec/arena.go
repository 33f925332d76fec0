package codec

import (
	"slices"
	"strconv"
	"unique"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

const (
	elementsPerChunk = 1 << 9
	entriesPerChunk  = 1 << 2
	bytesPerChunk    = 1 << 14

	maxInternedNames      = 1 << 14
	maxInternedNameLength = 128
)

// Arena allocates the same memory in the same order after each Reset. Consecutive messages usually have the same
// structure, so a reused element usually already has the name that is decoded next. The zero value is ready to use.
type Arena struct {
	elements pool[model.Element]
	entries  pool[model.Entry]
	bytes    pool[byte]
	names    map[string]unique.Handle[string]
}

// Reset releases all allocations for reuse. Interned names are kept.
func (a *Arena) Reset() {
	a.elements.reset(elementsPerChunk)
	a.entries.reset(entriesPerChunk)
	a.bytes.reset(bytesPerChunk)
}

// Elements returns n elements with stale contents: the caller sets every field.
func (a *Arena) Elements(n int) []model.Element { return a.elements.allocate(n, elementsPerChunk) }

// Entries returns n entries with stale contents: the caller sets every field.
func (a *Arena) Entries(n int) []model.Entry { return a.entries.allocate(n, entriesPerChunk) }

// Bytes returns n bytes with stale contents.
func (a *Arena) Bytes(n int) []byte { return a.bytes.allocate(n, bytesPerChunk) }

// Copy returns a copy of b.
func (a *Arena) Copy(b []byte) []byte { return append(a.Bytes(len(b))[:0], b...) }

// MarkArray appends the metadata line that marks e, a single number, as an array of one.
func (a *Arena) MarkArray(e *model.Element) {
	lines := a.Bytes(len(e.Metadata) + len(metaline.ArrayLine))
	e.Metadata = append(append(lines[:0], e.Metadata...), metaline.ArrayLine...)
}

// SetName sets *name to text. It allocates only if text is not among the interned names.
func (a *Arena) SetName(name *string, text []byte) {
	if *name != string(text) {
		*name = a.intern(text)
	}
}

// SetIndexName makes *name the decimal text of i.
func (a *Arena) SetIndexName(name *string, i int) {
	if numeric.IsIndexName(*name, i) {
		return
	}
	var digits [20]byte
	a.SetName(name, strconv.AppendInt(digits[:0], int64(i), 10))
}

func (a *Arena) intern(text []byte) string {
	if len(text) == 0 || len(text) > maxInternedNameLength {
		return string(text)
	}
	if name, ok := a.names[string(text)]; ok {
		return name.Value()
	}
	if a.names == nil || len(a.names) >= maxInternedNames {
		a.names = map[string]unique.Handle[string]{}
	}
	// Equal names from different decoders, as in a merge, then share a pointer and compare quickly.
	name := unique.Make(string(text))
	a.names[name.Value()] = name
	return name.Value()
}

// Extend grows items by one without clearing the new item, whose stale names are likely to be reused.
func Extend[T any](items []T) []T { return slices.Grow(items, 1)[:len(items)+1] }

// pool allocates slices from chunks that never move, so earlier slices stay valid as it grows.
type pool[T any] struct {
	free      []T
	chunks    [][]T
	next      int // index of the first unused chunk
	requested int // total size requested from the chunks before next
	peakUsage int // maximum of requested over all messages
	capacity  int
}

func (p *pool[T]) reset(chunkSize int) {
	p.peakUsage = max(p.peakUsage, p.requested)
	// Otherwise messages of many different structures could each leave one large chunk allocated.
	if p.capacity > 4*(p.peakUsage+chunkSize) {
		p.chunks, p.capacity = nil, 0
	}
	p.free, p.next, p.requested = nil, 0, 0
}

func (p *pool[T]) allocate(n, chunkSize int) []T {
	if n > len(p.free) {
		// Small first chunks keep a codec that is used for one small message cheap.
		const halvings = 3
		p.advance(max(n, chunkSize>>max(halvings-p.next, 0)))
	}
	out := p.free[:n:n]
	p.free = p.free[n:]
	return out
}

func (p *pool[T]) advance(size int) {
	if p.next == len(p.chunks) {
		p.chunks = append(p.chunks, nil)
	}
	if old := len(p.chunks[p.next]); old < size {
		// Growing by a quarter keeps slowly growing messages from allocating every time.
		p.chunks[p.next] = make([]T, max(size, old+old/4))
		p.capacity += len(p.chunks[p.next]) - old
	}
	p.free = p.chunks[p.next]
	p.requested += size
	p.next++
}
