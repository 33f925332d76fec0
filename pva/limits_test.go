package pva_test

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva"
)

// doubling describes, in a few bytes a level, a structure that holds 2^levels empty ones.
func doubling(levels int) string {
	if levels == 0 {
		return "fd0000 800000"
	}
	return fmt.Sprintf("fd%02x00 80 00 02 'a' %s 'b' fe%02x00", levels, doubling(levels-1), levels-1)
}

func TestSmallInputsCannotExpand(t *testing.T) {
	t.Parallel()
	longName := "fd0100 80 00 01 fe00000100" + strings.Repeat("61", 1<<16) + "800000"
	var cached []byte
	for id := range 200 {
		cached = append(cached, frame(server, getField, fmt.Sprintf("01000000 ff fd%02x01 81 00 01 'a' %s", id, doubling(11)))...)
	}
	for name, c := range map[string]struct {
		data  []byte
		limit model.Limit
	}{
		"nested cached types":       {initReply(doubling(70)), model.LimitElements},
		"array of empty structures": {reply("88" + doubling(10) + "64" + strings.Repeat("01", 100)), model.LimitElements},
		"fixed array never sent":    {stream(initReply("80 00 01 'a' 5b feffffff7f"), update("00")), model.LimitMessageSize},
		"fixed strings never sent":  {stream(initReply("80 00 01 'a' 78 fe00000100"), update("00")), model.LimitElements},
		"long name in each item":    {reply("88" + longName + "64" + strings.Repeat("01", 100)), model.LimitMessageSize},
		"large type in each variant": {reply("8a 64 01 81 00 01 'a'" + longName + "ff" + strings.Repeat("01 81 00 01 'a' fe0100 ff", 99)),
			model.LimitMessageSize},
		"deep type":        {initReply(strings.Repeat("80 00 01 'a'", 1e5)), model.LimitDepth},
		"deep variants":    {reply(strings.Repeat("80 00 01 'a' 82", 1e5)), model.LimitDepth},
		"endless variants": {reply(strings.Repeat("82", 5e5) + "ff"), model.LimitMessageSize},
		"type cache":       {cached, model.LimitMessageSize},
		"endless segments": {stream(frame(server|first, rpc, ""), bytes.Repeat(frameOf(server|middle, rpc, make([]byte, 1<<16)), 17)),
			model.LimitMessageSize},
		"merged value": {stream(initReply("80 00 02 'a' 2c 'b' 2c"), update("0102 fe00000a00"+strings.Repeat("00", 0xa0000)),
			update("0104 fe00000a00"+strings.Repeat("00", 0xa0000))), model.LimitMessageSize},
	} {
		_, err := testutil.Read(c.data, rrconv.ReadOptions{Format: "pva", Limits: testutil.FuzzLimits})
		if over, ok := errors.AsType[*model.LimitError](err); !ok || over.Limit != c.limit {
			t.Errorf("%s: got %.200v, want the limit %s", name, err, c.limit)
		}
	}
}

func TestLeastRecentlyUsedRequestsAreEvicted(t *testing.T) {
	t.Parallel()
	const size, requests = 1 << 19, 40
	data := stream(initReply(structX), frame(server, get, "02000000 08 ff"+structX))
	for ioid := 3; ioid < 3+requests; ioid++ {
		data = append(data, stream(frame(server, get, fmt.Sprintf("%02x000000 08 ff 80 00 01 'a' 2c", ioid)),
			frameOf(server, get, append(formatHex(fmt.Sprintf("%02x000000 00 ff 0101 fe00000800", ioid)), make([]byte, size)...)),
			update("0101 05"))...)
	}
	messages, notices := decodeWithNotices(t, stream(data, frame(server, get, "02000000 00 ff 00")), testutil.FuzzLimits)
	same(t, "the busy request", messages[len(messages)-2].Entries[0].Member, "monitor_1")
	same(t, "the silent request", messages[len(messages)-1].Entries[0].Member, "get_2_payload")
	same(t, "the notice names the flag", strings.Contains(strings.Join(notices, ""), "--max-message-size"), true)
}

