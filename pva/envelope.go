package pva

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

const (
	serverPath, clientPath = "server", "client"

	controlPrefix, commandPrefix = "control_", "command_"

	initSuffix, replySuffix, requestSuffix, payloadSuffix = "_init", "_reply", "_request", "_payload"
)

// form is the meaning of a message's elements.
type form byte

const (
	formFields  form = iota // those of its layout
	formData                // those of its value
	formPayload             // one, with all its bytes
)

// envelope is a message without its elements. In the model it is the entry's path, member and request, and one metadata
// line for the fields that differ from their defaults.
type envelope struct {
	pvdata.Header
	form form
	ioid uint32
	sub  byte

	// These belong to formData.
	sid              uint32
	id               []byte // of the outermost structure
	bare             bool   // the value is not a structure, and is stored as the single element "value"
	status           status
	changed, overrun pvdata.BitSet

	uses         []pvdata.CacheUse // a client's cache ids
	exceedsBound bool              // a value exceeds its bound, which is not allowed for an edited value
	trailing     []byte            // the bytes after the last field
}

// allFields is the BitSet that selects every field.
var allFields = pvdata.BitSet{1}

func (e *envelope) reset(h pvdata.Header) {
	*e = envelope{Header: h, changed: append(e.changed[:0], allFields...), overrun: e.overrun[:0], uses: e.uses[:0]}
}

func (e *envelope) path() string {
	if e.Server {
		return serverPath
	}
	return clientPath
}

func (e *envelope) appendMember(dst []byte) []byte {
	names, prefix := commandNames, commandPrefix
	if e.Control {
		names, prefix = controlNames, controlPrefix
	}
	if int(e.Command) < len(names) {
		dst = append(dst, names[e.Command]...)
	} else {
		dst = strconv.AppendUint(append(dst, prefix...), uint64(e.Command), 10)
	}
	if hasIOID(e.Header) {
		dst = strconv.AppendUint(append(dst, '_'), uint64(e.ioid), 10)
	}
	switch {
	case e.form == formPayload:
		return append(dst, payloadSuffix...)
	case e.form == formData || !hasSub(e.Header):
		return dst
	case e.sub&subInit != 0:
		return append(dst, initSuffix...)
	case e.Server:
		return append(dst, replySuffix...)
	}
	return append(dst, requestSuffix...)
}

// appendLine appends the metadata line, or nothing if it would have no words.
func (e *envelope) appendLine(dst []byte) []byte {
	out := append(dst, pvdata.LineStart...) //nolint:gocritic // dst is the result if out gains no word
	if e.BigEndian {
		out = append(out, " big-endian"...)
	}
	if e.Version != pvdata.Version {
		out = strconv.AppendUint(append(out, " version="...), uint64(e.Version), 10)
	}
	if e.sub&^subInit != 0 && e.form != formPayload {
		out = hex.AppendEncode(append(out, " sub=0x"...), []byte{e.sub})
	}
	if e.form == formData {
		out = e.appendDataWords(out)
	}
	if len(e.uses) > 0 {
		out = pvdata.AppendUses(append(out, " cache="...), e.uses)
	}
	if e.exceedsBound {
		out = append(out, " overfull"...)
	}
	if len(e.trailing) > 0 {
		out = hex.AppendEncode(append(out, " surplus="...), e.trailing)
	}
	if len(out) == len(dst)+len(pvdata.LineStart) {
		return out[:len(dst)]
	}
	return append(out, '\n')
}

