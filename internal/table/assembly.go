package table

import (
	"slices"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/imaging"
)

// maxIncompleteFrames bounds the frames of which only some parts have come.
const maxIncompleteFrames = 64

// assembly puts together the images that come in parts.
type assembly struct {
	// lost is called for a frame that will never be whole, with the message of its last part.
	lost       func(topic string, message int64, fault error)
	unfinished []*unfinished
	// hasCopies is true if each receiver has all the parts of a frame. Otherwise a part has only the receiver that got it first.
	hasCopies bool
}

type unfinished struct {
	imaging.Assembler
	series  frameSequence
	message int64
}

type frameSequence struct {
	topic, field     string
	sender, receiver uuid.UUID
}

// assemble takes the parts out of a row's images. The row that completes a frame has it in their place.
func (a *assembly) assemble(r *fields.Row) {
	images := r.Images[:0]
	for _, p := range r.Images {
		if p.Part == nil || a.add(r, &p) {
			images = append(images, p)
		}
	}
	r.Images = images
}

func (a *assembly) add(r *fields.Row, p *imaging.Image) bool {
	key := frameSequence{r.Topic.Name, fields.Joined(p.Path, "."), r.Sender, r.Record.Receiver()}
	frame := &unfinished{series: key}
	i := slices.IndexFunc(a.unfinished, func(u *unfinished) bool { return u.series == key })
	if i < 0 && !a.hasCopies && !p.Part.IsFirst() {
		i = slices.IndexFunc(a.unfinished, func(u *unfinished) bool {
			return u.series == frameSequence{key.topic, key.field, key.sender, u.series.receiver}
		})
	}
	if i >= 0 {
		frame = a.unfinished[i]
		a.unfinished = slices.Delete(a.unfinished, i, i+1)
	}
	complete, lost := frame.Add(p)
	if lost {
		a.lost(key.topic, frame.message, imaging.ErrIncomplete)
	}
	if !frame.IsEmpty() {
		frame.message, a.unfinished = r.Message, append(a.unfinished, frame)
	}
	a.evictIncomplete(maxIncompleteFrames)
	return complete
}

func (a *assembly) evictIncomplete(newest int) {
	for ; len(a.unfinished) > newest; a.unfinished = a.unfinished[1:] {
		a.lost(a.unfinished[0].series.topic, a.unfinished[0].message, imaging.ErrIncomplete)
	}
}
