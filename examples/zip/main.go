// Zip adds a format that is no run of frames: a zip archive with a YAML file for each message. A zip ends in
// a directory, so a Sink writes it and a Source reads it. The program converts between any two formats.
//
//	go run ./examples/zip testdata/sample.rr2 sample.zip
//	go run ./examples/zip sample.zip sample.rr4
package main

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview"
)

var zipOfYAML = rrconv.Format{
	Name:       "zip",
	Extensions: []string{".zip"},
	Detect:     func(data []byte) bool { return bytes.HasPrefix(data, []byte("PK")) },
	Settings:   []rrconv.Setting{{Name: "comment", Placeholder: "TEXT", Usage: "the archive's comment", Writing: true}},
	NewSink: func(dst io.Writer, o rrconv.WriteOptions) (rrconv.Sink, error) {
		archive := zip.NewWriter(dst)
		return sink{archive}, archive.SetComment(o.Settings.Get("comment"))
	},
	NewSource: func(src io.Reader, _ rrconv.ReadOptions) (rrconv.Source, error) {
		data, err := io.ReadAll(src) // a source for large logs would copy it to a file
		if err != nil {
			return nil, err
		}
		archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return nil, err
		}
		return &source{archive.File}, nil
	},
}

// sink gets its Close, which writes the directory, from the zip.Writer.
type sink struct{ *zip.Writer }

func (s sink) Write(m *model.Message, at rrconv.Origin) error {
	text, err := yamlview.Marshal(m)
	if err != nil {
		return err
	}
	file, err := s.CreateHeader(&zip.FileHeader{Name: fmt.Sprintf("%09d.yaml", at.Message)})
	if err == nil {
		_, err = file.Write(text)
	}
	return err
}

type source struct{ left []*zip.File }

func (s *source) Next(m *model.Message) (at rrconv.Origin, err error) {
	if len(s.left) == 0 {
		return at, io.EOF
	}
	member := s.left[0]
	s.left, at.Size = s.left[1:], int64(member.CompressedSize64)
	file, err := member.Open()
	if err != nil {
		return at, err
	}
	defer file.Close()
	text, err := io.ReadAll(file)
	if err != nil {
		return at, err
	}
	decoded, err := yamlview.Unmarshal(text)
	if err == nil {
		*m = *decoded
	}
	return at, err
}

func convert(ctx context.Context, in, out string) error {
	src, err := os.Open(in)
	if err != nil {
		return err
	}
	defer src.Close()
	dst, err := os.OpenFile(out, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	formats := append(rrconv.Formats(), zipOfYAML)
	_, err = rrconv.Convert(ctx, dst, src, rrconv.ConvertOptions{
		Read:  rrconv.ReadOptions{Formats: formats, FileName: in},
		Write: rrconv.WriteOptions{Formats: formats, FileName: out, Settings: rrconv.Settings{"comment": {"from " + in}}},
	})
	return errors.Join(err, dst.Close())
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: zip IN OUT")
	}
	if err := convert(context.Background(), os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}
