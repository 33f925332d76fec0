package model_test

import (
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestEveryFormatReadsATimestampOrWarnsOnce(t *testing.T) {
	t.Parallel()
	var log []*model.Message
	for _, stamp := range []string{"2020-03-09 15:30:00.25+01:30", "1583762400.25", "noon", "teatime"} {
		log = append(log, &model.Message{Metadata: model.Metadata("timestamp: " + stamp + "\n")})
	}
	for _, format := range []string{"v2", "v4", "flex", "yaml", "pva", "tangence"} {
		var notices []string
		got, err := testutil.Read(testutil.Encode(t, format, log...), rrconv.ReadOptions{
			Format: format, Notify: func(n rrconv.Notice) { notices = append(notices, n.Text) },
		})
		testutil.SameMessages(t, got, log)
		if err != nil || len(notices) != 1 || !strings.HasPrefix(notices[0], `message 3: a "timestamp" line`) {
			t.Errorf("%s: got %v and the notices %q", format, err, notices)
		}
		for i, m := range got {
			if at, ok := m.Time(); ok != (i < 2) || ok && !at.Equal(time.Unix(1583762400, 25e7)) {
				t.Errorf("%s: %q gives %v, %v", format, m.Metadata, at, ok)
			}
		}
	}
}
