package suite

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

// maxGrowthFactor is how many times larger a message may be in the intermediate format.
const maxGrowthFactor = 4

// roundTrip streams the file into the format via and back, and compares both results with the file.
func (u *userFile) roundTrip(ctx context.Context, via string, table v4.StringTable) error {
	intermediate, intermediateWriter := io.Pipe()
	returned, returnedWriter := io.Pipe()
	stages, ctx := errgroup.WithContext(ctx)
	// The pipes are closed only after a stage's error has been recorded, so that this error is the one returned.
	context.AfterFunc(ctx, func() {
		intermediateWriter.CloseWithError(context.Canceled)
		returnedWriter.CloseWithError(context.Canceled)
	})
	stage := func(name string, out io.Closer, work func() error) {
		stages.Go(func() error {
			if err := recoverPanic(work); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			return out.Close()
		})
	}
	out, back := u.format+" to "+via, "back from "+via+" to "+u.native
	stage(out, intermediateWriter, func() error { return u.send(ctx, intermediateWriter, u.routes.writeOptions(via, table)) })
	stage(out, returnedWriter, func() error {
		return u.relay(ctx, returnedWriter, intermediate, via, u.routes.writeOptions(u.native, table))
	})
	stage(back, returned, func() error { return u.receive(returned) })
	return stages.Wait()
}

func (u *userFile) send(ctx context.Context, dst io.Writer, o rrconv.WriteOptions) error {
	f, err := os.Open(u.path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = rrconv.Convert(ctx, dst, f, rrconv.ConvertOptions{Read: u.options, Write: o, Workers: 1})
	return err
}

// relay converts src, which is in the format via, and checks each message as it passes.
func (u *userFile) relay(ctx context.Context, dst io.Writer, src io.Reader, via string, o rrconv.WriteOptions) error {
	return u.read(nil, func(original *rrconv.Reader) error {
		check := func(m *model.Message) (bool, error) { return true, compareWithNext(original, m) }
		options := rrconv.ConvertOptions{Read: u.intermediateOptions(via), Write: o, Edit: check, Workers: 1}
		if _, err := rrconv.Convert(ctx, dst, src, options); err != nil {
			return err
		}
		return checkEOF(original)
	})
}

func (u *userFile) receive(returned io.Reader) error {
	if u.exact {
		f, err := os.Open(u.path)
		if err != nil {
			return err
		}
		defer f.Close()
		returned = &byteCheck{returned: returned, original: uncompressed(f)}
	}
	r, err := rrconv.NewReader(returned, u.intermediateOptions(u.native))
	if err != nil {
		return err
	}
	return u.read(nil, func(original *rrconv.Reader) error {
		for m, err := range r.All() {
			if err == nil {
				err = compareWithNext(original, m)
			}
			if err != nil {
				return err
			}
		}
		return checkEOF(original)
	})
}

// intermediateOptions returns the options for reading a stage's output: only that format, with a larger size limit.
func (u *userFile) intermediateOptions(format string) rrconv.ReadOptions {
	f, _ := u.routes.formats.Lookup(format) // the name comes from the table
	limits := u.options.Limits.WithDefaults()
	limits.MaxMessageSize = min(limits.MaxMessageSize, math.MaxInt/maxGrowthFactor) * maxGrowthFactor
	return rrconv.ReadOptions{Format: format, Formats: rrconv.Table{f}, Limits: limits, Reuse: true}
}

func compareWithNext(original *rrconv.Reader, got *model.Message) error {
	want, err := original.Next()
	if errors.Is(err, io.EOF) {
		return fmt.Errorf("number of messages: want %d, got more", original.Position().Message)
	} else if err != nil {
		return err
	}
	return compareMessages(original.Position().Message, want, got)
}

func checkEOF(original *rrconv.Reader) error {
	if _, err := original.Next(); err == nil {
		return fmt.Errorf("message %d and any after it are lost", original.Position().Message)
	} else if !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

func uncompressed(f io.Reader) io.Reader {
	buffered := bufio.NewReader(f)
	head, _ := buffered.Peek(compress.MagicSize) // a failure shows again at the first read
	if kind := compress.Detect(head); kind != compress.None {
		return compress.NewReader(buffered, kind)
	}
	return buffered
}

// byteCheck forwards a v2 log, and fails where it differs from the original. A zero matches any byte, since the
// reserved field is not preserved. Anywhere else a zero would change a message, which is checked too.
type byteCheck struct {
	returned, original io.Reader
	want               []byte
	offset             int64
}

func (b *byteCheck) Read(p []byte) (int, error) {
	n, err := b.returned.Read(p)
	b.want = slices.Grow(b.want[:0], n)[:n]
	if _, err := io.ReadFull(b.original, b.want); err != nil {
		return 0, fmt.Errorf("the original has no match for the bytes from %d on: %s", b.offset, err.Error())
	}
	for i, got := range p[:n] {
		if got != b.want[i] && got != 0 {
			return 0, byteMismatchError(b.offset+int64(i), b.want[i], got)
		}
	}
	b.offset += int64(n)
	return n, err
}
