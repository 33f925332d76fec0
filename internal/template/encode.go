package template

import (
	"bytes"
	"unsafe"

	"github.com/rrconv/rrconv/model"
)

// Encoder holds the templates of an encoder, each with an annotation of type N. The zero value is ready to use.
//
// A message is passed as an entry, of which only the path, member and elements are used, and as head: all other values
// that the frame depends on.
type Encoder[N any] struct {
	Recorder
	cache[encoding[N]]

	steps []step // the remaining steps
	frame []byte
}

// encoding is a frame, and a step for each value of the head and then each element, depth first.
type encoding[N any] struct {
	path, member string
	frame        []byte
	fields       int
	steps        []step
	annotation   N
}

type step struct {
	name, typeName string
	typ            model.Type
	children, size int32
	pos, end       int32 // of the data in the frame
	convert        Convert
	extras         *stepExtras
}

// stepExtras holds what few elements have. data is set if the value has no location in the frame, and so must not change.
type stepExtras struct{ metadata, extended, data []byte }

func hashEntry(e *model.Entry) int {
	key := int(e.Type)<<4 + len(e.Path) + len(e.Member)<<8 + len(e.Elements)<<16
	if e.Member != "" {
		key += int(e.Member[len(e.Member)-1]) << 24
	}
	return key
}

// Append encodes a message with a template, and returns that template's annotation. If none matches, the annotation is
// nil and a recording may have started. The caller then encodes the message in full and calls Store.
func (enc *Encoder[N]) Append(dst []byte, head [][]byte, e *model.Entry) (out []byte, annotation *N) {
	enc.Abort()
	s := enc.find(hashEntry(e), func(s *encoding[N]) bool {
		if s.fields != len(e.Elements) || s.member != e.Member || s.path != e.Path {
			return false
		}
		out = append(dst, s.frame...) //nolint:gocritic // dst is tried again if the template does not fit
		enc.steps, enc.frame = s.steps, out[len(dst):]
		return enc.fillHead(head) && enc.fill(e.Elements)
	})
	enc.frame = nil
	if s != nil {
		return out, &s.annotation
	}
	if enc.tryReserveRecording() && dataSize(e.Elements) <= maxFrameSize {
		enc.start()
	}
	return dst, nil
}

func dataSize(elements []model.Element) (size int) {
	for i := range elements {
		size += len(elements[i].Data) + dataSize(elements[i].Children)
	}
	return size
}

func (enc *Encoder[N]) fillHead(head [][]byte) bool {
	for i, value := range head {
		if s := &enc.steps[i]; int(s.size) != len(value) || !s.writeValue(enc.frame, value) {
			return false
		}
	}
	enc.steps = enc.steps[len(head):]
	return true
}

// fill cannot run out of steps, because it compares each child count before it descends.
func (enc *Encoder[N]) fill(elements []model.Element) bool {
	for i := range elements {
		e, s := &elements[i], &enc.steps[0]
		enc.steps = enc.steps[1:]
		if s.typ != e.Type || int(s.children) != len(e.Children) || int(s.size) != len(e.Data) || s.name != e.Name {
			return false
		}
		if len(s.typeName)|len(e.TypeName) != 0 && s.typeName != e.TypeName {
			return false
		}
		if (s.extras != nil || len(e.Metadata)|len(e.Extended) != 0) && !s.extras.hasExtrasOf(e) {
			return false
		}
		if s.convert == nil && s.pos != s.end {
			copyValue(enc.frame[s.pos:s.end], e.Data)
		} else if s.size > 0 && !s.writeValue(enc.frame, e.Data) {
			return false
		}
		if s.children > 0 && !enc.fill(e.Children) {
			return false
		}
	}
	return true
}

func (p *stepExtras) hasExtrasOf(e *model.Element) bool {
	return p != nil && bytes.Equal(p.metadata, e.Metadata) && bytes.Equal(p.extended, e.Extended)
}

func (s *step) writeValue(frame, value []byte) bool {
	switch {
	case s.convert != nil:
		return s.convert(frame[s.pos:s.end], value)
	case s.pos == s.end:
		return s.size == 0 || bytes.Equal(s.extras.data, value)
	}
	copy(frame[s.pos:s.end], value)
	return true
}

// Store creates a template from the recorded message. The recorded offsets are relative to origin bytes before the frame.
func (enc *Encoder[N]) Store(frame []byte, origin int, head [][]byte, e *model.Entry, annotation N) {
	if !enc.On() || len(frame) > maxFrameSize {
		enc.Abort()
		return
	}
	all := make([]model.Element, len(head))
	for i, value := range head {
		all[i].Data = value
	}
	if all = appendDepthFirst(all, e.Elements); len(all) <= maxElements {
		s := &encoding[N]{path: e.Path, member: e.Member, frame: bytes.Clone(frame), fields: len(e.Elements), annotation: annotation}
		var memory int
		s.steps, memory = enc.stepsFor(all, origin)
		for i, value := range head {
			step := &s.steps[i]
			step.convert = memoize(step.convert, value, frame[step.pos:step.end])
		}
		enc.add(s, hashEntry(e), len(frame)+memory)
	}
	enc.Abort()
}

func appendDepthFirst(all, elements []model.Element) []model.Element {
	for i := 0; i < len(elements) && len(all) <= maxElements; i++ {
		all = appendDepthFirst(append(all, elements[i]), elements[i].Children)
	}
	return all
}

func (r *Recorder) stepsFor(all []model.Element, origin int) (steps []step, memory int) {
	uses := make(map[sliceID]int, len(all))
	for i := range all {
		uses[sliceIDOf(all[i].Data)]++
	}
	locations := r.resolveLocations()
	steps = make([]step, len(all))
	for i := range all {
		e, s := &all[i], &steps[i]
		*s = step{name: e.Name, typeName: e.TypeName, typ: e.Type, children: int32(len(e.Children)), size: int32(len(e.Data))}
		id := sliceIDOf(e.Data)
		p, hasLocation := locations[id]
		check, isChecked := r.checks[id]
		var fixed []byte
		switch {
		case !hasLocation || uses[id] > 1 || isChecked && check == nil:
			fixed = e.Data
		case isChecked:
			s.convert = chain(Checked(check), make([]byte, len(e.Data)), p.convert)
		default:
			s.convert = p.convert
		}
		if fixed == nil && p.size > 0 {
			s.pos, s.end = int32(p.pos-origin), int32(p.pos-origin+p.size)
		}
		extraSize := len(e.Metadata) + len(e.Extended) + len(fixed)
		if extraSize > 0 {
			s.extras = &stepExtras{bytes.Clone(e.Metadata), bytes.Clone(e.Extended), bytes.Clone(fixed)}
		}
		memory += 2*int(unsafe.Sizeof(*s)) + len(e.Name) + len(e.TypeName) + extraSize
	}
	return steps, memory
}

// resolveLocations maps the original source of each located value to its location, and chains the conversions between them.
func (r *Recorder) resolveLocations() map[sliceID]location {
	locations := make(map[sliceID]location, len(r.locations))
	for id, p := range r.locations {
		for o, ok := r.origins[id]; ok; o, ok = r.origins[id] {
			id, p.convert = o.source, chain(o.convert, o.result, p.convert)
		}
		locations[id] = p
	}
	return locations
}
