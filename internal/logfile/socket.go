package logfile

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"net"
	"os"
	"sync"
	"time"
)

const (
	// maxBacklog is the number of bytes from a socket that are buffered for a slow output.
	maxBacklog = 32 << 20
	// socketDrainTimeout is how long a socket is still read after an interrupt.
	socketDrainTimeout = 100 * time.Millisecond
	maxLag             = time.Second

	lagNotice  = "the output is over a second behind; what waits for it is held in memory, and would not survive a kill"
	fullNotice = "the output is too slow, and reading has to wait for it: the node now queues messages in its own memory"
)

// dial connects to a Unix socket.
func dial(ctx context.Context, path string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "unix", path)
	if call, ok := errors.AsType[*os.SyscallError](err); ok {
		if err = call.Err; !errors.Is(err, fs.ErrPermission) {
			err = errors.New("nothing listens on this socket (" + err.Error() + "), as when its node has crashed")
		}
	}
	return conn, err
}

// newSocketPipe reads conn as fast as it is written, since a tap queues without limit for a slow reader.
// warn is called on another goroutine, at most once for each notice.
func newSocketPipe(ctx context.Context, conn net.Conn, warn func(string)) *pipe {
	context.AfterFunc(ctx, func() { _ = conn.SetReadDeadline(time.Now().Add(socketDrainTimeout)) })
	p := newPipe(ctx, deadlineReader{conn}, maxBacklog, sync.OnceFunc(func() { warn(fullNotice) }))
	// The consumer may be blocked in its output, so it cannot check its own lag.
	go func() {
		for lag, isOpen := p.Lag(); isOpen || lag > 0; lag, isOpen = p.Lag() {
			if lag > maxLag {
				warn(lagNotice)
				return
			}
			time.Sleep(maxLag / 4)
		}
	}()
	return p
}

// deadlineReader ends with [io.EOF] at the read deadline of a socket.
type deadlineReader struct{ io.Reader }

func (r deadlineReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = io.EOF
	}
	return n, err
}
