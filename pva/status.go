package pva

import (
	"slices"

	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

const (
	statusWarning = 1
	statusError   = 2
	statusFatal   = 3
	statusShortOK = 0xFF
)

var statusNames = []string{"OK", "WARNING", "ERROR", "FATAL"}

// status is the result of a request. The zero value is the one-byte form of OK.
type status struct {
	code              byte
	long              bool
	message, callTree []byte
}

func (s *status) succeeded() bool { return s.code <= statusWarning }

func readStatus(r *pvdata.WireReader) status {
	code := r.Byte()
	if code == statusShortOK {
		return status{}
	}
	if int(code) >= len(statusNames) {
		r.Failf("unknown status %d", code)
		return status{}
	}
	return status{code, true, r.Text(), r.Text()}
}

func (s *status) write(w *pvdata.WireWriter) {
	if !s.long {
		w.Byte(statusShortOK)
		return
	}
	w.Byte(s.code)
	w.Text(s.message)
	w.Text(s.callTree)
}

// setName sets the code from its name, and reports whether there is such a name.
func (s *status) setName(name []byte) bool {
	code := slices.Index(statusNames, string(name))
	s.code = byte(max(code, 0))
	return code >= 0
}
