package compare_test

import (
	"fmt"

	"example.com/xpscal/calc/compare"
)

func ExampleValues() {
	ours := compare.Value{Value: 10.3, U: 0.3}
	theirs := compare.Value{Value: 9.5, U: 0.4}
	difference, err := compare.Values(ours, theirs, 0)
	if err != nil {
		panic(err)
	}
	fmt.Printf("d = %.1f ± %.1f, agree: %t\n", difference.D, difference.ExpandedU, difference.Agree)
	// Output: d = 0.8 ± 1.0, agree: true
}
