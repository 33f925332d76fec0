package rrconv

import "github.com/rrconv/rrconv/format"

// These types are defined and documented in package format.
type (
	// Format describes one format.
	Format = format.Format
	// Table is a list of formats.
	Table = format.Table
	// Decoder splits a log into frames and decodes them.
	Decoder = format.Decoder
	// Encoder encodes messages.
	Encoder = format.Encoder
	// Source reads an input that is not a sequence of frames.
	Source = format.Source
	// Sink writes an output that is not a sequence of frames.
	Sink = format.Sink
	// ReadOptions configures reading.
	ReadOptions = format.ReadOptions
	// WriteOptions configures writing.
	WriteOptions = format.WriteOptions
	// Filter selects messages.
	Filter = format.Filter
	// Setting is an option of one format.
	Setting = format.Setting
	// Settings holds the values of each [Setting].
	Settings = format.Settings
	// Position locates a message in its log.
	Position = format.Position
	// Origin is the position and the format of a message.
	Origin = format.Origin
	// Notice is information for the user that is not an error.
	Notice = format.Notice
	// DamageError is a range of a log that holds no complete message.
	DamageError = format.DamageError
	// DamageKind classifies a [DamageError].
	DamageKind = format.DamageKind
)
