package gauge_test

import (
	"fmt"

	"example.com/xpscal/instrument/gauge"
)

// A reading is kept in pascals and shown in millibars. One without a pressure says why.
func ExampleReading_String() {
	fmt.Println(gauge.Reading{Status: gauge.OK, Pascal: new(2.5e-7)})
	fmt.Println(gauge.Reading{Status: gauge.Off})
	// Output:
	// 2.5e-09 mbar
	// gauge off
}
