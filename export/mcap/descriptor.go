package mcap

import (
	"strconv"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/descriptorpb"

	"github.com/rrconv/rrconv/internal/numeric"
)

// describe returns the full name of a topic's message, and its FileDescriptorSet. It is proto2, which
// tells an absent field from zero.
func describe(topic string, root *group) (string, []byte, error) {
	file := &descriptorpb.FileDescriptorProto{Name: new("rrconv/" + topic + ".proto"), Package: new("rrconv." + topic)}
	var add func(g *group, lead ...*descriptorpb.FieldDescriptorProto) string
	add = func(g *group, lead ...*descriptorpb.FieldDescriptorProto) string {
		message := &descriptorpb.DescriptorProto{Name: new("Row"), Field: lead}
		if count := len(file.MessageType); count > 0 {
			message.Name = new(g.kindName() + strconv.Itoa(count))
		}
		file.MessageType = append(file.MessageType, message)
		for _, m := range g.members {
			if m.group != nil {
				message.Field = append(message.Field, typed(m.name, m.number, "."+add(m.group)))
			} else {
				message.Field = append(message.Field, m.describe())
			}
		}
		keepJSONNamesApart(message)
		return file.GetPackage() + "." + message.GetName()
	}
	name := add(root, scalar("message", messageField, typeInt64), scalar("sender", senderField, typeString))
	data, err := proto.Marshal(&descriptorpb.FileDescriptorSet{File: []*descriptorpb.FileDescriptorProto{file}})
	return name, data, err
}

// kindName marks a quaternion, so that it is still turned as one when the file is read again.
func (g *group) kindName() string {
	if c := g.members[0].column; c != nil && c.Quaternion != nil {
		return "Quaternion"
	}
	return "Part"
}

// keepJSONNamesApart gives the fields their own names in JSON too, if two such as joint_1 and joint1 would get the same.
// Python's protobuf refuses the whole schema otherwise.
func keepJSONNamesApart(message *descriptorpb.DescriptorProto) {
	usual := map[string]bool{}
	for _, field := range message.Field {
		usual[strings.ToLower(strings.ReplaceAll(field.GetName(), "_", ""))] = true
	}
	for i := 0; len(usual) < len(message.Field) && i < len(message.Field); i++ {
		message.Field[i].JsonName = message.Field[i].Name
	}
}

type fieldType = descriptorpb.FieldDescriptorProto_Type

const (
	typeBool    = descriptorpb.FieldDescriptorProto_TYPE_BOOL
	typeBytes   = descriptorpb.FieldDescriptorProto_TYPE_BYTES
	typeDouble  = descriptorpb.FieldDescriptorProto_TYPE_DOUBLE
	typeFixed32 = descriptorpb.FieldDescriptorProto_TYPE_FIXED32
	typeFloat   = descriptorpb.FieldDescriptorProto_TYPE_FLOAT
	typeInt32   = descriptorpb.FieldDescriptorProto_TYPE_INT32
	typeInt64   = descriptorpb.FieldDescriptorProto_TYPE_INT64
	typeString  = descriptorpb.FieldDescriptorProto_TYPE_STRING
	typeUint32  = descriptorpb.FieldDescriptorProto_TYPE_UINT32
	typeUint64  = descriptorpb.FieldDescriptorProto_TYPE_UINT64
)

var fieldTypes = [...]fieldType{
	numeric.Double: typeDouble, numeric.Single: typeFloat, numeric.Int8: typeInt32, numeric.Int16: typeInt32, numeric.Int32: typeInt32,
	numeric.Uint8: typeUint32, numeric.Uint16: typeUint32, numeric.Uint32: typeUint32, numeric.Int64: typeInt64, numeric.Uint64: typeUint64,
	numeric.String: typeString, numeric.Bool: typeBool,
}

func (m *member) kind() numeric.Kind {
	if m.isPresence {
		return numeric.Bool
	}
	return m.column.Kind
}

func (m *member) describe() *descriptorpb.FieldDescriptorProto {
	field := scalar(m.name, m.number, fieldTypes[m.kind()])
	switch {
	case !m.column.IsList:
	case m.kind() == numeric.Uint8:
		field.Type = new(typeBytes)
	case m.kind() == numeric.String:
		field.Label = new(descriptorpb.FieldDescriptorProto_LABEL_REPEATED)
	default:
		field.Label, field.Options = new(descriptorpb.FieldDescriptorProto_LABEL_REPEATED), &descriptorpb.FieldOptions{Packed: new(true)}
	}
	return field
}

func scalar(name string, n protowire.Number, t fieldType) *descriptorpb.FieldDescriptorProto {
	return &descriptorpb.FieldDescriptorProto{Name: &name, Number: new(int32(n)), Type: &t, Label: new(descriptorpb.FieldDescriptorProto_LABEL_OPTIONAL)}
}

// typed returns a field that is a message.
func typed(name string, n protowire.Number, typeName string) *descriptorpb.FieldDescriptorProto {
	field := scalar(name, n, descriptorpb.FieldDescriptorProto_TYPE_MESSAGE)
	field.TypeName = &typeName
	return field
}
