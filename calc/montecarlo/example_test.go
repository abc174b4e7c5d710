package montecarlo_test

import (
	"fmt"

	"example.com/xpscal/calc/montecarlo"
)

// What one of two overlapping peaks gains in a trial, the other loses.
func ExampleNewScatter() {
	first := &montecarlo.Quantity{Name: "A", Value: 100, U: new(1.6), Outcomes: []float64{98, 99, 100, 101, 102}}
	second := &montecarlo.Quantity{Name: "B", Value: 50, U: new(1.6), Outcomes: []float64{52, 51, 50, 49, 48}}
	scatter, err := montecarlo.NewScatter(first, second)
	if err != nil {
		panic(err)
	}
	fmt.Printf("correlation %.2f\n", scatter.Correlation)
	// Output: correlation -1.00
}
