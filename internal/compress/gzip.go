package compress

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/flate"
)

// gzipReader reads gzip members one after another. It checks their trailers itself, because deflate
// turns a power failure's zeros into plausible data, and so has to be kept from zeros that a trailer needs.
type gzipReader struct {
	in        *input
	inflater  io.Reader
	inMember  bool
	atTrailer bool
	sum, size uint32
	start     int64
}

func (g *gzipReader) restart() error {
	*g = gzipReader{in: newInput(g.in.src, maxValidZeroRun)}
	g.inflater = flate.NewReader(g.in.Reader)
	return nil
}

func (g *gzipReader) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		switch {
		case g.atTrailer:
			g.inMember, g.atTrailer, err = false, false, g.checkTrailer()
		case !g.inMember:
			g.inMember, g.sum, g.size, err = true, 0, 0, g.startMember()
		default:
			n, err = g.inflater.Read(p)
			g.sum, g.size = crc32.Update(g.sum, crc32.IEEETable, p[:n]), g.size+uint32(n)
			if errors.Is(err, io.EOF) {
				g.atTrailer, err = true, nil
			}
		}
	}
	return n, err
}

func (g *gzipReader) startMember() error {
	g.start = g.in.offset()
	first, err := g.in.Peek(1)
	if err != nil && g.in.withheldZeros == 0 {
		return err
	}
	if err == nil && first[0] != 0 && first[0] != gzipMagic[0] {
		return errNoHeader // otherwise a few such bytes would be reported as a truncated header
	}
	if err := g.skipHeader(); err != nil {
		return toUnexpectedEOF(err)
	}
	return g.inflater.(flate.Resetter).Reset(g.in.Reader, nil)
}

// skipHeader passes a member's header. RFC 1952 does not limit its name and comment, as Go's readers do.
func (g *gzipReader) skipHeader() error {
	const hasChecksum, hasExtra, hasName, hasComment, reserved = 0x02, 0x04, 0x08, 0x10, 0xe0
	var sum uint32
	var err error
	readField := func(n int) []byte {
		field := make([]byte, n)
		if err == nil {
			_, err = io.ReadFull(g.in, field)
		}
		sum = crc32.Update(sum, crc32.IEEETable, field)
		return field
	}
	fixed := readField(headerSize)
	flags := fixed[len(gzipMagic)]
	if err == nil && (Detect(fixed) != Gzip || flags&reserved != 0) {
		return errNoHeader
	}
	if flags&hasExtra != 0 {
		readField(int(binary.LittleEndian.Uint16(readField(2))))
	}
	for _, text := range []byte{hasName, hasComment} {
		for more := flags&text != 0 && err == nil; more; more = errors.Is(err, bufio.ErrBufferFull) {
			var part []byte
			part, err = g.in.ReadSlice(0)
			sum = crc32.Update(sum, crc32.IEEETable, part)
		}
	}
	if expected := uint16(sum); flags&hasChecksum != 0 && binary.LittleEndian.Uint16(readField(2)) != expected && err == nil {
		return errNoHeader
	}
	return err
}

func (g *gzipReader) checkTrailer() error {
	var got [8]byte
	g.in.eagerZeros = true
	_, err := io.ReadFull(g.in, got[:])
	g.in.eagerZeros = false
	expected := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, g.sum), g.size)
	if err != nil || bytes.Equal(got[:], expected) {
		return toUnexpectedEOF(err)
	}
	if _, err := g.in.Peek(1); err != nil && bytes.HasPrefix(expected, bytes.TrimRight(got[:], "\x00")) {
		return toUnexpectedEOF(err)
	}
	return errChecksum
}

func (g *gzipReader) streamStart() int64 { return g.start }

func (*gzipReader) classifyError(err error) *Error {
	return &Error{Kind: Gzip, Truncated: errors.Is(err, io.ErrUnexpectedEOF), Err: err}
}
