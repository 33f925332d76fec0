package netstream

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"testing"
)

func words(values ...uint32) []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, values)
	return data
}

// readAll returns the data of each packet, end to end.
func readAll(data []byte) (f *File, text string, _ error) {
	f = NewFile(bytes.NewReader(data))
	for p := new(Packet); ; text += string(p.Data) {
		if err := f.Next(p); errors.Is(err, io.EOF) {
			return f, text, nil
		} else if err != nil {
			return f, text, err
		}
	}
}

func TestImplausibleRecordWithValidSuccessorIsRead(t *testing.T) {
	t.Parallel()
	head := words(microMagic, 2|4<<16, 0, 0, 65535, 1)
	record := func(ticks, length uint32, data string) []byte {
		return append(words(1e9, ticks, uint32(len(data)), length), data...)
	}
	usual := record(0, 2, "ab")
	for _, odd := range [][]byte{record(0, 1, "cd"), record(0, 0, "cd"), record(2e6, 2, "cd"), record(0, 1<<31, "cd")} {
		for expected, records := range map[string][][]byte{"abcdab": {usual, odd, usual}, "abcd": {usual, odd}, "cdcdcdcd": {odd, odd, odd, odd}} {
			if _, got, err := readAll(slices.Concat(head, slices.Concat(records...))); got != expected || err != nil {
				t.Errorf("% x gives %q and %v, not %q", odd, got, err, expected)
			}
		}
		if _, got, err := readAll(slices.Concat(head, usual, odd, []byte("garbage that is no record"))); got != "ab" || err == nil {
			t.Errorf("% x before garbage gives %q and %v", odd, got, err)
		}
	}
}

func TestUnsupportedSectionVersionIsSkipped(t *testing.T) {
	t.Parallel()
	block := func(kind uint32, body ...byte) []byte {
		return slices.Concat(words(kind, uint32(12+len(body))), body, words(uint32(12+len(body))))
	}
	section := func(major uint32, data string) []byte {
		return slices.Concat(block(sectionBlock, words(byteOrderMagic, major, 0, 0)...), block(interfaceBlock, words(1, 0, 0, 0xffffffff)...),
			block(enhancedBlock, append(words(0, 0, 1, 4, 1), data...)...))
	}
	f, got, err := readAll(slices.Concat(section(2, "none"), section(1, "one "), section(3, "none"), block(enhancedBlock), section(1|2<<16, "two ")))
	if got != "one two " || err != nil || f.OtherVersions() != 2 {
		t.Errorf("got %q, %v and %d other sections", got, err, f.OtherVersions())
	}
}
