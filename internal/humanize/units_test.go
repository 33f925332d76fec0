package humanize

import "testing"

func TestSize(t *testing.T) {
	t.Parallel()
	for bytes, want := range map[int64]string{
		0: "0 B", 999: "999 B", 1000: "1.0 kB", 999_949: "999.9 kB", 999_950: "1.0 MB",
		-1500: "-1.5 kB", 1<<63 - 1: "9.2 EB",
	} {
		if got := FormatSize(bytes); got != want {
			t.Errorf("Size(%d) = %q, want %q", bytes, got, want)
		}
	}
}

func TestCount(t *testing.T) {
	t.Parallel()
	if got := Count(1, "entry") + ", " + Count(2, "entry") + ", " + Count(0, "byte"); got != "1 entry, 2 entries, 0 bytes" {
		t.Error(got)
	}
}

func TestDuration(t *testing.T) {
	t.Parallel()
	for seconds, want := range map[float64]string{
		0: "0 s", 1e-9: "0.001 us", 0.000398: "398 us", 0.0009999: "1 ms", 0.196: "196 ms", 0.9999: "1 s",
		91.68: "91.7 s", 119.7: "2 min 0 s", 12000: "3 h 20 min", 90000: "1 d 1 h",
	} {
		if got := FormatDuration(seconds); got != want {
			t.Errorf("Duration(%v) = %q, want %q", seconds, got, want)
		}
	}
}

func TestParseSize(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]int{
		"4096": 4096, "512MiB": 512 << 20, "512m": 512 << 20, "1.5 GB": 1.5e9, "2kB": 2000, "7B": 7,
		"": 0, "0": 0, "-1": 0, "MiB": 0, "1ib": 0, "1,5GB": 0, "NaN": 0, "inf": 0, "1e30": 0,
	} {
		if got, err := ParseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("ParseSize(%q) = %d, %v, want %d", text, got, err, want)
		}
	}
}
