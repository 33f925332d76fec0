// Package conformance tests a format against rrconv's vectors: short logs whose meaning is known, with bytes from each
// format's own implementation or assembled from its specification.
//
// A program that adds a format calls [Run] from one of its tests. An implementation in another
// language is tested with `rrconv conformance --exec`, as docs/reference/conformance.md describes.
package conformance

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/suite"
)

//go:generate go run ../tools/vectorgen -corpus ../testdata/corpus -out vectors

//go:embed vectors/*.yaml
var stored embed.FS

// Vectors returns the vectors as plain files, which index.json lists. They are what
// `rrconv conformance --export` writes, and are built in memory for each call.
func Vectors() (fs.FS, error) {
	directory, err := fs.Sub(stored, "vectors")
	if err != nil {
		return nil, err
	}
	return suite.Publish(directory)
}

// Run sends every vector along every pair and chain of three that format makes with the built-in
// formats. It returns nil if all of them arrive unchanged, and otherwise an error that lists the
// failures, each with its vector, its path and the first difference.
//
// A sink is write-only, and only has to accept every vector. A format with the name of a built-in one replaces it, and
// must also read and reject that format's vectors. An encoder or a sink skips a vector by returning an error that wraps
// [errors.ErrUnsupported], but a run in which nothing passed fails. Several of the format's encoders and decoders are
// used concurrently.
func Run(ctx context.Context, format rrconv.Format) error {
	if format.Name == "" || format.NewDecoder == nil && format.NewSink == nil {
		return errors.New("conformance: a format needs a name, and a decoder or a sink, to be tested")
	}
	vectors, err := loadVectors()
	if err != nil {
		return err
	}
	formats := rrconv.Formats()
	if builtIn, err := formats.Lookup(format.Name); err == nil {
		format.Name = builtIn.Name
		formats = slices.DeleteFunc(formats, func(f rrconv.Format) bool { return f.Name == format.Name })
	}
	report, err := suite.Vectors(vectors, append(formats, format)).Through(format.Name).Run(ctx, suite.Options{})
	if err != nil || report.OK {
		return err
	}
	summary := strings.TrimSpace(report.Failures() + report.Totals())
	return fmt.Errorf("format %s does not conform:\n%s", format.Name, summary)
}
