package model

import (
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
)

// Find returns the element at a path, from the first entry that has one, or nil. The result points into m.
//
// A path is names joined by "/", as in "packet/joint_position". If that does not match, it is read as a path from
// [Diff], as in `entries[0]/packet/"a b"`, or as a column name: "packet.joint_position", "poses[2].name" or
// "poses.name[2]". A column name omits the packets of a pipe and a pod array of length one. A part of a named array and
// one number of an array are not elements: read those with [Unmarshal] and [At].
func (m *Message) Find(path string) *Element {
	for i := range m.Entries {
		if found := findPlain(m.Entries[i].Elements, path); found != nil {
			return found
		}
	}
	if rest, ok := strings.CutPrefix(path, "entries"); ok {
		if i, rest, ok := cutIndex(rest); ok && i < len(m.Entries) && strings.HasPrefix(rest, "/") {
			return m.Entries[i].Find(rest[1:])
		}
	}
	for i := range m.Entries {
		if found := m.Entries[i].findPrinted(path); found != nil {
			return found
		}
	}
	return nil
}

// Find returns the element at a path, as [Message.Find] does, or nil. The result points into e.
func (e *Entry) Find(path string) *Element {
	if found := findPlain(e.Elements, path); found != nil {
		return found
	}
	return e.findPrinted(path)
}

// Find returns the element at a path below e, as [Message.Find] does, or nil. It may be called on nil.
func (e *Element) Find(path string) *Element {
	if e == nil {
		return nil
	}
	if found := findPlain(e.Children, path); found != nil {
		return found
	}
	return e.findBelow(path)
}

func findPlain(elements []Element, path string) *Element {
	name, rest, nested := strings.Cut(path, "/")
	found := child(elements, name)
	if found != nil && nested {
		return findPlain(found.Children, rest)
	}
	return found
}

func (e *Entry) findPrinted(path string) *Element {
	found := findPrinted(e.Elements, path)
	for i := 0; found == nil && e.Type == PipePacket && i < len(e.Elements); i++ {
		found = findPrinted(e.Elements[i].Children, path)
	}
	return found
}

// findPrinted tries every element whose name starts the path, since a name may itself hold dots.
func findPrinted(elements []Element, path string) *Element {
	for i := range elements {
		rest, ok := cutName(path, elements[i].Name)
		if !ok {
			continue
		}
		found := elements[i].findAfterName(rest)
		if found == nil && strings.HasPrefix(rest, "~") {
			found = findRepeated(elements[i:], rest[1:])
		}
		if found != nil {
			return found
		}
	}
	return nil
}

func cutName(path, name string) (rest string, ok bool) {
	if strings.HasPrefix(path, `"`) {
		if rest, ok = strings.CutPrefix(path, humanize.Quote(name)); ok {
			return rest, true
		}
		if rest, ok = strings.CutPrefix(path, strconv.Quote(name)); ok {
			return rest, true
		}
	}
	return strings.CutPrefix(path, name)
}

// findRepeated resolves the suffix "2" of "a~2" to the second element named like elements[0]. Tables reserve the column
// names time, message and sender, so the first field with such a name already has the suffix 2.
func findRepeated(elements []Element, path string) *Element {
	rest := strings.TrimLeft(path, "0123456789")
	n, _ := strconv.Atoi(path[:len(path)-len(rest)])
	name, seen := elements[0].Name, 0
	for i := range elements {
		if elements[i].Name == name {
			seen++
		}
		if seen == n && n > 1 {
			return elements[i].findAfterName(rest)
		}
	}
	if n == 2 && (name == "time" || name == "message" || name == "sender") {
		return elements[0].findAfterName(rest)
	}
	return nil
}

func (e *Element) findAfterName(rest string) *Element {
	switch {
	case rest == "":
		return e
	case rest[0] == '/' || rest[0] == '.':
		return e.findBelow(rest[1:])
	case rest[0] == '[':
		return e.findItem(rest)
	}
	return nil
}

func (e *Element) isNumbered() bool { return e.Type == TypeList || e.Type == TypePodArray }

func (e *Element) findItem(path string) *Element {
	if i, rest, ok := cutIndex(path); ok && e.isNumbered() && i < len(e.Children) {
		return e.Children[i].findAfterName(rest)
	}
	return nil
}

func (e *Element) findBelow(path string) *Element {
	found := findPrinted(e.Children, path)
	if found != nil || !e.isNumbered() {
		return found
	}
	// A table's column has the index of an item last.
	open := strings.LastIndexByte(path, '[')
	if open == 0 {
		return e.findItem(path)
	}
	if i, rest, ok := cutIndex(path[max(open, 0):]); ok && rest == "" && i < len(e.Children) {
		return e.Children[i].findBelow(path[:open])
	}
	if e.Type == TypePodArray && len(e.Children) == 1 {
		return e.Children[0].findBelow(path)
	}
	return nil
}

// cutIndex reads a leading "[12]".
func cutIndex(path string) (i int, rest string, ok bool) {
	inner, isOpen := strings.CutPrefix(path, "[")
	digits, rest, isClosed := strings.Cut(inner, "]")
	if !isOpen || !isClosed {
		return 0, "", false
	}
	n, err := strconv.ParseUint(digits, 10, 31)
	return int(n), rest, err == nil
}
