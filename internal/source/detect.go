package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/logfile"
	"github.com/rrconv/rrconv/internal/window"
)

// ErrUnknownFormat reports that neither an input's content nor its name gives its format.
var ErrUnknownFormat = errors.New("the format is not recognised")

const (
	// detectWithin is the maximum number of bytes, such as comments before YAML, that detection waits for.
	detectWithin = 64 << 10
	// searchWithin is how far into a log that starts with damage recovery looks for a format.
	searchWithin = 16 << 20
	// strongMagic is the length from which a magic is unlikely to occur by chance.
	strongMagic = 4
)

// compressionOf returns the compression of the input that raw starts.
func compressionOf(raw *window.Window, formats format.Table) compress.Kind {
	raw.Fill(compress.MagicSize)
	kind := compress.Detect(raw.Bytes())
	// A size that comes before a format's magic can look like a compression's.
	if kind != compress.None && slices.ContainsFunc(formats, func(f format.Format) bool {
		end := f.MagicOffset + len(f.Magic)
		return f.MagicOffset > 0 && len(f.Magic) >= strongMagic && raw.Fill(end) && string(raw.Bytes()[f.MagicOffset:end]) == f.Magic
	}) {
		return compress.None
	}
	return kind
}

func chooseFormat(in *window.Window, o Options) (format.Format, error) {
	if o.Format != "" {
		in.Fill(strongMagic) // so that it can be said if the log is something else
		return o.Formats.Lookup(o.Format)
	}
	named, isNamed := findFormat(o.Formats, func(f format.Format) bool { return slices.Contains(f.Extensions, compress.Extension(o.FileName)) })
	for more := true; more; more = len(in.Bytes()) < detectWithin && in.FillMore() {
		if err := logfile.DetectTar(in.Bytes()); err != nil {
			return format.Format{}, err
		}
		if f, ok := o.Formats.Detect(in.Bytes()); ok {
			return f, nil
		}
		if isNamed && named.Detect == nil && len(in.Bytes()) >= strongMagic {
			break
		}
	}
	if err := logfile.DetectMagic(in.Bytes()); err != nil {
		return format.Format{}, err
	}
	if isNamed {
		return named, nil
	}
	// What is left is empty, cut inside its first header, of a version that is refused, or damaged.
	head := string(in.Bytes()[:min(len(in.Bytes()), strongMagic)])
	if f, ok := findFormat(o.Formats, func(f format.Format) bool {
		return len(f.Magic) >= strongMagic && strings.HasPrefix(f.Magic, head)
	}); ok {
		return f, nil
	}
	if o.Recover != nil {
		in.Fill(searchWithin)
	}
	if f, ok := searchFormat(in.Bytes(), o.Formats); ok {
		return f, nil
	}
	if err := in.Err(); err != nil && !errors.Is(err, io.EOF) {
		return format.Format{}, err
	}
	return format.Format{}, ErrUnknownFormat
}

// searchFormat returns the format whose first header comes earliest in data.
func searchFormat(data []byte, formats format.Table) (found format.Format, ok bool) {
	earliest := len(data)
	for _, f := range formats {
		for at := 0; len(f.Magic) >= strongMagic && f.Detect != nil; at++ {
			skip := bytes.Index(data[at:], []byte(f.Magic))
			at += skip
			if skip < 0 || at >= earliest {
				break
			}
			if f.Detect(data[at:]) {
				found, ok, earliest = f, true, at
			}
		}
	}
	return found, ok
}

// otherFormatError reports that a log was read as one format, and has the content of another.
type otherFormatError struct {
	cause  error
	format string
}

func (e otherFormatError) Error() string {
	return fmt.Sprintf("%v; the content looks like format %s", e.cause, e.format)
}

// Unwrap includes what tells a caller that recovery will not help.
func (e otherFormatError) Unwrap() []error { return []error{e.cause, errors.ErrUnsupported} }
