package mcapfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

var (
	errNoRecord  = errors.New("no record starts here")
	errPastEnd   = errors.New("the length of a record points past the end of the file")
	errOverrun   = errors.New("the length of a record is wrong: others start inside it")
	errTruncated = errors.New("the file is cut short: it lacks its footer")
	errZeros     = errors.New("the file ends in zeros")
)

// Damage is a range of the input that holds no complete message.
type Damage struct {
	Offset, Length int64
	// Truncated and Zeros are set if the file ends early or in zeros, so that no complete message is lost.
	Truncated, Zeros bool
	// Suspect is set if the damage may extend into the last message.
	Suspect bool
	Err     error

	mayOverlapMessage bool
}

func (d *Damage) Error() string { return d.Err.Error() }

// tail describes the last message, while no checksum or later record has confirmed its end.
type tail struct{ isOpen, endsInZero bool }

func tailOf(content []byte) tail { return tail{true, content[len(content)-1] == 0} }

func (r *Reader) withSuspect(d *Damage) error {
	isCorrupt := !d.Truncated && !d.Zeros
	d.Suspect = r.tail.isOpen && (isCorrupt || d.mayOverlapMessage && r.tail.endsInZero)
	r.tail = tail{}
	return d
}

// gap is a range of the input that was searched for a record.
type gap struct {
	start, end int64
	found      bool
	// written is the start of the zeros that extend to the end of the input, or else end.
	written int64
}

func (g gap) isZeros() bool { return g.written < g.end }

// skipDamage resumes at the next plausible record. size is the declared size of the current record, or 0 if there is none.
func (r *Reader) skipDamage(cause error, size uint64) error {
	err := r.describeGap(r.skipGap(), cause, size)
	if d, ok := errors.AsType[*Damage](err); ok {
		return r.withSuspect(d)
	}
	return err
}

// recordDamage returns the damage for the record that was just consumed, in which trailing zeros may have begun.
func (r *Reader) recordDamage(start int64, cause error) error {
	size := r.in.Offset() - start
	if !r.in.Fill(1) || r.in.Bytes()[0] != 0 {
		return &Damage{Offset: start, Length: size, Err: cause}
	}
	g := r.skipGap()
	g.start = start
	return r.describeGap(g, cause, uint64(size)+1)
}

func (r *Reader) describeGap(g gap, cause error, size uint64) error {
	d := &Damage{Offset: g.start, Length: g.end - g.start, Err: cause}
	switch {
	case g.found:
	case !errors.Is(r.finalErr, io.EOF):
		return r.finalErr
	case g.isZeros() && uint64(g.written-g.start) < max(size, 1):
		d.Zeros, d.Err, d.mayOverlapMessage = true, errZeros, g.written == g.start
	case uint64(g.end-g.start) < size:
		d.Truncated, d.Err = true, errTruncated
	}
	return d
}

// skipGap skips at least one byte, and then up to the next plausible record or the end of the input.
func (r *Reader) skipGap() gap {
	// Fewer zeros than this are as likely to be data.
	const minZeros = 16
	const step = 64 << 10
	g := gap{start: r.in.Offset(), written: r.in.Offset()}
	for from := 1; !g.found; from = 0 {
		more := r.in.Fill(step + lookAhead)
		data := r.in.Bytes()
		from = min(from, len(data))
		passed := len(data)
		if more {
			passed -= lookAhead
		}
		if pos := r.findRecord(data[from:], !r.sawChunk, !more); pos >= 0 && from+pos < passed {
			passed, g.found = from+pos, true
		}
		if written := len(bytes.TrimRight(data[:passed], "\x00")); written > 0 {
			g.written = r.in.Offset() + int64(written)
		}
		r.in.Discard(passed)
		if !more && !g.found {
			r.finalErr = r.in.Err()
			break
		}
	}
	g.end = r.in.Offset()
	if g.found || g.end-g.written < minZeros && g.written > g.start {
		g.written = g.end
	}
	r.section = inData
	if bytes.HasPrefix(r.in.Bytes(), []byte(magic)) {
		r.section = beforeMagic
	}
	return g
}

// lookAhead is the number of bytes needed to validate the start of any record.
const lookAhead = 1 << 10

// findRecord returns the first offset in data at which a chunk, a file or the end of a file starts, or -1. If loose is
// set, it also accepts a message, a schema or a channel. atEnd is set if data ends the input.
func (r *Reader) findRecord(data []byte, loose, atEnd bool) int {
	for pos, op := range data {
		if (op == magic[0] || op-opFooter <= opChunk-opFooter || op == opDataEnd) && r.isRecordStart(data[pos:], loose, atEnd) {
			return pos
		}
	}
	return -1
}

