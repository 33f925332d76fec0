package humanize

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// FormatSize returns a number of bytes in decimal units, such as "512 B" or "65.5 kB".
func FormatSize(bytes int64) string {
	if bytes > -1000 && bytes < 1000 {
		return strconv.FormatInt(bytes, 10) + " B"
	}
	value, prefixes := float64(bytes)/1000, "kMGTPE"
	for math.Abs(value) >= 999.95 {
		value, prefixes = value/1000, prefixes[1:]
	}
	return fmt.Sprintf("%.1f %cB", value, prefixes[0])
}

// Count returns a number and a noun, such as "1 message" or "3 entries".
func Count[T int | int64](n T, noun string) string {
	if stem, ok := strings.CutSuffix(noun, "y"); ok && n != 1 && strings.TrimRight(stem, "aeou") == stem {
		noun = stem + "ies"
	} else if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// FormatDuration returns seconds to about three figures, such as "49 ms", "12.5 s" or "3 h 20 min".
func FormatDuration(seconds float64) string {
	const minute, hour, day = 60, 60 * 60, 24 * 60 * 60
	switch rounded := int64(math.Round(seconds)); {
	case seconds == 0:
		return "0 s"
	case seconds < 0.9995e-3:
		return fmt.Sprintf("%.3g us", seconds*float64(time.Second/time.Microsecond))
	case seconds < 0.9995:
		return fmt.Sprintf("%.3g ms", seconds*float64(time.Second/time.Millisecond))
	case rounded < 2*minute:
		return fmt.Sprintf("%.3g s", seconds)
	case rounded < hour:
		return fmt.Sprintf("%d min %d s", rounded/minute, rounded%minute)
	case rounded < day:
		return fmt.Sprintf("%d h %d min", rounded/hour, rounded%hour/minute)
	default:
		return fmt.Sprintf("%d d %d h", rounded/day, rounded%day/hour)
	}
}

// ParseSize reads a positive size such as "4096", "512MiB" or "1.5 GB", in any letter case.
// "kB", "MB" and "GB" are powers of 1000. "KiB" and a bare "K", and their like, are powers of 1024.
func ParseSize(text string) (int, error) {
	digits := strings.TrimRight(strings.ToLower(text), "kmgtib")
	scale, known := map[string]float64{
		"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
		"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
		"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	}[strings.ToLower(text)[len(digits):]]
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if size := math.Round(value * scale); known && err == nil && size >= 1 && size < math.MaxInt {
		return int(size), nil
	}
	return 0, fmt.Errorf("%q is not a size such as 4096, 512MiB or 2GB", text)
}

// ParseDuration parses a duration such as "250ms", "-1.5 s", "10min" or "1h30m", including any output of [FormatDuration].
func ParseDuration(text string) (time.Duration, error) {
	normalized := strings.ReplaceAll(strings.ToLower(strings.ReplaceAll(text, " ", "")), "min", "m")
	days, rest, hasDays := strings.Cut(normalized, "d")
	if !hasDays {
		days, rest = "0", normalized
	} else if rest == "" {
		rest = "0"
	}
	// time.ParseDuration has no unit for days, so they are parsed as hours and multiplied by 24.
	hours, errDays := time.ParseDuration(days + "h")
	d, err := time.ParseDuration(rest)
	const maxDays = 100_000
	isRestInvalid := hasDays && (strings.ContainsAny(rest, "+-") || d > maxDays*time.Hour)
	if err != nil || errDays != nil || hours.Abs() > maxDays*time.Hour || isRestInvalid {
		return 0, fmt.Errorf("%q is not a time such as 250ms, 2s, 10min or 1h30min", text)
	}
	if strings.HasPrefix(days, "-") {
		d = -d
	}
	return 24*hours + d, nil
}
