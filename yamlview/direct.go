package yamlview

import (
	"bytes"
	"slices"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview/internal/yamldoc"
)

// directReader is the fast path for a document with exactly the Encoder's layout. It builds no node tree. On any other
// input it fails without an error message, and the document goes to yaml.v3. For the input that it accepts, its result
// equals that of yaml.v3.
type directReader struct {
	limits model.Limits
	arena  codec.Arena

	rest   []byte
	failed bool
	count  int // of entries and elements

	entries            []model.Entry
	levels             [][]model.Element // the elements so far of each open container
	scratch, unescaped []byte
}

// maxDirectDepth is below the nesting limit of yaml.v3.
const maxDirectDepth = 1000

// read reports whether it has filled m from frame. m then points into r.
func (r *directReader) read(frame []byte, m *model.Message) bool {
	// One byte of text decodes to at most this many bytes, so a short enough frame cannot exceed the size limit.
	const maxExpansion = 8
	r.rest, r.failed, r.count = frame, false, 0
	if !r.consume(documentStart) ||
		len(frame) > r.limits.MaxMessageSize/maxExpansion || !yamldoc.HasFewNodes(frame, r.limits) {
		return false
	}
	r.arena.Reset()
	r.readHeader(m)
	r.entries = r.entries[:0]
	for more := r.consume("entries:\n"); more; more = !r.failed && r.startsItem(0) {
		r.entries = codec.Extend(r.entries)
		r.readEntry(&r.entries[len(r.entries)-1])
	}
	m.Entries = slices.Clip(r.entries)
	return !r.failed && string(r.rest) == documentEnd
}

func (r *directReader) fail() { r.rest, r.failed = nil, true }

func (r *directReader) consume(text string) bool {
	if len(r.rest) < len(text) || string(r.rest[:len(text)]) != text {
		return false
	}
	r.rest = r.rest[len(text):]
	return true
}

func (r *directReader) expect(text string) {
	if !r.consume(text) {
		r.fail()
	}
}

func (r *directReader) readHeader(m *model.Message) {
	*m = model.Message{SenderName: m.SenderName, ReceiverName: m.ReceiverName}
	m.Sender = r.readUUIDLine("sender: ")
	r.arena.SetName(&m.SenderName, r.readTextLine("sender_name: "))
	m.SenderEndpoint = uint32(r.readUintLine("sender_endpoint: ", numeric.Uint32))
	m.Receiver = r.readUUIDLine("receiver: ")
	r.arena.SetName(&m.ReceiverName, r.readTextLine("receiver_name: "))
	m.ReceiverEndpoint = uint32(r.readUintLine("receiver_endpoint: ", numeric.Uint32))
	m.ID = uint16(r.readUintLine("id: ", numeric.Uint16))
	m.ResID = uint16(r.readUintLine("res_id: ", numeric.Uint16))
	m.Priority = uint16(r.readUintLine("priority: ", numeric.Uint16))
	m.Unreliable = r.consume("unreliable: true\n")
	m.Metadata, m.Extended = r.arena.Copy(r.readTextLine("metadata: ")), r.readBase64Line("extended: ")
}

func (r *directReader) readEntry(e *model.Entry) {
	r.charge(0)
	r.expect("- type: ")
	e.Type, e.Error = readCodeLine(r, entryTypes()), 0
	r.arena.SetName(&e.Path, r.readTextLine("  path: "))
	r.arena.SetName(&e.Member, r.readTextLine("  member: "))
	e.Request = uint32(r.readUintLine("  request: ", numeric.Uint32))
	if r.consume("  error: ") {
		e.Error = readCodeLine(r, errorCodes())
	}
	e.Metadata, e.Extended, e.Elements = r.arena.Copy(r.readTextLine("  metadata: ")), r.readBase64Line("  extended: "), nil
	if r.consume("  elements:\n") {
		e.Elements = r.readElements(model.TypeVoid, 1)
	}
}

func (r *directReader) charge(depth int) {
	if r.count++; r.count > r.limits.MaxElements || depth > min(r.limits.MaxDepth, maxDirectDepth) {
		r.fail()
	}
}

// startsItem reports whether the next line is an item of a list at a depth.
func (r *directReader) startsItem(depth int) bool {
	return len(r.rest) > 2*depth+1 && r.rest[2*depth] == '-' && r.rest[2*depth+1] == ' ' && areSpaces(r.rest[:2*depth])
}

