package export_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"errors"
	"io"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/rrconv/rrconv/internal/testutil"
)

// These readers need nothing but Go, and share no code with the writers.

func inGo(extension string, read func(t *testing.T, data []byte) file) reader {
	return func(t *testing.T, directories []string) map[string]file {
		files := map[string]file{}
		for _, directory := range directories {
			paths, _ := filepath.Glob(filepath.Join(directory, "*"+extension))
			for _, path := range paths {
				files[path] = read(t, testutil.ReadFile(t, path))
			}
		}
		return files
	}
}

// must returns what takes a result, and fails the test on an error.
func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func readCSV(t *testing.T, data []byte) (f file) {
	// Go's reader makes "\n" of "\r\n" even inside quotes. It leaves alone a byte that no UTF-8 has.
	inQuotes, data := false, bytes.Clone(data)
	for i, b := range data {
		inQuotes = inQuotes != (b == '"')
		if inQuotes && b == '\r' {
			data[i] = 0xff
		}
	}
	lines, restore := must(csv.NewReader(bytes.NewReader(data)).ReadAll())(t), strings.NewReplacer("\xff", "\r").Replace
	for _, line := range lines[1:] {
		row := map[string]any{}
		for i, cell := range line {
			if cell != "" {
				row[restore(lines[0][i])] = restore(cell)
			}
		}
		f.Rows = append(f.Rows, row)
	}
	return f
}

var (
	npyHeader = regexp.MustCompile(`^\{'descr': '[<|](\w+?)(\d+)(?:\[ns\])?', 'fortran_order': False, 'shape': \(([\d, ]+)\), \} *\n$`)
	npyTypes  = map[string]any{
		"f8": 0.0, "f4": float32(0), "i1": int8(0), "u1": uint8(0), "i2": int16(0), "u2": uint16(0), "i4": int32(0), "u4": uint32(0),
		"i8": int64(0), "u8": uint64(0), "c16": 0i, "c8": complex64(0), "b1": false, "M8": int64(0),
	}
)

func readNPY(t *testing.T, data []byte) (values []any) {
	end := 10 + int(binary.LittleEndian.Uint16(data[8:]))
	header, data, count := npyHeader.FindStringSubmatch(string(data[10:end])), data[end:], 1
	for length := range strings.FieldsSeq(strings.ReplaceAll(header[3], ",", "")) {
		count *= must(strconv.Atoi(length))(t)
	}
	if header[1] != "U" {
		values = decoded(npyTypes[header[1]+header[2]], data)
	}
	for size := 4 * must(strconv.Atoi(header[2]))(t); header[1] == "U" && len(data) > 0; data = data[size:] {
		text := make([]rune, size/4)
		must(binary.Decode(data, binary.LittleEndian, text))(t)
		values = append(values, strings.TrimRight(string(text), "\x00"))
	}
	if len(values) != count {
		t.Fatalf("%d values have the header %q", len(values), header[0])
	}
	return values
}

func readNPZ(t *testing.T, data []byte) (f file) {
	arrays := map[string][]any{}
	for _, member := range must(zip.NewReader(bytes.NewReader(data), int64(len(data))))(t).File {
		arrays[strings.TrimSuffix(member.Name, ".npy")] = readNPY(t, must(io.ReadAll(must(member.Open())(t)))(t))
	}
	rows, isAid := len(arrays["time"]), regexp.MustCompile(`\.(offsets|present|items_present|text_lengths)$`)
	for range rows {
		f.Rows = append(f.Rows, map[string]any{})
	}
	for name, values := range arrays {
		present, offsets, items := arrays[name+".present"], arrays[name+".offsets"], arrays[name+".items_present"]
		for i, length := range arrays[name+".text_lengths"] {
			text := values[i].(string)
			values[i] = text + strings.Repeat("\x00", int(length.(int64))-len([]rune(text)))
		}
		for i := 0; i < rows && !isAid.MatchString(name); i++ {
			from, to := i*len(values)/rows, (i+1)*len(values)/rows
			if offsets != nil {
				from, to = int(offsets[i].(int64)), int(offsets[i+1].(int64))
			}
			add := func(name string, value any) {
				f.Rows[i][name] = appended(f.Rows[i][name], value)
			}
			for at := from; at < to && (present == nil || present[i] == true); at++ {
				switch v := reflect.ValueOf(values[at]); {
				case items != nil && items[at] == false:
				case v.CanComplex():
					add(name+".real", real(v.Complex()))
					add(name+".imag", imag(v.Complex()))
				default:
					add(name, values[at])
				}
			}
		}
	}
	return f
}

// appended adds a value to a cell, which becomes a list with its second.
func appended(cell, value any) any {
	switch cell := cell.(type) {
	case nil:
		return value
	case []any:
		return append(cell, value)
	}
	return []any{cell, value}
}

