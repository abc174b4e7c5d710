package noise_test

import (
	"fmt"
	"math"
	"math/rand/v2"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/noise"
)

// Counts of 10 000 should scatter by 100. These scatter by 300, as from a detector that multiplies them.
func ExampleMeasure() {
	random := rand.New(rand.NewPCG(1, 2))
	trace := calc.Trace{IsCounts: true}
	for channel := range 1001 {
		trace.BE = append(trace.BE, 600+0.1*float64(channel))
		trace.Signal = append(trace.Signal, math.Round(10000+300*random.NormFloat64()))
	}
	test, err := noise.Measure(trace, 600, 700)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s, by a factor of %.0f\n", test.Verdict, test.ResidualSD)
	// Output: noisier, by a factor of 3
}
