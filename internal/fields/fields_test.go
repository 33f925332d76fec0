package fields

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

func TestFileStems(t *testing.T) {
	t.Parallel()
	for topic, want := range map[string]string{
		"robot/robot_state": "robot.robot_state", "../../x": "_......x", `a\b:c*?`: "a_b_c__", "con/a": "_con.a", "COM1": "_COM1",
		"COM10": "COM10", "-rf": "_-rf", "a\x00\u202e": "a__", strings.Repeat("é", 200): strings.Repeat("é", 90),
	} {
		if got := FileStem(topic); got != want {
			t.Errorf("%q gives %q, want %q", topic, got, want)
		}
	}
}

func TestANumberNeverDisplacesARealName(t *testing.T) {
	t.Parallel()
	if got := fmt.Sprint((&Namer{FoldCase: true}).ReserveAll([]string{"a", "A", "a~2", "a"})); got != "[a A~3 a~2 a~4]" {
		t.Errorf("got %s", got)
	}
}

func planOf(t interface{ Fatal(...any) }, o Options, messages ...*model.Message) (*Plan, error) {
	shared := NewSchema(o)
	share := shared.NewWorker()
	for i, m := range messages {
		if err := share.Process(&format.Record{Message: m, At: format.Position{Message: int64(i + 1)}, Log: new(format.LogState)}); err != nil {
			t.Fatal(err)
		}
		if err := share.Commit(); err != nil {
			t.Fatal(err)
		}
	}
	p := shared.Plan(nil)
	return p, p.Unmatched
}

func row(elements ...model.Element) *model.Message {
	return model.NewMessage(model.EventReq, "a", "b", elements...)
}

