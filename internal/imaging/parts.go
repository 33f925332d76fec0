package imaging

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rrconv/rrconv/model"
)

// Part is the byte range of a frame that an ImagePart holds.
type Part struct {
	offset, total int
	isCompressed  bool
}

func (p *Image) setPart(e *model.Element, isCompressed bool) {
	offset, hasOffset := readInt(e.Child("data_offset"))
	total, _ := readInt(e.Child("data_total_len"))
	if !hasOffset || offset < 0 || total <= 0 || offset+len(p.Data) > total {
		p.Err = fmt.Errorf("a part of %d bytes at %d is outside its frame of %d", len(p.Data), offset, total)
		return
	}
	p.Part = &Part{offset, total, isCompressed}
}

// IsFirst reports whether the part starts its frame.
func (p *Part) IsFirst() bool { return p.offset == 0 }

// IsLast reports whether the image is a complete frame, or the last part of one.
func (p *Image) IsLast() bool { return p.Part == nil || p.Part.offset+len(p.Data) == p.Part.total }

// ErrIncomplete is the error for a frame with a missing part.
var ErrIncomplete = errors.New("some of its parts are missing")

// Assembler reassembles the frames of one stream, from a first part followed by the others in any order. The zero value
// is ready to use.
type Assembler struct {
	fragments            []fragment
	receivedBytes, total int
}

type fragment struct {
	offset int
	data   []byte
}

// IsEmpty reports whether no frame is partially assembled.
func (a *Assembler) IsEmpty() bool { return len(a.fragments) == 0 }

// Add adds the part p, and reports whether it has replaced p with the complete frame. lost is set if the part starts a
// new frame while the previous one is incomplete.
func (a *Assembler) Add(p *Image) (isComplete, lost bool) {
	part := p.Part
	at, _ := slices.BinarySearchFunc(a.fragments, part.offset, func(q fragment, offset int) int { return cmp.Compare(q.offset, offset) })
	overlaps := at > 0 && a.fragments[at-1].offset+len(a.fragments[at-1].data) > part.offset ||
		at < len(a.fragments) && a.fragments[at].offset < part.offset+len(p.Data)
	// A first part never completes an earlier frame: that frame has lost its own first part, and the two must not be mixed.
	lost = !a.IsEmpty() && (overlaps || part.total != a.total || part.offset == 0)
	if lost {
		*a, at = Assembler{}, 0
	}
	if len(p.Data) > 0 {
		a.fragments = slices.Insert(a.fragments, at, fragment{part.offset, slices.Clone(p.Data)})
	}
	a.receivedBytes, a.total = a.receivedBytes+len(p.Data), part.total
	if a.receivedBytes < a.total {
		return false, lost
	}
	p.Part, p.Data = nil, make([]byte, 0, a.total)
	for _, q := range a.fragments {
		p.Data = append(p.Data, q.data...)
	}
	*a = Assembler{}
	if part.isCompressed {
		p.setCompressed()
	} else {
		p.checkSize()
	}
	return true, lost
}
