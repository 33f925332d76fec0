package mcap

import (
	"cmp"
	"errors"
	"io"
	"math"
	"strings"
	"sync"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/mcapfile"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/payload"
	"github.com/rrconv/rrconv/internal/window"
	"github.com/rrconv/rrconv/model"
)

type source struct {
	codec.ForkHook[format.Chunk]
	options   rrconv.ReadOptions
	in        *window.Window
	file      *mcapfile.Reader
	contents  mcapfile.Contents
	builder   builder
	current   stored
	messages  int64 // those yielded and joined
	skipped   int64
	readCount int64 // those read from the file, or skipped

	ended, hasReportedOmitted bool

	topics     []*topic // by the ids of their channels
	types      map[typeKey]compiled
	registry   payload.Registry
	reported   map[string]*warningFlags // by topic name
	isSelected func(*model.Entry) bool  // nil selects every topic

	// Data that has been read and precedes the rest of the file: the rolled-back runs, and then the message or error that ended
	// the last run.
	returning sync.Mutex
	returned  []stored
	held      *stored
	heldErr   error
}

// stored is a message that is yet to be decoded.
type stored struct {
	mcapfile.Message
	topic *topic
}

type typeKey struct {
	encoding string
	schema   *mcapfile.Schema
}

func newSource(src io.Reader, o rrconv.ReadOptions) (rrconv.Source, error) {
	o.Limits = o.Limits.WithDefaults()
	in, ok := src.(*window.Window)
	if !ok {
		in = window.New(src, 0)
	}
	s := &source{options: o, in: in, builder: newBuilder(o.Limits), types: map[typeKey]compiled{}, reported: map[string]*warningFlags{}}
	s.contents.Attachments, s.contents.Metadata = []mcapfile.Attachment{}, []mcapfile.Metadata{} // JSON has no null for them
	s.file = mcapfile.NewReader(in, o.Limits.MaxMessageSize, &s.contents)
	s.file.OnSchema = s.registry.Add
	s.ForkHook = codec.NewForkHook(s, func(func(string)) format.Chunk { return &run{source: s, builder: newBuilder(o.Limits)} })
	return s, nil
}

// Contents returns the attachments and metadata records read so far.
func (s *source) Contents() mcapfile.Contents { return s.contents }

// BytesRead returns how far the input has been read, after any decompression.
func (s *source) BytesRead() int64 { return s.in.Offset() }

// SkipWhere implements [format.Skipper].
func (s *source) SkipWhere(file *io.SectionReader, skip func(format.Span) bool) {
	s.file.SkipWhere(file, func(chunk mcapfile.ChunkInfo) bool {
		span := format.Span{
			First: s.readCount + 1, Messages: chunk.Messages, MinTime: timeOf(chunk.MinTime), MaxTime: timeOf(chunk.MaxTime),
		}
		for _, channel := range chunk.Channels {
			span.Entries = append(span.Entries, entryOf(channel))
		}
		skipped := skip(span)
		if skipped {
			s.readCount += span.Messages
			s.skipped += span.Messages
		}
		return skipped
	})
}

// VerifyIndexes enables the comparison of the indexes with the data, and returns a function that lists the mismatches.
// It must precede the first message.
func (s *source) VerifyIndexes() (mismatches func() []string) {
	s.file.EnableVerification()
	return s.file.Mismatches
}

// LimitWarnings suppresses the warnings about the payloads of a topic for which isSelected returns false.
func (s *source) LimitWarnings(isSelected func(*model.Entry) bool) { s.isSelected = isSelected }

// SkipLaterMessages implements [format.Unordered].
func (s *source) SkipLaterMessages() { s.file.SkipLaterMessages() }

func timeOf(nanoseconds uint64) time.Time {
	return time.Unix(int64(nanoseconds/1e9), int64(nanoseconds%1e9)).UTC()
}

func (s *source) Next(m *model.Message) (rrconv.Origin, error) {
	next := &s.current
	if err := s.nextStored(next); err != nil {
		return rrconv.Origin{}, s.translateError(err)
	}
	warnings, err := s.builder.build(next.topic, &next.Message, m)
	if decodeErr, ok := errors.AsType[*model.DecodeError](err); ok {
		decodeErr.Offset = next.Offset
		s.readCount-- // it gets no number
		return rrconv.Origin{}, s.setDamageLength(&rrconv.DamageError{
			Kind: rrconv.DamageCorrupt, Offset: next.Offset, Err: decodeErr,
		}, next.Size())
	}
	for unreported := warnings &^ *next.topic.reported; unreported != 0; unreported &= unreported - 1 {
		s.options.Warn(next.topic.notice(unreported&-unreported, s.builder.mismatchErr))
	}
	*next.topic.reported |= warnings
	s.messages++
	return rrconv.Origin{Position: rrconv.Position{Offset: next.Offset, Size: next.Size()}}, nil
}

