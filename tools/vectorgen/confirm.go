package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

// confirmed returns what rrconv reads in a corpus's stream, provided that agrees accepts it beside
// the lines that the format's own implementation printed. Those lines do not give widths or order.
func confirmed[Line any](c corpus, e suite.Encoding, expected string, agrees func([]*model.Message, []Line) bool) meaning {
	var lines []Line
	for decoder := json.NewDecoder(bytes.NewReader(c.read(expected))); decoder.More(); {
		var line Line
		decoder.UseNumber()
		check(decoder.Decode(&line))
		lines = append(lines, line)
	}
	messages := must(suite.Decode(e.Data, rrconv.ReadOptions{Format: e.Format}))
	if len(lines) == 0 || !agrees(messages, lines) {
		check(fmt.Errorf("rrconv does not read what %s expects", expected))
	}
	return meaning{"read by rrconv; the values, but not their widths, are checked against testdata/corpus/" + expected, messages}
}

// matchesJSON reports whether an element has a value that was decoded from JSON.
func matchesJSON(e model.Element, want any) bool {
	switch want := want.(type) {
	case nil:
		return e.Type == model.TypeVoid
	case []any:
		return (e.Type == model.TypeList || e.Type.IsNumeric()) && slices.EqualFunc(itemsOf(e), want, matchesJSON)
	case map[string]any:
		return e.Type.IsContainer() && matchesJSONFields(e.Children, want)
	}
	if s, isText := want.(string); isText && e.Type == model.TypeString {
		return string(e.Data) == s
	}
	return e.Type.IsNumeric() && e.Len() == 1 && isNumber(&e, fmt.Sprint(want))
}

func matchesJSONFields(fields []model.Element, want map[string]any) bool {
	return len(fields) == len(want) && !slices.ContainsFunc(fields, func(field model.Element) bool {
		value, found := want[field.Name]
		return !found || !matchesJSON(field, value)
	})
}

func itemsOf(e model.Element) []model.Element {
	if e.Type == model.TypeList {
		return e.Children
	}
	var items []model.Element
	for data := range slices.Chunk(e.Data, e.Type.Size()) {
		items = append(items, model.Element{Type: e.Type, Data: data})
	}
	return items
}

func isNumber(e *model.Element, want string) bool {
	switch e.Type {
	case model.TypeBool:
		return strconv.FormatBool(must(model.Value[bool](e))) == want
	case model.TypeDouble, model.TypeSingle:
		got := must(model.Value[float64](e))
		n, err := strconv.ParseFloat(want, 64)
		return err == nil && (math.Float64bits(n) == math.Float64bits(got) || math.IsNaN(n) && math.IsNaN(got))
	case model.TypeUint64:
		return fmt.Sprint(must(model.Value[uint64](e))) == want
	}
	return fmt.Sprint(must(model.Value[int64](e))) == want
}
