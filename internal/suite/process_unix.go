//go:build unix

package suite

import (
	"os"
	"os/exec"
	"syscall"
)

// setProcessGroup gives the command a process group of its own, which its children inherit.
func setProcessGroup(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// killProcessGroup kills a process that setProcessGroup prepared, and its children.
func killProcessGroup(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGKILL) }
