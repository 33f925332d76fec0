package compress

import (
	"bytes"
	"errors"
	"io"
)

// historySize exceeds the number of bytes that a decompressor reads of the next stream before it fails.
const historySize = 1 << 20

// source records I/O errors, which a decompressor's errors would hide, and the most recently read bytes.
type source struct {
	src         io.Reader
	readErr     error
	size        int64 // the number of bytes returned
	zeros       int64 // the number of trailing zeros among them
	history     []byte
	unreadCount int // the number of bytes at the end of history that have not been returned
}

func (s *source) Read(p []byte) (n int, err error) {
	if s.unreadCount == 0 {
		n, err = s.fetch(p)
	} else {
		n = copy(p, s.unread())
	}
	s.advance(n)
	written := len(bytes.TrimRight(p[:n], "\x00"))
	if written > 0 {
		s.zeros = 0
	}
	s.zeros += int64(n - written)
	return n, err
}

func (s *source) unread() []byte { return s.history[len(s.history)-s.unreadCount:] }

// advance consumes n unread bytes, or rewinds if n is negative.
func (s *source) advance(n int) { s.size, s.unreadCount = s.size+int64(n), s.unreadCount-n }

func (s *source) fetch(p []byte) (int, error) {
	n, err := s.src.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		s.readErr = err
	}
	if len(s.history) > 2*historySize {
		s.history = append(s.history[:0], s.history[len(s.history)-historySize:]...)
	}
	s.history, s.unreadCount = append(s.history, p[:n]...), s.unreadCount+n
	return n, err
}

// skipToStream moves to the first header of this kind that starts no sooner than an offset.
func (s *source) skipToStream(kind Kind, from int64) bool {
	s.advance(-int(min(max(s.size-from, 0), int64(len(s.history)-s.unreadCount))))
	s.zeros = 0
	for scratch := make([]byte, bufferSize); ; {
		if at := kind.findHeader(s.unread()); at >= 0 {
			s.advance(at)
			return true
		}
		s.advance(max(s.unreadCount-headerSize+1, 0))
		if n, err := s.fetch(scratch); n == 0 && err != nil {
			return false
		}
	}
}
