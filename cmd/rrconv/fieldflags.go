package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/robdef"
)

// addFieldFlags adds --field, --drop, --redact and --robdef.
func addFieldFlags(cmd *cobra.Command, o *rrconv.WriteOptions) {
	addPattern := func(list *[]string) func(string) error {
		return func(text string) error {
			if text == "" {
				return errors.New(`expected a name that "rrconv fields" lists`)
			}
			*list = append(*list, text)
			return nil
		}
	}
	valueFlag{"field", "PATTERN", "keep only this field, and all below it; * is any text", addPattern(&o.Fields), nil}.addTo(cmd)
	valueFlag{"drop", "PATTERN", "remove this field, and all below it; * is any text", addPattern(&o.Drop), nil}.addTo(cmd)
	cmd.Flags().BoolVar(&o.Redact, "redact", false, "blank credentials and pvAccess logins, and give a capture's addresses pseudonyms")
	const usage = "name the parts of named arrays by the service definitions in this `PATH`, a file, a directory or a log"
	cmd.Flags().Func("robdef", usage, func(path string) error {
		texts, err := readDefinitions(path)
		o.Definitions = append(o.Definitions, texts...)
		return err
	})
}

// readDefinitions returns the text of a file, or of each .robdef in a directory.
func readDefinitions(path string) (texts []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		if texts, isLog, err := definitionsInLog(path); isLog {
			return texts, err
		}
		text, err := readDefinition(path)
		return []string{text}, err
	}
	err = fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !strings.EqualFold(filepath.Ext(name), ".robdef") || strings.HasPrefix(entry.Name(), ".") {
			return err
		}
		text, err := readDefinition(filepath.Join(path, name))
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		texts = append(texts, text)
		return nil
	})
	if err == nil && len(texts) == 0 {
		err = errors.New("the directory holds no .robdef file")
	}
	return texts, err
}

func readDefinition(path string) (string, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return "", disk.WithoutPath(err)
	}
	return string(text), robdef.Check(string(text))
}

// definitionsInLog returns the service definitions in the log at path. Damage is skipped, since no message is converted.
func definitionsInLog(path string) (texts []string, isLog bool, err error) {
	if info, err := os.Stat(path); err != nil || !disk.IsFile(info) || strings.EqualFold(filepath.Ext(path), ".robdef") {
		return nil, false, nil
	}
	log, err := rrconv.Open(path, rrconv.ReadOptions{Formats: formats, Reuse: true, Recover: func(*rrconv.DamageError) {}})
	if err != nil {
		return nil, false, nil
	}
	defer log.Close()
	for m, err := range log.All() {
		if err != nil {
			break
		}
		isLog, texts = true, append(texts, without(robdef.ExtractDefinitions(m), texts)...)
	}
	if len(texts) == 0 {
		err = errors.New("the log holds no service definition")
	}
	return texts, isLog, err
}