func (e *envelope) appendDataWords(dst []byte) []byte {
	if e.sid != 0 {
		dst = strconv.AppendUint(append(dst, " sid="...), uint64(e.sid), 10)
	}
	if len(e.id) > 0 {
		dst = pvdata.AppendQuoted(append(dst, " id="...), e.id)
	}
	if e.bare {
		dst = append(dst, " bare"...)
	}
	if e.status.long {
		dst = append(append(dst, " status="...), statusNames[e.status.code]...)
		dst = pvdata.AppendQuoted(append(dst, ','), e.status.message)
		dst = pvdata.AppendQuoted(append(dst, ','), e.status.callTree)
	}
	if !bytes.Equal(e.changed, allFields) {
		dst = e.changed.AppendTo(append(dst, " changed="...))
	}
	if len(e.overrun) > 0 {
		dst = e.overrun.AppendTo(append(dst, " overrun="...))
	}
	return dst
}

// parseName undoes path and appendMember. It accepts more than they write.
func (e *envelope) parseName(entry *model.Entry) bool {
	if entry.Path != serverPath && entry.Path != clientPath {
		return false
	}
	e.reset(pvdata.Header{Version: pvdata.Version, Server: entry.Path == serverPath})
	e.ioid = entry.Request
	name, suffix := entry.Member, ""
	for _, known := range [...]string{initSuffix, replySuffix, requestSuffix, payloadSuffix} {
		if rest, ok := strings.CutSuffix(name, known); ok {
			name, suffix = rest, known
			break
		}
	}
	if !e.parseCommand(name) {
		return false
	}
	switch {
	case suffix == payloadSuffix:
		e.form = formPayload
	case suffix == initSuffix:
		e.sub = subInit
	case suffix == "" && hasSub(e.Header):
		e.form = formData
	}
	return true
}

func (e *envelope) parseCommand(name string) bool {
	stem := strings.TrimRight(name, "0123456789")
	command := slices.Index(commandNames, strings.TrimSuffix(stem, "_"))
	if control := slices.Index(controlNames, name); control >= 0 {
		e.Control, command = true, control
	} else if stem == controlPrefix || stem == commandPrefix {
		number, _ := strconv.ParseUint(name[len(stem):], 10, 8)
		e.Control, command = stem == controlPrefix, int(number)
	}
	e.Command = byte(command)
	return command >= 0
}

// parseLine undoes appendLine. It accepts more than that writes.
func (e *envelope) parseLine(metadata []byte) bool {
	if len(metadata) == 0 {
		return true
	}
	s := &pvdata.Scanner{Text: metadata}
	s.Expect(pvdata.LineStart)
	e.BigEndian = s.Consume(" big-endian")
	if s.Consume(" version=1") {
		e.Version = 1
	}
	if s.Consume(" sub=") {
		e.sub = byte(s.Number(8))
	}
	ok := e.parseDataWords(s)
	if ok && s.Consume(" cache=") {
		e.uses, ok = pvdata.ParseUses(e.uses, s.ConsumeWhile(isInWord))
	}
	e.exceedsBound = s.Consume(" overfull")
	if s.Consume(" surplus=") {
		e.trailing, _ = hex.AppendDecode(nil, s.ConsumeWhile(isInWord))
	}
	return ok && s.Consume("\n")
}

func (e *envelope) parseDataWords(s *pvdata.Scanner) bool {
	if s.Consume(" sid=") {
		e.sid = uint32(s.Number(32))
	}
	if s.Consume(" id=") {
		e.id = s.Quoted()
	}
	e.bare = s.Consume(" bare")
	ok := true
	if e.status.long = s.Consume(" status="); e.status.long {
		ok = e.status.setName(s.ConsumeWhile(pvdata.IsNameByte))
		s.Expect(",")
		e.status.message = s.Quoted()
		s.Expect(",")
		e.status.callTree = s.Quoted()
	}
	if ok && s.Consume(" changed=") {
		e.changed, ok = pvdata.ParseBitSet(e.changed, s.ConsumeWhile(isInWord))
	}
	if ok && s.Consume(" overrun=") {
		e.overrun, ok = pvdata.ParseBitSet(e.overrun, s.ConsumeWhile(isInWord))
	}
	return ok
}

func isInWord(c byte) bool { return c > ' ' }
