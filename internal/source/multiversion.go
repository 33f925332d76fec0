package source

import (
	"slices"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

// multiVersionDecoder decodes a log in which each frame may be in any of the formats that share one magic.
type multiVersionDecoder struct {
	formats  []format.Format
	decoders []format.Decoder
	current  int
}

func areFamily(f, other format.Format) bool {
	return f.Magic != "" && other.Magic == f.Magic && other.Name != f.Name && other.NewDecoder != nil && f.Detect != nil && other.Detect != nil
}

func newMultiVersionDecoder(f format.Format, o Options) *multiVersionDecoder {
	fam := &multiVersionDecoder{formats: []format.Format{f}}
	for _, other := range o.Formats {
		if areFamily(f, other) {
			fam.formats = append(fam.formats, other)
		}
	}
	for _, member := range fam.formats {
		fam.decoders = append(fam.decoders, member.NewDecoder(o.ReadOptions))
	}
	return fam
}

func (f *multiVersionDecoder) FrameSize(data []byte, atEOF bool) (int64, error) {
	return f.decoders[0].FrameSize(data, atEOF)
}

func (f *multiVersionDecoder) Decode(frame []byte, m *model.Message) error {
	return f.decoderFor(frame).Decode(frame, m)
}

func (f *multiVersionDecoder) decoderFor(frame []byte) format.Decoder {
	if len(f.formats) > 1 && !f.formats[f.current].Detect(frame) {
		for i := range f.formats {
			if f.formats[i].Detect(frame) {
				f.current = i
			}
		}
	}
	return f.decoders[f.current]
}

// format returns that of the last frame decoded.
func (f *multiVersionDecoder) getFormat() *format.Format { return &f.formats[f.current] }

// has reports whether a format is one of the family.
func (f *multiVersionDecoder) has(name string) bool {
	return slices.ContainsFunc(f.formats, func(own format.Format) bool { return own.Name == name })
}

// timeOf returns the time of a frame's message, if it can be decoded. It reads no more than the header if that has it.
func (f *multiVersionDecoder) timeOf(frame []byte, scratch *model.Message) (t time.Time, timed, ok bool) {
	if codec.ReadHeader(f.decoderFor(frame), frame, scratch) {
		if t, timed = scratch.Time(); timed {
			return t, true, true
		}
	}
	if f.Decode(frame, scratch) != nil {
		return t, false, false
	}
	t, timed = scratch.Time()
	return t, timed, true
}
