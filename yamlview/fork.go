package yamlview

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
)

// forkedDecoder decodes the documents that the directReader accepts. They are independent of earlier documents, so the
// parent only has to count their lines.
type forkedDecoder struct {
	parent     *Decoder
	direct     directReader
	notices    notice.Once
	timestamps metaline.TimestampChecker
	lines      int
}

func (d *Decoder) fork(warn func(string)) codec.ForkedDecoder {
	if !d.stream.MayBeUTF8() {
		return nil
	}
	return &forkedDecoder{parent: d, direct: directReader{limits: d.limits}, notices: notice.Once{Warn: warn}}
}

func (f *forkedDecoder) FrameSize(data []byte) (int, error) {
	if n := min(len(data), len(documentStart)); string(data[:n]) != documentStart[:n] {
		return 0, codec.ErrRequiresSequential
	}
	if pos := bytes.Index(data, []byte("\n"+documentEnd)); pos >= 0 {
		return pos + len("\n"+documentEnd), nil
	}
	return 0, nil
}

func (f *forkedDecoder) Decode(frame []byte, m *model.Message) error {
	if !f.direct.read(frame, m) {
		return codec.ErrRequiresSequential
	}
	f.timestamps.Check(m.Metadata, &f.notices)
	f.lines += bytes.Count(frame, []byte("\n"))
	return nil
}

func (f *forkedDecoder) Join() {
	f.parent.skipLines(f.lines)
	f.lines = 0
}
