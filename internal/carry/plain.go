package carry

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
)

// DroppedPrefix starts each notice of what plain output leaves out.
const DroppedPrefix = "--plain dropped "

// Stripper removes rrconv's own metadata lines, for plain output in a format that has metadata.
type Stripper struct {
	notice.Once
	arena   codec.Arena
	message model.Message
}

// Strip returns m without those lines. The result is valid until the next call; m is not changed.
func (s *Stripper) Strip(m *model.Message) *model.Message {
	s.arena.Reset()
	s.message = *m
	s.message.Metadata = s.stripLines(m.Metadata)
	s.message.Entries = s.arena.Entries(len(m.Entries))
	for i, entry := range m.Entries {
		entry.Metadata, entry.Elements = s.stripLines(entry.Metadata), s.stripElements(entry.Elements)
		s.message.Entries[i] = entry
	}
	return &s.message
}

func (s *Stripper) stripElements(elements []model.Element) []model.Element {
	out := s.arena.Elements(len(elements))
	for i, e := range elements {
		e.Metadata, e.Children = s.stripLines(e.Metadata), s.stripElements(e.Children)
		out[i] = e
	}
	return out
}

func (s *Stripper) stripLines(metadata []byte) []byte {
	if !bytes.Contains(metadata, []byte(metaline.Prefix)) {
		return metadata
	}
	kept := s.arena.Bytes(len(metadata))[:0]
	for line := range bytes.Lines(metadata) {
		if name, _ := metaline.Split(line); bytes.HasPrefix(name, []byte(metaline.Prefix)) {
			s.Report(DroppedPrefix + "the carried metadata lines, whose names start with " + metaline.Prefix)
		} else {
			kept = append(kept, line...)
		}
	}
	return kept
}
