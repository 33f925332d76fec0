package pva_test

import (
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

const (
	structX = "80 00 01 'x' 24"
	structY = "80 00 01 'y' 60"
	// sidAndIOID starts a client's message on channel 9 and request 1.
	sidAndIOID = "09000000 01000000"
)

var (
	putGetInit = frame(server, putGet, "01000000 08 ff"+structX+structY)
	arrayInit  = frame(server, array, "01000000 08 ff 2c")
)

// layoutCases are the messages that the corpus lacks. Each is written back byte for byte.
var layoutCases = []struct {
	before, frame        []byte
	member, line, values string
}{
	{nil, formatHex("ca02 4100 07000000"), "set_marker", "", `{"value":7}`},
	{nil, formatHex("ca01 8109 00000007"), "control_9", "big-endian version=1", `{"value":7}`},
	{nil, frame(client, 1, "00400000 ff7f 0000 'anonymous'"), "connection_validation", "",
		`{"bufferSize":16384,"cacheSize":32767,"qos":0,"method":"anonymous"}`},
	{nil, frame(client, 1, "00400000 ff7f 0000 'anonymous' ff"), "connection_validation", "",
		`{"bufferSize":16384,"cacheSize":32767,"qos":0,"method":"anonymous","credentials":null}`},
	{nil, frame(client, 2, "07"), "echo", "", `{"data":[7]}`},
	{nil, frame(server, 6, "05000000 01"), "acl_change", "", `{"cid":5,"rights":1}`},
	{nil, frame(client, 7, "0200 01000000 'a' 02000000 'b'"), "create_channel", "",
		`{"channels":[{"cid":1,"name":"a"},{"cid":2,"name":"b"}]}`},
	{nil, frame(server, 8, "09000000 05000000"), "destroy_channel", "", `{"sid":9,"cid":5}`},
	{nil, frame(client, 21, sidAndIOID), "cancel_request_1", "", `{"sid":9}`},
	{nil, frame(client, 18, "01000000 02 'hot'"), "message_1", "", `{"level":2,"message":"hot"}`},
	{nil, frame(client, getField, sidAndIOID+"'value'"), "get_field_1", "", `{"sid":9,"field":"value"}`},
	{nil, frame(server, getField, "01000000 ff 4b"), "get_field_1", "", `{"status":"OK","type":"double[]"}`},
	{nil, frame(client, monitor, sidAndIOID+"88 800000 04000000"), "monitor_1_init", "sub=0x88", `{"sid":9,"request":{},"window":4}`},
	{nil, frame(client, monitor, sidAndIOID+"80 02000000"), "monitor_1_request", "sub=0x80", `{"sid":9,"count":2}`},
	{nil, frame(client, rpc, sidAndIOID+"00 fd0700"+structX+"05"), "rpc_1", "sid=9 cache=0:7", `{"x":5}`},
	{nil, frame(server, rpc, "01000000 08 ff"), "rpc_1_init", "", `{"status":"OK"}`},
	{nil, reply("34 01 02 0506"), "rpc_1", "bare overfull", `{"value":[5,6]}`},
	{nil, reply("ff"), "rpc_1", "bare", `{"value":null}`},
	{nil, frame(server, rpc, `01000000 00 01 'a"b' 01 0a`+structX+"05"), "rpc_1", `status=WARNING,"a\"b","\x0a"`, `{"x":5}`},
	{nil, frame(server, process, "01000000 00 ff"), "process_1_reply", "", `{"status":"OK"}`},
	{nil, putGetInit, "put_get_1_init", "", `{"status":"OK","putType":"struct {x: ubyte}","getType":"struct {y: string}"}`},
	{putGetInit, frame(server, putGet, "01000000 00 ff 0102 'got'"), "put_get_1", "changed=1", `{"y":"got"}`},
	{putGetInit, frame(server, putGet, "01000000 80 ff 0101 05"), "put_get_1", "sub=0x80", `{"x":5}`},
	{nil, frame(client, putGet, sidAndIOID+"40"), "put_get_1_request", "sub=0x40", `{"sid":9}`},
	{arrayInit, frame(server, array, "01000000 40 ff 01 05"), "array_1", "sub=0x40 bare", `{"value":[5]}`},
	{arrayInit, frame(server, array, "01000000 04 ff fe2c010000"), "array_1_reply", "sub=0x04", `{"status":"OK","length":300}`},
	{nil, frame(client, array, sidAndIOID+"40 010203"), "array_1_request", "sub=0x40", `{"sid":9,"offset":1,"count":2,"stride":3}`},
	{nil, frame(client, array, sidAndIOID+"80 05"), "array_1_request", "sub=0x80", `{"sid":9,"length":5}`},
	{initReply(structX), frame(server, monitor, "01000000 10 ff 0102 05 0102"), "monitor_1", "sub=0x10 changed=1 overrun=1", `{"x":5}`},
	{initReply(structX), update("0101 05 00 abcd"), "monitor_1", "surplus=abcd00", `{"x":5}`},
	{initReply(structX), frame(server, monitor, "01000000 44 02 'bad request id' 00"), "monitor_1_reply", "sub=0x44",
		`{"status":"ERROR","message":"bad request id","callTree":""}`},
	// Read as an update, this status would be a BitSet and values of just the right size.
	{initReply("80 00 03 'a' 43 'b' 22 'c' 00"), frame(server, monitor, "01000000 04 02 'bad channel id' 00"), "monitor_1_reply", "sub=0x04",
		`{"status":"ERROR","message":"bad channel id","callTree":""}`},
	{nil, frame(server, monitor, "01000000 80 03 'gone' 00"), "monitor_1_reply", "sub=0x80", `{"status":"FATAL","message":"gone","callTree":""}`},
	{initReply(structX), frame(server, monitor, "01000000 00"), "monitor_1_reply", "", `{}`},
	{nil, frame(server, authNZ, structX+"05"), "authnz", "", `{"data":{"x":5}}`},
	{frame(client, authNZ, "fd0700"+structX+"05"), frame(client, rpc, sidAndIOID+"00 fe0700 06"), "rpc_1", "sid=9 cache=0:7", `{"x":6}`},
	{nil, frame(client, authNZ, "99"), "authnz_payload", "", `{"payload":[153]}`},
	{nil, frame(server, 99, "0102"), "command_99_payload", "", `{"payload":[1,2]}`},
	{nil, frame(client, array, sidAndIOID+"00"), "array_1_payload", "", `{"payload":[9,0,0,0,1,0,0,0,0]}`},
	{nil, update("00"), "monitor_1_payload", "", `{"payload":[1,0,0,0,0,0,0]}`},
	{nil, reply("fe0500"), "rpc_1_payload", "", `{"payload":[1,0,0,0,0,255,254,5,0]}`},
	{initReply(structX), frame(server, get, "01000000 00 ff"), "get_1_payload", "", `{"payload":[1,0,0,0,0,255]}`},
}

func TestLayouts(t *testing.T) {
	t.Parallel()
	for _, c := range layoutCases {
		t.Run(c.member, func(t *testing.T) {
			messages := decode(t, c.before, c.frame)
			m := messages[len(messages)-1]
			same(t, "member", m.Entries[0].Member, c.member)
			same(t, "line", lineOf(m), c.line)
			same(t, "values", valuesOf(t, m)[0], c.values)
			same(t, "problems", len(m.Validate()), 0)
			testutil.SameBytes(t, writeNative(t, messages...), stream(c.before, c.frame))
		})
	}
}

// valueCases are RPC replies. Each is written back as it came, or as the case says.
var valueCases = []struct{ name, full, value, hint, back string }{
	{"any byte is true", "08 03 00 01 07", "[false,true,true]", "", "08 03 00 01 01"},
	{"null string", "60 ff", `""`, "", "60 00"},
	{"small size in long form", "60 fe01000000 61", `"a"`, "", "60 'a'"},
	{"low bits of a string's code", "61 'a'", `"a"`, "", "60 'a'"},
	{"id for a scalar", "fd0100 24 05", "5", "", "24 05"},
	{"tagged id", "fc0100 aabbccdd 24 05", "5", "", "24 05"},
	{"presence byte", "8a 01 09 24 05", "[5]", "any[]", "8a 01 01 24 05"},
	{"bounded string", "83 10 'a'", `"a"`, "string(16)", ""},
	{"fixed array of one", "3c 01 05", "[5]", "ubyte[1]", ""},
	{"fixed array of strings", "78 02 'a' 'b'", `["a","b"]`, "string[2]", ""},
	{"bounded array of strings", "70 09 01 'a'", `["a"]`, "string[<=9]", ""},
	{"no strings", "68 00", "[]", "", ""},
	{"empty variant", "82 ff", "null", "any", ""},
	{"variant in a variant", "82 82 83 02 'a'", `"a"`, "any any string(2)", ""},
	{"union without members", "81 00 00 ff", "null", "union {}", ""},
	{"union called union", "81 'union' 01 'a' 24 00 05", `{"a":5}`, `union "union" {a: ubyte}`, ""},
	{"structure called structure", "82 80 'structure' 01 'a' 82 24 05", `{"a":5}`, `any struct "structure" {a: any}`, ""},
	{"beyond the bound", "83 01 'ab'", `"ab"`, "string(1)", ""},
	{"repeated member", "81 00 02 'a' 24 'a' 60 01 'x'", `{"a":"x"}`, "union {a: ubyte, a: string} member=1", ""},
	{"odd names", "81 'é' 02 'a b' 24 '' 24 01 05", `{"":5}`, `union "\xc3\xa9" {"a b": ubyte, "": ubyte}`, ""},
	{"null and empty items", "8a 03 00 01 ff 01 82 ff", "[null,null,null]", "any[]", ""},
	{"long selector", "81 00 feff000000" + strings.Repeat("'a' 24", 254) + "'z' 24 fefe000000 05", `{"z":5}`,
		"union {" + strings.Repeat("a: ubyte, ", 254) + "z: ubyte}", ""},
}

func TestValues(t *testing.T) {
	t.Parallel()
	for _, c := range valueCases {
		t.Run(c.name, func(t *testing.T) {
			messages := decode(t, reply(c.full))
			hint, _ := messages[0].Find("value").Metadata.Get("rrconv1.pva")
			same(t, "hint", hint, c.hint)
			same(t, "values", valuesOf(t, messages...)[0], `{"value":`+c.value+"}")
			if c.back == "" {
				c.back = c.full
			}
			testutil.SameBytes(t, writeNative(t, messages...), reply(c.back))
		})
	}
}

func TestFieldsNeverSentAreZero(t *testing.T) {
	t.Parallel()
	const fields = "80 00 08 'n' 43 's' 60 'a' 2a 'f' 39 02 't' 78 01 'u' 81 00 01 'x' 24 'v' 82 'l' 88 800000"
	same(t, "values", valuesOf(t, decode(t, initReply(fields), update("00"))[1])[0],
		`{"n":0.0,"s":"","a":[],"f":[0,0],"t":[""],"u":null,"v":null,"l":[]}`)
}

func TestUnchangedVariantKeepsItsTypeAndByteOrder(t *testing.T) {
	t.Parallel()
	messages := decode(t, initReply("80 00 02 'v' 82 'n' 25"), reply("fd0100 80 00 01 'old' 25 0000"),
		update("0102 fe0100 0500"), reply("fd0100"+structY+"'new'"), frame(bigServer, monitor, "00000001 00 0104 0007 00"))
	same(t, "values", valuesOf(t, messages[4])[0], `{"v":{"old":5},"n":7}`)
	testutil.SameMessages(t, decode(t, writeNative(t, messages...)), messages)
}

func TestUnreadableInitEndsTheOldRequest(t *testing.T) {
	t.Parallel()
	messages := decode(t, initReply("fd0100"+structX), initReply("fd0100 80 00 01 'a' fe0900"), update("0101 05"), reply("fe0100 05"))
	for _, m := range messages[1:] {
		same(t, m.Entries[0].Member+" is bytes", m.Find("payload") != nil, true)
	}
}

func TestOneNoticeForEachCause(t *testing.T) {
	t.Parallel()
	clientPut := frame(client, put, sidAndIOID+"00 0102 05")
	messages, notices := decodeWithNotices(t, stream(clientPut, clientPut, clientPut), model.Limits{})
	same(t, "messages", len(messages), 3)
	same(t, "notices", strings.Join(notices, "\n"), "message 1: a client's data is kept as bytes: its type is in the server's stream")
}

func TestAuthNZDefinesCachedTypes(t *testing.T) {
	t.Parallel()
	messages := decode(t, frame(server, authNZ, "fd0100"+structX+"07"), initReply("fe0100"), update("0102 03"))
	same(t, "values", valuesOf(t, messages[2])[0], `{"x":3}`)
}

func TestLoneEmptySegmentIsNoDamage(t *testing.T) {
	t.Parallel()
	messages := decode(t, initReply(structX), frame(server|last, monitor, ""), update("0102 03"), frame(server|middle, get, ""))
	same(t, "messages", len(messages), 2)
}

// The first release kept these as bytes: an AUTHNZ, what needs its type, and replies without an init.
func TestStoredPayloadsKeepTheirBytes(t *testing.T) {
	t.Parallel()
	messages := testutil.Decode(t, "yaml", testutil.ReadFile(t, "testdata/payloads.pva.yaml"))
	testutil.SameBytes(t, writeNative(t, messages...), stream(frame(server, authNZ, "fd0100"+structX+"07"), initReply("fe0100"), update("0102 03"),
		frame(server, monitor, "02000000 44 02 'bad request id' 00"), frame(server, monitor, "02000000 00")))
}
