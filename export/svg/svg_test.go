package svg

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// drawn returns the paths and the text of the plot of some values, one each millisecond. -1 stands for no message.
func drawn(t *testing.T, name string, values ...float64) (paths []string, text string) {
	var messages []*model.Message
	for i, v := range values {
		if v != -1 {
			m := model.NewMessage(model.EventReq, "a", "b", model.Numbers(name, v))
			m.SetTime(time.UnixMilli(int64(i)))
			messages = append(messages, m)
		}
	}
	return parsed(t, testutil.ExportTo(Format(), rrconv.WriteOptions{}, messages...), "")
}

func parsed(t *testing.T, e *testutil.Export, name string) (paths []string, text string) {
	t.Helper()
	page, err := e.Files[name].Bytes(), e.Err
	for decoder := xml.NewDecoder(strings.NewReader(string(page))); err == nil; {
		var token xml.Token
		token, err = decoder.Token()
		switch token := token.(type) {
		case xml.CharData:
			text += string(token) + "|"
		case xml.StartElement:
			if token.Name.Local == "path" {
				paths = append(paths, token.Attr[0].Value)
			}
		}
	}
	if !errors.Is(err, io.EOF) || regexp.MustCompile(`NaN|Inf`).Match(page) {
		t.Fatalf("%v\n%s", err, page)
	}
	return paths, text
}

func TestOneSpikeShowsAndADropoutBreaksTheLine(t *testing.T) {
	t.Parallel()
	values := make([]float64, 20_000)
	for i := 15_000; i < 15_200; i++ {
		values[i] = -1
	}
	values[7777] = 9
	paths, _ := drawn(t, "x", values...)
	if len(paths) != 1 || strings.Count(paths[0], "M") != 2 || strings.Count(paths[0], " 8.2") != 1 || len(paths[0]) > 40*plotWidth {
		t.Errorf("got %.300q", paths)
	}
}

func TestUnusualValuesAndNamesYieldValidSVG(t *testing.T) {
	t.Parallel()
	for _, values := range [][]float64{{0}, {5, 5}, {math.NaN()}, {math.MaxFloat64, -math.MaxFloat64}, {1e-320, 0}, {1e18, 1e18 + 128}} {
		if _, text := drawn(t, "</text><script>\x00&\uffff", values...); !strings.Contains(text, `</text><script>\x00&\uffff|`) {
			t.Errorf("%v: the text is %q", values, text)
		}
	}
	if paths, _ := drawn(t, "x", 1, 2, math.Inf(1), 3); strings.Count(paths[0], "M") != 2 {
		t.Errorf("an infinity gives %q", paths)
	}
}

func TestTicksAreRound(t *testing.T) {
	t.Parallel()
	for a, want := range map[axis]string{{-1.6, 1.6}: "-1 0 1", {0, 0.196}: "0 0.05 0.10 0.15", {1e9, 5e9}: "1e+09 2e+09 3e+09 4e+09 5e+09"} {
		var labels []string
		for _, tick := range a.ticks(6) {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%v has the ticks %s, want %s", a, got, want)
		}
	}
}

func TestEachSenderHasItsOwnLineByName(t *testing.T) {
	t.Parallel()
	var messages []*model.Message
	for i := range 10 {
		m := testutil.Event("a", float64(i), model.Numbers("v", float64(i%2)))
		m.Sender[0] = byte(1 + i%2)
		if i < 2 {
			m.SenderName = []string{"left", "<right>"}[i]
		}
		messages = append(messages, m)
	}
	paths, text := parsed(t, testutil.ExportTo(Format(), rrconv.WriteOptions{}, messages...), "")
	if len(paths) != 2 || !strings.Contains(text, "|left|") || !strings.Contains(text, "|<right>|") ||
		strings.Contains(paths[0], " 8.2") || strings.Contains(paths[1], " 171.8") || !strings.Contains(paths[1], " 8.2") {
		t.Errorf("got %q and %q", paths, text)
	}
}

