package yamlview_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview"
)

// outcome returns the messages of a stream, and its errors and notices in order.
func outcome(newDecoder func(yamlview.Options) *yamlview.Decoder, limits model.Limits, text []byte) (messages []*model.Message, said []string) {
	d := newDecoder(yamlview.Options{Limits: limits, Warn: func(notice string) { said = append(said, notice) }})
	for m := new(model.Message); len(text) > 0; {
		size, _ := d.FrameSize(text, true)
		if err := d.Decode(text[:size], m); err != nil {
			said = append(said, fmt.Sprint(len(messages), err))
		} else {
			messages = append(messages, m.Clone())
		}
		text = text[size:]
	}
	return messages, said
}

func checkAgainstTheParser(t testutil.T, limits model.Limits, text []byte) {
	t.Helper()
	want, wantSaid := outcome(yamlview.NewParsingDecoder, limits, text)
	got, said := outcome(yamlview.NewDecoder, limits, text)
	if !slices.Equal(said, wantSaid) {
		t.Fatalf("%s\nThe direct reader says %q, and yaml.v3 %q", text, said, wantSaid)
	}
	testutil.SameMessages(t, got, want)
}

func FuzzDirectReader(f *testing.F) {
	for _, log := range testutil.SmallLogs(f, "yaml", "rr/types.rr2", "rr/v4only.rr4", "roboflex/python.rflx") {
		f.Add(log, uint8(0))
	}
	for seed := range 60 {
		if log := testutil.Encode(f, "yaml", testutil.Message().Example(seed), everyKey()); len(log) < 3000 {
			f.Add(log, uint8(seed%3*seed))
		}
	}
	f.Fuzz(func(t *testing.T, text []byte, tight uint8) {
		limits := testutil.FuzzLimits
		if tight > 0 {
			limits = model.Limits{MaxMessageSize: 64 * int(tight), MaxDepth: 1 + int(tight)%4, MaxElements: 1 + int(tight)%23}
		}
		checkAgainstTheParser(t, limits, text)
	})
}

func TestAllThatIsWrittenIsReadDirectly(t *testing.T) {
	t.Parallel()
	messages := slices.Concat(testutil.Decode(t, "v2", testutil.Corpus(t, "rr/types.rr2")), []*model.Message{everyKey()})
	for seed := range 300 {
		messages = append(messages, testutil.Message().Example(seed))
	}
	for _, m := range messages {
		text := testutil.Encode(t, "yaml", m)
		if !yamlview.IsReadDirectly(text) {
			t.Fatalf("the direct reader gives up on\n%s", text)
		}
		checkAgainstTheParser(t, model.Limits{}, text)
	}
}

func TestTheDirectReaderAgreesOnEveryChangedByte(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "p", "é\n", model.List("l", model.Numbers("", 1.5, -1e-7), model.Numbers[int8]("", -128)),
		model.Numbers("c", 1i), model.String("s", "\xff"), model.Numbers("b", true))
	text := testutil.Encode(t, "yaml", m)
	for pos := range text {
		for _, c := range []byte(" \n\"0-.,:#e") {
			changed := slices.Clone(text)
			changed[pos] = c
			if yamlview.IsReadDirectly(changed) {
				checkAgainstTheParser(t, model.Limits{}, changed)
			}
			if longer := slices.Insert(slices.Clone(text), pos, c); yamlview.IsReadDirectly(longer) {
				checkAgainstTheParser(t, model.Limits{}, longer)
			}
		}
	}
}
