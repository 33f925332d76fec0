package testutil

import "testing"

// SmallLogs returns each message of some corpus files that is short in a format, as a log of its own.
func SmallLogs(t testing.TB, format string, files ...string) (logs [][]byte) {
	t.Helper()
	const maxSize = 1500
	for _, file := range files {
		for _, m := range Decode(t, "", Corpus(t, file)) {
			if log := Encode(t, format, m); len(log) <= maxSize {
				logs = append(logs, log)
			}
		}
	}
	return logs
}

// Fuzz checks the first law for a format on any bytes, starting from some seeds.
func Fuzz(f *testing.F, format string, seeds [][]byte) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) { CheckFirstLaw(t, format, data) })
}
