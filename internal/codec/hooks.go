package codec

import "github.com/rrconv/rrconv/model"

// HeaderHook is embedded in a decoder that can decode only the header of a frame. It adds no exported names to the decoder.
type HeaderHook struct {
	decoder any
	read    func(frame []byte, m *model.Message) bool
}

// NewHeaderHook returns the HeaderHook to embed in decoder.
func NewHeaderHook(decoder any, read func(frame []byte, m *model.Message) bool) HeaderHook {
	return HeaderHook{decoder, read}
}

func (h *HeaderHook) headerHook() *HeaderHook { return h }

// ReadHeader decodes only the header of frame into m, and reports whether it succeeded. It reports false for a wrapper
// that embeds such a decoder, because the wrapper may modify messages.
func ReadHeader(decoder any, frame []byte, m *model.Message) bool {
	hooked, ok := decoder.(interface{ headerHook() *HeaderHook })
	return ok && hooked.headerHook().decoder == decoder && hooked.headerHook().read(frame, m)
}

// DuplexHook is embedded in a decoder of type D that can decode both directions of a connection, in the order of
// transmission. Calling it starts a connection. Each call of newDirection returns a decoder for one direction, from its
// start or after a gap.
type DuplexHook[D any] func() (newDirection func() D)

func (h DuplexHook[D]) duplexHook() DuplexHook[D] { return h }

// ConnectDuplex calls the DuplexHook that decoder embeds.
func ConnectDuplex[D interface{ duplexHook() DuplexHook[D] }](decoder D) (newDirection func() D) {
	return decoder.duplexHook()()
}
