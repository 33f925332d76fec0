package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

// valueFlag is a flag whose value is validated and stored by a function, so that an invalid value is a usage error.
type valueFlag struct {
	name, placeholder, usage string
	set                      func(string) error
	// choices are offered by shell completion, each with an optional tab and description.
	choices []string
}

func (f valueFlag) Set(text string) error { return f.set(text) }
func (f valueFlag) Type() string          { return cmp.Or(f.placeholder, "bool") }
func (f valueFlag) String() string        { return "" }

func (f valueFlag) addTo(cmd *cobra.Command) {
	cmd.Flags().Var(f, f.name, f.usage)
	// This fails only for a flag that is missing or added twice, and Var has ruled out both.
	_ = cmd.RegisterFlagCompletionFunc(f.name, cobra.FixedCompletions(f.choices, cobra.ShellCompDirectiveNoFileComp))
}

// addCountFlag adds a flag that takes a positive integer.
func addCountFlag[T int | int64](cmd *cobra.Command, count *T, name, usage string) {
	valueFlag{name: name, placeholder: "N", usage: usage, set: func(text string) error {
		n, err := strconv.Atoi(text)
		if err != nil || n < 1 {
			return errors.New("expected a positive integer")
		}
		*count = T(n)
		return nil
	}}.addTo(cmd)
}

// addFlagCheck registers a validation of a flag combination, which runs before the command.
func addFlagCheck(cmd *cobra.Command, check func() error) {
	earlier := cmd.PreRunE
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if earlier != nil {
			if err := earlier(cmd, args); err != nil {
				return err
			}
		}
		return check()
	}
}

// setDuration returns the setter of a duration flag.
func setDuration(d *time.Duration) func(string) error {
	return func(text string) (err error) {
		if *d, err = humanize.ParseDuration(text); err != nil || *d <= 0 {
			return errors.New("expected a duration such as 250ms, 2s, 10min or 1h30min")
		}
		return nil
	}
}

// addLimitFlags adds --max-message-size, --max-depth and --max-elements.
func addLimitFlags(cmd *cobra.Command, limits *model.Limits) {
	name := func(limit model.Limit) string { return strings.TrimPrefix(string(limit), "--") }
	valueFlag{
		name: name(model.LimitMessageSize), placeholder: "SIZE", choices: []string{"512MiB", "1GiB", "2GiB", "4GiB"},
		usage: fmt.Sprintf("maximum message size (default %dMiB)", model.DefaultMaxMessageSize>>20),
		set: func(text string) (err error) {
			limits.MaxMessageSize, err = humanize.ParseSize(text)
			return err
		},
	}.addTo(cmd)
	addCountFlag(cmd, &limits.MaxDepth, name(model.LimitDepth),
		fmt.Sprintf("maximum nesting depth (default %d)", model.DefaultMaxDepth))
	addCountFlag(cmd, &limits.MaxElements, name(model.LimitElements),
		fmt.Sprintf("maximum elements in a message (default %d)", model.DefaultMaxElements))
}

// addStringTableFlag adds --string-table. Unless it is given, table stays empty.
func addStringTableFlag(cmd *cobra.Command, table *v4.StringTable) {
	valueFlag{
		name: "string-table", placeholder: "WHICH",
		usage:   "v4 string codes: all, default, local or none (default all, but none in a .robtap)",
		choices: []string{string(v4.TableAll), string(v4.TableDefault), string(v4.TableLocal), string(v4.TableNone)},
		set: func(text string) (err error) {
			*table, err = v4.ParseStringTable(text)
			return err
		},
	}.addTo(cmd)
}

// addFormatFlag adds a flag that names one of the formats that fit. It stores the format's main name.
func addFormatFlag(cmd *cobra.Command, format *string, name, usage string, fits func(rrconv.Format) bool) {
	var names, choices []string
	for _, f := range formats {
		if fits(f) {
			names, choices = append(names, f.Name), append(choices, f.Name+"\t"+f.Summary)
		}
	}
	list := strings.Join(names, ", ")
	valueFlag{
		name: name, placeholder: "FORMAT", usage: usage + ": " + list, choices: choices,
		set: func(text string) error {
			f, err := formats.Lookup(text)
			if err != nil || !fits(f) {
				return fmt.Errorf("choose from %s", list)
			}
			*format = f.Name
			return nil
		},
	}.addTo(cmd)
}

// addReadFlags adds the flags of every command that reads logs of any format.
func addReadFlags(cmd *cobra.Command, o *rrconv.ReadOptions) {
	inGroup(cmd, groupInput, func() {
		addFormatFlag(cmd, &o.Format, "from", "input format, if not detected from its content", rrconv.Format.CanRead)
		addLimitFlags(cmd, &o.Limits)
	})
	addSettingFlags(cmd, &o.Settings, func(_ rrconv.Format, s rrconv.Setting) bool { return s.Reading })
}
