package stage_test

import (
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
)

func makeDefinition(member string, millisecond int, text string) *model.Message {
	m := definition(millisecond)
	m.Entries[0].Member, m.Entries[0].Elements[0] = member, model.String("servicedef", text)
	return m
}

func TestCutStartsWithTheDefinitionsThatItNeeds(t *testing.T) {
	t.Parallel()
	login := event("login", 0, 0, model.String("credentials", "secret"))
	login.Entries[0].Type = 121
	log := []*model.Message{
		login,
		makeDefinition("main", 1, "service s\nimport base\nnamedarray P\nfield base.Q q\nend\n"),
		makeDefinition("base", 2, "service base\nnamedarray Q\nfield double x\nend\n"),
		makeDefinition("enums", 3, "service e\nenum Mode\nidle = 0\nend\nobject O\nevent mode(Mode v)\nend\n"),
		event("plain", 10, 1), event("plain", 20, 2), event("point", 30, 3, model.NamedArray("p", "s.P", 1.0)), event("mode", 40, 4),
		event("orphan", 50, 5, model.NamedArray("p", "late.P", 1.0)),
		makeDefinition("late", 60, "service late\nnamedarray P\nfield double x\nend\n"),
	}
	for name, c := range map[string]struct {
		filter           *rrconv.Filter
		first            int64
		fields           []string
		expected         string
		firstMillisecond int
	}{
		"time":          {filter: &rrconv.Filter{Since: "15ms", Until: "35ms"}, expected: "main0 base0 plain2 point3", firstMillisecond: 20},
		"value":         {filter: &rrconv.Filter{Where: "v == 4"}, expected: "enums0 mode4", firstMillisecond: 40},
		"topic":         {filter: &rrconv.Filter{Topics: []string{"rig/point"}}, expected: "main0 base0 point3", firstMillisecond: 1},
		"no need":       {filter: &rrconv.Filter{Topics: []string{"rig/plain"}}, expected: "plain1 plain2", firstMillisecond: 10},
		"first":         {filter: &rrconv.Filter{Since: "25ms"}, first: 1, expected: "main0 base0 point3", firstMillisecond: 30},
		"late":          {filter: &rrconv.Filter{Topics: []string{"rig/orphan"}}, expected: "late0 orphan5", firstMillisecond: 50},
		"numbers":       {filter: &rrconv.Filter{Messages: []string{"7"}}, expected: "point3", firstMillisecond: 30},
		"field":         {fields: []string{"rig/mode:v"}, expected: "enums0 mode4", firstMillisecond: 3},
		"excluded":      {filter: &rrconv.Filter{Where: "v == 4", Exclude: []string{"*/enums/*"}}, expected: "mode4", firstMillisecond: 40},
		"latch, number": {filter: &rrconv.Filter{Messages: []string{"5"}, Latch: true}, expected: "main0 base0 enums0 plain1", firstMillisecond: 1},
	} {
		o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Filter: c.filter}, Write: rrconv.WriteOptions{Fields: c.fields}, First: c.first}
		got := convertLog(t, openLog(t, log, false), o)
		if story(got) != c.expected || getMillisecond(got[0]) != c.firstMillisecond {
			t.Errorf("%s: got %s from %d ms, expected %s from %d ms", name, story(got), getMillisecond(got[0]), c.expected, c.firstMillisecond)
		}
	}
	// A pipe cannot look ahead: it starts with every earlier definition, and adds a later one when that comes.
	got := convertLog(t, openLog(t, log, true), rrconv.ConvertOptions{Read: rrconv.ReadOptions{Filter: &rrconv.Filter{Since: "45ms", Until: "55ms"}}})
	if expected := "main0 base0 enums0 orphan5 late0"; story(got) != expected {
		t.Errorf("from a pipe: got %s, expected %s", story(got), expected)
	}
}
