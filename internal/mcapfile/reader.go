package mcapfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/rrconv/rrconv/model"
)

// chunkAllowance is how much a chunk may hold in addition to a message of the maximum size.
const chunkAllowance = 64 << 20

// Input is a buffered stream, as package window has it.
type Input interface {
	Bytes() []byte
	Fill(n int) bool
	Discard(n int)
	Skip(n int64)
	Offset() int64
	Size() int64
	Err() error
	ReaderAt() io.ReaderAt
	Jump(offset int64)
}

// ErrWouldBlock is returned by [Reader.NextBuffered] instead of waiting for input.
var ErrWouldBlock = errors.New("the next message is not buffered")

// Reader reads the messages of MCAP files that follow one another in a stream, in the order of their records.
type Reader struct {
	// Contents collects the records other than messages.
	Contents *Contents
	// OnSchema, if not nil, is called for each schema that the data section defines.
	OnSchema func(*Schema)

	in           Input
	limit        int // of a message
	decompressor Decompressor
	skip         func(ChunkInfo) bool
	seekable     *io.SectionReader // nil unless the input can be read at any offset
	sizes        map[int64]int64   // of the files in seekable, by offset
	finalErr     error
	// earliest is the minimum log time so far. It is nil unless SkipLaterMessages has been called.
	earliest *uint64
	// mismatches is keyed by their format strings. It is nil unless EnableVerification has been called.
	mismatches map[string]string
	file
}

// file is a Reader's state for the current file.
type file struct {
	start             int64
	section           section
	defined, salvaged catalog
	used              []*Channel
	index             *summary

	crc        uint32
	incomplete bool // there was damage, so file-wide checksums and counts cannot be checked
	hasSkipped bool // crc lacks the chunks that were skipped, but messages includes them
	messages   uint64
	verifier   *verifier // nil unless verification is enabled
	sawChunk   bool
	lastChunk  chunkHeader // zero once a message follows it
	chunk      openChunk
	tail       tail
}

type section int

const (
	beforeMagic section = iota
	inData
	inSummary
	afterFooter
	betweenFiles
)

// NewReader returns a Reader that adds non-message records to contents. limit is the maximum size of a message.
func NewReader(in Input, limit int, contents *Contents) *Reader {
	r := &Reader{Contents: contents, in: in, limit: limit}
	if seekable := in.ReaderAt(); seekable != nil {
		r.seekable = io.NewSectionReader(seekable, 0, in.Size())
	}
	r.startFile()
	return r
}

func (r *Reader) startFile() {
	r.file = file{start: r.in.Offset(), defined: newCatalog(), salvaged: newCatalog()}
	if r.mismatches != nil {
		r.verifier = r.newVerifier()
	}
}

// Next reads a message. At a clean end it returns [io.EOF]. Reading can continue after a [*Damage].
func (r *Reader) Next(m *Message) error { return r.next(m, false) }

// NextBuffered is Next, but it may return [ErrWouldBlock].
func (r *Reader) NextBuffered(m *Message) error { return r.next(m, true) }

func (r *Reader) next(m *Message, pause bool) (err error) {
	for found := false; !found && err == nil; {
		switch {
		case len(r.chunk.records) > 0:
			found, err = r.readInChunk(m)
		case r.chunk.damage != nil:
			err, r.chunk.damage = r.withSuspect(r.chunk.damage), nil
		case r.finalErr != nil:
			return r.finalErr
		case pause && !r.isBuffered():
			return ErrWouldBlock
		case r.section == inData || r.section == inSummary:
			found, err = r.readRecord(m)
		default:
			err = r.readMagic()
		}
		if found && r.earliest != nil {
			found, *r.earliest = m.LogTime < *r.earliest, min(m.LogTime, *r.earliest)
		}
	}
	if err != nil {
		r.incomplete = true
	}
	return err
}

func (r *Reader) isBuffered() bool {
	_, _, rest, isComplete := cutRecord(r.in.Bytes())
	return r.in.Size() > 0 || isComplete && len(rest) >= prefixSize
}

func (r *Reader) readMagic() error {
	if r.section == betweenFiles && !r.in.Fill(1) {
		r.finalErr = r.in.Err()
		return nil
	}
	r.in.Fill(len(magic))
	start := r.in.Bytes()[:min(len(r.in.Bytes()), len(magic))]
	switch {
	case string(start) == magic && r.section == afterFooter:
		r.in.Discard(len(magic))
		r.section = betweenFiles
	case string(start) == magic:
		r.startFile()
		r.section = inData
		r.consume(len(magic))
	case r.in.Offset() == 0 && len(start) == len(magic) && bytes.HasPrefix(start, []byte(Magic)) && start[5] > '0' && start[5] <= '9':
		r.finalErr = fmt.Errorf("the file is of MCAP version %c, and only version 0 is read: %w", start[5], errors.ErrUnsupported)
	case bytes.HasPrefix([]byte(magic), bytes.TrimRight(start, "\x00")):
		return r.skipDamage(errNoMagic, uint64(len(magic)))
	default:
		return r.skipDamage(errNoMagic, 0)
	}
	return nil
}

var errNoMagic = errors.New("MCAP's magic is not where a file starts or ends")

// consume discards n bytes and adds them to the section's checksum.
func (r *Reader) consume(n int) {
	r.crc = crc32.Update(r.crc, crc32.IEEETable, r.in.Bytes()[:n])
	r.in.Discard(n)
}

