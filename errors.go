package rrconv

import (
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/source"
)

// The errors that a caller may need to tell apart, with [errors.Is].
var (
	// ErrUnknownFormat reports that neither an input's content nor its name gives its format.
	ErrUnknownFormat = source.ErrUnknownFormat
	// ErrChooseTopic, ErrChooseFields and ErrChooseFrame say that the output cannot take so many.
	ErrChooseTopic  = fields.ErrChooseTopic
	ErrChooseFields = fields.ErrChooseFields
	ErrChooseFrame  = fields.ErrChooseFrame
	// ErrNoSuchField reports that one of [WriteOptions.Fields] has matched nothing, and ErrNothingDropped one of Drop or of
	// [Filter.Exclude].
	ErrNoSuchField    = fields.ErrNoSuchField
	ErrNothingDropped = fields.ErrNothingDropped
	// ErrNoSuchName reports that [Filter.Where] or a clock names a value that no topic has, or that it cannot use.
	ErrNoSuchName = fields.ErrNoSuchName
)

// The kinds of damage.
const (
	DamageCut     = format.DamageCut     // the log ends inside a message, as after a killed recorder
	DamageZeros   = format.DamageZeros   // the log ends in zeros, as after a power failure
	DamageMissing = format.DamageMissing // a [Source] knows a part to be absent, such as a packet that was not captured
	DamageCorrupt = format.DamageCorrupt // any other. Complete messages may follow it
)

// NoticeKind tells notices apart. There are more kinds than have names here.
type NoticeKind = notice.Kind

// Some kinds of notice.
const (
	NoticeOneWay      = notice.IsOneWay    // the output cannot be converted back
	NoticeReadAs      = notice.ReadAs      // the log is in another format than was named
	NoticeUnmatched   = notice.Unmatched   // a value of a [Filter] has matched nothing
	NoticeUntimed     = notice.Untimed     // some messages have no time, and needed one
	NoticeCredentials = notice.Credentials // the output holds a login's credentials
	NoticeRedacted    = notice.Redacted    // what [WriteOptions.Redact], or a one-way format, has blanked
	NoticeCopies      = notice.Copies      // copies of a broadcast were left out
	NoticeMixedNodes  = notice.MixedNodes  // a table mixes what several nodes sent, or the log does not say which node did
	NoticeUndefined   = notice.Undefined   // no service definition names the parts of an array
	NoticeDefinitions = notice.Definitions // a cut or a part has left the service definitions behind
)
