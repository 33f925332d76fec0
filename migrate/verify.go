package migrate

import (
	"errors"
	"fmt"
	"io"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/model"
)

// mismatch describes how an output differs from its source.
type mismatch struct{ error }

func mismatchf(format string, args ...any) error { return mismatch{fmt.Errorf(format, args...)} }

// verify compares the file at a path with the source, a log message by message. The sums in the Result
// are of the very bytes that were compared.
func (j *job) verify(path string) (Result, error) {
	file, err := openFile(j.ctx, path, nil)
	if err != nil {
		return Result{}, wrapWithName(j.displayPath(j.source.output), err)
	}
	defer file.Close()
	source, output := newHashingReader(j.in), newHashingReader(file)
	source.isAsync, output.isAsync = j.workers > 1, j.workers > 1
	record := Result{IsOtherFile: true, Notices: j.source.notices}
	if j.source.kind == logFile {
		record, err = j.compareMessages(source, output.reader(file))
	} else {
		_, err = j.in.Seek(0, io.SeekStart)
	}
	if err != nil {
		return Result{}, err
	}
	if record.sourceSum, err = source.finish(); err == nil {
		record.outputSum, err = output.finish()
	}
	if err == nil && record.IsOtherFile && record.outputSum != record.sourceSum {
		err = mismatchf("its bytes differ from the source's")
	}
	record.Source, record.sourceRoot, record.Output = j.source.name, j.root, j.source.output
	record.SourceSize, record.OutputSize = source.size, output.size
	return record, err
}

// compareMessages returns the message count, the loss and the notices of a log whose output has the same messages.
func (j *job) compareMessages(source *hashingReader, output io.Reader) (Result, error) {
	log, err := j.readSource(source)
	if err != nil {
		return Result{}, err
	}
	written, err := rrconv.NewReader(output, j.readOptions())
	if err == nil {
		err = compare(log, written)
	}
	if err != nil {
		return Result{}, err
	}
	record := log.found
	record.Messages = written.Position().Message
	if record.Messages == 0 {
		record.Notices = append(record.Notices, "the log is empty")
	}
	return record, nil
}

func compare(source *sourceLog, output *rrconv.Reader) error {
	for number := 1; ; number++ {
		expected, err := source.next()
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		got, err := output.Next()
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return mismatch{err}
		case got == nil && expected == nil:
			return nil
		case got == nil:
			return mismatchf("it ends before message %d", number)
		case expected == nil:
			return mismatchf("it has messages after the source's last one")
		case !got.Equal(expected):
			return mismatchf("message %d differs", number)
		case output.Format().Name != "v4":
			return mismatchf("message %d is not v4", number)
		}
	}
}

// sourceLog reads a source under migrate's rules for damage.
type sourceLog struct {
	*rrconv.Reader
	found Result // the loss and the notices so far
}

// readOptions read v2 and v4 alike, and nothing else.
func (j *job) readOptions() rrconv.ReadOptions {
	return rrconv.ReadOptions{Format: "v4", Formats: j.formats, Limits: j.Limits, Reuse: true}
}

// readSource opens the source at its first byte. It reads via through unless that is nil.
func (j *job) readSource(through *hashingReader) (log *sourceLog, err error) {
	if _, err := j.in.Seek(0, io.SeekStart); err != nil {
		return nil, disk.WithoutPath(err)
	}
	var src io.Reader = j.in
	if through != nil {
		src = through.reader(j.in)
	}
	log = &sourceLog{}
	o := j.readOptions()
	o.Notify = func(n rrconv.Notice) {
		if n.Kind != rrconv.NoticeReadAs { // v2 input is expected
			log.found.Notices = append(log.found.Notices, n.Text)
		}
	}
	if j.Recover {
		o.Recover = log.found.addLoss
	}
	log.Reader, err = rrconv.NewReader(src, o)
	return log, err
}

// next returns io.EOF after a lost tail too, unless the log has no complete message.
func (l *sourceLog) next() (*model.Message, error) {
	m, err := l.Next()
	if err == nil {
		return m, nil
	}
	if d, ok := errors.AsType[*rrconv.DamageError](err); ok && d.IsTail() {
		l.found.addLoss(d)
		err = io.EOF
	}
	if errors.Is(err, io.EOF) && l.found.LostRanges > 0 && l.Position().Message == 0 {
		return nil, errors.New("no whole message was found: " + l.found.Loss[0].Reason)
	}
	return nil, err
}
