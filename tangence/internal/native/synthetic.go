package native

import (
	"bytes"
	"sync"

	"github.com/rrconv/rrconv/model"
)

// Everything that the writer adds for real peers has ids from one range, or fixed bytes, by which the reader recognizes
// and drops it. Real peers count from 0 or 1. This is a stored format.
const (
	firstSynthetic = 0x72720000
	lastSynthetic  = firstSynthetic + 0xffff
	// Ids below firstPlaceholder have fixed meanings, and are not stored in a table. As struct ids, the four after
	// firstSynthetic are aliases of the built-in structs.
	firstPlaceholder = firstSynthetic + 0x10

	logObject      = firstSynthetic
	logClassID     = firstSynthetic
	unknownClassID = firstSynthetic + 1

	logClass     = "rrconv1.Log"
	unknownClass = "rrconv1.Unknown"
	logEvent     = "message"
	destroyMark  = "rrconv1.added"
	noRegistry   = "rrconv1: a log has no registry"
)

const logPath = pathPrefix + "1920073728" // logObject

func isSynthetic(id uint64) bool { return id >= firstSynthetic && id <= lastSynthetic }
func isFixed(id uint64) bool     { return id >= firstSynthetic && id < firstPlaceholder }

// The handshake answers the MSG_INIT, MSG_GETROOT and MSG_GETREGISTRY with which a client starts.
var (
	// No real server sends its version, 0.4, as an s16 and a u32.
	handshakeInited   = []byte{codeInited, 0, 0, 0, 8, 5, 0, 0, 6, 0, 0, 0, 4}
	handshakeRoot     = sync.OnceValue(func() []byte { return frameOf(codeResult, appendObject(new(Writer).appendLog(nil), logObject)) })
	handshakeRegistry = sync.OnceValue(func() []byte { return frameOf(codeError, appendString(nil, noRegistry)) })

	syntheticDestroyEnd = sync.OnceValue(func() []byte { return appendString(nil, destroyMark) })
)

func frameOf(code byte, payload []byte) []byte {
	frame := append(startFrame(nil, code), payload...)
	_ = endFrame(frame) // these payloads are short
	return frame
}

func syntheticDestroy(object uint64) []byte {
	return frameOf(codeDestroy, append(appendInt(nil, object), syntheticDestroyEnd()...))
}

func isSyntheticFrame(frame []byte) bool {
	switch frame[0] {
	case codeInited:
		return bytes.Equal(frame, handshakeInited)
	case codeResult:
		return bytes.Equal(frame, handshakeRoot())
	case codeError:
		return bytes.Equal(frame, handshakeRegistry())
	case codeDestroy:
		s, isNumber := peekRunSubtype(frame[headerSize:], 1)
		return isNumber && bytes.Equal(frame[headerSize+1+s.Width():], syntheticDestroyEnd())
	}
	return false
}

// appendLog appends the class and the construct of the object that sends carrier events.
func (w *Writer) appendLog(dst []byte) []byte {
	dst = appendNameAndID(dst, classLeader, logClass, logClassID)
	dst = w.appendBuiltin(dst, classStruct)
	dst = appendLeader(dst, kindDict, 0)
	dst = appendString(appendLeader(dst, kindDict, 1), logEvent)
	dst = appendStrings(w.appendBuiltin(dst, eventStruct), "str", "str", "str", "dict(any)")
	dst = appendStrings(appendStrings(appendLeader(dst, kindDict, 0)))
	return appendBareConstruct(dst, logObject, logClassID)
}

// appendPlaceholderClass appends a class that has nothing but smashed scalars of any type.
func (w *Writer) appendPlaceholderClass(dst []byte, d *definition) []byte {
	const scalar = 1
	dst = w.appendBuiltin(appendNameAndID(dst, classLeader, d.name, d.id), classStruct)
	dst = appendLeader(appendLeader(dst, kindDict, 0), kindDict, 0)
	dst = appendLeader(dst, kindDict, len(d.fields))
	for _, key := range d.fields {
		dst = w.appendBuiltin(appendString(dst, key), propertyStruct)
		dst = append(appendString(appendInt(dst, scalar), "any"), byte(subtypeTrue))
	}
	return appendStrings(appendStrings(dst), d.fields...)
}

// appendBuiltin starts a record of a built-in struct. Where a user's struct has taken its id, a real
// peer would misread the record, so the struct is first defined again under an alias.
func (w *Writer) appendBuiltin(dst []byte, b *builtin) []byte {
	id := b.id
	if w.verifier.tables.structs.withID(id) != nil {
		id += firstSynthetic
		dst = appendStruct(dst, &definition{id, b.name, b.fields}, b.signatures)
	}
	return appendInt(appendLeader(dst, kindRecord, len(b.fields)), id)
}

func appendStruct(dst []byte, d *definition, signatures []string) []byte {
	return appendStrings(appendStrings(appendNameAndID(dst, structLeader, d.name, d.id), d.fields...), signatures...)
}

func appendNameAndID(dst []byte, leader byte, name string, id uint64) []byte {
	return appendInt(appendString(append(dst, leader), name), id)
}

func appendBareConstruct(dst []byte, object, class uint64) []byte {
	return appendStrings(appendInt(appendInt(append(dst, constructLeader), object), class))
}

func appendStrings(dst []byte, texts ...string) []byte {
	dst = appendLeader(dst, kindList, len(texts))
	for _, text := range texts {
		dst = appendString(dst, text)
	}
	return dst
}

// definePlaceholder defines a struct or a class whose definition is not in the stream. It replaces an earlier placeholder of that name.
func definePlaceholder(t *table, name string, fields []string) (*definition, error) {
	d := &definition{firstPlaceholder + uint64(len(t.byID.values)), name, fields}
	if old := t.named(name); old != nil {
		d.id = old.id
	}
	return d, t.define(d)
}

func namesOf(values []model.Element) []string {
	names := make([]string, len(values))
	for i := range values {
		names[i] = values[i].Name
	}
	return names
}
