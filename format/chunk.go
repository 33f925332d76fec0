package format

import (
	"io"
	"time"

	"github.com/rrconv/rrconv/model"
)

// Chunk reads consecutive messages from a source, for another goroutine to decode. A source provides chunks by embedding
// the codec package's fork hook. Its Next is not called while any chunk is uncommitted.
type Chunk interface {
	// Read consumes about size bytes, and returns their message count. It returns 0 if the source has to continue
	// sequentially, as at its end or at damage. Calls of Read are serialized, but concurrent with the other methods of other chunks.
	Read(size int) (messages int)
	// Decode sets the fields of r.Message, r.At.Offset, r.At.Size, and r.Format if that is not the source's, for the message
	// at index i. It is called for each index in order. An error rolls the chunk back, and the source then reports it.
	Decode(i int, r *Record) error
	// Commit or Rollback follows each Read that returned messages, serialized and in log order. After Rollback the source
	// yields those messages itself, all later chunks are rolled back too, and the Chunk is not used again.
	Commit()
	Rollback()
}

// Span is an index entry for consecutive messages that have not been read.
type Span struct {
	// First is the number of its first message.
	First, Messages int64
	// Untimed counts those without a time. MinTime and MaxTime are the times of the others.
	Untimed          int64
	MinTime, MaxTime time.Time
	// Entries has one without elements for each topic in the run. It is nil if the index does not list them.
	Entries []model.Entry
	// HasIntroductions is true if the run holds a service definition, or the first message that gives some node's name.
	// Later messages may be read by those, so an index of Robot Raconteur messages has to record this.
	HasIntroductions bool
}

// Skipper is a source that can use an index.
type Skipper interface {
	// SkipWhere comes before the first message, and only if the input is an uncompressed file. Before the source reads a
	// run that its index describes, it asks skip, and passes over the run if that returns true.
	SkipWhere(file *io.SectionReader, skip func(Span) bool)
}

// Unordered is a source whose format does not store messages in time order.
type Unordered interface {
	// SkipLaterMessages makes the source yield only the messages that are earlier than all that it has yielded.
	SkipLaterMessages()
}
