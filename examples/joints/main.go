// Joints prints the joint positions and the tool's position in each robot state of a log.
package main

import (
	"fmt"
	"os"

	"github.com/rrconv/rrconv"
)

func main() {
	r, err := rrconv.Open(os.Args[1], rrconv.ReadOptions{})
	if err != nil {
		panic(err)
	}
	defer r.Close()
	type state struct{ JointPosition, KinChainTCP []float64 } // a pose is w, x, y, z and then the position
	for row, err := range rrconv.Rows[state](r, "*robot_state") {
		if err != nil {
			panic(err)
		}
		fmt.Printf("%.3f %.3f\n", row.Value.JointPosition, row.Value.KinChainTCP[4:7])
	}
}
