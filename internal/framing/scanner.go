package framing

import (
	"errors"
	"io"
	"math"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/window"
	"github.com/rrconv/rrconv/model"
)

// textSizeFactor is the maximum size of a text frame, as a multiple of the message size limit.
const textSizeFactor = 4

// maxHeaderSize is the maximum number of bytes that a binary format needs to determine a frame's size.
const maxHeaderSize = 16

// Format is what a Scanner needs to know of the root package's Format.
type Format struct {
	Text, Stateless bool
	Magic           string
	MagicOffset     int
	Plausible       func(frame []byte) bool
	// NewDecoder creates the decoders for candidate frames. They report no notices.
	NewDecoder func(model.Limits) format.Decoder
}

// Options configures a Scanner.
type Options struct {
	// Limits have their defaults filled in.
	Limits model.Limits
	// Live is true if reading the input may block indefinitely.
	Live bool
	// Recover, if not nil, enables recovery. It receives each damaged range, and whether a message follows it.
	Recover func(d *format.DamageError, resumed bool)
	// Finish, if not nil, returns an error if the decoder is in the middle of a message.
	Finish func() error
	// NextStream advances a corrupt compressed input to its next stream, or returns [io.EOF].
	NextStream func() error
}

type state int

const (
	reading       state = iota // a frame should start here
	skippingZeros              // the damage is a lost tail if only zeros are left
	searching                  // the damage lasts up to the next complete message
	ending                     // the input, or one compressed stream of it, is used up
	stopped                    // Next returns err
)

// Scanner reads the messages of one stream.
type Scanner struct {
	format       Format
	options      Options
	in           *window.Window
	decoder      format.Decoder
	maxFrameSize int64
	prober       prober

	state    state
	damage   *pendingDamage // open from its first error until it is reported
	minZeros int64          // the number of trailing zeros that would explain that error
	err      error

	last, previous                 format.Position
	endsInZero, previousEndsInZero bool // whether that message's last byte is zero
}

// NewScanner returns a Scanner of in.
func NewScanner(in *window.Window, f Format, d format.Decoder, o Options) *Scanner {
	s := &Scanner{format: f, options: o, in: in, decoder: d, maxFrameSize: min(int64(o.Limits.MaxMessageSize), math.MaxInt/8)}
	if f.Text {
		s.maxFrameSize *= textSizeFactor
	}
	return s
}

// Next fills m with the next message. At the end it returns [io.EOF], a [*format.DamageError], an error in text or
// the input's own error, and the same again at every later call.
func (s *Scanner) Next(m *model.Message) error {
	for {
		switch s.state {
		case reading:
			if s.read(m) {
				return nil
			}
		case skippingZeros:
			s.skipZeros()
		case searching:
			s.search()
		case ending:
			s.end()
		case stopped:
			return s.err
		}
	}
}

// read processes one frame, and reports whether it produced a message.
func (s *Scanner) read(m *model.Message) bool {
	if !s.in.Fill(1) {
		s.state = ending
		return false
	}
	size, err := s.frameAt(0)
	if err != nil && !s.format.Text {
		// The error may quote the header, and must not depend on how much of it had arrived.
		s.in.Fill(maxHeaderSize)
		size, err = s.frameAt(0)
	}
	if err != nil {
		s.diagnose(size, err)
		return false
	}
	if inner, ok := s.findOverrun(size); ok {
		s.openDamage(overrunError(inner))
		s.resumeAt(inner)
		return false
	}
	frame := s.in.Bytes()[:size]
	if err = s.decoder.Decode(frame, m); err != nil && !errors.Is(err, model.ErrNoMessage) {
		s.diagnose(size, err)
		return false
	}
	if s.damage != nil {
		s.damage.resumed = true
		s.reportDamage()
	}
	if err == nil {
		s.Advance(1, frame, s.in.Offset())
	}
	s.in.Discard(size)
	return err == nil
}

func (s *Scanner) stop(err error) { s.state, s.err = stopped, err }

// Restart continues after [io.EOF], once the input has skipped the given numbers of messages and bytes.
func (s *Scanner) Restart(messages, bytes int64) {
	s.in.ClearErr()
	s.in.AdvanceOffset(bytes)
	s.state, s.err, s.last.Message = reading, nil, s.last.Message+messages
}

// Position returns the position of the last message read.
func (s *Scanner) Position() format.Position { return s.last }

// IsSynchronized reports whether the window starts at a frame boundary, with no pending damage. Another reader may then consume
// frames from it, and must call Advance.
func (s *Scanner) IsSynchronized() bool { return s.state == reading && s.damage == nil }

// MaxFrameSize returns the maximum size of a frame in bytes.
func (s *Scanner) MaxFrameSize() int64 { return s.maxFrameSize }

// Advance records that another messages messages were read. The last of them is frame, at offset.
func (s *Scanner) Advance(messages int64, frame []byte, offset int64) {
	s.previous, s.previousEndsInZero = s.last, s.endsInZero
	s.last = format.Position{Message: s.last.Message + messages, Offset: offset, Size: int64(len(frame))}
	s.endsInZero = frame[len(frame)-1] == 0
}

// Unread takes back the message that Next has just returned, if its format is stateless.
func (s *Scanner) Unread() {
	s.in.Rewind(int(s.last.Size))
	s.last, s.endsInZero = s.previous, s.previousEndsInZero
}

// headerAt returns the size of the frame that starts at a buffered offset, reading on if its
// header is not all there. The size is 0 if the input ends first.
func (s *Scanner) headerAt(at int) (int64, error) {
	for {
		data, ended := s.in.Bytes()[at:], s.in.Err() != nil
		// Text has no sizes, so only a clean end shows that its last frame is complete.
		size, err := s.decoder.FrameSize(data, ended && errors.Is(s.in.Err(), io.EOF))
		if size > 0 || err != nil || ended {
			return size, err
		}
		if int64(len(data)) > s.maxFrameSize {
			return int64(len(data)), nil
		}
		s.in.FillMore()
	}
}

// PeekNextFrame returns the size of the frame at a buffered offset, or 0 at EOF, and whether that confirms the size of the
// preceding frame.
func (s *Scanner) PeekNextFrame(at int) (size int64, ok bool) {
	size, ok = s.plausibleAt(at)
	return size, ok && (size > 0 || s.format.Magic != "" || len(s.in.Bytes()) == at)
}

// frameAt buffers the complete frame that starts at a buffered offset, and returns its size.
// The size is 0 if the error is in the header.
func (s *Scanner) frameAt(at int) (int, error) {
	size, err := s.headerAt(at)
	switch {
	case err != nil:
		return 0, err
	case size > s.maxFrameSize:
		return 0, oversizeError{size, &model.LimitError{Limit: model.LimitMessageSize, Max: s.options.Limits.MaxMessageSize}}
	case size == 0 || !s.in.Fill(at+int(size)):
		return int(size), truncationError{actual: int64(len(s.in.Bytes()) - at), expected: size}
	}
	return int(size), nil
}
