package model

import "slices"

// Clone returns a copy that shares no memory with m, and so outlives a decoder's next call.
func (m *Message) Clone() *Message {
	var c cloner
	c.byteCount = len(m.Metadata) + len(m.Extended)
	for i := range m.Entries {
		c.byteCount += len(m.Entries[i].Metadata) + len(m.Entries[i].Extended)
		c.measure(m.Entries[i].Elements)
	}
	c.allocate()

	out := *m
	out.Metadata, out.Extended, out.Entries = c.bytes(m.Metadata), c.bytes(m.Extended), nil
	if len(m.Entries) > 0 {
		out.Entries = slices.Clone(m.Entries)
	}
	for i := range out.Entries {
		e := &out.Entries[i]
		e.Metadata, e.Extended, e.Elements = c.bytes(e.Metadata), c.bytes(e.Extended), c.elements(e.Elements)
	}
	return &out
}

// Clone returns a copy that shares no memory with e. For nil it returns an unnamed void.
func (e *Element) Clone() Element {
	if e == nil {
		return Element{}
	}
	var c cloner
	root := []Element{*e}
	c.measure(root)
	c.allocate()
	return c.elements(root)[0]
}

// cloner makes a deep copy with two allocations.
type cloner struct {
	byteCount, elementCount int
	freeBytes               []byte
	freeElements            []Element
}

func (c *cloner) measure(elements []Element) {
	c.elementCount += len(elements)
	for i := range elements {
		e := &elements[i]
		c.byteCount += len(e.Data) + len(e.Metadata) + len(e.Extended)
		c.measure(e.Children)
	}
}

func (c *cloner) allocate() {
	c.freeBytes, c.freeElements = make([]byte, c.byteCount), make([]Element, c.elementCount)
}

func (c *cloner) bytes(src []byte) []byte { return copyFromPool(&c.freeBytes, src) }

func (c *cloner) elements(src []Element) []Element {
	out := copyFromPool(&c.freeElements, src)
	for i := range out {
		e := &out[i]
		e.Data, e.Metadata, e.Extended = c.bytes(e.Data), c.bytes(e.Metadata), c.bytes(e.Extended)
		e.Children = c.elements(e.Children)
	}
	return out
}

func copyFromPool[T any](free *[]T, src []T) []T {
	n := copy(*free, src)
	if n == 0 {
		return nil
	}
	out := (*free)[:n:n]
	*free = (*free)[n:]
	return out
}
