package format

import (
	"testing"
	"time"

	"github.com/rrconv/rrconv/model"
)

func TestOnlyAClocksTimeOutlastsAnEdit(t *testing.T) {
	t.Parallel()
	at := func(second int64) *model.Message {
		m := new(model.Message)
		m.SetTime(time.Unix(second, 0))
		return m
	}
	var r Record
	check := func(want int64) {
		t.Helper()
		if got, _ := r.Time(); got.Unix() != want {
			t.Errorf("the time is %d, not %d", got.Unix(), want)
		}
	}
	r.Reset(at(1), Position{Message: 1})
	check(1)
	r.SetMessage(at(2))
	check(2)
	r.SetTime(time.Unix(3, 0), true)
	r.SetMessage(at(4))
	check(3)
	r.Reset(at(6), Position{Message: 2})
	check(6)
}
