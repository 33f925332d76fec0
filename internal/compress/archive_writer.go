package compress

import (
	"encoding/binary"
	"io"
	"math"
	"runtime"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/rrconv/rrconv/internal/window"
)

// A frame ends with the message that brings it to frameSize. It is a variable so that tests can be quick.
var frameSize int64 = FullFrameSize

const (
	// streamedSize is the frame size from which compression is streamed, so that a large message is not copied.
	streamedSize = 24 << 20
	// maxWorkers keeps the frames in flight within a few tens of megabytes.
	maxWorkers = 6
	// maxKnownKeys limits the number of definition keys that an ArchiveWriter remembers.
	maxKnownKeys = 1 << 14
)

func clampWorkers(workers int) int {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	return min(workers, maxWorkers)
}

// IndexedMessage describes a message for the index.
type IndexedMessage struct {
	Size    int
	Time    time.Time
	HasTime bool
	// DefinitionKeys has a key for each service definition and each node's name in it. Those of earlier messages may be omitted.
	DefinitionKeys []string
}

// ArchiveWriter compresses messages in parallel. Its output depends only on the messages and on the calls of Flush. It writes to
// the destination only from within its methods.
type ArchiveWriter struct {
	dst       tailWriter
	isInexact bool

	expected  []IndexedMessage
	next      int // in expected
	remaining int // of the message that is being written
	known     map[string]bool

	frames []Frame // the last is open
	open   *frameCompressor
	queue  window.OrderedQueue[frameCompressor]
	// streaming is true if the open frame is compressed directly into the destination.
	streaming bool
}

// frameCompressor compresses one frame at a time.
type frameCompressor struct {
	encoder                  *zstd.Encoder
	uncompressed, compressed []byte
	frame                    int
}

// add appends data. Once the log is known not to be small, it allocates capacity for a full frame at once.
func (p *frameCompressor) add(data []byte) {
	if n := len(p.uncompressed) + len(data); n > cap(p.uncompressed) && int64(n) > frameSize/16 {
		p.uncompressed = append(make([]byte, 0, max(n, int(frameSize))+int(frameSize/4)), p.uncompressed...)
		p.compressed = make([]byte, 0, cap(p.uncompressed))
	}
	p.uncompressed = append(p.uncompressed, data...)
}

// tailWriter marks each frame as part of an archive, counts its bytes, and remembers the last four.
type tailWriter struct {
	io.Writer
	count int64
	tail  []byte
}

func (t *tailWriter) Write(p []byte) (int, error) {
	if t.count == 0 { // the encoder writes a frame's header in one piece, and does not use those bytes again
		markArchiveFrame(p)
	}
	t.count += int64(len(p))
	t.tail = append(t.tail[max(len(t.tail)-4, 0):], p[max(len(p)-4, 0):]...)
	return t.Writer.Write(p)
}

// NewArchiveWriter returns a writer that uses up to workers goroutines, or GOMAXPROCS if workers <= 0. isInexact sets
// [Frame.IsInexact].
func NewArchiveWriter(dst io.Writer, workers int, isInexact bool) *ArchiveWriter {
	w := &ArchiveWriter{dst: tailWriter{Writer: dst}, isInexact: isInexact, known: map[string]bool{}}
	w.queue = window.OrderedQueue[frameCompressor]{
		Workers: clampWorkers(workers),
		Work:    func(p *frameCompressor) { p.compressed = p.encoder.EncodeAll(p.uncompressed, p.compressed[:0]) },
		Done: func(p *frameCompressor) error {
			_, err := w.dst.Write(p.compressed)
			w.recordFrame(p)
			return err
		},
	}
	w.beginFrame()
	return w
}

