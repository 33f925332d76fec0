package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/expr"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/testutil"
)

// listFieldNames returns TOPIC:FIELD for each field that "rrconv fields" prints, or nil if it cannot read the file.
func listFieldNames(t *testing.T, path string) (names []string) {
	output, err := exec.CommandContext(t.Context(), "rrconv", "fields", "--json", path).Output()
	if err != nil {
		return nil
	}
	var report struct {
		Topics []struct {
			Name   string
			Fields []struct{ Name string }
		}
	}
	if err := json.Unmarshal(output, &report); err != nil {
		t.Fatal(err)
	}
	for _, topic := range report.Topics {
		for _, field := range topic.Fields {
			// Only the schema tells such a name from that of a repeated field, so --drop and --where refuse it.
			isListAlternative := strings.Contains(field.Name, ".") && strings.HasSuffix(field.Name, "~2")
			if !isListAlternative {
				names = append(names, topic.Name+":"+field.Name)
			}
		}
	}
	return names
}

type discardFile struct{ io.Writer }

func (discardFile) Close() error { return nil }

func TestEveryPrintedFieldNameIsAccepted(t *testing.T) {
	t.Parallel()
	nameCount := 0
	err := filepath.WalkDir(testutil.CorpusPath(""), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		names := listFieldNames(t, path)
		data, err := os.ReadFile(path)
		if err != nil || len(names) == 0 {
			return err
		}
		nameCount += len(names)
		convert := func(filter *rrconv.Filter, write rrconv.WriteOptions) error {
			write.Formats, write.Format = all.Formats(), "csv"
			write.Create = func(string) (io.WriteCloser, error) { return discardFile{io.Discard}, nil }
			o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{FileName: path, Formats: all.Formats(), Filter: filter}, Write: write}
			_, err := rrconv.Convert(t.Context(), nil, bytes.NewReader(data), o)
			return err
		}
		if err := convert(nil, rrconv.WriteOptions{Fields: names}); errors.Is(err, rrconv.ErrNoSuchField) {
			t.Errorf("%s: --field: %v", path, err)
		}
		if err := convert(nil, rrconv.WriteOptions{Drop: names}); errors.Is(err, rrconv.ErrNothingDropped) {
			t.Errorf("%s: --drop: %v", path, err)
		}
		// One condition has all the names. It cannot be true of a row, but an unknown name is reported first.
		var terms []string
		for _, name := range names {
			terms = append(terms, "len(`"+strings.ReplaceAll(name, "`", "``")+"`) < 0")
		}
		for batch := range slices.Chunk(terms, 50) {
			err := convert(&rrconv.Filter{Where: strings.Join(batch, " or ")}, rrconv.WriteOptions{})
			if nameErr, ok := errors.AsType[*fields.NameError](err); ok && nameErr.IsAbsent || errors.As(err, new(*expr.SyntaxError)) {
				t.Errorf("%s: --where: %v", path, err)
			}
		}
		return nil
	})
	if err != nil || nameCount < 1000 {
		t.Errorf("%d names were tested, error %v", nameCount, err)
	}
}
