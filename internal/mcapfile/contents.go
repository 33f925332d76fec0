package mcapfile

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
)

// maxListedBytes limits the memory of the lists in Contents.
const maxListedBytes = 4 << 20

// Contents describes the records of a file other than messages. The counts are complete, and the lists have the first
// few thousand.
type Contents struct {
	AttachmentCount int64        `json:"attachment_count"`
	Attachments     []Attachment `json:"attachments"`
	MetadataCount   int64        `json:"metadata_count"`
	Metadata        []Metadata   `json:"metadata"`

	listed int
}

// Attachment describes a file that is stored among the messages.
type Attachment struct {
	Name      string `json:"name"`
	MediaType string `json:"media_type"`
	Bytes     int64  `json:"bytes"`
}

// Metadata is a metadata record.
type Metadata struct {
	Name   string            `json:"name"`
	Values map[string]string `json:"values"`
}

func (c *Contents) tryReserve(size int) bool {
	const overhead = 256
	c.listed += size + overhead
	return c.listed <= maxListedBytes
}

func (c *Contents) addMetadata(fields *cursor) error {
	name, pairs := fields.text(), cursor{rest: fields.sized()}
	if fields.truncated {
		return errShortRecord
	}
	c.MetadataCount++
	if !c.tryReserve(len(name) + len(pairs.rest)) {
		return nil
	}
	values := map[string]string{}
	for len(pairs.rest) > 0 {
		key := pairs.text()
		values[key] = pairs.text()
	}
	c.Metadata = append(c.Metadata, Metadata{name, values})
	return nil
}

var errAttachmentSizes = errors.New("the sizes of an attachment are wrong")

// readAttachment reads an attachment incrementally, since it may be of any size.
func (r *Reader) readAttachment(length uint64) error {
	const timesSize, crcSize = 8 + 8, 4
	start, maxSize := r.in.Offset(), min(length, chunkAllowance)
	var a Attachment
	var headSize, covered uint64
	fields := cursor{truncated: true}
	for size := uint64(1 << 10); fields.truncated && headSize < prefixSize+maxSize; size *= 16 { // until the name and the media type fit
		headSize = prefixSize + min(size, maxSize)
		r.in.Fill(int(headSize))
		head := r.in.Bytes()[prefixSize:min(len(r.in.Bytes()), int(headSize))]
		fields = cursor{rest: head}
		fields.readBytes(timesSize)
		a = Attachment{Name: fields.text(), MediaType: fields.text(), Bytes: int64(fields.u64())}
		covered = uint64(len(head)-len(fields.rest)) + uint64(a.Bytes)
	}
	if fields.truncated || uint64(a.Bytes) > length || length-covered-crcSize > chunkAllowance { // unknown fields may follow the checksum
		return r.skipDamage(errAttachmentSizes, headSize)
	}
	if r.verifier != nil {
		r.verifier.addRecord(opAttachment, uint64(start-r.start), prefixSize+length)
	}

	r.tail = tail{}
	r.consume(prefixSize)
	var crc uint32
	for left := covered; left > 0 && r.in.Fill(1); {
		step := int(min(left, uint64(len(r.in.Bytes()))))
		crc = crc32.Update(crc, crc32.IEEETable, r.in.Bytes()[:step])
		r.consume(step)
		left -= uint64(step)
	}
	end := int(length - covered)
	if !r.in.Fill(end) || r.findRecord(r.in.Bytes()[:end], !r.sawChunk, false) >= 0 {
		g := r.skipGap()
		g.start = start
		return r.describeGap(g, errAttachmentSizes, prefixSize+length)
	}
	stored := binary.LittleEndian.Uint32(r.in.Bytes())
	r.consume(end)
	r.Contents.AttachmentCount++
	if r.Contents.tryReserve(len(a.Name) + len(a.MediaType)) {
		r.Contents.Attachments = append(r.Contents.Attachments, a)
	}
	if stored != 0 && stored != crc {
		return r.recordDamage(start, errors.New("the checksum of an attachment fails"))
	}
	return nil
}
