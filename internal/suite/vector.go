package suite

import (
	"bytes"
	"slices"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
)

// MeaningFormat is the format in which a vector's meaning is written down.
const MeaningFormat = "yaml"

// Kind is the behavior that a vector requires of a reader.
type Kind string

// The kinds of vector.
const (
	// Valid bytes must be read, and have an equivalent in every format.
	Valid Kind = "valid"
	// Tolerated bytes are read too, though rrconv never writes their form.
	Tolerated Kind = "tolerated"
	// Invalid bytes are refused.
	Invalid Kind = "invalid"
)

// Origin is the producer of an encoding's bytes.
type Origin string

// The origins. All but the last are independent of rrconv's encoders.
const (
	Implementation Origin = "implementation"
	Specification  Origin = "specification"
	Rrconv         Origin = "rrconv"
)

// Vector is a short log, in one format or several.
type Vector struct {
	Name string `json:"name" yaml:"name"`
	Kind Kind   `json:"kind" yaml:"kind"`
	// About describes what the vector shows or, if it is invalid, why.
	About string `json:"about" yaml:"about"`
	// RefusedBy lists the formats that can neither express nor carry the meaning.
	RefusedBy []string `json:"refused_by,omitempty" yaml:"refused_by,omitempty,flow"`
	// MeaningSource is where the meaning was taken from.
	MeaningSource string `json:"meaning_source,omitempty" yaml:"meaning_source,omitempty"`
	MeaningFile   string `json:"meaning,omitempty" yaml:"-"`
	// Meaning is Messages in MeaningFormat. An invalid vector has neither.
	Meaning   Text             `json:"-" yaml:"meaning,omitempty"`
	Messages  []*model.Message `json:"-" yaml:"-"`
	Encodings []Encoding       `json:"encodings" yaml:"encodings"`
}

// Encoding is a vector's bytes in one format.
type Encoding struct {
	Format string `json:"format" yaml:"format"`
	// Variant distinguishes a vector's encodings in the same format.
	Variant string `json:"variant,omitempty" yaml:"variant,omitempty"`
	File    string `json:"file" yaml:"-"`
	Origin  Origin `json:"origin" yaml:"origin"`
	// Source describes the origin of the bytes in detail.
	Source string `json:"source" yaml:"source"`
	// Carried is set if part of the meaning is stored only in rrconv's carried data.
	Carried bool `json:"carried" yaml:"-"`
	Data    Hex  `json:"-" yaml:"hex"`
}

// Label returns the format's name, and the variant after a dot if there is one.
func (e Encoding) Label() string {
	if e.Variant == "" {
		return e.Format
	}
	return e.Format + "." + e.Variant
}

// Has reports whether v has bytes in a format.
func (v *Vector) Has(format string) bool {
	return slices.ContainsFunc(v.Encodings, func(e Encoding) bool { return e.Format == format })
}

// Decode returns the messages in a log. They share no memory with data.
func Decode(data []byte, o rrconv.ReadOptions) ([]*model.Message, error) {
	r, err := rrconv.NewReader(bytes.NewReader(data), o)
	if err != nil {
		return nil, err
	}
	var messages []*model.Message
	for m, err := range r.All() {
		if err != nil {
			return nil, err
		}
		messages = append(messages, m)
	}
	return messages, nil
}

// Encode returns messages as a log, in new memory.
func Encode(messages []*model.Message, o rrconv.WriteOptions) ([]byte, error) {
	var log bytes.Buffer
	w, err := rrconv.NewWriter(&log, o)
	if err != nil {
		return nil, err
	}
	for _, m := range messages {
		if err := w.Write(m); err != nil {
			return nil, err
		}
	}
	err = w.Close()
	return log.Bytes(), err
}

// TwoWay returns the formats that are both read and written.
func TwoWay(formats rrconv.Table) rrconv.Table {
	return slices.DeleteFunc(slices.Clone(formats), func(f rrconv.Format) bool {
		return f.NewDecoder == nil || f.NewEncoder == nil
	})
}
