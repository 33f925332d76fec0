//go:build !unix

package suite

import (
	"os"
	"os/exec"
	"strconv"
)

// setProcessGroup has nothing to do, since Windows records each process's parent.
func setProcessGroup(*exec.Cmd) {}

// killProcessGroup kills a process and its children, or failing that the process alone.
func killProcessGroup(p *os.Process) error {
	if exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(p.Pid)).Run() == nil {
		return nil
	}
	return p.Kill()
}
