package plan_test

import (
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/plan"
)

// The scan to suggest for gold is centred on its reference energy, 83.96 eV.
func ExampleAdvice() {
	window := plan.Advice(calc.MonoAl, calc.Au4f7, true)
	fmt.Printf("centre %.1f eV, %g s for each channel\n", (window.Low+window.High)/2, window.Dwell)
	// Output: centre 84.0 eV, 0.5 s for each channel
}
