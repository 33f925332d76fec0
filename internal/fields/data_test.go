package fields_test

import (
	"fmt"
	"testing"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestTopicNamedLikeAPVAccessStepIsData(t *testing.T) {
	t.Parallel()
	for _, path := range []string{"server", "client", "robot"} {
		for _, member := range []string{"command", "echo", "message", "get", "get_field", "create_channel", "monitor_request", "control_1"} {
			for _, field := range []model.Element{model.String("data", "go"), model.Numbers("value", 1.5), model.String("status", "idle")} {
				if !fields.IsData(&model.Entry{Type: model.EventReq, Path: path, Member: member, Elements: []model.Element{field}}) {
					t.Errorf("%s/%s with the field %s is not data", path, member, field.Name)
				}
			}
		}
	}
	rosEcho := model.NewMessage(model.EventReq, "server", "echo", model.Numbers[uint8]("data", 1)).Entries[0]
	rosEcho.Metadata = model.Metadata("schema: std_msgs/msg/UInt8\n")
	if !fields.IsData(&rosEcho) {
		t.Error("the ROS topic /server/echo is not data")
	}
}

func TestOnlyMonitorUpdatesOfPVAccessAreData(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "pva/*.pva", "pva/*.pva", func(t *testing.T, path string) {
		for _, m := range testutil.Decode(t, "pva", testutil.ReadFile(t, path)) {
			if e := &m.Entries[0]; fields.IsData(e) != (e.Member == fmt.Sprint("monitor_", e.Request)) {
				t.Fatalf("IsData is %t for %s/%s", fields.IsData(e), e.Path, e.Member)
			}
		}
	})
}