func (s *source) nextStored(next *stored) (err error) {
	switch {
	case len(s.returned) > 0:
		*next, s.returned[0] = s.returned[0], stored{}
		s.returned = s.returned[1:]
	case s.held != nil:
		*next, s.held = *s.held, nil
	case s.heldErr != nil:
		err, s.heldErr = s.heldErr, nil
	case s.ended:
		err = io.EOF
	default:
		if err = s.file.Next(&next.Message); err == nil {
			next.topic, s.readCount = s.topicOf(next.Channel), s.readCount+1
		}
	}
	return err
}

func (s *source) topicOf(c *mcapfile.Channel) *topic {
	if missing := int(c.ID) + 1 - len(s.topics); missing > 0 {
		s.topics = append(s.topics, make([]*topic, missing)...)
	}
	if t := s.topics[c.ID]; t == nil || t.channel != c || s.canRecompile(t.compiled) {
		if len(s.types)+len(s.reported) > 2*math.MaxUint16 { // each of a sequence of files defines its channels again
			clear(s.types)
			clear(s.reported)
		}
		s.reported[c.Topic] = cmp.Or(s.reported[c.Topic], new(warningFlags))
		t = &topic{channel: c, entry: entryOf(c), compiled: s.compile(c), reported: s.reported[c.Topic]}
		if s.topics[c.ID] = t; s.isSelected != nil && !s.isSelected(&t.entry) {
			t.reported = new(undecodable | schemaMismatch | unknownFields)
		}
	}
	return s.topics[c.ID]
}

// canRecompile reports whether a later schema has defined the type that c lacked.
func (s *source) canRecompile(c compiled) bool {
	const maxRetries = 100
	return c.compileErr != nil && c.retryCount < maxRetries && s.registry.Resolves(c.compileErr)
}

func (s *source) compile(c *mcapfile.Channel) compiled {
	key := typeKey{c.Encoding, c.Schema}
	result, known := s.types[key]
	if !known || s.canRecompile(result) {
		s.file.LoadSchemas()
		result.Type, result.compileErr = payload.Compile(c.Encoding, c.Schema, &s.registry)
		result.retryCount++
		s.types[key] = result
	}
	return result
}

// translateError converts an error of the file reader to the error that a Source returns.
func (s *source) translateError(err error) error {
	d := &rrconv.DamageError{Kind: rrconv.DamageCorrupt, Offset: s.in.Offset()}
	var length int64
	if damage, ok := errors.AsType[*mcapfile.Damage](err); ok {
		d.Offset, length, err = damage.Offset, damage.Length, damage.Err
		switch {
		case damage.Truncated:
			d.Kind = rrconv.DamageCut
		case damage.Zeros:
			d.Kind = rrconv.DamageZeros
		}
		if damage.Suspect {
			d.Suspect = s.messages + s.skipped
		}
	} else if streamErr, ok := errors.AsType[*compress.Error](err); ok {
		s.ended = true
		if streamErr.Truncated {
			d.Kind = rrconv.DamageCut
		}
	} else {
		if errors.Is(err, io.EOF) {
			s.reportOmittedRecords()
		}
		return err
	}
	if d.IsTail() {
		s.reportOmittedRecords()
	}
	d.Err = &model.DecodeError{Offset: d.Offset, Err: err}
	return s.setDamageLength(d, length)
}

// setDamageLength sets the length of d. For corruption, only a caller that recovers receives it.
func (s *source) setDamageLength(d *rrconv.DamageError, length int64) error {
	if d.IsTail() || s.options.Recover != nil {
		d.Length = length
	}
	return d
}

func (s *source) reportOmittedRecords() {
	var parts []string
	if n := s.contents.AttachmentCount; n > 0 {
		parts = append(parts, humanize.Count(n, "attachment"))
	}
	if n := s.contents.MetadataCount; n > 0 {
		parts = append(parts, humanize.Count(n, "metadata record"))
	}
	if parts == nil {
		return
	}
	text := "left out " + strings.Join(parts, " and ") + ", as only messages are read"
	if s.options.Notify != nil && !s.hasReportedOmitted {
		s.options.Notify(notice.Notice{Kind: notice.LeftOut, Text: text})
	}
	s.hasReportedOmitted = true
}