func TestAFieldWhoseTypeChangesGetsOneThatHoldsEveryValue(t *testing.T) {
	t.Parallel()
	for want, values := range map[string][2]model.Element{
		"x int16":                     {model.Numbers[int8]("x", -1), model.Numbers[uint8]("x", 200)},
		"x single":                    {model.Numbers[int16]("x", -1), model.Numbers[float32]("x", 0.5)},
		"x double":                    {model.Numbers[int64]("x", -1<<60), model.Numbers("x", 0.5)},
		"x int64":                     {model.Numbers[uint64]("x", 1), model.Numbers[int32]("x", -1)},
		"x uint64":                    {model.Numbers[uint64]("x", 1<<64-1), model.Numbers[int64]("x", 1)},
		"x cdouble":                   {model.Numbers[complex64]("x", 1), model.Numbers[complex128]("x", 1)},
		"x.uint64 uint64 x.int8 int8": {model.Numbers[uint64]("x", 1<<64-1), model.Numbers[int8]("x", -1)},
		"x.uint8 uint8 x.bool bool":   {model.Numbers("x", true), model.Numbers[uint8]("x", 1)},
		"x int8 x.y bool":             {model.Numbers[int8]("x", 1), model.Struct("x", "", model.Numbers("y", true))},
	} {
		p, _ := planOf(t, Options{}, row(values[0]), row(values[1]))
		var got []string
		for _, c := range p.Topics[0].Columns {
			got = append(got, c.Name, model.Type(c.Kind).String())
		}
		if strings.Join(got, " ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

var state = row(model.Struct("packet", "", model.Numbers("joint_position", 1.0, 2.0), model.Numbers[int8]("mode", 1),
	model.NamedArray[float64]("tool", "com.robotraconteur.geometry.Point", 1, 2, 3), model.NamedArray[float64]("own", "lab.Later", 1, 2),
	model.List("tracks", model.Struct("", "", model.Numbers("id", true), model.Numbers("age", false)), model.String("", "lost"))))

func TestTrimming(t *testing.T) {
	t.Parallel()
	for pattern, want := range map[string]string{
		"packet/mode":      `{"packet":{"mode":1}}`,
		"*.joint_*":        `{"packet":{"joint_position":[1.0,2.0]}}`,
		"*.y":              `{"packet":{"tool":[1.0,2.0,3.0]}}`,
		"packet.own.a":     `{"packet":{"own":[1.0,2.0]}}`,
		"packet.tracks.id": `{"packet":{"tracks":[{"id":true},null]}}`,
		"packet.tool.q":    `no field matches "packet.tool.q": did you mean packet.tool.x?`,
		"joint_position":   `no field matches "joint_position": did you mean packet.joint_position?`,
		"qqqqqq":           `no field matches "qqqqqq": "rrconv fields" lists the fields`,
	} {
		before, editor := state.Clone(), NewEditor(Edits{Keep: []string{pattern}})
		left, _ := editor.Edit(state, nil)
		got := fmt.Sprint(editor.Unmatched())
		if editor.Unmatched() == nil {
			got = string(new(textenc.JSONEncoder).Object(nil, left.Entries[0].Elements))
		}
		if got != want || !state.Equal(before) {
			t.Errorf("%s gives %s, want %s", pattern, got, want)
		}
	}
}

func TestDropping(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.PipePacket, "robot", "state", model.Struct("0", "",
		model.NamedArray("tool", "com.robotraconteur.geometry.Vector3", 1.0, 2, 3),
		model.List("tracks", model.Struct("", "", model.Numbers("id", true), model.Void("v"))),
		model.String("key", "one"), model.String("key", "two"), model.Numbers("z", 1+2i)))
	const tool, tracks, keys, z = `"tool":[1.0,2.0,3.0]`, `"tracks":[{"id":true,"v":null}]`, `"key":"one","key~2":"two"`, `"z":{"real":1.0,"imag":2.0}`
	for _, c := range []struct {
		pattern string
		forPlan bool
		want    []string
	}{
		{"tracks/id", false, []string{tool, `"tracks":[{"v":null}]`, keys, z}},
		{"key", false, []string{tool, tracks, z}},
		{"key~2", false, []string{tool, tracks, `"key":"one"`, z}},
		{"t*", false, []string{keys, z}},
		{"tool.*", false, []string{tracks, keys, z}},
		{"*.y", true, []string{`"tool":[1.0,"NaN",3.0]`, tracks, keys, z}},
		{"*.y", false, []string{"tool.y is part of a named array, which stays whole here: drop all of tool"}},
		{"z.real", true, []string{"z.real is part of a complex number, which stays whole here: drop all of z"}},
		{"kye", false, []string{`nothing was dropped: no field matches "kye": did you mean key?`}},
	} {
		before, editor := m.Clone(), NewEditor(Edits{Drop: []string{c.pattern}, ForPlan: c.forPlan})
		left, err := editor.Edit(m, nil)
		got := fmt.Sprint(cmp.Or(err, editor.NotDropped()))
		if got == "<nil>" {
			got = string(new(textenc.JSONEncoder).Object(nil, left.Entries[0].Elements[0].Children))
			got = got[1 : len(got)-1]
		}
		if want := strings.Join(c.want, ","); got != want || !m.Equal(before) {
			t.Errorf("%s gives %s, want %s", c.pattern, got, want)
		}
	}
}

func anyElement(t *rapid.T, depth int) model.Element {
	name, n := rapid.SampledFrom([]string{"a", "b", "a.b"}).Draw(t, "name"), rapid.IntRange(0, 3).Draw(t, "length")
	children := func() (all []model.Element) {
		for range n {
			all = append(all, anyElement(t, depth+1))
		}
		return all
	}
	switch rapid.IntRange(0, 10-min(depth, 3)).Draw(t, "form") {
	case 0:
		return model.Void(name)
	case 1:
		return model.String(name, "text")
	case 2:
		return model.Numbers(name, make([]int8, n)...)
	case 3:
		return model.Numbers(name, complex(1, 2))
	case 4:
		return model.NamedArray(name, "com.robotraconteur.geometry.Vector2", make([]float64, 2*n)...)
	case 5:
		return model.NamedArray(name, "com.robotraconteur.uuid.UUID", make([]uint8, 16*n)...)
	case 6:
		return model.MultiDim(name, []uint32{2, uint32(n)}, make([]float32, 2*n))
	case 7:
		return model.NamedMultiDim(name, "com.robotraconteur.geometry.Vector2", []uint32{1, uint32(n)}, make([]float64, 2*n))
	case 8:
		return model.Struct(name, "", children()...)
	case 9:
		return model.PodMultiDim(name, "", []uint32{1, 1}, model.Pod(children()...))
	}
	return model.List(name, children()...)
}

// The exports lay out their files by the schema pass, so no cell may go beyond it.
func TestEveryCellFitsItsColumn(t *testing.T) {
	t.Parallel()
	anyRow := rapid.Custom(func(t *rapid.T) *model.Message { return row(anyElement(t, 0), anyElement(t, 0)) })
	for seed := range 200 {
		messages := rapid.SliceOfN(anyRow, 6, 6).Example(seed)
		o := Options{SplitComplex: true, Arrays: seed%2 == 1, ShapeColumn: (*Column).IsGrid}
		p, _ := planOf(t, o, messages...)
		f, valid := p.NewFlattener(), map[*Column]int64{}
		for _, m := range messages {
			err := f.Flatten(&format.Record{Message: m, Log: new(format.LogState)}, func(r *Row) error {
				for _, c := range r.Topic.Columns {
					cell, cells := r.Cell(c), 1
					for _, length := range cell.Shape {
						cells *= length
					}
					if !cell.Valid {
						continue
					}
					valid[c]++
					if cell.Len < c.MinLen || cell.Len > c.MaxLen || !c.IsList && cell.Len != 1 || c.IsSparse != (len(cell.Present) == cell.Len) && cell.Len > 0 ||
						c.IsGrid() && (cells != cell.Len || !c.ShapeVaries && fmt.Sprint(cell.Shape) != fmt.Sprint(c.Shape)) ||
						len(cell.Ends) != cell.Len && len(cell.Data) != cell.Len*c.Kind.Size() {
						return fmt.Errorf("%+v does not fit %+v", cell, c)
					}
				}
				return nil
			})
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		for _, c := range p.Topics[0].Columns {
			if valid[c] != c.Count {
				t.Fatalf("seed %d: %d rows have %+v", seed, valid[c], c)
			}
		}
	}
}
