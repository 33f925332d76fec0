package csv

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// linesOf returns a table without its lead columns.
func linesOf(t *testing.T, e *testutil.Export) (lines []string) {
	t.Helper()
	all, err := csv.NewReader(e.Files[""]).ReadAll()
	if err = errors.Join(err, e.Err); err != nil {
		t.Fatal(err)
	}
	for _, cells := range all {
		lines = append(lines, strings.Join(cells[3:], " "))
	}
	return lines
}

func TestAPrintedColumnIsAField(t *testing.T) {
	t.Parallel()
	point := "com.robotraconteur.geometry.Point"
	messages := []*model.Message{
		testutil.Event("a", 0, model.Numbers[int8]("v", 1, 2, 3), model.Matrix("grid", []int8{11, 12}, []int8{21, 22}), model.Numbers("z", 1+2i, 3+4i),
			model.List("names", model.String("", "x"), model.String("", "y")), model.NamedArray("p", point, 1.0, 2, 3, 4, 5, 6), model.Numbers("v[9]", true)),
		testutil.Event("a", 1, model.Numbers[int8]("v", 4, 5)),
	}
	var complete [3][]string
	for i, line := range linesOf(t, testutil.ExportTo(Format(), rrconv.WriteOptions{}, messages...)) {
		complete[i] = strings.Split(line, " ")
	}
	for i, name := range complete[0] {
		for _, pattern := range []string{name, "lab/a:" + name, "/lab/*:" + name} {
			got := linesOf(t, testutil.ExportTo(Format(), rrconv.WriteOptions{Fields: []string{pattern}}, messages...))
			if want := []string{name, complete[1][i], complete[2][i]}; !slices.Equal(got, want) {
				t.Errorf("%s gives %q, want %q", pattern, got, want)
			}
		}
	}
	for _, pattern := range []string{"v[3]", "grid[0][2]", "lab/b:v"} {
		if e := testutil.ExportTo(Format(), rrconv.WriteOptions{Fields: []string{pattern}}, messages...); e.Err == nil || e.Files[""].Len() > 0 {
			t.Errorf("%s gives %q", pattern, e.Files[""])
		}
	}
}

func TestSpreadNamesNeverCollide(t *testing.T) {
	t.Parallel()
	m := testutil.Event("a", 0, model.Numbers("v[1]", true), model.Numbers[int8]("v", 1, 2))
	if got := linesOf(t, testutil.ExportTo(Format(), rrconv.WriteOptions{}, m)); fmt.Sprint(got) != "[v[1] v[0] v[1]~2 true 1 2]" {
		t.Errorf("got %q", got)
	}
}

func TestDroppingARepeatedNameKeepsTheNext(t *testing.T) {
	t.Parallel()
	m := testutil.Event("a", 0, model.Numbers("a", 1.5), model.Numbers("a", 2.5), model.Numbers("a", 3.5))
	if got := linesOf(t, testutil.ExportTo(Format(), rrconv.WriteOptions{Drop: []string{"a~2"}}, m)); fmt.Sprint(got) != "[a a~3 1.5 3.5]" {
		t.Errorf("got %q", got)
	}
}

func TestRealTrafficHasWhatWasSentWithScalarsAndLabels(t *testing.T) {
	t.Parallel()
	o := rrconv.ConvertOptions{
		Read:  rrconv.ReadOptions{Filter: &rrconv.Filter{Members: []string{"state"}}},
		Write: rrconv.WriteOptions{Format: "csv", Formats: rrconv.Table{Format()}, Scalars: true, Labels: true, Fields: []string{"packet.mode", "packet.motor.ticks", "packet.motor.flags[1]"}},
	}
	e := testutil.Watch(&o.Write)
	e.Files[""], o.Read.Notify = new(bytes.Buffer), o.Write.Notify
	_, e.Err = rrconv.Convert(t.Context(), e.Files[""], bytes.NewReader(testutil.Corpus(t, "rr/live.robtap")), o)
	want := []string{"packet.mode packet.mode.label packet.motor.ticks packet.motor.flags[1]"}
	for line := range bytes.Lines(testutil.Corpus(t, "rr/live.sent.jsonl")) {
		var sent struct {
			Mode  int
			Motor struct {
				Ticks int
				Flags []int
			}
		}
		if err := json.Unmarshal(line, &sent); err != nil {
			t.Fatal(err)
		}
		row := fmt.Sprintf("%d %s %d %d", sent.Mode, []string{"fault", "idle", "moving", "holding"}[sent.Mode+1], sent.Motor.Ticks, sent.Motor.Flags[1])
		want = append(want, row)
	}
	got := linesOf(t, e)
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if !strings.Contains(e.Said(), "copies: left out 150 copies") {
		t.Errorf("the notices are\n%s", e.Said())
	}
}

