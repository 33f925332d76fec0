package suite

import (
	"bytes"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestLongRepeatsAreAbbreviated(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"é" + strings.Repeat("n", 65536) + "é":    "é«65536×n»é",
		strings.Repeat("  abc\n", 100) + "  ab\n": "«100×  abc\n»  ab\n",
		strings.Repeat("n", minRunSize-1):         strings.Repeat("n", minRunSize-1),
	} {
		if got := abbreviateRepeats(text); got != want || expandRepeats(got) != text {
			t.Errorf("want %q, and the text back from it; got %.80q", want, got)
		}
	}
}

func TestStoredVectorsArePublishedAndLoaded(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "s", "m", model.Numbers("b", make([]uint8, 5000)...))
	m.Priority = 3
	inV4 := testutil.Encode(t, "v4", m)
	stored, err := Store([]Vector{{
		Name: "group/one", Kind: Valid, Meaning: Text(testutil.Encode(t, MeaningFormat, m)),
		Encodings: []Encoding{{Format: "v4", Variant: "a", Origin: Specification, Data: inV4}},
	}})
	if err != nil || len(stored) > 2000 {
		t.Fatalf("stored in %d bytes, error %v", len(stored), err)
	}
	published, err := Publish(fstest.MapFS{"group.yaml": {Data: stored}})
	if err != nil {
		t.Fatal(err)
	}
	loaded, err := Load(published)
	if err != nil {
		t.Fatal(err)
	}
	testutil.SameMessages(t, loaded[0].Messages, []*model.Message{m})
	given, generated := loaded[0].Encodings[0], loaded[0].Encodings[1]
	if given.File != "group/one.a.rr4" || given.Carried || !bytes.Equal(given.Data, inV4) {
		t.Errorf("the stored encoding became %s, carried %v, of %d bytes", given.File, given.Carried, len(given.Data))
	}
	if generated.File != "group/one.rr2" || generated.Origin != Rrconv || !generated.Carried {
		t.Errorf("want rrconv's v2, which carries the priority; got %s by %s, carried %v", generated.File, generated.Origin, generated.Carried)
	}
}
