// Build makes a message and writes it in four formats, to pose.rr2, pose.rr4, pose.rflx and pose.yaml.
package main

import (
	"log"
	"os"
	"time"

	"github.com/rrconv/rrconv/flex"
	"github.com/rrconv/rrconv/model"
	v2 "github.com/rrconv/rrconv/v2"
	v4 "github.com/rrconv/rrconv/v4"
	"github.com/rrconv/rrconv/yamlview"
)

func main() {
	m := model.NewMessage(model.WirePacket, "arm", "pose",
		model.Struct("packet", "com.example.Pose",
			model.String("frame", "base"),
			model.Numbers("position", 0.4, 0.0, 0.25),
			model.Matrix("rotation", []float64{0, -1}, []float64{1, 0})))
	m.SenderName = "planner"
	m.SetTime(time.Date(2024, 5, 1, 12, 0, 0, 0, time.UTC))

	for name, marshal := range map[string]func(*model.Message) ([]byte, error){
		"pose.rr2": v2.Marshal, "pose.rr4": v4.Marshal, "pose.rflx": flex.Marshal, "pose.yaml": yamlview.Marshal,
	} {
		data, err := marshal(m)
		if err == nil {
			err = os.WriteFile(name, data, 0o666)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}
