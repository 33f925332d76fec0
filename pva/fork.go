package pva

import (
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// An update that carries a message depends only on its monitor. Forks therefore process only such updates, for monitors
// that are already open, of which each fork has copies.

type (
	forkableDecoder = codec.ForkHook[codec.ForkedDecoder]
	forkableEncoder = codec.ForkHook[codec.ForkedEncoder]
)

// forkedRequests is the copies that a fork has of its parent's requests.
type forkedRequests struct {
	local, parent *requests
	originals     map[*request]*request
}

// forkRequests gives local a share of the parent's free capacity, so that all forks together cause no eviction.
func forkRequests(local, parent *requests) forkedRequests {
	local.maxCost = (parent.maxCost - parent.cost) / codec.MaxWorkers
	return forkedRequests{local, parent, map[*request]*request{}}
}

func (f *forkedRequests) copy(r *request) *request {
	local := &request{ioid: r.ioid, command: r.command, mayCarry: r.mayCarry, synthetic: r.synthetic}
	local.values[0].Type = r.values[0].Type
	f.local.byIOID[r.ioid], f.originals[local] = local, r
	return local
}

func (f *forkedRequests) hasCapacity() bool {
	return !f.local.hasEvicted && f.local.cost <= f.local.maxCost
}

// Join marks as used in the parent the requests that had messages since the last Join, in order of last use.
func (f *forkedRequests) Join() {
	for node := f.local.byLastUse.Back(); node != nil; node = node.Prev() {
		if r := node.Value.(*request); r.isNewlyUsed {
			original := f.originals[r]
			r.isNewlyUsed = false
			if r.deferredUpdate != nil {
				original.values, original.deferredUpdate, r.deferredUpdate = r.values, r.deferredUpdate, original.deferredUpdate[:0]
			}
			f.parent.use(original, r.cost-requestCost)
		}
	}
}

type forkedDecoder struct {
	forkedRequests
	session *session
}

func (d *Decoder) fork(warn func(string)) codec.ForkedDecoder {
	if d.session.carrier == nil || len(d.joined) > 0 {
		return nil
	}
	s := newSession(d.limits, warn)
	f := &forkedDecoder{forkRequests(&s.requests, &d.tables.requests), s}
	for _, r := range f.parent.byIOID {
		if r.mayCarry {
			f.copy(r)
		}
	}
	return f
}

func (f *forkedDecoder) Decode(frame []byte, m *model.Message) error {
	isUnsegmented := pvdata.ParseHeader(frame).Segment == pvdata.Unsegmented
	if !isUnsegmented || f.session.decode(frame, m) != nil || f.session.carrier == nil || !f.hasCapacity() {
		return codec.ErrRequiresSequential
	}
	return nil
}

type forkedEncoder struct {
	forkedRequests
	encoder *Encoder
}

func (enc *Encoder) fork(o Options) codec.ForkedEncoder {
	if !enc.carries {
		return nil
	}
	local := NewEncoder(o)
	f := &forkedEncoder{forkRequests(&local.reader.requests, &enc.reader.requests), local}
	local.handshake, local.monitors.byKey = enc.handshake, map[string]*request{}
	for key, r := range enc.monitors.byKey {
		if r.synthetic {
			local.monitors.byKey[key] = f.copy(r)
		}
	}
	return f
}

func (f *forkedEncoder) Append(dst []byte, m *model.Message) ([]byte, error) {
	if f.encoder.isNamed(m) || f.encoder.plain && f.encoder.isCapturedPVAccess(m) {
		return dst, codec.ErrRequiresSequential
	}
	out, err := f.encoder.Append(dst, m)
	if err != nil || f.encoder.monitors.opened > 0 || !f.hasCapacity() {
		return dst, codec.ErrRequiresSequential
	}
	return out, nil
}
