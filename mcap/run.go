package mcap

import (
	"errors"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/mcapfile"
)

// These bound a worker's memory, whatever a payload expands to. The source decodes what exceeds them itself.
const (
	maxWorkerMessageSize = 4 << 20
	maxRunElements       = 1 << 18
)

// run is a chunk of work: copies of consecutive messages, for a worker to decode. It is unrelated to an MCAP chunk, whose size
// the writer chooses.
type run struct {
	source   *source
	builder  builder
	messages []stored
	payloads []byte
	// elementCount is the total of the messages decoded so far.
	elementCount int
}

func (r *run) Read(size int) int {
	s := r.source
	r.messages, r.payloads, r.elementCount = r.messages[:0], r.payloads[:0], 0
	s.returning.Lock()
	isBehind := len(s.returned) > 0 || s.ended
	s.returning.Unlock()
	for taken := int64(0); !isBehind && taken < int64(size) && s.held == nil && s.heldErr == nil; {
		var next stored
		if err := s.file.NextBuffered(&next.Message); errors.Is(err, mcapfile.ErrWouldBlock) {
			break
		} else if err != nil {
			s.heldErr = err
			break
		}
		next.topic, s.readCount = s.topicOf(next.Channel), s.readCount+1
		decompressedSize, _ := next.topic.getDecompressedSize(next.Data)
		if max(len(next.Data), decompressedSize) > maxWorkerMessageSize {
			s.held = new(next)
			break
		}
		// If this moves the payloads, the earlier messages keep the old copy.
		start := len(r.payloads)
		r.payloads = append(r.payloads, next.Data...)
		next.Data = r.payloads[start:len(r.payloads):len(r.payloads)]
		r.messages, taken = append(r.messages, next), taken+max(next.Size(), int64(decompressedSize))
	}
	return len(r.messages)
}

func (r *run) Decode(i int, into *format.Record) error {
	next := &r.messages[i]
	limits, configured := &r.builder.decoder.Limits, &r.source.options.Limits
	limits.MaxMessageSize, limits.MaxElements = configured.MaxMessageSize, min(configured.MaxElements, maxRunElements-r.elementCount)
	if size, isCompressed := next.topic.getDecompressedSize(next.Data); isCompressed {
		limits.MaxMessageSize = min(limits.MaxMessageSize, max(size, len(next.Data))) // more frames may follow the one that declares size
	}
	warnings, err := r.builder.build(next.topic, &next.Message, into.Message)
	r.elementCount += r.builder.decoder.ElementCount()
	if err == nil && warnings&^*next.topic.reported != 0 {
		return codec.ErrRequiresSequential // the source must report a warning for this message
	}
	into.At.Offset, into.At.Size = next.Offset, next.Size()
	return err
}

func (r *run) Commit() { r.source.messages += int64(len(r.messages)) }

func (r *run) Rollback() {
	r.source.returning.Lock()
	defer r.source.returning.Unlock()
	r.source.returned = append(r.source.returned, r.messages...)
}
