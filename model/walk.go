package model

import (
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Walk yields every element of every entry with its path, such as "packet/joint_position", each before
// its children. The caller may change the element, or remove it.
func (m *Message) Walk() iter.Seq2[string, *Element] {
	return func(yield func(string, *Element) bool) {
		for i := range m.Entries {
			if !walk(&m.Entries[i].Elements, "", yield) {
				return
			}
		}
	}
}

// Walk is like [Message.Walk] for one entry.
func (e *Entry) Walk() iter.Seq2[string, *Element] {
	return func(yield func(string, *Element) bool) { walk(&e.Elements, "", yield) }
}

func walk(elements *[]Element, prefix string, yield func(string, *Element) bool) bool {
	for i := 0; i < len(*elements); i++ {
		count, path := len(*elements), prefix+(*elements)[i].Name
		if !yield(path, &(*elements)[i]) {
			return false
		}
		if len(*elements) < count {
			i-- // the next element is now at index i
		} else if e := &(*elements)[i]; len(e.Children) > 0 && !walk(&e.Children, path+"/", yield) {
			return false
		}
	}
	return true
}

// Remove removes the first element at path, in any entry, and reports whether there was one. Later items of a list are
// renumbered. Pointers to the element's siblings become invalid.
func (m *Message) Remove(path string) bool {
	for i := range m.Entries {
		if m.Entries[i].Remove(path) {
			return true
		}
	}
	return false
}

// Remove is like [Message.Remove] for one entry.
func (e *Entry) Remove(path string) bool { return remove(&e.Elements, false, path) }

func remove(elements *[]Element, numbered bool, path string) bool {
	for i := range *elements {
		e := &(*elements)[i]
		if e.Name == path {
			*elements = slices.Concat((*elements)[:i], (*elements)[i+1:]) // another message may share the old ones
			for ; numbered && i < len(*elements); i++ {
				(*elements)[i].Name = strconv.Itoa(i)
			}
			return true
		}
		if rest, ok := strings.CutPrefix(path, e.Name+"/"); ok && remove(&e.Children, e.Type == TypeList || e.Type == TypePodArray, rest) {
			return true
		}
	}
	return false
}
