package model

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/numeric"
)

// Type is the type of an element. Its values are Robot Raconteur's type codes.
type Type uint16

// The primitive types. Each is an array; one number is an array of one.
const (
	TypeVoid Type = iota
	TypeDouble
	TypeSingle
	TypeInt8
	TypeUint8
	TypeInt16
	TypeUint16
	TypeInt32
	TypeUint32
	TypeInt64
	TypeUint64
	TypeString
	TypeCDouble
	TypeCSingle
	TypeBool
)

// The container types.
const (
	TypeStruct    Type = 101
	TypeInt32Map  Type = 102
	TypeStringMap Type = 103
	// TypeLegacyMultiDim is the multi-dim array of releases before 0.9. Decoders upgrade it to
	// TypeMultiDim, and leave it only where that would lose something.
	TypeLegacyMultiDim Type = 107
	TypeList           Type = 108
	TypePod            Type = 109
	TypePodArray       Type = 110
	TypePodMultiDim    Type = 111
	TypeNamedArray     Type = 115
	TypeNamedMultiDim  Type = 116
	TypeMultiDim       Type = 117
)

var typeNames = [...]string{
	TypeVoid: "void", TypeDouble: "double", TypeSingle: "single",
	TypeInt8: "int8", TypeUint8: "uint8", TypeInt16: "int16", TypeUint16: "uint16",
	TypeInt32: "int32", TypeUint32: "uint32", TypeInt64: "int64", TypeUint64: "uint64",
	TypeString: "string", TypeCDouble: "cdouble", TypeCSingle: "csingle", TypeBool: "bool",
	TypeStruct: "struct", TypeInt32Map: "int32map", TypeStringMap: "stringmap",
	TypeLegacyMultiDim: "legacymultidim", TypeList: "list",
	TypePod: "pod", TypePodArray: "podarray", TypePodMultiDim: "podmultidim",
	TypeNamedArray: "namedarray", TypeNamedMultiDim: "namedmultidim", TypeMultiDim: "multidim",
}

// Types returns every type, in order of code.
func Types() []Type {
	var all []Type
	for code, name := range typeNames {
		if name != "" {
			all = append(all, Type(code))
		}
	}
	return all
}

// ParseType returns the type that [Type.String] calls name, in any letter case.
func ParseType(name string) (Type, error) {
	for code, known := range typeNames {
		if known != "" && strings.EqualFold(name, known) {
			return Type(code), nil
		}
	}
	return 0, fmt.Errorf("unknown type %q", name)
}

// String returns a name such as "double" or "struct", or the number of an unknown type.
func (t Type) String() string {
	if t.IsPrimitive() || t.IsContainer() {
		return typeNames[t]
	}
	return strconv.Itoa(int(t))
}

// IsPrimitive reports whether elements of this type keep their value in Data.
func (t Type) IsPrimitive() bool { return t <= TypeBool }

// IsContainer reports whether elements of this type keep their value in Children.
func (t Type) IsContainer() bool {
	return int(t) < len(typeNames) && t > TypeBool && typeNames[t] != ""
}

// IsNumeric reports whether t is a primitive other than void and string. Bool is numeric.
func (t Type) IsNumeric() bool { return t <= TypeBool && t != TypeVoid && t != TypeString }

// Size returns the bytes in one value of a primitive type, and 0 for void and containers.
func (t Type) Size() int { return numeric.Kind(t).Size() }
