package propagate_test

import (
	"fmt"

	"example.com/xpscal/calc/propagate"
)

// Relative uncertainties of 3 % and 4 % give a product one of 5 %.
func ExampleModel_Exact() {
	inputs := &propagate.Inputs{}
	voltage := inputs.Add(propagate.Input{Name: "voltage", Value: 10, U: 0.3})
	current := inputs.Add(propagate.Input{Name: "current", Value: 2, U: 0.08})
	model := propagate.Model{
		Inputs: inputs,
		Outputs: func(x, _ []propagate.Number) []propagate.Number {
			return []propagate.Number{x[voltage].Mul(x[current])}
		},
	}
	power, err := model.Exact()
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.1f ± %.1f W\n", power.Values[0], power.U(0))
	// Output: 20.0 ± 1.0 W
}
