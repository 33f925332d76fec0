package rrconv

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"os"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/logfile"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/sink"
	"github.com/rrconv/rrconv/internal/source"
	"github.com/rrconv/rrconv/model"
)

// Reader reads the messages of a log, and holds one at a time.
type Reader struct {
	in     *input
	file   io.Closer // nil unless the Reader has opened it
	src    pipeline.Source
	runner *pipeline.Runner
	queue  recordQueue
	// returnedCount is the number of records in queue that have been returned.
	returnedCount int
	err           error
}

// recordQueue is the sink of a Reader. Its records are valid until the source is read again.
type recordQueue struct {
	records []format.Record
	// scanSink, if not nil, receives the records instead.
	scanSink format.RecordSink
}

func (q *recordQueue) Process(r *format.Record) error {
	if q.scanSink != nil {
		return q.scanSink.Process(r)
	}
	q.records = append(q.records, *r)
	return nil
}

func (q *recordQueue) NewWorker() pipeline.Worker { return q.scanSink.NewWorker() }

// Open returns a Reader of the log with this name, whatever its format and compression. It may be the directory of a
// ROS 2 bag. The caller must close the Reader.
func Open(name string, o ReadOptions) (*Reader, error) {
	file, err := logfile.OpenLog(name)
	if err != nil {
		return nil, err
	}
	o.FileName = name
	r, err := NewReader(file, o)
	if err != nil {
		return nil, errors.Join(&os.PathError{Op: "read", Path: name, Err: err}, file.Close())
	}
	r.file = file
	return r, nil
}

// NewReader returns a Reader of src. It reads enough of src to tell the compression and the format.
func NewReader(src io.Reader, o ReadOptions) (*Reader, error) {
	in, err := newInput([]*source.Input{source.NewInput(o.FileName, src)}, false, o, sink.Options{})
	if err != nil {
		return nil, err
	}
	if err := in.open(context.Background()); err != nil {
		return nil, err
	}
	return &Reader{in: in}, nil
}

// Close frees any temporary files, and closes the log if [Open] has opened it.
func (r *Reader) Close() error {
	r.in.Close()
	if r.file == nil {
		return nil
	}
	return r.file.Close()
}

// Format returns the format of the last message read, or before any, that of the log's start.
// For a [Source] it is always the Source's own.
func (r *Reader) Format() Format { return r.in.single.Format() }

// Source returns the Source that reads the input, or nil if that is a sequence of frames.
func (r *Reader) Source() Source { return r.in.single.Source() }

// Compression returns "gzip", "zstd", "xz", "bzip2" or "".
func (r *Reader) Compression() string { return string(r.in.single.Compression) }

// Position returns the position of the last message read.
func (r *Reader) Position() Position { return r.Origin().Position }

// Origin returns the position of the last message read, and the format that it was in itself.
func (r *Reader) Origin() Origin {
	if r.returnedCount > 0 {
		return r.queue.records[r.returnedCount-1].Origin()
	}
	return Origin{Position: r.in.single.Position(), Format: r.in.single.LastFormat()}
}

// Next returns the next message, which is the caller's to keep unless [ReadOptions.Reuse] is set.
//
// At a clean end it returns [io.EOF]. Damage in a binary format is a [*DamageError], an error in
// text is a [*model.DecodeError], and a failure to read is the source's own error. A file that has
// shrunk or been written over meanwhile is an error too. After an error, every call returns it again.
func (r *Reader) Next() (*model.Message, error) {
	switch next, err := r.readRecord(); {
	case err != nil:
		return nil, err
	case r.in.options.Reuse:
		return next.Message, nil
	default:
		return next.Message.Clone(), nil
	}
}

func (r *Reader) start(ctx context.Context) {
	if r.runner == nil {
		r.err = r.in.prepare(ctx, ctx)
		r.src, r.runner = r.in.source(), pipeline.NewRunner(buildStages(ctx, r.in, nil, r.in.main), &r.queue)
	}
}

// readRecord returns a record that is valid until the next call. After an error, it always returns that error.
func (r *Reader) readRecord() (*format.Record, error) {
	r.start(context.Background())
	for r.returnedCount == len(r.queue.records) {
		r.queue.records, r.returnedCount = r.queue.records[:0], 0
		if r.err != nil {
			return nil, r.err
		}
		record, err := r.src.Next()
		if err == nil {
			err = r.runner.Process(record)
		}
		if err != nil {
			r.stop(err)
		}
	}
	r.returnedCount++
	return &r.queue.records[r.returnedCount-1], nil
}

func (r *Reader) stop(err error) {
	if errors.Is(err, io.EOF) || format.IsTailOrNil(err) {
		endErr := r.in.end(r.runner, r.in.main)
		err = cmp.Or(endErr, r.in.loss, err)
		r.in.main.reportCounts(func(*format.Record) bool { return true })
	}
	r.err = err
	r.in.Close()
}

// All yields what [Reader.Next] returns. It ends after an error, and without one at a clean end.
func (r *Reader) All() iter.Seq2[*model.Message, error] {
	return func(yield func(*model.Message, error) bool) {
		for {
			m, err := r.Next()
			if errors.Is(err, io.EOF) || !yield(m, err) || err != nil {
				return
			}
		}
	}
}

// Scan passes the rest of the log to sink, in parallel where the input allows.
// It returns nil at a clean end, and otherwise the error of ctx, sink or [Reader.Next].
func (r *Reader) Scan(ctx context.Context, sink format.RecordSink) error {
	r.in.isScanned = true
	r.start(ctx)
	for ; r.returnedCount < len(r.queue.records); r.returnedCount++ {
		if err := sink.Process(&r.queue.records[r.returnedCount]); err != nil {
			return err
		}
	}
	r.queue, r.returnedCount = recordQueue{scanSink: sink}, 0
	defer func() { r.queue.scanSink = nil }()
	if r.err == nil {
		err := r.runner.Run(ctx, r.src, r.in.workers)
		if !format.IsTailOrNil(err) {
			return err // the source repeats an error of its own
		}
		r.stop(cmp.Or(err, io.EOF))
	}
	if errors.Is(r.err, io.EOF) {
		return nil
	}
	return r.err
}
