package rrconv_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

var allTables = []v4.StringTable{v4.TableAll, v4.TableDefault, v4.TableLocal, v4.TableNone}

func TestTheReferencesV4GivesItsV2(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "rr/*.*.rr4", "", func(t *testing.T, path string) {
		name := strings.NewReplacer(".plain.rr4", ".rr2", ".table.rr4", ".rr2").Replace(path)
		testutil.SameBytes(t, testutil.Through(t, testutil.ReadFile(t, path), "", "v2"), testutil.ReadFile(t, name))
	})
}

func TestRealTrafficGivesTheReferencesV2(t *testing.T) {
	t.Parallel()
	for from, to := range map[string]string{"server.robtap": "server.rr2", "tcp-v4-server.bin": "tcp-v4-server.rr2"} {
		log := testutil.ReadFile(t, testutil.OutsidePath(t, "rr/"+from))
		testutil.SameBytes(t, testutil.Through(t, log, "", "v2"), testutil.ReadFile(t, testutil.OutsidePath(t, "rr/"+to)))
	}
}

func TestWithoutCodesWeAreNoLargerThanTheReference(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "rr/[scp]*.plain.rr4", "", func(t *testing.T, path string) {
		want := testutil.ReadFile(t, path)
		got, err := testutil.Write(rrconv.WriteOptions{FileName: "x.robtap"}, testutil.Decode(t, "", want)...)
		if err != nil {
			t.Fatal(err)
		}
		testutil.SameMessages(t, testutil.Decode(t, "", got), testutil.Decode(t, "", want))
		if len(got) > len(want) {
			t.Errorf("%d bytes, but the reference needs only %d", len(got), len(want))
		}
	})
}

// eachV2Log runs a subtest for every v2 log that needs no upgrade.
func eachV2Log(t *testing.T, test func(t *testing.T, path string, log []byte)) {
	t.Helper()
	run := func(t *testing.T, path string) {
		if !strings.HasSuffix(path, "legacy107.rr2") {
			test(t, path, testutil.ReadFile(t, path))
		}
	}
	testutil.EachFile(t, "rr/*.rr2", "rr/*.rr2", run)
	testutil.EachFile(t, "", "rr/tcp-v2-*.bin", run)
}

func TestV2SurvivesEveryFormatByteForByte(t *testing.T) {
	t.Parallel()
	eachV2Log(t, func(t *testing.T, _ string, log []byte) {
		for _, f := range rrconv.Formats() {
			if f.NewDecoder != nil {
				t.Run(f.Name, func(t *testing.T) { testutil.SameBytes(t, testutil.Through(t, log, "v2", f.Name, "v2"), log) })
			}
		}
	})
}

func TestWhatOnlyV4HasSurvivesEveryFormat(t *testing.T) {
	t.Parallel()
	log := testutil.Corpus(t, "rr/v4only.rr4")
	for _, f := range rrconv.Formats() {
		if f.NewDecoder != nil {
			back := testutil.Through(t, log, "v4", f.Name, "v4")
			testutil.SameMessages(t, testutil.Decode(t, "v4", back), testutil.Decode(t, "v4", log))
		}
	}
}

func TestOurV4IsNoLargerThanTheReferences(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "rr/*.table.rr4", "", func(t *testing.T, path string) {
		theirs := testutil.ReadFile(t, path)
		if ours := testutil.Through(t, theirs, "v4", "v4"); len(ours) > len(theirs) {
			t.Errorf("%d bytes, but the reference needs only %d", len(ours), len(theirs))
		}
	})
}

func TestAnIndependentReaderReadsOurV4(t *testing.T) {
	t.Parallel()
	reader := testutil.OutsidePath(t, "../tools/rrwire.py")
	if _, err := os.Stat(reader); err != nil {
		t.Skip("the independent reader is not beside RRCONV_OUTSIDE")
	}
	python := testutil.Python(t, "json")
	eachV2Log(t, func(t *testing.T, path string, log []byte) {
		var ours []byte
		for _, table := range allTables {
			data, err := testutil.Write(rrconv.WriteOptions{Format: "v4", Settings: rrconv.Settings{"string-table": {string(table)}}}, testutil.Decode(t, "v2", log)...)
			if err != nil {
				t.Fatal(err)
			}
			ours = append(ours, data...)
		}
		want := bytes.Repeat(testutil.Run(t, nil, python, reader, path), len(allTables))
		testutil.SameBytes(t, testutil.Run(t, nil, python, reader, testutil.TempFile(t, "ours.rr4", ours)), want)
	})
}

