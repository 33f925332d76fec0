package flex_test

import (
	"bytes"
	"testing"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// storedNoSenderGUID has the two little-endian halves of the UUID that stands for no sender.
const storedNoSenderGUID = "\xff\x4f\xff\xff\xff\xff\xff\xff" + "vnocrr\xff\xbf"

// roboflex's player overwrites the guid and the node name of a message whose guid is zeros.
func TestAbsentSenderIsNotWrittenAsZeros(t *testing.T) {
	t.Parallel()
	original := testutil.Decode(t, "v4", testutil.Corpus(t, "captures/nodes/rr-v4-client-tap.rr4"))
	absentCount := 0
	for _, m := range original {
		if m.Sender == uuid.Nil {
			absentCount++
		}
	}
	recording := testutil.Encode(t, "flex", original...)
	if count := bytes.Count(recording, []byte(storedNoSenderGUID)); count != absentCount || count == 0 {
		t.Errorf("%d messages have the guid for no sender, expected %d", count, absentCount)
	}
	testutil.SameMessages(t, testutil.Decode(t, "flex", recording), original)
}

func TestMessageFromRoboflexKeepsItsGUID(t *testing.T) {
	t.Parallel()
	for metadata, expected := range map[string]bool{"rrconv1.counter: 7\n": false, "rrconv1.counter: 7\nrrconv1.flex: no-sender\n": true} {
		m := model.NewMessage(model.EventReq, "module", "name")
		m.Metadata = model.Metadata(metadata)
		recording := testutil.Encode(t, "flex", m)
		if bytes.Contains(recording, []byte(storedNoSenderGUID)) != expected || bytes.Contains(recording, []byte("_rr")) {
			t.Errorf("metadata %q gives %q", metadata, recording)
		}
		testutil.SameMessages(t, testutil.Decode(t, "flex", recording), []*model.Message{m})
	}
}

func TestSenderEqualToReservedGUIDRoundTrips(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "module", "name")
	m.Sender = uuid.MustParse("ffffffff-ffff-4fff-bfff-7272636f6e76")
	testutil.SameMessages(t, testutil.Decode(t, "flex", testutil.Encode(t, "flex", m)), []*model.Message{m})
}
