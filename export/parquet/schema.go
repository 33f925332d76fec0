package parquet

import (
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/table"
)

// column is one of the file's.
type column struct {
	*fields.Column
	path     []string
	physical format.Type
	from     *table.Reader
}

// describe gives the footer its schema. Every value may be null, and so may every item of a list.
func describe(all []*fields.Column, footer *format.FileMetaData) []column {
	var names []string
	for _, c := range all {
		names = append(names, c.Name)
	}
	optional, one := thrift.New(format.Optional), thrift.New[int32](1)
	footer.Schema = append(footer.Schema, format.SchemaElement{Name: "row", NumChildren: thrift.New(int32(len(all)))})
	columns := make([]column, len(all))
	for i, name := range (&fields.Namer{FoldCase: true}).ReserveAll(names) {
		leaf, path := leafOf(all[i]), []string{name}
		if all[i].IsList {
			path = append(path, "list", "element")
			footer.Schema = append(footer.Schema, format.SchemaElement{
				Name: name, RepetitionType: optional, NumChildren: one,
				ConvertedType: thrift.New(deprecated.List), LogicalType: format.LogicalType{Value: new(format.ListType)},
			}, format.SchemaElement{Name: path[1], RepetitionType: thrift.New(format.Repeated), NumChildren: one})
		}
		leaf.Name, leaf.RepetitionType = path[len(path)-1], optional
		footer.Schema = append(footer.Schema, leaf)
		footer.ColumnOrders = append(footer.ColumnOrders, format.ColumnOrder{Value: new(format.TypeDefinedOrder)})
		columns[i] = column{Column: all[i], path: path, physical: leaf.Type.V}
	}
	return columns
}

var integerTypes = [...]deprecated.ConvertedType{
	numeric.Int8: deprecated.Int8, numeric.Int16: deprecated.Int16, numeric.Int32: deprecated.Int32, numeric.Int64: deprecated.Int64,
	numeric.Uint8: deprecated.Uint8, numeric.Uint16: deprecated.Uint16, numeric.Uint32: deprecated.Uint32, numeric.Uint64: deprecated.Uint64,
}

func leafOf(c *fields.Column) (leaf format.SchemaElement) {
	physical := format.Int32
	switch {
	case c == table.Micros:
		physical, leaf.ConvertedType = format.Int64, thrift.New(deprecated.TimestampMicros)
		leaf.LogicalType.Value = &format.TimestampType{IsAdjustedToUTC: true, Unit: format.TimeUnit{Value: new(format.MicroSeconds)}}
	case c.Kind == numeric.Void:
		// It has no type, so that a union with other files takes theirs.
		leaf.LogicalType.Value = new(format.NullType)
	case c.Kind == numeric.String:
		physical, leaf.ConvertedType, leaf.LogicalType.Value = format.ByteArray, thrift.New(deprecated.UTF8), new(format.StringType)
	case c.Kind == numeric.Bool:
		physical = format.Boolean
	case c.Kind == numeric.Single:
		physical = format.Float
	case c.Kind == numeric.Double:
		physical = format.Double
	default:
		if c.Kind.Size() == 8 {
			physical = format.Int64
		}
		leaf.ConvertedType = thrift.New(integerTypes[c.Kind])
		leaf.LogicalType.Value = &format.IntType{BitWidth: int8(8 * c.Kind.Size()), IsSigned: c.Kind.IsSigned()}
	}
	leaf.Type = thrift.New(physical)
	return leaf
}

// hasDictionary reports whether each byte is its own index into a list of all 256. Plain, it would take four.
func (c *column) hasDictionary() bool { return c.IsList && c.Kind.IsInteger() && c.Kind.Size() == 1 }

func (c *column) newChunk() format.ColumnMetaData {
	encodings := []format.Encoding{format.Plain, format.RLE}
	if c.hasDictionary() {
		encodings = append(encodings, format.RLEDictionary)
	}
	return format.ColumnMetaData{Type: c.physical, Encoding: encodings, PathInSchema: c.path, Codec: format.Zstd}
}
