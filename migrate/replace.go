package migrate

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
)

// checkReplaceable fails unless the source contains every readable message of the existing output, in order. If onlyCount is
// true, it only needs as many messages. That applies if the output has changed and the source has not, so that a differing
// message means a corrupt output.
func (j *job) checkReplaceable(onlyCount bool) error {
	display := j.displayPath(j.source.output)
	file, err := openFile(j.ctx, j.outputPath(j.source.output), nil)
	if err != nil {
		return wrapWithName(display, err)
	}
	defer file.Close()
	var overLimit error // a message that is skipped for its size could still be lost
	o := j.readOptions()
	o.Format, o.FileName = "", ".rr4"
	o.Recover = func(d *rrconv.DamageError) {
		if limit, ok := errors.AsType[*model.LimitError](d); ok {
			overLimit = limit
		}
	}
	old, err := rrconv.NewReader(file, o)
	if err != nil {
		return keptError(display, "it cannot be read: %v", err)
	}
	source, err := j.readSource(nil)
	if err != nil {
		return err
	}
	for kept, err := range old.All() {
		if err != nil {
			return keptError(display, "it cannot be read: %v", err)
		}
		m, err := source.next()
		for err == nil && !onlyCount && !m.Equal(kept) {
			m, err = source.next()
		}
		if errors.Is(err, io.EOF) {
			return keptError(display, "the source no longer gives its message %d", old.Position().Message)
		} else if err != nil {
			return err
		}
	}
	if overLimit != nil && (!onlyCount || !source.isUndamaged()) {
		return keptError(display, "it cannot all be read: %v", overLimit)
	}
	return nil
}

// planBackup returns the record under which to keep an outdated copy, whose checksum is outputSum. It returns nil if the copy is
// a prefix of the source, so that replacing it loses nothing.
func (j *job) planBackup(listed Result, existing fs.FileInfo, outputSum string) (*Result, error) {
	prefixSum, err := newHashingReader(io.NewSectionReader(j.in, 0, existing.Size())).finish()
	if err != nil || prefixSum == outputSum {
		return nil, err
	}
	listed.Output, listed.OutputSize, listed.outputSum = listed.Output+".replaced-"+outputSum[:12], existing.Size(), outputSum
	return &listed, nil
}

// moveToBackup renames the output to backup.Output, and lists that in the manifest. A file of that name has the same checksum.
func (j *job) moveToBackup(backup Result) error {
	if err := os.Rename(j.outputPath(j.source.output), j.outputPath(backup.Output)); err != nil {
		return wrapWithName(j.displayPath(backup.Output), err)
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.manifest.add(backup)
}

// isUndamaged reads the rest of the log, and reports whether none of it is lost.
func (l *sourceLog) isUndamaged() bool {
	_, err := l.next()
	for err == nil {
		_, err = l.next()
	}
	return errors.Is(err, io.EOF) && l.found.LostRanges == 0
}

// KeptError is the Err of a [Result] whose source has failed because replacing its output would lose messages.
type KeptError struct{ output, reason string }

func (e *KeptError) Error() string { return e.output + " is kept, since " + e.reason }

func keptError(output, format string, args ...any) error {
	return &KeptError{output, fmt.Sprintf(format, args...)}
}
