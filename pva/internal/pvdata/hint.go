// Package pvdata implements the pvAccess wire format: headers, sizes, strings and BitSets, types and their
// descriptions, and the conversion of values to and from the model's elements.
//
// Most types can be inferred from the elements. Otherwise an element has a hint: a metadata line that lists the types
// that the wire states for it. These are the field's own type, unless an enclosing hint gives it, and then the type of
// the content of each variant. The last is omitted if it can be inferred.
package pvdata

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// LineStart starts every metadata line that is about pvAccess. Each word on it follows a space.
const LineStart = metaline.Prefix + "pva:"

const (
	// present is the hint of an array's item that is not null, but has no selection.
	present = " present"
	// memberWord ends the hint of a union whose chosen member has the name of an earlier one.
	memberWord = " member="
	// The type names that stand for an empty id, as in EPICS's own tools.
	unnamedStruct, unnamedUnion = "structure", "union"
)

// isInferable reports whether t can be inferred from any of its values, given the hints of its fields.
func isInferable(t *Type) bool {
	switch {
	case t == nil:
		return true
	case t.Kind == Struct:
		return t.ID != unnamedStruct
	}
	return t.Code < CodeStruct && !t.hasBound()
}

// hintOf returns the words of e's hint.
func hintOf(e *model.Element) Scanner {
	s := Scanner{Text: e.Metadata}
	if !s.Consume(LineStart) {
		return Scanner{}
	}
	s.Text, _, _ = bytes.Cut(s.Text, []byte{'\n'})
	return s
}

func typeName(t *Type) string {
	switch {
	case t.ID != "":
		return t.ID
	case t.Kind == Union:
		return unnamedUnion
	}
	return unnamedStruct
}
