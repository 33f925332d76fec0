package payload

import (
	"errors"
	"fmt"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	pb "google.golang.org/protobuf/types/descriptorpb"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
)

// protoMessage is a message's descriptor. It may refer to itself, as google.protobuf.Value does.
type protoMessage struct {
	name     string
	fields   []protoField
	byNumber map[protowire.Number]int32
	// implicitFields are the fields that have a value even if a payload omits them.
	implicitFields []int32
	isMap          bool
	// isEnum marks an entry that only takes part in name resolution.
	isEnum bool

	descriptor *pb.DescriptorProto
	implicit   bool // scalars have no presence, unless they ask for it
	linked     bool
}

type protoField struct {
	name   string
	number protowire.Number
	protoScalar
	message  *protoMessage
	repeated bool
	oneof    int32 // counts from 1
}

type protoScalar struct {
	kind   model.Type
	wire   protowire.Type
	zigzag bool
}

var protoScalars = [...]protoScalar{
	pb.FieldDescriptorProto_TYPE_DOUBLE:   {kind: model.TypeDouble, wire: protowire.Fixed64Type},
	pb.FieldDescriptorProto_TYPE_FLOAT:    {kind: model.TypeSingle, wire: protowire.Fixed32Type},
	pb.FieldDescriptorProto_TYPE_INT64:    {kind: model.TypeInt64},
	pb.FieldDescriptorProto_TYPE_UINT64:   {kind: model.TypeUint64},
	pb.FieldDescriptorProto_TYPE_INT32:    {kind: model.TypeInt32},
	pb.FieldDescriptorProto_TYPE_FIXED64:  {kind: model.TypeUint64, wire: protowire.Fixed64Type},
	pb.FieldDescriptorProto_TYPE_FIXED32:  {kind: model.TypeUint32, wire: protowire.Fixed32Type},
	pb.FieldDescriptorProto_TYPE_BOOL:     {kind: model.TypeBool},
	pb.FieldDescriptorProto_TYPE_STRING:   {kind: model.TypeString, wire: protowire.BytesType},
	pb.FieldDescriptorProto_TYPE_GROUP:    {kind: model.TypeStruct, wire: protowire.StartGroupType},
	pb.FieldDescriptorProto_TYPE_MESSAGE:  {kind: model.TypeStruct, wire: protowire.BytesType},
	pb.FieldDescriptorProto_TYPE_BYTES:    {kind: model.TypeUint8, wire: protowire.BytesType},
	pb.FieldDescriptorProto_TYPE_UINT32:   {kind: model.TypeUint32},
	pb.FieldDescriptorProto_TYPE_ENUM:     {kind: model.TypeInt32},
	pb.FieldDescriptorProto_TYPE_SFIXED32: {kind: model.TypeInt32, wire: protowire.Fixed32Type},
	pb.FieldDescriptorProto_TYPE_SFIXED64: {kind: model.TypeInt64, wire: protowire.Fixed64Type},
	pb.FieldDescriptorProto_TYPE_SINT32:   {kind: model.TypeInt32, zigzag: true},
	pb.FieldDescriptorProto_TYPE_SINT64:   {kind: model.TypeInt64, zigzag: true},
}

// protoMessages are those of a descriptor set, by their full names. The set is read directly and not by
// package protodesc, which refuses the loose sets that JavaScript writers make.
type protoMessages map[string]*protoMessage

func compileProtobuf(name string, schema []byte) (Type, error) {
	var set pb.FileDescriptorSet
	if proto.Unmarshal(schema, &set) != nil {
		return nil, errors.New("its schema is not a protobuf descriptor set")
	}
	all := protoMessages{}
	for _, file := range set.File {
		implicit := file.GetSyntax() == "proto3" || file.GetOptions().GetFeatures().GetFieldPresence() == pb.FeatureSet_IMPLICIT
		if err := all.add(file.GetPackage(), file.MessageType, file.EnumType, implicit); err != nil {
			return nil, err
		}
	}
	root := all.find(name, "")
	if root == nil || root.isEnum {
		return nil, fmt.Errorf("its schema lacks the type %s", humanize.QuoteName(name))
	}
	for queue := []*protoMessage{root}; len(queue) > 0; queue = queue[1:] {
		if m := queue[0]; !m.linked {
			needed, err := all.link(m)
			if err != nil {
				return nil, err
			}
			queue = append(queue, needed...)
		}
	}
	return root, nil
}