func readParquet(t *testing.T, data []byte) (f file) {
	table := must(parquet.OpenFile(bytes.NewReader(data), int64(len(data))))(t)
	columns := table.Schema().Columns()
	for _, group := range table.RowGroups() {
		first := len(f.Rows)
		for range group.NumRows() {
			f.Rows = append(f.Rows, map[string]any{})
		}
		for i, chunk := range group.ColumnChunks() {
			row, name, pages := first-1, columns[i][0], chunk.Pages()
			for page, err := pages.ReadPage(); !errors.Is(err, io.EOF); page, err = pages.ReadPage() {
				values := make([]parquet.Value, must(page, err)(t).NumValues())
				if n, _ := page.Values().ReadValues(values); n != len(values) {
					t.Fatalf("%s has %d of a page's %d values", name, n, len(values))
				}
				for _, v := range values {
					if v.RepetitionLevel() == 0 {
						row++
					}
					if !v.IsNull() {
						f.Rows[row][name] = appended(f.Rows[row][name], parquetValue(v, chunk.Type()))
					}
				}
			}
			_ = pages.Close()
		}
	}
	return f
}

func parquetValue(v parquet.Value, t parquet.Type) any {
	isUnsigned := false
	if logical := t.LogicalType(); logical != nil {
		integer, ok := logical.Value.(*format.IntType)
		isUnsigned = ok && !integer.IsSigned
	}
	switch kind := v.Kind(); {
	case kind == parquet.Int32 && isUnsigned:
		return v.Uint32()
	case kind == parquet.Int32:
		return v.Int32()
	case kind == parquet.Int64 && isUnsigned:
		return v.Uint64()
	case kind == parquet.Float:
		return v.Float()
	case kind == parquet.Double:
		return v.Double()
	}
	return v.String()
}

func eachRecord(data []byte, take func(op byte, content []byte)) {
	for len(data) > 8 {
		end := 9 + binary.LittleEndian.Uint64(data[1:])
		take(data[0], data[9:end])
		data = data[end:]
	}
}

func cutSized(data []byte) (value, rest []byte) {
	end := 4 + binary.LittleEndian.Uint32(data)
	return data[4:end], data[end:]
}

var unpacker, _ = zstd.NewReader(nil)

// readMCAP gives each view its topic, schema, number and publish_time.
func readMCAP(t *testing.T, data []byte) (f file) {
	const schemaOp, channelOp, chunkOp = 3, 4, 6
	types, topics := map[string]protoreflect.MessageDescriptor{}, map[string][]byte{}
	eachRecord(data[8:], func(op byte, content []byte) {
		switch op {
		case schemaOp:
			name, rest := cutSized(content[2:])
			_, rest = cutSized(rest)
			var set descriptorpb.FileDescriptorSet
			must(0, proto.Unmarshal(rest[4:], &set))(t)
			found := must(must(protodesc.NewFiles(&set))(t).FindDescriptorByName(protoreflect.FullName(name)))(t)
			types[string(content[:2])] = found.(protoreflect.MessageDescriptor)
		case channelOp:
			topics[string(content[:2])] = content[2:]
		case chunkOp:
			_, rest := cutSized(content[28:])
			eachRecord(must(unpacker.DecodeAll(rest[8:], nil))(t), func(_ byte, content []byte) {
				channel := topics[string(content[:2])]
				m, row := dynamicpb.NewMessage(types[string(channel[:2])]), map[string]any{}
				must(0, proto.Unmarshal(content[22:], m))(t)
				flattenProto(m, "", row)
				if row["sender"] != nil {
					f.Rows = append(f.Rows, row)
					return
				}
				topic, _ := cutSized(channel[2:])
				row["topic"], row["schema"], row["number"] = string(topic), string(m.Descriptor().FullName()), binary.LittleEndian.Uint32(content[2:])
				row["publish_time"] = binary.LittleEndian.Uint64(content[14:])
				f.Views = append(f.Views, row)
			})
		}
	})
	return f
}

func flattenProto(m protoreflect.Message, prefix string, row map[string]any) {
	lists := map[string][]any{}
	m.Range(func(field protoreflect.FieldDescriptor, v protoreflect.Value) bool {
		name := prefix + string(field.Name())
		switch {
		case field.IsList():
			for i := range v.List().Len() {
				lists[name] = append(lists[name], v.List().Get(i).Interface())
			}
		case field.Message() != nil:
			flattenProto(v.Message(), name+".", row)
		case field.Kind() == protoreflect.BytesKind:
			lists[name] = decoded(uint8(0), v.Bytes())
		default:
			row[name] = v.Interface()
		}
		return true
	})
	for name, values := range lists {
		if list, isAid := strings.CutSuffix(name, "_present"); isAid && lists[list] != nil {
			continue
		}
		for i, value := range values {
			if present := lists[name+"_present"]; present == nil || present[i] == true {
				row[name] = appended(row[name], value)
			}
		}
	}
}
