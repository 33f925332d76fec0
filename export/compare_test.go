package export_test

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/big"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rrconv/rrconv/model"
)

// This file works out what a row must hold without package fields, and compares it with what a reader has found.

// leaf is one value, under the name of its field.
type leaf struct {
	name  string
	value any
}

var partNames = map[string][]string{
	pose: {"orientation.w", "orientation.x", "orientation.y", "orientation.z", "position.x", "position.y", "position.z"},
	"com.robotraconteur.geometry.SpatialVelocity": {"angular.x", "angular.y", "angular.z", "linear.x", "linear.y", "linear.z"},
	"com.robotraconteur.geometryf.Point":          {"x", "y", "z"},
	"com.robotraconteur.datetime.TimeSpec3":       {"microseconds"},
	"experimental.rig.Load":                       {"force.x", "force.y", "force.z", "temperature", "temperature"},
	"experimental.live.Vec3":                      {"east", "north", "up"},
	"experimental.live.Load":                      {"force.east", "force.north", "force.up", "grip", "grip"},
}

var goTypes = map[model.Type]any{
	model.TypeDouble: 0.0, model.TypeSingle: float32(0), model.TypeInt8: int8(0), model.TypeUint8: uint8(0), model.TypeInt16: int16(0),
	model.TypeUint16: uint16(0), model.TypeInt32: int32(0), model.TypeUint32: uint32(0), model.TypeInt64: int64(0), model.TypeUint64: uint64(0),
	model.TypeCDouble: 0i, model.TypeCSingle: complex64(0), model.TypeBool: uint8(0),
}

// decoded returns little-endian numbers of the same type as like.
func decoded(like any, data []byte) (values []any) {
	count := len(data) / binary.Size(like)
	slice := reflect.MakeSlice(reflect.SliceOf(reflect.TypeOf(like)), count, count)
	_, _ = binary.Decode(data, binary.LittleEndian, slice.Interface()) // it has just the right size
	for i := range count {
		values = append(values, slice.Index(i).Interface())
	}
	return values
}

func utf8Of(text string) string {
	var out strings.Builder
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\ufffd") {
			fmt.Fprintf(&out, `\x%02x`, text[i])
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// rowMajor reorders cells that each have the same number of values.
func rowMajor[T any](values []T, dims []int) (reordered []T) {
	order, cells := []int{0}, 1
	for _, length := range dims {
		var next []int
		for _, at := range order {
			for i := range length {
				next = append(next, at+i*cells)
			}
		}
		order, cells = next, cells*length
	}
	for _, at := range order {
		width := len(values) / cells
		reordered = append(reordered, values[at*width:][:width]...)
	}
	return reordered
}

func isList(e *model.Element) bool {
	for i, item := range e.Children {
		if item.Name != strconv.Itoa(i) {
			return false
		}
	}
	return e.Type == model.TypeList || e.Type == model.TypePodArray
}

// dimsOf returns those of a multi-dim array whose parts agree.
func dimsOf(e *model.Element) []int {
	dims, _ := e.Dims()
	array, cells := e.Child("array"), 1
	for _, length := range dims {
		cells *= length
	}
	fits := array.Len() == cells
	if e.Type == model.TypeNamedMultiDim {
		count := array.Child("array").Len()
		fits = cells == count || cells*count > 0 && count%cells == 0
	}
	if len(e.Children) != 2 || array == nil || !fits {
		return nil
	}
	return dims
}

func appendLeaves(leaves []leaf, name string, e *model.Element, dims []int) []leaf {
	add := func(array *model.Element, parts []string) {
		for i, value := range rowMajor(decoded(goTypes[array.Type], array.Data), dims) {
			name := name
			if len(parts) > 0 {
				name += "." + parts[i%len(parts)]
			}
			if v := reflect.ValueOf(value); v.CanComplex() {
				leaves = append(leaves, leaf{name + ".real", real(v.Complex())}, leaf{name + ".imag", imag(v.Complex())})
			} else {
				leaves = append(leaves, leaf{name, value})
			}
		}
	}
	switch array := e.Child("array"); {
	case e.Type == model.TypeString:
		leaves = append(leaves, leaf{name, utf8Of(string(e.Data))})
	case e.Type.IsNumeric():
		add(e, nil)
	case dimsOf(e) != nil:
		inner := *array
		inner.TypeName = cmp.Or(e.TypeName, inner.TypeName)
		leaves = appendLeaves(leaves, name, &inner, dimsOf(e))
	case e.Type == model.TypeNamedArray && len(e.Children) == 1 && array != nil && array.Type.IsNumeric():
		add(array, partNames[e.TypeName])
	case isList(e):
		for _, item := range rowMajor(e.Children, dims) {
			leaves = appendLeaves(leaves, name, &item, nil)
		}
	default:
		leaves = appendFields(leaves, name+".", e.Children)
	}
	return leaves
}

func appendFields(leaves []leaf, prefix string, elements []model.Element) []leaf {
	for i := range elements {
		leaves = appendLeaves(leaves, prefix+utf8Of(elements[i].Name), &elements[i], nil)
	}
	return leaves
}

func rowsOf(m *model.Message) (rows [][]leaf) {
	for _, e := range m.Entries {
		if e.Type != model.PipePacket || len(e.Elements) == 0 {
			rows = append(rows, appendFields(nil, "", e.Elements))
			continue
		}
		for i, wrapper := range e.Elements {
			if wrapper.Type.IsContainer() && !isList(&wrapper) {
				rows = append(rows, appendFields([]leaf{{"index", wrapper.Name}}, "", wrapper.Children))
			} else {
				rows = append(rows, appendFields(nil, "", e.Elements[i:i+1]))
			}
		}
	}
	return rows
}

// comparison holds one format to the logs.
type comparison struct {
	format string
	names  map[string]string
	values int
}

var (
	guardedText = regexp.MustCompile(`^'[ \n]*[=+\-@\t\r]`)
	numbering   = regexp.MustCompile(`~\d+|\[\d+\]`)
	shapeName   = regexp.MustCompile(`[._]shape(\[\d+\])?$`)
)

// formatted gives values that must count as equal one spelling.
func (c *comparison) formatted(value any) string {
	switch v := reflect.ValueOf(value); {
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat() && v.Float() == math.Trunc(v.Float()) && !math.IsInf(v.Float(), 0):
		return new(big.Float).SetFloat64(v.Float()).Text('f', 0)
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	}
	text := strings.TrimLeft(fmt.Sprint(value), "\ufeff") // which JavaScript's decoder drops
	if c.format == "csv" && guardedText.MatchString(text) {
		text = text[1:]
	}
	if n, isInteger := new(big.Int).SetString(text, 10); isInteger && n.Sign() != 0 {
		return n.String()
	}
	if f, err := strconv.ParseFloat(text, 64); err == nil {
		return c.formatted(f)
	}
	return cmp.Or(map[string]string{"true": "1", "false": "0"}[text], text)
}

// flat appends the values in a cell, spelled.
func (c *comparison) flat(values []string, cell any) []string {
	switch cell := cell.(type) {
	case nil:
	case []any:
		for _, item := range cell {
			values = c.flat(values, item)
		}
	case map[string]any:
		for _, item := range cell {
			values = c.flat(values, item)
		}
	default:
		values = append(values, c.formatted(cell))
	}
	return values
}

// simple reduces a name to what the format keeps of it.
func (c *comparison) simple(name string) string {
	if _, known := c.names[name]; !known {
		c.names[name] = strings.TrimLeft(strings.Map(func(r rune) rune {
			switch {
			case c.format == "mcap" && (r > unicode.MaxASCII || !unicode.IsLetter(r)):
				return -1
			case strings.ContainsRune(`/\:`, r) || unicode.IsControl(r):
				return '_'
			}
			return r
		}, numbering.ReplaceAllString(name, "")), "'")
	}
	return c.names[name]
}

// byIndexes puts "a[0][2]" before "a[0][10]".
func byIndexes(a, b string) int {
	for a != "" && b != "" {
		var x, y string
		x, a, _ = strings.Cut(a, "[")
		y, b, _ = strings.Cut(b, "[")
		if order := cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y)); order != 0 {
			return order
		}
	}
	return cmp.Compare(len(a), len(b))
}

