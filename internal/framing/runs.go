package framing

import (
	"bytes"
	"math"
)

// If frames are stateful or have no magic, one header is weak evidence, since a number in a payload can resemble one. A run of
// frames is accepted once it has minRunFrames frames, or minNonzeroBytes nonzero bytes among the first framePrefixSize bytes of
// its frames.
const (
	minRunFrames    = 3
	minNonzeroBytes = 8
	framePrefixSize = 64
)

// paddingSample is the number of consecutive zeros that is treated as padding.
const paddingSample = 4 << 10

// run is a sequence of adjacent frames, as far as it was traced.
type run struct {
	last int   // where the last one starts
	end  int64 // and where it ends, which may be past the end of the input
}

// plausibleAt returns the size of the frame at a buffered offset, and whether its header is plausible. The size is 0 if the input
// ends inside the header.
func (s *Scanner) plausibleAt(at int) (int64, bool) {
	size, err := s.headerAt(at)
	if err != nil || size == 0 || s.format.Plausible == nil {
		return size, err == nil
	}
	start := at + int(min(size, framePrefixSize))
	s.in.Fill(start)
	return size, s.format.Plausible(s.in.Bytes()[at:min(start, len(s.in.Bytes()))])
}

// isFollowed reports whether a plausible header, or the end of the input, is at a buffered offset.
func (s *Scanner) isFollowed(end int) bool {
	_, ok := s.plausibleAt(end)
	return ok
}

// isPadding reports whether there are only zeros from a buffered offset to the end of the input, or for paddingSample bytes.
func (s *Scanner) isPadding(at int) bool {
	if !s.in.Fill(at+1) || s.in.Bytes()[at] != 0 {
		return false
	}
	s.in.Fill(at + paddingSample)
	return lengthWithoutZeros(s.in.Bytes()[at:min(len(s.in.Bytes()), at+paddingSample)]) == 0
}

// endsOnFrame reports whether a plausible header or EOF follows the frame at the start of the window. isKnown is false if the end
// of the frame is not buffered and the input is not a file.
func (s *Scanner) endsOnFrame(size int64) (isConfirmed, isKnown bool) {
	if size <= int64(len(s.in.Bytes())) {
		return s.isFollowed(int(size)), true
	}
	file := s.in.ReaderAt()
	if file == nil {
		return false, s.in.Err() != nil
	}
	var around [1 + framePrefixSize]byte
	n, _ := file.ReadAt(around[:], s.in.Offset()+size-1) // the Scanner will get any read error again
	if n <= 1 {
		return n == 1, true
	}
	next, err := s.decoder.FrameSize(around[1:n], false)
	return err == nil && (next == 0 || s.format.Plausible == nil || s.format.Plausible(around[1:min(int64(n), 1+next)])), true
}

// startsRun reports whether an acceptable run of frames starts at a buffered offset.
func (s *Scanner) startsRun(at int) bool {
	for frames, nonzeroCount := 1, 0; ; frames++ {
		declared, ok := s.plausibleAt(at)
		if !ok || declared == 0 || declared > s.maxFrameSize || !s.in.Fill(at+int(declared)) {
			return false
		}
		size := int(declared)
		isPadded := s.isPadding(at+size) && size-lengthWithoutZeros(s.in.Bytes()[at:at+size]) <= typicalTrailingZeros
		if !isPadded && !s.isFollowed(at+size) {
			return false
		}
		if frames == 1 && s.format.Magic == "" && s.format.Plausible == nil && !s.decodes(at, size) {
			return false
		}
		start := s.in.Bytes()[at : at+min(size, framePrefixSize)]
		if nonzeroCount += len(start) - bytes.Count(start, []byte{0}); frames == minRunFrames || nonzeroCount >= minNonzeroBytes {
			return true
		}
		at += size
	}
}

// trace follows the headers from a buffered offset until a frame ends at goal or beyond, or none follows.
func (s *Scanner) trace(at, goal int) run {
	r := run{at, int64(at)}
	for r.end < int64(goal) {
		size, ok := s.plausibleAt(int(r.end))
		if !ok {
			break
		}
		r.last, r.end = int(r.end), r.end+size
		if size == 0 {
			r.end = math.MaxInt64
		}
	}
	return r
}

// findRunReaching returns the first message in the first goal bytes of the window whose run reaches goal and satisfies accept.
func (s *Scanner) findRunReaching(goal int, accept func(run) bool) (int, bool) {
	s.prober.wasted += int64(goal)
	for inner, ok := s.findFirstInner(goal); ok; {
		r := s.trace(inner, goal)
		if r.end >= int64(goal) && accept(r) {
			return inner, true
		}
		// The last frame of a run may itself be truncated, and so hide the start of another.
		inner, ok = s.findNextInner(s.afterMagicOf(r.last), goal)
	}
	return 0, false
}

// findOverrun returns the offset of a later message inside the frame at the start of the window, if it proves that the frame is
// truncated. Successful decoding is no proof of completeness: a truncated image decodes with the next message as its pixels.
func (s *Scanner) findOverrun(size int) (int, bool) {
	switch {
	case s.format.Text:
		return 0, false
	case s.prober.wasted > s.workBudget(0):
		return s.findFirstInner(size) // overlapping frames could otherwise each be processed to the end of the input
	case s.isSizeConfirmed(size):
		return 0, false
	}
	_, err := s.headerAt(size)
	return s.findRunReaching(size, func(r run) bool {
		if r.end == int64(size) {
			return false
		}
		if r.end-int64(r.last) <= s.maxFrameSize && s.in.Fill(int(r.end)) && s.isFollowed(int(r.end)) {
			return true
		}
		// An unconfirmed run may be a truncated log embedded in the frame, so it needs nonzero bytes after the frame.
		return err != nil && lengthWithoutZeros(s.in.Bytes()[size:min(r.end, int64(len(s.in.Bytes())))]) > 0
	})
}

// isSizeConfirmed reports whether the data after the frame at the start of the window confirms its size.
func (s *Scanner) isSizeConfirmed(size int) bool {
	next, err := s.decoder.FrameSize(s.in.Bytes()[size:], false)
	hasMagic := s.format.Magic != ""
	switch {
	case next > 0 && err == nil && hasMagic:
		return true
	case s.options.Live && err == nil && (next > 0 || !s.mayContainHeader(size)):
		return true // on a pipe, wait for the next header only if it could change the outcome
	}
	if next, err = s.headerAt(size); err != nil || hasMagic || len(s.in.Bytes()) == size {
		return err == nil
	}
	if next > 0 && s.format.Plausible != nil && s.isFollowed(size) {
		return true
	}
	// In a valid log, even an implausible frame is followed by another frame or by EOF.
	if next == 0 || next > s.maxFrameSize || !s.in.Fill(size+int(next)) {
		return false
	}
	_, err = s.headerAt(size + int(next))
	return err == nil
}

func (s *Scanner) mayContainHeader(size int) bool {
	magic, data := s.format.Magic, s.in.Bytes()
	for at := s.nextMagic(s.afterOwnMagic(), size); magic != "" && at >= 0; at = s.nextMagic(at+1, size) {
		if _, err := s.decoder.FrameSize(data[at:], false); err == nil {
			return true
		}
	}
	// A single trailing byte of magic is too common to delay a live message for.
	for n := max(2, len(data)-size+1); n < len(magic); n++ {
		if bytes.HasSuffix(data, []byte(magic[:n])) {
			return true
		}
	}
	return false
}
