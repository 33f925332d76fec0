package rrconv

import (
	"cmp"
	"context"
	"fmt"

	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/sink"
	"github.com/rrconv/rrconv/model"
)

// ConvertOptions configures [Convert] and [Merge].
type ConvertOptions struct {
	Read  ReadOptions
	Write WriteOptions
	// Edit, if not nil, sees each message in order, and may change it or return false to drop it.
	// The message is valid only during the call. An error ends the conversion.
	Edit func(m *model.Message) (keep bool, err error)
	// Stages come after the Filter and Edit, and before Fields, Drop and Redact.
	Stages []Stage
	// First, if positive, ends the conversion once so many messages are written.
	First int64
	// Workers is the maximum number of cores to use; 0 means all. The output does not depend on it.
	Workers int
}

// Stage is a program's own step in a conversion.
type Stage struct {
	// Take calls pass with each message that is to go on in place of m: none, m itself, or several. It may change m,
	// which is valid only during the call. An error ends the conversion.
	Take func(m *model.Message, at Origin, pass func(*model.Message) error) error
	// Concurrent is true if Take is safe on all cores, and what it passes on depends on m alone. It may then see
	// messages in any order, and some of them twice. The output is in order all the same.
	Concurrent bool
}

func (o ConvertOptions) getStages() (stages []Stage) {
	if o.Edit != nil {
		stages = append(stages, Stage{Take: func(m *model.Message, _ Origin, pass func(*model.Message) error) error {
			if keep, err := o.Edit(m); err != nil || !keep {
				return err
			}
			return pass(m)
		}})
	}
	return append(stages, o.Stages...)
}

func getFormats(t Table) Table {
	if t == nil {
		return Formats()
	}
	return t
}

// resolveReadOptions returns o with its defaults applied, or an error if a format or a setting is unknown.
func resolveReadOptions(o ReadOptions) (ReadOptions, error) {
	o.Formats, o.Limits, o.Filter = getFormats(o.Formats), o.Limits.WithDefaults(), cmp.Or(o.Filter, new(Filter))
	if o.Format != "" {
		if _, err := o.Formats.Lookup(o.Format); err != nil {
			return o, err
		}
	}
	return o, o.Settings.Check(o.Formats)
}

// resolveWriteOptions returns o with its defaults applied, and the format that it selects.
func resolveWriteOptions(o WriteOptions) (sink.Options, error) {
	notices := &notice.Once{Notify: o.Notify}
	o.Formats, o.Notify, o.Context = getFormats(o.Formats), notices.Send, cmp.Or(o.Context, context.Background())
	if o.Skipped == nil {
		o.Skipped = func(e *model.EncodeError) {
			notices.Send(Notice{Kind: notice.Skipped, Text: "skipped: " + e.Err.Error()})
		}
	}
	f, err := findOutputFormat(o)
	if err == nil {
		err = o.Settings.Check(o.Formats)
	}
	return sink.Options{WriteOptions: o, OutputFormat: f, Notices: notices}, err
}

func findOutputFormat(o WriteOptions) (f Format, err error) {
	if o.Format != "" {
		f, err = o.Formats.Lookup(o.Format)
	} else if named, ok := o.Formats.ForFile(o.FileName); ok {
		f = named
	} else {
		err = fmt.Errorf("no output format is given, and the file name %q implies none", o.FileName)
	}
	if err == nil && !f.CanWrite() {
		err = fmt.Errorf("format %s is only read, and cannot be written", f.Name)
	}
	return f, err
}
