package report

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

func TestAnEnumsExampleHasItsLabelUnasked(t *testing.T) {
	t.Parallel()
	var l FieldLister
	o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "fields", Formats: rrconv.Table{l.Format()}, Fields: []string{"rig/state:packet.mode", "packet.seqno"}}}
	if _, err := rrconv.Convert(t.Context(), io.Discard, bytes.NewReader(testutil.Corpus(t, "rr/live.robtap")), o); err != nil {
		t.Fatal(err)
	}
	if text := strings.Join(l.Lines(), "\n"); !regexp.MustCompile(`seqno .* 0\n  packet.mode +int32 +- +100% +2 \(holding\)$`).MatchString(text) {
		t.Error(text)
	}
	if text := l.JSON("a"); !strings.Contains(text, `"example":0},`) || !strings.Contains(text, `"example":2,"label":"holding"}`) {
		t.Error(text)
	}
}
