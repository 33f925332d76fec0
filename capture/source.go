package capture

import (
	"errors"
	"fmt"
	"io"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture/internal/netstream"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
)

// Source reads a capture. It starts no goroutine itself. [rrconv.Reader.Source] leads to it.
type Source struct {
	chunkHook
	options   rrconv.ReadOptions
	byContent []*protocol
	byPort    map[uint16]*protocol

	file      *netstream.File
	packet    netstream.Packet
	segment   netstream.Segment
	assembler netstream.Assembler[*direction]
	piece     netstream.Piece[*direction]
	active    *direction // has received piece, and may have more messages
	buffered  int        // bytes of unfinished messages, in all directions

	// returned holds rolled-back frames, which precede all data in the directions. Chunks read isRereading, which a rollback does
	// not modify.
	returned    []copiedFrame
	isRereading bool

	damage   []error       // is returned before anything else
	withheld model.Message // comes after that damage, if origin is set
	origin   rrconv.Origin
	endErr   error // is returned once all buffered data has been read

	stamper   stamper
	messages  int64
	counters  counters
	isStopped bool
}

func newSource(src io.Reader, o rrconv.ReadOptions) (rrconv.Source, error) {
	o.Limits = o.Limits.WithDefaults()
	if o.Formats == nil {
		o.Formats = rrconv.Formats()
	}
	s := &Source{options: o, byContent: knownByContent(o), byPort: map[uint16]*protocol{}, file: netstream.NewFile(src)}
	for _, value := range o.Settings[portSetting] {
		port, err := parsePort(value)
		if err != nil {
			return nil, err
		}
		if s.byPort[port] = tangence(o); s.byPort[port] == nil {
			return nil, errors.New("the table of formats lacks tangence")
		}
	}
	s.chunkHook = codec.NewForkHook(s, s.newChunk)
	s.assembler.Open = s.open
	s.assembler.IsActive = func(d *direction) bool { return d.protocol != nil }
	return s, nil
}

// Next implements [rrconv.Source]. A message's Offset is that of the packet that completed it, and its
// Size is its own.
func (s *Source) Next(m *model.Message) (rrconv.Origin, error) {
	for {
		switch {
		case len(s.damage) > 0:
			err := s.damage[0]
			s.damage = s.damage[1:]
			return rrconv.Origin{}, err
		case s.origin.Format != "":
			at := s.origin
			*m, s.origin = s.withheld, rrconv.Origin{}
			return at, nil
		case s.active != nil || len(s.returned) > 0:
			if at, ok := s.nextMessage(m); ok {
				s.messages++
				if len(s.damage) == 0 {
					return at, nil
				}
				s.withheld, s.origin = *m, at
			}
		case s.dispatchPiece():
		case s.endErr != nil:
			return rrconv.Origin{}, s.end()
		default:
			s.advance()
		}
	}
}

func (s *Source) nextMessage(m *model.Message) (at rrconv.Origin, ok bool) {
	if len(s.returned) > 0 {
		f := s.returned[0]
		s.returned[0], s.returned = copiedFrame{}, s.returned[1:]
		s.isRereading = len(s.returned) > 0
		return f.read(m)
	}
	if at, ok = s.active.next(m); !ok {
		s.active = nil
	}
	return at, ok
}

// dispatchPiece passes the next piece to its direction, and reports whether there was one.
func (s *Source) dispatchPiece() bool {
	if !s.assembler.Next(&s.piece) {
		return false
	}
	s.active = s.piece.Stream.Reader
	s.active.addPiece(&s.piece)
	return true
}

func (s *Source) advance() {
	if s.endErr = s.readPacket(); s.endErr != nil {
		s.assembler.Finish()
	}
}

func (s *Source) readPacket() error {
	if s.file.MayBlock() && s.assembler.ExpireGaps() {
		return nil
	}
	if maxSize := s.options.Limits.MaxMessageSize; s.buffered-maxUnconfirmedBytes > maxSize {
		return fmt.Errorf("packet %d: the unfinished messages of all connections together are %w",
			s.packet.Number, &model.LimitError{Limit: model.LimitMessageSize, Max: maxSize})
	}
	if err := s.file.Next(&s.packet); err != nil {
		return s.toDamageError(err)
	}
	if other := s.packet.Segment(&s.segment); other != "" {
		s.counters.skip(other).Packets++
		return nil
	}
	if s.segment.Cut > 0 {
		s.counters.cutPackets++
	}
	return s.assembler.Add(&s.segment, s.packet.Stamp)
}

// toDamageError converts an error in the capture file to a DamageError, and returns any other error unchanged.
func (s *Source) toDamageError(err error) error {
	d := &rrconv.DamageError{Kind: rrconv.DamageCorrupt, Offset: s.file.Offset()}
	if fileErr, ok := err.(*netstream.FileError); ok { //nolint:errorlint // it is never wrapped
		d.Offset, d.Length = fileErr.Offset, fileErr.Length
		if fileErr.Cut {
			d.Kind = rrconv.DamageCut
		} else if fileErr.Zeros {
			d.Kind = rrconv.DamageZeros
		}
	} else {
		streamErr, ok := errors.AsType[*compress.Error](err)
		if !ok {
			return err
		}
		err = fmt.Errorf("after packet %d, %w", s.file.Packets(), err)
		if streamErr.Truncated {
			d.Kind = rrconv.DamageCut
		}
	}
	d.Err = &model.DecodeError{Offset: d.Offset, Err: err}
	return d
}

// isInterrupted reports whether reading has ended for a reason that is not in the capture.
func (s *Source) isInterrupted() bool {
	_, isDamage := errors.AsType[*rrconv.DamageError](s.endErr)
	return s.endErr != nil && !isDamage && !errors.Is(s.endErr, io.EOF)
}

// Stop reports the Channel Access connections that were skipped so far, once. It is called at the end of the capture,
// and when reading ends before that. Without any message, the error reports them instead.
func (s *Source) Stop() {
	skipped := s.counters.skipped[channelAccessName]
	if s.isStopped || s.messages == 0 || skipped == nil || skipped.Connections == 0 {
		return
	}
	s.isStopped = true
	text := "skipped " + skipped.String() + ": of the EPICS protocols, only pvAccess is read"
	if s.options.Notify != nil {
		s.options.Notify(rrconv.Notice{Kind: notice.Skipped, Text: text})
	}
}

// end returns the error that ended the capture. Damage is returned only once.
func (s *Source) end() error {
	if n := s.file.OtherVersions(); n > 0 {
		s.options.Warn(fmt.Sprintf("passed over %s whose pcapng version is not 1", humanize.Count(n, "section")))
	}
	s.Stop()
	err := s.endErr
	d, isDamage := errors.AsType[*rrconv.DamageError](err)
	if isDamage {
		s.endErr = io.EOF
	}
	if s.messages == 0 && errors.Is(err, io.EOF) {
		return fmt.Errorf("%w: %s", ErrNothingToRead, s.Summary().describeContents())
	} else if s.messages == 0 && isDamage && d.IsTail() {
		return fmt.Errorf("%w: %s; %s", ErrNothingToRead, s.Summary().describeContents(), d.Err.Err.Error())
	}
	return err
}

// ErrNothingToRead reports that a capture has no complete message. The error that wraps it describes the capture's contents.
var ErrNothingToRead = errors.New("the capture has no message to read")
