package rowstage_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

const ms = time.Millisecond

var start = time.Date(2020, 3, 9, 14, 0, 0, 0, time.UTC)

func event(member string, millisecond int, elements ...model.Element) *model.Message {
	m := model.NewMessage(model.EventReq, "rig", member, elements...)
	m.SetTime(start.Add(time.Duration(millisecond) * ms))
	return m
}

func export(t *testing.T, log []byte, filter *rrconv.Filter, o rrconv.WriteOptions) ([]byte, error) {
	var out bytes.Buffer
	o.Formats, o.Format, o.TempDir = all.Formats(), "csv", t.TempDir()
	_, err := rrconv.Convert(t.Context(), &out, bytes.NewReader(log), rrconv.ConvertOptions{Read: rrconv.ReadOptions{Filter: filter}, Write: o, Workers: 3})
	return out.Bytes(), err
}

// table returns each column by its name.
func table(t *testing.T, log []byte, filter *rrconv.Filter, o rrconv.WriteOptions) map[string][]string {
	t.Helper()
	text, err := export(t, log, filter, o)
	rows, errCSV := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || errCSV != nil {
		t.Fatal(err, errCSV)
	}
	columns := map[string][]string{}
	for i, name := range rows[0] {
		columns[name] = []string{}
		for _, row := range rows[1:] {
			columns[name] = append(columns[name], row[i])
		}
	}
	return columns
}

func expect(t *testing.T, got map[string][]string, want map[string]string) {
	t.Helper()
	for name, cells := range want {
		if column, found := got[name]; !found || strings.Join(column, ",") != cells {
			t.Errorf("%s is %q, not %q", name, column, cells)
		}
	}
}

// sample is a row of a seeded log, which has jitter, gaps, ties and disorder.
type sample struct {
	member string
	at, n  int
	x      float64
}

func seeded(seed uint64) (samples []sample, log []*model.Message) {
	random := rand.New(rand.NewPCG(seed, 2))
	for n, now := 0, 50; n < 1200; n, now = n+1, now+[]int{0, 0, 1, 2, 4, 90}[random.IntN(6)] {
		s := sample{[]string{"camera", "force", "force", "state"}[random.IntN(4)], now - random.IntN(40), n, random.NormFloat64()}
		samples = append(samples, s)
		log = append(log, event(s.member, s.at, model.Numbers("x", s.x), model.Numbers("n", int32(n)), model.Numbers("padding", make([]byte, 500)...)))
	}
	return samples, log
}

func TestValuesEqualThoseOfPandasAndNumPy(t *testing.T) {
	t.Parallel()
	python := testutil.Python(t, "pandas")
	for seed, o := range []rrconv.WriteOptions{
		{Align: "rig/camera", Fill: "previous", MaxAge: 30 * ms}, {Align: "7ms", Fill: "nearest", MaxAge: 20 * ms},
		{Align: "rig/camera", Fill: "linear"}, {Align: "3ms", Fill: "linear", MaxAge: 50 * ms},
	} {
		_, messages := seeded(uint64(seed))
		log, dir := testutil.Encode(t, "v4", messages...), t.TempDir()
		create := func(name string) (io.WriteCloser, error) { return os.Create(filepath.Join(dir, name)) }
		o.Create = create
		for _, o := range []rrconv.WriteOptions{o, {Create: create}} {
			if _, err := export(t, log, nil, o); err != nil {
				t.Fatal(err)
			}
		}
		printed := testutil.Run(t, nil, python, "testdata/compare.py", dir, o.Fill, fmt.Sprint(o.MaxAge.Milliseconds()))
		if rows, _ := strconv.Atoi(strings.TrimSpace(string(printed))); rows < 200 {
			t.Errorf("only %q rows were compared", printed)
		}
	}
}

func TestAlignMatchesReferenceModel(t *testing.T) {
	t.Parallel()
	samples, messages := seeded(9)
	slices.SortStableFunc(samples, func(a, b sample) int { return a.at - b.at })
	var cameras, forces []string
	for _, row := range samples {
		last := ""
		for _, s := range samples {
			if s.member == "force" && s.at <= row.at {
				last = strconv.Itoa(s.n)
			}
		}
		if row.member == "camera" {
			cameras, forces = append(cameras, strconv.Itoa(row.n)), append(forces, last)
		}
	}
	got := table(t, testutil.Encode(t, "v4", messages...), nil, rrconv.WriteOptions{Align: "/rig/camera"})
	expect(t, got, map[string]string{"rig/camera:n": strings.Join(cameras, ","), "rig/force:n": strings.Join(forces, ",")})
}

