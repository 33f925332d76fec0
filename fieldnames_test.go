package rrconv_test

import (
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
)

func TestFieldSelectsInsideJSONColumn(t *testing.T) {
	t.Parallel()
	newList := func(name string, item model.Element) model.Element {
		return model.Element{Name: name, Type: model.TypeList, Children: []model.Element{item}}
	}
	pair := model.Struct("0", "lab.Pair", model.String("key", "temperature"), model.String("value", "41.5"))
	m := model.NewMessage(model.EventReq, "rig", "health", newList("status", model.Struct("0", "lab.Status", newList("values", pair))))
	lines, _ := exportLines(t, rrconv.ConvertOptions{Write: rrconv.WriteOptions{Fields: []string{"status.values.value"}}}, m)
	if !strings.Contains(lines[1], "41.5") || strings.Contains(lines[1], "temperature") {
		t.Errorf("the row is %q, expected the value without the key", lines[1])
	}
}

func TestDropRemovesGeneratedColumn(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "rig", "state", model.Numbers("x", 1.5))
	m.SetTime(time.Unix(1_700_000_000, 0))
	o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Align: "1s", Drop: []string{"rig/state:age"}}}
	if lines, _ := exportLines(t, o, m); strings.TrimSpace(lines[0]) != "time,rig/state:x,rig/state:message" {
		t.Errorf("the header is %q", lines[0])
	}
}
