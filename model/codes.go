package model

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// EntryType is the kind of an entry. Numbers without a name are valid and are preserved.
type EntryType uint16

// The entry types of most logged values. [ParseEntryType] also accepts the names of the others.
const (
	StreamOp        EntryType = 1
	PropertyGetReq  EntryType = 1111
	PropertyGetRes  EntryType = 1112
	PropertySetReq  EntryType = 1113
	PropertySetRes  EntryType = 1114
	FunctionCallReq EntryType = 1121
	FunctionCallRes EntryType = 1122
	EventReq        EntryType = 1131
	PipePacket      EntryType = 1141
	WirePacket      EntryType = 1161
)

// ErrorCode is the error that an entry reports, or 0. Numbers without a name are valid and are preserved.
type ErrorCode uint16

// String returns a name such as "WirePacket", or the number if there is none.
func (t EntryType) String() string { return codeName(entryTypeNames, t) }

// String returns a name such as "InvalidArgument", or the number if there is none.
func (c ErrorCode) String() string { return codeName(errorNames, c) }

// ParseEntryType reads an entry type's name, in any letter case, or its number.
func ParseEntryType(s string) (EntryType, error) { return parseCode(entryTypeNames, "entry type", s) }

// ParseErrorCode reads an error's name, in any letter case, or its number.
func ParseErrorCode(s string) (ErrorCode, error) { return parseCode(errorNames, "error code", s) }

// EntryTypes returns the entry types that have names, in order.
func EntryTypes() []EntryType { return slices.Sorted(maps.Keys(entryTypeNames)) }

// ErrorCodes returns the error codes that have names, in order.
func ErrorCodes() []ErrorCode { return slices.Sorted(maps.Keys(errorNames)) }

func codeName[C ~uint16](names map[C]string, code C) string {
	if name, ok := names[code]; ok {
		return name
	}
	return strconv.Itoa(int(code))
}

func parseCode[C ~uint16](names map[C]string, what, s string) (C, error) {
	for code, name := range names {
		if strings.EqualFold(name, s) {
			return code, nil
		}
	}
	if code, err := strconv.ParseUint(s, 10, 16); err == nil {
		return C(code), nil
	}
	return 0, fmt.Errorf("unknown %s %q", what, s)
}

var entryTypeNames = map[EntryType]string{
	0: "Null", 1: "StreamOp", 2: "StreamOpRet", 3: "StreamCheckCapability",
	4: "StreamCheckCapabilityRet", 101: "GetServiceDesc", 102: "GetServiceDescRet", 103: "ObjectTypeName",
	104: "ObjectTypeNameRet", 105: "ServiceClosed", 106: "ServiceClosedRet", 107: "ConnectClient",
	108: "ConnectClientRet", 109: "DisconnectClient", 110: "DisconnectClientRet", 111: "ConnectionTest",
	112: "ConnectionTestRet", 113: "GetNodeInfo", 114: "GetNodeInfoRet", 115: "ReconnectClient",
	116: "ReconnectClientRet", 117: "NodeCheckCapability", 118: "NodeCheckCapabilityRet",
	119: "GetServiceAttributes", 120: "GetServiceAttributesRet", 121: "ConnectClientCombined",
	122: "ConnectClientCombinedRet", 501: "EndpointCheckCapability", 502: "EndpointCheckCapabilityRet",
	1101: "ServiceCheckCapabilityReq", 1102: "ServiceCheckCapabilityRet", 1105: "ClientKeepAliveReq",
	1106: "ClientKeepAliveRet", 1107: "ClientSessionOpReq", 1108: "ClientSessionOpRet",
	1109: "ServicePathReleasedReq", 1110: "ServicePathReleasedRet", 1111: "PropertyGetReq",
	1112: "PropertyGetRes", 1113: "PropertySetReq", 1114: "PropertySetRes", 1121: "FunctionCallReq",
	1122: "FunctionCallRes", 1123: "GeneratorNextReq", 1124: "GeneratorNextRes", 1131: "EventReq",
	1132: "EventRes", 1141: "PipePacket", 1142: "PipePacketRet", 1143: "PipeConnectReq",
	1144: "PipeConnectRet", 1145: "PipeDisconnectReq", 1146: "PipeDisconnectRet", 1147: "PipeClosed",
	1148: "PipeClosedRet", 1151: "CallbackCallReq", 1152: "CallbackCallRet", 1161: "WirePacket",
	1162: "WirePacketRet", 1163: "WireConnectReq", 1164: "WireConnectRet", 1165: "WireDisconnectReq",
	1166: "WireDisconnectRet", 1167: "WireClosed", 1168: "WireClosedRet", 1171: "MemoryRead",
	1172: "MemoryReadRet", 1173: "MemoryWrite", 1174: "MemoryWriteRet", 1175: "MemoryGetParam",
	1176: "MemoryGetParamRet", 1181: "WirePeekInValueReq", 1182: "WirePeekInValueRet",
	1183: "WirePeekOutValueReq", 1184: "WirePeekOutValueRet", 1185: "WirePokeOutValueReq",
	1186: "WirePokeOutValueRet", 11161: "WireTransportOpReq", 11162: "WireTransportOpRet",
	11163: "WireTransportEvent", 11164: "WireTransportEventRet",
}

var errorNames = map[ErrorCode]string{
	0: "None", 1: "ConnectionError", 2: "ProtocolError", 3: "ServiceNotFound", 4: "ObjectNotFound",
	5: "InvalidEndpoint", 6: "EndpointCommunicationFatalError", 7: "NodeNotFound", 8: "ServiceError",
	9: "MemberNotFound", 10: "MemberFormatMismatch", 11: "DataTypeMismatch", 12: "DataTypeError",
	13: "DataSerializationError", 14: "MessageEntryNotFound", 15: "MessageElementNotFound",
	16: "UnknownError", 17: "InvalidOperation", 18: "InvalidArgument", 19: "OperationFailed",
	20: "NullValue", 21: "InternalError", 22: "SystemResourcePermissionDenied", 23: "OutOfSystemResource",
	24: "SystemResourceError", 25: "ResourceNotFound", 26: "IOError", 27: "BufferLimitViolation",
	28: "ServiceDefinitionError", 29: "OutOfRange", 30: "KeyNotFound", 31: "InvalidConfiguration",
	32: "InvalidState", 100: "RemoteError", 101: "RequestTimeout", 102: "ReadOnlyMember",
	103: "WriteOnlyMember", 104: "NotImplementedError", 105: "MemberBusy", 106: "ValueNotSet",
	107: "AbortOperation", 108: "OperationAborted", 109: "StopIteration", 110: "OperationTimeout",
	111: "OperationCancelled", 150: "AuthenticationError", 151: "ObjectLockedError",
	152: "PermissionDenied",
}
