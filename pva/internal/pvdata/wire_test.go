package pvdata

import (
	"math"
	"testing"
)

func TestFrameSize(t *testing.T) {
	t.Parallel()
	const refused = -1
	for data, want := range map[string]int64{
		"": 0, "\xca\x02\x00\x0d\x01\x00\x00": 0,
		"\xca\x02\x00\x0d\x01\x02\x00\x00": 8 + 0x201, "\xca\x01\xb0\x0d\x00\x00\x01\x02": 8 + 0x102, "\xca\x02\x01\x03\xff\xff\xff\xff": 8,
		"\xcb": refused, "\xca\x00": refused, "\xca\x03": refused, "\xca\x02\x02": refused, "\xca\x02\x11": refused,
		"\xca\x02\x00\x0d\x00\x00\x00\x80": refused,
	} {
		got, err := FrameSize([]byte(data))
		if err != nil {
			got = refused
		}
		if got != want {
			t.Errorf("%q: got %d and %v, want %d", data, got, err, want)
		}
	}
}

func TestFrames(t *testing.T) {
	t.Parallel()
	for want, h := range map[string]Header{
		"\xca\x02\x00\x0d\x04\x00\x00\x00\x04\x03\x02\x01": {Version: 2, Command: 13},
		"\xca\x01\xc0\x0a\x00\x00\x00\x04\x01\x02\x03\x04": {Version: 1, Command: 10, Server: true, BigEndian: true},
		"\xca\x02\x01\x03\x04\x03\x02\x01":                 {Version: 2, Command: 3, Control: true},
	} {
		w := WireWriter{Data: []byte("..")}
		start := w.Begin(h)
		w.Uint32(0x01020304)
		w.End(start)
		frame := w.Data[start:]
		r := Payload(frame, h)
		if string(frame) != want || ParseHeader(frame) != h || r.Uint32() != 0x01020304 || r.Remaining() != 0 {
			t.Errorf("%+v: got %q, want %q", h, frame, want)
		}
	}
}

func TestSizes(t *testing.T) {
	t.Parallel()
	for size, want := range map[int]string{noSize: "\xff", 0: "\x00", 253: "\xfd", 254: "\xfe\x00\x00\x00\xfe", math.MaxInt32: "\xfe\x7f\xff\xff\xff"} {
		w, r := WireWriter{BigEndian: true}, WireReader{Data: []byte(want), BigEndian: true}
		w.Size(size)
		if got := r.readSizeOrNull(); string(w.Data) != want || got != size || r.Remaining() != 0 {
			t.Errorf("%d: wrote %q, and read %d", size, w.Data, got)
		}
	}
	for _, bad := range []string{"", "\xff", "\xfe\x01", "\xfe\x00\x00\x00\x80"} {
		if r := (WireReader{Data: []byte(bad)}); r.Size() != 0 || r.Err == nil {
			t.Errorf("%q is a count", bad)
		}
	}
}

func TestWireReaderKeepsFirstError(t *testing.T) {
	t.Parallel()
	r := WireReader{Data: []byte("\xff\x01a\x05abcd")}
	if null, text := r.Text(), r.Text(); len(null) != 0 || string(text) != "a" || r.Err != nil {
		t.Fatalf("got %q, %q and %v", null, text, r.Err)
	}
	cut := r.Text()
	first := r.Err
	r.Failf("later")
	if cut != nil || first == nil || r.Byte() != 0 || r.Uint16() != 0 || r.Has(0, 1) || r.Err.Error() != first.Error() {
		t.Errorf("got %q and %v, and then %v", cut, first, r.Err)
	}
}

func TestBitSetByteOrderAppliesToCompleteWords(t *testing.T) {
	t.Parallel()
	set := BitSet(nil).With(0).With(9).With(64).With(79)
	for big, want := range map[bool]string{false: "\x0a\x01\x02\x00\x00\x00\x00\x00\x00\x01\x80", true: "\x0a\x00\x00\x00\x00\x00\x00\x02\x01\x01\x80"} {
		w, r := WireWriter{BigEndian: big}, WireReader{Data: []byte(want), BigEndian: big}
		w.BitSet(set)
		if got := r.BitSet(nil).AppendTo(nil); string(w.Data) != want || string(got) != "0,9,64,79" {
			t.Errorf("big: %v; wrote %q, and read %s", big, w.Data, got)
		}
	}
	if got := (&WireReader{Data: []byte("\x03\x01\x00\x00")}).BitSet(nil); len(got) != 1 {
		t.Errorf("trailing zeros are kept: %x", got)
	}
}

func TestBitSetsAsText(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{"": "", "1,4-6": "\x72", "7-8": "\x80\x01", "16": "\x00\x00\x01"} {
		if got, ok := ParseBitSet(BitSet{0xff, 0xff, 0xff}, []byte(text)); !ok || string(got) != want || string(got.AppendTo(nil)) != text {
			t.Errorf("%q: got %x", text, got)
		}
	}
	for _, bad := range []string{"a", "-1", "2,1", "1-3,3", "3-2", "1,,2", "67108864"} {
		if _, ok := ParseBitSet(nil, []byte(bad)); ok {
			t.Errorf("%q is a set", bad)
		}
	}
}
