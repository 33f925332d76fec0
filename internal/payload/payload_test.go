package payload

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/dynamicpb"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/rrconv/rrconv/internal/mcapfile"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

var schemaEncodings = map[string]string{"cdr": "ros2msg", "ros1": "ros1msg", "protobuf": "protobuf", "json": "jsonschema"}

func decode(encoding, name, schema string, data []byte) ([]model.Element, error) {
	t, err := Compile(encoding, &mcapfile.Schema{Name: name, Encoding: schemaEncodings[encoding], Data: []byte(schema)}, new(Registry))
	if err != nil {
		return nil, err
	}
	return (&Decoder{Limits: model.Limits{MaxMessageSize: 1 << 20, MaxElements: 1 << 14}.WithDefaults()}).Decode(t, data)
}

// show returns fields as JSON, or the error.
func show(fields []model.Element, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	return string(new(textenc.JSONEncoder).Object(nil, fields))
}

func matches(got, want string) bool {
	part, isError := strings.CutPrefix(want, "error: ")
	return got == want || isError && strings.HasPrefix(got, "error: ") && strings.Contains(got, part)
}

func unhex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

const rule = "\n================================================================================\n"

var rosCases = []struct{ encoding, schema, payload, want string }{
	{"cdr", "uint8 a\nfloat64 b", "00000000 01 00000000000000 3ff8000000000000", `{"a":1,"b":1.5}`},
	{"cdr", "uint8 a\nfloat64 b", "00070000 01 000000 000000000000f83f", `{"a":1,"b":1.5}`},
	{"cdr", "string[] s", "00070000 0a000000 01000000 02000000 6100", `{"s":["a"]}`},
	{"cdr", "uint8 a", "00030000 01", "error: not that of plain CDR"},
	{"cdr", "uint8 a\r\n", "00010000 01 cdcdcd", `{"a":1}`},
	{"cdr", "int32 a", "00010000 01000000 02", `{"a":1,"unknown_fields":[2]}`},
	{"cdr", "float64[] a", "00010000 00000000 cdcdcdcd", `{"a":[]}`},
	{"cdr", "@optional int32 a\n@optional\nint32 b\n@optional int8 C=1", "00010000 07000000 08000000", `{"a":7,"b":8}`},
	{"cdr", "wstring a\nint32 b", "00010000 02000000 6d00 0000 07000000", `{"a":"m","b":7}`},
	{"cdr", "wstring a\nint32 b\nint32 c", "00010000 02000000 6d00 0000 41000000 00000000", `{"a":"m","b":65,"c":0}`},
	{"cdr", "wstring a", "00010000 02000000 68000000 69000000 00000000", `{"a":"hi"}`},
	{"cdr", "wstring[] a", "00010000 02000000 02000000 6d00 0000 04000000 3dd8 00de", `{"a":["m","😀"]}`},
	{"cdr", "x/msg/A a" + rule + "MSG: fastdds/x/msg/A\nint8 n", "00010000 07", `{"a":{"n":7}}`},
	{"ros1", "Header a\nlab/Header b" + rule + "MSG: lab/Header\nint8 n", "01000000 02000000 03000000 00000000 07",
		`{"a":{"seq":1,"stamp":{"secs":2,"nsecs":3},"frame_id":""},"b":{"n":7}}`},
	{"cdr", "int32 a", "00010000 01000000 00000000", `{"a":1}`},
	{"cdr", "bool a", "00010000 02", "error: neither 0 nor 1"},
	{"cdr", "string a", "00010000 00000000", `{"a":""}`},
	{"cdr", "string a", "00010000 02000000 6162", "error: final zero"},
	{"cdr", "string<=1 a", "00010000 03000000 616200", "error: longer than its type allows"},
	{"cdr", "uint8[<=1] a", "00010000 02000000 0102", "error: more than its type allows"},
	{"cdr", "string[] a", "00010000 ffffff7f", "error: ends too soon"},
	{"cdr", "float64[2000000000] a", "00010000", "error: ends too soon"},
	{"cdr", "wstring a\nuint8 b", "00010000 03000000 e9000000 3dd80000 00de0000 07", `{"a":"é😀","b":7}`},
	{"cdr", "wstring<=4 a", "00000000 00000002 00000068 00000069", `{"a":"hi"}`},
	{"cdr", "wstring a\nint32 b", "00010000 02000000 6800 6900 07000000", `{"a":"hi","b":7}`},
	{"cdr", "wstring a\nint32 b", "00010000 04000000 6800 6900 07000000", `{"a":"hi","b":7}`},
	{"cdr", "wstring a", "00010000 01000000 3dd80000", "error: not UTF-16"},
	{"cdr", "", "00010000 00", `{}`},
	{"cdr", "", "00010000 02000000 6100", "error: left over"},
	{"cdr", "other/msg/A a\nB b" + rule + "MSG: other/A\nB b" + rule + "MSG: other/msg/B\nbyte n" + rule + "MSG: lab/B\nint8 n", "00010000 ff ff", `{"a":{"b":{"n":255}},"b":{"n":-1}}`},
	{"cdr", "A a" + rule + "MSG: only/A\nchar n", "00010000 ff", `{"a":{"n":255}}`},
	{"cdr", "A a" + rule + "MSG: lab/A\nB[] b" + rule + "MSG: lab/B\nA a", "", "error: refers to itself"},
	{"cdr", "Gone a", "", "error: lacks the type"},
	{"cdr", "int32[3 a", "", "error: is not a valid ROS field type"},
	{"cdr", "int32", "", "error: neither a field nor a constant"},
	{"ros1", "byte a\nE e\nstring s" + rule + "MSG: lab/E\n", "ff 01000000 61", `{"a":-1,"e":{},"s":"a"}`},
	{"ros1", "uint8 a", "01 00", "error: left over"},
	{"ros1", "E[3000] a" + rule + "MSG: lab/E\nF[3000] b" + rule + "MSG: lab/F\n", "", "error: too many empty structures"},
}

