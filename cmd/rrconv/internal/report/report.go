package report

import (
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/capture"
	"github.com/rrconv/rrconv/internal/mcapfile"
)

// LogStats describes one log. Its JSON keys are a public format, specified in docs/reference/json.md.
type LogStats struct {
	File        string        `json:"file"`
	Formats     []FormatCount `json:"formats"`
	Compression *string       `json:"compression"`
	FileBytes   int64         `json:"file_bytes"`
	Bytes       int64         `json:"bytes"`
	Messages    int64         `json:"messages"`
	Entries     int64         `json:"entries"`
	Times
	Untimed       int64    `json:"untimed_messages"`
	Senders       []Sender `json:"senders"`
	OtherSenders  int64    `json:"messages_from_other_senders"`
	Members       []Member `json:"members"`
	OtherMembers  *Traffic `json:"other_members"`
	DamagedRanges int64    `json:"damaged_ranges"`
	DamagedBytes  int64    `json:"damaged_bytes"`
	Damage        []Damage `json:"damage"`
	Gaps
	StepsBack
	// Capture is there only for a packet capture.
	Capture *capture.Summary `json:"capture,omitempty"`
	// MCAP is there only for an MCAP file.
	MCAP *mcapfile.Contents `json:"mcap,omitempty"`
}

// FormatCount counts the messages in one format.
type FormatCount struct {
	Name     string `json:"name"`
	Messages int64  `json:"messages"`
}

// Times is the earliest and the latest time, and the seconds between. All are nil if there is no time.
type Times struct {
	Start    *time.Time `json:"start"`
	End      *time.Time `json:"end"`
	Duration *float64   `json:"duration"`
}

// Sender counts the messages from one node.
type Sender struct {
	ID       uuid.UUID `json:"id"`
	Name     string    `json:"name"`
	Messages int64     `json:"messages"`
	Gaps
}

// Member is the entries of one path and member.
type Member struct {
	Path   string `json:"path"`
	Member string `json:"member"`
	Traffic
	Senders      []MemberSender `json:"senders"`
	OtherSenders *Traffic       `json:"other_senders"`
}

// MemberSender is one sender's share of a Member. Address is set only if the log does not identify the node.
type MemberSender struct {
	ID      uuid.UUID `json:"id"`
	Name    string    `json:"name"`
	Address *string   `json:"address"`
	Traffic
}

// Gaps counts the ranges of missing sequence numbers. All fields are nil if no message has a number.
type Gaps struct {
	GapCount *int64  `json:"gaps"`
	Missing  *uint64 `json:"missing"`
	// FirstGap is the message that follows it.
	FirstGap *int64 `json:"first_gap_message"`
}

// StepsBack counts the times that are earlier than the one before. The longest is in seconds.
type StepsBack struct {
	Steps     int64    `json:"steps_back"`
	MaxStep   *float64 `json:"longest_step_back"`
	FirstStep *int64   `json:"first_step_back_message"`
}

// Traffic aggregates entries. Rate, in hertz, and MaxGap, in seconds, need two different times.
type Traffic struct {
	Types []string `json:"types"`
	Count int64    `json:"count"`
	Bytes int64    `json:"bytes"`
	Times
	Rate     *float64 `json:"rate"`
	MaxGap   *float64 `json:"longest_gap"`
	Timeline []int64  `json:"timeline"`
	Gaps
	StepsBack
}

// Damage is one range that holds no complete message.
type Damage struct {
	Kind   string `json:"kind"`
	Offset int64  `json:"offset"`
	Length int64  `json:"length"`
	Error  string `json:"error"`
}
