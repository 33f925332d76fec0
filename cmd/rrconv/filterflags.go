package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/expr"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/model"
)

// addFilterFlags adds the flags of every command that selects. It ends with [printFilterNotices].
func addFilterFlags(cmd *cobra.Command, o *rrconv.ReadOptions) {
	f := o.Filter
	addName := func(list *[]string) func(string) error {
		return func(text string) error {
			*list = append(*list, text)
			return nil
		}
	}
	checkPeriod := func() error {
		if f.For != 0 && f.Until != "" {
			return errors.New("give either --until or --for")
		}
		_, err := stage.ParsePeriod(f.Since, f.Until, f.For)
		return err
	}
	setBound := func(flag string, bound *string) func(string) error {
		return func(text string) error {
			if _, err := stage.ParseBound(text); err != nil {
				return err
			}
			if *bound != "" {
				printNoticef("--%s is given twice, and only the last counts: a run keeps one range of time", flag)
			}
			*bound = text
			return nil
		}
	}
	addFlagCheck(cmd, func() error {
		if f.Around > 0 && f.Where == "" {
			return usageErrorf("--around needs --where")
		}
		if err := checkPeriod(); err != nil {
			return usageError{err}
		}
		return nil
	})
	addCondition := func(text string) error {
		if _, err := expr.Parse(text); err != nil {
			return err
		}
		if f.Where != "" {
			text = "(" + f.Where + ") && (" + text + ")"
		}
		f.Where = text
		return nil
	}
	addRanges := func(text string) error {
		for numbers := range strings.SplitSeq(text, ",") {
			if _, err := stage.ParseMessageRange(numbers); err != nil {
				return err
			}
			f.Messages = append(f.Messages, numbers)
		}
		return nil
	}
	addTypes := func(text string) error {
		for name := range strings.SplitSeq(text, ",") {
			t, err := model.ParseEntryType(strings.TrimSpace(name))
			if err != nil {
				return err
			}
			f.Types = append(f.Types, t)
		}
		return nil
	}
	var types []string
	for _, t := range model.EntryTypes() {
		types = append(types, t.String())
	}
	for _, flag := range []valueFlag{
		{"topic", "NAME", `keep this topic, as "rrconv fields" names it; * is any text`, addName(&f.Topics), nil},
		{"exclude", "NAME", "leave out this topic; * is any text", addName(&f.Exclude), nil},
		{"path", "NAME", "keep entries with this service path; * is any text", addName(&f.Paths), nil},
		{"member", "NAME", "keep entries with this member; * is any text", addName(&f.Members), nil},
		{"type", "TYPE", "keep entries of this type, such as WirePacket", addTypes, types},
		{"sender", "NAME", "keep messages from the node with this name or UUID; * is any text", addName(&f.Senders), nil},
		{"receiver", "NAME", "keep messages to the node with this name or UUID", addName(&f.Receivers), nil},
		{"message", "N", "keep the message with this number, or a range such as 100-200", addRanges, nil},
		{"connection", "TEXT", "keep captured messages whose addresses contain this text", addName(&f.Connections), nil},
		{
			"since", "TIME", "keep messages from this time on: 2026-03-01T14:30Z, 90s into the log, or -90s from its end",
			setBound("since", &f.Since), nil,
		},
		{"until", "TIME", "keep messages before this time", setBound("until", &f.Until), nil},
		{"for", "TIME", "keep messages for this long after --since", setDuration(&f.For), nil},
		{"where", "EXPR", "keep the rows for which this is true, as in 'packet.force.z > 50'", addCondition, nil},
		{"around", "TIME", "keep all that is within this time of a row that --where finds", setDuration(&f.Around), nil},
	} {
		flag.addTo(cmd)
	}
	cmd.Flags().BoolVar(&f.Latch, "latch", false, "start a cut or a part with the definitions and each topic's last row")
	cmd.Flags().BoolVar(&f.Unique, "unique", false, "keep one copy of each broadcast (the default in tables, frames, plots and MCAP)")
}

// printFilterNotices prints the notices about filters that dropped or missed something unexpectedly.
func printFilterNotices(f *rrconv.Filter) {
	notices := f.Notices()
	for _, n := range notices {
		printNotice("", n)
	}
	if len(notices) > 0 {
		stderr.Linef(`  "rrconv info" lists a log's senders, paths, members and times, and "rrconv fields" its topics.`)
	}
}