func TestROS(t *testing.T) {
	t.Parallel()
	for _, c := range rosCases {
		if got := show(decode(c.encoding, "lab/msg/T", c.schema, unhex(c.payload))); !matches(got, c.want) {
			t.Errorf("%q with %s gives %s, not %s", c.schema, c.payload, got, c.want)
		}
	}
}

func TestROSServicesAndActions(t *testing.T) {
	t.Parallel()
	const action = rule + "ACTION: lab/action/Go\nint8 limit\n---\nGo total\n---\nint8 progress" + rule + "MSG: lab/Go\nint8 n"
	const service = rule + "SRV: lab/srv/Go\n---\nGo total" + rule + "MSG: lab/Go\nint8 n"
	id, info := strings.Repeat("00", 16), strings.Repeat("00", 40)
	for _, c := range []struct{ name, schema, payload, suffix string }{
		{"lab/action/Go_FeedbackMessage", action, id + "07", `]},"feedback":{"progress":7}}`},
		{"lab/action/Go_FeedbackMessage", "---\n---\nint8 progress", id + "07", `]},"feedback":{"progress":7}}`},
		{"lab/action/Go_SendGoal_Event", action, info + "01000000" + id + "07000000 01000000 01000000 02000000 03000000",
			`"goal":{"limit":7}}],"response":[{"accepted":true,"stamp":{"sec":2,"nanosec":3}}]}`},
		{"lab/action/Go_GetResult_Event", action, info + "00000000 01000000 04 07", `"response":[{"status":4,"result":{"total":{"n":7}}}]}`},
		{"action_msgs/srv/CancelGoal_Event", action, info + "00000000 01000000 02000000 00000000", `[{"return_code":2,"goals_canceling":[]}]}`},
		{"action_msgs/msg/GoalStatusArray", action, "01000000" + id + "02000000 03000000 04", `"stamp":{"sec":2,"nanosec":3}},"status":4}]}`},
		{"lab/srv/Go_Event", service, info + "00000000 01000000 07", `"request":[],"response":[{"total":{"n":7}}]}`},
	} {
		if actual := show(decode("cdr", c.name, c.schema, unhex("00010000"+c.payload))); !strings.HasSuffix(actual, c.suffix) {
			t.Errorf("%s: got %s, expected the suffix %s", c.name, actual, c.suffix)
		}
	}
}

func TestJSONSchemaReferencesAndNullableTypes(t *testing.T) {
	t.Parallel()
	const definitions = `"$id": "urn:t", "$defs": {"a/b c": {"$anchor": "n", "type": "number"}, "loop": {"$ref": "#/$defs/loop"}}`
	for property, expected := range map[string]string{
		`{"$ref": "#/$defs/a~1b%20c"}`: "1.0", `{"$ref": "urn:t#/$defs/a~1b c"}`: "1.0", `{"$ref": "#n"}`: "1.0",
		`{"type": ["number", "null"]}`: "1.0", `{"anyOf": [{"type": "null"}, {"$ref": "#n"}]}`: "1.0", `{"allOf": [{"$ref": "#n"}]}`: "1.0",
		`{"type": ["integer", "null"]}`: "1", `{"$ref": "#/$defs/loop"}`: "1", `{"$ref": "other.json#/$defs/a~1b c"}`: "1",
	} {
		schema := `{` + definitions + `, "properties": {"v": ` + property + `}, "additionalProperties": {"$ref": "#"}}`
		if actual := show(decode("json", "", schema, []byte(`{"child": {"v": 1}}`))); actual != `{"child":{"v":`+expected+`}}` {
			t.Errorf("%s: got %s, expected v = %s", property, actual, expected)
		}
	}
}

