//go:build !unix

package mover

import "os/exec"

// stopWithChildren leaves the default, which kills the program alone.
func stopWithChildren(*exec.Cmd) (killRest func()) { return func() {} }
