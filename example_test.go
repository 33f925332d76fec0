package rrconv_test

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
)

func ExampleConvert() {
	src, err := os.Open("testdata/sample.rr2")
	if err != nil {
		panic(err)
	}
	defer src.Close()

	summary, err := rrconv.Convert(context.Background(), io.Discard, src, rrconv.ConvertOptions{
		Write: rrconv.WriteOptions{Format: "v4"},
	})
	fmt.Println(summary.MessagesWritten, "messages from", summary.From, "to", summary.To, err)
	// Output: 50 messages from v2 to v4 <nil>
}

func ExampleNewReader() {
	src, err := os.Open("testdata/sample.rr2")
	if err != nil {
		panic(err)
	}
	defer src.Close()

	r, err := rrconv.NewReader(src, rrconv.ReadOptions{})
	if err != nil {
		panic(err)
	}
	var last *model.Message
	for m, err := range r.All() {
		if err != nil {
			panic(err)
		}
		last = m
	}
	fmt.Println(model.Value[uint64](last.Find("packet/seqno")))
	// Output: 49 <nil>
}

func ExampleNewWriter() {
	w, err := rrconv.NewWriter(os.Stdout, rrconv.WriteOptions{Format: "yaml"})
	if err != nil {
		panic(err)
	}
	if err := w.Write(model.NewMessage(model.EventReq, "gripper", "closed", model.Numbers("force", 12.5))); err != nil {
		panic(err)
	}
	if err := w.Close(); err != nil {
		panic(err)
	}
	// Output:
	// ---
	// rrconv: 1  # ends at ...
	// entries:
	// - type: EventReq
	//   path: gripper
	//   member: closed
	//   elements:
	//   - {name: force, double: 12.5}
	// ...
}

func ExampleOpen() {
	r, err := rrconv.Open("testdata/sample.rr2", rrconv.ReadOptions{})
	if err != nil {
		panic(err)
	}
	defer r.Close()
	m, err := r.Next()
	fmt.Println(r.Format().Name, m.Entries[0].Member, err)
	// Output: v2 robot_state <nil>
}

func ExampleRows() {
	filter := &rrconv.Filter{Receivers: []string{"alpha"}, Where: "packet.seqno % 50 == 0"}
	r, err := rrconv.Open("testdata/corpus/rr/live.robtap", rrconv.ReadOptions{Filter: filter})
	if err != nil {
		panic(err)
	}
	defer r.Close()
	type state struct {
		Seqno int
		Tip   struct{ East, North, Up float64 }
	}
	for row, err := range rrconv.Rows[state](r, "rig/state") {
		fmt.Printf("%s %d %.2f %v\n", row.Time.Format("05.000"), row.Value.Seqno, row.Value.Tip.East, err)
	}
	// Output:
	// 32.508 0 -0.58 <nil>
	// 33.008 50 -0.12 <nil>
	// 33.508 100 0.54 <nil>
}

func ExampleStage() {
	src, err := os.Open("testdata/sample.rr2")
	if err != nil {
		panic(err)
	}
	defer src.Close()

	// After every tenth state, this adds an event.
	mark := rrconv.Stage{Concurrent: true, Take: func(m *model.Message, at rrconv.Origin, pass func(*model.Message) error) error {
		if err := pass(m); err != nil || at.Message%10 != 0 {
			return err
		}
		return pass(model.NewMessage(model.EventReq, "robot", "mark", model.Numbers("after", at.Message)))
	}}
	summary, err := rrconv.Convert(context.Background(), io.Discard, src, rrconv.ConvertOptions{
		Stages: []rrconv.Stage{mark}, Write: rrconv.WriteOptions{Format: "v4"},
	})
	fmt.Println(summary.MessagesRead, summary.MessagesWritten, err)
	// Output: 50 55 <nil>
}

func ExampleNotice() {
	src, err := os.Open("testdata/corpus/rr/live.robtap")
	if err != nil {
		panic(err)
	}
	defer src.Close()

	_, err = rrconv.Convert(context.Background(), io.Discard, src, rrconv.ConvertOptions{
		Write: rrconv.WriteOptions{Format: "v4", Notify: func(n rrconv.Notice) {
			if n.Kind == rrconv.NoticeCredentials {
				fmt.Println(n.Text)
			}
		}},
	})
	fmt.Println(err)
	// Output:
	// the credentials of 2 logins are in the output, for anyone to read
	// <nil>
}

func ExampleFilter_Notices() {
	filter := &rrconv.Filter{Topics: []string{"robot/robot_stat"}}
	r, err := rrconv.Open("testdata/sample.rr2", rrconv.ReadOptions{Filter: filter})
	if err != nil {
		panic(err)
	}
	defer r.Close()
	_, err = r.Next()
	fmt.Println(err, filter.Notices()[0].Text)
	// Output: EOF topic "robot/robot_stat" matches nothing: did you mean "robot/robot_state"?
}
