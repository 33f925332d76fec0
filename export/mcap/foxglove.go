package mcap

import (
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/descriptorpb"

	"github.com/rrconv/rrconv/internal/imaging"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

const foxglovePackage = "foxglove"

// wellKnown is a type that Foxglove's panels show. Its fields are numbered from 1, as "name:type".
type wellKnown struct {
	name, fields string
	uses         []wellKnown
}

var (
	rawImageSchema        = wellKnown{name: "RawImage", fields: "timestamp:time width:fixed32 height:fixed32 encoding:string step:fixed32 data:bytes frame_id:string"}
	compressedImageSchema = wellKnown{name: "CompressedImage", fields: "timestamp:time data:bytes format:string frame_id:string"}
	logSchema             = wellKnown{name: "Log", fields: "timestamp:time level:level message:string name:string file:string line:fixed32"}
	poseSchema            = wellKnown{name: "PoseInFrame", fields: "timestamp:time frame_id:string pose:Pose", uses: []wellKnown{
		{name: "Pose", fields: "position:Vector3 orientation:Quaternion"},
		{name: "Vector3", fields: "x:double y:double z:double"},
		{name: "Quaternion", fields: "x:double y:double z:double w:double"},
	}}
)

// descriptor returns the type's FileDescriptorSet.
func (k *wellKnown) descriptor() ([]byte, error) {
	timestamp := &descriptorpb.FileDescriptorProto{
		Name: new("google/protobuf/timestamp.proto"), Package: new("google.protobuf"), Syntax: new("proto3"),
		MessageType: []*descriptorpb.DescriptorProto{wellKnown{name: "Timestamp", fields: "seconds:int64 nanos:int32"}.describe()},
	}
	file := &descriptorpb.FileDescriptorProto{
		Name: new("foxglove/" + k.name + ".proto"), Package: new(foxglovePackage), Syntax: new("proto3"), Dependency: []string{timestamp.GetName()},
	}
	for _, message := range slices.Concat([]wellKnown{*k}, k.uses) {
		file.MessageType = append(file.MessageType, message.describe())
	}
	return proto.Marshal(&descriptorpb.FileDescriptorSet{File: []*descriptorpb.FileDescriptorProto{timestamp, file}})
}

func (k wellKnown) describe() *descriptorpb.DescriptorProto {
	message := &descriptorpb.DescriptorProto{Name: &k.name}
	for i, word := range strings.Fields(k.fields) {
		name, kind, _ := strings.Cut(word, ":")
		field := typed(name, protowire.Number(i+1), "."+foxglovePackage+"."+kind)
		if code, ok := descriptorpb.FieldDescriptorProto_Type_value["TYPE_"+strings.ToUpper(kind)]; ok {
			field.Type, field.TypeName = new(fieldType(code)), nil
		} else if kind == "time" {
			field.TypeName = new(".google.protobuf.Timestamp")
		} else if kind == "level" {
			levels := &descriptorpb.EnumDescriptorProto{Name: new("Level")}
			for code, level := range []string{"UNKNOWN", "DEBUG", "INFO", "WARNING", "ERROR", "FATAL"} {
				levels.Value = append(levels.Value, &descriptorpb.EnumValueDescriptorProto{Name: &level, Number: new(int32(code))})
			}
			field.Type, field.TypeName = new(descriptorpb.FieldDescriptorProto_TYPE_ENUM), new(".foxglove.Log.Level")
			message.EnumType = append(message.EnumType, levels)
		}
		message.Field = append(message.Field, field)
	}
	return message
}

// appendTimestamp appends the first field of every well-known type.
func appendTimestamp(dst []byte, nanoseconds uint64) []byte {
	dst, start := begin(dst, 1)
	return end(appendVarint(appendVarint(dst, 1, nanoseconds/1e9), 2, nanoseconds%1e9), start)
}

// rawEncoding returns what Foxglove calls an encoding, or "" if it has no such one.
func rawEncoding(e imaging.Encoding) string {
	order := "rgb"
	if e.IsBGR {
		order = "bgr"
	}
	switch {
	case e.Kind == numeric.Uint8 && e.Channels == 3:
		return order + "8"
	case e.Kind == numeric.Uint8 && e.Channels == 4:
		return order + "a8"
	case e.Channels > 1 || e.IsHalf:
	case e.Kind == numeric.Uint8 && e.Bayer != "" && e.Bayer != "unknown":
		return "bayer_" + e.Bayer + "8"
	case e.Kind == numeric.Uint8:
		return "mono8"
	case e.Kind == numeric.Uint16 && e.IsDepth:
		return "16UC1"
	case e.Kind == numeric.Uint16:
		return "mono16"
	case e.Kind == numeric.Single:
		return "32FC1"
	}
	return ""
}

// imageFault says why an image cannot be one of Foxglove's images.
func imageFault(p *imaging.Image) error {
	p.Decompress()
	if p.Err == nil && p.Compressed == "" && rawEncoding(p.Encoding) == "" {
		return fmt.Errorf("Foxglove has no encoding for pixels of %v", p.Encoding) //nolint:staticcheck // a name
	}
	return p.Err
}

// isOnlyAnImage reports whether an image's pixels leave its row, so that they are stored once. A small tensor may as
// well be a matrix, and YUV does not survive as RGB, so those stay.
func isOnlyAnImage(p *imaging.Image) bool {
	const maxMatrixSize = 64
	return imageFault(p) == nil && p.YUV == "" && (p.Element.Type != model.TypeMultiDim || p.Width*p.Height > maxMatrixSize)
}

func (b *batch) appendImage(p *imaging.Image, frameID string) *wellKnown {
	if p.Compressed != "" {
		b.appendValues(2, p.Data, numeric.Void)
		b.data = appendBytes(appendBytes(b.data, 3, p.Compressed), 4, frameID)
		return &compressedImageSchema
	}
	pixels, step := p.Rows(&b.pixels)
	b.data = appendFixed32(appendBytes(appendFixed32(appendFixed32(b.data, 2, p.Width), 3, p.Height), 4, rawEncoding(p.Encoding)), 5, step)
	b.appendValues(6, pixels, numeric.Void)
	b.data = appendBytes(b.data, 7, frameID)
	return &rawImageSchema
}

func appendLog(dst []byte, row []model.Element) []byte {
	const debug, fatal = 1, 5
	record := model.Element{Children: row}
	text := func(name string) string {
		value, _ := record.Child(name).Text()
		return textenc.AsUTF8(value)
	}
	// The levels are Foxglove's own, but for trace, which it lacks.
	if level, err := model.Value[uint8](record.Child("level")); err == nil && level <= fatal {
		dst = appendVarint(dst, 2, uint64(max(level, debug)))
	}
	line, _ := model.Value[uint32](record.Child("sourceline"))
	return appendFixed32(appendBytes(appendBytes(appendBytes(dst, 3, text("message")), 4, text("componentname")), 5, text("sourcefile")), 6, int(line))
}
