package model

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"
)

var (
	timeType    = reflect.TypeFor[time.Time]()
	elementType = reflect.TypeFor[Element]()
)

// tagOptions holds the options of an rr struct tag. The zero value selects the defaults.
type tagOptions struct {
	kind     Type // TypeStruct, TypePod or TypeNamedArray
	typeName string
	multiDim bool
}

// goStruct is the cached description of a Go struct type.
type goStruct struct {
	tagOptions
	fields           []goField
	byName, byFolded map[string]int
	leaves           leaves
	err              error
}

type goField struct {
	tagOptions
	name   string
	index  []int
	typ    reflect.Type
	tagged bool
}

var goStructs sync.Map

func isPlainStruct(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t != timeType && t != elementType
}

func structOf(t reflect.Type) *goStruct {
	if s, known := goStructs.Load(t); known {
		return s.(*goStruct)
	}
	s := &goStruct{byName: map[string]int{}, byFolded: map[string]int{}}
	s.collect(t, nil, []reflect.Type{t})
	s.dropHidden()
	for i, f := range slices.Backward(s.fields) {
		s.byName[f.name], s.byFolded[string(appendFolded(nil, f.name))] = i, i
	}
	s.leaves = s.countLeaves(t)
	goStructs.Store(t, s)
	return s
}

// collect adds the fields of t, which is embedded at index in the types enclosing.
func (s *goStruct) collect(t reflect.Type, index []int, enclosing []reflect.Type) {
	for i := range t.NumField() {
		field := t.Field(i)
		tag := field.Tag.Get("rr")
		name, options, _ := strings.Cut(tag, ",")
		f := goField{name: name, index: append(slices.Clone(index), i), typ: field.Type, tagged: name != ""}
		if err := f.parse(options); err != nil {
			s.err = fmt.Errorf("the tag of its field %s has %w", field.Name, err)
		}
		inner := field.Type
		if inner.Kind() == reflect.Pointer && field.IsExported() {
			inner = inner.Elem()
		}
		switch {
		case tag == "-":
		case field.Name == "_" && index == nil && options != "":
			s.tagOptions = f.tagOptions
		case field.Anonymous && isPlainStruct(inner) && tag == "":
			if !slices.Contains(enclosing, inner) {
				s.collect(inner, f.index, append(slices.Clone(enclosing), inner))
			}
		case field.IsExported():
			f.name = cmp.Or(name, snakeCase(field.Name))
			s.fields = append(s.fields, f)
		}
	}
}

func (f *tagOptions) parse(options string) error {
	kinds := map[string]Type{"struct": TypeStruct, "pod": TypePod, "namedarray": TypeNamedArray}
	for option := range strings.SplitSeq(options, ",") {
		word, typeName, _ := strings.Cut(option, "=")
		switch {
		case option == "":
		case option == "multidim":
			f.multiDim = true
		case kinds[word] != TypeVoid && typeName != "":
			f.kind, f.typeName = kinds[word], typeName
		default:
			return fmt.Errorf("the option %q, which is none of struct=NAME, pod=NAME, namedarray=NAME and multidim", option)
		}
	}
	return nil
}

// dropHidden keeps, of the fields with the same name, the least deeply embedded, and prefers a tagged one at equal depth.
func (s *goStruct) dropHidden() {
	rank := func(f goField) int {
		if f.tagged {
			return 2*len(f.index) - 1
		}
		return 2 * len(f.index)
	}
	best := map[string]int{}
	for _, f := range s.fields {
		best[f.name] = min(cmp.Or(best[f.name], rank(f)), rank(f))
	}
	s.fields = slices.DeleteFunc(s.fields, func(f goField) bool { return rank(f) != best[f.name] })
	for _, f := range s.fields {
		if best[f.name] == 0 {
			s.err = fmt.Errorf("two of its fields are named %s", f.name)
		}
		best[f.name] = 0
	}
}

// snakeCase converts "TCPVelocity" to "tcp_velocity".
func snakeCase(name string) string {
	var out []rune
	letters := []rune(name)
	for i, c := range letters {
		startsWord := i > 0 && unicode.IsUpper(c) && letters[i-1] != '_' &&
			(!unicode.IsUpper(letters[i-1]) || i+1 < len(letters) && unicode.IsLower(letters[i+1]))
		if startsWord {
			out = append(out, '_')
		}
		out = append(out, unicode.ToLower(c))
	}
	return string(out)
}

func appendFolded(dst []byte, name string) []byte {
	for _, c := range name {
		if c != '_' {
			dst = utf8.AppendRune(dst, unicode.ToLower(c))
		}
	}
	return dst
}

// match sets found[i] to the element for field i: the first with exactly its name, or else the first that matches
// ignoring case and underscores.
func (s *goStruct) match(elements []Element, found []*Element) {
	next := 0
	for i := range elements {
		e, index, ok := &elements[i], next, true
		if next >= len(s.fields) || s.fields[next].name != e.Name {
			index, ok = s.byName[e.Name]
		}
		isExact := ok
		if !ok {
			var buffer [64]byte
			index, ok = s.byFolded[string(appendFolded(buffer[:0], e.Name))]
		}
		if !ok {
			continue
		}
		if found[index] == nil || isExact && found[index].Name != e.Name {
			found[index] = e
		}
		next = index + 1
	}
}

// getValue returns the field in the struct v. At a nil embedded pointer it allocates a value if allocate is set, and
// otherwise reports false.
func (f *goField) getValue(v reflect.Value, allocate bool) (reflect.Value, bool) {
	for _, i := range f.index {
		if v.Kind() == reflect.Pointer {
			if v.IsNil() && !allocate {
				return v, false
			}
			v = pointee(v)
		}
		v = v.Field(i)
	}
	return v, true
}

// pointee dereferences v, and allocates its target first if v is nil.
func pointee(v reflect.Value) reflect.Value {
	if v.IsNil() {
		v.Set(reflect.New(v.Type().Elem()))
	}
	return v.Elem()
}

func isSequence(t reflect.Type) bool { return t.Kind() == reflect.Slice || t.Kind() == reflect.Array }

// maxDims limits the rank of a recursive slice type.
const maxDims = 32

// cellOf returns the innermost item type of nested slices and arrays, and their nesting depth.
func cellOf(t reflect.Type) (cell reflect.Type, rank int) {
	for ; isSequence(t) && rank < maxDims; rank++ {
		t = t.Elem()
	}
	return t, rank
}
