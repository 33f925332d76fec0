package yamlview_test

import (
	"encoding/binary"
	"math"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview"
)

const clean = `entries:
- type: EventReq
  member: größe🤖
  elements:
  - {name: a, uint8: [1, 255]}
  - {name: b, uint8: [1, 255]}
`

func inUTF16(order binary.AppendByteOrder, text string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

// syntaxVariants each hold the clean message twice.
func syntaxVariants() map[string]string {
	twice := func(text string) string { return text + "---\n" + text }
	edited := func(pairs ...string) string { return twice(strings.NewReplacer(pairs...).Replace(clean)) }
	crlf := strings.ReplaceAll(twice(clean), "\n", "\r\n")
	return map[string]string{
		"clean":           twice(clean),
		"no last break":   strings.TrimSpace(twice(clean)),
		"BOM":             "\ufeff" + twice(clean),
		"joined files":    "\ufeff---\n" + clean + "\ufeff---\n" + clean + "\ufeff# end\n",
		"CRLF":            crlf,
		"CR":              strings.ReplaceAll(twice(clean), "\n", "\r"),
		"UTF-16LE":        inUTF16(binary.LittleEndian, "\ufeff# \u0a0d\u2d2d\n"+crlf),
		"UTF-16BE":        inUTF16(binary.BigEndian, "\ufeff"+twice(clean+"...\n")),
		"comments":        strings.Repeat("# a title: *\n\n", 500) + edited("\n", " # why\n# ---\n"),
		"empty documents": "---\n...\n...\n--- # none\n--- ~\n---\nnull\n...\n" + clean + "---\n---\n" + clean + "---",
		"ends only":       clean + "... # one\n" + clean + "...",
		"directives":      "%YAML 1.2\n---\n" + clean + "%YAML 1.1\n%TAG !e! tag:e,2000:\n---\n" + clean,
		"indented":        twice("  " + strings.ReplaceAll(clean, "\n", "\n  ") + "\n"),
		"letter case":     edited("entries", "Entries", "type", "TYPE", "EventReq", "eventreq", "uint8", "UInt8", "name", "Name"),
		"version":         twice("rrconv: 1\n" + clean),
		"hex":             edited("255", "0xFF", "EventReq", "0x46b"),
		"defaults":        edited("  member", "  path:\n  error: null\n  request: 0\n  member"),
		"block":           edited("{name: a, uint8: [1, 255]}", "uint8:\n    - 1\n    - 255\n    name: a"),
		"anchors":         edited("a, uint8: [1, 255]", "a, uint8: &v [1, 255]", "b, uint8: [1, 255]", "b, uint8: *v"),
		"merge":           edited("{name: a", "&a {name: a", "b, uint8: [1, 255]", "b, <<: [*a]"),
		"base64":          edited("a, uint8: [1, 255]", "a, uint8: {base64: A f8}", "[1, 255]", "!!binary Af8="),
		"JSON": strings.Repeat(`--- {"entries":[{"type":"EventReq","member":"größe🤖","elements":`+
			`[{"name":"a","uint8":[1,255]},{"name":"b","uint8":[1,255]}]}]}`+"\n", 2),
	}
}

func TestSyntaxVariantsDecodeEqually(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "", "größe🤖", model.Numbers[uint8]("a", 1, 255), model.Numbers[uint8]("b", 1, 255))
	for name, text := range syntaxVariants() {
		t.Run(name, func(t *testing.T) {
			testutil.SameMessages(t, testutil.Decode(t, "", []byte(text)), []*model.Message{m, m})
			if _, warnings, _ := read(text, model.Limits{}); len(warnings) > 0 {
				t.Errorf("warnings: %q", warnings)
			}
			checkSameByteByByte(t, text)
		})
	}
}

// element returns a document whose one element, with these keys, starts on line 4.
func element(keys string) string {
	return "entries:\n- type: EventReq\n  elements:\n  - " + keys + "\n"
}

func TestTypedValues(t *testing.T) {
	t.Parallel()
	nan := math.Float64frombits(0x7ff8 << 48)
	for value, want := range map[string]model.Element{
		"double: [1, +.5, 2., 1e3, -0, 0x10, 01.5, '7']": model.Numbers("a", 1, .5, 2, 1e3, math.Copysign(0, -1), 16, 1.5, 7),
		"double: [.inf, -.INF, Infinity, .NaN, nan]":     model.Numbers("a", math.Inf(1), math.Inf(-1), math.Inf(1), nan, nan),
		"double: [1,0,0, 0,1,0]":                         model.Numbers[float64]("a", 1, 0, 0, 0, 1, 0),
		"double: [1.5,2.5, 0e-999]":                      model.Numbers("a", 1.5, 2.5, 0),
		"single: [0.1]":                                  model.Numbers[float32]("a", 0.1),
		"int8: [-128, +127, -0x80, 3.0, -0]":             model.Numbers[int8]("a", -128, 127, -128, 3, 0),
		"uint64: 18446744073709551615":                   model.Numbers[uint64]("a", math.MaxUint64),
		"int16: {base64: AQACAA==}":                      model.Numbers[int16]("a", 1, 2),
		"bool: [TRUE, no, On, 0, 1]":                     model.Numbers("a", true, false, true, false, true),
		"string: 010":                                    model.String("a", "010"),
		"string: yes":                                    model.String("a", "yes"),
		"string: <<":                                     model.String("a", "<<"),
		"string: 2020-03-09":                             model.String("a", "2020-03-09"),
		"string:":                                        model.String("a", ""),
		"string: |\n      ---\n      b":                  model.String("a", "---\nb\n"),
		"void:":                                          model.Void("a"),
		"stringmap:":                                     model.StringMap("a"),
		"list: [void: ~, {int8: 1}]":                     model.List("a", model.Void(""), model.Numbers[int8]("", 1)),
	} {
		t.Run(value, func(t *testing.T) {
			got := testutil.Decode(t, "yaml", []byte(element("name: a\n    "+value)))
			testutil.SameMessages(t, got, []*model.Message{model.NewMessage(model.EventReq, "", "", want)})
		})
	}
}

func TestDetect(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]bool{
		"sender_name: a\n": true, "{metadata: a}": true, "entires: []\nrrconv: 1\n": true, "# caf\xe9\nentries: []\n": true,
		"": false, "---\n": false, "# entries: none\n": false, "name: a\n": false, "identity: a\n": false,
		`{"message":1,"sender":"a"}`: false, "RRAC\x40\x00\x00\x00\nentries:": false,
	} {
		if got := yamlview.Detect([]byte(text)); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestUTF16WithoutByteOrderMarkIsRefusedWithItsCause(t *testing.T) {
	t.Parallel()
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		_, err := testutil.Read([]byte(inUTF16(order, "entries: []\n")), rrconv.ReadOptions{Format: "yaml"})
		if err == nil || !strings.Contains(err.Error(), "byte-order mark") {
			t.Errorf("%v: error %v, expected one that names the byte-order mark", order, err)
		}
	}
}