func (w *ArchiveWriter) beginFrame() {
	if !w.streaming {
		w.open = w.queue.NewJob()
	}
	if w.open.encoder == nil {
		w.open.encoder = newZstdEncoder(nil)
	}
	w.open.uncompressed, w.open.frame, w.streaming = w.open.uncompressed[:0], len(w.frames), false
	w.frames = append(w.frames, Frame{IsInexact: w.isInexact})
}

// Expect describes the messages that the next calls of Write will contain.
func (w *ArchiveWriter) Expect(messages []IndexedMessage) {
	w.expected, w.next = append(w.expected[:0], w.expected[w.next:]...), 0
	w.expected = append(w.expected, messages...)
}

// Write compresses the bytes of messages that were passed to Expect.
func (w *ArchiveWriter) Write(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		if w.remaining == 0 {
			err = w.startMessage()
			continue
		}
		part := p[n:][:min(len(p)-n, w.remaining)]
		if w.streaming {
			_, err = w.open.encoder.Write(part)
		} else {
			w.open.add(part)
		}
		n, w.remaining = n+len(part), w.remaining-len(part)
	}
	return n, err
}

// startMessage ends a full frame only when the next message starts, so that a killed recorder leaves a detectably truncated
// frame.
func (w *ArchiveWriter) startMessage() error {
	if w.frames[len(w.frames)-1].Size >= frameSize {
		if err := w.endFrame(); err != nil {
			return err
		}
		w.beginFrame()
	}
	m, f := &w.expected[w.next], &w.frames[len(w.frames)-1]
	w.next, w.remaining, f.Size = w.next+1, m.Size, f.Size+int64(m.Size)
	f.Add(m.Time, m.HasTime)
	for _, key := range m.DefinitionKeys {
		f.Introduces = f.Introduces || !w.known[key]
		if len(w.known) < maxKnownKeys {
			w.known[key] = true
		}
	}
	if f.Size >= streamedSize {
		return w.startStreaming()
	}
	return nil
}

// startStreaming switches the open frame to compressing directly into the destination.
func (w *ArchiveWriter) startStreaming() error {
	if err := w.queue.Wait(); err != nil || w.streaming {
		return err
	}
	w.streaming = true
	w.open.encoder.Reset(&w.dst)
	_, err := w.open.encoder.Write(w.open.uncompressed)
	return err
}

func (w *ArchiveWriter) endFrame() error {
	if !w.streaming {
		return w.queue.Start(w.open)
	}
	err := w.open.encoder.Close()
	w.recordFrame(w.open)
	return err
}

func (w *ArchiveWriter) recordFrame(p *frameCompressor) {
	f := &w.frames[p.frame]
	if len(w.dst.tail) >= 4 {
		f.checksum = binary.LittleEndian.Uint32(w.dst.tail[len(w.dst.tail)-4:])
	}
	f.compressedSize, w.dst.count = w.dst.count, 0
}

// Flush writes all buffered data to the destination, and leaves the frame open.
func (w *ArchiveWriter) Flush() error {
	if w.frames[len(w.frames)-1].Size == 0 {
		return nil
	}
	if err := w.startStreaming(); err != nil {
		return err
	}
	return w.open.encoder.Flush()
}

// Overhead returns the maximum size of the index after more additional bytes.
func (w *ArchiveWriter) Overhead(more int64) int64 {
	return trailerSize(int64(len(w.frames)) + 1 + more/frameSize)
}

// Close ends the last frame, writes the index, and leaves the destination open.
func (w *ArchiveWriter) Close() error {
	if err := w.endFrame(); err != nil {
		return err
	}
	if err := w.queue.Wait(); err != nil {
		return err
	}
	for _, f := range w.frames {
		if max(f.Size, f.compressedSize) > math.MaxUint32 {
			// The index cannot describe this frame. An empty skippable frame shows that the archive is complete.
			_, err := w.dst.Writer.Write(binary.LittleEndian.AppendUint64(nil, indexMagic))
			return err
		}
	}
	_, err := w.dst.Writer.Write(encodeTrailer(w.frames))
	return err
}
