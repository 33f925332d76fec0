package metaline

import (
	"fmt"
	"testing"
	"time"

	"github.com/rrconv/rrconv/internal/notice"
)

func TestParseTimestamp(t *testing.T) {
	t.Parallel()
	const usual = "2020-03-09T14:00:00.25Z"
	for text, want := range map[string]string{
		"2020-03-09T14:00:00.250000":      usual,
		"2020-03-09T14:00:00.25Z":         usual,
		"2020-03-09t14:00:00.25z":         usual,
		"2020-03-09 14:00:00,25":          usual,
		"2020-03-09T14:00:00.25+00:00":    usual,
		"2020-03-09T15:30:00.25+01:30":    usual,
		"2020-03-09 09:00:00.25 -0500":    usual,
		"2020-03-10T01:00:00.25+11":       usual,
		"2020-03-09 14:00:00.25 UTC":      usual,
		"1583762400.25":                   usual,
		"1583762400":                      "2020-03-09T14:00:00Z",
		"-1.250":                          "1969-12-31T23:59:58.75Z",
		"-2.0":                            "1969-12-31T23:59:58Z",
		"2020-02-29T00:00:00":             "2020-02-29T00:00:00Z",
		"2020-03-09T14:00:00.12345678999": "2020-03-09T14:00:00.123456789Z",
	} {
		seconds, fraction, ok := ParseTimestamp([]byte(text))
		if got := time.Unix(seconds, Nanoseconds(fraction)).UTC().Format(time.RFC3339Nano); !ok || got != want {
			t.Errorf("%s: got %s, %v; want %s", text, got, ok, want)
		}
	}
}

func isWarnedOf(metadata string) (warned bool) {
	var c TimestampChecker
	c.Check([]byte("a: b\ntimestamp: 2020-03-09T14:00:00.5\n"), new(notice.Once))
	c.Check([]byte("timestamp: 5\na: 1.5\n"), new(notice.Once))
	c.Check([]byte(metadata), &notice.Once{Warn: func(string) { warned = true }})
	return warned
}

func TestInvalidTimestamps(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		"", "noon", "2020-03-09", "2020-03-09T14:00", "2021-02-29T00:00:00", "2020-13-01T00:00:00", "2020-03-09T24:00:00",
		"2020-03-xxT14:00:00", "2020-03-09T14:00:00.", "2020-03-09T14:00:00 CET", "2020-03-09T14:00:00+1", "2020-03-09T14:00:00+24:00",
		"2020-03-09T14:00:00+01:60", "0000-01-01T00:00:00+01:00", "1583762400250", "1.5e9", "1,583", "-", ".5", "99999999999999999999",
	} {
		if !isWarnedOf("a: b\ntimestamp: " + text + "\n") {
			t.Errorf("%q is taken for a time", text)
		}
	}
	if isWarnedOf("timestamp: noon\ntimestamp: 5\n") || isWarnedOf("a: b\n") {
		t.Error("only the last timestamp line counts, and a message needs none")
	}
}

func TestEveryDayOfManyYears(t *testing.T) {
	t.Parallel()
	for _, year := range []int{0, 1, 1900, 1969, 2000, 2023, 2024, 2100, 9999} {
		for month := time.January; month <= time.December; month++ {
			for day := 1; day <= 32; day++ {
				want := time.Date(year, month, day, 23, 59, 58, 0, time.UTC)
				got, _, ok := ParseTimestamp(fmt.Appendf(nil, "%04d-%02d-%02dT23:59:58", year, month, day))
				if ok != (want.Day() == day) || ok && got != want.Unix() {
					t.Fatalf("%d-%d-%d: got %d, %v", year, month, day, got, ok)
				}
			}
		}
	}
}

func TestValueIsThatOfTheLastLine(t *testing.T) {
	t.Parallel()
	for metadata, want := range map[string]string{
		"a: 1\nb: 2\na: 3": "3", " a\t:  x: y \r\nab: 2\n": "x: y", "\u00a0a:\u00a01\n": "1", "a: 1\na\n\n": "",
	} {
		if got, found := Value([]byte(metadata), "a"); !found || string(got) != want {
			t.Errorf("%q gives %q, %v", metadata, got, found)
		}
	}
}
