package capture

import (
	"slices"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture/internal/netstream"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
)

// maxChunkFrameSize limits the size of a copied frame. Large frames decode quickly anyway.
const maxChunkFrameSize = 128 << 10

type chunkHook = codec.ForkHook[format.Chunk]

// chunk extracts frames for a worker to decode. It takes only steps that do not depend on the content of those frames, so the
// Source can still read them itself after a rollback.
type chunk struct {
	source   *Source
	protocol *protocol
	decode   decodeFunc
	stamper  stamper
	bytes    []byte
	ends     []int
	frames   []copiedFrame
}

type copiedFrame struct {
	from  *direction
	stamp netstream.Stamp
	data  []byte // set by a rollback
}

func (s *Source) newChunk(warn func(string)) format.Chunk {
	i := slices.IndexFunc(s.byContent, func(p *protocol) bool { return p.isParallel })
	if i < 0 {
		return nil
	}
	o := s.options
	o.Notify = notice.ToText(warn)
	return &chunk{source: s, protocol: s.byContent[i], decode: robotRaconteur(o).connect()(nil)}
}

func (c *chunk) Read(size int) int {
	c.bytes, c.ends, c.frames = c.bytes[:0], c.ends[:0], c.frames[:0]
	for more := true; more && len(c.bytes) < size; {
		more = c.step()
	}
	return len(c.ends)
}

// step is [Source.Next] for synchronized directions. It reports false in any other state.
func (c *chunk) step() bool {
	switch s := c.source; {
	case len(s.damage) > 0 || s.origin.Format != "" || s.isRereading:
		return false
	case s.active != nil:
		return c.takeFrame(s.active)
	case s.dispatchPiece():
	case s.endErr != nil:
		return false
	default:
		s.advance()
	}
	return true
}

func (c *chunk) isSynchronized(d *direction) bool {
	return d.protocol == c.protocol && d.state == synchronized && d.loss == nil && d.skip == 0 && len(d.marks) == 0 &&
		!d.closing && !d.webSocket && d.label != ""
}

func (c *chunk) takeFrame(d *direction) bool {
	if !d.stream.Ignored {
		if !c.isSynchronized(d) {
			return false
		}
		size, err := d.protocol.frameSize(d.data, false)
		if err != nil || size > int64(min(maxChunkFrameSize, d.source.options.Limits.MaxMessageSize)) {
			return false
		}
		if size > 0 && size <= int64(len(d.data)) {
			c.bytes, d.data = append(c.bytes, d.data[:size]...), d.data[size:]
			c.ends, c.frames = append(c.ends, len(c.bytes)), append(c.frames, copiedFrame{from: d, stamp: d.latest})
			return true
		}
	}
	d.retainData()
	d.source.active = nil
	return true
}

func (c *chunk) Decode(i int, r *format.Record) (err error) {
	frame, f := c.bytes[:c.ends[i]], &c.frames[i]
	if i > 0 {
		frame = frame[c.ends[i-1]:]
	}
	if r.Format, err = c.decode(frame, r.Message); err != nil || asksForTLS(r.Message) {
		return codec.ErrRequiresSequential
	}
	c.stamper.stamp(r.Message, f.stamp.Time, f.from.label)
	r.At.Offset, r.At.Size = f.stamp.Offset, int64(len(frame))
	return nil
}

func (c *chunk) Commit() {
	for i := range c.frames {
		c.frames[i].from.stats.Messages++
	}
	c.source.messages += int64(len(c.frames))
}

func (c *chunk) Rollback() {
	start := 0
	for i, end := range c.ends {
		c.frames[i].data, start = c.bytes[start:end], end
	}
	c.source.returned = append(c.source.returned, c.frames...)
}

// read decodes a frame that was rolled back, as if it had just arrived.
func (f copiedFrame) read(m *model.Message) (rrconv.Origin, bool) {
	d := f.from
	data, latest := d.data, d.latest
	defer func() { d.data, d.latest = data, latest }()
	d.data, d.latest = f.data, f.stamp
	return d.message(d.protocol, len(f.data), m)
}
