package flex

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// hints records which FlexBuffers representation a value had, where the model does not distinguish them. Hints are the
// words of one metadata line, and a stored format: see docs/reference/carried-data.md.
type hints uint32

const (
	asBlob hints = 1 << iota
	asVector
	asFixed
	asKey
	asKeys
	rawText
	rank0
	float16
	intp
	uintp
	dtypeUint
	shapeInt
	shapeKeys
	shapeFixed
	shapeList
	noMeta
	intCounter
	spacePadded
	noSender
	// arrayOfOne has a separate line, which other formats also use.
	arrayOfOne
)

var hintWords = [...]string{
	"blob", "vector", "fixed", "key", "keys", "raw-text", "rank0", "float16", "intp", "uintp", "dtype-uint",
	"shape-int", "shape-keys", "shape-fixed", "shape-list", "no-meta", "int-counter", "space-padded", "no-sender",
}

const (
	hintsName = metaline.Prefix + "flex"
	// The parts of every tensor have these lines, so they are matched without parsing.
	blobLine   = hintsName + ": blob\n"
	vectorLine = hintsName + ": vector\n"
)

func hintIf(condition bool, h hints) hints {
	if condition {
		return h
	}
	return 0
}

// parseHints returns the words of the line, and ignores those that it does not know.
func parseHints(metadata model.Metadata) (h hints) {
	switch string(metadata) {
	case "", metaline.ArrayLine:
		return 0
	case blobLine:
		return asBlob
	case vectorLine, vectorLine + metaline.ArrayLine:
		return asVector
	}
	words, _ := metaline.Value(metadata, hintsName)
	for word := range bytes.FieldsSeq(words) {
		for bit, known := range hintWords {
			h |= hintIf(string(word) == known, 1<<bit)
		}
	}
	return h
}

func (h hints) appendLines(dst []byte) []byte {
	if h&^arrayOfOne != 0 {
		dst = append(dst, hintsName+":"...)
		for bit, word := range hintWords {
			if h&(1<<bit) != 0 {
				dst = append(append(dst, ' '), word...)
			}
		}
		dst = append(dst, '\n')
	}
	if h&arrayOfOne != 0 {
		dst = append(dst, metaline.ArrayLine...)
	}
	return dst
}

// hintLines is a buffer of formatted hints, which stay valid until it is reset.
type hintLines []byte

func (l *hintLines) format(h hints) model.Metadata {
	if h == 0 {
		return nil
	}
	return l.add(h)
}

func (l *hintLines) add(h hints) model.Metadata {
	start := len(*l)
	switch h {
	case asBlob:
		*l = append(*l, blobLine...)
	case asVector:
		*l = append(*l, vectorLine...)
	default:
		*l = h.appendLines(*l)
	}
	return model.Metadata((*l)[start:len(*l):len(*l)])
}
