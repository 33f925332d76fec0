package notice

import (
	"slices"
	"strconv"
	"testing"
)

func TestNoticeIsReportedOnceWithFirstMessageNumber(t *testing.T) {
	t.Parallel()
	var reported []string
	once := Once{Warn: func(text string) { reported = append(reported, text) }}
	once.ReportAt(7, "a")
	once.Report("b")
	once.ReportAt(8, "a")
	if want := []string{"message 7: a", "b"}; !slices.Equal(reported, want) || once.IsNew("a") || !once.IsNew("c") {
		t.Errorf("got %q, want %q", reported, want)
	}
	for i := range 200 {
		once.Report(strconv.Itoa(i))
	}
	if len(reported) != maxNotices+1 || reported[maxNotices] != "further notices are not shown" {
		t.Errorf("a flood gave %q", reported)
	}
}
