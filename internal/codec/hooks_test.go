package codec

import (
	"testing"

	"github.com/rrconv/rrconv/model"
)

type decoder struct{ HeaderHook }

type wrapper struct{ *decoder }

func TestOnlyTheDecoderItselfReadsAHeader(t *testing.T) {
	t.Parallel()
	d := &decoder{}
	d.HeaderHook = NewHeaderHook(d, func(frame []byte, m *model.Message) bool {
		m.Metadata = frame
		return len(frame) > 0
	})
	var m model.Message
	for _, other := range []any{wrapper{d}, &decoder{}, struct{}{}, nil} {
		if ReadHeader(other, []byte("a"), &m) || m.Metadata != nil {
			t.Errorf("a %T read the header", other)
		}
	}
	if !ReadHeader(d, []byte("a"), &m) || string(m.Metadata) != "a" {
		t.Errorf("got %q", m.Metadata)
	}
	if ReadHeader(d, nil, &m) {
		t.Error("the decoder's refusal was lost")
	}
}

type duplexDecoder struct {
	DuplexHook[*duplexDecoder]
	connection int
}

func TestTheDirectionsOfOneConnectionShareItsState(t *testing.T) {
	t.Parallel()
	connections := 0
	d := &duplexDecoder{DuplexHook: func() func() *duplexDecoder {
		connections++
		own := connections
		return func() *duplexDecoder { return &duplexDecoder{connection: own} }
	}}
	first, second := ConnectDuplex(d), ConnectDuplex(d)
	if got := [...]int{first().connection, second().connection, first().connection}; got != [...]int{1, 2, 1} {
		t.Errorf("the directions belong to the connections %v", got)
	}
}
