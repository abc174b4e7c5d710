//go:build !linux

package wire

import (
	"fmt"

	"go.bug.st/serial"
)

// Ports lists this computer's serial ports.
func Ports() ([]string, error) {
	ports, err := serial.GetPortsList()
	if err != nil {
		return nil, fmt.Errorf("cannot list the serial ports: %w", err)
	}
	return ports, nil
}
