package capture

import (
	"errors"
	"fmt"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture/internal/netstream"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
)

var errNoFrame = errors.New("no WebSocket frame starts here")

// loss aggregates the errors between two messages of a direction, which are reported together.
type loss struct {
	kind        rrconv.DamageKind
	cause       error // the first
	first, last netstream.Stamp
	bytes       int64
}

func (d *direction) recordLoss(kind rrconv.DamageKind, at netstream.Stamp, cause func() error) {
	if d.loss == nil {
		d.loss = &loss{kind: kind, cause: cause(), first: at}
	}
	d.loss.last = at
}

// fail records that captured bytes do not form a message.
func (d *direction) fail(err error) {
	if _, isLimit := errors.AsType[*model.LimitError](err); isLimit && d.loss != nil {
		d.reportLoss() // a limit error names its flag, so another cause must not hide it
	}
	d.recordLoss(rrconv.DamageCorrupt, d.latest, func() error { return err })
}

// drop discards bytes that give no message.
func (d *direction) drop(n int) {
	d.data = d.data[n:]
	if d.loss != nil {
		d.loss.bytes += int64(n)
	}
}

// close handles a gap or the end of the stream, once every complete message before it has been read.
func (d *direction) close(p *netstream.Piece[*direction]) {
	d.closing = false
	switch {
	case d.tlsAsked && len(d.data) == 0 && !p.End:
		d.switchToTLS()
	case !p.End:
		d.skipGap(p)
	default:
		if len(d.data) > 0 && d.protocol != nil && (d.state != searching || d.loss != nil) && !d.source.isInterrupted() {
			d.recordLoss(rrconv.DamageMissing, d.latest, func() error { return errors.New("what was captured ends inside a message") })
		}
		d.drop(len(d.data))
		if d.loss != nil {
			d.reportLoss()
		}
		d.ignore()
	}
}

// skipGap skips missing bytes. If they are inside a message of known size, the direction stays synchronized.
func (d *direction) skipGap(p *netstream.Piece[*direction]) {
	d.recordLoss(rrconv.DamageMissing, p.Evidence, func() error {
		if p.Cause == netstream.SnapLength {
			return fmt.Errorf("the snap length cut off %s", humanize.Count(p.Missing, "byte"))
		}
		return fmt.Errorf("the capture lacks %s sent before this packet", humanize.Count(p.Missing, "byte"))
	})
	left := d.skip
	for _, candidate := range d.candidates {
		if size, _ := candidate.frameSize(d.data, false); size > 0 && (d.state == synchronized || candidate.hasStrongMagic()) {
			left = size - int64(len(d.data))
			d.acceptProtocol(candidate)
		}
	}
	d.drop(len(d.data))
	d.loss.bytes += p.Missing
	d.unframed = nil
	if (d.frames == nil || d.frames.Skip(p.Missing)) && left >= p.Missing && d.state == synchronized {
		d.skip, d.decode = left-p.Missing, d.newDirection(d.decode)
	} else {
		d.skip, d.state = 0, searching
	}
}

// reportLoss reports the loss, unless the connection's protocol is unknown.
func (d *direction) reportLoss() {
	l, s := d.loss, d.source
	d.loss = nil
	if d.protocol == nil {
		return
	}
	decodeErr := &model.DecodeError{Offset: l.first.Offset}
	cause := l.cause
	if inFrame, ok := errors.AsType[*model.DecodeError](cause); ok {
		decodeErr.Path, cause = inFrame.Path, inFrame.Err
	}
	decodeErr.Err = fmt.Errorf("connection %s, packet %d: %w", d.name(), l.first.Number, cause)
	if l.last.Number > l.first.Number {
		decodeErr.Err = fmt.Errorf("%w, and more is lost up to packet %d", decodeErr.Err, l.last.Number)
	}
	d.stats.Losses++
	d.stats.LostBytes += l.bytes
	s.damage = append(s.damage, &rrconv.DamageError{Kind: l.kind, Offset: l.first.Offset, Length: l.bytes, Err: decodeErr})
	if d.protocol.stateful && !s.piece.End {
		s.options.Warn("later messages may depend on what is lost: a field that it set keeps an older value, or 0")
	}
}
