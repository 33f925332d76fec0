package yamldoc

import (
	"bytes"

	"gopkg.in/yaml.v3"

	"github.com/rrconv/rrconv/model"
)

// Keys and values are nodes too, so the limit is nodesPerElement for each element plus baseNodeLimit.
const nodesPerElement, baseNodeLimit = 8, 1 << 21

// HasFewNodes reports whether text is too short to exceed the node limit.
func HasFewNodes(text []byte, limits model.Limits) bool {
	return (len(text)-baseNodeLimit)/nodesPerElement <= limits.MaxElements
}

// checkNodeCount rejects, before parsing, a document whose nodes would not fit in memory. It counts the punctuation
// that accompanies a node, outside double quotes. Opening brackets are left to the parser, which limits their nesting.
func (d *Document) checkNodeCount(limits model.Limits) error {
	if HasFewNodes(d.Text, limits) {
		return nil
	}
	nodes, quoted := 0, false
	for pos := 1; pos < len(d.Text); pos++ {
		switch c := d.Text[pos]; {
		case c == '\n':
			quoted = false
		case quoted && c == '\\':
			pos++
		case c == '"':
			quoted = !quoted && d.Text[pos-1] == ' '
		case !quoted && (c == ',' || c == ':' || c == ']' || c == '}' || c == ' ' && d.Text[pos-1] == '-'):
			if nodes++; (nodes-baseNodeLimit)/nodesPerElement > limits.MaxElements {
				return errorAt(d.LineAt(pos), "the document's keys and values are %w",
					&model.LimitError{Limit: model.LimitElements, Max: limits.MaxElements})
			}
		}
	}
	return nil
}

// treeSize is the size of a node with its aliases expanded.
type treeSize struct{ nodes, bytes int }

// aliasExpander computes the expanded size of a tree in one pass, however often its aliases repeat a node.
type aliasExpander struct {
	doc             *Document
	anchors         map[*yaml.Node]treeSize
	copied, allowed treeSize
}

func (d *Document) checkAliases(root *yaml.Node, limits model.Limits) error {
	if bytes.IndexByte(d.Text, '*') < 0 {
		return nil
	}
	// A tiny file can reach this allowance, so it is only a fraction of the limits.
	const nodeShare, byteShare, minAllowance = 4, 8, 1 << 12
	allowed := treeSize{max(limits.MaxElements/nodeShare, minAllowance), max(limits.MaxMessageSize/byteShare, minAllowance)}
	s := aliasExpander{doc: d, allowed: allowed, anchors: map[*yaml.Node]treeSize{}}
	_, err := s.measure(root)
	return err
}

func (s *aliasExpander) measure(n *yaml.Node) (treeSize, error) {
	if n.Kind == yaml.AliasNode {
		return s.follow(n)
	}
	total := treeSize{1, len(n.Value)}
	for _, child := range n.Content {
		w, err := s.measure(child)
		if err != nil {
			return w, err
		}
		total = treeSize{total.nodes + w.nodes, total.bytes + w.bytes}
	}
	if n.Anchor != "" {
		s.anchors[n] = total
	}
	return total, nil
}

func (s *aliasExpander) follow(alias *yaml.Node) (treeSize, error) {
	w, complete := s.anchors[alias.Alias]
	s.copied = treeSize{s.copied.nodes + w.nodes, s.copied.bytes + w.bytes}
	var limitErr model.LimitError
	switch {
	case !complete:
		return w, errorAt(s.doc.Line(alias.Line), "this alias is inside its own anchor")
	case s.copied.nodes > s.allowed.nodes:
		limitErr = model.LimitError{Limit: model.LimitElements, Max: s.allowed.nodes}
	case s.copied.bytes > s.allowed.bytes:
		limitErr = model.LimitError{Limit: model.LimitMessageSize, Max: s.allowed.bytes}
	default:
		return w, nil
	}
	return w, errorAt(s.doc.Line(alias.Line), "what the aliases repeat is %w", &limitErr)
}
