package logfile

import (
	"io"
	"io/fs"
	"net"
	"testing"

	"github.com/rrconv/rrconv/internal/window"
)

func TestSlowOutputWarnsAndLosesNoData(t *testing.T) {
	t.Parallel()
	const size = maxBacklog + 4*window.PrefetchSize
	node, conn := net.Pipe()
	notices := make(chan string, 2)
	b := newSocketPipe(t.Context(), conn, func(text string) { notices <- text })
	defer b.Close(fs.ErrClosed)
	go func() {
		_, _ = node.Write(make([]byte, size))
		_ = node.Close()
	}()
	if reported := map[string]bool{<-notices: true, <-notices: true}; !reported[lagNotice] || !reported[fullNotice] {
		t.Errorf("the notices are %v", reported)
	}
	if n, err := io.Copy(io.Discard, b); n != size || err != nil {
		t.Errorf("got %d bytes and %v, want %d", n, err, size)
	}
}
