// Package native implements the Tangence wire format (frames, leaders and numbers), and maps the messages of real peers
// to and from the model.
package native

import (
	"strconv"
	"strings"
	"sync"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// The message codes that need more than their layout.
const (
	codeEvent   = 0x04
	codeUpdate  = 0x09
	codeDestroy = 0x0a
	codeGetRoot = 0x40
	codeError   = 0x81
	codeResult  = 0x82
	codeInited  = 0xff
)

// The names and lines below are a stored format.
const (
	pathPrefix  = "object"
	definitions = "definitions"

	typePrefix    = "tangence."
	objectType    = typePrefix + "Object"
	classType     = typePrefix + "Class"
	structType    = typePrefix + "Struct"
	constructType = typePrefix + "Construct"
	undefinedType = typePrefix + "Undefined" // the struct's id follows

	linePrefix  = metaline.Prefix + "tangence: "
	float16Line = linePrefix + "float16\n"
	recordLine  = linePrefix + "record\n"
	idLineStart = linePrefix + "id="
)

// head is the leading values of a message that become the entry's path and member.
type head int

const (
	noHead head = iota
	objectHead
	memberHead
)

// arguments names the values of a message: first with names, and then with rest followed by an index from 0.
type arguments struct {
	names []string
	rest  string
}

type layout struct {
	name string
	typ  model.EntryType
	head head
	arguments
}

func named(names ...string) arguments { return arguments{names, "arg"} }

func thenItems(names ...string) arguments { return arguments{names, "item"} }

// The entry types for which the model has no constant.
const (
	streamOpRet            model.EntryType = 2
	getServiceDesc         model.EntryType = 101
	connectClient          model.EntryType = 107
	servicePathReleasedReq model.EntryType = 1109
	generatorNextReq       model.EntryType = 1123
	generatorNextRes       model.EntryType = 1124
	pipeConnectReq         model.EntryType = 1143
	pipeConnectRet         model.EntryType = 1144
	pipeDisconnectReq      model.EntryType = 1145
	wireConnectReq         model.EntryType = 1163
	wireConnectRet         model.EntryType = 1164
	wireDisconnectReq      model.EntryType = 1165
	memoryRead             model.EntryType = 1171
	memoryGetParam         model.EntryType = 1175
	memoryGetParamRet      model.EntryType = 1176
)

// No two layouts with a head share an entry type.
var layouts = [256]*layout{
	0x01:        {"MSG_CALL", model.FunctionCallReq, memberHead, named()},
	0x02:        {"MSG_SUBSCRIBE", pipeConnectReq, memberHead, named()},
	0x03:        {"MSG_UNSUBSCRIBE", pipeDisconnectReq, memberHead, named()},
	codeEvent:   {"MSG_EVENT", model.EventReq, memberHead, named()},
	0x05:        {"MSG_GETPROP", model.PropertyGetReq, memberHead, named()},
	0x06:        {"MSG_SETPROP", model.PropertySetReq, memberHead, named("value")},
	0x07:        {"MSG_WATCH", wireConnectReq, memberHead, named("initial")},
	0x08:        {"MSG_UNWATCH", wireDisconnectReq, memberHead, named()},
	codeUpdate:  {"MSG_UPDATE", model.WirePacket, memberHead, named("change")},
	codeDestroy: {"MSG_DESTROY", servicePathReleasedReq, objectHead, named()},
	0x0b:        {"MSG_GETPROPELEM", memoryRead, memberHead, named("key")},
	0x0c:        {"MSG_WATCH_CUSR", memoryGetParam, memberHead, named("from")},
	0x0d:        {"MSG_CUSR_NEXT", generatorNextReq, noHead, named("cursor", "direction", "count")},
	0x0e:        {"MSG_CUSR_DESTROY", generatorNextReq, noHead, named("cursor")},
	codeGetRoot: {"MSG_GETROOT", connectClient, noHead, named("identity")},
	0x41:        {"MSG_GETREGISTRY", getServiceDesc, noHead, named()},
	0x7f:        {"MSG_INIT", model.StreamOp, noHead, named("major", "max_minor", "min_minor")},
	0x80:        {"MSG_OK", model.FunctionCallRes, noHead, named()},
	codeError:   {"MSG_ERROR", model.FunctionCallRes, noHead, named("message")},
	codeResult:  {"MSG_RESULT", model.FunctionCallRes, noHead, named("value")},
	0x83:        {"MSG_SUBSCRIBED", pipeConnectRet, noHead, named()},
	0x84:        {"MSG_WATCHING", wireConnectRet, noHead, named()},
	0x85:        {"MSG_WATCHING_CUSR", memoryGetParamRet, noHead, named("cursor", "first", "last")},
	0x86:        {"MSG_CUSR_RESULT", generatorNextRes, noHead, thenItems("index")},
	codeInited:  {"MSG_INITED", streamOpRet, noHead, named("major", "minor")},
}

const (
	changeSet, changeAdd                 = 1, 2
	remoteError          model.ErrorCode = 100
)

// changes holds the arguments of MSG_UPDATE for each change type.
var changes = [...]arguments{
	0:         named("change"),
	changeSet: named("change", "value"),
	changeAdd: named("change", "key", "value"),
	3:         named("change", "key"),
	4:         thenItems("change"),
	5:         named("change", "count"),
	6:         thenItems("change", "start", "count"),
	7:         named("change", "index", "delta"),
}

// entryKey identifies an entry by its type and, if it has no path, its member.
type entryKey struct {
	typ    model.EntryType
	member string
}

var codes = sync.OnceValue(func() map[entryKey]byte {
	all := map[entryKey]byte{}
	for code, l := range layouts {
		if l == nil {
			continue
		}
		all[entryKey{l.typ, l.name}] = byte(code)
		if l.head != noHead {
			all[entryKey{l.typ, pathPrefix}] = byte(code)
		}
	}
	return all
})

// codeOf returns the message code and the object that an entry names, and false if it names none.
func codeOf(e *model.Entry) (code byte, object uint64, ok bool) {
	if e.Path == "" {
		code, ok = codes()[entryKey{e.Type, e.Member}]
		return code, 0, ok && e.Member != pathPrefix
	}
	object, hasObject := numberAfter(e.Path, pathPrefix)
	if hasObject {
		code, ok = codes()[entryKey{e.Type, pathPrefix}]
	}
	return code, object, ok
}

func numberAfter(text, prefix string) (uint64, bool) {
	digits, found := strings.CutPrefix(text, prefix)
	if !found || digits == "" || digits[0] < '0' || digits[0] > '9' {
		return 0, false
	}
	n, err := strconv.ParseUint(digits, 10, 64)
	return n, err == nil
}

// CheckedFrameSize returns the size of the message at the start of data, or 0 if more bytes are needed. It rejects unknown codes.
func CheckedFrameSize(data []byte) (int64, error) {
	if len(data) > 0 && layouts[data[0]] == nil {
		return 0, codec.ErrorAt(0, "0x%02x is not a Tangence message code", data[0])
	}
	if len(data) < headerSize {
		return 0, nil
	}
	return declaredFrameSize(data), nil
}