// same compares a row. A column of JSON, or one for each type, takes the values below or above its name.
// A field that an image has may be missing.
func (c *comparison) same(want []leaf, got map[string]any, views []map[string]any) error {
	have, need := map[string][]string{}, map[string][]string{}
	// The order of values is known unless two fields have one simple name.
	first, isMixed := map[string]string{}, map[string]bool{}
	for _, l := range want {
		simple := c.simple(l.name)
		first[simple] = cmp.Or(first[simple], l.name)
		isMixed[simple] = isMixed[simple] || first[simple] != l.name
		if l.value != "" || c.format != "csv" { // whose readers take empty text for none
			need[simple] = append(need[simple], c.formatted(l.value))
		}
	}
	for _, name := range slices.SortedFunc(maps.Keys(got), byIndexes) {
		isLead := slices.Contains([]string{"time", "time_ns", "message", "sender"}, name)
		if simple := c.simple(name); !isLead && (need[simple] != nil || !shapeName.MatchString(name)) {
			have[simple] = c.flat(have[simple], got[name])
		}
	}
	var rest, needed []string
	for name, values := range need {
		switch {
		case slices.Equal(have[name], values):
			delete(have, name)
			delete(need, name)
		case !isMixed[name] && len(have[name]) == len(values) && len(values) > 1 && strings.IndexAny(have[name][0], "[{") != 0:
			return fmt.Errorf("%q has %.300q, want %.300q", name, fmt.Sprint(have[name]), fmt.Sprint(values))
		case have[name] != nil || !slices.ContainsFunc(views, func(v map[string]any) bool { return c.hasPixels(v, values) }):
			needed = append(needed, values...)
		}
	}
	for name, values := range have {
		isNear := func(n string) bool { return strings.HasPrefix(n, name) || strings.HasPrefix(name, n) }
		for _, value := range values {
			decoder := json.NewDecoder(strings.NewReader(value))
			decoder.UseNumber()
			var inner any
			switch {
			case strings.IndexAny(value, "[{") == 0 && !slices.Contains(needed, value) && decoder.Decode(&inner) == nil:
				rest = c.flat(rest, inner)
			case slices.ContainsFunc(slices.Collect(maps.Keys(need)), isNear):
				rest = append(rest, value)
			default:
				return fmt.Errorf("%q is not in the log", name)
			}
		}
	}
	slices.Sort(rest)
	slices.Sort(needed)
	if !slices.Equal(rest, needed) {
		return fmt.Errorf("got %.600q\nwant %.600q", fmt.Sprint(have), fmt.Sprint(need))
	}
	return nil
}

func (c *comparison) hasPixels(view map[string]any, values []string) bool {
	var data bytes.Buffer
	for _, text := range c.flat(nil, view["data"]) {
		n, _ := strconv.Atoi(text)
		data.WriteByte(byte(n))
	}
	return slices.ContainsFunc([]any{uint8(0), uint16(0), float32(0)}, func(like any) bool {
		return data.Len() > 0 && slices.Equal(c.flat(nil, decoded(like, data.Bytes())), values)
	})
}