func TestTopicsArePanelsOrOverlaid(t *testing.T) {
	t.Parallel()
	messages := []*model.Message{testutil.Event("a", 0, model.Numbers("v", 1.0, 2)), testutil.Event("b", 1, model.Numbers("w", 3.0))}
	e := testutil.ExportTo(Format(), rrconv.WriteOptions{}, messages...)
	if paths, text := parsed(t, e, ""); len(paths) != 3 || !strings.Contains(text, "v|lab/a|") || !strings.Contains(text, "w|lab/b|") {
		t.Errorf("the panels have %q and %q", paths, text)
	}
	e = testutil.ExportTo(Format(), rrconv.WriteOptions{Fields: []string{"v[1]", "w"}, Settings: rrconv.Settings{"overlay": {"true"}}}, messages...)
	paths, text := parsed(t, e, "")
	if fmt.Sprint(paths) != "[M0.0 171.8L0.0 171.8 M800.0 8.2L800.0 8.2]" || strings.Count(e.Files[""].String(), "<g ") != 1 ||
		!strings.Contains(text, "|lab/a:v[1]|") || !strings.Contains(text, "|lab/b:w|") {
		t.Errorf("the overlay has %q and %q", paths, text)
	}
}

func TestSecondsCountFromTheStartOfTheLog(t *testing.T) {
	t.Parallel()
	log := testutil.Encode(t, "v4", testutil.Event("other", 100), testutil.Event("a", 107, model.Numbers("v", 1.0)), testutil.Event("a", 109, model.Numbers("v", 2.0)))
	e := &testutil.Export{Files: map[string]*bytes.Buffer{"": {}}}
	_, e.Err = rrconv.Convert(t.Context(), e.Files[""], bytes.NewReader(log), rrconv.ConvertOptions{
		Read: rrconv.ReadOptions{Filter: &rrconv.Filter{Since: "5s"}}, Write: rrconv.WriteOptions{Format: "svg", Formats: rrconv.Table{Format()}},
	})
	if _, text := parsed(t, e, ""); !strings.Contains(text, "|7.0|") || !strings.Contains(text, "|9.0|") || !strings.Contains(text, "from 1970-01-01T00:01:40Z") {
		t.Errorf("got %q", text)
	}
}

func TestEachPartHasItsOwnAxisAndMayLackNumbers(t *testing.T) {
	t.Parallel()
	messages := []*model.Message{testutil.Event("a", 0, model.String("note", "start"))}
	for _, at := range []float64{3, 3.5, 10, 11} {
		messages = append(messages, testutil.Event("a", at, model.Numbers("v", at)))
	}
	o := rrconv.WriteOptions{FileName: "a.svg", SplitEvery: 2 * time.Second}
	e := testutil.ExportTo(Format(), o, messages...)
	names := e.Names()
	if paths, _ := parsed(t, e, names[len(names)-1]); fmt.Sprint(paths) != "[M0.0 171.8L0.0 171.8L800.0 8.2]" {
		t.Errorf("the last of %q has %q", names, paths)
	}
	if e := testutil.ExportTo(Format(), o, messages[0]); !errors.Is(e.Err, errors.ErrUnsupported) {
		t.Errorf("no number at all gives %v", e.Err)
	}
}

func TestARefusalNamesTheLimitThatItMet(t *testing.T) {
	t.Parallel()
	var elements []model.Element
	for i := range 41 {
		elements = append(elements, model.Numbers(fmt.Sprint("v", i), 1.0))
	}
	for want, patterns := range map[string][]string{"up to 12, or 40": nil, "up to 40:": {"v*"}} {
		err := testutil.ExportTo(Format(), rrconv.WriteOptions{Fields: patterns}, testutil.Event("a", 0, elements...)).Err
		if !errors.Is(err, fields.ErrChooseFields) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEachOfManySendersHasItsOwnLine(t *testing.T) {
	t.Parallel()
	const senderCount = 40
	var messages []*model.Message
	for i := range 2 * senderCount {
		m := testutil.Event("a", float64(i), model.Numbers("v", float64(i)))
		m.Sender[0] = byte(1 + i%senderCount)
		messages = append(messages, m)
	}
	paths, _ := parsed(t, testutil.ExportTo(Format(), rrconv.WriteOptions{}, messages...), "")
	if len(paths) != senderCount {
		t.Errorf("the plot has %d lines, expected %d", len(paths), senderCount)
	}
}
