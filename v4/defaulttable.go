package v4

import "sync"

// defaultTable is indexed by code. Code 0 is the empty string, and any other empty entry is an unassigned code.
var defaultTable = [...]string{
	4: "array", 8: "attributes", 12: "AuthenticateUser", 16: "capabilities", 20: "capabilities2",
	24: "clientversion", 28: "confirmcodes", 32: "Continue", 36: "count", 40: "CreateConnection",
	44: "credentials", 48: "data", 52: "DimCount", 56: "Dimensions", 60: "dims", 64: "errorname",
	68: "errorparam", 72: "errorstring", 76: "errorsubname", 80: "extraimports", 84: "false",
	88: "GetRemoteNodeID", 92: "index", 96: "Length", 100: "LogoutUser", 104: "MaxTransferSize",
	108: "memorypos", 112: "messageversion", 116: "MonitorContinueEnter", 120: "MonitorEnter",
	124: "MonitorExit", 128: "mutualauth", 132: "nanoseconds", 136: "nodeid", 140: "nodeid", 144: "nodename",
	148: "nolock", 152: "nolockread", 156: "null", 160: "objectimplements", 164: "objecttype", 168: "OK",
	172: "packet", 176: "packetnumber", 180: "packettime", 184: "parameter", 188: "password", 192: "pause",
	196: "perclient", 200: "readonly", 204: "ReleaseClientObjectLock", 208: "ReleaseObjectLock",
	212: "requestack", 216: "RequestClientObjectLock", 220: "RequestObjectLock", 224: "resume", 228: "return",
	232: "returnservicedefs", 236: "robotraconteur", 240: "RobotRaconteur", 244: "RobotRaconteur.TimeSpec",
	248: "seconds", 252: "seqno", 256: "service", 260: "servicedef", 264: "servicedefs", 268: "ServiceIndex",
	272: "servicename", 276: "servicepath", 280: "ServiceType", 284: "stringtable", 288: "timeout",
	292: "timespec", 296: "timestamp", 300: "true", 304: "unreliable", 308: "urgent", 512: "username",
	516: "value", 520: "writeonly", 524: "Attributes", 528: "ConnectionURL", 532: "GetDetectedNodes",
	536: "GetLocalNodeServices", 540: "GetRoutedNodes", 544: "LocalNodeServicesChanged", 548: "Name",
	552: "NodeID", 556: "NodeInfo", 560: "NodeName", 564: "RobotRaconteurServiceIndex",
	568: "RobotRaconteurServiceIndex.NodeInfo", 572: "RobotRaconteurServiceIndex.ServiceIndex",
	576: "RobotRaconteurServiceIndex.ServiceInfo", 580: "RootObjectImplements", 584: "RootObjectType",
	588: "ServiceIndex", 592: "ServiceIndexConnectionURL", 596: "ServiceInfo", 600: "node", 604: "level",
	608: "component", 612: "componentname", 616: "componentobjectid", 620: "endpoint", 624: "member",
	628: "message", 632: "time", 636: "sourcefile", 640: "sourceline", 644: "threadid", 648: "fiberid",
}

// defaultCodes maps each string to its code. For a string listed twice it has the lower code, as the reference
// implementation writes.
var defaultCodes = sync.OnceValue(func() map[string]uint32 {
	codes := map[string]uint32{}
	for code := len(defaultTable) - 1; code >= 0; code-- {
		if s := defaultTable[code]; s != "" {
			codes[s] = uint32(code)
		}
	}
	return codes
})
