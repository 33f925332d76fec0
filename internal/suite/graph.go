package suite

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

// carriedField is the name under which a format without metadata holds rrconv's carried data.
const carriedField = "_rr"

// conversionGraph converts one vector along its paths. Paths merge wherever they give the same bytes, so each conversion of
// each log is cached and runs once.
type conversionGraph struct {
	vector *Vector
	routes *routes
	logs   []*encodedLog
}

// encodedLog is the vector encoded in one format.
type encodedLog struct {
	format string
	data   []byte
	// err is why the log could not be written, or does not decode to the vector's messages.
	err  error
	next map[step]*encodedLog
}

type step struct {
	format string
	table  v4.StringTable
}

// start is the beginning of a path. Its Data is nil if the format must first encode the vector.
type start struct {
	Encoding
	// exact is set if the round trip must reproduce the bytes.
	exact bool
	// first returns the log, and does the work only once.
	first func() *encodedLog
}

func newConversionGraph(v *Vector, r *routes) *conversionGraph {
	return &conversionGraph{vector: v, routes: r}
}

func (j *conversionGraph) startsIn(f rrconv.Format) []start {
	var starts []start
	for _, e := range j.vector.Encodings {
		if e.Format == f.Name {
			exact := f.Name == exactFormat && j.vector.Kind == Valid
			starts = append(starts, start{e, exact, sync.OnceValue(func() *encodedLog { return j.readEncoding(e) })})
		}
	}
	if starts == nil && f.NewEncoder != nil {
		e := Encoding{Format: f.Name, Origin: Rrconv}
		starts = append(starts, start{e, f.Name == exactFormat, sync.OnceValue(func() *encodedLog { return j.encodeVector(f.Name) })})
	}
	return starts
}

// checkPath checks the first law after each step of a case's path, and then the second on the way back.
func (j *conversionGraph) checkPath(ctx context.Context, s start, c *Case) error {
	current := s.first()
	if current.err != nil {
		return fmt.Errorf("reading %s: %w", s.Label(), current.err)
	}
	for _, format := range c.Path[1:] {
		next := j.convert(ctx, current, format, c.StringTable)
		if c.Invalid {
			return checkWriteRefused(j.vector, next)
		}
		if next.err != nil {
			return fmt.Errorf("%s to %s: %w", current.format, format, next.err)
		}
		current = next
	}
	if len(c.Path) == 1 || !slices.Contains(j.routes.targets, s.Format) {
		return nil
	}
	returned := current
	if current.format != s.Format {
		returned = j.convert(ctx, current, s.Format, c.StringTable)
	}
	if err := s.checkReturned(returned); err != nil {
		return fmt.Errorf("back from %s to %s: %w", current.format, s.Format, err)
	}
	return nil
}

func checkWriteRefused(v *Vector, l *encodedLog) error {
	if _, refused := errors.AsType[*model.EncodeError](l.err); refused {
		return nil
	}
	return notRefusedError(v)
}

// checkReturned checks the result of a round trip.
func (s start) checkReturned(returned *encodedLog) error {
	switch field := []byte(carriedField); {
	case returned.err != nil:
		return returned.err
	case s.exact:
		return compareBytes(s.first().data, returned.data)
	case s.Origin != Rrconv && bytes.Contains(returned.data, field) && !bytes.Contains(s.Data, field):
		return fmt.Errorf("the log came back with carried data, in %s", carriedField)
	}
	return nil
}

// readEncoding decodes a vector's stored bytes, which may mix v2 and v4.
func (j *conversionGraph) readEncoding(e Encoding) *encodedLog {
	l := &encodedLog{format: e.Format, data: e.Data, next: map[step]*encodedLog{}}
	l.err = j.checkMeaning(func() ([]*model.Message, error) { return Decode(e.Data, j.readOptions(e.Format)) })
	return l
}

func (j *conversionGraph) encodeVector(format string) *encodedLog {
	return j.internLog(format, func() ([]byte, error) { return Encode(j.vector.Messages, j.routes.writeOptions(format, "")) })
}

