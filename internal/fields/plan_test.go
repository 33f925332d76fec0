package fields

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

const definition = `service lab
enum Mode
    fault = -1, idle,
    moving = 0x10
end enum
pod Motor
    field int32 ticks
end
struct State
    field Mode mode
    field Mode{list} past
    field Mode{string} named
    field int32 count
end
object Rig
    event b(Mode wanted, int32 other)
end`

// tableOf returns the last row, as NAME=VALUES.
func tableOf(t *testing.T, o Options, messages ...*model.Message) string {
	t.Helper()
	s := NewSchema(o)
	for _, m := range messages {
		if err := s.Add(&format.Record{Message: m, Log: new(format.LogState)}); err != nil {
			t.Fatal(err)
		}
	}
	p := s.Plan([]string{definition})
	var cells []string
	err := p.NewFlattener().Flatten(&format.Record{Message: messages[len(messages)-1], Log: new(format.LogState)}, func(r *Row) error {
		for _, c := range r.Topic.Columns {
			values := make([]string, r.Cell(c).Len)
			for i := range values {
				if cell := r.Cell(c); cell.Has(i) && c.Kind == numeric.String {
					values[i] = string(cell.Text(i))
				} else if cell.Has(i) {
					values[i] = numeric.Format(c.Kind, cell.Value(c.Kind, i))
				}
			}
			cells = append(cells, fmt.Sprintf("%s=%.20s", c.Name, strings.Join(values, ",")))
		}
		return nil
	})
	if err = errors.Join(err, p.Unmatched); err != nil {
		return err.Error()
	}
	return strings.Join(cells, " ")
}

