package metaline

import (
	"bytes"
	"time"

	"github.com/rrconv/rrconv/internal/notice"
)

// A timestamp represents the years 0 to 9999: from FirstSecond up to but excluding EndSecond, in Unix time.
const (
	FirstSecond = -62167219200
	EndSecond   = 253402300800
)

const invalidTimestampNotice = `a "timestamp" line is neither a time such as 2020-05-21T22:46:00.25+02:00 nor seconds since 1970, ` +
	"so it is not taken as the message's time"

// TimestampChecker validates the timestamp line of each message that a decoder reads. The zero value is ready to use.
type TimestampChecker struct {
	// validPrefix is the metadata of a recent message whose last line was a valid timestamp, up to and including the
	// decimal point.
	validPrefix []byte
}

// Check warns if metadata has a timestamp line that ParseTimestamp cannot read.
func (c *TimestampChecker) Check(metadata []byte, notices *notice.Once) {
	// Most messages differ from the one before only in the fraction.
	if len(c.validPrefix) > 0 && bytes.HasPrefix(metadata, c.validPrefix) && isFractionLine(metadata[len(c.validPrefix):]) {
		return
	}
	text, found := Value(metadata, Timestamp)
	if !found {
		return
	}
	if _, _, ok := ParseTimestamp(text); !ok {
		notices.Report(invalidTimestampNotice)
	} else if point := bytes.LastIndexByte(metadata, '.'); point >= 0 && isFractionLine(metadata[point+1:]) && text[0] != '-' &&
		&text[len(text)-1] == &metadata[len(metadata)-2] {
		c.validPrefix = append(c.validPrefix[:0], metadata[:point+1]...)
	}
}

func isFractionLine(text []byte) bool {
	digits, rest := cutDigits(text)
	return len(digits) > 0 && string(rest) == "\n"
}

// ParseTimestamp reads a time such as 2020-05-21T22:46:00.123456, which is in UTC unless a zone follows,
// or seconds since 1970. It returns integer seconds since 1970 and the digits of the fraction, of which
// there may be any number.
func ParseTimestamp(text []byte) (seconds int64, fraction []byte, ok bool) {
	const dateAndTime = len("2020-05-21T22:46:00")
	if len(text) >= dateAndTime && text[4] == '-' {
		var zone []byte
		fraction, zone = cutFraction(text[dateAndTime:], true)
		local, isTime := parseDateAndTime((*[dateAndTime]byte)(text))
		offset, isZone := parseZone(zone)
		seconds, ok = local-offset, isTime && isZone
	} else {
		seconds, fraction, ok = parseSeconds(text)
	}
	return seconds, fraction, ok && seconds >= FirstSecond && seconds < EndSecond
}

func parseDateAndTime(t *[19]byte) (seconds int64, ok bool) {
	century, year, month, day := parseTwoDigits(t[0:]), parseTwoDigits(t[2:]), parseTwoDigits(t[5:]), parseTwoDigits(t[8:])
	hour, minute, second := parseTwoDigits(t[11:]), parseTwoDigits(t[14:]), parseTwoDigits(t[17:])
	if t[7] != '-' || t[10] != 'T' && t[10] != ' ' && t[10] != 't' || t[13] != ':' || t[16] != ':' ||
		century > 99 || year > 99 || month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 || second > 59 {
		return 0, false
	}
	parsed := time.Date(100*century+year, time.Month(month), day, hour, minute, second, 0, time.UTC)
	return parsed.Unix(), day <= 28 || parsed.Day() == day // time.Date normalizes a day that the month lacks
}

// parseTwoDigits returns the value of the first two digits of text, or 100 if they are not digits.
func parseTwoDigits(text []byte) int {
	if !isDigit(text[0]) || !isDigit(text[1]) {
		return 100
	}
	return int(text[0]-'0')*10 + int(text[1]-'0')
}

// parseZone returns how many seconds a zone such as +02:00, -0500 or +01 is ahead of UTC.
func parseZone(zone []byte) (offset int64, ok bool) {
	if len(zone) > 1 && zone[0] == ' ' {
		zone = zone[1:]
	}
	switch string(zone) {
	case "", "Z", "z", "UTC":
		return 0, true
	}
	if len(zone) < len("+01") || zone[0] != '+' && zone[0] != '-' {
		return 0, false
	}
	hours, minutes := parseTwoDigits(zone[1:]), 0
	if rest := zone[3:]; len(rest) == 2 || len(rest) == 3 && rest[0] == ':' {
		minutes = parseTwoDigits(rest[len(rest)-2:])
	} else if len(rest) > 0 {
		return 0, false
	}
	offset = int64(hours*60+minutes) * 60
	if zone[0] == '-' {
		offset = -offset
	}
	return offset, hours < 24 && minutes < 60
}

func parseSeconds(text []byte) (seconds int64, fraction []byte, ok bool) {
	const maxDigits = 18
	text, beforeEpoch := bytes.CutPrefix(text, []byte("-"))
	integerPart, rest := cutDigits(text)
	if fraction, rest = cutFraction(rest, false); len(integerPart) == 0 || len(integerPart) > maxDigits || len(rest) > 0 {
		return 0, nil, false
	}
	for _, digit := range integerPart {
		seconds = seconds*10 + int64(digit-'0')
	}
	if !beforeEpoch {
		return seconds, fraction, true
	}
	if fraction = bytes.Clone(bytes.TrimRight(fraction, "0")); len(fraction) > 0 {
		Complement(fraction)
		seconds++
	}
	return -seconds, fraction, true
}

func cutFraction(text []byte, allowComma bool) (digits, rest []byte) {
	if len(text) < 2 || text[0] != '.' && (text[0] != ',' || !allowComma) || !isDigit(text[1]) {
		return nil, text
	}
	return cutDigits(text[1:])
}

func cutDigits(text []byte) (digits, rest []byte) {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return text[:n], text[n:]
}

// Complement replaces the decimal digits of a fraction f with those of 1-f. The last digit must not be 0.
func Complement(fraction []byte) {
	for i, digit := range fraction {
		fraction[i] = '9' - digit + '0'
	}
	if len(fraction) > 0 {
		fraction[len(fraction)-1]++
	}
}

// AppendTimestamp undoes ParseTimestamp. Like a tap, it writes six decimals or none, unless fraction is longer.
// The year must be from 0 to 9999.
func AppendTimestamp(dst []byte, seconds int64, fraction []byte) []byte {
	dst = time.Unix(seconds, 0).UTC().AppendFormat(dst, time.RFC3339)
	dst = dst[:len(dst)-len("Z")]
	for len(fraction) > 0 && fraction[len(fraction)-1] == '0' {
		fraction = fraction[:len(fraction)-1]
	}
	if len(fraction) == 0 {
		return dst
	}
	dst = append(append(dst, '.'), fraction...)
	return append(dst, "000000"[min(len(fraction), 6):]...)
}

// Nanoseconds returns the first nine digits of a fraction as a number.
func Nanoseconds(fraction []byte) int64 {
	var n int64
	for i := range 9 {
		n *= 10
		if i < len(fraction) {
			n += int64(fraction[i] - '0')
		}
	}
	return n
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// EPICSEpoch is the start of 1990, in seconds since 1970.
const EPICSEpoch = 631152000

// IsUnsetInEPICS reports whether a timestamp is zero, or is the value that EPICS gives a record that was never processed.
func IsUnsetInEPICS(seconds int64, nanoseconds int) bool {
	return seconds == 0 || seconds == EPICSEpoch && nanoseconds == 0
}
