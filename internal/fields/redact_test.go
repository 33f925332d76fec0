package fields

import (
	"testing"

	"github.com/rrconv/rrconv/model"
)

func event(member, metadata string, elements ...model.Element) *model.Message {
	m := model.NewMessage(model.EventReq, "robot", member, elements...)
	m.Entries[0].Metadata = model.Metadata(metadata)
	return m
}

func TestSecretsAreBlankedInACopy(t *testing.T) {
	t.Parallel()
	secret, blank := model.StringMap("credentials", model.String("password", "hunter2")), model.StringMap("credentials")
	user := model.String("username", "ann")
	data := func(text string, n int32) model.Element {
		return model.Struct("data", "t", model.String("user", text), model.Numbers("id", n))
	}
	entries := func(e model.Element) model.Element { return model.List("entries", model.StringMap("", e)) }
	const monitor = `rrconv1.pva: id="client/authnz"` + "\n"
	const login, address, none = "login", "address", ""
	for name, c := range map[string]struct {
		message, want *model.Message
		kind          string
	}{
		"a login":     {model.NewMessage(connectClient, "", "", user, secret), model.NewMessage(connectClient, "", "", user, blank), login},
		"a number":    {event("", "", model.Numbers("credentials", 1234.0)), event("", "", model.Void("credentials")), login},
		"in entries":  {event("", "", entries(secret)), event("", "", entries(blank)), login},
		"pvAccess":    {event("authnz", "", data("ann", 7)), event("authnz", "", data("", 0)), login},
		"a monitor":   {event("monitor", monitor, data("ann", 7)), event("monitor", monitor, data("", 0)), login},
		"a surplus":   {event("authnz", "rrconv1.pva: surplus=6a6b\n"), event("authnz", "rrconv1.pva: surplus=0000\n"), login},
		"a beacon":    {event("beacon_payload", "", model.Numbers[uint8]("payload", 10, 1)), event("beacon_payload", "", model.Numbers[uint8]("payload", 0, 0)), address},
		"a ROS topic": {event("authnz", "schema: std_msgs/msg/T\n", data("ann", 7)), event("authnz", "schema: std_msgs/msg/T\n", data("ann", 7)), none},
		"no secret":   {event("state", "", data("ann", 7)), event("state", "", data("ann", 7)), none},
		"no login":    {model.NewMessage(model.FunctionCallRes, "", "", secret), model.NewMessage(model.FunctionCallRes, "", "", secret), none},
	} {
		before := c.message.Clone()
		withoutLogin := BlankCredentials(c.message)
		got := BlankAddresses(withoutLogin)
		if !got.Equal(c.want) || !c.message.Equal(before) {
			t.Errorf("%s: the result differs by %v, and the original by %v", name, model.Diff(got, c.want), model.Diff(c.message, before))
		}
		if isLogin := c.kind == login; (withoutLogin != c.message) != isLogin || (CountLogins(c.message) == 1) != isLogin || CountLogins(got) != 0 {
			t.Errorf("%s: %d logins before, and %d after", name, CountLogins(c.message), CountLogins(got))
		}
		if BlankAddresses(BlankCredentials(got)) != got {
			t.Errorf("%s: what is blank was redacted again", name)
		}
	}
}

func TestABlankLoginIsStillOne(t *testing.T) {
	t.Parallel()
	for member, want := range map[string]bool{"authnz": true, "beacon_payload": false, "state": false} {
		if IsLogin(&model.Entry{Type: model.EventReq, Member: member}) != want {
			t.Errorf("%s: want %v", member, want)
		}
	}
}

func TestCountsInWords(t *testing.T) {
	t.Parallel()
	for counts, want := range map[[2]int64]string{
		{}: "redacted nothing: no credentials or captured addresses were found", {1, 0}: "redacted the credentials of 1 login",
		{0, 2}: "redacted the addresses of 2 messages", {2, 1}: "redacted the credentials of 2 logins, and the addresses of 1 message",
	} {
		if got := DescribeRedaction(counts[0], counts[1]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
