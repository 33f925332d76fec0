package mcap

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/mcapfile"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/payload"
	"github.com/rrconv/rrconv/model"
)

// warningFlags is a set of warnings about a topic's payloads. Each is reported once.
type warningFlags uint8

const (
	undecodable warningFlags = 1 << iota
	schemaMismatch
	unknownFields
	unverifiedChannel
)

// topic is what the messages of a channel share.
type topic struct {
	channel *mcapfile.Channel
	entry   model.Entry // without elements
	compiled
	// reported is shared by the channels of one topic. It changes only while no worker is running.
	reported *warningFlags
}

// compiled has either a Type, or the reason why there is none.
type compiled struct {
	payload.Type
	compileErr error
	// retryCount is how often a type from another schema has caused a recompilation.
	retryCount int
}

// entryOf returns the entry of a channel's messages, without elements.
func entryOf(c *mcapfile.Channel) model.Entry {
	name := strings.TrimPrefix(c.Topic, "/")
	slash := strings.LastIndex(name, "/")
	e := model.Entry{Type: model.EventReq, Path: name[:max(slash, 0)], Member: name[slash+1:]}
	if c.Schema != nil && c.Schema.Name != "" {
		e.Metadata = slices.Clip(e.Metadata.With(metaline.Schema, humanize.Escape(c.Schema.Name)))
	}
	return e
}

// notice returns the text of one warning. cause is why a payload did not match its schema.
func (t *topic) notice(which warningFlags, cause error) string {
	name := humanize.Escape(t.channel.Topic)
	switch which {
	case undecodable:
		return fmt.Sprintf("topic %s is kept as bytes, in the field %s: %v", name, payload.UndecodedName, t.compileErr)
	case schemaMismatch:
		if d, ok := errors.AsType[*model.DecodeError](cause); ok && d.Path != "" {
			cause = fmt.Errorf("at %s, %w", humanize.Truncate(d.Path, 160), d.Err)
		} else if ok {
			cause = d.Err
		}
		return fmt.Sprintf("a message of topic %s does not fit its schema: %v; each such message is kept as bytes, in the field %s",
			name, cause, payload.UndecodedName)
	case unknownFields:
		return fmt.Sprintf("topic %s has fields that its schema lacks: they are kept as bytes, in %s", name, payload.UnknownName)
	}
	return fmt.Sprintf("the name and schema of topic %s are known only from a damaged chunk, and may be wrong", name)
}

// builder builds the model of each message in reused memory.
type builder struct {
	decoder           payload.Decoder
	decompressor      mcapfile.Decompressor
	entries           [1]model.Entry
	lines             []byte
	logged, published metaline.TimeWriter
	// mismatchErr is why the last payload did not match its schema.
	mismatchErr error
}

func newBuilder(limits model.Limits) builder {
	return builder{decoder: payload.Decoder{Limits: limits}}
}

// build sets every field of m. It fails only at a limit.
func (b *builder) build(t *topic, from *mcapfile.Message, m *model.Message) (warningFlags, error) {
	elements, warnings, err := b.decode(t, from.Data)
	if err != nil {
		return 0, err
	}
	if t.channel.Unverified {
		warnings |= unverifiedChannel
	}
	const second = 1_000_000_000
	lines := b.logged.AppendLine(b.lines[:0], metaline.Timestamp, int64(from.LogTime/second), int(from.LogTime%second))
	lines = b.published.AppendLine(lines, metaline.PublishTime, int64(from.PublishTime/second), int(from.PublishTime%second))
	b.lines = append(strconv.AppendUint(append(lines, metaline.Sequence+": "...), uint64(from.Sequence), 10), '\n')
	b.entries[0] = t.entry
	b.entries[0].Elements = elements
	*m = model.Message{Metadata: slices.Clip(b.lines), Entries: b.entries[:]}
	return warnings, nil
}

// getDecompressedSize returns the declared size of a payload that rosbag2 compressed by itself.
// Only metadata.yaml records that mode, but no CDR payload starts with zstd's magic.
func (t *topic) getDecompressedSize(data []byte) (size int, isCompressed bool) {
	if len(data) == 0 || data[0] == 0 || t.channel.Encoding != "cdr" || t.Type == nil {
		return 0, false
	}
	return mcapfile.ZstdSize(data)
}

func (b *builder) decode(t *topic, data []byte) ([]model.Element, warningFlags, error) {
	plain, maxSize := data, b.decoder.Limits.MaxMessageSize
	if _, isCompressed := t.getDecompressedSize(data); isCompressed {
		if decompressed, err := b.decompressor.Zstd(data, maxSize); err == nil {
			plain = decompressed
		}
	}
	if max(len(data), len(plain)) > maxSize {
		return nil, 0, &model.DecodeError{Err: &model.LimitError{Limit: model.LimitMessageSize, Max: maxSize}}
	}
	if t.Type == nil {
		return b.decoder.AsBytes(data), undecodable, nil
	}
	elements, err := b.decoder.Decode(t.Type, plain)
	switch {
	case err == nil && b.decoder.HadUnknown:
		return elements, unknownFields, nil
	case err == nil:
		return elements, 0, nil
	}
	if _, isLimit := errors.AsType[*model.LimitError](err); isLimit {
		return nil, 0, err
	}
	b.mismatchErr = err
	return b.decoder.AsBytes(data), schemaMismatch, nil
}
