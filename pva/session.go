package pva

import (
	"errors"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// minTableSize keeps a low limit on the message size from also shrinking the tables of the stream.
const minTableSize = 16 << 20

// undecodedError is a reason to keep a valid payload as bytes.
type undecodedError string

func (e undecodedError) Error() string { return string(e) }

const (
	errOtherDirection undecodedError = "a client's data is kept as bytes: its type is in the server's stream"
	errUnknownLayout  undecodedError = "a pvAccess message whose layout is not known is kept as bytes"
	errUnknownType    undecodedError = "a message is kept as bytes: it names a cached type whose definition was not read"
	errNoInit         undecodedError = "data is kept as bytes: its request's init reply, which has the type, was not read"
	errEvicted        undecodedError = "data is kept as bytes: its request's init reply was not read, or was evicted " +
		"because too many requests were open (" + undecodedError(model.LimitMessageSize) + " raises that)"
)

// errNotCarried means that an update that was read as a view must be read again as a native message.
var errNotCarried = errors.New("the update carries no message")

// session reads complete messages, and holds the state that they set up for later ones. State changes take effect only
// at commit, so an Encoder can use a session to verify its own output.
type session struct {
	in       pvdata.ValueReader
	restorer *carry.Restorer
	notices  notice.Once

	*tables
	opened *request // by an init that is not yet committed; without a type, it only closes
	used   *request // by data that is not yet committed

	// carrier is the monitor of the last message, if that was a self-contained update that carries a message.
	carrier *request

	envelope envelope
	entry    [1]model.Entry
	fields   []model.Element
	scratch  []byte
}

// tables is what the messages of one connection have set up.
type tables struct {
	serverCache, clientCache pvdata.Cache
	requests                 requests
	channels                 *channels // nil unless both directions are read
}

func newTables(maxCost int64) *tables {
	return &tables{requests: requests{byIOID: map[uint32]*request{}, maxCost: maxCost}}
}

func newSession(limits model.Limits, warn func(string)) *session {
	maxCost := int64(max(limits.MaxMessageSize, minTableSize))
	s := &session{
		restorer: carry.NewRestorer(dialect, limits, warn), notices: notice.Once{Warn: warn},
		tables: newTables(maxCost),
	}
	s.in.Types = newDescriber(limits)
	s.in.Types.MaxCacheCost, s.in.Recorder = maxCost, s.restorer.Recorder()
	return s
}

func newDescriber(limits model.Limits) pvdata.Describer {
	return pvdata.Describer{Builder: pvdata.Builder{Limits: limits, TypeLimits: carry.ViewLimits(limits)}}
}

func (s *session) cache(h pvdata.Header) *pvdata.Cache {
	if h.Server {
		return &s.serverCache
	}
	return &s.clientCache
}

// request returns the open request with an ioid, or nil.
func (s *session) request(ioid uint32) *request {
	if s.opened != nil && s.opened.ioid == ioid {
		return s.opened
	}
	return s.requests.byIOID[ioid]
}

// commit keeps what the messages since the last commit or rollback have set up.
func (s *session) commit() {
	if s.opened != nil && s.opened.values[0].Type == nil {
		s.requests.close(s.opened.ioid)
	} else if s.opened != nil {
		s.used = s.opened
	}
	s.in.Commit()
	if s.used != nil {
		s.requests.use(s.used, s.used.values[0].Cost()+s.used.values[1].Cost())
	}
	s.serverCache.Commit()
	s.clientCache.Commit()
	s.opened, s.used = nil, nil
}

func (s *session) rollback() {
	s.in.Discard()
	s.serverCache.Rollback()
	s.clientCache.Rollback()
	s.opened, s.used = nil, nil
}

// read fills m from a frame that is a complete message.
func (s *session) read(frame []byte, m *model.Message) error {
	h := pvdata.ParseHeader(frame)
	err := s.readMessage(frame, h, m, true)
	if errors.Is(err, errNotCarried) {
		s.cache(h).Rollback()
		err = s.readMessage(frame, h, m, false)
	}
	if err == nil {
		return nil
	}
	s.in.Discard()
	if errors.Is(err, pvdata.ErrUnknownID) {
		err = errUnknownType
	} else if _, isLimit := errors.AsType[*model.LimitError](err); h.Command == cmdAuthNZ && !h.Control && !isLimit {
		err = errUnknownLayout // a security plugin may have its own
	}
	if reason, ok := errors.AsType[undecodedError](err); ok {
		s.notices.Report(string(reason))
		return s.readRawPayload(frame, m)
	}
	return err
}

func (s *session) readMessage(frame []byte, h pvdata.Header, m *model.Message, mayCarry bool) error {
	e, in := &s.envelope, &s.in
	e.reset(h)
	in.Start(pvdata.Payload(frame, h), s.cache(h))
	s.fields = s.fields[:0]
	if hasSID(h) {
		e.sid = in.Uint32()
	}
	if hasIOID(h) {
		e.ioid = in.Uint32()
	}
	if hasSub(h) {
		e.sub = in.Byte()
	}
	if in.Err != nil {
		return in.Err
	}
	if s.startsData() {
		return s.readData(m, mayCarry)
	}
	if s.channels != nil && e.isPut() {
		return s.readPut(m)
	}
	synthetic := isSynthetic(e, in.Data[in.Pos:])
	if err := s.readFields(); err != nil {
		return err
	}
	if synthetic {
		return model.ErrNoMessage
	}
	return s.finish(m, s.copyFields())
}

// startsData reports whether the message has data, and if so reads the status before that.
func (s *session) startsData() bool {
	e := &s.envelope
	switch {
	case !e.mayHaveData():
		return false
	case !e.hasStatus():
		return e.Command != cmdMonitor || !e.isMonitorReply(s.in.Data[s.in.Pos:])
	}
	lookahead := s.in.WireReader
	status := readStatus(&lookahead)
	if lookahead.Err != nil || !status.succeeded() || e.Command == cmdMonitor && lookahead.Remaining() == 0 {
		return false
	}
	s.in.WireReader, e.status = lookahead, status
	return true
}

func (s *session) readRawPayload(frame []byte, m *model.Message) error {
	e := &s.envelope
	e.form, s.fields = formPayload, s.fields[:0]
	s.in.Start(pvdata.Payload(frame, e.Header), s.cache(e.Header))
	s.readField(payloadField)
	return s.finish(m, s.copyFields())
}

// finish sets m to the message that has been read.
func (s *session) finish(m *model.Message, elements []model.Element) error {
	e, in, entry := &s.envelope, &s.in, &s.entry[0]
	e.exceedsBound = in.ExceedsBound
	if !e.Server {
		e.uses = append(e.uses, in.Types.Uses...)
	}
	if e.trailing = in.Bytes(in.Remaining()); len(e.trailing) > 0 {
		s.notices.Report("bytes follow the last field of a pvAccess message, and are kept in its metadata")
	}
	s.scratch = e.appendLine(s.scratch[:0])
	if !in.ChargeBytes(len(s.scratch)) {
		return in.Err
	}
	*entry = model.Entry{Type: model.EventReq, Path: e.path(), Member: entry.Member, Request: e.ioid, Elements: elements}
	*m = model.Message{Entries: s.entry[:]}
	if len(s.scratch) > 0 {
		entry.Metadata = in.Arena.Copy(s.scratch)
	}
	s.scratch = e.appendMember(s.scratch[:0])
	if s.channels != nil {
		s.nameChannel(entry)
	}
	in.Arena.SetName(&entry.Member, s.scratch)
	return nil
}
