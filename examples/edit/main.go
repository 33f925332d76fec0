// Edit converts a log to v4, keeping only robot states, with joint positions in degrees and tool positions in millimetres.
//
//	go run ./examples/edit <testdata/sample.rr2 >degrees.rr4
package main

import (
	"context"
	"errors"
	"io"
	"log"
	"math"
	"os"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
)

func main() {
	summary, err := rrconv.Convert(context.Background(), os.Stdout, os.Stdin, rrconv.ConvertOptions{
		Write: rrconv.WriteOptions{Format: "v4"},
		Edit:  changeUnits,
	})
	if errors.Is(err, io.ErrUnexpectedEOF) {
		log.Print("the whole messages are written, but ", err)
	} else if err != nil {
		log.Fatal(err)
	}
	log.Printf("kept %d of %d messages", summary.MessagesWritten, summary.MessagesRead)
}

type state struct {
	JointPosition []float64
	KinChainTCP   []struct {
		Orientation [4]float64
		Position    [3]float64
	}
}

func changeUnits(m *model.Message) (keep bool, err error) {
	if m.Find("packet.joint_position") == nil {
		return false, nil
	}
	var s state
	if err := model.Unmarshal(m.Find("packet"), &s); err != nil {
		return false, err
	}
	for i := range s.JointPosition {
		s.JointPosition[i] *= 180 / math.Pi
	}
	for i := range s.KinChainTCP {
		for axis := range s.KinChainTCP[i].Position {
			s.KinChainTCP[i].Position[axis] *= 1000
		}
	}
	return true, model.Set(m.Find("packet"), s) // a Pose stays a Pose, and the other fields stay as they are
}