func TestJSONOverMaxElementsIsRefusedBeforeItIsBuilt(t *testing.T) {
	t.Parallel()
	const maxElements = 200_000
	d := Decoder{Limits: model.Limits{MaxElements: maxElements}.WithDefaults()}
	_, err := d.Decode(compileJSON(nil), []byte("["+strings.Repeat("{},", maxElements)+"{}]"))
	if _, isLimit := errors.AsType[*model.LimitError](err); !isLimit || len(d.pending) > maxElements/4 {
		t.Errorf("got error %v after building %d elements", err, len(d.pending))
	}
	if _, err := d.Decode(compileJSON(nil), []byte("["+strings.Repeat("{},", maxElements-1)+"{}]")); err != nil {
		t.Errorf("a list of exactly MaxElements: %v", err)
	}
}

func TestProtobufInfersTypeFromTypeName(t *testing.T) {
	t.Parallel()
	file := new(descriptorpb.FileDescriptorProto)
	err := prototext.Unmarshal([]byte(`package: "lab" enum_type { name: "E" } message_type { name: "T"
		field { name: "t" number: 1 type_name: ".lab.T" } field { name: "e" number: 2 type_name: "E" } }`), file)
	if actual := show(decode("protobuf", "lab.T", setOf(file), unhex("0a02 1007"))); err != nil || actual != `{"t":{"e":7}}` {
		t.Errorf("got %s, %v", actual, err)
	}
}

const jsonSchema = `{"properties": {"f": {"type": "number"}, "fs": {"items": {"type": "number"}}, "raw": {"contentEncoding": "base64"}}}`

var jsonCases = map[string]string{
	` {"a": 18446744073709551615, "b": [-9223372036854775808, 1], "c": -0, "f": 2, "fs": [1], "raw": "AP8="} `: `{"a":18446744073709551615,"b":[-9223372036854775808,1],"c":-0.0,"f":2.0,"fs":[1.0],"raw":[0,255]}`,
	`{"a": [9007199254740993, 0.5], "b": [1, 18446744073709551615], "raw": "?"}`:                               `{"a":[9007199254740993,0.5],"b":[1,18446744073709551615],"raw":"?"}`,
	`"a\ud83d\ude00\/\u00e9\tb"`: `{"data":"a😀/é\tb"}`,
	`[1e2, true]`:                `{"data":[100.0,true]}`,
	`{"a": 01}`:                  "error: not JSON at byte 7", `{"a": 1,}`: "error: not JSON", `{} {}`: "error: not JSON", ``: "error: not JSON",
	`"\ud83d"`: "error: not JSON", `1e999`: "error: not JSON", `[1.]`: "error: not JSON", strings.Repeat("[", 300): "error: nested deeper",
}

func TestJSON(t *testing.T) {
	t.Parallel()
	for text, want := range jsonCases {
		if got := show(decode("json", "", jsonSchema, []byte(text))); !matches(got, want) {
			t.Errorf("%s gives %s, not %s", text, got, want)
		}
	}
	fields, err := decode("json", "", "no schema", []byte(`[NaN, -Infinity]`))
	if err != nil {
		t.Fatal(err)
	}
	if values, _ := model.Values[float64](&fields[0]); fmt.Sprint(values) != "[NaN -Inf]" {
		t.Errorf("got %v", values)
	}
}

const protoFile = `name: "t.proto" package: "lab" syntax: "proto3" message_type { name: "T"
	field { name: "n" number: 1 type: TYPE_INT32 }
	field { name: "s" number: 2 type: TYPE_SINT64 label: LABEL_REPEATED }
	field { name: "m" number: 3 type: TYPE_MESSAGE type_name: ".lab.T.MEntry" label: LABEL_REPEATED }
	field { name: "t" number: 4 type: TYPE_MESSAGE type_name: ".lab.T.U" }
	field { name: "a" number: 5 type: TYPE_SFIXED32 oneof_index: 0 }
	field { name: "b" number: 6 type: TYPE_BYTES oneof_index: 0 }
	oneof_decl { name: "either" }
	nested_type { name: "U" field { name: "d" number: 1 type: TYPE_DOUBLE label: LABEL_REPEATED } }
	nested_type { name: "MEntry" options { map_entry: true }
		field { name: "key" number: 1 type: TYPE_INT32 label: LABEL_OPTIONAL } field { name: "value" number: 2 type: TYPE_STRING label: LABEL_OPTIONAL } } }`

