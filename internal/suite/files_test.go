package suite

import (
	"bytes"
	"regexp"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

type encoderFunc func(dst []byte, m *model.Message) ([]byte, error)

func (f encoderFunc) Append(dst []byte, m *model.Message) ([]byte, error) { return f(dst, m) }

// corruptedFormats returns the built-in formats, of which one passes the bytes of its nth message through spoil.
func corruptedFormats(format string, nth int, corrupt func([]byte) []byte) rrconv.Table {
	formats := rrconv.Formats()
	for i, f := range formats {
		if f.Name != format {
			continue
		}
		formats[i].NewEncoder = func(o rrconv.WriteOptions) rrconv.Encoder {
			encoder, count := f.NewEncoder(o), 0
			return encoderFunc(func(dst []byte, m *model.Message) ([]byte, error) {
				data, err := encoder.Append(nil, m)
				if count++; count == nth {
					data = corrupt(data)
				}
				return append(dst, data...), err
			})
		}
	}
	return formats
}

func TestFileRoundTripDetectsCorruption(t *testing.T) {
	t.Parallel()
	const reservedAt = 70
	m := model.NewMessage(model.EventReq, "s", "m", model.Numbers("x", uint8(1)))
	// The log is longer than every intermediate buffer, so a stage that fails leaves the others blocked.
	const count = 4000
	path := testutil.TempFile(t, "log.rr2", bytes.Repeat(testutil.Encode(t, "v2", m), count))
	changeValue := func(b []byte) []byte { b[len(b)-1] = 0; return b }
	for want, formats := range map[string]rrconv.Table{
		"v2 to v4: message 2, entries[0]/x, value: want 1, got 0":           corruptedFormats("v4", 2, changeValue),
		"back from v4 to v2: message 2, entries[0]/x, value: want 1, got 0": corruptedFormats("v2", 2, changeValue),
		"v2 to v4: message 4000 and any after it are lost":                  corruptedFormats("v4", count, func([]byte) []byte { return nil }),
		"back from v4 to v2: message 4000 and any after it are lost":        corruptedFormats("v2", count, func([]byte) []byte { return nil }),
		"v2 to v4: number of messages: want 4000, got more":                 corruptedFormats("v4", 2, func(b []byte) []byte { return append(b, b...) }),
		"back from v4 to v2: byte 70: want 0x00, got 0x01":                  corruptedFormats("v2", 1, func(b []byte) []byte { b[reservedAt] = 1; return b }),
		"v2 to v4: panic: oops":                                             corruptedFormats("v4", 2, func([]byte) []byte { panic("oops") }),
		"v2 to v4: message 2, byte":                                         corruptedFormats("v4", 2, func([]byte) []byte { return testutil.Encode(t, "v2", m) }),
	} {
		plan := Files([]string{path}, rrconv.ReadOptions{Formats: formats}).Matching(regexp.MustCompile(":v4@none$"))
		if got := run(t, plan, Options{}).Cases[0]; got.Status != Failed || !strings.HasPrefix(got.Reason, want) {
			t.Errorf("want %q, got %s: %s", want, got.Status, got.Reason)
		}
	}
}

func TestFileWithNoticesRoundTrips(t *testing.T) {
	t.Parallel()
	plan := Files([]string{testutil.CorpusPath("rr/legacy107.rr2")}, rrconv.ReadOptions{})
	if report := run(t, plan, Options{}); !report.OK {
		t.Error(report.Failures())
	}
}
