package model_test

import (
	"strings"
	"testing"

	"github.com/rrconv/rrconv/model"
)

func TestFindTakesEveryPathThatDiffGives(t *testing.T) {
	t.Parallel()
	names := []string{"", "a/b", "a b", `"`, "a.b", "\x1b\xff", "[0]", "a", "entries[0]", strings.Repeat("long", 30)}
	m := &model.Message{Entries: make([]model.Entry, 2)}
	for i := range m.Entries {
		for _, outer := range names {
			e := model.Struct(outer, "T")
			for _, inner := range names {
				e.Children = append(e.Children, model.Numbers(inner, 1.0))
			}
			m.Entries[i].Elements = append(m.Entries[i].Elements, e)
		}
		m.Entries[i].Elements[8].Name = "entries"
	}
	before := m.Clone()
	for _, e := range m.Walk() {
		e.Metadata = model.Metadata("changed\n")
		if path := model.Diff(before, m)[0].Path; m.Find(path) != e {
			t.Errorf("%s is not found", path)
		}
		e.Metadata = nil
	}
}

func TestFindTakesTheNamesOfFields(t *testing.T) {
	t.Parallel()
	text := func(name string) model.Element { return model.String(name, "") }
	m := model.NewMessage(model.PipePacket, "", "", model.StringMap("1", model.Struct("packet", "",
		text("a.b"), model.Struct("a", "", text("b"), text("c")), text("twice"), text("twice"), model.NamedArray("pose", "P", 1.0),
		model.List("tips", model.Struct("", "", text("id")), model.Struct("", "", text("id"))), model.PodArray("ts", "T", model.Pod(text("seconds"))),
	), text("time")))
	packet := m.Find("1/packet")
	for path, want := range map[string]*model.Element{
		"packet": packet, "1.packet": packet, "time~2": m.Find("1/time"), "packet.a.b": packet.Child("a.b"), "1/packet/a/b": packet.Child("a").Child("b"),
		"packet.a.c": packet.Find("a/c"), "packet.twice~2": &packet.Children[3], "packet.tips[1]": packet.Find("tips/1"),
		"packet.tips[1].id": packet.Find("tips/1/id"), "packet.tips.id[1]": packet.Find("tips/1/id"),
		"packet.ts.seconds": packet.Find("ts/0/seconds"), "packet.ts.seconds[0]": packet.Find("ts/0/seconds"),
		"packet.tips.id": nil, "packet.tips[2]": nil, "packet.pose.x": nil, "packet.pose[0]": nil, "packet.twice~3": nil, "entries[1]/1": nil, "packet.": nil,
	} {
		if got := m.Find(path); got != want {
			t.Errorf("%s gives %v, not %v", path, got, want)
		}
	}
}
