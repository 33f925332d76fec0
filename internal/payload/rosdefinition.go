package payload

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
)

// rosMessage is a message's definition. Its name is "package/Name".
type rosMessage struct {
	name   string
	fields []rosField
	// minSize is the minimum encoded size, saturated at a value that no payload reaches.
	minSize int64
}

type rosField struct {
	name    string
	kind    model.Type // TypeStruct if there is a message
	message *rosMessage
	isWide  bool
	// plainSize is 0 unless the field is one number.
	plainSize int
	// maxLength limits a string, unless it is 0.
	maxLength int

	isArray bool
	// length is that of a fixed array. Otherwise it is -1, and maxCount limits the length unless it is 0.
	length, maxCount int
}

func (f *rosField) minItemSize() int64 {
	switch f.kind {
	case model.TypeStruct:
		return f.message.minSize
	case model.TypeString:
		return 4
	}
	return int64(f.kind.Size())
}

var rosPrimitives = map[string]model.Type{
	"bool": model.TypeBool, "byte": model.TypeUint8, "char": model.TypeUint8, "float32": model.TypeSingle, "float64": model.TypeDouble,
	"int8": model.TypeInt8, "int16": model.TypeInt16, "int32": model.TypeInt32, "int64": model.TypeInt64,
	"uint8": model.TypeUint8, "uint16": model.TypeUint16, "uint32": model.TypeUint32, "uint64": model.TypeUint64,
	"string": model.TypeString, "wstring": model.TypeString,
}

// rosCompiler turns the texts of a schema into messages, as far as its first message needs them.
type rosCompiler struct {
	isROS2   bool
	texts    rosDefinitions
	registry *Registry
	// fullNames has the full name for each short one, or "" if several packages have that.
	fullNames map[string]string
	done      map[string]*rosMessage // nil while a message is being compiled
	depth     int
	hasWide   bool
}

func compileROS(name, schema string, isROS2 bool, registry *Registry) (Type, error) {
	root := plainName(name)
	c := rosCompiler{
		isROS2: isROS2, texts: splitSchema(root, schema), registry: registry,
		fullNames: map[string]string{}, done: map[string]*rosMessage{},
	}
	if _, found := c.findDefinition(root); !found && !strings.Contains(schema, "===") {
		c.texts[root] = "" // a message without fields
	}
	for full := range c.texts {
		short := full[strings.Index(full, "/")+1:]
		if _, taken := c.fullNames[short]; taken {
			full = ""
		}
		c.fullNames[short] = full
	}
	message, err := c.compile(root)
	if err != nil {
		return nil, err
	}
	return &rosType{message, isROS2, c.hasWide}, nil
}

// findDefinition looks name up in the schema, then among the built-in types, and then in the log's other schemas.
func (c *rosCompiler) findDefinition(name string) (string, bool) {
	if text, found := c.textOf(name); found {
		return text, true
	}
	fields := c.registry.fields[registryKey{name, c.isROS2}]
	return strings.Join(fields, "\n"), fields != nil
}

func (c *rosCompiler) textOf(name string) (string, bool) {
	text, found := c.texts[name]
	switch {
	case found:
	case c.isROS2:
		text, found = ros2BuiltIn[name]
	default:
		text, found = ros1BuiltIn[name]
	}
	return text, found
}

func (c *rosCompiler) compile(name string) (*rosMessage, error) {
	const maxDepth, hugeSize = 10_000, 1 << 31
	message, seen := c.done[name]
	if message != nil {
		return message, nil
	}
	text, found := c.findDefinition(name)
	switch {
	case seen:
		return nil, fmt.Errorf("the type %s refers to itself", humanize.QuoteName(name))
	case !found:
		return nil, missingTypeError{name, c.isROS2}
	case c.depth >= maxDepth:
		return nil, errors.New("its types are nested too deeply")
	}
	c.done[name], message = nil, &rosMessage{name: name}
	c.depth++
	for line := range strings.Lines(text) {
		typeText, fieldName, err := splitROSLine(line)
		if err != nil {
			return nil, err
		}
		if fieldName == "" {
			continue
		}
		field, err := c.parseField(typeText, name)
		if err != nil {
			return nil, err
		}
		size := field.minItemSize()
		if field.isArray && field.length < 0 {
			size = 4
		} else if field.isArray {
			size *= int64(field.length)
		}
		field.name = fieldName
		message.fields, message.minSize = append(message.fields, field), min(message.minSize+size, hugeSize)
	}
	if len(message.fields) == 0 && c.isROS2 {
		message.minSize = 1
	}
	c.depth--
	c.done[name] = message
	return message, nil
}

// splitROSLine returns the type and the name of a field. A comment and a constant have neither.
func splitROSLine(line string) (typeText, name string, err error) {
	line, _, _ = strings.Cut(line, "#") // one in a default value comes after all that is needed
	line = strings.TrimSpace(strings.TrimPrefix(line, "\ufeff"))
	line = strings.TrimSpace(strings.TrimPrefix(line, "@optional")) // the annotation does not change the serialization
	if line == "" {
		return "", "", nil
	}
	typeText = strings.Fields(line)[0]
	rest := strings.TrimSpace(line[len(typeText):])
	after := strings.TrimLeft(rest, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")
	name = rest[:len(rest)-len(after)]
	switch {
	case name != "" && strings.HasPrefix(strings.TrimSpace(after), "="):
		return "", "", nil
	case name == "" || after != "" && after[0] != ' ' && after[0] != '\t':
		return "", "", fmt.Errorf("the schema line %s is neither a field nor a constant", humanize.Quote(line))
	}
	return typeText, name, nil
}

// parseField reads a type such as "string<=8[<=3]", in the definition of a message with this name.
func (c *rosCompiler) parseField(typeText, within string) (f rosField, err error) {
	isValid := true
	count := func(text string) int {
		n, err := strconv.ParseUint(text, 10, 31)
		isValid = isValid && err == nil
		return int(n)
	}
	base, size, isArray := strings.Cut(typeText, "[")
	size, closed := strings.CutSuffix(size, "]")
	f.isArray, f.length = isArray, -1
	if maxCount, isBounded := strings.CutPrefix(size, "<="); isBounded {
		f.maxCount = count(maxCount)
	} else if size != "" {
		f.length = count(size)
	}
	base, maxLength, isBounded := strings.Cut(base, "<=")
	if isBounded {
		f.maxLength = count(maxLength)
	}
	if !isValid || isArray != closed {
		return f, fmt.Errorf("%s is not a valid ROS field type", humanize.Quote(typeText))
	}

	f.kind, f.isWide = rosPrimitives[base], base == "wstring"
	c.hasWide = c.hasWide || f.isWide
	if base == "byte" && !c.isROS2 {
		f.kind = model.TypeInt8
	}
	if f.kind.IsNumeric() && f.kind != model.TypeBool && !isArray {
		f.plainSize = f.kind.Size()
	}
	if f.kind == model.TypeVoid {
		f.kind = model.TypeStruct
		f.message, err = c.compile(c.resolve(base, within))
	}
	return f, err
}

// resolve returns the full name of a type that may lack its package.
func (c *rosCompiler) resolve(name, within string) string {
	if strings.Contains(name, "/") {
		return plainName(name)
	}
	localName := within[:strings.Index(within, "/")+1] + name
	_, isLocal := c.textOf(localName)
	_, isBare := c.textOf(name)
	switch {
	case name == "Header" && (!c.isROS2 || !isLocal || localName == within) && !isBare:
		return "std_msgs/Header"
	case isLocal:
		return localName
	case isBare:
		return name
	}
	return cmp.Or(c.fullNames[name], localName)
}
