package yamlview

import "github.com/rrconv/rrconv/model"

// NewParsingDecoder returns a Decoder that gives every document to yaml.v3.
func NewParsingDecoder(o Options) *Decoder {
	d := NewDecoder(o)
	d.direct.limits.MaxMessageSize = 0
	return d
}

// IsReadDirectly reports whether the direct reader takes a document.
func IsReadDirectly(text []byte) bool {
	return NewDecoder(Options{}).direct.read(text, new(model.Message))
}
