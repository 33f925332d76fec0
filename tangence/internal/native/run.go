package native

import (
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
)

// A run is numbers of one subtype, each with a leader of one byte. The two bools count as one subtype.

// peekRunSubtype returns the subtype of the run of count numbers that b may start, and false if it cannot
// start one. Only readRun shows whether it does.
func peekRunSubtype(b []byte, count int) (numberSubtype, bool) {
	if count == 0 || len(b) == 0 {
		return 0, false
	}
	s, ok := parseSubtype(int(b[0]))
	return s, ok && count <= len(b)/(1+s.Width())
}

// Images are runs of bytes, so those are converted a word at a time. These masks select every other byte or pair.
const evenBytes, evenPairs, lowHalf = 0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0xffffffff

// everyOtherByte packs the even bytes of a word into its low half.
func everyOtherByte(word uint64) uint64 {
	word &= evenBytes
	word = (word | word>>8) & evenPairs
	return (word | word>>16) & lowHalf
}

// spreadBytes undoes everyOtherByte.
func spreadBytes(word uint64) uint64 {
	word = (word | word<<16) & evenPairs
	return (word | word<<8) & evenBytes
}

// readRun fills dst with little-endian values of s.Type(), and reports whether all had the leader of s.
func readRun(dst []byte, s numberSubtype, run []byte) bool {
	var difference byte
	width, leader := s.Width(), byte(s)
	switch {
	case width == 0:
		return numeric.AreBools(dst[:copy(dst, run)])
	case width == 1:
		return readBytes(dst, leader, run)
	case s == subtypeFloat16:
		for ; len(dst) >= 4; dst, run = dst[4:], run[3:] {
			difference |= run[0] ^ leader
			le.PutUint32(dst, numeric.WidenHalf(be.Uint16(run[1:])))
		}
	case width == 2:
		for ; len(dst) >= 2 && len(run) >= 3; dst, run = dst[2:], run[3:] {
			difference |= run[0] ^ leader
			le.PutUint16(dst, be.Uint16(run[1:]))
		}
	case width == 4:
		for ; len(dst) >= 4 && len(run) >= 5; dst, run = dst[4:], run[5:] {
			difference |= run[0] ^ leader
			le.PutUint32(dst, be.Uint32(run[1:]))
		}
	default:
		for ; len(dst) >= 8 && len(run) >= 9; dst, run = dst[8:], run[9:] {
			difference |= run[0] ^ leader
			le.PutUint64(dst, be.Uint64(run[1:]))
		}
	}
	return difference == 0
}

func readBytes(dst []byte, leader byte, run []byte) bool {
	leaders := spreadBytes(0x01010101 * uint64(leader))
	var difference uint64
	for ; len(dst) >= 16 && len(run) >= 32; dst, run = dst[16:], run[32:] {
		a, b, c, d := le.Uint64(run), le.Uint64(run[8:]), le.Uint64(run[16:]), le.Uint64(run[24:])
		difference |= (a ^ leaders) | (b ^ leaders) | (c ^ leaders) | (d ^ leaders)
		le.PutUint64(dst, everyOtherByte(a>>8)|everyOtherByte(b>>8)<<32)
		le.PutUint64(dst[8:], everyOtherByte(c>>8)|everyOtherByte(d>>8)<<32)
	}
	for i := range dst {
		difference |= uint64(run[2*i] ^ leader)
		dst[i] = run[2*i+1]
	}
	return difference&evenBytes == 0
}

// appendRun appends data as a run.
func appendRun(dst []byte, s numberSubtype, data []byte) []byte {
	size := len(data) / s.Type().Size() * (1 + s.Width())
	dst = codec.Grow(dst, size)[:len(dst)+size]
	putRun(dst[len(dst)-size:], s, data)
	return dst
}

// putRun undoes readRun. A nonzero bool is true, and a float16 is truncated.
func putRun(run []byte, s numberSubtype, data []byte) {
	width, leader := s.Width(), byte(s)
	switch {
	case width == 0:
		for i, b := range data {
			run[i] = min(b, 1)
		}
	case width == 1:
		putBytes(run, leader, data)
	case s == subtypeFloat16:
		for ; len(data) >= 4; data, run = data[4:], run[3:] {
			half, _ := numeric.NarrowSingle(le.Uint32(data))
			run[0] = leader
			be.PutUint16(run[1:], half)
		}
	case width == 2:
		for ; len(data) >= 2 && len(run) >= 3; data, run = data[2:], run[3:] {
			run[0], run[1], run[2] = leader, data[1], data[0]
		}
	case width == 4:
		for ; len(data) >= 4 && len(run) >= 5; data, run = data[4:], run[5:] {
			run[0] = leader
			be.PutUint32(run[1:], le.Uint32(data))
		}
	default:
		for ; len(data) >= 8 && len(run) >= 9; data, run = data[8:], run[9:] {
			run[0] = leader
			be.PutUint64(run[1:], le.Uint64(data))
		}
	}
}

func putBytes(run []byte, leader byte, data []byte) {
	leaders := spreadBytes(0x01010101 * uint64(leader))
	for ; len(data) >= 16 && len(run) >= 32; data, run = data[16:], run[32:] {
		le.PutUint64(run, spreadBytes(uint64(le.Uint32(data)))<<8|leaders)
		le.PutUint64(run[8:], spreadBytes(uint64(le.Uint32(data[4:])))<<8|leaders)
		le.PutUint64(run[16:], spreadBytes(uint64(le.Uint32(data[8:])))<<8|leaders)
		le.PutUint64(run[24:], spreadBytes(uint64(le.Uint32(data[12:])))<<8|leaders)
	}
	for i, b := range data {
		run[2*i], run[2*i+1] = leader, b
	}
}
