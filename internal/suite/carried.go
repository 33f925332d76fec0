package suite

import (
	"slices"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/model"
)

// StripCarried returns copies of messages, without the metadata lines that rrconv adds.
func StripCarried(messages []*model.Message) []*model.Message {
	var stripper carry.Stripper
	visible := make([]*model.Message, len(messages))
	for i, m := range messages {
		visible[i] = stripper.Strip(m).Clone()
	}
	return visible
}

// IsNative reports whether a built-in format represents messages without carried data.
func IsNative(messages []*model.Message, format string) bool {
	return equalMessages(messages, StripCarried(messages)) && equalMessages(messages, roundTripPlain(messages, format))
}

// IsRepresentable is like IsNative for messages without rrconv's lines, but allows the format's decoder to add metadata lines.
func IsRepresentable(visible []*model.Message, format string) bool {
	return equalMessages(visible, StripCarried(roundTripPlain(visible, format)))
}

// roundTripPlain encodes messages as plain output and decodes them again. It returns nil if either step fails.
func roundTripPlain(messages []*model.Message, format string) []*model.Message {
	plain, err := Encode(messages, rrconv.WriteOptions{Format: format, Plain: true})
	if err != nil {
		return nil
	}
	back, _ := Decode(plain, rrconv.ReadOptions{Format: format}) // it is nil on an error
	return back
}

func equalMessages(a, b []*model.Message) bool { return slices.EqualFunc(a, b, (*model.Message).Equal) }
