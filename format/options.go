package format

import (
	"context"
	"io"
	"time"

	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
)

// ReadOptions configures reading. The zero value detects the format and stops at damage.
type ReadOptions struct {
	// Format names the format. If it is empty, the content decides, and failing that FileName.
	Format string
	// FileName is the input's name, if it has one. Only its extension is used.
	FileName string
	// Label tells this input from others, in an output that has a place for that: it is "file" in JSON Lines.
	Label string
	// Formats are those to choose from. Nil means the built-in codecs.
	Formats Table
	// Limits bounds what one message may cost.
	Limits model.Limits
	// Filter, if not nil, selects the messages to read. The others are still checked for damage, and counted.
	Filter *Filter
	// Clocks name fields to take each message's time from, of which the first that it has counts. Convert and Merge
	// write a new time into the message, if the format is read back.
	Clocks []string
	// Shifts are added to the times of an input or a sender with that name, and that of "" to all.
	Shifts map[string]time.Duration
	// Sort puts the messages in the order of their times, through a temporary file.
	Sort bool
	// Reuse makes Reader.Next return the same Message each time, pointing into the Reader's own
	// memory and valid until the next call. Reading then allocates nothing.
	Reuse bool
	// Recover, if not nil, makes the Reader skip damage and go on. It is called for each skipped range.
	Recover func(*DamageError)
	// Missing, if not nil, is called for each [DamageMissing] in place of Recover. Reading goes on after
	// those in any case. If neither is set, the first is the error at the end of the log.
	Missing func(*DamageError)
	// Settings are those of single formats.
	Settings Settings
	// Notify, if not nil, is given each distinct notice once, such as that old types were upgraded.
	Notify func(Notice)
}

// WriteOptions configures writing. It needs Format or FileName.
type WriteOptions struct {
	// Format names the format. If it is empty, the extension of FileName decides.
	Format string
	// FileName is the output's name, if it has one. Only its extensions are used: ".gz" and ".zst"
	// select compression, and ".robtap" turns string codes off unless they are asked for.
	FileName string
	// Formats are those to choose from. Nil means the built-in codecs.
	Formats Table
	// Limits are those that the output will be read with, for an encoder that checks what it writes.
	// Convert takes them from the input if they are zero.
	Limits model.Limits
	// Plain leaves out the data that rrconv carries to make the way back exact. A notice says what is lost.
	Plain bool
	// Arrays writes one number as an array of one, where the format can tell the difference.
	Arrays bool
	// Fields, if not empty, are the only fields to write, such as "packet.joint_position". In these "*" is
	// any text, and a name also selects all that is below it. One that matches nothing is an error at the end.
	Fields []string
	// Drop are the fields to remove, named as in Fields. One that matches nothing is an error at the end.
	// Only an export with columns can omit a part of a named array: for any other format that is an error.
	Drop []string
	// Redact blanks Robot Raconteur credentials and pvAccess logins, and replaces a capture's addresses by pseudonyms.
	// A notice gives the count at the end. BlankCredentials does only the first, as a one-way format always does.
	Redact, BlankCredentials bool
	// KeepCopies gives a table or a plot a row for each receiver of a broadcast.
	KeepCopies bool
	// OmitDefinitions keeps a cut by time, value or name from starting with the service definitions that its messages need.
	OmitDefinitions bool
	// Definitions are the texts of Robot Raconteur service definitions, which name the parts of named
	// arrays. Those in the log, and the standard ones, are known without.
	Definitions []string
	// Settings are those of single formats.
	Settings Settings
	// Create, if not nil, makes the output a directory, for a format with [Format.Folder]. It creates the
	// file with this name in it.
	Create func(name string) (io.WriteCloser, error)
	// SplitSize and SplitEvery, if not 0, cut the log into parts that can each be read alone. Create makes them,
	// for any format: for the FileName "run.rr4" they are "run.part0001.rr4" and so on. Without a FileName, each is
	// a directory if the format can fill one. A part is at most SplitSize bytes, unless one message is more,
	// or what it repeats takes over three quarters of that. What a [Sink]
	// will write is not known ahead, so there that counts the input. SplitEvery goes by the messages' times.
	SplitSize  int64
	SplitEvery time.Duration
	// Skipped, if not nil, is called instead of Notify for each thing that a [Sink] should have written and
	// has passed over, such as a frame whose encoding it does not support.
	Skipped func(*model.EncodeError)
	// TempDir is where temporary files go. Empty means the system's directory.
	TempDir string
	// KeepSpool, if not nil, receives the path of each v4 log that holds live input which the output does not have yet. That
	// file lacks what Drop, Redact and [Filter.Exclude] remove. It is the caller's to remove, or to keep if the output fails.
	KeepSpool func(path string)
	// Scalars exports a pod array that has one item in every row as that item.
	Scalars bool
	// Align, if not empty, makes one table of all the topics of data, with a row for each row of this topic, or for each
	// tick of a step such as "10ms". Fill is "previous" if empty, or "nearest" or "linear". A value older than a MaxAge
	// that is not 0 is null. A [Filter]'s times and condition, and ConvertOptions.First, then choose among those rows.
	Align, Fill string
	MaxAge      time.Duration
	// Labels adds a text column NAME.label beside each enum.
	Labels bool
	// Context, if not nil, stops a [Sink]'s work, and Workers is the maximum number of cores for that to use; 0 means all.
	// Convert and Merge set both.
	Context context.Context
	Workers int
	// Notify, if not nil, is given each distinct notice once.
	Notify func(Notice)
}

// Notice is information for the user that is not an error. It has a Kind and a Text.
type Notice = notice.Notice

// Warn passes text to Notify, if that is not nil.
func (o ReadOptions) Warn(text string) { notice.Warn(o.Notify, text) }

// Warn passes text to Notify, if that is not nil.
func (o WriteOptions) Warn(text string) { notice.Warn(o.Notify, text) }
