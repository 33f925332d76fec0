package humanize

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestEscapeNonGraphicCharacters(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		`día "1" \ 日本`: `día "1" \ 日本`, "a\nb\r": `a\nb\r`, "\x1b[2J": `\x1b[2J`, "\u009b": `\u009b`, "\u202e": `\u202e`, "é\xe9": `é\xe9`,
	} {
		if got := Escape(text); got != want {
			t.Errorf("%q gives %s", text, got)
		}
	}
}

func TestQuoteNameQuotesAmbiguousNames(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("x", maxQuotedLength-1)
	for name, want := range map[string]string{
		"joint.é": "joint.é", "": `""`, "a/b": `"a/b"`, "a b": `"a b"`, "a\t": `"a\t"`, long + "é": `"` + long + `"... (61 bytes)`,
	} {
		if got := QuoteName(name); got != want {
			t.Errorf("%q gives %s", name, got)
		}
	}
}

func TestTruncateKeepsRunesIntact(t *testing.T) {
	t.Parallel()
	for n, want := range []string{"", "a", "a", "a", "a日", "a日b", "a日b"} {
		if got := Truncate("a日b", n); got != want {
			t.Errorf("%d bytes give %q", n, got)
		}
	}
	if got := Truncate(strings.Repeat("\x80", 9), 6); len(got) != 6 {
		t.Errorf("bytes that are no text give %q", got)
	}
}

func TestJSONKeepsEscapedText(t *testing.T) {
	t.Parallel()
	const text = "é\x1b\x7f\u009b\U000e0001"
	data, _ := json.Marshal(text)
	var back string
	if line := EscapeJSON(data); json.Unmarshal([]byte(line), &back) != nil || back != text || strings.ContainsAny(line, text[2:]) {
		t.Errorf("got %q", line)
	}
}
