package template

import (
	"bytes"
	"cmp"
	"slices"
	"unsafe"

	"github.com/rrconv/rrconv/model"
)

// Decoder holds the templates of a decoder, each with an annotation of type N. The zero value is ready to use.
type Decoder[N any] struct {
	Recorder
	cache[Decoded[N]]
}

// Decoded is the content of a frame: its elements, and the header values in Head. It is valid until the next call of
// the Decoder. The caller may modify the elements.
type Decoded[N any] struct {
	Head       [][]byte
	Elements   []model.Element
	Annotation N

	frame []byte
	holes []hole // sorted by frame offset
	// tree and data back the elements and their bytes. They are reset from the recorded copies for each frame.
	tree, recordedTree []model.Element
	data, recordedData []byte
}

// hole maps the range [pos, end) of a frame to the range [to, toEnd) of data.
type hole struct {
	pos, end, to, toEnd int32
	convert             Convert
}

// Match decodes frame with a template. It returns nil if none matches.
func (d *Decoder[N]) Match(frame []byte) *Decoded[N] {
	d.Abort()
	return d.find(len(frame), func(s *Decoded[N]) bool { return s.fill(frame) })
}

func (s *Decoded[N]) fill(frame []byte) bool {
	copy(s.data, s.recordedData)
	pos := int32(0)
	for i := range s.holes {
		h := &s.holes[i]
		if h.pos != pos && !bytes.Equal(frame[pos:h.pos], s.frame[pos:h.pos]) {
			return false
		}
		pos = h.end
		if h.convert == nil {
			copyValue(s.data[h.to:h.toEnd], frame[h.pos:pos])
		} else if !h.convert(s.data[h.to:h.toEnd], frame[h.pos:pos]) {
			return false
		}
	}
	if !bytes.Equal(frame[pos:], s.frame[pos:]) {
		return false
	}
	copy(s.tree, s.recordedTree)
	return true
}

// Record may start a recording for a frame that did not match. The caller then decodes the frame in full and calls Store.
func (d *Decoder[N]) Record(frame []byte) {
	if len(frame) <= maxFrameSize && d.tryReserveRecording() {
		d.start()
	}
}

// Store creates a template from the recorded frame.
func (d *Decoder[N]) Store(frame []byte, head [][]byte, elements []model.Element, annotation N) {
	if !d.On() {
		return
	}
	defer d.Abort()
	all := appendDepthFirst(nil, elements)
	size, names := 0, 0
	for _, value := range head {
		size += len(value)
	}
	for i := range all {
		size, names = size+len(all[i].Data)+len(all[i].Metadata)+len(all[i].Extended), names+len(all[i].Name)+len(all[i].TypeName)
	}
	if len(all) > maxElements || size > maxFrameSize {
		return
	}
	c := copier{recorder: &d.Recorder, tree: make([]model.Element, 0, len(all)), data: make([]byte, 0, size)}
	s := &Decoded[N]{Annotation: annotation, frame: bytes.Clone(frame)}
	for _, value := range head {
		s.Head = append(s.Head, c.value(value))
	}
	for i := range c.holes {
		h := &c.holes[i]
		h.convert = memoize(h.convert, frame[h.pos:h.end], c.data[h.to:h.toEnd])
	}
	s.Elements = c.elements(elements)
	s.tree, s.recordedTree, s.data, s.recordedData = c.tree, slices.Clone(c.tree), c.data, bytes.Clone(c.data)
	s.holes = slices.SortedFunc(slices.Values(c.holes), func(a, b hole) int { return cmp.Compare(a.pos, b.pos) })
	d.add(s, len(frame), len(frame)+2*size+names+len(all)*int(2*unsafe.Sizeof(all[0])+2*unsafe.Sizeof(hole{})))
}

// copier copies a message into preallocated memory, and collects its holes.
type copier struct {
	recorder *Recorder
	tree     []model.Element
	data     []byte
	holes    []hole
}

func (c *copier) elements(elements []model.Element) []model.Element {
	c.tree = append(c.tree, elements...)
	out := slices.Clip(c.tree[len(c.tree)-len(elements):])
	for i := range out {
		e := &out[i]
		e.Data, e.Metadata, e.Extended = c.value(e.Data), c.bytes(e.Metadata), c.bytes(e.Extended)
		if e.Children != nil {
			e.Children = c.elements(e.Children)
		}
	}
	return out
}

func (c *copier) bytes(b []byte) []byte {
	if len(b) == 0 {
		return nil
	}
	c.data = append(c.data, b...)
	return slices.Clip(c.data[len(c.data)-len(b):])
}

func (c *copier) value(value []byte) []byte {
	r, id := c.recorder, sliceIDOf(value)
	var convert Convert
	var source []byte
	for o, ok := r.origins[id]; ok; o, ok = r.origins[id] {
		id, source, convert = o.source, o.recorded, chain(o.convert, o.result, convert)
	}
	if p, ok := r.locations[id]; ok && r.isReadOnce(p) {
		convert = chain(p.convert, source, convert)
		c.holes = append(c.holes, hole{int32(p.pos), int32(p.pos + p.size), int32(len(c.data)), int32(len(c.data) + len(value)), convert})
	}
	return c.bytes(value)
}
