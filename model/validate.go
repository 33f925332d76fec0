package model

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/numeric"
)

// Problem is a violation of a validation rule. Its text is escaped and safe to print.
type Problem struct {
	// Path is the element, such as "entries[0]/packet/pose".
	Path   string
	Reason string
}

// String returns the problem on one line.
func (p Problem) String() string { return p.Path + ": " + p.Reason }

// Validate returns the rules that m violates, such as dims that do not match their array, or nil. Codecs do not enforce
// these rules: they preserve any correctly framed tree.
func (m *Message) Validate() []Problem {
	var all []Problem
	for i := range m.Entries {
		for _, p := range validateAll(m.Entries[i].Elements, TypeVoid) {
			all = append(all, Problem{entryPath(i) + p.Path, p.Reason})
		}
	}
	return all
}

// WellFormed reports whether the fields of e match its type: complete values in a primitive, and only children in a
// container. Decoders return only such elements, and encoders reject any other. Nil is not well formed.
func (e *Element) WellFormed() bool {
	if e == nil {
		return false
	}
	if e.Type.IsPrimitive() {
		// Sizes are powers of two, and void's size of 0 makes a mask of all ones.
		return len(e.Children) == 0 && len(e.Data)&(e.Type.Size()-1) == 0
	}
	return len(e.Data) == 0 && e.Type.IsContainer()
}

func validateAll(elements []Element, parent Type) []Problem {
	var all []Problem
	for i := range elements {
		e := &elements[i]
		for _, reason := range [...]string{checkInParent(e, i, parent), checkElement(e)} {
			if reason != "" {
				all = append(all, Problem{childPath("", e.Name), reason})
			}
		}
		for _, p := range validateAll(e.Children, e.Type) {
			all = append(all, Problem{childPath("", e.Name) + p.Path, p.Reason})
		}
	}
	return all
}

// checkInParent checks e against the type of its parent, and returns the violation or "".
func checkInParent(e *Element, index int, parent Type) string {
	switch {
	case parent == TypePodArray && e.Type != TypePod:
		return fmt.Sprintf("a pod array holds pods, not %v", e.Type)
	case parent != TypePodArray && e.Type == TypePod:
		return "a pod must be inside a pod array"
	case (parent == TypeList || parent == TypePodArray) && !numeric.IsIndexName(e.Name, index):
		return fmt.Sprintf("item %d of a %v must be named %d", index, parent, index)
	case parent == TypePod && !e.Type.IsNumeric() && e.Type < TypePodArray:
		return fmt.Sprintf("a pod cannot hold %v", e.Type)
	case parent == TypeInt32Map:
		if _, err := strconv.ParseInt(e.Name, 10, 32); err != nil {
			return "the key is not an int32"
		}
	}
	return ""
}

func checkElement(e *Element) string {
	if !e.WellFormed() {
		return fmt.Sprintf("type %v cannot hold %d bytes and %d children", e.Type, len(e.Data), len(e.Children))
	}
	switch e.Type {
	case TypeStruct, TypePodArray, TypePodMultiDim, TypeNamedArray, TypeNamedMultiDim:
		if e.TypeName == "" {
			return fmt.Sprintf("a %v needs a type name", e.Type)
		}
	}
	switch e.Type {
	case TypeBool:
		if i := slices.IndexFunc(e.Data, func(b byte) bool { return b > 1 }); i >= 0 {
			return fmt.Sprintf("bool [%d] is %d, not 0 or 1", i, e.Data[i])
		}
	case TypeStruct, TypePod, TypeStringMap, TypeInt32Map:
		if name, found := repeatedName(e.Children); found {
			return "the name " + humanize.QuoteName(name) + " is repeated"
		}
	case TypeNamedArray:
		if array := e.Child("array"); len(e.Children) != 1 || array == nil || !array.Type.IsNumeric() {
			return `a named array must hold just a numeric "array"`
		}
	case TypeMultiDim, TypePodMultiDim, TypeNamedMultiDim:
		return checkMultiDim(e)
	case TypeLegacyMultiDim:
		return "type 107 is from before release 0.9, and current software refuses it"
	}
	return ""
}

func checkMultiDim(e *Element) string {
	dims, array := e.Child("dims"), e.Child("array")
	switch {
	case len(e.Children) != 2 || dims == nil || array == nil:
		return fmt.Sprintf(`a %v must hold just "dims" and "array"`, e.Type)
	case dims.Type != TypeUint32 || dims.Len() == 0:
		return "dims must be one or more uint32"
	case e.Type == TypeMultiDim && !array.Type.IsNumeric(),
		e.Type == TypePodMultiDim && array.Type != TypePodArray,
		e.Type == TypeNamedMultiDim && (array.Type != TypeNamedArray || array.Child("array") == nil):
		return fmt.Sprintf("the array of a %v cannot be this %v", e.Type, array.Type)
	}
	cells, count := numeric.Product(dims.Data), uint64(array.Len())
	agree := cells == count
	if e.Type == TypeNamedMultiDim {
		count = uint64(array.Child("array").Len())
		agree = cells == 0 && count == 0 || cells != 0 && count != 0 && count%cells == 0
	}
	if !agree {
		return fmt.Sprintf("dims %s disagree with an array of %d", summarize(dims), count)
	}
	return ""
}

func repeatedName(elements []Element) (string, bool) {
	const maxLinearScan = 24
	if len(elements) <= maxLinearScan {
		for i := range elements {
			if child(elements[:i], elements[i].Name) != nil {
				return elements[i].Name, true
			}
		}
		return "", false
	}
	counts := countNames(elements)
	for i := range elements {
		if counts[elements[i].Name] > 1 {
			return elements[i].Name, true
		}
	}
	return "", false
}
