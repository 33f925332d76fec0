package compress

import "encoding/binary"

// The two skippable frames that end an archive: its index, and a seek table.
const (
	indexMagic     = 0x184d2a5d
	seekTableMagic = 0x184d2a5e
	// indexSignature starts the index of any version.
	indexSignature = "rrconvix"
	indexVersion   = 1
	// skippableHeaderSize is the size of a skippable frame's magic and size fields.
	skippableHeaderSize = 8

	indexHeaderSize, indexEntrySize = skippableHeaderSize + len(indexSignature) + 8, 48
)

// indexSize returns the size of an index of frames entries, including its header.
func indexSize(frames int64) int64 { return int64(indexHeaderSize) + frames*indexEntrySize + 4 }

// seekTableSize is like indexSize. The table also lists the index.
func seekTableSize(frames int64) int64 { return skippableHeaderSize + (frames+1)*8 + 9 }

// parseIndexFrameCount returns the frame count of the index at the start of data, tolerating one wrong bit in its header.
func parseIndexFrameCount(data []byte) (frames int64, ok bool) {
	if len(data) < indexHeaderSize || string(data[skippableHeaderSize:][:len(indexSignature)]) != indexSignature ||
		binary.LittleEndian.Uint16(data[indexHeaderSize-8:]) != indexVersion {
		return 0, false
	}
	// No power of two is a multiple of an entry's size.
	entries := int64(binary.LittleEndian.Uint32(data[4:])) + skippableHeaderSize - indexSize(0)
	if entries >= 0 && entries%indexEntrySize == 0 {
		return entries / indexEntrySize, true
	}
	return int64(binary.LittleEndian.Uint32(data[indexHeaderSize-4:])), true
}

// repairTrailerHeader repairs the header of an index or seek table, if one is next. Both are optional, so corruption in them must
// not fail the stream.
func (t *frameTracker) repairTrailerHeader() {
	tableSize := t.seekTableSize
	t.seekTableSize = 0
	data, _ := t.in.Peek(MagicSize)
	if len(data) < MagicSize || string(data) == zstdMagic {
		return
	}
	data, _ = t.in.Peek(indexHeaderSize) // this is the buffer itself
	setHead := func(size int64) {
		binary.LittleEndian.PutUint32(data, indexMagic)
		binary.LittleEndian.PutUint32(data[4:], uint32(size-skippableHeaderSize))
	}
	if frames, ok := parseIndexFrameCount(data); ok {
		setHead(indexSize(frames))
		t.seekTableSize = seekTableSize(frames)
	} else if tableSize > 0 && len(data) >= skippableHeaderSize && (binary.LittleEndian.Uint32(data) == seekTableMagic ||
		int64(binary.LittleEndian.Uint32(data[4:])) == tableSize-skippableHeaderSize) {
		setHead(tableSize)
	}
}
