// Command vectorgen writes the stored conformance vectors. Run it with `go generate ./conformance`.
//
// A vector's meaning is stated here, or read from a corpus's expected files, and its bytes are excerpted from a corpus
// or assembled field by field. Only the vectors marked as pinned store bytes from rrconv's encoders.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

func main() {
	directory := flag.String("corpus", "", "the `directory` of the corpora")
	out := flag.String("out", "", "the `directory` to write to")
	flag.Parse()
	for name, data := range generate(corpus(*directory)) {
		check(os.WriteFile(filepath.Join(*out, name), data, 0o644))
	}
}

// generate returns the content of each stored file.
func generate(c corpus) map[string][]byte {
	groups := map[string][]suite.Vector{
		"rr":       slices.Concat(rrCorpus(c), rrSizes(c), rrAwkward()),
		"v2":       slices.Concat(v2Tolerated(c), v2Invalid()),
		"v4":       slices.Concat(v4Valid(), v4Tolerated(), v4Invalid()),
		"flex":     slices.Concat(flexCorpus(c), flexValid(), flexTolerated(), flexInvalid()),
		"yaml":     slices.Concat(yamlTolerated(), yamlInvalid()),
		"pva":      slices.Concat(pvaCorpus(c), pvaValid(), pvaTolerated(), pvaInvalid()),
		"tangence": slices.Concat(tangenceCorpus(c), tangenceValid(), tangenceTolerated(), tangenceInvalid()),
	}
	files := map[string][]byte{}
	for group, vectors := range groups {
		for i := range vectors {
			v := &vectors[i]
			v.Name = group + "/" + v.Name
			if v.Kind != suite.Invalid {
				v.Meaning = writeMeaning(v)
			}
		}
		files[group+".yaml"] = must(suite.Store(vectors))
	}
	return files
}

// writeMeaning encodes the messages of v as text, and checks that the text decodes to the same messages.
func writeMeaning(v *suite.Vector) suite.Text {
	text := must(suite.Encode(v.Messages, rrconv.WriteOptions{Format: suite.MeaningFormat}))
	back := must(suite.Decode(text, rrconv.ReadOptions{Format: suite.MeaningFormat}))
	if !slices.EqualFunc(v.Messages, back, (*model.Message).Equal) {
		check(fmt.Errorf("%s: the meaning does not survive being written down", v.Name))
	}
	return suite.Text(text)
}

// check panics on an error, since all the generator's inputs are part of the source tree.
func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
