//go:build !unix

package double

import "errors"

// Terminal fails, since only Unix has pseudo-terminals.
func Terminal(Device) (*Host, error) {
	return nil, errors.New("a simulated serial port needs pseudo-terminals, which Windows lacks; xpscal serve prodigy works here")
}
