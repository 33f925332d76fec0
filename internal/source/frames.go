package source

import (
	"fmt"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/framing"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/window"
	"github.com/rrconv/rrconv/model"
)

// frames reads a sequence of frames.
type frames struct {
	log     *Log
	family  *multiVersionDecoder
	scanner *framing.Scanner
	in      *window.Window
	live    *window.Live // nil unless it feeds in directly
	out     cutFrames
}

func newFrames(l *Log, in *window.Window, nextStream func() error) *frames {
	o := l.options
	actual, isKnown := o.Formats.Detect(in.Bytes())
	// Formats with one magic are read as one, so naming another of them does no harm.
	if isKnown && areFamily(l.Start, actual) {
		l.notices.Send(notice.Notice{Kind: notice.ReadAs, Text: fmt.Sprintf("the log is %s, not %s, and is read as what it is", actual.Name, l.Start.Name)})
		l.Start = actual
	}
	start := l.Start
	f := &frames{log: l, family: newMultiVersionDecoder(start, o), in: in}
	if isKnown && !f.family.has(actual.Name) {
		l.other = actual.Name
	}
	if l.Compression == compress.None {
		f.live, _ = l.input.data.(*window.Live)
	}
	scan := framing.Options{Limits: o.Limits, Live: l.input.IsLive(), NextStream: nextStream}
	if decoder, ok := f.family.decoders[0].(interface{ Finish() error }); ok {
		scan.Finish = decoder.Finish
	}
	if o.Recover != nil {
		scan.Recover = f.recover
	}
	f.scanner = framing.NewScanner(in, framing.Format{
		Text: start.Text, Stateless: start.Stateless, Magic: start.Magic, MagicOffset: start.MagicOffset, Plausible: start.Plausible,
		NewDecoder: func(limits model.Limits) format.Decoder { return f.quietFamily(limits) },
	}, f.family, scan)
	return f
}

func (f *frames) quietFamily(limits model.Limits) *multiVersionDecoder {
	o := f.log.options
	o.Notify, o.Limits = nil, limits
	return newMultiVersionDecoder(f.log.Start, o)
}

func (f *frames) recover(d *format.DamageError, resumed bool) {
	if d.Offset == 0 {
		f.nameOtherFormat(d.Err)
	}
	f.log.options.Recover(d)
	if resumed && !f.log.Start.Stateless {
		f.log.options.Warn("later messages may depend on what was skipped: a field that it set keeps an older value, or 0")
	}
}

func (f *frames) nameOtherFormat(fault *model.DecodeError) {
	if f.log.other != "" && fault.Message == 1 {
		fault.Err = otherFormatError{fault.Err, f.log.other}
	}
}

func (f *frames) next(r *format.Record) error {
	f.takeBack()
	err := f.scan(r.Message)
	switch err := err.(type) { //nolint:errorlint // the Scanner wraps neither
	case nil:
		r.At, r.Format = f.scanner.Position(), f.family.getFormat().Name
	case *format.DamageError:
		if err.Offset == 0 {
			f.nameOtherFormat(err.Err)
		}
	case *model.DecodeError:
		f.nameOtherFormat(err)
	}
	return err
}

func (f *frames) position() format.Position { return f.scanner.Position() }
func (f *frames) getFormat() format.Format  { return *f.family.getFormat() }
