package jsonl_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"
	"pgregory.net/rapid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/jsonl"
	"github.com/rrconv/rrconv/model"
)

func TestOneLineForEachEntry(t *testing.T) {
	t.Parallel()
	m := &model.Message{Sender: uuid.UUID{15: 1}, SenderName: "arm", SenderEndpoint: 3, ReceiverEndpoint: 4, Entries: []model.Entry{
		{Type: model.FunctionCallRes, Path: "a", Member: "b", Request: 7, Error: 18, Elements: []model.Element{model.Void("v")}},
		{Type: 40000},
	}}
	m.SetTime(time.Date(2020, 3, 9, 14, 0, 0, 5000, time.UTC))
	m.Metadata = m.Metadata.With("rrconv1.counter", "9")
	enc := jsonl.NewEncoder(jsonl.Options{})
	out, _ := enc.AppendRecord([]byte("kept\n"), &format.Record{Message: m, SourceMessageNumber: 41})
	out, _ = enc.AppendRecord(out, &format.Record{Message: &model.Message{}, SourceMessageNumber: 42, Label: "b.rr2"})
	const header = `{"message":41,"time":"2020-03-09T14:00:00.000005000Z","sender":"00000000-0000-0000-0000-000000000001","sender_name":"arm",` +
		`"sender_endpoint":3,"receiver_endpoint":4,"counter":9,`
	testutil.SameBytes(t, out, []byte("kept\n"+
		header+`"type":"FunctionCallRes","path":"a","member":"b","request":7,"error":"InvalidArgument","values":{"v":null}}`+"\n"+
		header+`"type":"40000","path":"","member":"","request":0,"error":null,"values":{}}`+"\n"+
		`{"message":42,"file":"b.rr2","time":null,"sender":"00000000-0000-0000-0000-000000000000","sender_name":"",`+
		`"sender_endpoint":0,"receiver_endpoint":0,"type":null,"path":null,"member":null,"request":null,"error":null,"values":{}}`+"\n"))
}

func TestPythonReadsTheTypesLog(t *testing.T) {
	t.Parallel()
	const script = `import json, sys
values = {line["member"]: line["values"] for line in map(json.loads, sys.stdin)}
print(values["shapes"]["m2x3"], values["shapes"]["m2x3x4"][1][2][3], values["integers"]["Q_ends"], values["floats"]["doubles"][:4], end="")`
	lines := testutil.Through(t, testutil.Corpus(t, "rr/types.rr2"), "v2", "jsonl")
	testutil.SameBytes(t, testutil.Run(t, lines, testutil.Python(t, "json"), "-c", script),
		[]byte(`[[11.0, 12.0, 13.0], [21.0, 22.0, 23.0]] 123 [0, 18446744073709551615, 0] [-0.0, 'Infinity', '-Infinity', 'NaN']`))
}

func TestEveryLineIsStrictAndPrintable(t *testing.T) {
	t.Parallel()
	testutil.Check(t, func(t *rapid.T) {
		m := testutil.Message().Draw(t, "message")
		lines := bytes.Split(bytes.TrimSuffix(testutil.Encode(t, "jsonl", m), []byte("\n")), []byte("\n"))
		if len(lines) != max(len(m.Entries), 1) {
			t.Fatalf("%d lines for %d entries", len(lines), len(m.Entries))
		}
		for i, line := range lines {
			var parsed struct{ Values map[string]any }
			err := json.Unmarshal(line, &parsed)
			if err != nil || !utf8.Valid(line) || bytes.ContainsFunc(line, func(r rune) bool { return !strconv.IsPrint(r) }) {
				t.Fatalf("%q: %v", line, err)
			}
			if len(m.Entries) > 0 && len(parsed.Values) != len(m.Entries[i].Elements) {
				t.Fatalf("%d values for %d elements: %s", len(parsed.Values), len(m.Entries[i].Elements), line)
			}
		}
	})
}

func TestReadingIsRefusedByName(t *testing.T) {
	t.Parallel()
	_, err := testutil.Read(testutil.Encode(t, "jsonl", &model.Message{}), rrconv.ReadOptions{})
	if err == nil || !strings.Contains(err.Error(), "jsonl is only written") {
		t.Errorf("got %v", err)
	}
}

func TestMalformedElementIsRefused(t *testing.T) {
	t.Parallel()
	bad := model.List("l", model.Element{Type: model.TypeDouble, Data: []byte{1}})
	out, err := jsonl.Marshal(model.NewMessage(0, "", "", bad))
	if located, ok := errors.AsType[*model.EncodeError](err); !ok || located.Path != "entries[0]/l/0" || out != nil {
		t.Errorf("got %q, %v", out, err)
	}
}

func BenchmarkEncode(b *testing.B) {
	for _, kind := range testutil.Kinds {
		b.Run(string(kind), func(b *testing.B) {
			m, enc, buf := testutil.Messages(kind, 1)[0], jsonl.NewEncoder(jsonl.Options{}), []byte(nil)
			b.ReportAllocs()
			for b.Loop() {
				buf, _ = enc.Append(buf[:0], m)
			}
			b.SetBytes(int64(len(buf)))
		})
	}
}
