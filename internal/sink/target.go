package sink

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"sync/atomic"
)

// outputTarget is where one output or one part goes: a file or a directory.
type outputTarget struct {
	name   string
	stream *outputStream // nil for a directory
	create Create        // nil for a file

	// A part's file is created only once the part before it is complete, since that may give the other its name.
	open   func() error
	err    error
	file   io.WriteCloser
	closed bool
}

func (out *Output) openSingleTarget(dst io.Writer) (p *outputTarget, err error) {
	p = &outputTarget{name: out.options.FileName}
	if out.options.Create != nil {
		p.create = out.create
	} else {
		p.stream, err = newStream(dst, p.name, &out.bytes, out.indexing())
	}
	return p, err
}

// openPartTarget returns a place that closes the one before it, which may be nil, when it is first used.
func (out *Output) openPartTarget(name string, isDirectory bool, before *outputTarget) (p *outputTarget, err error) {
	p = &outputTarget{name: name}
	p.open = func() (err error) {
		if before != nil {
			err = before.close()
		}
		if err == nil && !isDirectory {
			p.file, err = out.create(name)
		}
		return err
	}
	if !isDirectory {
		p.stream, err = newStream(p, name, new(atomic.Int64), out.indexing())
		return p, err
	}
	p.create = func(file string) (io.WriteCloser, error) {
		if err := cmp.Or(checkLocal(file), p.begin()); err != nil {
			return nil, err
		}
		return out.create(filepath.Join(name, file))
	}
	return p, nil
}

func (out *Output) indexing() *indexOptions {
	if f := out.options.OutputFormat; f.NewEncoder != nil {
		return &indexOptions{Workers: out.options.Workers, IsInexact: out.options.Plain}
	}
	return nil
}

func checkLocal(name string) error {
	if !filepath.IsLocal(name) {
		return fmt.Errorf("the name %q leads out of the folder", name)
	}
	return nil
}

func (out *Output) create(name string) (io.WriteCloser, error) {
	if err := checkLocal(name); err != nil {
		return nil, err
	}
	file, err := out.options.Create(name)
	if err != nil {
		return nil, err
	}
	return countWrites(file, &out.bytes), nil
}

func (p *outputTarget) begin() error {
	if open := p.open; open != nil {
		p.open = nil
		p.err = open()
	}
	return p.err
}

// Write is what a part's stream writes to.
func (p *outputTarget) Write(data []byte) (int, error) {
	if err := p.begin(); err != nil {
		return 0, err
	}
	return p.file.Write(data)
}

// dst returns nil for a directory.
func (p *outputTarget) dst() io.Writer {
	if p.stream == nil {
		return nil
	}
	return p.stream
}

// failure returns the error of an earlier write.
func (p *outputTarget) failure() error {
	if p.stream == nil {
		return nil
	}
	return p.stream.Err()
}

func (p *outputTarget) flush() error {
	if p.stream == nil {
		return nil
	}
	return p.stream.Flush()
}

func (p *outputTarget) close() error {
	if p.closed {
		return nil
	}
	p.closed = true
	err := p.begin()
	if p.stream != nil {
		err = cmp.Or(err, p.stream.Close())
	}
	if p.file != nil {
		err = cmp.Or(err, p.file.Close())
	}
	return err
}
