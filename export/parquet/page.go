package parquet

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"slices"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/table"
)

// page is filled by a cutter, packed on any core, and then written.
type page struct {
	column       *column
	chunk        *chunk
	isDictionary bool

	repetitions, definitions levels
	// entries counts the levels, and count those that are values.
	entries, count int
	values         []byte
	lengths        []int // of texts

	bounds               bounds
	header, body, packed []byte
	err                  error
}

func (p *page) reset(c *column, into *chunk) {
	const maxKeptSize = 2 * maxUnsplitLength
	*p = page{
		column: c, chunk: into, repetitions: levels{data: p.repetitions.data[:0]}, definitions: levels{data: p.definitions.data[:0]},
		values: table.Emptied(p.values, maxKeptSize), lengths: p.lengths[:0],
		body: table.Emptied(p.body, maxKeptSize), packed: table.Emptied(p.packed, maxKeptSize),
	}
}

func (p *page) pack() {
	c := p.column
	var header format.PageHeader
	if p.isDictionary {
		for b := range 256 {
			p.values = append(p.values, byte(b))
		}
		p.body = appendWidened(p.body, c.Kind, p.values)
		header.Type, header.DictionaryPageHeader = format.DictionaryPage, thrift.New(format.DictionaryPageHeader{NumValues: 256})
	} else {
		if c.IsList {
			p.body = p.repetitions.appendTo(p.body)
		}
		p.bounds, p.body = p.boundsOf(), p.definitions.appendTo(p.body)
		header.Type, header.DataPageHeader = format.DataPage, thrift.New(format.DataPageHeader{
			NumValues: int32(p.entries), Encoding: p.appendValues(), DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
			Statistics: format.Statistics{NullCount: int64(p.entries - p.count)},
		})
	}
	// The values are in the body now, so their memory can take the result.
	p.values, p.packed = p.packed, p.values
	packer := packers.Get().(*zstd.Encoder)
	p.packed = packer.EncodeAll(p.body, p.packed[:0])
	packers.Put(packer)
	header.UncompressedPageSize, header.CompressedPageSize, header.CRC = int32(len(p.body)), int32(len(p.packed)), int32(crc32.ChecksumIEEE(p.packed))
	p.header, p.err = thrift.Marshal(new(thrift.CompactProtocol), &header)
	if max(len(p.body), len(p.packed)) > math.MaxInt32 {
		p.err = errors.New("a row has more text in one field than a Parquet page can hold")
	}
}

// appendValues completes the body, and returns the encoding.
func (p *page) appendValues() format.Encoding {
	const eight = 8 // values are bit-packed in groups of so many
	switch c := p.column; {
	case c.hasDictionary():
		const bitWidth = 8
		p.body = append(p.body, bitWidth)
		if groups := (p.count + eight - 1) / eight; groups > 0 {
			p.body = append(binary.AppendUvarint(p.body, uint64(groups)<<1|1), p.values...)
			p.body = append(p.body, make([]byte, eight*groups-p.count)...)
		}
		return format.RLEDictionary
	case c.Kind == numeric.String:
		p.body = slices.Grow(p.body, len(p.values)+4*len(p.lengths))
		rest := p.values
		for _, length := range p.lengths {
			p.body, rest = append(binary.LittleEndian.AppendUint32(p.body, uint32(length)), rest[:length]...), rest[length:]
		}
	case c.Kind == numeric.Bool:
		for group := range slices.Chunk(p.values, eight) {
			var bits byte
			for i, b := range group {
				bits |= b << i
			}
			p.body = append(p.body, bits)
		}
	case c.Kind.IsInteger() && c.Kind.Size() < 4:
		p.body = appendWidened(p.body, c.Kind, p.values)
	default:
		p.body = append(p.body, p.values...)
	}
	return format.Plain
}

// appendWidened makes an int32 of each small integer.
func appendWidened(dst []byte, kind numeric.Kind, values []byte) []byte {
	size, unused := kind.Size(), 0
	if kind.IsSigned() {
		unused = 32 - 8*size
	}
	dst = slices.Grow(dst, 4*len(values)/size)
	for at := 0; at < len(values); at += size {
		n := int32(values[at]) | int32(values[at+size-1])<<(8*size-8)
		dst = binary.LittleEndian.AppendUint32(dst, uint32(n<<unused>>unused))
	}
	return dst
}
