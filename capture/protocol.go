package capture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva"
)

const (
	robotRaconteurName, pvAccessName, tangenceName = "Robot Raconteur", "pvAccess", "Tangence"
	tlsName, channelAccessName, unknownName        = "TLS", "Channel Access", "unknown TCP"
)

// decodeFunc decodes a frame of one direction, and names the format that it was in.
type decodeFunc func(frame []byte, m *model.Message) (format string, err error)

// protocol describes a protocol that a connection may use.
type protocol struct {
	name      string
	magic     string
	frameSize func(data []byte, atEOF bool) (int64, error)
	// plausible, if not nil, reports whether a valid header is likely to be real.
	plausible func(start []byte) bool
	// isSegment, if not nil, reports whether a frame is one of several that make up a message.
	isSegment func(frame []byte) bool
	// minRunFrames is the number of consecutive frames that confirms a message boundary, unless they end at the end of a packet.
	minRunFrames int
	// connect starts a connection. Its result gives a decoder for a direction, at its start and after each gap.
	connect func() (newDirection func(old decodeFunc) decodeFunc)
	// stateful indicates that a message may depend on those before it.
	stateful bool
	// isParallel is true if its frames can be decoded in parallel.
	isParallel bool
}

// hasStrongMagic reports whether a header is unlikely to occur by chance.
func (p *protocol) hasStrongMagic() bool { return len(p.magic) > 1 }

// find returns the first offset, starting at from, where a frame may start, or len(data).
func (p *protocol) find(data []byte, from int) int {
	if p.magic == "" {
		return from
	}
	if skip := bytes.IndexByte(data[from:], p.magic[0]); skip >= 0 {
		return from + skip
	}
	return len(data)
}

// lookUp returns a format that has a decoder.
func lookUp(o rrconv.ReadOptions, name string) (rrconv.Format, bool) {
	f, err := o.Formats.Lookup(name)
	return f, err == nil && f.NewDecoder != nil
}

// knownByContent returns the protocols with a magic for which the table has decoders.
func knownByContent(o rrconv.ReadOptions) []*protocol {
	return slices.DeleteFunc([]*protocol{robotRaconteur(o), pvAccess(o)}, func(p *protocol) bool { return p == nil })
}

func robotRaconteur(o rrconv.ReadOptions) *protocol {
	var versions []rrconv.Format
	var decoders []rrconv.Decoder
	for _, f := range o.Formats {
		if f.Magic == codec.RRMagic && f.NewDecoder != nil && f.Detect != nil {
			versions, decoders = append(versions, f), append(decoders, f.NewDecoder(o))
		}
	}
	if versions == nil {
		return nil
	}
	decode := func(frame []byte, m *model.Message) (string, error) {
		for i := range versions {
			if versions[i].Detect(frame) {
				return versions[i].Name, decoders[i].Decode(frame, m)
			}
		}
		return "", errors.New("the table of formats lacks this version of Robot Raconteur")
	}
	newDirection := func(decodeFunc) decodeFunc { return decode }
	return &protocol{
		name: robotRaconteurName, magic: codec.RRMagic, frameSize: decoders[0].FrameSize, minRunFrames: 1,
		isParallel: !slices.ContainsFunc(versions, func(f rrconv.Format) bool { return !f.Stateless }),
		connect:    func() func(decodeFunc) decodeFunc { return newDirection },
	}
}

func pvAccess(o rrconv.ReadOptions) *protocol {
	const controlFlag, segmentFlags = 0x01, 0x30
	f, ok := lookUp(o, "pva")
	if !ok {
		return nil
	}
	shared, ok := f.NewDecoder(o).(*pva.Decoder)
	if !ok {
		return nil
	}
	return &protocol{
		name: pvAccessName, magic: f.Magic, frameSize: shared.FrameSize, minRunFrames: 1, stateful: true,
		// A beacon is not sent over TCP, and its header is also the 32-bit number 714.
		plausible: func(start []byte) bool { return pva.Detect(start) && (start[3] != 0 || start[2]&1 != 0) },
		isSegment: func(frame []byte) bool { return frame[2]&controlFlag == 0 && frame[2]&segmentFlags != 0 },
		connect: func() func(decodeFunc) decodeFunc {
			newDirection := codec.ConnectDuplex(shared)
			return func(decodeFunc) decodeFunc { return decodeWith(f.Name, newDirection()) }
		},
	}
}

func tangence(o rrconv.ReadOptions) *protocol {
	f, ok := lookUp(o, tangenceName)
	if !ok {
		return nil
	}
	newDirection := func(old decodeFunc) decodeFunc {
		if old != nil {
			return old // the classes that it has seen remain valid
		}
		return decodeWith(f.Name, f.NewDecoder(o))
	}
	return &protocol{
		name: tangenceName, frameSize: f.NewDecoder(o).FrameSize, plausible: f.Plausible, minRunFrames: 3, stateful: true,
		connect: func() func(decodeFunc) decodeFunc { return newDirection },
	}
}

func decodeWith(format string, d rrconv.Decoder) decodeFunc {
	return func(frame []byte, m *model.Message) (string, error) { return format, d.Decode(frame, m) }
}

// asksForTLS reports whether m is the request or the reply after which a Robot Raconteur connection is encrypted.
func asksForTLS(m *model.Message) bool {
	if len(m.Entries) != 1 {
		return false
	}
	const streamOpReply = model.StreamOp + 1
	e := &m.Entries[0]
	return e.Member == "STARTTLS" && (e.Type == model.StreamOp || e.Type == streamOpReply) && e.Error == 0
}

// startsTLS reports whether data starts a TLS record.
func startsTLS(data []byte) bool {
	return len(data) >= 3 && data[0] >= 20 && data[0] <= 23 && data[1] == 3 && data[2] <= 4
}

// startsChannelAccess reports whether data starts with the message VERSION, which has no payload.
func startsChannelAccess(data []byte) bool {
	return len(data) >= 16 && string(data[:5]) == "\x00\x00\x00\x00\x00" && data[6] == 0 && data[7] >= 8 && data[7] < 32
}

// startsChannelAccessValue reports whether data starts a server's successful reply to EVENT_ADD or READ_NOTIFY.
func startsChannelAccessValue(data []byte) bool {
	const headerSize, eventAdd, readNotify, maxDataType, statusNormal, extendedSize = 16, 1, 15, 38, 1, 0xffff
	if len(data) < headerSize {
		return false
	}
	command, size, dataType := binary.BigEndian.Uint16(data), binary.BigEndian.Uint16(data[2:]), binary.BigEndian.Uint16(data[4:])
	return (command == eventAdd || command == readNotify) && (size > 0 && size%8 == 0 || size == extendedSize) &&
		dataType <= maxDataType && binary.BigEndian.Uint32(data[8:]) == statusNormal
}
