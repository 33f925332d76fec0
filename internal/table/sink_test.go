package table_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/export/csv"
	"github.com/rrconv/rrconv/export/npz"
	"github.com/rrconv/rrconv/export/parquet"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/table"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func sample(member string, seconds, v float64) *model.Message {
	return testutil.Event(member, seconds, model.Numbers("v", v))
}

// contents returns the CSV files, without their lead columns.
func contents(e *testutil.Export) (text string) {
	for _, name := range e.Names() {
		text += name + ":"
		for line := range strings.Lines(e.Files[name].String()) {
			text += " " + strings.Join(strings.Split(strings.TrimSpace(line), ",")[3:], ",")
		}
		text += "\n"
	}
	return text
}

// split converts a file, or else live input, into parts of 2 seconds.
func split(t *testing.T, isLive bool, o rrconv.WriteOptions, messages ...*model.Message) *testutil.Export {
	e := testutil.Watch(&o)
	o.Format, o.Formats, o.SplitEvery, o.Create, o.TempDir = "csv", rrconv.Table{csv.Format()}, 2*time.Second, e.Create, t.TempDir()
	var src io.Reader = bytes.NewReader(testutil.Encode(t, "v4", messages...))
	if isLive {
		src = io.MultiReader(src)
	}
	_, e.Err = rrconv.Convert(t.Context(), nil, src, rrconv.ConvertOptions{Write: o})
	return e
}

func TestThePartsOfAFileAreOneOutput(t *testing.T) {
	t.Parallel()
	file, request := rrconv.WriteOptions{FileName: "a.csv"}, sample("jog", 2, 100)
	request.Entries[0].Type = model.FunctionCallReq
	if e := split(t, false, file, sample("left", 0, 1), sample("right", 3, 100)); !errors.Is(e.Err, fields.ErrChooseTopic) || !errors.Is(e.Err, errors.ErrUnsupported) {
		t.Errorf("two topics give %v", e.Err)
	}
	e := split(t, false, file, sample("a", 0, 1), request, testutil.Event("a", 4, model.Numbers[int8]("v", 2), model.String("late", "x")))
	if got := contents(e); got != "a.part0001.csv: v,late 1.0,\na.part0002.csv: v,late 2.0,x\n" {
		t.Error(got, e.Err)
	}
	e = split(t, false, rrconv.WriteOptions{}, sample("a:b", 0, 1), sample("a_b", 0, 100), sample("a_b", 3, 101))
	if got := contents(e); got != "part0001/lab.a_b.csv: v 1.0\npart0001/lab.a_b~2.csv: v 100.0\npart0002/lab.a_b~2.csv: v 101.0\n" {
		t.Error(got, e.Err)
	}
}

func TestLivePartsKeepTheirTopicAndNames(t *testing.T) {
	t.Parallel()
	e := split(t, true, rrconv.WriteOptions{FileName: "a.csv"},
		testutil.Event("a", 0, model.Struct("s", "", model.Numbers("x", true)), model.Numbers("s.y", 1.5), model.Numbers[int8]("v", 1)),
		testutil.Event("a", 2, model.Struct("s", "", model.Numbers("y", false)), model.String("v", "text")), sample("b", 2, 100))
	if got := contents(e); got != "a.part0001.csv: s.x,s.y,v true,1.5,1\na.part0002.csv: s.x,s.y,v,s.y~2,v.string ,,,false,text\n" {
		t.Error(got, e.Err)
	}
	for _, want := range []string{"schema-grew: from this part on, lab/a has columns that are new or wider: s.y~2, v.string\n", "gets lab/a and not lab/b"} {
		if !strings.Contains(e.Said(), want) {
			t.Errorf("%q is not in\n%s", want, e.Said())
		}
	}
}

func TestALivePatternMayMatchLate(t *testing.T) {
	t.Parallel()
	messages := []*model.Message{sample("a", 0, 1), testutil.Event("a", 2, model.Numbers("w", 2.0))}
	if e := split(t, true, rrconv.WriteOptions{FileName: "a.csv", Fields: []string{"v", "w"}}, messages...); e.Err != nil || !strings.HasSuffix(contents(e), "v,w ,2.0\n") {
		t.Error(contents(e), e.Err)
	}
	if e := split(t, true, rrconv.WriteOptions{FileName: "a.csv", Fields: []string{"v", "q"}}, messages...); !errors.Is(e.Err, fields.ErrNoSuchField) {
		t.Error(e.Err)
	}
}

