package netstream

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/rrconv/rrconv/internal/window"
)

const (
	magicSize, fileHeaderSize, recordHeaderSize = 4, 24, 16
	microMagic, nanoMagic                       = 0xa1b2c3d4, 0xa1b23c4d
	// maxPacketSize is far more than segmentation offload produces, and maxOffloadSize is what it does produce.
	maxPacketSize, maxOffloadSize = 16 << 20, 512 << 10
)

// Detect reports whether data starts a pcap or pcapng file.
func Detect(data []byte) bool {
	return len(data) >= magicSize && (bigEndian.Uint32(data) == sectionBlock || orderOf(data, microMagic, nanoMagic) != nil)
}

// orderOf returns the byte order in which data starts with one of the magics, or nil.
func orderOf(data []byte, magics ...uint32) binary.ByteOrder {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if slices.Contains(magics, order.Uint32(data)) {
			return order
		}
	}
	return nil
}

// Stamp identifies a packet.
type Stamp struct {
	// Number counts from 1, as Wireshark does. Offset is where the packet's record starts in the file.
	Number, Offset int64
	// Time is zero if the file has none for the packet.
	Time time.Time
}

// Packet is one record of a capture.
type Packet struct {
	Stamp
	Link uint16
	Data []byte
	// Cut is the number of bytes that the snap length has removed.
	Cut int
}

// FileError reports damage in the capture file, after which no packet can be located.
type FileError struct {
	// Offset and Length give the bytes that were not read as packets.
	Offset, Length int64
	// Cut is true if the file is truncated, and Zeros if it ends in zeros.
	Cut, Zeros bool
	Err        error
}

func (e *FileError) Error() string { return e.Err.Error() }

// ErrNoCapture indicates that an input does not start as a capture.
var ErrNoCapture = errors.New("this is no pcap or pcapng file")

// File reads the packets of a capture.
//
// gopacket writes the captures for the tests, but is not linked. Its pcapng reader checks neither a block's trailing size nor a
// packet's length against its block, so damage could be read as data. Its package layers rejects a header that the snap length
// has truncated, although that header still identifies the missing bytes, and has an initializer that slows the start of every
// command by a sixth.
type File struct {
	in      *window.Window
	order   binary.ByteOrder
	ng      bool
	links   []link // the interfaces of the current section, or the one of a pcap file
	packets int64
	// inOtherVersion is true if the current section has an unsupported version, so that its blocks are skipped.
	inOtherVersion bool
	otherVersions  int
}

// link is an interface on which packets were captured.
type link struct {
	kind           uint16
	snapLength     uint32
	ticksPerSecond uint64
	secondsOffset  int64
}

// NewFile returns a File that has read nothing yet.
func NewFile(src io.Reader) *File {
	in, ok := src.(*window.Window)
	if !ok {
		in = window.New(src, 0)
	}
	return &File{in: in}
}

// Offset returns how many bytes have been consumed.
func (f *File) Offset() int64 { return f.in.Offset() }

// Packets returns how many packets have been read.
func (f *File) Packets() int64 { return f.packets }

// OtherVersions returns the number of pcapng sections that were skipped because their major version is not 1.
func (f *File) OtherVersions() int { return f.otherVersions }

// MayBlock reports whether the input has no known size, and all that has arrived has been read.
func (f *File) MayBlock() bool { return f.in.Size() == 0 && len(f.in.Bytes()) == 0 }

// Next fills p, whose Data is valid until the next call. Its error is [io.EOF], [ErrNoCapture], a
// [*FileError] or that of the input.
func (f *File) Next(p *Packet) (err error) {
	if f.order == nil {
		err = f.open()
	}
	if err == nil && f.ng {
		err = f.nextBlock(p)
	} else if err == nil {
		err = f.nextRecord(p)
	}
	if err == nil {
		f.packets++
		p.Number = f.packets
	}
	return err
}

