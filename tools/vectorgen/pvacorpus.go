package main

import (
	"slices"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

type pvaLine struct {
	Index int
	IOID  uint32
	Value map[string]any
}

func pvaCorpus(c corpus) []suite.Vector {
	from := func(kind suite.Kind, name, about, stream string) suite.Vector {
		stream = "pva/" + stream + ".server"
		e := c.entireFile("pva", stream+".pva", "pvDataCPP 8.0 and pvAccessCPP 7.1")
		v := valid(name, about, confirmed(c, e, stream+".expected.jsonl", hasValues), e)
		v.Kind = kind
		return v
	}
	return []suite.Vector{
		from(suite.Valid, "all-types", "every scalar and array at its limits, and sizes on each side of 254", "alltypes-le"),
		from(suite.Valid, "union-arrays", "arrays of unions and of variants, with null and unselected items", "unionarrays-be"),
		from(suite.Valid, "bounded", "bounded strings, and bounded and fixed arrays", "bounded-le"),
		from(suite.Valid, "table", "an NTTable, by RPC and by MONITOR", "table-be"),
		from(suite.Tolerated, "redefined-ids", "cache ids are defined a second time", "redefine-le"),
	}
}

func hasValues(messages []*model.Message, lines []pvaLine) bool {
	return !slices.ContainsFunc(lines, func(line pvaLine) bool {
		entry := messages[line.Index].Entries[0]
		return entry.Request != line.IOID || !matchesJSONFields(entry.Elements, line.Value)
	})
}
