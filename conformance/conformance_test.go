package conformance_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/conformance"
	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(400) // every case makes new codecs, and collecting those would be a third of the time
	m.Run()
}

var loadVectors = sync.OnceValues(func() ([]suite.Vector, error) {
	files, err := conformance.Vectors()
	if err != nil {
		return nil, err
	}
	return suite.Load(files)
})

func vectors(t *testing.T) []suite.Vector {
	t.Helper()
	all, err := loadVectors()
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func run(t *testing.T, plan suite.Plan, o suite.Options) *suite.Report {
	t.Helper()
	report, err := plan.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestBuiltInFormatsConform(t *testing.T) {
	t.Parallel()
	report := run(t, suite.Vectors(vectors(t), rrconv.Formats()), suite.Options{})
	if !report.OK || report.Skipped > 0 {
		t.Fatalf("%s%s", report.Failures(), report.Totals())
	}
	paths := map[string]bool{}
	for _, c := range report.Cases {
		paths[strings.Join(c.Path, ":")] = true
	}
	n := len(suite.TwoWay(rrconv.Formats()))
	if want := n + n*n + n*(n-1)*(n-1); len(paths) != want {
		t.Errorf("%d formats ran on %d paths, want %d", n, len(paths), want)
	}
	for _, mode := range []string{"all", "default", "local", "none"} {
		if !slices.ContainsFunc(report.Cases, func(c *suite.Case) bool { return c.Name == "rr/shapes:v2:yaml:v4@"+mode }) {
			t.Errorf("no chain ran with the string table %q", mode)
		}
	}
}

func TestThirdPartyTrafficConforms(t *testing.T) {
	t.Parallel()
	report := run(t, suite.Files([]string{testutil.OutsidePath(t, "rr/tcp-v4-server.bin")}, rrconv.ReadOptions{}), suite.Options{})
	if !report.OK || report.Skipped > 0 {
		t.Errorf("%s%s", report.Failures(), report.Totals())
	}
}

// gobCodec is a format of a caller's own: a size, and then the message in Go's gob encoding.
type gobCodec struct{ change func(*model.Message) error }

func (c gobCodec) format() rrconv.Format {
	return rrconv.Format{
		Name:       "gob",
		NewDecoder: func(rrconv.ReadOptions) rrconv.Decoder { return c },
		NewEncoder: func(rrconv.WriteOptions) rrconv.Encoder { return c },
	}
}

func (c gobCodec) Append(dst []byte, m *model.Message) ([]byte, error) {
	m = m.Clone()
	if c.change != nil {
		if err := c.change(m); err != nil {
			return dst, err
		}
	}
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(m); err != nil {
		return dst, err
	}
	return append(binary.BigEndian.AppendUint32(dst, uint32(body.Len())), body.Bytes()...), nil
}

func (gobCodec) FrameSize(data []byte, _ bool) (int64, error) {
	if len(data) < 4 {
		return 0, nil
	}
	return 4 + int64(binary.BigEndian.Uint32(data)), nil
}

func (gobCodec) Decode(frame []byte, m *model.Message) error {
	*m = model.Message{}
	return gob.NewDecoder(bytes.NewReader(frame[4:])).Decode(m)
}

func ExampleRun() {
	format := gobCodec{}.format()
	fmt.Println(conformance.Run(context.Background(), format))
	// Output: <nil>
}

// dropPriority skips the messages that have none, which keeps its run short.
func dropPriority(m *model.Message) error {
	if m.Priority == 0 {
		return errors.ErrUnsupported
	}
	m.Priority = 0
	return nil
}

func TestRunChecksCustomFormat(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		format rrconv.Format
		want   string
	}{
		"lossy": {gobCodec{dropPriority}.format(),
			"FAIL v4/every-flag:v2:gob\n     v2 to gob: message 1, header, priority: want 4660, got 0\n"},
		"unsupported": {gobCodec{func(*model.Message) error { return errors.ErrUnsupported }}.format(), "FAIL nothing passed"},
		"write-only":  {rrconv.Format{Name: "out", NewEncoder: gobCodec{}.format().NewEncoder}, "needs a name, and a decoder or a sink"},
		"in the place of a built-in one": {rrconv.Format{Name: "V2", NewDecoder: gobCodec{}.format().NewDecoder},
			"FAIL rr/floats:v2\n     reading v2: "},
	} {
		if err := conformance.Run(t.Context(), c.format); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: want an error with %q, got %v", name, c.want, err)
		}
	}
}
