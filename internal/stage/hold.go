package stage

import (
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
)

const (
	// maxLateness bounds how long, in log time, a selected record waits so that a late match cannot reorder the output.
	maxLateness = 30 * time.Second
	// minPendingBytes of records stay pending although no match can select them, unless they delay a selected record.
	minPendingBytes = 16 << 20
	// maxPendingCount bounds the memory of the queue if the clock stops.
	maxPendingCount = 2 << 20
)

// HoldOptions configures [Around.Hold].
type HoldOptions struct {
	NewSpool func() Spool
	// PassesCut passes on the records outside the windows too, for a latch.
	PassesCut bool
	// ReportLoss is called with a match whose window has records that were evicted.
	ReportLoss func(match *format.Record)
	Notify     func(notice.Notice)
}

// Hold is Keep for input that is read once. Records wait in a queue on disk and leave it in the order of the log.
// Those in no window are retained, so that a match which comes late still selects them, out of order.
// The caller must call closeFiles.
func (a *Around) Hold(o HoldOptions) (stage pipeline.Stage, closeFiles func()) {
	keep := a.Keep(o.Notify)
	// A radius of at least a second merges the windows of evicted records into few.
	h := &windowBuffer{options: o, backlog: backlog{newSpool: o.NewSpool, evicted: Windows{Around: max(a.windows.Around, time.Second)}}}
	return pipeline.InOrder(func(next pipeline.Worker) pipeline.Worker {
		h.windowFilter = keep(next).(*windowFilter)
		return h
	}), h.backlog.close
}

type windowBuffer struct {
	*windowFilter
	options HoldOptions
	backlog backlog

	queue        []pendingRecord
	pendingBytes int64
	// blockingCount is the number of records at the front of the queue up to the last one that may be selected.
	blockingCount int

	now, latest time.Time
	lateness    time.Duration // the maximum by which a record has been earlier than one before it
}

type pendingRecord struct {
	storedRecord
	filterResult format.FilterResult
	// isCandidate marks a record that is in no window so far, and that a later match can select.
	isCandidate bool
}

func (h *windowBuffer) Process(r *format.Record) error {
	t, hasTime := r.Time()
	if hasTime {
		h.now = t
		if t.After(h.latest) {
			h.latest = t
		}
		h.lateness = max(h.lateness, min(h.latest.Sub(t), maxLateness))
	}
	isSelected := r.FilterResult == format.Selected && h.around.has(r)
	isMatch := h.around.hasNewMatch
	if isMatch || isSelected {
		h.blockingCount = len(h.queue)
	}
	if isMatch {
		h.around.hasNewMatch = false
		if err := h.passRetained(r, t); err != nil {
			return err
		}
	}
	if err := h.release(false); err != nil {
		return err
	}
	isCandidate := r.FilterResult == format.Selected && hasTime && !isSelected
	needsOrder := isSelected || h.options.PassesCut && r.FilterResult != format.Rejected
	if !isCandidate && (!needsOrder || len(h.queue) == 0) {
		return h.windowFilter.Process(r)
	}
	stored, err := h.backlog.add(r, nanoseconds(t))
	if err != nil {
		return err
	}
	h.queue, h.pendingBytes = append(h.queue, pendingRecord{stored, r.FilterResult, isCandidate}), h.pendingBytes+stored.size
	if isSelected {
		h.blockingCount = len(h.queue)
	}
	return nil
}

// passRetained passes on the records that left the queue before the match at time t selected them.
func (h *windowBuffer) passRetained(match *format.Record, t time.Time) error {
	if h.backlog.evicted.Has(t) {
		h.options.ReportLoss(match)
	}
	for _, stored := range h.backlog.extract(newWindow(nanoseconds(t), h.around.windows.Around)) {
		if err := h.pass(stored, format.Selected); err != nil {
			return err
		}
	}
	return nil
}

func (h *windowBuffer) pass(stored storedRecord, filterResult format.FilterResult) error {
	r, err := stored.read()
	if err != nil {
		return err
	}
	r.FilterResult = filterResult
	return h.windowFilter.Process(r)
}

// release passes on the records at the front of the queue that need not wait, or all of them if isEnd is set.
func (h *windowBuffer) release(isEnd bool) error {
	for len(h.queue) > 0 {
		front := h.queue[0]
		isRetained := front.isCandidate && !h.around.windows.hasNanoseconds(front.time)
		if isRetained && !isEnd && len(h.queue) < maxPendingCount {
			isInReach := h.now.Sub(time.Unix(0, front.time)).Abs()-h.around.windows.Around <= 2*h.lateness
			if isInReach || h.blockingCount == 0 && h.pendingBytes <= minPendingBytes {
				return nil
			}
		}
		h.queue, h.pendingBytes, h.blockingCount = h.queue[1:], h.pendingBytes-front.size, max(h.blockingCount-1, 0)
		front.release(isRetained)
		if isRetained && !h.options.PassesCut {
			continue
		}
		if err := h.pass(front.storedRecord, front.filterResult); err != nil {
			return err
		}
	}
	return nil
}

func (h *windowBuffer) End() error {
	if err := h.release(true); err != nil {
		return err
	}
	return h.windowFilter.End()
}
