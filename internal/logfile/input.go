package logfile

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"net"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/window"
)

// Stdin is the name that represents standard input.
const Stdin = "-"

// Input is an open input. Once its context is cancelled, Read fails with the context's error:
// at once for a file, and for a pipe only after what has already arrived.
type Input struct {
	// Info identifies the input.
	Info fs.FileInfo
	// OtherParts identifies the files of a bag after its first.
	OtherParts []fs.FileInfo
	// OnRead, if not nil, receives the size of each read. Calls are serialized.
	OnRead func(bytes int64)
	// OnMessage, if not nil, is for the reader of a pipe to call for each message that it keeps.
	OnMessage func()

	ctx      context.Context
	name     string
	file     storage
	socket   net.Conn // if not nil, file is nil
	pipe     *pipe
	offset   int64
	reportMu sync.Mutex
}

// storage is a file, or a bag of them.
type storage interface {
	io.ReadSeekCloser
	io.ReaderAt
	Stat() (fs.FileInfo, error)
}

// Opener opens inputs. The zero value is ready to use.
type Opener struct {
	// Follow treats a file as a pipe that waits for more data at EOF.
	Follow bool
	// Warn, if not nil, receives a warning if the consumer of a socket lags. It is called on another goroutine.
	Warn func(name, text string)
}

// Open opens a file, standard input, a Unix socket or "tap:NAME". Its errors, and those of Read, leave
// naming the input to the caller.
func (o Opener) Open(ctx context.Context, name string) (*Input, error) {
	if info, err := os.Stat(name); strings.HasPrefix(name, tapPrefix) ||
		err == nil && info.Mode().Type() == fs.ModeSocket && name != Stdin {
		return o.connect(ctx, name, info)
	}
	if list := ReadBagList(name); list != nil && name != Stdin {
		return o.openBag(ctx, name, list)
	}
	return o.openFile(ctx, name)
}

// OpenRegularFile opens name, and fails if it is not a regular file: opening a named pipe could block indefinitely.
func OpenRegularFile(ctx context.Context, name string) (*Input, error) {
	if info, err := os.Stat(name); err == nil && !disk.IsFile(info) {
		return nil, errors.New("it is not a regular file")
	}
	return Opener{}.openFile(ctx, name)
}

func (o Opener) openFile(ctx context.Context, name string) (*Input, error) {
	file := os.Stdin
	var err error
	if name != Stdin {
		if file, err = os.Open(name); err != nil {
			return nil, disk.WithoutPath(err)
		}
	}
	f := &Input{ctx: ctx, file: file, name: name}
	if f.Info, err = f.file.Stat(); err == nil && f.Info.IsDir() {
		err = newDirectoryError(name)
	}
	if err != nil {
		f.Close()
		return nil, disk.WithoutPath(err)
	}
	if !disk.IsFile(f.Info) && f.Info.Mode().Type() != fs.ModeDevice {
		enlargePipeBuffer(file)
		f.pipe = newPipe(ctx, file, window.PrefetchSize, nil)
	} else if o.Follow {
		start, _ := f.file.Seek(0, io.SeekCurrent) // only standard input can be anywhere but at 0
		f.pipe = newPipe(ctx, &follower{ctx: ctx, file: file, name: name, info: f.Info, offset: start}, window.PrefetchSize, nil)
	}
	return f, nil
}

func (o Opener) connect(ctx context.Context, name string, info fs.FileInfo) (*Input, error) {
	var conn net.Conn
	var err error
	if tap, isTap := strings.CutPrefix(name, tapPrefix); isTap {
		conn, info, err = dialTap(ctx, tap)
	} else {
		conn, err = dial(ctx, name)
	}
	if err != nil {
		return nil, err
	}
	p := newSocketPipe(ctx, conn, func(text string) {
		if o.Warn != nil {
			o.Warn(name, text)
		}
	})
	return &Input{Info: info, ctx: ctx, socket: conn, pipe: p}, nil
}

// Stat describes the named input without opening it.
func Stat(name string) (fs.FileInfo, error) {
	if name == Stdin {
		return os.Stdin.Stat()
	}
	return os.Stat(name)
}

// TotalSize returns the bytes in the named inputs, or 0 if that cannot be known before they are read.
func TotalSize(names ...string) (total int64) {
	for _, name := range names {
		info, err := Stat(name)
		if strings.HasPrefix(name, tapPrefix) {
			return 0
		}
		if err != nil || info.IsDir() {
			total += getBagSize(name)
			continue
		}
		if !disk.IsFile(info) {
			return 0
		}
		total += info.Size()
	}
	return total
}

// IsPipe reports whether the input is a stream that can be read only once.
func (f *Input) IsPipe() bool { return f.pipe != nil }

// BytesRead returns the number of bytes consumed by Read and Seek.
func (f *Input) BytesRead() int64 { return f.offset }

// Context returns the context for work on the input. For a pipe it is never cancelled, since that
// would drop bytes that have arrived: Read ends the work instead.
func (f *Input) Context() context.Context {
	if f.IsPipe() {
		return context.WithoutCancel(f.ctx)
	}
	return f.ctx
}

func (f *Input) Read(p []byte) (n int, err error) {
	if f.IsPipe() {
		n, err = f.pipe.Read(p)
	} else if err = f.ctx.Err(); err == nil {
		n, err = f.file.Read(p)
	}
	f.offset += int64(n)
	f.reportRead(n)
	return n, disk.WithoutPath(err)
}

// Ready reports whether the next Read will return without blocking, after waiting up to wait for that.
func (f *Input) Ready(wait time.Duration) bool {
	return f.pipe == nil || f.pipe.Wait(f.ctx.Done(), time.After(wait))
}

// ReadAt is for a file, and may be called from several goroutines. It does not count for BytesRead.
func (f *Input) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := f.file.ReadAt(p, offset)
	f.reportRead(n)
	return n, disk.WithoutPath(err)
}

func (f *Input) reportRead(bytes int) {
	if f.OnRead != nil {
		f.reportMu.Lock()
		defer f.reportMu.Unlock()
		f.OnRead(int64(bytes))
	}
}

// Stat describes the input as it is now.
func (f *Input) Stat() (fs.FileInfo, error) {
	if f.socket != nil {
		return nil, errors.ErrUnsupported
	}
	return f.file.Stat()
}

// Seek fails for a pipe, which lets a reader distinguish it from a file.
func (f *Input) Seek(offset int64, whence int) (int64, error) {
	if f.IsPipe() {
		return 0, errors.ErrUnsupported
	}
	before, _ := f.file.Seek(0, io.SeekCurrent) // if this fails, so does the next
	after, err := f.file.Seek(offset, whence)
	if err == nil {
		f.offset += after - before
	}
	return after, err
}

// Close releases the input. Standard input stays open.
func (f *Input) Close() {
	if f.IsPipe() {
		f.pipe.Close(fs.ErrClosed)
	}
	if f.socket != nil {
		_ = f.socket.Close() // nothing was written
	} else if f.name != Stdin {
		_ = f.file.Close() // nothing was written, so nothing can be lost
	}
}