func (r *Reader) isRecordStart(data []byte, loose, atEnd bool) bool {
	if len(data) < prefixSize {
		return false
	}
	if data[0] == magic[0] {
		return bytes.HasPrefix(data, []byte(magic+"\x01"))
	}
	if !startsRecord(data) {
		return false
	}
	op, content, rest, isComplete := cutRecord(data)
	followed := isComplete && (startsRecord(rest) || len(rest) == 0 && atEnd)
	switch data[0] {
	case opChunk:
		return isPlausibleChunk(data)
	case opFooter:
		return isComplete && bytes.HasPrefix(rest, []byte(magic))
	case opDataEnd:
		return isComplete && startsRecord(rest)
	case opMessage:
		if !loose || len(data) < prefixSize+messageHeadSize {
			return false
		}
		// The end of a large message is not buffered, and is checked when the message is read.
		isLarge := !isComplete && !atEnd && lengthOf(data) <= uint64(r.limit)
		return (followed || isLarge || len(rest) < prefixSize && !atEnd) && r.isDefined(binary.LittleEndian.Uint16(data[prefixSize:]))
	}
	return loose && followed && fillsExactly(op, content)
}

func (r *Reader) isDefined(id uint16) bool {
	return r.defined.channels[id] != nil || r.summary().channels[id] != nil
}

// fillsExactly reports whether a record is a schema or a channel with nothing after its fields.
func fillsExactly(op byte, content []byte) bool {
	c := cursor{rest: content}
	if op == opChannel {
		c.u16()
	}
	c.u16()
	name := c.sized()
	c.sized()
	c.sized()
	return (op == opSchema || op == opChannel) && len(name) > 0 && !c.truncated && len(c.rest) == 0
}

// startsRecord reports whether data starts with a record of a known kind and a valid length.
func startsRecord(data []byte) bool {
	if len(data) < prefixSize {
		return false
	}
	op, length := data[0], lengthOf(data)
	switch op {
	case opMessage:
		return length >= messageHeadSize && length < maxRecordLength
	case opFooter:
		return length == footerLength
	case opDataEnd:
		return length == dataEndLength
	default:
		return op > 0 && op < opDataEnd && length >= 6 && length < maxRecordLength
	}
}

// isFollowed reports whether another record follows the current one, which has this size.
func (r *Reader) isFollowed(size int) bool {
	return r.in.Fill(size+prefixSize) && startsRecord(r.in.Bytes()[size:])
}

// validateRecord returns why the current, fully buffered record is invalid, or nil.
func (r *Reader) validateRecord(size int) error {
	data := r.in.Bytes()[:size]
	op := data[0]
	switch {
	case (op == opMessage || op == opFooter || op == opDataEnd) && !startsRecord(data):
		return errNoRecord
	case op == opFooter || op == opMessageIndex && isMessageIndex(data):
		return nil
	case op == opMessageIndex && r.findRecord(data[1:], false, false) >= 0:
		return errOverrun
	case op == opMessage && isMessageIndex(data) && r.lastChunk.containsEntries(data[indexHeadSize:]):
		return errNoRecord // the two kinds differ in one bit
	case op == opMessage && isZeros(data[prefixSize+messageHeadSize-1:]) && r.in.Fill(size+1) && r.in.Bytes()[size] == 0:
		return errNoRecord // it is padding from its head on
	case r.in.Size() == 0 && op == opMessage:
		return nil // a pipe's message does not wait for the next
	case r.isFollowed(size):
		return nil
	}
	r.in.Fill(2*size + lookAhead)
	if r.overruns(r.in.Bytes(), size, !r.sawChunk) {
		return errOverrun
	}
	return nil
}

func isMessageIndex(record []byte) bool {
	entries := len(record) - indexHeadSize
	return entries >= 0 && entries%indexEntrySize == 0 && int(binary.LittleEndian.Uint32(record[indexHeadSize-4:])) == entries
}

// containsEntries reports whether all the message index entries in data have a time and an offset within the chunk.
func (h *chunkHeader) containsEntries(data []byte) bool {
	for entries := (cursor{rest: data}); len(entries.rest) > 0; {
		if time := entries.u64(); time < h.minTime || time > h.maxTime || entries.u64() >= h.size {
			return false
		}
	}
	return true
}

func isZeros(data []byte) bool { return len(bytes.TrimRight(data, "\x00")) == 0 }

// overruns reports whether other records start inside the record of this size at the start of data, and extend past its
// end. Those in a payload that is itself an MCAP file do not.
func (r *Reader) overruns(data []byte, size int, loose bool) bool {
	pos := r.findRecord(data[1:min(len(data), size+lookAhead)], loose, false)
	if pos < 0 || 1+pos >= size {
		return false
	}
	end := uint64(1 + pos)
	for end < uint64(size) {
		if !startsRecord(data[end:]) {
			return false
		}
		end += prefixSize + lengthOf(data[end:])
	}
	return end > uint64(size) && (end+prefixSize > uint64(len(data)) || startsRecord(data[end:]))
}
