package template

import "bytes"

// Convert computes dst from src, and reports false if src does not match the template. Both have their recorded
// lengths, and dst contains its recorded bytes or those of a later call. A nil Convert copies.
type Convert func(dst, src []byte) bool

// Recorder records how a codec processes each value of one message. It identifies a value by its address and length, so
// values must not move during the recording. Unless it is On, its methods do nothing.
type Recorder struct {
	on        bool
	locations map[sliceID]location
	origins   map[sliceID]origin
	checks    map[sliceID]func([]byte) bool
	reads     []uint8 // how often each byte of the frame was read, up to 2
}

type sliceID struct {
	first *byte
	size  int
}

func sliceIDOf(value []byte) sliceID {
	if len(value) == 0 {
		return sliceID{}
	}
	return sliceID{&value[0], len(value)}
}

// location is the range of a value in the frame, and the conversion between the two.
type location struct {
	pos, size int
	convert   Convert
}

// origin is the value from which another was derived.
type origin struct {
	source           sliceID
	convert          Convert
	recorded, result []byte // copies of the source and of the derived value
}

// On reports whether a message is being recorded. It may be called on nil.
func (r *Recorder) On() bool { return r != nil && r.on }

func (r *Recorder) start() {
	*r = Recorder{on: true, locations: map[sliceID]location{}, origins: map[sliceID]origin{}, checks: map[sliceID]func([]byte) bool{}}
}

// Abort cancels the recording. It is for a message that is processed in a way that a template cannot reproduce.
func (r *Recorder) Abort() {
	if r.On() {
		*r = Recorder{}
	}
}

// Locate records that value is written to, or read from, size bytes at offset pos.
func (r *Recorder) Locate(value []byte, pos, size int, convert Convert) {
	if r.On() {
		r.addLocation(value, location{pos, size, convert})
	}
}

func (r *Recorder) addLocation(value []byte, p location) {
	if len(value) > 0 {
		r.locations[sliceIDOf(value)] = p
	}
}

// Ignore records that value does not affect the encoded frame.
func (r *Recorder) Ignore(value []byte) {
	r.Locate(value, 0, 0, func(_, _ []byte) bool { return true })
}

// Derive records that result was made from source alone.
func (r *Recorder) Derive(result, source []byte, convert Convert) {
	if len(result) > maxFrameSize {
		r.Abort()
	}
	if r.On() && len(result) > 0 {
		r.origins[sliceIDOf(result)] = origin{sliceIDOf(source), convert, bytes.Clone(source), bytes.Clone(result)}
	}
}

// Require records that the encoding of value depends on check returning true. If check is nil or returns false, the
// template requires the exact bytes of value.
func (r *Recorder) Require(value []byte, check func([]byte) bool) {
	if r.On() {
		r.require(value, check)
	}
}

func (r *Recorder) require(value []byte, check func([]byte) bool) {
	if check != nil && !check(value) {
		check = nil
	}
	r.checks[sliceIDOf(value)] = check
}

// Read records that a decoder has read size bytes at pos. It is for formats with offsets, in which the same bytes can
// be both a value and part of the structure.
func (r *Recorder) Read(pos, size int) {
	if r.On() {
		r.read(pos, size)
	}
}

func (r *Recorder) read(pos, size int) {
	r.reads = append(r.reads, make([]uint8, max(pos+size-len(r.reads), 0))...)
	for i := pos; i < pos+size; i++ {
		r.reads[i] = min(r.reads[i]+1, 2)
	}
}

func (r *Recorder) isReadOnce(p location) bool {
	return bytes.IndexByte(r.reads[min(p.pos, len(r.reads)):min(p.pos+p.size, len(r.reads))], 2) < 0
}

// chain returns a Convert that applies first and then second, with scratch as the intermediate value.
func chain(first Convert, scratch []byte, second Convert) Convert {
	switch {
	case first == nil:
		return second
	case second == nil:
		return first
	}
	return func(dst, src []byte) bool { return first(scratch, src) && second(dst, scratch) }
}

// Checked returns a Convert that copies a value for which check holds.
func Checked(check func([]byte) bool) Convert {
	return func(dst, src []byte) bool {
		copy(dst, src)
		return check(src)
	}
}

// memoize skips convert if src is unchanged since the previous call, as header values often are.
func memoize(convert Convert, src, dst []byte) Convert {
	const minMemoizedSize = 64
	if convert == nil || len(dst)+len(src) < minMemoizedSize {
		return convert
	}
	lastSrc, lastDst, ok := bytes.Clone(src), bytes.Clone(dst), true
	return func(dst, src []byte) bool {
		if !bytes.Equal(src, lastSrc) {
			copy(lastSrc, src)
			ok = convert(lastDst, src)
		}
		copy(dst, lastDst)
		return ok
	}
}
