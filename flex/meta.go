package flex

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/flex/internal/flexbuffers"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

const (
	metaKey      = "_meta"
	metaLength   = 6
	nodeNameSize = 32

	nameSizeName    = metaline.Prefix + "name-size"
	columnMajorName = metaline.Prefix + "column-major"
)

// noSenderGUID represents an absent sender. roboflex treats a zero guid as a message that has not been sent, so its
// player would overwrite the guid and the node name. The value is a stored format.
var noSenderGUID = swapHalves(uuid.MustParse("ffffffff-ffff-4fff-bfff-7272636f6e76"))

// meta is a message's "_meta" vector, or its absence.
type meta struct {
	absent        bool
	time, counter uint64 // bits
	counterType   flexbuffers.Type
	guid          [16]byte
	node          []byte // with its padding
	module, name  []byte

	// These are not in the vector, but are also stored as header metadata.
	columnMajor bool
	native      bool // the message came from roboflex
}

// isMeta reports whether an element of a view, which may be nil, is laid out as roboflex's "_meta" is.
// Any other value under that key is an ordinary one.
func isMeta(e *model.Element) bool {
	if e == nil || e.Type != model.TypeList || len(e.Children) != metaLength {
		return false
	}
	time, counter, guid, node := &e.Children[0], &e.Children[1], &e.Children[2], &e.Children[3]
	for i := range e.Children[3:] {
		if text := &e.Children[3+i]; text.Type != model.TypeString || parseHints(text.Metadata) == asKey {
			return false
		}
	}
	return time.Type == model.TypeDouble && len(time.Data) == 8 && len(time.Metadata) == 0 && isInteger(counter) &&
		parseHints(guid.Metadata) == asBlob && len(guid.Data) == len(uuid.Nil) && len(node.Data) <= math.MaxUint8
}

// metaOf returns the items of an element that isMeta. It points into their data.
func metaOf(items []model.Element) meta {
	return meta{
		time: le.Uint64(items[0].Data), counter: le.Uint64(items[1].Data), counterType: intOrUint(items[1].Type == model.TypeInt64),
		guid: [16]byte(items[2].Data), node: items[3].Data, module: items[4].Data, name: items[5].Data,
	}
}

func (mt *meta) clone() *meta {
	out := *mt
	out.node, out.module, out.name = bytes.Clone(mt.node), bytes.Clone(mt.module), bytes.Clone(mt.name)
	return &out
}

// write pushes the vector, given the bytes of its two numbers. The vector is 8 bytes wide, because nodes overwrite its
// first four items in place.
func (mt *meta) write(b *flexbuffers.Builder, time, counter []byte) {
	b.NumberOf(flexbuffers.Float, time)
	b.NumberOf(mt.counterType, counter)
	b.BlobOf(mt.guid[:], 8)
	b.String(mt.node)
	b.String(mt.module)
	b.String(mt.name)
	b.EndVector(metaLength, 8)
}

// toHeader sets m's header, and that of its one entry. It reuses lines for the metadata, and returns it.
func (mt *meta) toHeader(m *model.Message, lines []byte, names *codec.Arena) []byte {
	entry := &m.Entries[0]
	*m = model.Message{SenderName: m.SenderName, Entries: m.Entries}
	*entry = model.Entry{Type: model.EventReq, Path: entry.Path, Member: entry.Member, Elements: entry.Elements}
	if mt.absent {
		m.SenderName, entry.Path, entry.Member = "", "", ""
		m.Metadata = slices.Clip(mt.appendOrder(noMeta.appendLines(lines[:0])))
		return m.Metadata
	}
	h := hintIf(mt.counterType == flexbuffers.Int, intCounter) |
		hintIf(!utf8.Valid(mt.node) || !utf8.Valid(mt.module) || !utf8.Valid(mt.name), rawText)
	padding := "\x00"
	if bytes.HasSuffix(mt.node, []byte(" ")) {
		h, padding = h|spacePadded, " "
	}
	if mt.guid == noSenderGUID {
		h |= noSender
	} else {
		m.Sender = swapHalves(mt.guid)
	}
	names.SetName(&m.SenderName, bytes.TrimRight(mt.node, padding))
	names.SetName(&entry.Path, mt.module)
	names.SetName(&entry.Member, mt.name)

	lines = append(appendTimeLine(lines[:0], mt.time), metaline.Counter+": "...)
	if h&intCounter != 0 {
		lines = strconv.AppendInt(lines, int64(mt.counter), 10)
	} else {
		lines = strconv.AppendUint(lines, mt.counter, 10)
	}
	lines = h.appendLines(append(lines, '\n'))
	if len(mt.node) != nodeNameSize {
		lines = append(strconv.AppendInt(append(lines, nameSizeName+": "...), int64(len(mt.node)), 10), '\n')
	}
	lines = mt.appendOrder(lines)
	m.Metadata = slices.Clip(lines)
	return lines
}

