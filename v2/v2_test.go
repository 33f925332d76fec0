package v2_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	v2 "github.com/rrconv/rrconv/v2"
)

func FuzzDecode(f *testing.F) {
	testutil.Fuzz(f, "v2", append(testutil.SmallLogs(f, "v2", "rr/v4only.rr4"), testutil.Corpus(f, "rr/legacy107.rr2")))
}

func TestTruncatedOrMutatedInputGivesValueOrDecodeError(t *testing.T) {
	t.Parallel()
	testutil.EachDamage(testutil.Corpus(t, "rr/legacy107.rr2"), func(damaged []byte) { testutil.CheckFirstLaw(t, "v2", damaged) })
}

func TestOversizedFieldErrorHasPath(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("n", 70000)
	for want, m := range map[string]*model.Message{
		"entries[0]/s/nnn":    model.NewMessage(0, "", "", model.Struct("s", "x.S", model.Void(long))),
		"bytes of member":     model.NewMessage(0, "", long),
		"elements in an":      model.NewMessage(0, "", "", make([]model.Element, 70000)...),
		"bytes of header":     {SenderName: long[:40000], ReceiverName: long[:40000]},
		"cannot hold 1 bytes": model.NewMessage(0, "", "", model.Element{Type: model.TypeInt16, Data: []byte{1}}),
	} {
		out, err := v2.NewEncoder(v2.Options{}).Append([]byte("kept"), m)
		if _, ok := errors.AsType[*model.EncodeError](err); !ok || !strings.Contains(strings.ReplaceAll(err.Error(), `"`, ""), want) || string(out) != "kept" {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestV4FieldsAreCarriedInOneLine(t *testing.T) {
	t.Parallel()
	const line = "rrconv1.v4: priority=5 unreliable extended=AQI=\n"
	m := &model.Message{Priority: 5, Unreliable: true, Extended: []byte{1, 2}, Metadata: model.Metadata("a: b\n")}
	lookAlike := &model.Message{Metadata: model.Metadata(line)}
	data := testutil.Encode(t, "v2", m, lookAlike)
	if !bytes.Contains(data, []byte(line+"a: b\n")) || !bytes.Contains(data, []byte("rrconv1.v4: literal\n"+line)) {
		t.Errorf("got %q", data)
	}
	testutil.SameMessages(t, testutil.Decode(t, "v2", data), []*model.Message{m, lookAlike})

	var notices []string
	plain, err := v2.NewEncoder(v2.Options{Plain: true, Warn: func(s string) { notices = append(notices, s) }}).Append(nil, m)
	if err != nil || bytes.Contains(plain, []byte("rrconv")) || len(notices) != 3 {
		t.Errorf("plain output is %q, with the notices %q: %v", plain, notices, err)
	}
}

func TestAnErrorHasTheOffsetAndThePath(t *testing.T) {
	t.Parallel()
	data := testutil.Encode(t, "v2", model.NewMessage(0, "", "", model.Struct("packet", "x.S", model.Numbers[int8]("seqno", 1))))
	data[len(data)-5] = 2 // the count
	_, err := v2.Unmarshal(data)
	if got, ok := errors.AsType[*model.DecodeError](err); !ok || got.Path != "entries[0]/packet/seqno" || got.Offset != int64(len(data)-1) {
		t.Errorf("got %v", err)
	}
}
