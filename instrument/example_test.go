package instrument_test

import (
	"fmt"

	"example.com/xpscal/instrument"
)

// A reply from a device cannot send commands to the operator's terminal.
func ExamplePrintable() {
	fmt.Println(instrument.Printable("ready\n\x1b[2J"))
	// Output: ready ?[2J
}
