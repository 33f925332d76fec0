package main

import (
	"context"
	"io"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
)

// checkExclusions fails if a pattern of --exclude matches no topic in any of several logs. Otherwise each of them may lack it.
// It comes before any output, and reads only until every pattern has matched. Live inputs are not read.
func (c *conversion) checkExclusions(ctx context.Context, names []string) error {
	if len(names) < 2 || len(c.filter.Exclude) == 0 || opener.Follow {
		return nil
	}
	// The filter accumulates its matches, so the conversion of the log that has the last one succeeds.
	o := rrconv.ConvertOptions{Read: c.options.Read, Write: rrconv.WriteOptions{Format: "jsonl"}}
	o.Read.Formats, o.Read.Filter = formats, &rrconv.Filter{Exclude: c.filter.Exclude, Messages: []string{"1"}}
	o.Read.Clocks, o.Read.Shifts, o.Read.Sort, o.Read.Recover = nil, nil, false, func(*rrconv.DamageError) {}
	var unmatched error
	for _, name := range names {
		if outfile.NewFileJob(name).IsLive {
			continue
		}
		in, err := opener.Open(ctx, name)
		if err != nil {
			continue // its conversion reports that
		}
		o.Read.FileName = name
		_, err = rrconv.Convert(ctx, io.Discard, in, o)
		in.Close()
		if c.filter.AllowUnmatchedExclude = err == nil; err == nil {
			return nil
		}
		if notRemoved := findNotRemoved(err); notRemoved != nil {
			unmatched = notRemoved
		}
	}
	return unmatched
}