func TestLabels(t *testing.T) {
	t.Parallel()
	n := model.Numbers[int32]
	choices := model.List("choices", model.String("", "Off"), model.String("", "On"))
	for want, m := range map[string]*model.Message{
		"s.mode=0 s.mode.label=idle s.count=0":              row(model.Struct("s", "lab.State", n("mode", 0), n("count", 0))),
		"s.mode=5 s.mode.label=":                            row(model.Struct("s", "lab.State", n("mode", 5))),
		"s.past=16,5,-1 s.past.label=moving,,fault":         row(model.Struct("s", "lab.State", model.List("past", n("", 16), n("", 5), n("", -1)))),
		"s.named.k=0 s.named.k.label=idle":                  row(model.Struct("s", "lab.State", model.StringMap("named", n("k", 0)))),
		"wanted=-1 wanted.label=fault other=0":              row(n("wanted", -1), n("other", 0)),
		"s.mode=0":                                          row(model.Struct("s", "other.State", n("mode", 0))),
		"value.index=1 value.label=On value.choices=Off,On": row(model.Struct("value", "enum_t", n("index", 1), choices)),
		"value.index=2 value.label= value.choices=Off,On":   row(model.Struct("value", "enum_t", n("index", 2), choices)),
	} {
		if got := tableOf(t, Options{Labels: true}, m); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	m := row(model.Struct("value", "enum_t", n("index", 1), choices))
	if got := tableOf(t, Options{Labels: true, Fields: []string{"value.label"}}, m); got != "value.label=On" {
		t.Errorf("the label alone is %s", got)
	}
}

func TestScalarsTakesOnlyAPodThatIsAlwaysAlone(t *testing.T) {
	t.Parallel()
	pod := model.Pod(model.Numbers[int32]("ticks", 7), model.Numbers[uint8]("flags", 1, 2))
	one, two := model.PodArray("m", "lab.Motor", pod), model.PodArray("m", "lab.Motor", pod, pod)
	flat := model.PodArray("m", "lab.Motor", model.Pod(pod.Children[0]))
	for want, messages := range map[string][]*model.Message{
		"m.ticks=7 m.flags=1,2":     {row(model.Void("m")), row(one)},
		"m.ticks=7 m.flags=[[1,2]]": {row(two), row(one)},
		"list.m.ticks=7,7":          {row(model.List("list", model.Struct("", "", flat), model.Struct("", "", flat)))},
		"l.ticks=7 l.flags=[[1,2]]": {row(model.List("l", model.Struct("", "", pod.Children...)))},
	} {
		if got := tableOf(t, Options{Scalars: true}, messages...); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAFieldPicksAKeyOfALargeMap(t *testing.T) {
	t.Parallel()
	var messages []*model.Message
	for i := range 30 {
		var keys []model.Element
		for k := range 1100 {
			keys = append(keys, model.Numbers(fmt.Sprint("id", i, "_", k), true))
		}
		messages = append(messages, row(model.StringMap("m", append(keys, model.Numbers("speed", int8(i)))...)))
	}
	for pattern, want := range map[string]string{
		"m.speed": "m.speed=29", "a/b:m/sp*": "m.speed=29", "m.id29_7": "m.id29_7=true",
		"m": `m={"id29_0":true,"id29`, "m.*": `m={"id29_0":true,"id29`,
	} {
		if got := tableOf(t, Options{Fields: []string{pattern}}, messages...); got != want {
			t.Errorf("%s gives %s, want %s", pattern, got, want)
		}
	}
}

func TestQuaternionsAreMarked(t *testing.T) {
	t.Parallel()
	parts := []model.Element{model.Numbers("x", 0.0), model.Numbers("y", 0.0), model.Numbers("z", 0.0), model.Numbers("w", 1.0)}
	m := row(model.NamedArray("pose", "com.robotraconteur.geometryf.Pose", make([]float32, 14)...), model.Struct("plain", "", parts...),
		model.List("ros", model.Struct("", "geometry_msgs/msg/Quaternion", parts...)), model.Struct("cut", "foxglove.Quaternion", parts...))
	p, _ := planOf(t, Options{Fields: []string{"pose", "plain", "ros", "cut.w"}}, m)
	var got []string
	for _, c := range p.Topics[0].Columns {
		if q := c.Quaternion; q != nil && c == q[0] {
			got = append(got, q[0].Name, q[1].Name, q[3].Name)
		}
	}
	if fmt.Sprint(got) != "[pose.orientation.w pose.orientation.x pose.orientation.z ros.w ros.x ros.z]" {
		t.Errorf("got %v", got)
	}
}

func TestAPatternMayNameItsTopic(t *testing.T) {
	t.Parallel()
	other := model.NewMessage(model.EventReq, "SR:A", "c", model.Numbers("v", 1.0, 2), model.Numbers("k:v", true))
	for _, c := range []struct {
		edits Edits
		want  string
	}{
		{Edits{Drop: []string{"SR:A/c:v"}}, `{"v":3.0} {"k:v":true}`},
		{Edits{Drop: []string{"/a/b:v", "k:v"}}, `{} {"v":[1.0,2.0]}`},
		{Edits{Keep: []string{"SR*:v[1]"}}, `{"v":[1.0,2.0]}`},
		{Edits{Drop: []string{"SR:A/c:v[1]"}}, `{"v":3.0} v[1] is part of an array, which stays whole here: drop all of v`},
		{Edits{Keep: []string{"a/d:v"}}, `no field matches "a/d:v": did you mean a/b:v?`},
	} {
		var got []string
		editor := NewEditor(c.edits)
		for _, m := range []*model.Message{row(model.Numbers("v", 3.0)), other} {
			if left, err := editor.Edit(m, nil); err != nil {
				got = append(got, err.Error())
			} else if left != nil {
				got = append(got, string(new(textenc.JSONEncoder).Object(nil, left.Entries[0].Elements)))
			}
		}
		if err := editor.Unmatched(); errors.Is(err, ErrNoSuchField) {
			got = append(got, err.Error())
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%+v gives %s, want %s", c.edits, got, c.want)
		}
	}
}
