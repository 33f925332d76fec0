package carry

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"

	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// Messages with the same structure have the same view except for its values, and the same skeleton except for its
// start, which describes the header and the entry. The start is therefore one more value of a template, and is the only
// part computed for each message. Messages with several entries always take the full path.

// Recorder returns the recorder to which the format's writer reports the locations of a view's values.
func (p *Packer) Recorder() *template.Recorder { return &p.templates.Recorder }

// AppendFromTemplate appends the frame of m using a template, and returns that template's annotation. If none matches, the caller
// continues with Pack and StoreTemplate. A caller that uses templates must call this before every Pack. head holds the
// other values that the frame depends on, and must always have the same length.
func (p *Packer) AppendFromTemplate(dst []byte, m *model.Message, in Envelope, head ...[]byte) (out []byte, annotation any, ok bool) {
	p.start = p.start[:0]
	if len(m.Entries) != 1 {
		p.templates.Abort()
		return dst, nil, false
	}
	p.start = appendUvarint(appendHeader(p.start[:0], m, in.Header, in.ColumnMajor), 1)
	p.start = appendEntry(p.start, &m.Entries[0], visibleEntry(in.Header, 0))
	p.headerIsVisible[0] = 0
	if p.isHeaderVisible(m, in.Header) {
		p.headerIsVisible[0] = 1
	}
	p.head = append(append(p.head[:0], head...), p.headerIsVisible[:], p.start)
	out, found := p.templates.Append(dst, p.head, &m.Entries[0])
	if found == nil {
		return dst, nil, false
	}
	if p.options.Plain {
		p.reportHeaderLoss(m, in.Header)
	}
	return out, *found, true
}

// StoreTemplate creates a template from frame, the full encoding of m after AppendFromTemplate failed. The offsets that the
// writer reported are relative to origin bytes before frame.
func (p *Packer) StoreTemplate(frame []byte, origin int, m *model.Message, annotation any) {
	if p.templates.On() {
		p.templates.Store(frame, origin, p.head, &m.Entries[0], annotation)
	}
}

// ClearTemplates discards the templates, for when their annotations are no longer valid.
func (p *Packer) ClearTemplates() { p.templates.Clear() }

func (p *Packer) recordSkeleton() {
	p.templates.Derive(p.skeleton, p.start, func(skeleton, start []byte) bool {
		copy(skeleton[bodyOffset:], start)
		setChecksum(skeleton)
		return true
	})
	if p.dialect.Text {
		p.templates.Derive(p.encoded, p.skeleton, func(text, skeleton []byte) bool {
			base64.StdEncoding.Encode(text, skeleton)
			return true
		})
	}
}

func setChecksum(skeleton []byte) {
	binary.LittleEndian.PutUint32(skeleton[checksumOffset:], crc32.ChecksumIEEE(skeleton[bodyOffset:]))
}

func hasChecksum(skeleton []byte) bool {
	return binary.LittleEndian.Uint32(skeleton[checksumOffset:]) == crc32.ChecksumIEEE(skeleton[bodyOffset:])
}

// TemplateMatch is a frame decoded by a template. Its Head has the format's values, followed by the start of the skeleton.
type TemplateMatch = template.Decoded[any]

// Recorder returns the recorder to which the format's reader reports the locations of a view's values.
func (r *Restorer) Recorder() *template.Recorder { return &r.templates.Recorder }

// Match decodes frame with a template. It returns nil if none matches.
func (r *Restorer) Match(frame []byte) *TemplateMatch { return r.templates.Match(frame) }

// Record is called before a frame that did not match is decoded in full.
func (r *Restorer) Record(frame []byte) { r.templates.Record(frame) }

// StoreTemplate creates a template from frame, from which Restore has just restored m. head holds the header values.
func (r *Restorer) StoreTemplate(frame []byte, m *model.Message, annotation any, head ...[]byte) {
	if r.templates.On() && len(m.Entries) == 1 && r.warnings == 0 {
		r.templates.Store(frame, append(head[:len(head):len(head)], r.start), m.Entries[0].Elements, annotation)
	}
	r.templates.Abort()
}

// RestoreMatch is Restore for a frame that matched a template. If it reports false, the frame must be decoded in full.
func (r *Restorer) RestoreMatch(m *model.Message, match *TemplateMatch) bool {
	if start := match.Head[len(match.Head)-1]; len(start) > 0 {
		r.arena.Reset()
		r.in = cursor{rest: start}
		r.restoreHeader(&r.message, m)
		r.message.Entries = r.arena.Entries(1)
		count := r.in.readUvarint()
		r.restoreEntryHeader(&r.message.Entries[0], &m.Entries[0])
		if count != 1 || r.in.failed || len(r.in.rest) > 0 {
			return false
		}
		*m = r.message
	}
	m.Entries[0].Elements = match.Elements
	r.timestamps.Check(m.Metadata, &r.notices)
	return true
}

// recordStart is called when the skeleton has been read up to the elements of its one entry.
func (r *Restorer) recordStart() {
	skeleton := bytes.Clone(r.skeleton)
	end := len(skeleton) - len(r.in.rest)
	r.start = r.skeleton[bodyOffset:end]
	order := func(start []byte) uint32 { return (&cursor{rest: start}).readUvarint() & hasColumnMajorTensors }
	r.templates.Derive(r.start, r.skeleton, func(start, other []byte) bool {
		copy(start, other[bodyOffset:])
		return bytes.Equal(other[:checksumOffset], skeleton[:checksumOffset]) && bytes.Equal(other[end:], skeleton[end:]) &&
			hasChecksum(other) && order(start) == order(skeleton[bodyOffset:])
	})
}

func (r *Restorer) recordBase64(text []byte) {
	buffer := make([]byte, base64.StdEncoding.DecodedLen(len(text)))
	r.templates.Derive(r.decoded, text, func(skeleton, text []byte) bool {
		size, err := base64.StdEncoding.Decode(buffer, text)
		return err == nil && copy(skeleton, buffer) == size
	})
}