func TestChoosingRowsChangesNoValue(t *testing.T) {
	t.Parallel()
	_, messages := seeded(4)
	log, o := testutil.Encode(t, "v4", messages...), rrconv.WriteOptions{Align: "10ms", Fill: "linear", Fields: []string{"rig/state:x"}}
	isFullySelected, _ := export(t, log, nil, o)
	for name, filter := range map[string]*rrconv.Filter{
		"a range": {Since: "1s", For: time.Second}, "the end": {Since: "-1s"},
		"another topic": {Where: "rig/force:x > rig/state:x + 2 && rig/force:age < 0.01", Topics: []string{"rig/state"}},
		"around":        {Where: "rig/camera:x > 2", Around: 50 * ms},
	} {
		part, err := export(t, log, filter, o)
		lines := slices.Collect(bytes.Lines(part))
		if err != nil || len(lines) < 3 || len(part) > len(isFullySelected)/4 || slices.ContainsFunc(lines, func(line []byte) bool { return !bytes.Contains(isFullySelected, line) }) {
			t.Errorf("%s: %d lines, and %v", name, len(lines), err)
		}
	}
}

func TestFillsAndAddedColumns(t *testing.T) {
	t.Parallel()
	row := func(at int, x float64, note string) *model.Message {
		return event("a", at, model.Numbers("x", x), model.String("note", note), model.Numbers("age", int32(at)))
	}
	login := event("login", 0, model.String("username", "u"), model.String("credentials", "secret"))
	log := testutil.Encode(t, "v4", login, event("b", 0), row(10, 1, "p"), row(30, 3, "q"), event("b", 40), model.NewMessage(model.EventReq, "rig", "b"))
	for fill, want := range map[string]map[string]string{
		"previous": {"rig/a:x": ",1.0,1.0,3.0,3.0", "rig/a:age": ",0.0,0.01,0.0,0.01", "rig/a:message": ",3,3,4,4", "rig/a:age~2": ",10,10,30,30"},
		"nearest":  {"rig/a:x": "1.0,1.0,1.0,3.0,3.0", "rig/a:age": "-0.01,0.0,0.01,0.0,0.01"},
		"linear":   {"rig/a:x": ",1.0,2.0,3.0,", "rig/a:note": ",p,p,q,q", "rig/a:age": ",0.0,0.01,0.0,0.01"},
	} {
		got := table(t, log, nil, rrconv.WriteOptions{Align: "10ms", Fill: fill})
		expect(t, got, want)
		if _, hasLogin := got["rig/login:username"]; hasLogin || got["message"] != nil || got["sender"] != nil {
			t.Errorf("the columns are %v", got)
		}
	}
}

func TestAQuaternionTurnsTheShorterWay(t *testing.T) {
	t.Parallel()
	pose := func(at int, w, z, x float64) *model.Message {
		return event("a", at, model.NamedArray("p", "com.robotraconteur.geometry.Pose", w, 0, 0, z, x, 0, 0))
	}
	got := table(t, testutil.Encode(t, "v4", pose(0, 1, 0, 0), pose(40, -math.Cos(1), -math.Sin(1), 4)), nil, rrconv.WriteOptions{Align: "10ms", Fill: "linear"})
	for name, want := range map[string]float64{"orientation.w": math.Cos(0.25), "orientation.z": math.Sin(0.25), "position.x": 1} {
		if x, _ := strconv.ParseFloat(got["rig/a:p."+name][1], 64); math.Abs(x-want) > 1e-12 {
			t.Errorf("%s is %v, not %v", name, x, want)
		}
	}
}

func TestEachSenderHasItsColumns(t *testing.T) {
	t.Parallel()
	from := func(name string, at int, v int32) *model.Message {
		m := event("a", at, model.Numbers("v", v))
		m.Sender, m.SenderName = uuid.NewSHA1(uuid.Nil, []byte(name)), name
		return m
	}
	log := testutil.Encode(t, "v4", from("left", 0, 1), from("right", 5, 2), from("left", 10, 3), from("left", 10, 4))
	expect(t, table(t, log, nil, rrconv.WriteOptions{Align: "rig/a"}), map[string]string{"left@rig/a:v": "1,1,3,4", "right@rig/a:v": ",2,2,2"})
	expect(t, table(t, log, &rrconv.Filter{Where: "left@rig/a:v > right@rig/a:v"}, rrconv.WriteOptions{Align: "left@rig/a"}), map[string]string{"left@rig/a:v": "3,4"})
}

