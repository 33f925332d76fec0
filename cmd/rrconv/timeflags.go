package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/rowstage"
)

// addTimeFlags adds --clock, --shift and --sort.
func addTimeFlags(cmd *cobra.Command, o *rrconv.ReadOptions) {
	addClock := func(text string) error {
		if text == "" {
			return errors.New(`expected a name that "rrconv fields" lists`)
		}
		o.Clocks = append(o.Clocks, text)
		return nil
	}
	addShift := func(text string) error {
		equals := strings.LastIndexByte(text, '=')
		by, err := humanize.ParseDuration(text[equals+1:])
		if err != nil {
			return errors.New("expected a duration such as -35ms, or an input or a sender with one, as in force.rflx=-35ms")
		}
		if o.Shifts == nil {
			o.Shifts = map[string]time.Duration{}
		}
		o.Shifts[text[:max(equals, 0)]] += by
		return nil
	}
	inGroup(cmd, groupTime, func() {
		valueFlag{"clock", "FIELD", "take each time from this field; the first of several that a row has counts", addClock, nil}.addTo(cmd)
		valueFlag{"shift", "[INPUT=]TIME", "add this to all times, or to those of an input or a sender", addShift, nil}.addTo(cmd)
		cmd.Flags().BoolVar(&o.Sort, "sort", false, "put the messages in the order of their times")
	})
}

// shiftsFor returns the shifts for some of a command's inputs, under the names that the library knows those by.
// A directory's shift goes to each log in it, and one for another input is omitted.
func shiftsFor(shifts map[string]time.Duration, names []string, known func(name string) string) map[string]time.Duration {
	own := map[string]time.Duration{}
	for _, key := range slices.Sorted(maps.Keys(shifts)) {
		if !slices.Contains(arguments, key) && !slices.Contains(names, key) {
			own[key] += shifts[key]
			continue
		}
		directory := strings.TrimRightFunc(key, func(c rune) bool { return c == '/' || c == os.PathSeparator })
		for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
			if below, found := strings.CutPrefix(name, directory); name == key || found && below != "" && os.IsPathSeparator(below[0]) {
				own[known(name)] += shifts[key]
			}
		}
	}
	return own
}

// addTableFlags adds the flags that shape a table.
func addTableFlags(cmd *cobra.Command, o *rrconv.WriteOptions) {
	setAlign := func(text string) error {
		if text == "" {
			return errors.New("expected a topic, or a step such as 10ms")
		}
		o.Align = text
		_, err := rowstage.Step(text)
		return err
	}
	setFill := func(text string) error {
		if !slices.Contains(rowstage.Fills, text) {
			return fmt.Errorf("choose from %s", strings.Join(rowstage.Fills, ", "))
		}
		o.Fill = text
		return nil
	}
	inGroup(cmd, groupOutput, func() {
		cmd.Flags().BoolVar(&o.Scalars, "scalars", false, "export a pod array that always has one item as that item")
		cmd.Flags().BoolVar(&o.Labels, "labels", false, "add a column NAME.label beside each enum")
	})
	inGroup(cmd, groupTime, func() {
		valueFlag{
			"align", "TOPIC|STEP", "make one table, with a row for each row of a topic or each tick of a step", setAlign, nil,
		}.addTo(cmd)
		valueFlag{"fill", "HOW", "take the previous row (default), the nearest, or a linear blend", setFill, rowstage.Fills}.addTo(cmd)
		valueFlag{"max-age", "TIME", "leave a value empty if it is older than this", setDuration(&o.MaxAge), nil}.addTo(cmd)
	})
	addFlagCheck(cmd, func() error {
		if o.Align == "" && (o.Fill != "" || o.MaxAge != 0) {
			return usageErrorf("--fill and --max-age need --align")
		}
		return nil
	})
}
