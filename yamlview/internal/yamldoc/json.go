package yamldoc

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"gopkg.in/yaml.v3"
)

// JSON is YAML, but yaml.v3 lacks two of its escapes: \/ and surrogate pairs. Only the parser knows which text is in
// double quotes. The backslash of each such escape is therefore replaced by a mask, a character that the document does
// not contain, and the masks are resolved after parsing.

// maskJSONEscapes returns text as yaml.v3 can read it, and the mask, or "" if there is none.
func maskJSONEscapes(text []byte) (_ []byte, mask string) {
	var masked []byte
	copied := 0
	for pos := 0; pos < len(text); pos += 2 {
		next := bytes.IndexByte(text[pos:], '\\')
		if next < 0 {
			break
		}
		pos += next
		_, isPair := surrogatePair(string(text[pos:min(pos+pairSize, len(text))]), `\`)
		if !isPair && !bytes.HasPrefix(text[pos:], []byte(`\/`)) {
			continue
		}
		if mask == "" {
			if mask = unusedCharacter(text); mask == "" {
				break
			}
		}
		masked, copied = append(append(masked, text[copied:pos]...), mask...), pos+1
		if isPair {
			pos += pairSize / 2
			masked, copied = append(append(masked, text[copied:pos]...), mask...), pos+1
		}
	}
	if mask == "" {
		return text, ""
	}
	return append(masked, text[copied:]...), mask
}

const pairSize = len(`\ud83d\ude00`)

// surrogatePair returns the character whose two escapes start text, each after this backslash.
func surrogatePair(text, backslash string) (r rune, ok bool) {
	var halves [2]rune
	for i := range halves {
		digits, found := strings.CutPrefix(text, backslash+"u")
		if !found || len(digits) < 4 {
			return 0, false
		}
		half, _ := strconv.ParseUint(digits[:4], 16, 16)
		halves[i], text = rune(half), digits[4:]
	}
	r = utf16.DecodeRune(halves[0], halves[1])
	return r, r != utf8.RuneError
}

// unusedCharacter returns one that text has neither raw nor as an escape, or "".
func unusedCharacter(text []byte) string {
	const first, end = 0x10ffd0, 0x10fff0 // for private use
	lower := bytes.ToLower(text)
	for r := rune(first); r < end; r++ {
		if !bytes.ContainsRune(text, r) && !bytes.Contains(lower, fmt.Appendf(nil, `\u%08x`, r)) {
			return string(r)
		}
	}
	return ""
}

// unmask resolves the masks under n: to an escape in double quotes, and to a backslash elsewhere.
func unmask(n *yaml.Node, mask string) {
	for _, child := range n.Content {
		unmask(child, mask)
	}
	if n.Style&yaml.DoubleQuotedStyle == 0 {
		n.Value = strings.ReplaceAll(n.Value, mask, `\`)
		return
	}
	var out strings.Builder
	for rest := n.Value; rest != ""; {
		pos := strings.Index(rest, mask)
		if pos < 0 {
			out.WriteString(rest)
			break
		}
		out.WriteString(rest[:pos])
		if r, isPair := surrogatePair(rest[pos:], mask); isPair {
			out.WriteRune(r)
			pos += pairSize - 2 + len(mask)
		}
		rest = rest[pos+len(mask):]
	}
	n.Value = out.String()
}

// escapeRawJSON escapes, in a document that is JSON, the characters that JSON may have raw in a string
// and that yaml.v3 would refuse or take for line breaks.
func escapeRawJSON(text []byte) []byte {
	needsEscape := func(r rune) bool {
		return r >= 0x7f && r <= 0x9f || r == 0x2028 || r == 0x2029 || r == 0xfffe || r == 0xffff
	}
	body := bytes.TrimSuffix(bytes.TrimSpace(bytes.TrimPrefix(text, []byte("---"))), []byte("..."))
	if !bytes.HasPrefix(body, []byte("{")) || !bytes.ContainsFunc(body, needsEscape) || !json.Valid(body) {
		return text
	}
	var out []byte
	for _, r := range string(text) {
		if needsEscape(r) {
			out = fmt.Appendf(out, `\u%04x`, r)
		} else {
			out = utf8.AppendRune(out, r)
		}
	}
	return out
}
