package pva

import (
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

const (
	cmdValidation     = 1
	cmdEcho           = 2
	cmdAuthNZ         = 5
	cmdACLChange      = 6
	cmdCreateChannel  = 7
	cmdDestroyChannel = 8
	cmdValidated      = 9
	cmdGet            = 10
	cmdPut            = 11
	cmdPutGet         = 12
	cmdMonitor        = 13
	cmdArray          = 14
	cmdDestroyRequest = 15
	cmdProcess        = 16
	cmdGetField       = 17
	cmdMessage        = 18
	cmdRPC            = 20
	cmdCancelRequest  = 21

	controlByteOrder = 2
)

var commandNames = []string{
	"beacon", "connection_validation", "echo", "search", "search_response", "authnz", "acl_change",
	"create_channel", "destroy_channel", "connection_validated", "get", "put", "put_get", "monitor", "array",
	"destroy_request", "process", "get_field", "message", "multiple_data", "rpc", "cancel_request", "origin_tag",
}

var controlNames = []string{"set_marker", "ack_marker", "set_byte_order"}

// The flags of a subcommand. The meaning of the first and the last depends on the command.
const (
	subProcess  = 0x04
	subInit     = 0x08
	subDestroy  = 0x10
	subGet      = 0x40
	subPipeline = 0x80
)

// hasSub reports whether a message is part of an operation, which has an ioid and then a subcommand.
func hasSub(h pvdata.Header) bool {
	return !h.Control && (h.Command >= cmdGet && h.Command <= cmdArray || h.Command == cmdProcess || h.Command == cmdRPC)
}

// hasIOID reports whether a message is about one request.
func hasIOID(h pvdata.Header) bool {
	if h.Command == cmdDestroyRequest || h.Command == cmdCancelRequest {
		return !h.Control && !h.Server
	}
	return hasSub(h) || !h.Control && (h.Command == cmdGetField || h.Command == cmdMessage)
}

// hasSID reports whether the server's channel id precedes the ioid.
func hasSID(h pvdata.Header) bool { return hasIOID(h) && !h.Server && h.Command != cmdMessage }

// layout is the fields of a message without data, after any sid, ioid and subcommand.
type layout []field

// field has either a type or a coding of its own.
type field struct {
	name   string
	t      *pvdata.Type
	coding coding
}

type coding byte

const (
	asValue        coding = iota
	asSize                // read as a uint32
	asStatus              // after a failure, the payload ends
	asType                // a description, read as text
	asFull                // a description and then a value
	asOptionalFull        // the same, or nothing
	asChannels            // a 16-bit count, and a cid and a name for each
	asRest                // all the bytes that are left
)

func valueField(name string, t model.Type) field { return field{name: name, t: pvdata.Of(t)} }

var (
	sidField     = valueField("sid", model.TypeUint32)
	cidField     = valueField("cid", model.TypeUint32)
	nameField    = valueField("name", model.TypeString)
	bufferField  = valueField("bufferSize", model.TypeUint32)
	cacheField   = valueField("cacheSize", model.TypeUint16)
	statusField  = field{name: "status", coding: asStatus}
	typeField    = field{name: "type", coding: asType}
	requestField = field{name: "request", coding: asFull}
	lengthField  = field{name: "length", coding: asSize}
	payloadField = field{name: "payload", coding: asRest}

	noFields      = layout{}
	statusOnly    = layout{statusField}
	typeReply     = layout{statusField, typeField}
	putGetReply   = layout{statusField, {name: "putType", coding: asType}, {name: "getType", coding: asType}}
	lengthReply   = layout{statusField, lengthField}
	initRequest   = layout{requestField}
	pipelineInit  = layout{requestField, valueField("window", model.TypeUint32)}
	acknowledge   = layout{valueField("count", model.TypeUint32)}
	sliceRequest  = layout{{name: "offset", coding: asSize}, {name: "count", coding: asSize}, {name: "stride", coding: asSize}}
	lengthRequest = layout{lengthField}
	controlValue  = layout{valueField("value", model.TypeUint32)}
	echo          = layout{{name: "data", coding: asRest}}
	authNZ        = layout{{name: "data", coding: asOptionalFull}}
	logMessage    = layout{valueField("level", model.TypeUint8), valueField("message", model.TypeString)}
)

var serverLayouts = map[byte]layout{
	cmdValidation:     {bufferField, cacheField, {name: "methods", t: pvdata.Of(model.TypeString).Array()}},
	cmdEcho:           echo,
	cmdAuthNZ:         authNZ,
	cmdACLChange:      {cidField, valueField("rights", model.TypeUint8)},
	cmdCreateChannel:  {cidField, sidField, statusField},
	cmdDestroyChannel: {sidField, cidField},
	cmdValidated:      statusOnly,
	cmdGetField:       typeReply,
	cmdMessage:        logMessage,
}

var clientLayouts = map[byte]layout{
	cmdValidation: {bufferField, cacheField, valueField("qos", model.TypeUint16),
		valueField("method", model.TypeString), {name: "credentials", coding: asOptionalFull}},
	cmdEcho:           echo,
	cmdAuthNZ:         authNZ,
	cmdCreateChannel:  {{name: "channels", coding: asChannels}},
	cmdDestroyChannel: {sidField, cidField},
	cmdDestroyRequest: noFields,
	cmdGetField:       {valueField("field", model.TypeString)},
	cmdMessage:        logMessage,
	cmdCancelRequest:  noFields,
}

// layout returns the fields of a message without data, or nil if they cannot be determined from one direction.
func (e *envelope) layout() layout {
	switch {
	case e.Control:
		return controlValue
	case hasSub(e.Header) && e.Server:
		return replyLayout(e.Command, e.sub)
	case hasSub(e.Header):
		return requestLayout(e.Command, e.sub)
	case e.Server:
		return serverLayouts[e.Command]
	}
	return clientLayouts[e.Command]
}

func replyLayout(command, sub byte) layout {
	switch isInit := sub&subInit != 0; {
	case isInit && command == cmdPutGet:
		return putGetReply
	case isInit && command != cmdRPC && command != cmdProcess:
		return typeReply
	case !isInit && command == cmdArray && sub&(subGet|subProcess) == subProcess:
		return lengthReply
	case command == cmdMonitor && sub == 0: // an update without content
		return noFields
	}
	return statusOnly
}

func requestLayout(command, sub byte) layout {
	switch pipelined := command == cmdMonitor && sub&subPipeline != 0; {
	case sub&subInit != 0 && pipelined:
		return pipelineInit
	case sub&subInit != 0:
		return initRequest
	case pipelined:
		return acknowledge
	case command == cmdArray && sub&subGet != 0:
		return sliceRequest
	case command == cmdArray && sub&subPipeline != 0:
		return lengthRequest
	case command == cmdArray && sub&subProcess == 0,
		command == cmdPut && sub&subGet == 0,
		command == cmdPutGet && sub&(subGet|subPipeline) == 0:
		return nil
	}
	return noFields
}

// mayHaveData reports whether a message has a value, unless its status is a failure.
func (e *envelope) mayHaveData() bool {
	switch {
	case !hasSub(e.Header) || e.sub&subInit != 0 || e.Command == cmdProcess:
		return false
	case !e.Server:
		return e.Command == cmdRPC
	case e.Command == cmdPut || e.Command == cmdArray:
		return e.sub&subGet != 0
	}
	return true
}

// isMonitorReply reports whether a server's MONITOR message that is neither an init nor an end is a reply rather than
// an update. rest follows its subcommand. A server that refuses a start, stop or acknowledgement echoes the subcommand,
// and sends a status where an update has its BitSet.
func (e *envelope) isMonitorReply(rest []byte) bool {
	if e.sub == 0 || len(rest) == 0 {
		return len(rest) == 0
	}
	return rest[0] == statusError || rest[0] == statusFatal || rest[0] == statusShortOK
}

// wasStoredRaw reports whether the first release may have stored this message as a raw payload, although its layout
// is now known.
func (e *envelope) wasStoredRaw() bool {
	return e.form == formFields && !e.Control &&
		(e.Command == cmdAuthNZ || e.Command == cmdMonitor && e.Server && e.sub&(subInit|subDestroy) == 0)
}

// hasStatus reports whether a status precedes the message's data.
func (e *envelope) hasStatus() bool {
	return e.Server && (e.Command != cmdMonitor || e.sub&subDestroy != 0)
}

// isPartial reports whether a message's data is a BitSet and the fields that it selects.
func (e *envelope) isPartial() bool { return e.Command != cmdRPC && e.Command != cmdArray }

// valueIndex returns the index of the message's data among the values of its request. Only PUT_GET has two.
func (e *envelope) valueIndex() int {
	if e.Command == cmdPutGet && e.sub&subPipeline == 0 {
		return 1
	}
	return 0
}