func (all protoMessages) add(scope string, descriptors []*pb.DescriptorProto, enums []*pb.EnumDescriptorProto, implicit bool) error {
	const maxNameLength = 1 << 10
	for i := 0; i < len(enums) && len(scope) <= maxNameLength; i++ {
		all[strings.TrimPrefix(scope+"."+enums[i].GetName(), ".")] = &protoMessage{isEnum: true}
	}
	for _, d := range descriptors {
		name := strings.TrimPrefix(scope+"."+d.GetName(), ".")
		if len(name) > maxNameLength {
			return errors.New("a type in its schema has too long a name")
		}
		all[name] = &protoMessage{name: name, descriptor: d, implicit: implicit, isMap: isMapEntry(d)}
		if err := all.add(name, d.NestedType, d.EnumType, implicit); err != nil {
			return err
		}
	}
	return nil
}

func isMapEntry(d *pb.DescriptorProto) bool {
	if !d.GetOptions().GetMapEntry() || len(d.Field) != 2 {
		return false
	}
	key := scalarOf(d.Field[0])
	isKey := key.kind == model.TypeString || key.kind == model.TypeBool || key.kind >= model.TypeInt32 && key.kind <= model.TypeUint64
	return isKey && !isRepeated(d.Field[0]) && d.Field[0].OneofIndex == nil && d.Field[1].OneofIndex == nil
}

func scalarOf(d *pb.FieldDescriptorProto) protoScalar {
	if d.Type == nil || d.GetType() < 0 || int(d.GetType()) >= len(protoScalars) {
		return protoScalar{}
	}
	return protoScalars[d.GetType()]
}

func isRepeated(d *pb.FieldDescriptorProto) bool {
	return d.GetLabel() == pb.FieldDescriptorProto_LABEL_REPEATED
}

// find looks a name up in a scope and then in those around it.
func (all protoMessages) find(name, scope string) *protoMessage {
	for !strings.HasPrefix(name, ".") && scope != "" {
		if m := all[scope+"."+name]; m != nil {
			return m
		}
		scope = scope[:max(strings.LastIndex(scope, "."), 0)]
	}
	return all[strings.TrimPrefix(name, ".")]
}

// link gives m its fields, and returns the messages that they hold.
func (all protoMessages) link(m *protoMessage) (needed []*protoMessage, _ error) {
	m.linked, m.byNumber = true, map[protowire.Number]int32{}
	for i, d := range m.descriptor.Field {
		if d.Type == nil && d.TypeName != nil { // descriptor.proto allows type to be unset if type_name is set
			d.Type = pb.FieldDescriptorProto_TYPE_MESSAGE.Enum()
			if named := all.find(d.GetTypeName(), m.name); named != nil && named.isEnum {
				d.Type = pb.FieldDescriptorProto_TYPE_ENUM.Enum()
			}
		}
		f := protoField{name: d.GetName(), number: protowire.Number(d.GetNumber()), protoScalar: scalarOf(d), repeated: isRepeated(d)}
		if _, taken := m.byNumber[f.number]; taken || f.kind == model.TypeVoid {
			return nil, fmt.Errorf("the field %s of %s has no type, or no number of its own",
				humanize.QuoteName(f.name), humanize.QuoteName(m.name))
		}
		if f.kind == model.TypeStruct {
			if f.message = all.find(d.GetTypeName(), m.name); f.message == nil || f.message.isEnum {
				return nil, fmt.Errorf("its schema lacks the type %s", humanize.QuoteName(d.GetTypeName()))
			}
			needed = append(needed, f.message)
		}
		if d.OneofIndex != nil && !d.GetProto3Optional() {
			f.oneof = d.GetOneofIndex() + 1
		}
		presence := d.GetOptions().GetFeatures().GetFieldPresence()
		implicit := presence == pb.FeatureSet_IMPLICIT || m.implicit && presence == pb.FeatureSet_FIELD_PRESENCE_UNKNOWN
		if f.repeated || m.isMap || implicit && f.message == nil && d.OneofIndex == nil && !d.GetProto3Optional() {
			m.implicitFields = append(m.implicitFields, int32(i))
		}
		m.fields, m.byNumber[f.number] = append(m.fields, f), int32(i)
	}
	return needed, nil
}