func TestColumnNamesDifferByMoreThanLetterCase(t *testing.T) {
	t.Parallel()
	m := testutil.Event("a", 0, model.Numbers[int8]("v", 1), model.Numbers[int8]("V", 2), model.Numbers[int8]("Time", 3),
		model.Numbers[int8]("a[0]", 4), model.Numbers[int8]("A", 5, 6))
	for _, c := range []struct {
		options  rrconv.WriteOptions
		expected string
	}{
		{rrconv.WriteOptions{}, "[v V~2 Time~2 a[0] A[0]~2 A[1] 1 2 3 4 5 6]"},
		{rrconv.WriteOptions{Fields: []string{"V~2", "Time~2"}}, "[V~2 Time~2 2 3]"},
		{rrconv.WriteOptions{Fields: []string{"V", "Time"}}, "[V~2 Time~2 2 3]"},
		{rrconv.WriteOptions{Fields: []string{"v"}}, "[v 1]"},
		{rrconv.WriteOptions{Drop: []string{"V~2", "Time~2", "A"}}, "[v a[0] 1 4]"},
	} {
		if actual := fmt.Sprint(linesOf(t, testutil.ExportTo(Format(), c.options, m))); actual != c.expected {
			t.Errorf("Fields %q, Drop %q: got %s, expected %s", c.options.Fields, c.options.Drop, actual, c.expected)
		}
	}
}

func TestLongArrayIsOneJSONCell(t *testing.T) {
	t.Parallel()
	zeros, zerosJSON := make([]float64, 63), strings.Repeat("0.0,", 63)
	texts := slices.Repeat([]model.Element{model.String("", `=a"b`)}, 64)
	for _, c := range []struct {
		element  model.Element
		expected string
	}{
		{model.Numbers("v", append(zeros, 1.5, math.NaN())...), "[" + zerosJSON + `1.5,"NaN"]`},
		{model.Matrix("v", append(zeros, 1), append(zeros, 2)), "[[" + zerosJSON + "1.0],[" + zerosJSON + "2.0]]"},
		{model.List("v", append(texts, model.Void(""))...), "[" + strings.Repeat(`"=a\"b",`, 64) + "null]"},
		{model.Numbers("v", make([]uint8, 65)...), "[" + strings.Repeat("0,", 64) + "0]"},
	} {
		export := testutil.ExportTo(Format(), rrconv.WriteOptions{}, testutil.Event("a", 0, c.element), testutil.Event("a", 1))
		actual := linesOf(t, export)
		if !slices.Equal(actual, []string{"v", c.expected, ""}) || strings.Contains(export.Said(), "left out") {
			t.Errorf("got %q, expected %s; notices: %s", actual, c.expected, export.Said())
		}
	}
	long := testutil.Event("a", 0, model.Numbers("v", make([]int8, 65)...))
	short := testutil.Event("a", 1, model.Numbers[int8]("v", 7))
	if actual := linesOf(t, testutil.ExportTo(Format(), rrconv.WriteOptions{}, long, short))[2]; actual != "[7]" {
		t.Errorf("an array of one value is %s, expected [7]", actual)
	}
	header := linesOf(t, testutil.ExportTo(Format(), rrconv.WriteOptions{Fields: []string{"v"}}, long))[0]
	if !strings.HasSuffix(header, " v[64]") {
		t.Errorf("a selected array has the header %s, expected one column for each value", header)
	}
}

func TestOnlyPixelsAreOmitted(t *testing.T) {
	t.Parallel()
	m := testutil.Event("a", 0, model.MultiDim("image", []uint32{10, 10}, make([]uint8, 100)),
		model.MultiDim("points", []uint32{100, 3}, make([]float32, 300)))
	m.Metadata = m.Metadata.With("rrconv1.counter", "1") // It came from roboflex, where a tensor may be an image.
	export := testutil.ExportTo(Format(), rrconv.WriteOptions{}, m)
	if header := linesOf(t, export)[0]; header != "points" || !strings.Contains(export.Said(), "left out of CSV: lab/a:image\n") {
		t.Errorf("the columns are %s, expected points; notices: %s", header, export.Said())
	}
}
