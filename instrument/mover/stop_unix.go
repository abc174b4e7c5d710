//go:build unix

package mover

import (
	"os/exec"
	"syscall"
)

// stopWithChildren has a cancelled command asked to end, with all that it has
// started, since a script's child may be what drives the motor. It returns a
// function that kills whatever is left of them.
func stopWithChildren(command *exec.Cmd) (killRest func()) {
	command.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGTERM) }
	return func() {
		if command.Process != nil {
			_ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL)
		}
	}
}
