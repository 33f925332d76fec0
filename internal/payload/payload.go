// Package payload decodes what MCAP messages hold: ROS 1 and 2, protobuf and JSON.
package payload

import (
	"errors"
	"fmt"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/mcapfile"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// Names of the uint8 elements that hold bytes which were not decoded.
const (
	// UndecodedName is the only element of a message that could not be decoded.
	UndecodedName = "undecoded_payload"
	// UnknownName holds the encoded fields that a schema lacks.
	UnknownName = "unknown_fields"
)

// Type decodes the payloads of one schema. It never changes, so all cores share it.
type Type interface {
	decode(d *Decoder, data []byte) ([]model.Element, error)
}

// Compile returns the Type for a message encoding and a schema, which may be nil. registry supplies the ROS types that
// schema omits.
func Compile(encoding string, schema *mcapfile.Schema, registry *Registry) (Type, error) {
	needed, known := map[string]string{"cdr": "ros2msg", "ros1": "ros1msg", "protobuf": "protobuf", "json": "jsonschema"}[encoding]
	switch {
	case !known:
		return nil, fmt.Errorf("rrconv does not decode the encoding %s", humanize.Quote(encoding))
	case encoding == "json":
		return compileJSON(schema), nil
	case schema == nil || schema.Encoding == "":
		return nil, errors.New("it has no schema")
	case schema.Encoding != needed:
		return nil, fmt.Errorf("rrconv does not decode %s with a schema in %s", encoding, humanize.Quote(schema.Encoding))
	case encoding == "protobuf":
		return compileProtobuf(schema.Name, schema.Data)
	}
	return compileROS(schema.Name, string(schema.Data), encoding == "cdr", registry)
}

// Decoder holds one goroutine's decoding buffers. Only Limits must be set, with defaults applied.
type Decoder struct {
	Limits model.Limits
	// HadUnknown is set if the last payload had fields which its schema lacks.
	HadUnknown bool

	arena        codec.Arena
	elementsLeft int
	depth        int

	// Both are stacks, because nested values are decoded while their parent is incomplete.
	pending []model.Element
	runs    []fieldRun

	scratch []byte
	chosen  map[int32]int32
}

// Decode returns the fields of a payload, which alias data and d until the next call. It returns a [*model.DecodeError]
// if the payload does not match t or exceeds a limit.
func (d *Decoder) Decode(t Type, data []byte) ([]model.Element, error) {
	d.reset()
	return t.decode(d, data)
}

// AsBytes returns the fields of a payload that cannot be decoded.
func (d *Decoder) AsBytes(data []byte) []model.Element {
	d.reset()
	fields := d.arena.Elements(1)
	fields[0].Name = UndecodedName
	setArray(&fields[0], model.TypeUint8, data)
	return fields
}

// ElementCount returns the number of elements in the last payload.
func (d *Decoder) ElementCount() int { return d.Limits.MaxElements - d.elementsLeft }

func (d *Decoder) reset() {
	d.arena.Reset()
	d.elementsLeft, d.depth, d.HadUnknown = d.Limits.MaxElements, 0, false
	d.pending, d.runs = d.pending[:0], d.runs[:0]
}

// chargeElements counts n elements towards the limit.
func (d *Decoder) chargeElements(n int) error {
	d.elementsLeft -= n
	if d.elementsLeft < 0 {
		return codec.LimitErrorAt(0, model.LimitElements, d.Limits.MaxElements)
	}
	return nil
}

// enter returns n stale elements that are one level deeper, until leave is called.
func (d *Decoder) enter(n int) ([]model.Element, error) {
	d.depth++
	if d.depth > d.Limits.MaxDepth && n > 0 {
		return nil, codec.LimitErrorAt(0, model.LimitDepth, d.Limits.MaxDepth)
	}
	if err := d.chargeElements(n); err != nil {
		return nil, err
	}
	return d.arena.Elements(n), nil
}

func (d *Decoder) leave() { d.depth-- }

func decodeErrorf(format string, args ...any) error { return codec.ErrorAt(0, format, args...) }

var arrayMarker = model.Metadata(metaline.ArrayLine)[:len(metaline.ArrayLine):len(metaline.ArrayLine)]

// The setters overwrite every field of a reused element except its name.

func setValue(e *model.Element, t model.Type, data []byte) {
	e.Type, e.TypeName, e.Data, e.Children, e.Metadata, e.Extended = t, "", data[:len(data):len(data)], nil, nil, nil
}

func setArray(e *model.Element, t model.Type, data []byte) {
	setValue(e, t, data)
	if len(data) == t.Size() {
		e.Metadata = arrayMarker
	}
}

func setContainer(e *model.Element, t model.Type, typeName string, children []model.Element) {
	e.Type, e.TypeName, e.Data, e.Children, e.Metadata, e.Extended = t, typeName, nil, children, nil, nil
}
