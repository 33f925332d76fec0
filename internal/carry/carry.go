// Package carry preserves a message in a format that cannot represent all of it.
//
// A [Packer] flattens the message to a view, which uses only what such formats share: maps with unique keys, lists,
// void, strings and numbers. The rest goes into an additional field, "_rr", as the skeleton: the header and the names,
// order and types of the elements, without their values. A [Restorer] combines a view and its skeleton into the
// original message. If the two conflict, the view takes precedence. The skeleton is a stored format: see
// docs/reference/carried-data.md.
package carry

import (
	"bytes"
	"math"

	"github.com/rrconv/rrconv/model"
)

// Dialect describes the views of one format.
//
// In every view a map is a [model.TypeStringMap] and a list a [model.TypeList]. A string is valid
// UTF-8 and a bool is 0 or 1; any other is written as uint8. One number is an array unless IsScalar is true.
type Dialect struct {
	// Key returns a legal key for a name, and the name itself if that is legal. Nil allows any name.
	Key func(name string) string
	// Separator goes between a duplicate key and the number that makes it unique.
	Separator string
	// Text is set if the format has no byte strings, so that "_rr" is a base64 string.
	Text bool
	// Sorted is set if map keys are sorted bytewise.
	Sorted bool
	// Tensors is set if the format has complex numbers and multi-dim arrays. Otherwise a complex array is written as
	// interleaved real and imaginary parts, and a multi-dim array as a map of "dims" and "array".
	Tensors bool
	// Adapt, if not nil, changes each element of the view to exactly what the format's decoder will return for it,
	// keeping its values. Without Adapt, every message gets a skeleton.
	Adapt func(view, source *model.Element)
}

const (
	carrierKey = "_rr"
	entriesKey = "entries"

	// envelopeElements is the allowance for "_rr", "entries" and the format's envelope.
	envelopeElements = 16

	magic   = "rrc"
	version = 1
	// checksumOffset and bodyOffset are offsets in a skeleton. The checksum is the CRC-32 of the body.
	checksumOffset = len(magic) + 1
	bodyOffset     = checksumOffset + 4
)

// ViewLimits returns the limits for parsing a view, which can be deeper than its message and has a few more elements.
// [Restorer.Restore] enforces the original limits.
func ViewLimits(limits model.Limits) model.Limits {
	limits = limits.WithDefaults()
	limits.MaxDepth = limits.MaxDepth*(maxGridAxes+1)/3 + maxGridAxes
	limits.MaxElements += min(envelopeElements, math.MaxInt-limits.MaxElements)
	return limits
}

// findCarrier returns the index of the field that a reader takes as the skeleton, or -1. That is the longest carrier
// name: a user's "_rr" keeps its name, and the skeleton's key gets more underscores than any other.
func findCarrier(fields []model.Element) int {
	found := -1
	for i := range fields {
		if IsCarrierName(fields[i].Name) && (found < 0 || len(fields[i].Name) > len(fields[found].Name)) {
			found = i
		}
	}
	return found
}

// startsLikeSkeleton reports whether field starts with the magic of a skeleton of any version.
func (d *Dialect) startsLikeSkeleton(field *model.Element) bool {
	if d.Text {
		return field.Type == model.TypeString && bytes.HasPrefix(field.Data, []byte(textMagic))
	}
	return field.Type == model.TypeUint8 && bytes.HasPrefix(field.Data, []byte(magic))
}

// textMagic is magic in base64.
const textMagic = "cnJj"
