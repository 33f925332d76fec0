package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

type tangenceLine struct{ Args []any }

func tangenceCorpus(c corpus) []suite.Vector {
	from := func(kind suite.Kind, name, about, stream, expected string) suite.Vector {
		e := c.entireFile("tangence", "tangence/"+stream+".tng", "Perl's Tangence 0.30")
		agrees := func(messages []*model.Message, lines []tangenceLine) bool {
			return slices.EqualFunc(messages, lines, hasArguments)
		}
		v := valid(name, about, confirmed(c, e, "tangence/"+stream+"."+expected+".jsonl", agrees), e)
		v.Kind = kind
		return v
	}
	return []suite.Vector{
		from(suite.Valid, "calls", "a client's calls, with text and nested values", "calls.client", "expected"),
		from(suite.Valid, "objects", "a server's classes, structs, constructs and records", "objects.server", "expected"),
		from(suite.Tolerated, "id-clash", "a class is sent after a user's struct has taken id 1", "idclash.server", "intended"),
	}
}

func hasArguments(m *model.Message, line tangenceLine) bool {
	entry, want := m.Entries[0], line.Args
	if entry.Path != "" {
		if len(want) == 0 || entry.Path != fmt.Sprint("object", want[0]) {
			return false
		}
		want = want[1:]
		if named := !strings.HasPrefix(entry.Member, "MSG_"); named {
			if len(want) == 0 || entry.Member != want[0] {
				return false
			}
			want = want[1:]
		}
	}
	arguments := slices.DeleteFunc(slices.Clone(entry.Elements), func(e model.Element) bool { return e.Name == "definitions" })
	return slices.EqualFunc(arguments, want, func(e model.Element, value any) bool { return matchesJSON(e, unwrapJSON(value)) })
}

// unwrapJSON turns the expected files' records and object references into plain objects.
func unwrapJSON(value any) any {
	switch value := value.(type) {
	case []any:
		for i := range value {
			value[i] = unwrapJSON(value[i])
		}
	case map[string]any:
		if id, ok := value["$object"]; ok {
			return map[string]any{"object": id}
		}
		if _, ok := value["$record"]; ok {
			return unwrapJSON(value["fields"])
		}
		for key := range value {
			value[key] = unwrapJSON(value[key])
		}
	}
	return value
}
