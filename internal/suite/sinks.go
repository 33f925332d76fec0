package suite

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/rrconv/rrconv"
)

// sinkSource is the format from which vectors are converted to sinks. It represents every message exactly.
const sinkSource = "v4"

// errNoCase means that a vector has no content for a sink, such as one without an image for PNG. That is neither a pass
// nor a skip, so the report omits the case.
var errNoCase = errors.New("the vector has no content for the sink")

// sinkCases returns a case for each sink. Sinks are write-only, so a case passes if the sink accepts the vector.
func sinkCases(v *Vector, formats rrconv.Table) (cases []*Case) {
	for _, f := range formats {
		if f.NewSink != nil {
			c := newCase(v.Name, sinkSource, []string{sinkSource, f.Name}, "")
			c.check = func(ctx context.Context, _ *Case) error {
				return recoverPanic(func() error { return writeToSink(ctx, v, f) })
			}
			cases = append(cases, c)
		}
	}
	return cases
}

func writeToSink(ctx context.Context, v *Vector, f rrconv.Format) error {
	log, err := Encode(v.Messages, rrconv.WriteOptions{Format: sinkSource})
	if err != nil {
		return err
	}
	o := rrconv.ConvertOptions{
		Read:  rrconv.ReadOptions{Format: sinkSource},
		Write: rrconv.WriteOptions{Format: f.Name, Formats: rrconv.Table{f}}, Workers: 1,
	}
	if f.Folder {
		o.Write.Create = func(string) (io.WriteCloser, error) { return nopWriteCloser{io.Discard}, nil }
	}
	if _, err = rrconv.Convert(ctx, io.Discard, bytes.NewReader(log), o); errors.Is(err, errors.ErrUnsupported) {
		return errNoCase
	}
	return err
}

type nopWriteCloser struct{ io.Writer }

func (nopWriteCloser) Close() error { return nil }
