// Package notice keeps a warning that every message earns from being given for every message.
package notice

import (
	"fmt"
	"slices"
)

// maxNotices keeps a log in which every message earns a new notice from flooding the user.
const maxNotices = 50

// OneWay follows the name of an export. It is true of every log, so a run over many says it once.
const OneWay = " is one-way, so keep the log: it leaves out credentials, metadata, routing, request ids, error codes and type names"

// Once passes on each distinct text the first time only. Without Warn and Notify it does nothing.
type Once struct {
	Warn     func(string)
	Notify   func(Notice)
	reported map[string]bool
	kinds    map[Kind][]string
}

// IsNew reports whether Report would pass text on.
func (o *Once) IsNew(text string) bool {
	return (o.Warn != nil || o.Notify != nil) && !o.reported[text] && len(o.reported) <= maxNotices
}

// Report passes text on if it is new.
func (o *Once) Report(text string) { o.ReportAt(0, text) }

// ReportAt is Report with the number of the message that earned the notice, unless that is 0.
func (o *Once) ReportAt(message int64, text string) {
	if !o.IsNew(text) {
		return
	}
	if o.reported == nil {
		o.reported = map[string]bool{}
	}
	o.reported[text] = true
	switch {
	case len(o.reported) > maxNotices:
		text = "further notices are not shown"
	case message > 0:
		text = fmt.Sprintf("message %d: %s", message, text)
	}
	o.pass(Notice{Other, text})
}

// Send is Report for a notice with a kind. One that matters enough to have a kind is never lost in a flood of others.
func (o *Once) Send(n Notice) {
	if n.Kind == Other {
		o.Report(n.Text)
		return
	}
	if o.kinds == nil {
		o.kinds = map[Kind][]string{}
	}
	if reported := o.kinds[n.Kind]; len(reported) < maxNotices && !slices.Contains(reported, n.Text) {
		o.kinds[n.Kind] = append(reported, n.Text)
		o.pass(n)
	}
}

func (o *Once) pass(n Notice) {
	if o.Warn != nil {
		o.Warn(n.Text)
	}
	if o.Notify != nil {
		o.Notify(n)
	}
}

// Warn passes text to notify, if that is not nil, as a notice without a kind.
func Warn(notify func(Notice), text string) {
	if notify != nil {
		notify(Notice{Other, text})
	}
}

// ToText returns a callback that passes the text of each notice to report.
func ToText(report func(text string)) func(Notice) {
	return func(n Notice) { report(n.Text) }
}
