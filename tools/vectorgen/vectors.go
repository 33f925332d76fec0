package main

import (
	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

// meaning is what a vector's bytes stand for, and how that is known.
type meaning struct {
	source   string
	messages []*model.Message
}

// stated is a meaning that is written out in this package.
func stated(messages ...*model.Message) meaning {
	return meaning{"stated in the generator, from the format's description", messages}
}

func valid(name, about string, m meaning, encodings ...suite.Encoding) suite.Vector {
	return suite.Vector{
		Name: name, Kind: suite.Valid, About: about,
		MeaningSource: m.source, Messages: m.messages, Encodings: encodings,
	}
}

func tolerated(name, about string, m meaning, encodings ...suite.Encoding) suite.Vector {
	v := valid(name, about, m, encodings...)
	v.Kind = suite.Tolerated
	return v
}

// invalidIn returns a maker of the invalid vectors of a format.
func invalidIn(format string) func(name, reason string, parts ...any) suite.Vector {
	return func(name, reason string, parts ...any) suite.Vector {
		encodings := []suite.Encoding{assembled(format, parts...)}
		return suite.Vector{Name: "invalid-" + name, Kind: suite.Invalid, About: reason, Encodings: encodings}
	}
}

// assembled returns an encoding whose bytes are built with [assemble].
func assembled(format string, parts ...any) suite.Encoding {
	return suite.Encoding{
		Format: format, Origin: suite.Specification, Data: assemble(parts...),
		Source: "spelled out field by field, with no encoder of rrconv's",
	}
}

func variant(name string, e suite.Encoding) suite.Encoding {
	e.Variant = name
	return e
}

// pinned stores rrconv's own bytes in each binary format that v lacks, so that a change to the
// form of carried data shows as a change to a stored file.
func pinned(v suite.Vector) suite.Vector {
	for _, f := range suite.TwoWay(rrconv.Formats()) {
		if !f.Text && !v.Has(f.Name) {
			v.Encodings = append(v.Encodings, suite.Encoding{
				Format: f.Name, Origin: suite.Rrconv, Source: "written from the meaning, and stored",
				Data: must(suite.Encode(v.Messages, rrconv.WriteOptions{Format: f.Name})),
			})
		}
	}
	return v
}

// event returns the message in which most assembled vectors hold their elements.
func event(elements ...model.Element) *model.Message {
	return model.NewMessage(model.EventReq, "s", "m", elements...)
}

// withLines returns e with metadata.
func withLines(e model.Element, lines string) model.Element {
	e.Metadata = append(e.Metadata, lines...)
	return e
}
