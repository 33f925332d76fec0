package fields

import (
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
)

// checkDecoded fails if an entry has bytes that could not be decoded, and that may hold a field which a pattern is to drop.
func checkDecoded(e *model.Entry, dropPatterns []string) error {
	if e.Type != model.EventReq {
		return nil
	}
	field := findUndecoded(e.Elements)
	if e.Request != 0 && strings.HasSuffix(e.Member, "_payload") && len(e.Elements) == 1 { // pvAccess data whose type is unknown
		field = e.Elements[0].Name
	}
	if field == "" {
		return nil
	}
	topic := KeyOf(e).Name()
	for _, pattern := range dropPatterns {
		if !strings.Contains(pattern, ":") || len(NewName(pattern, 0).FieldsIn(topic)) > 1 {
			return Choosef(ErrUndecodedPayload, "topic %s has bytes that could not be decoded, so %s cannot be dropped from its field %s",
				humanize.Escape(topic), humanize.Quote(pattern), humanize.Quote(field))
		}
	}
	return nil
}

// findUndecoded returns the name of the first field with the undecoded bytes of an MCAP message, or "".
func findUndecoded(elements []model.Element) string {
	for index := range elements {
		e := &elements[index]
		if e.Type == model.TypeUint8 && (e.Name == "undecoded_payload" || e.Name == "unknown_fields") {
			return e.Name
		}
		if below := findUndecoded(e.Children); below != "" && e.Type == model.TypeList {
			_, inItem, _ := strings.Cut(below, ".") // the name of a field has no index
			return e.Name + "." + inItem
		} else if below != "" {
			return e.Name + "." + below
		}
	}
	return ""
}
