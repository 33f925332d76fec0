package yamlview

import (
	"fmt"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/yamlview/internal/yamldoc"
)

// maxKeys is at least the length of the longest list of keys.
const maxKeys = 32

// fields is a mapping whose keys have been validated. It keeps its first error, and its accessors return a zero value
// for an absent or invalid key, so a caller checks err once.
type fields struct {
	d     *Decoder
	keys  []string
	pairs [maxKeys]pair
	count int
	err   error
}

type pair struct {
	key   int // an index in keys
	value *yaml.Node
}

func (f *fields) fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

func (f *fields) get(key string) *yaml.Node {
	for _, p := range f.pairs[:f.count] {
		if f.keys[p.key] == key {
			return p.value
		}
	}
	return nil
}

// read parses the mapping n, which may have these keys. what names it in errors, as in "an entry".
func (f *fields) read(n *yaml.Node, what string, keys []string) {
	f.keys = keys
	f.merge(n, what, 0)
}

// merge adds the keys that f does not have yet: first those of n, and then those merged with "<<".
func (f *fields) merge(n *yaml.Node, what string, depth int) {
	const maxMergeDepth = 64
	if n = f.resolve(n); n.Kind != yaml.MappingNode {
		f.fail(f.d.errorf(n, "%s is a mapping with keys such as %q, not %s", what, f.keys[0], describe(n)))
		return
	}
	merged := f.addDirectKeys(n, what)
	if merged != nil && depth == maxMergeDepth {
		f.fail(f.d.errorf(merged, `"<<" is nested more than %d deep`, maxMergeDepth))
	}
	if merged == nil || f.err != nil {
		return
	}
	if merged.Kind != yaml.SequenceNode {
		f.merge(merged, what, depth+1)
		return
	}
	for _, source := range merged.Content {
		f.merge(source, what, depth+1)
	}
}

// addDirectKeys returns the value of n's key "<<", if it has one.
func (f *fields) addDirectKeys(n *yaml.Node, what string) (merged *yaml.Node) {
	var seen [maxKeys]bool
	for i := 0; i+1 < len(n.Content); i += 2 {
		key, value := yamldoc.Resolve(n.Content[i]), f.resolve(n.Content[i+1])
		index := indexOf(f.keys, key.Value)
		switch {
		case key.Tag == "!!merge" && merged == nil:
			merged = value
		case key.Tag == "!!merge" || index >= 0 && seen[index]:
			f.fail(f.d.errorf(key, `the key %s is repeated in %s%s`, describe(key), what, repeatHint(f.keys)))
		case index >= 0:
			seen[index] = true
			if f.get(f.keys[index]) == nil {
				f.pairs[f.count] = pair{index, value}
				f.count++
			}
		case f.err != nil: // only the first is reported, and the hint is costly
		case i > 0 && isFractionOf(n.Content[i-1], key):
			f.fail(f.d.decimalComma(n.Content[i-1], key))
		default:
			f.fail(f.d.errorf(key, "unknown key %s in %s; %s", describe(key), what, keyHint(key, value, f.keys)))
		}
	}
	return merged
}

func indexOf(words []string, word string) int {
	return slices.IndexFunc(words, func(known string) bool { return len(known) == len(word) && strings.EqualFold(known, word) })
}

func (f *fields) resolve(n *yaml.Node) *yaml.Node {
	n, err := f.d.resolve(n)
	f.fail(err)
	return n
}

// standardTags are those that other programs write when they are asked to tag everything.
var standardTags = []string{"!!str", "!!int", "!!float", "!!bool", "!!null", "!!binary", "!!seq", "!!map"}

// resolve follows an alias, and refuses a tag whose meaning would be ignored.
func (d *Decoder) resolve(n *yaml.Node) (*yaml.Node, error) {
	if n = yamldoc.Resolve(n); n.Style&yaml.TaggedStyle != 0 && !slices.Contains(standardTags, n.Tag) {
		return n, d.errorf(n, "the tag %s has no meaning here; remove it, or put the text in quotes", humanize.Quote(n.Tag))
	}
	return n, nil
}

// keyAliases maps type names from other languages to keys, for hints in errors.
var keyAliases = map[string]string{
	"float64": "double", "float32": "single", "float": "double", "int": "int32", "byte": "uint8", "bytes": "uint8",
	"str": "string", "text": "string", "boolean": "bool", "structure": "struct", "map": "stringmap", "dict": "stringmap",
	"complex128": "cdouble", "complex64": "csingle", "version": "rrconv", "values": "elements",
}

func keyHint(key, value *yaml.Node, keys []string) string {
	word := keyAliases[strings.ToLower(key.Value)]
	found := slices.Contains(keys, word)
	if !found {
		word, found = humanize.ClosestMatch(key.Value, keys)
	}
	name, _, isAdjacent := strings.Cut(key.Value, ":")
	switch {
	case isAdjacent && indexOf(keys, name) >= 0:
		return "put a space after the colon"
	case keys[0] == commonKeys[0] && indexOf([]string{"type", "value", "data"}, key.Value) >= 0:
		return `the type is the key of the value, as in "double: 1.5"`
	case found:
		return fmt.Sprintf("did you mean %q?", word)
	case yamldoc.IsNull(value) && value.Value == "":
		return "if it is part of a text with a comma, put that text in quotes"
	}
	return "choose from " + strings.Join(keys, ", ")
}

func repeatHint(keys []string) string {
	if keys[0] == headerKeys[0] {
		return `; a line "---" starts the next message`
	}
	return ""
}

// describe shows a node in an error.
func describe(n *yaml.Node) string {
	switch {
	case n.Kind == yaml.MappingNode:
		return "a mapping"
	case n.Kind == yaml.SequenceNode:
		return "a list"
	case n.Value == "" && yamldoc.IsNull(n):
		return "nothing"
	}
	return humanize.Quote(n.Value)
}

func namesOf[T fmt.Stringer](values []T) []string {
	names := make([]string, len(values))
	for i, v := range values {
		names[i] = v.String()
	}
	return names
}
