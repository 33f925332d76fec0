// Format adds a format of its own, in which each line is one v4 message in hexadecimal. It checks
// that format with the conformance suite, and then converts standard input to it.
//
//	go run ./examples/format <testdata/sample.rr2
package main

import (
	"bytes"
	"context"
	"encoding/hex"
	"log"
	"os"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/conformance"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

var hexLines = rrconv.Format{
	Name:       "hex",
	Extensions: []string{".hex"},
	Text:       true,
	Stateless:  true,
	Detect:     func(data []byte) bool { return bytes.HasPrefix(data, []byte("52524143")) },
	NewDecoder: func(o rrconv.ReadOptions) rrconv.Decoder {
		return &decoder{inner: v4.NewDecoder(v4.Options{Limits: o.Limits})}
	},
	NewEncoder: func(rrconv.WriteOptions) rrconv.Encoder { return encoder{} },
}

type decoder struct {
	inner   *v4.Decoder
	message []byte
}

func (*decoder) FrameSize(data []byte, _ bool) (int64, error) {
	return int64(bytes.IndexByte(data, '\n') + 1), nil
}

func (d *decoder) Decode(frame []byte, m *model.Message) (err error) {
	if d.message, err = hex.AppendDecode(d.message[:0], bytes.TrimSpace(frame)); err != nil {
		return err
	}
	return d.inner.Decode(d.message, m)
}

type encoder struct{}

func (encoder) Append(dst []byte, m *model.Message) ([]byte, error) {
	data, err := v4.Marshal(m)
	if err != nil {
		return dst, err
	}
	return append(hex.AppendEncode(dst, data), '\n'), nil
}

func main() {
	ctx := context.Background()
	if err := conformance.Run(ctx, hexLines); err != nil {
		log.Fatal(err)
	}
	formats := append(rrconv.Formats(), hexLines)
	_, err := rrconv.Convert(ctx, os.Stdout, os.Stdin, rrconv.ConvertOptions{
		Read:  rrconv.ReadOptions{Formats: formats},
		Write: rrconv.WriteOptions{Formats: formats, Format: "hex"},
	})
	if err != nil {
		log.Fatal(err)
	}
}
