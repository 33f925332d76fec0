// Package metaline reads and writes the lines of metadata without allocating.
package metaline

import (
	"bytes"
	"math"
	"strconv"
)

const (
	// Prefix starts the name of every line that rrconv adds. The digit is the version of those lines.
	Prefix = "rrconv1."
	// Array names the line that marks one number as an array of one.
	Array = Prefix + "array"
	// ArrayLine is the complete line named Array.
	ArrayLine = Array + "\n"
	// Connection names the line with the source and destination addresses of a captured message.
	Connection = Prefix + "connection"
	// Counter names the line with a roboflex node's message counter.
	Counter = Prefix + "counter"
	// OriginalTime names the line with the time that a message had before it was first changed, or "none".
	OriginalTime = Prefix + "original_time"
	// Timestamp names the line in which a tap records the time.
	Timestamp = "timestamp"
)

// PublishTime and Sequence name the header lines for those fields of an MCAP message. Schema names the entry's line
// with the schema name.
const (
	PublishTime = "publish_time"
	Sequence    = "sequence"
	Schema      = "schema"
)

// Split returns a line's name and value, without the spaces around them.
func Split(line []byte) (name, value []byte) {
	colon := bytes.IndexByte(line, ':')
	if colon < 0 {
		return trim(line), nil
	}
	return trim(line[:colon]), trim(line[colon+1:])
}

// trim is bytes.TrimSpace with a fast path for the usual line.
func trim(text []byte) []byte {
	if len(text) > 2 && text[0] == ' ' && text[len(text)-1] == '\n' {
		text = text[1 : len(text)-1]
	}
	if len(text) > 0 && isGraphicASCII(text[0]) && isGraphicASCII(text[len(text)-1]) {
		return text
	}
	return bytes.TrimSpace(text)
}

func isGraphicASCII(c byte) bool { return c > ' ' && c <= '~' }

func mayStartName(line []byte, first byte) bool { return line[0] == first || !isGraphicASCII(line[0]) }

// HasName reports whether a line, which must not be empty, has this name.
func HasName(line, name []byte) bool {
	if len(name) > 0 && !mayStartName(line, name[0]) {
		return false
	}
	found, _ := Split(line)
	return bytes.Equal(found, name)
}

// Value returns the value of the last line with this name. It points into metadata.
func Value(metadata []byte, name string) (value []byte, found bool) {
	for len(metadata) > 0 {
		line := metadata
		if end := bytes.IndexByte(line, '\n'); end >= 0 {
			line = line[:end+1]
		}
		metadata = metadata[len(line):]
		if len(name) > 0 && !mayStartName(line, name[0]) {
			continue
		}
		if lineName, lineValue := Split(line); string(lineName) == name {
			value, found = lineValue, true
		}
	}
	return value, found
}

// AppendWithout appends the lines of metadata that do not have this name, each with its line break.
func AppendWithout(dst, metadata []byte, name string) []byte {
	for line := range bytes.Lines(metadata) {
		if !HasName(line, []byte(name)) {
			dst = append(append(dst, bytes.TrimSuffix(line, []byte("\n"))...), '\n')
		}
	}
	return dst
}

// ParseCounter returns the value of the Counter line. roboflex gives a message that was never sent the counter -1 or
// 2^64-1, for which found is false.
func ParseCounter(metadata []byte) (counter uint64, found bool) {
	text, found := Value(metadata, Counter)
	if !found {
		return 0, false
	}
	counter, err := strconv.ParseUint(string(text), 10, 64)
	return counter, err == nil && counter != math.MaxUint64
}
