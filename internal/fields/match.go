package fields

import (
	"math"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/robdef"
	"github.com/rrconv/rrconv/model"
)

// matchResult is what the patterns make of one field.
type matchResult struct {
	name        string
	isFullMatch bool
	// part is a column that they name, and that is only some of the field's numbers. of says what the field is.
	part, of string
	layouts  []robdef.Layout // of a named array, with only the parts that are named
	// isAncestor is true if a pattern leads below the field.
	isAncestor bool
}

// matchField returns the verdict on the current value, if it has this name.
func (p *pruner) matchField(name []byte, f form) matchResult {
	const maxCacheSize = 10_000 // a map may have ever new keys
	p.key = append(append(append(append(p.key[:0], p.topic...), 0), name...), 0, byte(f), byte(p.value.kind))
	if f == namedForm {
		p.key = append(p.key, p.value.typeName...)
	}
	v, known := p.matchCache[string(p.key)]
	if !known {
		v = p.decide(string(name), f)
		if len(p.matchCache) < maxCacheSize {
			p.matchCache[string(p.key)] = v
		}
	}
	return v
}

// decide tries every name that a table might give the field or its parts.
func (p *pruner) decide(name string, f form) matchResult {
	v := matchResult{name: name, isFullMatch: p.Match(name), isAncestor: p.hasDescendant(name, false)}
	if isLead(name) || name == "" {
		v.isFullMatch = p.Match(name+"~2") || v.isFullMatch
	}
	if f == numbersForm || f == textForm {
		for _, suffix := range getTypeSuffixes(p.value.kind) {
			v.isFullMatch = p.matchesExactly(name+"."+suffix) || v.isFullMatch
		}
	}
	if f != voidForm && f != objectForm {
		p.decideOnValues(&v, name)
	}
	switch {
	case f == numbersForm && isComplex(p.value.kind):
		re, im := p.matchesExactly(name+".real"), p.matchesExactly(name+".imag")
		v.isFullMatch = v.isFullMatch || re && im
		if re != im {
			v.part, v.of = name+map[bool]string{true: ".real", false: ".imag"}[re], "a complex number"
		}
	case f == namedForm:
		p.decideOnParts(&v)
	}
	return v
}

// decideOnValues finds a pattern that picks one value of a column, by its index.
func (p *pruner) decideOnValues(v *matchResult, column string) {
	if picks := p.picks(column, func([]int) bool { return true }); picks != nil {
		v.part, v.of = column+indexText(picks[0]), "an array"
	}
}

func (p *pruner) decideOnParts(v *matchResult) {
	layouts := p.catalog.Layouts(p.value.typeName)
	if len(layouts) == 0 && !p.drops {
		v.isFullMatch = p.hasDescendant(v.name, true) || v.isFullMatch // its definition may come later
	}
	for _, l := range layouts {
		all := l.Parts
		l.Parts = nil
		for _, part := range all {
			column := v.name + "." + strings.Join(part.Path, ".")
			p.decideOnValues(v, column)
			if !p.Match(column) {
				continue
			}
			l.Parts = append(l.Parts, part)
			if v.part == "" {
				v.part, v.of = column, namedArray
			}
		}
		v.isFullMatch, v.layouts = v.isFullMatch || len(l.Parts) == len(all), append(v.layouts, l)
	}
}

const namedArray = "a named array"

// dropPart sets some parts of a named array to NaN, or to 0 if they are integers. No other part can go.
func (p *pruner) dropPart(e *model.Element, v matchResult) {
	if !p.forPlan || v.of != namedArray {
		p.err = Choosef(nil, "%s is part of %s, which stays whole here: drop all of %s", humanize.Escape(v.part), v.of, humanize.Escape(v.name))
		return
	}
	*e = e.Clone()
	p.value.of(e)
	size := p.value.kind.Size()
	nothing := make([]byte, size)
	switch p.value.kind {
	case numeric.Double:
		nothing = numeric.AppendUint(nil, math.Float64bits(math.NaN()), size)
	case numeric.Single:
		nothing = numeric.AppendUint(nil, uint64(math.Float32bits(float32(math.NaN()))), size)
	}
	for _, l := range v.layouts {
		for item := range slices.Chunk(p.value.data, l.Width*size) {
			for _, part := range l.Parts {
				for _, offset := range part.Offsets {
					copy(item[min(offset*size, len(item)):], nothing)
				}
			}
		}
	}
}

// getTypeSuffixes returns the type names that a value's column may end in, if its field has values of several types. Numbers
// share the column of a type that holds them all, which may be wider than any of theirs.
func getTypeSuffixes(kind numeric.Kind) []string {
	suffixes := []string{model.Type(kind).String()}
	for _, wider := range []numeric.Kind{numeric.Int16, numeric.Int32, numeric.Int64, numeric.Double} {
		if isReal(kind) && wider.Size() > kind.Size() && (kind.IsInteger() || wider.IsFloat()) {
			suffixes = append(suffixes, model.Type(wider).String())
		}
	}
	return suffixes
}
