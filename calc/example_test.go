package calc_test

import (
	"fmt"

	"example.com/xpscal/calc"
)

// Gold and copper both read 0.1 eV too high. With U95, that passes the warning limit of 0.7 δ.
func ExampleAssess() {
	const delta, repeats = 0.2, 2
	precision := calc.Precision{SigmaR: 0.02, Epsilon: 0.02}
	found := calc.Assess(calc.MonoAl, delta, precision, repeats, 84.06, 932.72, calc.Correction{})
	fmt.Printf("U95 = %.3f eV, %s\n", found.U95, found.State)

	correction := found.Correct(calc.MonoAl, calc.Choice{Strategy: calc.Post})
	fmt.Printf("285.10 eV becomes %.2f eV\n", correction.Apply(285.10))
	// Output:
	// U95 = 0.057 eV, warning
	// 285.10 eV becomes 285.00 eV
}
