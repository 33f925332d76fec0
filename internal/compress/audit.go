package compress

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/rrconv/rrconv/internal/humanize"
)

// IndexAudit compares a file's index with the messages that are read from it.
type IndexAudit struct {
	frames  []Frame
	loadErr error
	found   []MessageStats
	lost    []bool
}

// NewIndexAudit returns nil for a file without an index.
func NewIndexAudit(file *io.SectionReader) *IndexAudit {
	frames, err := LoadIndex(file)
	if frames == nil && err == nil {
		return nil
	}
	return &IndexAudit{frames, err, make([]MessageStats, len(frames)), make([]bool, len(frames))}
}

// findFrame returns the index of the frame that contains offset, or -1.
func (a *IndexAudit) findFrame(offset int64) int {
	i, _ := slices.BinarySearchFunc(a.frames, offset+1, func(f Frame, end int64) int { return cmp.Compare(f.Offset+f.Size, end) })
	if i == len(a.frames) {
		return -1
	}
	return i
}

// Add counts the message at an offset, after decompression.
func (a *IndexAudit) Add(offset int64, at time.Time, hasTime bool) {
	if i := a.findFrame(offset); i >= 0 {
		a.found[i].Add(at, hasTime)
	}
}

// MarkLost excludes the frames that overlap a damaged range from the comparison.
func (a *IndexAudit) MarkLost(offset, length int64) {
	for i := a.findFrame(offset); i >= 0 && i < len(a.frames) && a.frames[i].Offset <= offset+max(length-1, 0); i++ {
		a.lost[i] = true
	}
}

// Problems returns what is wrong with the index, once all the messages have been added.
func (a *IndexAudit) Problems() (problems []string) {
	if a.loadErr != nil {
		return []string{a.loadErr.Error() + "; the messages do not need it"}
	}
	for i, f := range a.frames {
		listed := humanize.Count(f.Messages, "message") + f.formatTimeRange()
		found := humanize.Count(a.found[i].Messages, "message") + a.found[i].formatTimeRange()
		if !a.lost[i] && !f.IsInexact && (listed != found || f.Untimed != a.found[i].Untimed) {
			problems = append(problems, fmt.Sprintf("the index gives zstd frame %d %s, but it has %s", f.Number, listed, found))
		}
	}
	return problems
}
