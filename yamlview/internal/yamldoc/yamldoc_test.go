package yamldoc

import (
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rrconv/rrconv/model"
)

var limits = model.Limits{MaxElements: 100}.WithDefaults()

// documents splits data that arrives so many bytes at a time.
func documents(data []byte, step int) (docs []Document) {
	var s Stream
	for seen := 0; len(data) > 0; {
		seen = min(seen+step, len(data))
		if size := s.FrameSize(data[:seen], seen == len(data)); size > 0 {
			doc := s.Next(data[:size])
			doc.Text = slices.Clone(doc.Text)
			docs, data, seen = append(docs, doc), data[size:], 0
		}
	}
	return docs
}

func asUTF16(text string, order binary.AppendByteOrder) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func TestDocumentsAndTheirLinesInAnyEncoding(t *testing.T) {
	t.Parallel()
	for _, lineBreak := range []string{"\n", "\r\n", "\r"} {
		text := strings.ReplaceAll("# first\na: 😀\n--- # second\nb: |\n  ---\n---x: 1\n...\n%YAML 1.2\n---\nc: 3", "\n", lineBreak)
		for _, data := range [][]byte{[]byte(text), []byte(byteOrderMark + text), asUTF16(byteOrderMark+text, binary.LittleEndian), asUTF16(byteOrderMark+text, binary.BigEndian)} {
			for _, step := range []int{1, len(data)} {
				var keys string
				var lines []int
				for _, doc := range documents(data, step) {
					root, err := doc.Parse(limits)
					if err != nil || doc.Ended != (len(lines) == 1) {
						t.Fatalf("%q: got %v, and it has ended: %v", doc.Text, err, doc.Ended)
					}
					keys, lines = keys+root.Content[0].Value, append(lines, doc.Line(root.Content[0].Line))
				}
				if keys != "abc" || !slices.Equal(lines, []int{2, 4, 10}) {
					t.Errorf("%q in steps of %d: got %s on the lines %v", data, step, keys, lines)
				}
			}
		}
	}
}

func TestAnEmptyDocumentHasNoNode(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"# nothing\n", "---\n", "--- ~\n...\n", "...\n"} {
		if root, err := documents([]byte(text), 99)[0].Parse(limits); root != nil || err != nil {
			t.Errorf("%q: got %v and %v", text, root, err)
		}
	}
}

func TestTheEscapesOfJSONCountOnlyInDoubleQuotes(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		`a: "\/\ud83d\ude00"`: "/😀", `a: "\\/"`: `\/`, `a: '\/\ud83d\ude00'`: `\/\ud83d\ude00`, `a: x\/`: `x\/`,
		`a: "\U0010FFD0\/"`: "\U0010ffd0/", "{\"a\": \"\u0085\x7f\u2028\"}": "\u0085\x7f\u2028",
	} {
		if root, err := documents([]byte(text), 99)[0].Parse(limits); err != nil || root.Content[1].Value != want {
			t.Errorf("%s: got %v and %v, want %q", text, root, err, want)
		}
	}
}

func TestErrorHasStreamLineNumber(t *testing.T) {
	t.Parallel()
	tenOf := func(item string) string { return " [" + strings.Repeat(item+",", 10) + "]" }
	for text, want := range map[string]string{
		"b: \xe9\n":         "not UTF-8",
		"b: \x01\n":         "U+0001",
		"b: *nowhere\n":     "no anchor",
		"b: &x [*x]\n":      "inside its own anchor",
		"b: \"open\nc: 1\n": "a quote is not closed",
		"\tb: 1\n":          "a tab indents",
		"```\n":             "Markdown fence",
		"b: c: d\n":         "check the indentation",
		"b: [&w" + tenOf("1") + ", &x" + tenOf("*w") + ", &y" + tenOf("*x") + "," + tenOf("*y") + "]\n": string(model.LimitElements),
	} {
		_, err := documents([]byte("a: 1\n...\n%TAG !e! tag:e,\n---\na: 1\n"+text), 999)[1].Parse(limits)
		if got, ok := errors.AsType[*model.DecodeError](err); !ok || got.Line != 6 || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q on line 6", text, err, want)
		}
	}
}

func TestOtherEncodingsAreRefused(t *testing.T) {
	t.Parallel()
	for data, want := range map[string]string{"\xff\xfe\x00\x00a\x00\x00\x00": "U+0000", "\xff\xfea\x00\x3d\xd8": "not valid UTF-16", "\xff\xfea\x00b": "not valid UTF-16"} {
		if _, err := documents([]byte(data), 99)[0].Parse(limits); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", data, err)
		}
	}
}