// readRecord reads a record that is in no chunk, and reports whether that was a message.
func (r *Reader) readRecord(m *Message) (bool, error) {
	if !r.in.Fill(prefixSize) {
		return false, r.skipDamage(errNoRecord, prefixSize)
	}
	op, length := r.in.Bytes()[0], lengthOf(r.in.Bytes())
	switch {
	case op == opChunk:
		return false, r.readChunk()
	case op == 0 || length >= maxRecordLength:
		return false, r.skipDamage(errNoRecord, 0)
	case op != opMessage && r.isMislabeledChunk(op, length):
		r.sawChunk = true // so that recovery does not resume inside it
		return false, r.skipDamage(errChunkOpcode, 0)
	case op == opAttachment:
		return false, r.readAttachment(length)
	case length > uint64(r.limit)+chunkAllowance:
		return false, r.skipDamage(r.overLimit(), prefixSize+length)
	}
	size := prefixSize + int(length)
	if r.isPastEnd(uint64(size)) || !r.in.Fill(size) {
		return false, r.skipDamage(errPastEnd, uint64(size))
	}
	if err := r.validateRecord(size); err != nil {
		return false, r.skipDamage(err, uint64(size))
	}
	content := r.in.Bytes()[prefixSize:size]
	if op == opMessage {
		if err := r.setMessage(m, content, r.in.Offset()); err != nil {
			return false, err
		}
		r.consume(size)
		r.tail, r.lastChunk = tailOf(content), chunkHeader{}
		if r.verifier != nil {
			r.verifier.addMessage(m, -1)
		}
		return true, nil
	}
	return false, r.readOther(op, content)
}

func (r *Reader) isPastEnd(size uint64) bool {
	// A file may have grown since it was opened, so a size that is only a little too large is tried.
	return r.in.Size() > 0 && size > uint64(max(r.in.Size()-r.in.Offset(), 0))+chunkAllowance
}

func (r *Reader) overLimit() error {
	return &model.LimitError{Limit: model.LimitMessageSize, Max: r.limit}
}

// setMessage fails once for an undefined channel, which then gets a topic made from its id.
func (r *Reader) setMessage(m *Message, content []byte, offset int64) error {
	id := binary.LittleEndian.Uint16(content)
	channel := r.channel(id)
	if channel == nil {
		r.use(&Channel{ID: id, Topic: fmt.Sprintf("channel_%d", id)})
		return &Damage{Offset: offset, Err: fmt.Errorf("a message is on channel %d, which the file does not define", id)}
	}
	m.Channel, m.Offset, m.Sequence = channel, offset, binary.LittleEndian.Uint32(content[2:])
	m.LogTime, m.PublishTime = binary.LittleEndian.Uint64(content[6:]), binary.LittleEndian.Uint64(content[14:])
	m.Data = content[messageHeadSize:len(content):len(content)]
	r.messages++
	return nil
}

func (r *Reader) readOther(op byte, content []byte) error {
	offset, size, fields := r.in.Offset(), prefixSize+len(content), cursor{rest: content}
	crcBefore := r.crc
	var err error
	if r.verifier != nil {
		r.verifier.verifyRecord(op, content, uint64(offset-r.start))
	}
	switch op {
	case opSchema, opChannel:
		if r.section == inData {
			err = r.define(op, content)
		} else if r.verifier != nil {
			if conflict := r.defined.define(op, content); conflict != nil {
				r.verifier.report("the summary contradicts the data: %v", conflict)
			}
		}
	case opMetadata:
		err = r.Contents.addMetadata(&fields)
	case opStatistics:
		if count := fields.u64(); count > r.messages && !r.incomplete {
			err = fmt.Errorf("the summary counts %d messages, and the file holds %d", count, r.messages)
		}
	case opDataEnd:
		if crc := fields.u32(); crc != 0 && crc != r.crc && !r.incomplete && !r.hasSkipped {
			err = errors.New("the checksum of the data fails, so any message that its chunk has no checksum for may be wrong")
		}
	case opFooter:
		err = r.checkFooter(crcBefore, content)
	}
	r.consume(size)
	switch op {
	case opDataEnd:
		r.section, r.crc = inSummary, 0
	case opFooter:
		r.section = afterFooter
	}
	if op <= opDataEnd {
		r.tail = tail{}
	}
	if err != nil {
		return r.recordDamage(offset, err)
	}
	return nil
}

func (r *Reader) define(op byte, content []byte) error {
	schemaCount := len(r.defined.schemas)
	err := r.defined.define(op, content)
	if err != nil {
		clear(r.used)
	}
	if len(r.defined.schemas) > schemaCount && r.OnSchema != nil {
		r.OnSchema(r.defined.schemas[binary.LittleEndian.Uint16(content)])
	}
	return err
}

func (r *Reader) checkFooter(crc uint32, content []byte) error {
	const covered = prefixSize + footerLength - 4
	stored := binary.LittleEndian.Uint32(content[footerLength-4:])
	if stored == 0 || r.section != inSummary || r.incomplete || stored == crc32.Update(crc, crc32.IEEETable, r.in.Bytes()[:covered]) {
		return nil
	}
	return errors.New("the checksum of the summary fails; the messages are not affected")
}