func TestAlignedImageHasPreviousState(t *testing.T) {
	t.Parallel()
	var want []string
	last := ""
	for _, m := range testutil.Decode(t, "v4", testutil.Corpus(t, "rr/live.robtap")) {
		if seqno, err := model.Value[uint64](m.Find("packet/seqno")); err == nil {
			last = fmt.Sprint(seqno)
		}
		if e := &m.Entries[0]; e.Type == model.PipePacket {
			if number, _ := model.Value[uint32](e.Elements[0].Find("packet/number")); int(number) == len(want) {
				want = append(want, last)
			}
		}
	}
	got := table(t, testutil.Corpus(t, "rr/live.robtap"), nil, rrconv.WriteOptions{Align: "rig/pictures"})
	expect(t, got, map[string]string{"rig/state:packet.seqno": strings.Join(want, ",")})
	if len(want) != 15 || got["rig/state:packet.motor.flags[2]"] == nil {
		t.Errorf("%d rows", len(want))
	}
}

func TestWhatCannotBeAlignedIsRefusedWithNothingWritten(t *testing.T) {
	t.Parallel()
	log := testutil.Encode(t, "v4", event("a", 0, model.Numbers("x", 1.0)), event("b", 1000, model.Numbers("y", 1.0)))
	for _, c := range [][3]string{{"10ns", "", "100000001 rows"}, {"rig/c", "", "did you mean"}, {"rig/*", "", "is 2"}, {"1s", "rig/a:y > 0", "no topic has"}} {
		out, err := export(t, log, &rrconv.Filter{Where: c[1]}, rrconv.WriteOptions{Align: c[0]})
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), c[2]) || len(out) > 0 {
			t.Errorf("%v: %q, %v", c, out, err)
		}
	}
}

func TestSelectingOnePartOfAQuaternionKeepsItsValue(t *testing.T) {
	t.Parallel()
	const pose = "com.robotraconteur.geometry.Pose"
	// The second quaternion is the same rotation with the opposite sign, so a plain blend of w would give 0.
	makePoses := func(at int, sign float64) *model.Message {
		one := []float64{0.8 * sign, 0, 0, 0.6 * sign, 0, 0, 0}
		return event("a", at, model.NamedArray("p", pose, one...), model.NamedArray("two", pose, slices.Concat(one, one)...))
	}
	log := testutil.Encode(t, "v4", makePoses(0, 1), makePoses(20, -1))
	for _, field := range []string{"p.orientation.w", "two.orientation.w[1]"} {
		got := table(t, log, nil, rrconv.WriteOptions{Align: "10ms", Fill: "linear", Fields: []string{field}})
		if w, _ := strconv.ParseFloat(got["rig/a:"+field][1], 64); math.Abs(w-0.8) > 1e-12 || got["rig/a:p.orientation.z"] != nil {
			t.Errorf("--field %s: got %v, expected w = 0.8 and no other part", field, got)
		}
	}
	o := rrconv.WriteOptions{Align: "10ms", Fill: "linear", Fields: []string{"p.position.x"}}
	if got := table(t, log, &rrconv.Filter{Where: "p.orientation.w > 0.7"}, o); len(got["time"]) != 2 {
		t.Errorf("a condition on a part that is not selected keeps %v, expected 2 rows", got["time"])
	}
}

func TestLinearFillUsesNoRowBeyondMaxAge(t *testing.T) {
	t.Parallel()
	log := testutil.Encode(t, "v4", event("a", 0, model.Numbers("x", 0.0)), event("a", 20, model.Numbers("x", 2.0)), event("a", 60, model.Numbers("x", 6.0)))
	got := table(t, log, nil, rrconv.WriteOptions{Align: "10ms", Fill: "linear", MaxAge: 20 * ms})
	if column, expected := strings.Join(got["rig/a:x"], ","), "0.0,1.0,2.0,,4.0,,6.0"; column != expected {
		t.Errorf("got %s, expected %s", column, expected)
	}
}
