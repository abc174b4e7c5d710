// Package e2e holds the tests that run the real binary: as a command, and in a
// pseudo-terminal whose screen they read.
package e2e
