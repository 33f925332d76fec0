package testutil

import (
	"errors"
	"io"

	"github.com/rrconv/rrconv"
	v4 "github.com/rrconv/rrconv/v4"
)

// WriteArchive writes a .rr4.zst of about size bytes when decompressed. Unlike in WriteWorkload, no message or time is repeated.
func WriteArchive(dst io.Writer, kind Kind, size int) error {
	w, err := rrconv.NewWriter(dst, rrconv.WriteOptions{FileName: ".rr4.zst"})
	if err != nil {
		return err
	}
	n := newNode(kind)
	frame, err := v4.NewEncoder(v4.Options{}).Append(nil, newNode(kind).message(0))
	for i := 0; err == nil && i*len(frame) < size; i++ {
		err = w.Write(n.message(i))
	}
	return errors.Join(err, w.Close())
}
