package framing

import (
	"bytes"
	"errors"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/model"
)

// Corrupt input can contain any number of headers that each claim most of the input. To keep recovery linear, a candidate is
// first decoded under probeLimits, at constant cost. Only a candidate that reaches those limits is decoded in full, and the bytes
// spent on that are limited to a multiple of the bytes consumed.
const (
	baseBudget    = 64 << 20
	budgetPerByte = 8
)

var probeLimits = model.Limits{MaxMessageSize: 1 << 10, MaxElements: 32}

// prober decodes candidate frames without changing the state of the Scanner's decoder.
type prober struct {
	probe, full format.Decoder
	message     model.Message
	firstBytes  *[256]bool // those that can start a frame, in a format without magic
	spent       int64      // the size of the candidates decoded in full
	reserve     int64      // the same once spent is used up, for those that a header follows
	wasted      int64      // the size of the frames that the Scanner has searched, or failed to decode
}

// workBudget returns the number of bytes that may be processed unsuccessfully before the buffered offset at.
func (s *Scanner) workBudget(at int) int64 {
	return baseBudget + budgetPerByte*(s.in.Offset()+int64(at))
}

func (s *Scanner) chargeBudget(at, size int) bool {
	account := &s.prober.spent
	// Corrupt input must not exhaust the budget of the first valid message after it.
	if *account > s.workBudget(at) && s.isFollowed(at+size) {
		account = &s.prober.reserve
	}
	if *account > s.workBudget(at) {
		return false
	}
	*account += int64(size)
	return true
}

func isLimitError(err error) bool {
	_, ok := errors.AsType[*model.LimitError](err)
	return ok
}

// decodes reports whether a buffered frame is a message. One that is only over a limit counts, if a
// header follows: it will be skipped as one, and not searched.
func (s *Scanner) decodes(at, size int) bool {
	t := &s.prober
	if t.probe == nil {
		t.probe, t.full = s.format.NewDecoder(probeLimits), s.format.NewDecoder(s.options.Limits)
	}
	err := t.probe.Decode(s.in.Bytes()[at:at+size], &t.message)
	if isLimitError(err) && s.chargeBudget(at, size) {
		if err = t.full.Decode(s.in.Bytes()[at:at+size], &t.message); isLimitError(err) {
			return s.isFollowed(at + size)
		}
	}
	return err == nil || errors.Is(err, model.ErrNoMessage)
}

// isValidPrefix reports whether the first written bytes of the window are a valid prefix of a frame of size bytes.
func (s *Scanner) isValidPrefix(written, size int) bool {
	frame := make([]byte, size)
	copy(frame, s.in.Bytes()[:written])
	err := s.format.NewDecoder(s.options.Limits).Decode(frame, &s.prober.message)
	s.prober.wasted += int64(size)
	decodeErr, isLocated := errors.AsType[*model.DecodeError](err)
	return err == nil || isLocated && decodeErr.Offset > int64(written-maxFieldSize)
}

// isMessage reports whether a complete message starts at a buffered offset.
func (s *Scanner) isMessage(at int) bool {
	if !s.format.Stateless || s.format.Magic == "" {
		return s.startsRun(at)
	}
	size, err := s.frameAt(at)
	return err == nil && s.decodes(at, size)
}

// findMessageAtMagic returns the start, no sooner than earliest, of a complete message whose magic is at an offset.
func (s *Scanner) findMessageAtMagic(magicAt, earliest int) (int, bool) {
	if start := magicAt - s.format.MagicOffset; start >= earliest && start < magicAt && s.isMessage(start) {
		return start, true
	}
	return magicAt, magicAt >= earliest && s.isMessage(magicAt)
}

// findFirstInner returns the offset of the first complete message that starts inside the first size
// bytes of the window, other than at their very start.
func (s *Scanner) findFirstInner(size int) (int, bool) {
	return s.findNextInner(s.afterOwnMagic(), size)
}

func (s *Scanner) findNextInner(from, size int) (int, bool) {
	if size == 0 {
		return 0, false
	}
	before := size + s.format.MagicOffset
	s.in.Fill(before + len(s.format.Magic))
	for at := s.nextMagic(from, before); at >= 0; at = s.nextMagic(at+1, before) {
		if start, ok := s.findMessageAtMagic(at, 1); ok && start < size {
			return start, true
		}
	}
	return 0, false
}

// skipToMessage consumes the input up to the next complete message, or all of it if there is none.
func (s *Scanner) skipToMessage() bool {
	f, in := &s.format, s.in
	for from := 0; ; {
		at := s.nextMagic(from, len(in.Bytes()))
		if at < 0 {
			from = max(from, len(in.Bytes())-max(len(f.Magic)-1, 0))
		} else if start, ok := s.findMessageAtMagic(at, 0); ok {
			in.Discard(start)
			return true
		} else {
			from = at + 1
		}
		passed := max(from-f.MagicOffset, 0)
		in.Discard(passed)
		from -= passed
		if at < 0 && !in.FillMore() {
			in.Discard(len(in.Bytes()))
			return false
		}
	}
}

// afterOwnMagic returns the offset past the magic of the frame at the start of the window.
func (s *Scanner) afterOwnMagic() int { return s.afterMagicOf(0) }

func (s *Scanner) afterMagicOf(frame int) int {
	f, data := &s.format, s.in.Bytes()[frame:]
	if size, err := s.decoder.FrameSize(data, false); size > 0 && err == nil {
		frame += max(bytes.Index(data[:min(len(data), f.MagicOffset+len(f.Magic))], []byte(f.Magic)), 0)
	}
	return frame + 1
}

// nextMagic returns the first buffered offset from from up to before at which the magic starts, or -1.
func (s *Scanner) nextMagic(from, before int) int {
	magic, data := s.format.Magic, s.in.Bytes()
	if magic == "" {
		return s.nextFirstByte(data[:min(len(data), before)], from)
	}
	data = data[:min(len(data), before+len(magic)-1)]
	if from >= len(data) {
		return -1
	}
	if skip := bytes.Index(data[from:], []byte(magic)); skip >= 0 {
		return from + skip
	}
	return -1
}

// nextFirstByte replaces nextMagic in a format without magic.
func (s *Scanner) nextFirstByte(data []byte, from int) int {
	t := &s.prober
	if t.firstBytes == nil {
		t.firstBytes = new([256]bool)
		for b := range t.firstBytes {
			_, err := s.decoder.FrameSize([]byte{byte(b)}, false)
			t.firstBytes[b] = err == nil
		}
	}
	for at := from; at < len(data); at++ {
		if t.firstBytes[data[at]] {
			return at
		}
	}
	return -1
}
