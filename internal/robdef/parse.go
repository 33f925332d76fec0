// Package robdef reads the layouts of named arrays, and enums, from Robot Raconteur service definitions.
package robdef

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/rrconv/rrconv/internal/numeric"
)

// service holds the named arrays and enums of one definition. The rest of the language is ignored.
type service struct {
	name    string
	imports []string
	aliases map[string]string // from "using"
	arrays  map[string][]numeric.NamedArrayField
	enums
}

// Check returns an error that names the line if text is no service definition.
func Check(text string) error {
	_, err := parse(text)
	return err
}

// ParseName returns the name of the service that text defines, or "" if it is no service definition.
func ParseName(text string) string {
	if s, err := parse(text); err == nil {
		return s.name
	}
	return ""
}

func parse(text string) (*service, error) {
	// A file from Windows may have a byte-order mark, or be UTF-16.
	text, _, _ = transform.String(unicode.BOMOverride(transform.Nop), text)
	s := &service{aliases: map[string]string{}, arrays: map[string][]numeric.NamedArrayField{}}
	open, continued := "", ""
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n")
	for i, line := range lines {
		line = strings.TrimSpace(continued + line)
		if strings.HasPrefix(line, "#") {
			continue
		}
		if start, isContinued := strings.CutSuffix(line, `\`); isContinued {
			continued = start + " "
			continue
		}
		continued = ""
		s.readEnums(line)
		if err := s.parseStatement(strings.Fields(line), &open); err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	switch {
	case s.name == "":
		return nil, errors.New(`there is no line "service NAME"`)
	case open != "":
		return nil, fmt.Errorf("namedarray %q has no end", open)
	}
	return s, nil
}

// parseStatement parses one line. *open is the name of the enclosing named array, if any.
func (s *service) parseStatement(words []string, open *string) error {
	switch {
	case len(words) == 0:
	case s.name == "" && (words[0] != "service" || len(words) < 2):
		return errors.New(`a service definition starts with "service NAME"`)
	case s.name == "":
		s.name = words[1]
	case *open != "" && words[0] == "end":
		*open = ""
	case *open != "" && words[0] == "field":
		f, err := parseField(words[1:])
		s.arrays[*open] = append(s.arrays[*open], f)
		return err
	case words[0] == "namedarray" && len(words) > 1:
		*open = words[1]
		s.arrays[*open] = nil
	case words[0] == "import" && len(words) > 1:
		s.imports = append(s.imports, words[1])
	case words[0] == "using" && len(words) >= 4 && words[2] == "as":
		s.aliases[words[3]] = words[1]
	case words[0] == "using" && len(words) > 1:
		s.aliases[words[1][strings.LastIndexByte(words[1], '.')+1:]] = words[1]
	}
	return nil
}

func parseField(words []string) (numeric.NamedArrayField, error) {
	if len(words) < 2 {
		return numeric.NamedArrayField{}, errors.New("a field needs a type and a name")
	}
	name, _, _ := strings.Cut(words[1], "[") // modifiers may follow without a space
	typeName, size, isArray := strings.Cut(words[0], "[")
	f := numeric.NamedArrayField{Name: name, TypeName: typeName}
	if isArray {
		var err error
		if f.Length, err = strconv.Atoi(strings.TrimSuffix(size, "]")); err != nil || f.Length < 1 {
			return f, fmt.Errorf("the field %q of a namedarray needs a fixed length", name)
		}
	}
	return f, nil
}

// fullName returns the qualified name that typeName has inside s.
func (s *service) fullName(typeName string) string {
	if full, ok := s.aliases[typeName]; ok {
		return full
	}
	if strings.Contains(typeName, ".") {
		return typeName
	}
	return s.name + "." + typeName
}
