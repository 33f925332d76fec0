package source

import (
	"io"

	"github.com/rrconv/rrconv/internal/window"
)

// Input is the bytes of a log, over which there may be several passes.
type Input struct {
	Name string

	data      io.Reader
	file      *window.File // nil for a pipe or the like, whose next byte may be long in coming
	isWatched bool
	main      *window.Window // nil before the main pass and once that is over
	taken     int64          // the bytes that it has made use of
	read      int64
}

// NewInput returns the Input that starts where data stands.
func NewInput(name string, data io.Reader) *Input {
	return &Input{Name: name, data: data, file: window.AsFile(data)}
}

// IsLive reports whether the input is a pipe or the like, and so may be the only copy.
func (in *Input) IsLive() bool { return in.file == nil }

// Wrap puts a reader in front of a live input.
func (in *Input) Wrap(wrap func(io.Reader) io.Reader) { in.data = wrap(in.data) }

// CanReread reports whether [Input.Reopen] works.
func (in *Input) CanReread() bool { return in.file != nil && in.file.Section(0) != nil }

// BytesRead returns how far the main pass has come.
func (in *Input) BytesRead() int64 {
	in.note()
	return in.taken
}

func (in *Input) note() {
	if in.main != nil {
		in.taken = in.main.Offset()
		in.read = in.taken + int64(len(in.main.Bytes()))
	}
}

// Open starts the main pass, which reads the input itself. It reads enough to tell the compression and the format.
func (in *Input) Open(o Options) (*Log, error) {
	var size int64
	if in.file != nil {
		in.watch()
		size = in.file.Size
	}
	in.main = window.New(in.data, size)
	return open(in, in.main, o)
}

// Reopen starts a pass before the main one, or after it. A later one gets the same bytes, even of a file that grows.
func (in *Input) Reopen(o Options) (*Log, error) {
	in.watch()
	section := in.section()
	return open(in, window.New(section, section.Size()), o)
}

func (in *Input) section() *io.SectionReader {
	in.note()
	return in.file.Section(max(in.file.Size, in.read))
}

func (in *Input) watch() {
	if !in.isWatched {
		in.isWatched = true
		in.file.Snapshot()
	}
}

// changed returns an error if what was read may not be what the file held.
func (in *Input) changed() error {
	if in.file == nil {
		return nil
	}
	return in.file.CheckUnchanged(in.BytesRead())
}

// release lets go of a pass's buffers, since a merge may have thousands of inputs.
func (in *Input) release(raw *window.Window) {
	if in.main == raw {
		in.note()
		in.main = nil
	}
}
