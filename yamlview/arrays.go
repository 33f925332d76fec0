package yamlview

import (
	"fmt"

	"gopkg.in/yaml.v3"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview/internal/yamldoc"
)

// decodeNumbers returns the bytes of one number, a list of them, or base64.
func (d *Decoder) decodeNumbers(n *yaml.Node, t model.Type) ([]byte, error) {
	if isBase64(n) {
		data, err := d.decodeBase64(n)
		if len(data)%t.Size() != 0 {
			err = d.errorf(n, "the base64 holds %d bytes, and each %v takes %d", len(data), t, t.Size())
		}
		return data, err
	}
	items := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode {
		items = n.Content
	}
	if err := d.charge(n, len(items)*t.Size(), 0); err != nil {
		return nil, err
	}
	return d.appendNumbers(d.arena.Bytes(len(items) * t.Size())[:0], items, numeric.Kind(t))
}

func (d *Decoder) appendNumbers(dst []byte, items []*yaml.Node, kind numeric.Kind) ([]byte, error) {
	if err := d.checkCommas(items, kind); err != nil {
		return nil, err
	}
	for _, item := range items {
		n, err := d.resolve(item)
		if err == nil {
			dst, err = d.appendNumber(dst, n, kind)
		}
		if err != nil {
			return nil, err
		}
	}
	return dst, nil
}

func (d *Decoder) appendNumber(dst []byte, n *yaml.Node, kind numeric.Kind) ([]byte, error) {
	if kind != kind.Part() {
		if n.Kind != yaml.SequenceNode || len(n.Content) != 2 {
			return nil, d.errorf(n, "%v takes a list of pairs, [[real, imaginary]], and %s is not a pair", model.Type(kind), describe(n))
		}
		return d.appendNumbers(dst, n.Content, kind.Part())
	}
	bits, err := parseNumber(n, kind)
	if err != nil {
		return nil, d.errorf(n, "%w", err)
	}
	return numeric.AppendUint(dst, bits, kind.Size()), nil
}

// checkCommas detects decimal commas, which YAML reads as separators. In [0,5, 1,25] the spacing reveals them. [1,5] is
// also compact JSON for two numbers, so it only causes a warning.
func (d *Decoder) checkCommas(items []*yaml.Node, kind numeric.Kind) error {
	isAdjacent := func(i int) bool { return i > 0 && i < len(items) && areAdjacent(items[i-1], items[i]) }
	sameLine := func(i int) bool { return i > 0 && i < len(items) && items[i-1].Line == items[i].Line }
	for i := 1; i < len(items); i++ {
		if !isFractionOf(items[i-1], items[i]) || isAdjacent(i-1) || isAdjacent(i+1) {
			continue
		}
		if sameLine(i-1) || sameLine(i+1) {
			return d.decimalComma(items[i-1], items[i])
		}
		if kind.IsFloat() && !d.warnedComma {
			d.warnedComma = true
			d.notices.Report(fmt.Sprintf("line %d: %s is read as two numbers; a decimal needs a point",
				d.doc.Line(items[i].Line), humanize.Quote(items[i-1].Value+","+items[i].Value)))
		}
	}
	return nil
}

// areAdjacent reports whether only a comma separates two scalars.
func areAdjacent(a, b *yaml.Node) bool {
	return a.Line == b.Line && b.Column == a.Column+len(a.Value)+len(",") && a.Kind == yaml.ScalarNode
}

var withDecimalComma = yamldoc.Pattern(`^[-+]?\d+(\.\d{3})*,\d+([eE][-+]?\d+)?$`)

func isFractionOf(integerPart, fraction *yaml.Node) bool {
	return areAdjacent(integerPart, fraction) && fraction.Style == 0 && withDecimalComma().MatchString(integerPart.Value+","+fraction.Value)
}

func (d *Decoder) decimalComma(integerPart, fraction *yaml.Node) error {
	return d.errorf(integerPart, "%s %w, or a space after the comma between two numbers",
		humanize.Quote(integerPart.Value+","+fraction.Value), errDecimalComma)
}
