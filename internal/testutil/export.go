package testutil

import (
	"bytes"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
)

// Export holds the files and notices of an export.
type Export struct {
	// Files has a single file under the name "".
	Files   map[string]*bytes.Buffer
	Notices []rrconv.Notice
	Skipped []string
	Err     error
}

// Create is that of [rrconv.WriteOptions].
func (e *Export) Create(name string) (io.WriteCloser, error) {
	file := new(bytes.Buffer)
	e.Files[filepath.ToSlash(name)] = file
	return struct {
		io.Writer
		io.Closer
	}{file, io.NopCloser(nil)}, nil
}

// Watch returns an empty Export that gets the notices of o.
func Watch(o *rrconv.WriteOptions) *Export {
	e := &Export{Files: map[string]*bytes.Buffer{}}
	o.Notify = func(n rrconv.Notice) { e.Notices = append(e.Notices, n) }
	o.Skipped = func(err *model.EncodeError) { e.Skipped = append(e.Skipped, err.Error()) }
	return e
}

// ExportTo writes messages in a format: into a directory if o.FileName is "/", and otherwise as one file or its parts.
func ExportTo(f rrconv.Format, o rrconv.WriteOptions, messages ...*model.Message) *Export {
	e := Watch(&o)
	o.Format, o.Formats = f.Name, rrconv.Table{f}
	if o.FileName == "/" || o.SplitEvery > 0 {
		o.Create = e.Create
	}
	var file []byte
	file, e.Err = Write(o, messages...)
	if o.Create == nil {
		e.Files[""] = bytes.NewBuffer(file)
	}
	return e
}

// Names returns those of the files, sorted.
func (e *Export) Names() []string { return slices.Sorted(maps.Keys(e.Files)) }

// Said returns the notices, each as a line "kind: text".
func (e *Export) Said() (lines string) {
	for _, n := range e.Notices {
		lines += string(n.Kind) + ": " + n.Text + "\n"
	}
	return lines
}

// Event returns a message on the topic lab/MEMBER, with a Unix time in seconds.
func Event(member string, seconds float64, elements ...model.Element) *model.Message {
	m := model.NewMessage(model.EventReq, "lab", member, elements...)
	m.SetTime(time.UnixMicro(int64(seconds * 1e6)))
	return m
}
