// This is what the pieces of Go in the manual take for granted. A test appends them to it.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/conformance"
	"github.com/rrconv/rrconv/model"
)

var (
	ctx       = context.Background()
	dst       = io.Discard
	name      = os.Args[1]
	myFormat  rrconv.Format
	file, src *os.File
	pieces    []func() error
)

func run(piece func() error) bool {
	pieces = append(pieces, piece)
	return true
}

func open() *os.File {
	f, err := os.Open(name)
	if err != nil {
		log.Fatal(err)
	}
	return f
}

func main() {
	for i, piece := range pieces {
		file, src = open(), open()
		if err := piece(); err != nil {
			log.Fatal(fmt.Errorf("piece %d: %w", i+1, err))
		}
	}
}