func (mt *meta) appendOrder(lines []byte) []byte {
	if mt.columnMajor {
		return append(lines, columnMajorName+"\n"...)
	}
	return lines
}

// fromHeader fills mt from m, which has this position in its log. It reuses mt's memory.
func (mt *meta) fromHeader(m *model.Message, position int64) {
	var h hints
	mt.counter, mt.counterType = uint64(position), flexbuffers.Uint
	mt.columnMajor, mt.native = false, false
	size := nodeNameSize
	if bytes.Contains(m.Metadata, []byte(metaline.Prefix)) {
		h = parseHints(m.Metadata)
		mt.native = mt.readCounter(m.Metadata, h) || h&noMeta != 0
		_, mt.columnMajor = metaline.Value(m.Metadata, columnMajorName)
		if text, found := metaline.Value(m.Metadata, nameSizeName); found {
			if n, err := strconv.ParseUint(string(text), 10, 8); err == nil {
				size = int(n)
			}
		}
	}
	mt.absent, mt.time, mt.guid = h&noMeta != 0, messageTimeBits(m), swapHalves(m.Sender)
	if m.Sender == uuid.Nil && (!mt.native || h&noSender != 0) {
		mt.guid = noSenderGUID
	}
	mt.module, mt.name = mt.module[:0], mt.name[:0]
	if len(m.Entries) > 0 && !mt.absent {
		mt.module, mt.name = appendText(mt.module, m.Entries[0].Path, h), appendText(mt.name, m.Entries[0].Member, h)
	}
	if mt.node = appendText(mt.node[:0], m.SenderName, h); len(mt.node) > size && h&rawText == 0 {
		mt.node = mt.node[:len(humanize.Truncate(string(mt.node[:min(len(mt.node), size+utf8.UTFMax)]), size))]
	}
	padding := byte(0)
	if h&spacePadded != 0 {
		padding = ' '
	}
	for len(mt.node) < size {
		mt.node = append(mt.node, padding)
	}
	mt.node = mt.node[:size]
}

func (mt *meta) readCounter(metadata model.Metadata, h hints) (found bool) {
	text, found := metaline.Value(metadata, metaline.Counter)
	if !found {
		return false
	}
	if h&intCounter != 0 {
		if n, err := strconv.ParseInt(string(text), 10, 64); err == nil {
			mt.counter, mt.counterType = uint64(n), flexbuffers.Int
		}
	} else if n, err := strconv.ParseUint(string(text), 10, 64); err == nil {
		mt.counter = n
	}
	return true
}

// appendText appends text as valid UTF-8, which readers require, unless roboflex itself wrote other bytes.
func appendText(dst []byte, text string, h hints) []byte {
	if h&rawText != 0 || utf8.ValidString(text) {
		return append(dst, text...)
	}
	for _, r := range text {
		dst = utf8.AppendRune(dst, r)
	}
	return dst
}

// swapHalves turns a UUID into a guid, which is two little-endian numbers, and back.
func swapHalves(id uuid.UUID) uuid.UUID {
	slices.Reverse(id[:8])
	slices.Reverse(id[8:])
	return id
}
