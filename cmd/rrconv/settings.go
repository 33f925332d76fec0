package main

import (
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
)

// addSettingFlags adds a flag for each setting of a format that fits, unless the command has it already.
func addSettingFlags(cmd *cobra.Command, values *rrconv.Settings, fits func(rrconv.Format, rrconv.Setting) bool) {
	for _, f := range formats {
		for _, s := range f.Settings {
			if fits(f, s) && cmd.Flags().Lookup(s.Name) == nil {
				inGroup(cmd, groupSettings, func() { addSettingFlag(cmd, values, s) })
			}
		}
	}
}

func addSettingFlag(cmd *cobra.Command, values *rrconv.Settings, s rrconv.Setting) {
	flag := valueFlag{name: s.Name, placeholder: s.Placeholder, usage: s.Usage, choices: s.Choices}
	flag.set = func(text string) error {
		if s.Placeholder == "" {
			on, err := strconv.ParseBool(text)
			text = strconv.FormatBool(on)
			if err != nil {
				return err
			}
		}
		if s.Check != nil {
			if err := s.Check(text); err != nil {
				return err
			}
		}
		if *values == nil {
			*values = rrconv.Settings{}
		}
		(*values)[s.Name] = append((*values)[s.Name], text)
		return nil
	}
	flag.addTo(cmd)
	if s.Placeholder == "" {
		cmd.Flags().Lookup(s.Name).NoOptDefVal = "true"
	}
}

// formatsWith returns the names of the formats that have a setting.
func formatsWith(setting string) (names []string) {
	for _, f := range formats {
		if slices.ContainsFunc(f.Settings, func(s rrconv.Setting) bool { return s.Name == setting }) {
			names = append(names, f.Name)
		}
	}
	return names
}
