package model_test

import (
	"strings"
	"testing"

	"github.com/rrconv/rrconv/model"
)

func paths(m *model.Message) string {
	var all []string
	for path := range m.Walk() {
		all = append(all, path)
	}
	return strings.Join(all, " ")
}

func tree() *model.Message {
	m := model.NewMessage(model.EventReq, "lab", "seen",
		model.Struct("pose", "lab.Pose", model.Numbers("x", 1.0), model.String("a/b", "slash")),
		model.List("tags", model.String("", "old"), model.String("", "old"), model.String("", "new")))
	m.Entries = append(m.Entries, model.Entry{Elements: []model.Element{model.Void("last")}})
	return m
}

func TestWalkAndRemove(t *testing.T) {
	t.Parallel()
	for path, want := range map[string]string{
		"pose/y":   "pose pose/x pose/a/b tags tags/0 tags/1 tags/2 last",
		"pose":     "tags tags/0 tags/1 tags/2 last",
		"pose/a/b": "pose pose/x tags tags/0 tags/1 tags/2 last",
		"tags/0":   "pose pose/x pose/a/b tags tags/0 tags/1 last",
		"last":     "pose pose/x pose/a/b tags tags/0 tags/1 tags/2",
	} {
		m := tree()
		if removed := m.Remove(path); removed == (path == "pose/y") || paths(m) != want || m.Validate() != nil {
			t.Errorf("Remove(%q) = %t, and leaves %s", path, removed, paths(m))
		}
	}
}

func TestAnElementMayBeRemovedDuringAWalk(t *testing.T) {
	t.Parallel()
	m := tree()
	for path, e := range m.Entries[0].Walk() {
		if string(e.Data) == "old" || path == "pose" {
			m.Remove(path)
		}
	}
	if text, _ := m.Find("tags/0").Text(); paths(m) != "tags tags/0 last" || text != "new" {
		t.Errorf("%s are left, and the tag is %q", paths(m), text)
	}
}