// convert converts a log as the command line does, with a decoder that reuses its memory.
func (j *conversionGraph) convert(ctx context.Context, from *encodedLog, format string, table v4.StringTable) *encodedLog {
	s := step{format, table}
	if !slices.Contains(j.routes.stringTableFormats, format) {
		s.table = ""
	}
	if from.next[s] == nil {
		from.next[s] = j.internLog(format, func() ([]byte, error) {
			var out bytes.Buffer
			o := rrconv.ConvertOptions{Read: j.readOptions(from.format), Write: j.routes.writeOptions(format, s.table), Workers: 1}
			_, err := rrconv.Convert(ctx, &out, bytes.NewReader(from.data), o)
			return out.Bytes(), err
		})
	}
	return from.next[s]
}

// internLog calls write, and returns the existing log if one has the same bytes.
func (j *conversionGraph) internLog(format string, write func() ([]byte, error)) *encodedLog {
	l := &encodedLog{format: format, next: map[step]*encodedLog{}}
	if l.err = recoverPanic(func() (err error) { l.data, err = write(); return err }); l.err != nil {
		return l
	}
	for _, known := range j.logs {
		if known.format == format && bytes.Equal(known.data, l.data) {
			return known
		}
	}
	l.err = j.checkMeaning(func() ([]*model.Message, error) {
		f, err := j.routes.formats.Lookup(format)
		if err != nil {
			return nil, err
		}
		return decodeOnly(l.data, f)
	})
	j.logs = append(j.logs, l)
	return l
}

// checkMeaning checks that decode returns the vector's messages.
func (j *conversionGraph) checkMeaning(decode func() ([]*model.Message, error)) error {
	return recoverPanic(func() error {
		got, err := decode()
		if err != nil {
			return err
		}
		return compareLogs(j.vector.Messages, got)
	})
}

func (j *conversionGraph) readOptions(format string) rrconv.ReadOptions {
	return rrconv.ReadOptions{Format: format, Formats: j.routes.formats}
}

// Vectors plans to read each vector, and to send it along every pair and every chain of three formats.
func Vectors(vectors []Vector, formats rrconv.Table) Plan {
	r := newRoutes(formats)
	plan := make(Plan, len(vectors))
	for i := range vectors {
		if v := &vectors[i]; v.Kind == Invalid {
			plan[i] = refusalCases(v, formats)
		} else {
			plan[i] = append(newConversionGraph(v, r).cases(), sinkCases(v, formats)...)
		}
	}
	return plan
}

func refusalCases(v *Vector, formats rrconv.Table) []*Case {
	var cases []*Case
	for _, e := range v.Encodings {
		c := newCase(v.Name, e.Label(), []string{e.Format}, "")
		c.Invalid = true
		c.check = func(context.Context, *Case) error {
			_, err := Decode(e.Data, rrconv.ReadOptions{Format: e.Format, Formats: formats})
			if err == nil {
				return notRefusedError(v)
			}
			return nil
		}
		cases = append(cases, c)
	}
	return cases
}

func notRefusedError(v *Vector) error {
	return fmt.Errorf("accepted, but has to be refused: %s", v.About)
}

func (j *conversionGraph) cases() []*Case {
	var cases []*Case
	for _, f := range j.routes.formats {
		if f.NewDecoder == nil || slices.Contains(j.vector.RefusedBy, f.Name) {
			continue
		}
		for i, s := range j.startsIn(f) {
			paths := append([][]string{{f.Name}}, j.routes.pairsFrom(f.Name)...)
			// Once read, a format's other variants are the same messages.
			if i == 0 {
				paths = append(paths, j.routes.chainsFrom(f.Name)...)
			}
			for _, path := range paths {
				cases = append(cases, j.casesAlong(s, path)...)
			}
		}
	}
	return cases
}

func (j *conversionGraph) casesAlong(s start, path []string) []*Case {
	isRefuser := func(format string) bool { return slices.Contains(j.vector.RefusedBy, format) }
	if len(path) > 2 && slices.ContainsFunc(path, isRefuser) {
		return nil
	}
	var cases []*Case
	for _, table := range j.routes.tablesFor(path[1:]) {
		c := newCase(j.vector.Name, s.Label(), path, table)
		c.Invalid, c.size = isRefuser(path[len(path)-1]), int64(len(s.Data))
		c.check = func(ctx context.Context, c *Case) error { return j.checkPath(ctx, s, c) }
		cases = append(cases, c)
	}
	return cases
}
