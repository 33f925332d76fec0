package format

import (
	"fmt"
	"slices"
)

// Setting is an option that belongs to one format, or to a few. The command has a flag for each.
type Setting struct {
	// Name is the flag's, without its dashes.
	Name string
	// Placeholder stands for the value in help, as "FILE" might. A switch has none.
	Placeholder string
	// Usage says in one line what the setting does.
	Usage string
	// Reading and Writing say what it applies to.
	Reading, Writing bool
	// Choices are offered by shell completion.
	Choices []string
	// Check, if not nil, refuses a wrong value.
	Check func(value string) error
}

// Settings holds the values given for each [Setting], by its name. A switch that is on has "true".
type Settings map[string][]string

// Get returns the last value of a setting, or "".
func (s Settings) Get(name string) string {
	if values := s[name]; len(values) > 0 {
		return values[len(values)-1]
	}
	return ""
}

// On reports whether a switch is on.
func (s Settings) On(name string) bool { return s.Get(name) == "true" }

// Check refuses a setting that no format has, and a value that its format refuses.
func (s Settings) Check(formats Table) error {
	for name, values := range s {
		named := func(setting Setting) bool { return setting.Name == name }
		f, known := formats.first(func(f Format) bool { return slices.ContainsFunc(f.Settings, named) })
		if !known {
			return fmt.Errorf("no format has the setting %q", name)
		}
		check := f.Settings[slices.IndexFunc(f.Settings, named)].Check
		for i := 0; check != nil && i < len(values); i++ {
			if err := check(values[i]); err != nil {
				return fmt.Errorf("setting %s: %w", name, err)
			}
		}
	}
	return nil
}
