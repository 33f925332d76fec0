package suite

import (
	"bytes"
	"slices"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

// routes enumerates the conversion paths through a table of formats.
type routes struct {
	formats rrconv.Table
	// targets are the formats that a path can pass through.
	targets []string
	// stringTableFormats are the targets whose bytes depend on the choice of string tables.
	stringTableFormats []string
}

func newRoutes(formats rrconv.Table) *routes {
	r := &routes{formats: formats}
	for _, f := range TwoWay(formats) {
		r.targets = append(r.targets, f.Name)
		if r.usesStringTable(f.Name) {
			r.stringTableFormats = append(r.stringTableFormats, f.Name)
		}
	}
	return r
}

// usesStringTable tries the option on a name that the default table holds.
func (r *routes) usesStringTable(format string) bool {
	probe := []*model.Message{model.NewMessage(model.EventReq, "service", "value", model.Void("packettime"))}
	encode := func(table v4.StringTable) (data []byte) {
		// An encoder that fails here also fails its cases, which report the cause.
		_ = recoverPanic(func() (err error) {
			data, err = Encode(probe, r.writeOptions(format, table))
			return err
		})
		return data
	}
	return !bytes.Equal(encode(v4.TableAll), encode(v4.TableNone))
}

// writeOptions returns the options for a step into a format.
func (r *routes) writeOptions(format string, table v4.StringTable) rrconv.WriteOptions {
	o := rrconv.WriteOptions{Format: format, Formats: r.formats}
	if table != "" && format == "v4" {
		o.Settings = rrconv.Settings{"string-table": {string(table)}}
	}
	return o
}

// tablesFor returns the string-table modes in which to take steps into these formats.
func (r *routes) tablesFor(written []string) []v4.StringTable {
	if slices.ContainsFunc(written, func(format string) bool { return slices.Contains(r.stringTableFormats, format) }) {
		return []v4.StringTable{v4.TableAll, v4.TableDefault, v4.TableLocal, v4.TableNone}
	}
	return []v4.StringTable{""}
}

// pairsFrom returns the paths of one step, that into the same format included.
func (r *routes) pairsFrom(from string) [][]string {
	var paths [][]string
	for _, to := range r.targets {
		paths = append(paths, []string{from, to})
	}
	return paths
}

// chainsFrom returns the paths of two steps, each of which changes the format.
func (r *routes) chainsFrom(from string) [][]string {
	var paths [][]string
	for _, via := range r.targets {
		for _, to := range r.targets {
			if via != from && via != to {
				paths = append(paths, []string{from, via, to})
			}
		}
	}
	return paths
}