func TestType107IsUpgradedWithOneNotice(t *testing.T) {
	t.Parallel()
	var notices []string
	o := rrconv.ReadOptions{Notify: func(n rrconv.Notice) { notices = append(notices, n.Text) }}
	messages, err := testutil.Read(testutil.Corpus(t, "rr/legacy107.rr2"), o)
	if err != nil || len(notices) != 1 || !strings.Contains(notices[0], "107") {
		t.Fatalf("error %v, notices %q", err, notices)
	}
	testutil.SameBytes(t, testutil.Encode(t, "v2", messages...), testutil.Corpus(t, "rr/legacy107-upgraded.rr2"))
}

// part is a message, entry or element as the reference read it, in the corpus's .jsonl files.
type part struct {
	Sender, Receiver             uuid.UUID
	SenderName                   string `json:"sender_name"`
	ReceiverName                 string `json:"receiver_name"`
	SenderEndpoint               uint32 `json:"sender_endpoint"`
	ReceiverEndpoint             uint32 `json:"receiver_endpoint"`
	ResID                        uint16 `json:"res_id"`
	ID, Priority, Type, Error    uint16
	Unreliable                   bool
	Request                      uint32
	Path, Member, Name, TypeName string
	Meta                         string
	Extended, Data               hexBytes
	Entries, Elements, Children  []part
}

type hexBytes []byte

func (h *hexBytes) UnmarshalText(text []byte) (err error) {
	*h, err = hex.AppendDecode(nil, text)
	return err
}

func elementsOf(parts []part) (elements []model.Element) {
	for _, p := range parts {
		elements = append(elements, model.Element{Name: p.Name, Type: model.Type(p.Type), TypeName: p.TypeName,
			Metadata: []byte(p.Meta), Extended: p.Extended, Data: p.Data, Children: elementsOf(p.Children)})
	}
	return elements
}

func TestWeReadWhatTheReferenceRead(t *testing.T) {
	t.Parallel()
	for log, expected := range map[string]string{"types.rr2": "types", "v4only.rr4": "v4only", "camera.table.rr4": "camera"} {
		var want []*model.Message
		for line := range bytes.Lines(testutil.Corpus(t, "rr/"+expected+".jsonl")) {
			var p part
			if err := json.Unmarshal(line, &p); err != nil {
				t.Fatal(err)
			}
			m := &model.Message{Sender: p.Sender, Receiver: p.Receiver, SenderName: p.SenderName, ReceiverName: p.ReceiverName,
				SenderEndpoint: p.SenderEndpoint, ReceiverEndpoint: p.ReceiverEndpoint, ID: p.ID, ResID: p.ResID,
				Priority: p.Priority, Unreliable: p.Unreliable, Metadata: []byte(p.Meta), Extended: p.Extended}
			for _, e := range p.Entries {
				m.Entries = append(m.Entries, model.Entry{Type: model.EntryType(e.Type), Path: e.Path, Member: e.Member,
					Request: e.Request, Error: model.ErrorCode(e.Error), Metadata: []byte(e.Meta), Extended: e.Extended,
					Elements: elementsOf(e.Elements)})
			}
			want = append(want, m)
		}
		testutil.SameMessages(t, testutil.Decode(t, "", testutil.Corpus(t, "rr/"+log)), want)
	}
}

func TestRandomTreesSurviveV2AndV4(t *testing.T) {
	t.Parallel()
	testutil.CheckRandomTrees(t, rrconv.WriteOptions{Format: "v2"})
	for _, table := range allTables {
		testutil.CheckRandomTrees(t, rrconv.WriteOptions{Format: "v4", Settings: rrconv.Settings{"string-table": {string(table)}}})
	}
}
