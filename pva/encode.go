package pva

import (
	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// Encoder encodes the messages of one stream in order.
type Encoder struct {
	forkableEncoder
	out       pvdata.ValueWriter
	handshake handshake
	notices   notice.Once
	// reader decodes the output like a Decoder, but evicts requests sooner, so a Decoder knows every request that it knows.
	reader *session

	// For native messages.
	envelope envelope
	readBack model.Message
	line     []byte

	// For captured messages, which are native only in plain output.
	plain     bool
	direction carry.NativeDirection
	side      string // serverPath or clientPath, once direction is set

	// For all others.
	carries  bool // the last message was one of these
	packer   *carry.Packer
	view     pvdata.ViewWriter
	monitors monitors
	id       []byte
}

// NewEncoder returns an Encoder.
func NewEncoder(o Options) *Encoder {
	limits := o.Limits.WithDefaults()
	enc := &Encoder{
		notices: notice.Once{Warn: o.Warn}, reader: newSession(limits, nil), plain: o.Plain,
		packer: carry.NewPacker(dialect, carry.Options{Plain: o.Plain, Arrays: o.Arrays, Warn: o.Warn}),
	}
	enc.reader.requests.maxCost /= 2
	enc.view.Recorder = enc.packer.Recorder()
	enc.out.Types = newDescriber(limits)
	enc.forkableEncoder = codec.NewForkHook(enc, func(warn func(string)) codec.ForkedEncoder {
		o.Warn = warn
		return enc.fork(o)
	})
	return enc
}

// Append appends the encoding of m to dst, preceded by any handshake or init that a reader needs. On an error it
// returns dst unchanged, and the stream can continue without m. It retains neither argument.
func (enc *Encoder) Append(dst []byte, m *model.Message) (out []byte, err error) {
	if enc.side == clientPath {
		if err := enc.direction.CheckSingleDirection(m); err != nil {
			return dst, err
		}
	}
	enc.out.Data, enc.out.Failed = dst, false
	isCaptured, isNamed := enc.isCapturedPVAccess(m), enc.isNamed(m)
	if isCaptured {
		enc.carries = !enc.plain || !enc.encodeCaptured(m)
	} else {
		enc.carries = !isNamed || !enc.tryEncode(m, enc.encodeNative)
	}
	if enc.carries {
		err = enc.encodeCarried(m)
		if isCaptured && err == nil {
			enc.notices.Report(carry.CapturedNotice)
		} else if isNamed && err == nil {
			enc.notices.Report("a pvAccess message no longer matches its native form, and is written as the update of a new monitor")
		}
	}
	enc.carries = enc.carries && !isNamed
	out, enc.out.Data = enc.out.Data, nil
	if err != nil {
		return dst, err
	}
	return out, nil
}

// tryEncode calls encode, which writes m in its native form, and rolls back all its effects if it fails.
func (enc *Encoder) tryEncode(m *model.Message, encode func(*model.Message) bool) bool {
	data, savedHandshake := enc.out.Data, enc.handshake
	enc.out.Failed = false
	if !encode(m) {
		enc.reader.rollback()
		enc.out.Data, enc.handshake = data, savedHandshake
		return false
	}
	enc.reader.commit()
	enc.checkNesting(max(enc.out.Types.MaxDepth, nestingDepth(m.Entries[0].Elements)))
	return true
}

// pvxsMaxDepth is the maximum number of levels below the outermost structure that PVXS reads.
const pvxsMaxDepth = 20

func (enc *Encoder) checkNesting(levels int) {
	if levels > pvxsMaxDepth {
		enc.notices.Report("a message nests more than 20 levels deep, at which PVXS drops the connection; other pvAccess readers take it")
	}
}

// nestingDepth returns the levels of types that fields have in pvAccess, where an array of strings is one.
func nestingDepth(fields []model.Element) (levels int) {
	for i := range fields {
		inner := nestingDepth(fields[i].Children)
		if inner == 1 && fields[i].Type == model.TypeList && pvdata.AreStrings(fields[i].Children) {
			inner = 0
		}
		levels = max(levels, inner+1)
	}
	return levels
}
