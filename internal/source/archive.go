package source

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/window"
	"github.com/rrconv/rrconv/model"
)

// openArchive returns nil unless the input is a file with a valid index. That is known by its end, since its start may be damaged.
func (l *Log) openArchive() *compress.ArchiveReader {
	const textAllowance, frameAllowance = 4, 32 << 20
	if !l.input.CanReread() || l.Compression != compress.Zstd && l.Compression != compress.None {
		return nil
	}
	if _, isPlain := l.options.Formats.Detect(l.raw.Bytes()); isPlain && l.Compression == compress.None {
		return nil
	}
	frames, _ := compress.LoadIndex(l.input.file.Section(l.raw.Size())) // without it the answer is the same
	isTooLarge := func(f compress.Frame) bool {
		return (f.Size-frameAllowance)/textAllowance > int64(l.options.Limits.MaxMessageSize)
	}
	if frames == nil || slices.ContainsFunc(frames, isTooLarge) {
		return nil
	}
	l.Compression = compress.Zstd
	return compress.NewArchiveReader(l.raw, frames, l.options.Workers)
}

// startArchive finds the format, and returns the bytes to read in it.
func (l *Log) startArchive() (in *window.Window, err error) {
	l.Start, err = chooseFormat(window.New(bytes.NewReader(l.archive.Head()), 0), l.options)
	l.archive.StopsAtGaps = l.Start.NewDecoder != nil
	in = window.New(l.archive, 0)
	in.Fill(1)
	if l.options.Skip != nil && l.archive.StopsAtGaps && l.Start.Stateless {
		l.archive.Skip = func(f compress.Frame) bool {
			return l.options.Skip(format.Span{
				First: f.First - l.lost, Messages: f.Messages, Untimed: f.Untimed, MinTime: f.MinTime, MaxTime: f.MaxTime, HasIntroductions: f.Introduces,
			})
		}
	}
	return in, err
}

// startUnpacker is startArchive for compressed input that has no index to go by.
func (l *Log) startUnpacker(unpacker *compress.Reader) (in *window.Window, err error) {
	l.decompressor = unpacker
	unpacker.VerifyFrames(!l.input.CanReread())
	in = window.New(unpacker, 0)
	head := in
	if !in.Fill(1) && unpacker.LostFrame() != nil {
		head = window.New(bytes.NewReader(unpacker.LostFrame()), 0)
	}
	l.Start, err = chooseFormat(head, l.options)
	return in, err
}

// scan is the Scanner's Next, across the frames of an archive that are skipped or lost. To the Scanner, each is the end.
func (f *frames) scan(m *model.Message) error {
	for {
		err := f.scanner.Next(m)
		d, isDamage := err.(*format.DamageError) //nolint:errorlint // the Scanner does not wrap it
		if errors.Is(err, io.EOF) && f.log.decompressor != nil {
			return f.checkEndOfStream()
		}
		if f.log.archive == nil || !errors.Is(err, io.EOF) && (!isDamage || !d.IsTail()) {
			return err
		}
		gap, isGap := f.log.archive.SkipGap()
		switch {
		case !isGap:
			return err
		case isDamage:
			d.Kind = format.DamageCorrupt // complete messages follow it
			return d
		case gap.IsSkipped:
			f.scanner.Restart(gap.Messages, gap.Size)
			continue
		}
		d = &format.DamageError{Kind: format.DamageCorrupt, Offset: gap.Offset}
		d.Err = &model.DecodeError{Message: f.position().Message + 1, Offset: gap.Offset, Err: gap.Err}
		if f.log.options.Recover == nil {
			return d
		}
		d.Length, f.log.lost = gap.Size, f.log.lost+gap.Messages
		f.recover(d, true)
		f.scanner.Restart(0, gap.Size)
	}
}

// checkEndOfStream returns io.EOF, or damage if the compressed input is an archive that is truncated after a frame.
func (f *frames) checkEndOfStream() error {
	last := f.position()
	if !f.log.decompressor.EndsLikeTruncatedArchive(last.Size) {
		return io.EOF
	}
	d := &format.DamageError{Kind: format.DamageCut, Offset: last.Offset + last.Size}
	cause := &compress.Error{Kind: compress.Zstd, Truncated: true, Err: compress.ErrIndexMissing}
	d.Err = &model.DecodeError{Message: last.Message + 1, Offset: d.Offset, Err: cause}
	if f.log.options.Recover == nil {
		return d
	}
	f.recover(d, false)
	return io.EOF
}
