//go:build !linux

package wire

// isTerminal has no /proc to ask here.
func isTerminal(string) bool { return false }
