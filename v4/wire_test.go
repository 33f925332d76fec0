package v4

import (
	"encoding/hex"
	"testing"
)

func TestUintsTakeTheirShortestForm(t *testing.T) {
	t.Parallel()
	for value, want := range map[uint32]string{0: "00", 252: "fc", 253: "fdfd00", 65535: "fdffff", 65536: "fe00000100"} {
		data := appendUint(nil, value)
		if back, next := readUint(data, 0); hex.EncodeToString(data) != want || back != value || next != len(data) || uintSize(int(value)) != next {
			t.Errorf("%d is %x, want %s, and reads as %d", value, data, want, back)
		}
	}
}

func TestIntsTakeTheirShortestForm(t *testing.T) {
	t.Parallel()
	for value, want := range map[int32]string{124: "7c", 125: "7d7d00", -128: "80", -129: "7d7fff", 32768: "7e00800000"} {
		data := appendInt(nil, value)
		if back, next := readInt(data, 0); hex.EncodeToString(data) != want || back != value || next != len(data) {
			t.Errorf("%d is %x, want %s, and reads as %d", value, data, want, back)
		}
	}
}

func TestASizeCountsItsOwnBytes(t *testing.T) {
	t.Parallel()
	for content, want := range map[int]int{251: 252, 252: 255, 65532: 65535, 65533: 65538} {
		if got := inclusiveSize(content); got != want || uintSize(got) != want-content {
			t.Errorf("%d bytes of content give %d, want %d", content, got, want)
		}
	}
}
