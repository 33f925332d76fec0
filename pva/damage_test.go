package pva_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva"
)

func TestDecodeErrors(t *testing.T) {
	t.Parallel()
	for want, data := range map[string][]byte{
		"byte 0: a pvAccess message starts with 0xca, not 0xcb":       formatHex("cb02 4002 00000000"),
		"byte 1: pvAccess version 0 is not 1 or 2":                    formatHex("ca00 4002 00000000"),
		"byte 1: pvAccess version 3":                                  formatHex("ca03 4002 00000000"),
		"byte 2: no pvAccess message has the flags 0x42":              formatHex("ca02 4202 00000000"),
		"byte 2: no pvAccess message has the flags 0x51":              formatHex("ca02 5102 00000000"),
		"byte 4: the payload size -1 is negative":                     formatHex("ca02 4002 ffffffff"),
		"byte 8: the payload has 2 bytes left, and needs 4":           frame(server, monitor, "0100"),
		"unknown status 4":                                            frame(server, get, "01000000 00 04 00 00"),
		"byte 14: unknown type code 0x86":                             reply("86 10 00"),
		"unknown type code 0x8b":                                      reply("8b 10 00"),
		"unknown type code 0x90":                                      reply("90 10 800000"),
		"unknown type code 0xfd":                                      reply("fd0100 fd0200 24 00"),
		"a: a field has the null type":                                reply("80 00 01 'a' ff"),
		"array with type code 0x88 have another type":                 reply("88 810000 00"),
		"value: a count is null":                                      reply("2c ff"),
		"value: the size -2 is negative":                              reply("2c fefeffffff"),
		"value: the payload has 0 bytes left, and needs 17179869176":  reply("4b feffffff7f"),
		"value/1/u: a union of 1 members has no member 1":             reply("88 80 00 01 'u' 81 00 01 'a' 24 02 00 01 01 05"),
		"whose first segment is missing":                              frame(server|last, rpc, "00"),
		"byte 8: this segment continues":                              stream(frame(server|first, rpc, ""), frame(server|middle, get, "")),
		"has no last segment":                                         stream(frame(server|first, rpc, "01"), reply("ff")),
		"at byte 14 of the segments that end here, unknown type code": stream(frame(server|first, rpc, "01000000"), frame(server|last, rpc, "00 ff 86")),
	} {
		_, err := pva.Unmarshal(data)
		if _, located := errors.AsType[*model.DecodeError](err); !located || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		if errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("%v passes for a cut", err)
		}
	}
}

func TestSegments(t *testing.T) {
	t.Parallel()
	payload := formatHex("01000000 00 ff" + structY + "'split'")
	for cut := range len(payload) + 1 {
		messages := decode(t, frameOf(server|first, rpc, payload[:cut/2]), formatHex("ca02 4100 00000000"),
			frameOf(server|middle, rpc, payload[cut/2:cut]), frameOf(server|last, rpc, payload[cut:]))
		same(t, "values", strings.Join(valuesOf(t, messages...), " "), `{"value":0} {"y":"split"}`)
	}
}

func TestEveryTruncationIsTailDamage(t *testing.T) {
	t.Parallel()
	data := stream(initReply(structX), frame(server|first, monitor, "01000000"), frame(server|middle, monitor, "00 0101"),
		frame(server|last, monitor, "05 00"))
	for cut := len(initReply(structX)) + 1; cut < len(data); cut++ {
		messages, err := testutil.Read(data[:cut], rrconv.ReadOptions{})
		if damage, ok := errors.AsType[*rrconv.DamageError](err); !ok || damage.Kind != rrconv.DamageCut || len(messages) != 1 {
			t.Errorf("cut at %d: %d messages and %v", cut, len(messages), err)
		}
		if _, err := pva.Unmarshal(data[:cut]); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("cut at %d: Unmarshal gave %v", cut, err)
		}
	}
}

func recovered(t *testing.T, frames ...[]byte) (values string, skipped int) {
	t.Helper()
	messages, err := testutil.Read(stream(frames...), rrconv.ReadOptions{Recover: func(*rrconv.DamageError) { skipped++ }})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(valuesOf(t, slices.DeleteFunc(messages, hasNoData)...), " "), skipped
}

func TestRecovery(t *testing.T) {
	t.Parallel()
	start, end := stream(initReply("80 00 02 'a' 24 'b' 60"), update("0101 01 'x'")), update("0104 'y'")
	for name, damage := range map[string][]byte{
		"garbage":                 formatHex("00 ca ca02 ff ca02 40"),
		"a fault after one field": update("0101 09 7f"),
		"a size that is too big":  formatHex("ca02 400d 00000100"),
		"a lost first segment":    frame(server|last, monitor, "00"),
		"a lost last segment":     stream(frame(server|first, monitor, "01"), reply("ff")),
	} {
		values, skipped := recovered(t, start, damage, end)
		same(t, name, values, `{"a":1,"b":"x"} {"a":1,"b":"y"}`)
		same(t, name+": ranges skipped", skipped, 1)
	}
}

func TestInitThatInterruptsSegmentsStillCounts(t *testing.T) {
	t.Parallel()
	values, _ := recovered(t, initReply(structY), frame(server|first, rpc, "01"), initReply(structX), update("0101 05"))
	same(t, "values", values, `{"x":5}`)
}

func TestDetect(t *testing.T) {
	t.Parallel()
	for words, want := range map[string]bool{
		"ca02 4102 00000000": true, "ca01 0001 30000000": true, "ca02 4102 0000": false, "": false,
		"ca02 4063 00000000": false, "cafe babe 00000000": false,
	} {
		same(t, words, pva.Detect(formatHex(words)), want)
	}
}
