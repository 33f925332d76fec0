package table

import (
	"errors"
	"fmt"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/notice"
)

func TestEachNoticeIsGivenOnce(t *testing.T) {
	t.Parallel()
	var said []string
	notify := func(n rrconv.Notice) { said = append(said, string(n.Kind)) }
	for _, given := range []rrconv.WriteOptions{{}, {Notify: notify}} {
		o := NewOptions(given)
		o.Report(notice.Copies, "twice")
		o.Report(notice.Copies, "twice")
		o.SkipFrame("camera", 1, errors.New("odd"))
	}
	if got := fmt.Sprint(said); got != "[copies skipped]" {
		t.Error(got)
	}
}
