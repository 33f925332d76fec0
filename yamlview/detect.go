package yamlview

import (
	"bytes"
	"strings"

	"github.com/rrconv/rrconv/yamlview/internal/yamldoc"
)

const detectWithin = 128 << 10

// firstKeyPattern skips comments, directives, empty documents, a brace, an anchor and tags.
var firstKeyPattern = yamldoc.Pattern(`(?i)\A(?:\s|[#%][^\r\n]*[\r\n]|---|\.\.\.|null\s|~\s|[{?]|[&!]\S*\s)*` +
	`["']?(?:` + strings.Join(headerKeys, "|") + `)["']?\s*:`)

// laterKeyPattern recognises a document whose first key is mistyped, so that the error can report that.
var laterKeyPattern = yamldoc.Pattern(`(?im)^(?:rrconv|entries):`)

// messageListPattern recognises a list of messages, so that the error can explain how to separate them.
var messageListPattern = yamldoc.Pattern(`\A(?:\s|#[^\r\n]*[\r\n]|---)*(?:-\s|\[)[\s{]*["']?(?:rrconv|entries)["']?\s*:`)

// Detect reports whether data starts with a document of this view, in any style and any encoding that
// the Decoder reads.
func Detect(data []byte) bool {
	text := yamldoc.Head(data[:min(len(data), detectWithin)])
	if binary := bytes.IndexFunc(text, isBinary); binary >= 0 {
		text = text[:binary]
	}
	return bytes.IndexByte(text, ':') >= 0 &&
		(firstKeyPattern().Match(text) || laterKeyPattern().Match(text) || messageListPattern().Match(text))
}

func isBinary(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' }
