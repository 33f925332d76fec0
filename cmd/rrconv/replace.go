package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/disk"
)

// checkOutputFormat returns an error if the name and content of an output both identify it as a log in a format other than format.
// Such a file is most likely an input that a wildcard put last.
func checkOutputFormat(name, format string, inputs ...fs.FileInfo) error {
	named, ok := formats.ForFile(name)
	info, err := os.Stat(name)
	if !ok || named.Name == format || err != nil || !disk.IsFile(info) || info.Size() == 0 {
		return nil
	}
	for _, input := range inputs {
		if os.SameFile(info, input) {
			return nil // outfile reports this case
		}
	}
	if found := formatOfContent(name); found != "" && found != format {
		cause := fmt.Errorf("it is a %s log, and is not replaced with %s", found, format)
		return withHint(&outfile.Error{Name: name, Err: cause},
			"The last name is the output. If you do mean to replace it, remove it first.")
	}
	return nil
}

// formatOfContent returns "" for a file that is not a log. If only the extension identifies the format, one message must decode.
func formatOfContent(name string) string {
	file, err := os.Open(name)
	if err != nil {
		return ""
	}
	defer file.Close()
	if r, err := rrconv.NewReader(file, rrconv.ReadOptions{}); err == nil {
		return r.Format().Name
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return ""
	}
	r, err := rrconv.NewReader(file, rrconv.ReadOptions{FileName: name})
	if err == nil {
		_, err = r.Next()
	}
	if err != nil {
		return ""
	}
	return r.Format().Name
}
