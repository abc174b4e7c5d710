package intensity_test

import (
	"fmt"

	"example.com/xpscal/calc/intensity"
)

// At a quarter of the reference energy, electrons come from half the depth.
func ExampleChoice_Divisor() {
	choice := intensity.Choice{Transmission: intensity.None, Exponent: 0.5}
	divisor, err := choice.Divisor(intensity.Conditions{KineticEnergy: new(250.0)})
	if err != nil {
		panic(err)
	}
	fmt.Println(divisor)
	// Output: 0.5
}