func TestTableReportsMixedSenders(t *testing.T) {
	t.Parallel()
	routed := func(seconds float64, sender, receiver byte) *model.Message {
		m := sample("a", seconds, 1)
		m.Sender[0], m.Receiver[0] = sender, receiver
		return m
	}
	robots := rrconv.ReadOptions{Filter: &rrconv.Filter{Members: []string{"state"}}}
	twoRobots, err := testutil.Read(testutil.Corpus(t, "rr/live-two-robots.robtap"), robots)
	if err != nil {
		t.Fatal(err)
	}
	for want, messages := range map[string][]*model.Message{
		"copies: left out 1 copy":                          {routed(0, 1, 2), routed(0.1, 1, 3)},
		"mixed-nodes: lab/a has the rows of 2 nodes":       {routed(0, 1, 3), routed(0, 2, 3)},
		"mixed-nodes: rig/state may mix what 2 nodes serv": twoRobots,
	} {
		if said := testutil.ExportTo(csv.Format(), rrconv.WriteOptions{}, messages...).Said(); !strings.Contains(said, want) {
			t.Errorf("%q is not in\n%s", want, said)
		}
	}
	if e := testutil.ExportTo(csv.Format(), rrconv.WriteOptions{}, routed(0, 1, 2), routed(60, 1, 3)); len(e.Notices) != 1 {
		t.Errorf("a client that comes after another gives\n%s", e.Said())
	}
}

func TestStreamsThatOnlyShareARequestIDStayApart(t *testing.T) {
	t.Parallel()
	update := func(v float64, connection string) []byte {
		m := sample("monitor_1", v, v)
		m.Entries[0].Path, m.Entries[0].Request = "server", 1
		if connection != "" {
			m.Metadata = m.Metadata.With("rrconv1.connection", connection)
		}
		return testutil.Encode(t, "v4", m)
	}
	const apart, together = "server.monitor_1.csv: v 1.0\nserver.monitor_1~2.csv: v 2.0\n", "server.monitor_1.csv: v 1.0 2.0\n"
	for _, c := range []struct {
		names, connections [2]string
		want               string
	}{
		{[2]string{"a.pva", "b.pva"}, [2]string{}, apart},
		{[2]string{"a.part0001.pva", "a.part0002.pva"}, [2]string{}, together},
		{[2]string{"a.pcap", "b.pcap"}, [2]string{"x>y", "x>z"}, apart},
		{[2]string{"a.pcap", "b.pcap"}, [2]string{"x>y", "x>y"}, together},
	} {
		o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "csv", Formats: rrconv.Table{csv.Format()}}}
		e := testutil.Watch(&o.Write)
		o.Write.Create = e.Create
		_, err := rrconv.Merge(t.Context(), nil, []rrconv.Input{
			{Name: c.names[0], Log: bytes.NewReader(update(1, c.connections[0]))}, {Name: c.names[1], Log: bytes.NewReader(update(2, c.connections[1]))},
		}, o)
		if got := contents(e); got != c.want {
			t.Errorf("%v gives %s%v", c, got, err)
		}
	}
}

// drive does both passes as another program might.
func drive(t *testing.T, f rrconv.Format, dst io.Writer, o rrconv.WriteOptions, messages ...*model.Message) *table.Sink {
	created, err := f.NewSink(dst, o)
	s := created.(*table.Sink)
	for pass, take := range []func(*format.Record) error{s.InferSchema, s.Process} {
		for i, m := range messages {
			err = errors.Join(err, take(format.NewRecord(m, rrconv.Origin{Position: rrconv.Position{Message: int64(i + 1)}})))
		}
		if pass == 0 {
			err = errors.Join(err, s.EndSchemaPass(nil))
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestASinkNeedsNoOptions(t *testing.T) {
	t.Parallel()
	var warned []string
	for _, o := range []rrconv.WriteOptions{{}, {Notify: func(n rrconv.Notice) { warned = append(warned, n.Text) }}} {
		var out bytes.Buffer
		s := drive(t, csv.Format(), &out, o, sample("a", 0, 1), sample("a", 1, 2))
		takes := fmt.Sprint(s.Includes(format.NewRecord(sample("a", 0, 1), rrconv.Origin{})), s.Includes(format.NewRecord(sample("b", 0, 1), rrconv.Origin{})))
		err := s.Close()
		if rows, _ := s.Written(); err != nil || rows != 2 || takes != "true false" || strings.Count(out.String(), "\n") != 3 {
			t.Error(err, rows, takes, out.String())
		}
	}
	if len(warned) != 1 {
		t.Errorf("Notify got %q", warned)
	}
}

func TestTheContextStopsTheLastPhase(t *testing.T) {
	t.Parallel()
	var messages []*model.Message
	for i := range 50 {
		messages = append(messages, sample(fmt.Sprint(i), 0, 1))
	}
	for _, f := range []rrconv.Format{csv.Format(), npz.Format(), parquet.Format()} {
		ctx, cancel := context.WithCancel(t.Context())
		o := rrconv.WriteOptions{Context: ctx}
		e := testutil.Watch(&o)
		o.Create = func(name string) (io.WriteCloser, error) {
			cancel()
			return e.Create(name)
		}
		if err := drive(t, f, nil, o, messages...).Close(); !errors.Is(err, context.Canceled) || len(e.Files) != 1 {
			t.Errorf("%s makes %d files, and says %v", f.Name, len(e.Files), err)
		}
		cancel()
	}
}
