package rrconv

import (
	"github.com/rrconv/rrconv/flex"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/jsonl"
	"github.com/rrconv/rrconv/pva"
	"github.com/rrconv/rrconv/tangence"
	v2 "github.com/rrconv/rrconv/v2"
	v4 "github.com/rrconv/rrconv/v4"
	"github.com/rrconv/rrconv/yamlview"
)

// Formats returns the built-in codecs, in a new Table to which a program may append its own.
func Formats() Table {
	return Table{
		{
			Name: "v2", Summary: "Robot Raconteur Message v2", Extensions: []string{".rr2"},
			Stateless: true, Magic: codec.RRMagic, Detect: v2.Detect,
			NewDecoder: func(o ReadOptions) Decoder { return v2.NewDecoder(v2.Options{Limits: o.Limits, Warn: o.Warn}) },
			NewEncoder: func(o WriteOptions) Encoder { return v2.NewEncoder(v2.Options{Plain: o.Plain, Warn: o.Warn}) },
		},
		{
			Name: "v4", Summary: "Robot Raconteur Message v4", Extensions: []string{".rr4", ".robtap"},
			Stateless: true, Magic: codec.RRMagic, Detect: v4.Detect, Settings: []Setting{stringTable},
			NewDecoder: func(o ReadOptions) Decoder { return v4.NewDecoder(v4.Options{Limits: o.Limits, Warn: o.Warn}) },
			NewEncoder: func(o WriteOptions) Encoder {
				return v4.NewEncoder(v4.Options{StringTable: stringTableFor(o), Plain: o.Plain, Warn: o.Warn})
			},
		},
		{
			Name: "flex", Aliases: []string{"roboflex"}, Summary: "roboflex (FlexBuffers)", Extensions: []string{".rflx"},
			Stateless: true, Magic: "RFLX", MagicOffset: 4, Detect: flex.Detect,
			Settings: []Setting{bare, tensorOrder, columnMajor},
			NewDecoder: func(o ReadOptions) Decoder {
				return flex.NewDecoder(withFlexSettings(flex.Options{Limits: o.Limits, Warn: o.Warn}, o.Settings))
			},
			NewEncoder: func(o WriteOptions) Encoder {
				return flex.NewEncoder(withFlexSettings(flex.Options{
					Plain: o.Plain, Arrays: o.Arrays, Warn: o.Warn,
				}, o.Settings))
			},
		},
		{
			Name: "yaml", Summary: "YAML, to read and edit", Extensions: []string{".yaml", ".yml"},
			Text: true, Stateless: true, Detect: yamlview.Detect,
			NewDecoder: func(o ReadOptions) Decoder {
				return yamlview.NewDecoder(yamlview.Options{Limits: o.Limits, Warn: o.Warn})
			},
			NewEncoder: func(o WriteOptions) Encoder {
				return yamlview.NewEncoder(yamlview.Options{Plain: o.Plain, Warn: o.Warn})
			},
		},
		{
			Name: "jsonl", Summary: "JSON Lines, for jq and pandas", Extensions: []string{".jsonl"},
			Text: true, Stateless: true, Detect: jsonl.Detect,
			NewEncoder: func(o WriteOptions) Encoder { return jsonl.NewEncoder(jsonl.Options{Arrays: o.Arrays}) },
		},
		{
			Name: "pva", Summary: "EPICS pvAccess, one side of a connection", Extensions: []string{".pva"},
			Magic: "\xca", Detect: pva.Detect, Plausible: pva.IsPlausible,
			NewDecoder: func(o ReadOptions) Decoder { return pva.NewDecoder(pva.Options{Limits: o.Limits, Warn: o.Warn}) },
			NewEncoder: func(o WriteOptions) Encoder {
				return pva.NewEncoder(pva.Options{Limits: o.Limits, Plain: o.Plain, Arrays: o.Arrays, Warn: o.Warn})
			},
		},
		{
			Name: "tangence", Summary: "Tangence, one side of a connection", Extensions: []string{".tng"},
			Plausible: tangence.IsPlausible,
			NewDecoder: func(o ReadOptions) Decoder {
				return tangence.NewDecoder(tangence.Options{Limits: o.Limits, Warn: o.Warn})
			},
			NewEncoder: func(o WriteOptions) Encoder {
				return tangence.NewEncoder(tangence.Options{Limits: o.Limits, Plain: o.Plain, Arrays: o.Arrays, Warn: o.Warn})
			},
		},
	}
}

var (
	stringTable = Setting{
		Name: "string-table", Placeholder: "WHICH", Writing: true,
		Usage:   "string codes: all, default, local or none (default all, but none in a .robtap)",
		Choices: []string{string(v4.TableAll), string(v4.TableDefault), string(v4.TableLocal), string(v4.TableNone)},
		Check: func(value string) error {
			_, err := v4.ParseStringTable(value)
			return err
		},
	}
	bare        = Setting{Name: "bare", Writing: true, Usage: "write messages without the size that a recording has before each"}
	columnMajor = Setting{Name: "column-major", Reading: true, Writing: true, Usage: "the tensors of every class are column-major"}
	tensorOrder = Setting{
		Name: "tensor-order", Placeholder: "ORDER", Reading: true, Writing: true, Choices: []string{"row", "column"},
		Usage: "[MODULE/NAME=]row|column, for one class or for all that rrconv does not know; may be repeated",
		Check: func(value string) error {
			_, err := flex.ParseTensorOrders(value)
			return err
		},
	}
)

func withFlexSettings(o flex.Options, s Settings) flex.Options {
	o.Bare, o.ColumnMajor = s.On(bare.Name), s.On(columnMajor.Name)
	o.TensorOrders, _ = flex.ParseTensorOrders(s[tensorOrder.Name]...) // each has passed its Check
	return o
}

func stringTableFor(o WriteOptions) v4.StringTable {
	table, _ := v4.ParseStringTable(o.Settings.Get(stringTable.Name)) // it is absent, or has passed its Check
	if table != "" || compress.Extension(o.FileName) != ".robtap" {
		return table
	}
	o.Warn("a .robtap gets no string codes: Python's TapFileReader reads coded names as empty")
	return v4.TableNone
}
