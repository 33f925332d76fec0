package pvdata

import (
	"slices"

	"github.com/rrconv/rrconv/model"
)

// Kind is the wire layout of a type's values.
type Kind byte

// The kinds.
const (
	Number  Kind = iota // one number or boolean
	Numbers             // an array of those
	String
	Struct
	Union
	Any  // a variant
	List // an array of strings, structures, unions or variants
)

// The type codes that are not numbers, and the flags that make a code an array's.
const (
	CodeString        = 0x60
	CodeStruct        = 0x80
	CodeUnion         = 0x81
	CodeAny           = 0x82
	CodeBoundedString = 0x83
	CodeNull          = 0xFF

	Variable   = 0x08
	Bounded    = 0x10
	Fixed      = 0x18
	arrayFlags = 0x18
)

// Type is a pvAccess type. It never changes, and may be shared. Nil is the null type.
type Type struct {
	Kind Kind
	Code byte
	// Model is the type of the numbers in a Number or Numbers.
	Model model.Type
	// Bound is the length of a fixed array, or the maximum length of a bounded array or string.
	Bound int
	// ID and Fields belong to a Struct or Union, and Item to a List.
	ID     string
	Fields []Field
	Item   *Type

	// Bits is how many numbers of a BitSet the type takes.
	Bits int
	// Nodes, Depth and Bytes measure the fully expanded type, counting shared types at each use.
	Nodes, Depth, Bytes int

	serial  uint64
	members map[string]int // only in a wide union
}

// Field is a member of a structure or union.
type Field struct {
	Name string
	Type *Type
}

// scalars are the types that one code describes, and whose arrays one code describes.
var scalars = [...]struct {
	code  byte
	name  string
	model model.Type
}{
	{0x00, "boolean", model.TypeBool},
	{0x20, "byte", model.TypeInt8}, {0x21, "short", model.TypeInt16},
	{0x22, "int", model.TypeInt32}, {0x23, "long", model.TypeInt64},
	{0x24, "ubyte", model.TypeUint8}, {0x25, "ushort", model.TypeUint16},
	{0x26, "uint", model.TypeUint32}, {0x27, "ulong", model.TypeUint64},
	{0x42, "float", model.TypeSingle}, {0x43, "double", model.TypeDouble},
	{CodeString, "string", model.TypeString}, {CodeAny, "any", model.TypeVoid},
}

var byCode, byModel, names = func() (byCode [256]*Type, byModel [model.TypeBool + 1]*Type, names [256]string) {
	for _, s := range scalars {
		one := &Type{Kind: Number, Code: s.code, Model: s.model, Bits: 1, Nodes: 1, Bytes: 1, serial: uint64(s.code)}
		array := *one
		array.Kind, array.Code, array.serial = Numbers, s.code|Variable, one.serial|Variable
		switch s.code {
		case CodeString:
			one.Kind, array.Kind, array.Item = String, List, one
		case CodeAny:
			one.Kind, array.Kind, array.Item = Any, List, one
		}
		byCode[one.Code], byCode[array.Code], byModel[s.model], names[s.code] = one, &array, one, s.name
	}
	return byCode, byModel, names
}()

// Of returns the scalar type for a primitive, which for void is a variant, or nil if there is none.
func Of(t model.Type) *Type {
	if !t.IsPrimitive() {
		return nil
	}
	return byModel[t]
}

// Array returns the variable array of a type that Of returned.
func (t *Type) Array() *Type { return byCode[t.Code|Variable] }

// IsFixed reports whether t is an array whose values have no count.
func (t *Type) IsFixed() bool { return t.Code&arrayFlags == Fixed }

// hasBound reports whether Bound is part of t.
func (t *Type) hasBound() bool { return t.Code&Bounded != 0 || t.Code == CodeBoundedString }

// Cost estimates the maximum memory that t retains.
func (t *Type) Cost() int64 {
	const perNode = 64
	if t == nil {
		return 0
	}
	return perNode*int64(t.Nodes) + int64(t.Bytes)
}

// Member returns the index of a union's first member with this name, or -1.
func (t *Type) Member(name string) int {
	if t.members == nil {
		return slices.IndexFunc(t.Fields, func(f Field) bool { return f.Name == name })
	}
	return t.members[name] - 1
}

// Equal reports whether two types, which may be nil, have the same description.
func Equal(a, b *Type) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	return a.Code == b.Code && a.Bound == b.Bound && a.ID == b.ID && Equal(a.Item, b.Item) &&
		slices.EqualFunc(a.Fields, b.Fields, func(f, g Field) bool { return f.Name == g.Name && Equal(f.Type, g.Type) })
}

// HasLegalNames reports whether every implementation accepts the names of all the fields in t.
func (t *Type) HasLegalNames() bool {
	seen := make(map[string]bool, len(t.Fields))
	for _, f := range t.Fields {
		if seen[f.Name] || !IsLegalName(f.Name) || !f.Type.HasLegalNames() {
			return false
		}
		seen[f.Name] = true
	}
	return t.Item == nil || t.Item.HasLegalNames()
}

// IsLegalName reports whether name is letters, digits and underscores, and does not start with a digit.
func IsLegalName(name string) bool {
	for i := range len(name) {
		if !IsNameByte(name[i]) {
			return false
		}
	}
	return name != "" && name[0] > '9'
}

// IsNameByte reports whether c is valid in a field name.
func IsNameByte(c byte) bool {
	return c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' || c == '_'
}