func TestWriterReopensEvictedRequests(t *testing.T) {
	t.Parallel()
	var messages []*model.Message
	for i := range 80 {
		messages = append(messages, model.NewMessage(model.EventReq, "camera", fmt.Sprint(i%40), model.Array("a", make([]uint8, 1<<19))))
	}
	var data []byte
	enc := pva.NewEncoder(pva.Options{Limits: testutil.FuzzLimits})
	for _, m := range messages {
		data, _ = enc.Append(data, m)
	}
	got, _ := decodeWithNotices(t, data, testutil.FuzzLimits)
	testutil.SameMessages(t, got, messages)
}

func TestWriterReusesItsMonitors(t *testing.T) {
	t.Parallel()
	var messages []*model.Message
	for i := range 10_000 {
		messages = append(messages, model.NewMessage(model.EventReq, "p", fmt.Sprint(i%5000), model.Void(fmt.Sprint("n", i%5000))))
	}
	data := testutil.Encode(t, "pva", messages...)
	testutil.SameMessages(t, decode(t, data), messages)
	ioids := map[string]bool{}
	for _, f := range framesOf(data)[3:] {
		ioids[string(f[8:12])] = true
	}
	same(t, "ioids", len(ioids), 4096)
}

func TestMaxDepthTreesRoundTrip(t *testing.T) {
	t.Parallel()
	for name, wrap := range map[string]func(model.Element) model.Element{
		"structures":  func(e model.Element) model.Element { return model.Struct("s", "x.S", e) },
		"lists":       func(e model.Element) model.Element { return model.List("l", e) },
		"mixed lists": func(e model.Element) model.Element { return model.List("l", e, model.String("", "x")) },
	} {
		e := model.Numbers("n", 1.5)
		for range model.DefaultMaxDepth - 1 {
			e = wrap(e)
		}
		m := model.NewMessage(model.EventReq, "p", name, e)
		m.Entries = append(m.Entries, m.Entries[0])
		testutil.SameMessages(t, decode(t, testutil.Encode(t, "pva", m)), []*model.Message{m})

		_, err := pva.Unmarshal(testutil.Encode(t, "pva", model.NewMessage(model.EventReq, "p", name, wrap(e))))
		if over, ok := errors.AsType[*model.LimitError](err); !ok || *over != (model.LimitError{Limit: model.LimitDepth, Max: 200}) {
			t.Errorf("%s, one deeper: %v", name, err)
		}
	}
	maxDepth := reply(strings.Repeat("80 00 01 'a'", model.DefaultMaxDepth) + "24 05")
	testutil.SameBytes(t, testutil.Through(t, maxDepth, "pva", "pva"), maxDepth)
}

func TestCarriedMessageWithMaxElements(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "p", "m", model.Void("a"), model.Void("b"), model.Void("c"))
	got, _ := decodeWithNotices(t, testutil.Encode(t, "pva", m), model.Limits{MaxElements: 3})
	testutil.SameMessages(t, got, []*model.Message{m})
}

func TestNestingThatPVXSRefusesIsWarnedOf(t *testing.T) {
	t.Parallel()
	for levels, want := range map[int]int{20: 0, 21: 1} {
		e := model.List("names", model.String("", "a"))
		for range levels - 1 {
			e = model.Struct("s", "x.S", e)
		}
		init := decode(t, initReply(strings.Repeat("80 00 01 'a'", levels)+"24"))[0]
		for name, m := range map[string]*model.Message{"values": model.NewMessage(model.EventReq, "p", "m", e), "type": init} {
			notices := 0
			enc := pva.NewEncoder(pva.Options{Warn: func(text string) { notices += strings.Count(text, "PVXS") }})
			if _, err := enc.Append(nil, m); err != nil {
				t.Fatal(err)
			}
			same(t, fmt.Sprint(name, " of ", levels, " levels"), notices, want)
		}
	}
}