func (f *File) open() error {
	if f.in.Fill(magicSize) && !Detect(f.in.Bytes()) {
		return ErrNoCapture
	}
	if !f.in.Fill(fileHeaderSize) {
		return f.newEndError()
	}
	head := f.in.Bytes()
	f.order = orderOf(head, microMagic, nanoMagic)
	if f.order == nil {
		f.order, f.ng = binary.LittleEndian, true
		return nil
	}
	f.links = []link{{kind: uint16(f.order.Uint32(head[20:])), ticksPerSecond: 1e6}}
	if f.order.Uint32(head) == nanoMagic {
		f.links[0].ticksPerSecond = 1e9
	}
	f.in.Discard(fileHeaderSize)
	return nil
}

func (f *File) nextRecord(p *Packet) error {
	if !f.in.Fill(recordHeaderSize) {
		return f.newEndError()
	}
	h, l := f.recordAt(0), &f.links[0]
	if !f.isPlausible(h) && !f.hasValidSuccessor() {
		return f.newDamageError("its record has impossible sizes or times")
	}
	size := recordHeaderSize + int(h.captured)
	if !f.in.Fill(size) {
		return f.newEndError()
	}
	nanos := int64(h.ticks)
	if l.ticksPerSecond == 1e6 {
		nanos *= 1e3
	}
	p.Offset, p.Time, p.Link = f.in.Offset(), time.Unix(int64(h.seconds), nanos), l.kind
	p.Data, p.Cut = f.in.Bytes()[recordHeaderSize:size], max(int(min(h.length, maxPacketSize))-int(h.captured), 0)
	f.in.Discard(size)
	return nil
}

type recordHeader struct{ seconds, ticks, captured, length uint32 }

func (f *File) recordAt(offset int) recordHeader {
	head := f.in.Bytes()[offset:]
	return recordHeader{f.order.Uint32(head), f.order.Uint32(head[4:]), f.order.Uint32(head[8:]), f.order.Uint32(head[12:])}
}

// isPlausible is the only protection against reading damage as packets, since a record has no magic.
func (f *File) isPlausible(h recordHeader) bool {
	return h.length > 0 && h.captured <= h.length && h.length <= maxPacketSize && uint64(h.ticks) <= f.links[0].ticksPerSecond
}

// hasValidSuccessor reports whether an implausible record is valid nevertheless. Some writers store a wrong original length or fraction of
// a second. The captured length then still leads to a plausible record, to EOF, or to more such records.
func (f *File) hasValidSuccessor() bool {
	const maxProbes, day = 3, 24 * 60 * 60
	first, at := f.recordAt(0), 0
	for i := range maxProbes {
		if !f.in.Fill(at + recordHeaderSize) {
			return len(f.in.Bytes()) == at && first.captured > 0
		}
		h := f.recordAt(at)
		isNear := max(h.seconds, first.seconds)-min(h.seconds, first.seconds) <= day
		if i > 0 && f.isPlausible(h) {
			return isNear
		}
		if !isNear || h.captured > maxOffloadSize || h == (recordHeader{}) {
			return false
		}
		at += recordHeaderSize + int(h.captured)
	}
	return true
}

// newEndError returns the error for the end of the input.
func (f *File) newEndError() error {
	start, left := f.in.Offset(), len(f.in.Bytes())
	switch {
	case !errors.Is(f.in.Err(), io.EOF) || left == 0 && start > 0:
		return f.in.Err()
	case left > maxOffloadSize:
		return f.newDamageError("its record claims more bytes than there are")
	}
	f.in.Discard(left)
	e := &FileError{
		Offset: start, Length: int64(left), Cut: true, Err: fmt.Errorf("the capture is cut short inside packet %d", f.packets+1),
	}
	if start == 0 {
		e.Err = errors.New("the capture is cut short inside its header")
	}
	return e
}

// newDamageError consumes the rest of the input, and returns a [*FileError] with the number of bytes lost.
func (f *File) newDamageError(cause string) error {
	e := &FileError{Offset: f.in.Offset(), Zeros: true}
	for f.in.Fill(1) {
		e.Zeros = e.Zeros && !slices.ContainsFunc(f.in.Bytes(), func(b byte) bool { return b != 0 })
		f.in.Discard(len(f.in.Bytes()))
	}
	e.Length, e.Err = f.in.Offset()-e.Offset, fmt.Errorf("the capture cannot be read from packet %d on: %s", f.packets+1, cause)
	if e.Zeros {
		e.Err = fmt.Errorf("the capture ends in zeros after packet %d", f.packets)
	}
	return e
}
