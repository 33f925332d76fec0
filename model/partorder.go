package model

import (
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/numeric"
)

// Unmarshaler reads elements into Go values, given the names of the parts of named arrays, which a message does not have.
//
// A struct takes a named array only if it has a field for each part, under that part's name and in any order. [Unmarshal],
// [Marshal] and [Set] know Robot Raconteur's standard types, such as Quaternion and Pose. The numbers of a type that is
// not known follow the order of the struct's fields.
type Unmarshaler struct {
	// ListParts, if not nil, returns the dotted path of each number in one item of a named array type, as in
	// "orientation.w", or nil to fall back on the standard types. A result that is not nil is cached.
	ListParts func(typeName string) []string

	mutex  sync.RWMutex
	orders map[partOrderKey][]int
}

type partOrderKey struct {
	typeName string
	goType   reflect.Type
}

var standardUnmarshaler Unmarshaler

// getPartOrder returns, for each number in goType, its index in the named array. It returns nil if the two have the same order.
func (u *Unmarshaler) getPartOrder(typeName string, goType reflect.Type) ([]int, *mismatch) {
	if cell, _ := cellOf(goType); !isPlainStruct(cell) {
		return nil, nil
	}
	u.mutex.RLock()
	order, isCached := u.orders[partOrderKey{typeName, goType}]
	u.mutex.RUnlock()
	if isCached {
		return order, nil
	}
	var paths []string
	if u.ListParts != nil {
		paths = u.ListParts(typeName)
	}
	if len(paths) == 0 {
		paths = numeric.ListStandardParts(typeName)
	}
	if len(paths) == 0 {
		return nil, nil
	}
	width := leavesOf(goType).count
	if width == 0 || width%len(paths) != 0 {
		return nil, mismatchf("it has %d numbers, and the Go type %d", len(paths), width)
	}
	order, err := matchParts(goType, slices.Repeat(paths, width/len(paths)), 0)
	if err != nil {
		return nil, err
	}
	if slices.IsSorted(order) {
		order = nil
	}
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if u.orders == nil {
		u.orders = map[partOrderKey][]int{}
	}
	u.orders[partOrderKey{strings.Clone(typeName), goType}] = order
	return order, nil
}

// matchParts returns the index of each number in goType, given as many paths, of which the first has the index start.
func matchParts(goType reflect.Type, paths []string, start int) (order []int, _ *mismatch) {
	if goType.Kind() == reflect.Array {
		for itemPaths := range slices.Chunk(paths, len(paths)/goType.Len()) {
			itemOrder, err := matchParts(goType.Elem(), itemPaths, start+len(order))
			if err != nil {
				return nil, err
			}
			order = append(order, itemOrder...)
		}
		return order, nil
	}
	if goType.Kind() != reflect.Struct {
		return []int{start}, nil
	}
	parts, innerPaths := groupParts(paths)
	s := structOf(goType)
	found := make([]*Element, len(s.fields))
	s.match(parts, found)
	if len(parts) == 1 && len(s.fields) == 1 {
		found[0] = &parts[0] // A single field is unambiguous.
	} else if len(parts) == 1 && parts[0].Name != "" && !slices.Contains(found, &parts[0]) {
		return matchParts(goType, innerPaths[0], start) // The struct is an item of a Go array that stands for the fields.
	}
	for i, field := range s.fields {
		partIndex, partStart := 0, start
		for ; partIndex < len(parts) && found[i] != &parts[partIndex]; partIndex++ {
			partStart += len(innerPaths[partIndex])
		}
		if found[i] == nil {
			return nil, mismatchf("the field %s matches none of its parts: %s", field.name, listNames(parts))
		}
		if partWidth, fieldWidth := len(innerPaths[partIndex]), leavesOf(field.typ).count; partWidth != fieldWidth {
			return nil, mismatchf("its part %s has %d numbers, and the Go field %d",
				humanize.QuoteName(found[i].Name), partWidth, fieldWidth)
		}
		fieldOrder, err := matchParts(field.typ, innerPaths[partIndex], partStart)
		if err != nil {
			return nil, err
		}
		order = append(order, fieldOrder...)
	}
	return order, nil
}

// groupParts splits paths into runs with the same first name. It returns a void element of each name, and the rest of its paths.
func groupParts(paths []string) (parts []Element, innerPaths [][]string) {
	for _, path := range paths {
		name, rest, _ := strings.Cut(path, ".")
		if len(parts) == 0 || parts[len(parts)-1].Name != name {
			parts, innerPaths = append(parts, Void(name)), append(innerPaths, nil)
		}
		innerPaths[len(parts)-1] = append(innerPaths[len(parts)-1], rest)
	}
	return parts, innerPaths
}

// appendInPartOrder is appendNumbers in the order of the named array typeName.
func appendInPartOrder(dst []byte, to Type, v reflect.Value, typeName string) ([]byte, *mismatch) {
	order, err := standardUnmarshaler.getPartOrder(typeName, v.Type())
	if err != nil {
		return dst, err
	}
	start := len(dst)
	if dst, err = appendNumbers(dst, to, v); err != nil || order == nil {
		return dst, err
	}
	inGoOrder := slices.Clone(dst[start:])
	for i, index := range order {
		copy(dst[start+index*to.Size():], inGoOrder[i*to.Size():][:to.Size()])
	}
	return dst, nil
}
