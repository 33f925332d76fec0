package netstream

import (
	"math/bits"
	"time"
)

// The blocks of pcapng that matter. Each has its type and size before its body, and the size again after it.
const (
	sectionBlock, interfaceBlock               = 0x0a0d0d0a, 1
	oldPacketBlock, simpleBlock, enhancedBlock = 2, 3, 6

	byteOrderMagic, minBlockSize, maxLinks = 0x1a2b3c4d, 12, 1 << 16
)

func (f *File) nextBlock(p *Packet) error {
	for {
		if !f.in.Fill(minBlockSize) {
			return f.newEndError()
		}
		kind := f.order.Uint32(f.in.Bytes())
		if kind == sectionBlock {
			order := orderOf(f.in.Bytes()[8:], byteOrderMagic)
			if order == nil {
				return f.newDamageError("its section has no byte order")
			}
			f.order, f.links = order, f.links[:0]
		}
		size := f.order.Uint32(f.in.Bytes()[4:])
		if size < minBlockSize || size > maxPacketSize {
			return f.newDamageError("its block has an impossible size")
		}
		if !f.in.Fill(int(size)) {
			return f.newEndError()
		}
		body, isValid, isPacket := f.in.Bytes()[8:size-4], f.order.Uint32(f.in.Bytes()[size-4:]) == size, false
		switch {
		case kind == sectionBlock:
			isValid = isValid && f.startSection(body)
		case f.inOtherVersion:
		case kind == interfaceBlock:
			isValid = isValid && f.addLink(body)
		case kind == oldPacketBlock || kind == enhancedBlock:
			isValid, isPacket = isValid && f.readPacket(body, kind, p), true
		case kind == simpleBlock:
			isValid, isPacket = isValid && f.readSimplePacket(body, p), true
		}
		if !isValid {
			return f.newDamageError("its block is damaged")
		}
		p.Offset = f.in.Offset()
		f.in.Discard(int(size))
		if isPacket {
			return nil
		}
	}
}

func (f *File) startSection(body []byte) bool {
	if len(body) < 8 {
		return false
	}
	f.inOtherVersion = f.order.Uint16(body[4:]) != 1
	if f.inOtherVersion {
		f.otherVersions++
	}
	return true
}

func (f *File) addLink(body []byte) bool {
	const endOfOptions, resolutionOption, offsetOption, binaryResolution = 0, 9, 14, 0x80
	if len(body) < 8 || len(f.links) == maxLinks {
		return false
	}
	l := link{kind: f.order.Uint16(body), snapLength: f.order.Uint32(body[4:]), ticksPerSecond: 1e6}
	for options := body[8:]; len(options) >= 4 && f.order.Uint16(options) != endOfOptions; {
		code, size := f.order.Uint16(options), int(f.order.Uint16(options[2:]))
		switch value := options[4:]; {
		case size > len(value):
			return false
		case code == offsetOption && size == 8:
			l.secondsOffset = int64(f.order.Uint64(value))
		case code == resolutionOption && size == 1 && value[0]&binaryResolution != 0:
			l.ticksPerSecond = 1 << (value[0] &^ binaryResolution)
		case code == resolutionOption && size == 1:
			if value[0] > 19 {
				return false
			}
			l.ticksPerSecond = 1
			for range value[0] {
				l.ticksPerSecond *= 10
			}
		}
		options = options[min(4+(size+3)&^3, len(options)):]
	}
	f.links = append(f.links, l)
	return l.ticksPerSecond > 0
}

func (f *File) readPacket(body []byte, kind uint32, p *Packet) bool {
	const dataAt = 20
	if len(body) < dataAt {
		return false
	}
	index, captured, length := f.order.Uint32(body), f.order.Uint32(body[12:]), f.order.Uint32(body[16:])
	if kind == oldPacketBlock {
		index = uint32(f.order.Uint16(body))
	}
	if index >= uint32(len(f.links)) || captured > uint32(len(body)-dataAt) {
		return false
	}
	l, ticks := &f.links[index], uint64(f.order.Uint32(body[4:]))<<32|uint64(f.order.Uint32(body[8:]))
	high, low := bits.Mul64(ticks%l.ticksPerSecond, 1e9)
	nanos, _ := bits.Div64(high, low, l.ticksPerSecond)
	p.Time, p.Link = time.Unix(int64(ticks/l.ticksPerSecond)+l.secondsOffset, int64(nanos)), l.kind
	p.Data, p.Cut = body[dataAt:dataAt+captured], max(int(min(length, maxPacketSize))-int(captured), 0)
	return true
}

func (f *File) readSimplePacket(body []byte, p *Packet) bool {
	if len(body) < 4 || len(f.links) == 0 || f.order.Uint32(body) > maxPacketSize {
		return false
	}
	length := f.order.Uint32(body)
	captured := min(length, uint32(len(body)-4))
	if snap := f.links[0].snapLength; snap > 0 {
		captured = min(captured, snap)
	}
	p.Time, p.Link, p.Data, p.Cut = time.Time{}, f.links[0].kind, body[4:4+captured], int(length-captured)
	return true
}
