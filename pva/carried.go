package pva

import (
	"encoding/binary"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

const (
	// An Encoder resets its monitors when their number or the total size of their keys reaches these limits.
	maxMonitors, maxMonitorBytes = 1 << 12, 16 << 20
	// updateOverhead is the bytes of an update around its value.
	updateOverhead = 8
)

var dialect = carry.Dialect{Key: legalName, Separator: "_"}

// legalName replaces each character that is invalid in a field name with an underscore, and prefixes a leading digit with one.
func legalName(name string) string {
	if pvdata.IsLegalName(name) {
		return name
	}
	name = strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf && pvdata.IsNameByte(byte(r)) {
			return r
		}
		return '_'
	}, name)
	if !pvdata.IsLegalName(name) {
		name = "_" + name
	}
	return name
}

// hasCarrier reports whether a type, which may be nil, has a field in which a message may be carried.
func hasCarrier(t *pvdata.Type) bool {
	return t != nil && slices.ContainsFunc(t.Fields, func(f pvdata.Field) bool {
		return carry.IsCarrierName(f.Name) && f.Type.Kind == pvdata.Numbers
	})
}

// restore sets m to the message that an update carries. The id of its structure is "path/member".
func (s *session) restore(m *model.Message, id string, view []model.Element) error {
	slash := strings.LastIndexByte(id, '/')
	carried, err := s.restorer.RestoreEvent(m, carry.Event{Path: id[:max(slash, 0)], Member: id[slash+1:], Fields: view})
	if err == nil && !carried {
		return errNotCarried
	}
	// An update that uses cache ids depends on the stream's state, since an id can be redefined.
	if err == nil && s.envelope.changed.Has(0) && len(s.in.Types.Uses) == 0 {
		s.carrier = s.used
	}
	return err
}

// monitors holds the monitors that an Encoder has opened, by path, member and type description.
type monitors struct {
	byKey            map[string]*request
	opened, keyBytes int
	lastIOID         uint32
	key              []byte
}

// encodeCarried writes any message as an update of a monitor. If it fails, it has changed no state.
func (enc *Encoder) encodeCarried(m *model.Message) error {
	var path, member string
	if len(m.Entries) > 0 {
		path, member = m.Entries[0].Path, m.Entries[0].Member
	}
	var event carry.Event
	enc.id = enc.id[:0]
	if (path != "" || member != "") && !strings.Contains(member, "/") && utf8.ValidString(path) && utf8.ValidString(member) {
		event.Path, event.Member = path, member
		enc.id = append(append(append(enc.id, path...), '/'), member...)
	}
	if enc.encodeFromTemplate(m, &event) {
		return nil
	}
	if err := enc.packer.PackEvent(m, &event); err != nil {
		return err
	}
	w, h := &enc.out.WireWriter, pvdata.Header{Version: pvdata.Version, Command: cmdMonitor, Server: true, BigEndian: enc.handshake.big}
	start := w.Begin(h)
	w.Uint32(0) // the ioid follows from the type, which is known only with the value
	w.Byte(0)
	w.BitSet(allFields)
	cost := enc.view.Write(w, enc.id, event.Fields)
	w.BitSet(nil)
	initSize, updateSize := len(enc.view.Type.Data)+len(syntheticStatus)+updateOverhead, len(w.Data)-start-pvdata.HeaderSize
	if size := max(initSize, updateSize); size > pvdata.MaxPayload {
		return codec.EncodeErrorf("pvAccess holds at most %d bytes in a message, and this has %d", pvdata.MaxPayload, size)
	}
	w.End(start)
	enc.checkNesting(nestingDepth(event.Fields))
	var before pvdata.WireWriter
	r := enc.monitorFor(&before, path, member, h)
	enc.reader.requests.use(r, cost)
	ioid := pvdata.WireWriter{Data: w.Data[:start+pvdata.HeaderSize], BigEndian: h.BigEndian}
	ioid.Uint32(r.ioid)
	if enc.view.Recorder.On() {
		enc.packer.StoreTemplate(w.Data[start:], start, m, &updateAnnotation{r, cost, h.BigEndian})
	}
	w.Data = slices.Insert(w.Data, start, before.Data...)
	return nil
}

// monitorFor returns the monitor for the view that was just written, and writes its init to w if it is new.
func (enc *Encoder) monitorFor(w *pvdata.WireWriter, path, member string, h pvdata.Header) *request {
	ms, description := &enc.monitors, enc.view.Type.Data
	ms.key = append(binary.AppendUvarint(ms.key[:0], uint64(len(path))), path...)
	ms.key = append(binary.AppendUvarint(ms.key, uint64(len(member))), member...)
	ms.key = append(ms.key, description...)
	// A request that was closed is no longer synthetic.
	if r := ms.byKey[string(ms.key)]; r != nil && r.synthetic {
		return r
	}
	if ms.byKey == nil || ms.opened >= maxMonitors || ms.keyBytes > maxMonitorBytes {
		enc.packer.ClearTemplates()
		*ms = monitors{byKey: map[string]*request{}, key: ms.key}
	}
	ms.lastIOID++
	for existing := enc.reader.request(ms.lastIOID); existing != nil && !existing.synthetic; existing = enc.reader.request(ms.lastIOID) {
		ms.lastIOID++
	}
	r := &request{ioid: ms.lastIOID, command: cmdMonitor, synthetic: true}
	ms.byKey[string(ms.key)] = r
	ms.opened++
	ms.keyBytes += len(ms.key)

	enc.handshake.prepare(w, h, true)
	start := beginInit(w, h, r.ioid)
	w.Bytes(description)
	w.End(start)
	return r
}
