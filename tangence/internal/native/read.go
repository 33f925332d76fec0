package native

import (
	"errors"
	"strconv"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// Reader reads the frames of one stream, in order.
type Reader struct {
	// Recorder, if not nil, receives the locations of the values in a frame that needs no tables.
	Recorder *template.Recorder

	limits, eventLimits    model.Limits
	notices                notice.Once
	tables                 tables
	arena                  codec.Arena
	arguments, items       []model.Element
	eventPath, eventMember string
	usedTables             bool
	frameState
}

// frameState is the state of one frame.
type frameState struct {
	frame        []byte
	pos          int
	activeLimits model.Limits
	elementCount int  // elements allocated
	claimed      int  // values that leaders have announced
	names        int  // bytes of names taken from the tables
	outer        int  // levels of values around the items that are being read
	inClass      bool // the record of a class is being read
	inEvent      bool // the frame starts like a carrier event
}

// NewReader returns a Reader that applies eventLimits to carrier events, and limits to other messages.
func NewReader(limits, eventLimits model.Limits, warn func(string)) *Reader {
	return &Reader{limits: limits, eventLimits: eventLimits, notices: notice.Once{Warn: warn}}
}

// Read fills m from a complete frame, and reports whether that is a carrier event, which [Reader.Event] returns. m is
// valid until the next call. A frame that fails defines nothing.
func (r *Reader) Read(frame []byte, m *model.Message) (carries bool, err error) {
	carries, err = r.read(frame, m)
	r.tables.endTransaction(err == nil)
	return carries, err
}

func (r *Reader) read(frame []byte, m *model.Message) (carries bool, err error) {
	if isSyntheticFrame(frame) {
		return false, model.ErrNoMessage
	}
	if err = r.readMessage(frame, m, true); err == nil && r.inEvent && !isCarrierEvent(m.Entries[0].Elements) {
		r.tables.endTransaction(false)
		err = r.readMessage(frame, m, false)
	}
	return r.inEvent, r.annotateError(err)
}

// HasUsedTables reports whether any frame so far has defined or referenced a struct or a class.
func (r *Reader) HasUsedTables() bool { return r.usedTables }

func (r *Reader) useTables() {
	r.usedTables = true
	r.Recorder.Abort()
}

// annotateError adds the entry to an error's path, and names the limit that the user set.
func (r *Reader) annotateError(err error) error {
	if err == nil {
		return nil
	}
	if limitErr, ok := errors.AsType[*model.LimitError](err); ok {
		limitErr.Max = map[model.Limit]int{model.LimitDepth: r.limits.MaxDepth, model.LimitElements: r.limits.MaxElements,
			model.LimitMessageSize: r.limits.MaxMessageSize}[limitErr.Limit]
	}
	return codec.InEntry(err, 0)
}

func (r *Reader) readMessage(frame []byte, m *model.Message, mayCarry bool) error {
	r.arena.Reset()
	r.frameState = frameState{frame: frame, pos: headerSize, activeLimits: r.limits}
	r.arguments, r.items = r.arguments[:0], r.items[:0]
	*m = model.Message{Entries: r.arena.Entries(1)}
	e, l := &m.Entries[0], layouts[frame[0]]
	*e = model.Entry{Type: l.typ, Path: e.Path, Member: e.Member}
	if frame[0] == codeError {
		e.Error = remoteError
	}
	found, err := r.readHead(l, e)
	if err != nil {
		return err
	}
	args := l.arguments
	if !found {
		e.Path, e.Member, e.Metadata, args = "", l.name, nil, argumentsWithoutHead(l)
	}
	if mayCarry && frame[0] == codeEvent && e.Path == logPath && e.Member == logEvent {
		r.inEvent, r.activeLimits = true, r.eventLimits
	}
	if err := r.readValues(args, found && frame[0] == codeUpdate); err != nil {
		return err
	}
	if len(r.items) > 0 {
		r.arguments = append(r.arguments, model.Element{Name: definitions, Type: model.TypeList, Children: r.items})
	}
	e.Elements = r.arguments[:len(r.arguments):len(r.arguments)]
	return nil
}

// argumentsWithoutHead returns the arguments of a message in which no head was found.
func argumentsWithoutHead(l *layout) arguments {
	if l.head == noHead {
		return l.arguments
	}
	return named()
}

// readHead reads the object and the member. If the message lacks them, it leaves all its values unread.
func (r *Reader) readHead(l *layout, e *model.Entry) (found bool, err error) {
	if l.head == noHead {
		return false, nil
	}
	var values [2]model.Element
	for i := range int(l.head) {
		if r.pos < len(r.frame) {
			if err := r.readValue(&values[i], 1); err != nil {
				return false, err
			}
		}
	}
	id, isID := asID(&values[0])
	if !isID || l.head == memberHead && values[1].Type != model.TypeString {
		r.tables.endTransaction(false)
		r.frameState, r.items = frameState{frame: r.frame, pos: headerSize, activeLimits: r.limits}, r.items[:0]
		return false, nil
	}
	r.setNumbered(&e.Path, pathPrefix, id)
	if l.head == memberHead {
		r.arena.SetName(&e.Member, values[1].Data)
	} else {
		e.Member = l.name
	}
	if t := values[0].Type; t != narrowestSubtype(id).Type() {
		e.Metadata = r.concat(idLineStart, t.String(), "\n")
	}
	return true, nil
}

// readValues reads to the end of the frame.
func (r *Reader) readValues(args arguments, isUpdate bool) error {
	for i := 0; r.pos < len(r.frame); i++ {
		if err := r.chargeElements(1, 1); err != nil {
			return err
		}
		r.arguments = codec.Extend(r.arguments)
		e := &r.arguments[i]
		if i < len(args.names) {
			e.Name = args.names[i]
		} else {
			r.setNumbered(&e.Name, args.rest, uint64(i-len(args.names)))
		}
		if err := r.readValue(e, 1); err != nil {
			return codec.InElement(err, e.Name)
		}
		if isUpdate && i == 0 {
			if change, ok := asID(e); ok && change < uint64(len(changes)) {
				args = changes[change]
			}
		}
	}
	// An objset adds an object under no key.
	if isUpdate && len(r.arguments) == 2 && len(args.names) > 1 {
		if change, _ := asID(&r.arguments[0]); change == changeAdd {
			r.arguments[1].Name = changes[changeSet].names[1]
		}
	}
	return nil
}

// asID returns the value of one integer that is not negative.
func asID(e *model.Element) (uint64, bool) {
	kind := numeric.Kind(e.Type)
	if !kind.IsInteger() || !e.IsScalar() || kind.IsSigned() && numeric.Int(e.Data) < 0 {
		return 0, false
	}
	return numeric.Uint(e.Data), true
}

func (r *Reader) setNumbered(name *string, word string, n uint64) {
	var text [48]byte
	r.arena.SetName(name, strconv.AppendUint(append(text[:0], word...), n, 10))
}

// concat returns the concatenation of parts, which the caller may modify.
func (r *Reader) concat(parts ...string) []byte {
	size := 0
	for _, part := range parts {
		size += len(part)
	}
	text := r.arena.Bytes(size)[:0]
	for _, part := range parts {
		text = append(text, part...)
	}
	return text
}

// chargeElements counts count elements at depth toward the limits.
func (r *Reader) chargeElements(count, depth int) error {
	if count > 0 && depth > r.activeLimits.MaxDepth {
		return codec.LimitErrorAt(r.pos, model.LimitDepth, r.activeLimits.MaxDepth)
	}
	if count > r.activeLimits.MaxElements-r.elementCount {
		return codec.LimitErrorAt(r.pos, model.LimitElements, r.activeLimits.MaxElements)
	}
	r.elementCount += count
	return nil
}

// chargeNames counts the names that a message copies from d toward the size limit.
func (r *Reader) chargeNames(d *definition) error {
	size := d.size() - bytesPerField*len(d.fields)
	if size > r.activeLimits.MaxMessageSize-r.names {
		return codec.LimitErrorAt(r.pos, model.LimitMessageSize, r.activeLimits.MaxMessageSize)
	}
	r.names += size
	return nil
}