func areSpaces(text []byte) bool {
	for _, c := range text {
		if c != ' ' {
			return false
		}
	}
	return true
}

// readElements reads a list of one or more.
func (r *directReader) readElements(parent model.Type, depth int) []model.Element {
	if len(r.levels) < depth {
		r.levels = append(r.levels, nil)
	}
	items := r.levels[depth-1][:0]
	for r.startsItem(depth) {
		r.charge(depth)
		if r.failed {
			return nil
		}
		r.rest, items = r.rest[2*depth+len("- "):], codec.Extend(items)
		r.readElement(&items[len(items)-1], parent, len(items)-1, depth)
	}
	r.levels[depth-1] = items
	if len(items) == 0 {
		r.fail()
	}
	return append(r.arena.Elements(len(items))[:0], items...)
}

func (r *directReader) readElement(e *model.Element, parent model.Type, index, depth int) {
	inline := r.consume("{")
	switch {
	case r.consume("name: "):
		r.arena.SetName(&e.Name, r.readText())
		r.nextKey(inline, depth)
	case hasIndexNames(parent):
		r.arena.SetIndexName(&e.Name, index)
	default:
		r.fail()
	}
	if !r.consume("type_name: ") {
		e.TypeName = ""
	} else {
		r.arena.SetName(&e.TypeName, r.readText())
		r.nextKey(inline, depth)
	}
	e.Metadata, e.Extended, e.Data, e.Children = nil, nil, nil, nil
	if r.consume("metadata: ") {
		e.Metadata = r.arena.Copy(r.readText())
		r.nextKey(inline, depth)
	}
	if r.consume("extended: ") {
		e.Extended = r.readBase64()
		r.nextKey(inline, depth)
	}
	switch e.Type = r.readKeyword(e.Type); {
	case inline:
		r.expect(": ")
		e.Data = r.readValue(e.Type)
		r.expect("}\n")
	case e.Type.IsContainer() && r.consume(":\n"):
		e.Children = r.readElements(e.Type, depth+1)
	default:
		r.fail()
	}
}

// nextKey consumes the separator between two keys of an element.
func (r *directReader) nextKey(inline bool, depth int) {
	switch indent := 2 * (depth + 1); {
	case inline:
		r.expect(", ")
	case len(r.rest) > indent && r.rest[0] == '\n' && areSpaces(r.rest[1:1+indent]):
		r.rest = r.rest[1+indent:]
	default:
		r.fail()
	}
}

// readKeyword reads the name of a type, up to its colon.
func (r *directReader) readKeyword(likely model.Type) model.Type {
	word := r.readWord(bareRest)
	if string(word) == likely.String() && (likely.IsPrimitive() || likely.IsContainer()) {
		return likely
	}
	for i, key := range elementKeys()[len(commonKeys):] {
		if string(word) == key {
			return allTypes()[i]
		}
	}
	r.fail()
	return model.TypeVoid
}

// Each of these methods reads the next line if it starts with key.

func (r *directReader) readTextLine(key string) (text []byte) {
	if r.consume(key) {
		text = r.readText()
		r.expect("\n")
	}
	return text
}

func (r *directReader) readBase64Line(key string) (data []byte) {
	if r.consume(key) {
		data = r.readBase64()
		r.expect("\n")
	}
	return data
}

func (r *directReader) readUintLine(key string, kind numeric.Kind) (count uint64) {
	if r.consume(key) {
		count = r.readNumber(kind)
		r.expect("\n")
	}
	return count
}

func (r *directReader) readUUIDLine(key string) uuid.UUID {
	if !r.consume(key) {
		return uuid.Nil
	}
	isQuoted := bytes.HasPrefix(r.rest, []byte(`"`))
	id, err := uuid.ParseBytes(r.readText())
	r.expect("\n")
	if err != nil || !isQuoted {
		r.fail()
	}
	return id
}

// readCodeLine reads the rest of the line of an entry type or an error.
func readCodeLine[C ~uint16](r *directReader, table *codeTable[C]) C {
	if len(r.rest) > 0 && isDigit(r.rest[0]) {
		return C(r.readUintLine("", numeric.Uint16))
	}
	isBase64 := bytes.HasPrefix(r.rest, []byte("{"))
	code, known := table.byName[string(r.readTextLine(""))]
	if !known || isBase64 {
		r.fail()
	}
	return code
}