func protoSchema(t testing.TB) (*descriptorpb.FileDescriptorProto, string) {
	t.Helper()
	file := new(descriptorpb.FileDescriptorProto)
	if err := prototext.Unmarshal([]byte(protoFile), file); err != nil {
		t.Fatal(err)
	}
	return file, setOf(file)
}

func setOf(file *descriptorpb.FileDescriptorProto) string {
	data, _ := proto.Marshal(&descriptorpb.FileDescriptorSet{File: []*descriptorpb.FileDescriptorProto{file}})
	return string(data)
}

func TestProtobufAsGoogleWritesIt(t *testing.T) {
	t.Parallel()
	file, schema := protoSchema(t)
	described, err := protodesc.NewFile(file, nil)
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		``: `{"n":0,"s":[],"m":{}}`,
		`n: -1 s: [-9223372036854775808, 1] m { key: -2 value: "x" } m { key: 0 } t { d: 1.5 } a: 0`: `{"n":-1,"s":[-9223372036854775808,1],"m":{"-2":"x","0":""},"t":{"d":[1.5]},"a":0}`,
	} {
		m := dynamicpb.NewMessage(described.Messages().Get(0))
		errText := prototext.Unmarshal([]byte(text), m)
		data, err := proto.Marshal(m)
		if got := show(decode("protobuf", "lab.T", schema, data)); got != want || err != nil || errText != nil {
			t.Errorf("%s gives %s: %v %v", text, got, err, errText)
		}
	}

	value, _ := structpb.NewValue([]any{[]any{true}})
	data, _ := proto.Marshal(value)
	recursive := setOf(protodesc.ToFileDescriptorProto(structpb.File_google_protobuf_struct_proto))
	if got := show(decode("protobuf", "google.protobuf.Value", recursive, data)); got != `{"list_value":{"values":[{"list_value":{"values":[{"bool_value":true}]}}]}}` {
		t.Errorf("got %s", got)
	}
}

var protoCases = map[string]string{
	"1001 0805 1202 0304 0806":                        `{"n":6,"s":[-1,-2,2],"m":{}}`,
	"2209 09000000000000f03f 2209 090000000000000040": `{"n":0,"s":[],"m":{},"t":{"d":[1.0,2.0]}}`,
	"1a05 0801 120161 1a05 0801 120162":               `{"n":0,"s":[],"m":{"1":"b"}}`,
	"7801 0801":                                       `{"n":1,"s":[],"m":{},"unknown_fields":[120,1]}`,
	"0d 01000000":                                     "error: encoded as another type",
	"08 8080808020":                                   "error: does not fit int32",
	"2205 0a03 000000":                                "error: t/d: it is encoded as another type",
	"1205 01":                                         "error: cut short",
	"2d 01000000 3200":                                "error: oneof",
}

func TestProtobufOnTheWire(t *testing.T) {
	t.Parallel()
	_, schema := protoSchema(t)
	for payload, want := range protoCases {
		if got := show(decode("protobuf", "lab.T", schema, unhex(payload))); !matches(got, want) {
			t.Errorf("%s gives %s, not %s", payload, got, want)
		}
	}
}

// fuzz checks that any schema and payload give well-formed fields or an error.
func fuzz(f *testing.F, encodings ...string) {
	f.Fuzz(func(t *testing.T, schema string, data []byte) {
		for _, encoding := range encodings {
			name := map[bool]string{true: "lab.T", false: "lab/msg/T"}[encoding == "protobuf"]
			fields, err := decode(encoding, name, schema, data)
			for path, e := range model.NewMessage(model.EventReq, "", "", fields...).Walk() {
				if !e.WellFormed() || err != nil {
					t.Fatal(errors.Join(err, fmt.Errorf("%s is %+v", path, e)))
				}
			}
		}
	})
}

func FuzzROS(f *testing.F) {
	for _, c := range rosCases {
		f.Add(c.schema, unhex(c.payload))
	}
	fuzz(f, "cdr", "ros1")
}

func FuzzProtobuf(f *testing.F) {
	_, schema := protoSchema(f)
	for payload := range protoCases {
		f.Add(schema, unhex(payload))
	}
	fuzz(f, "protobuf")
}

func FuzzJSON(f *testing.F) {
	for text := range jsonCases {
		f.Add(jsonSchema, []byte(text))
	}
	fuzz(f, "json")
}
