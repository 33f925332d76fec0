package codec_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview"
)

// convert returns the output and all notices, and fails unless they are the same on one core and on four.
func convert(t *testing.T, log []byte, from, to string, limits model.Limits) (out []byte, said string) {
	t.Helper()
	run := func(cores int) ([]byte, string) {
		var out bytes.Buffer
		var said []string
		warn := func(text string) { said = append(said, text) }
		summary, err := rrconv.Convert(t.Context(), &out, bytes.NewReader(log), rrconv.ConvertOptions{
			Read: rrconv.ReadOptions{Format: from, Limits: limits, Notify: notice.ToText(warn)}, Write: rrconv.WriteOptions{Format: to, Notify: notice.ToText(warn)}, Workers: cores,
		})
		return out.Bytes(), fmt.Sprint(summary.MessagesWritten, said, err)
	}
	out, said = run(1)
	parallel, saidInParallel := run(4)
	testutil.SameBytes(t, parallel, out)
	if saidInParallel != said {
		t.Fatalf("%s to %s says %s on four cores, and %s on one", from, to, saidInParallel, said)
	}
	return out, said
}

// segment is a megabyte and a half of three members, which is enough for forks to be made.
func segment(first int) (log []*model.Message) {
	for i := range 1500 {
		log = append(log, model.NewMessage(model.WirePacket, "p", fmt.Sprint("m", first+i%3),
			model.Numbers("n", uint8(i)), model.String("text", strings.Repeat("x", 1000+i%2))))
	}
	return log
}

func TestNativeMessagesAmongCarriedOnes(t *testing.T) {
	t.Parallel()
	for format, file := range map[string]string{"pva": "pva/ntscalar-be.server.pva", "tangence": "tangence/objects.server.tng"} {
		native := testutil.Decode(t, format, testutil.Corpus(t, file))
		log := testutil.Encode(t, "v4", slices.Concat(segment(0), native[:len(native)/2], segment(1), native[len(native)/2:], segment(0))...)
		encoded, _ := convert(t, log, "v4", format, model.Limits{})
		back, _ := convert(t, encoded, format, "v4", model.Limits{})
		testutil.SameBytes(t, back, log)
		if _, said := convert(t, append(encoded[:len(encoded)-500:len(encoded)-500], make([]byte, 4000)...), format, "v4", model.Limits{}); strings.HasSuffix(said, "<nil>") {
			t.Errorf("a cut %s log is not noticed", format)
		}
	}
}

func TestAPartialUpdateNeedsWhatAForkHasRead(t *testing.T) {
	t.Parallel()
	const onlyN = "\xca\x02\x40\x0d\x09\x00\x00\x00" + "\x01\x00\x00\x00\x00" + "\x01\x02" + "\x63" + "\x00"
	// The last complete update of the first monitor lies well before the batch that the partial one invalidates.
	log := segment(0)
	log[len(log)-3].Find("text").Data[0] = 'y'
	for range 700 {
		log = append(log, log[len(log)-1])
	}
	out, _ := convert(t, append(testutil.Encode(t, "pva", log...), onlyN...), "pva", "v4", model.Limits{})
	got := testutil.Decode(t, "v4", out)
	if last := got[len(got)-1]; last.Find("n").Data[0] != 0x63 || last.Find("text").Data[0] != 'y' {
		t.Errorf("got %.200v", last)
	}
}

func TestForksEvictSameMonitors(t *testing.T) {
	t.Parallel()
	var log []*model.Message
	for i := range 90 {
		// A dozen monitors are opened small, and then grow until the writer has to evict some.
		size := 10
		if i >= 24 {
			size = 100_000 * min(i/8, 8)
		}
		log = append(log, model.NewMessage(model.EventReq, "camera", fmt.Sprint(i%12), model.Array("a", make([]uint8, size))))
	}
	if out, _ := convert(t, testutil.Encode(t, "v4", log...), "v4", "pva", testutil.FuzzLimits); bytes.Count(out, []byte("camera/0")) < 2 {
		t.Error("no monitor was opened again")
	}
}

func TestYAMLKeepsItsLineNumbersAndNotices(t *testing.T) {
	t.Parallel()
	complete := testutil.Encode(t, "yaml", segment(0)...)
	lines := bytes.Count(complete, []byte("\n"))
	for between, want := range map[string]string{
		"---\nid: 5 # typed by hand\n":    "3001 [] <nil>",
		"---\nid: five\n":                 fmt.Sprintf("message 1501, line %d", lines+2),
		"---\nrrconv: 1  # ends at ...\n": fmt.Sprintf("line %d: a message is cut short", lines+2),
		"---\nrrconv: 1  # ends at ...\nmetadata: \"timestamp: soon\"\n...\n": `3001 [message 1501: a "timestamp"`,
	} {
		if _, said := convert(t, slices.Concat(complete, []byte(between), complete), "yaml", "v4", model.Limits{}); !strings.Contains(said, want) {
			t.Errorf("got %s, want %s", said, want)
		}
	}
}

func TestEachCodecWithStateHasForksButAWrapperHasNone(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"pva", "tangence", "yaml"} {
		f, _ := rrconv.Formats().Lookup(name)
		enc, d := f.NewEncoder(rrconv.WriteOptions{}), f.NewDecoder(rrconv.ReadOptions{})
		data, err := enc.Append(nil, segment(0)[0])
		for len(data) > 0 {
			size, _ := d.FrameSize(data, true)
			err, data = d.Decode(data[:size], new(model.Message)), data[size:]
		}
		if err != nil || codec.Fork[codec.ForkedDecoder](d, nil) == nil || !f.Stateless && codec.Fork[codec.ForkedEncoder](enc, nil) == nil {
			t.Errorf("%s has no fork: %v", name, err)
		}
	}
	wrapper := struct{ *yamlview.Decoder }{yamlview.NewDecoder(yamlview.Options{})}
	if codec.Fork[codec.ForkedDecoder](wrapper, nil) != nil {
		t.Error("a fork would pass the wrapper by")
	}
}
