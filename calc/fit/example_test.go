package fit_test

import (
	"context"
	"fmt"
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/fit"
)

func ExampleFit() {
	// A Gaussian peak at 285 eV, 1.2 eV wide, on a flat background.
	trace := calc.Trace{IsCounts: true}
	for channel := range 101 {
		energy := 280 + 0.1*float64(channel)
		widths := (energy - 285) / 1.2
		trace.BE = append(trace.BE, energy)
		trace.Signal = append(trace.Signal, math.Round(1000+20000*math.Exp2(-4*widths*widths)))
	}

	model := fit.Model{Background: fit.Constant}
	model.Add("C 1s", 284.8, fit.Gaussian)
	result, err := fit.Fit(context.Background(), trace, model, fit.Options{})
	if err != nil {
		panic(err)
	}
	carbon := result.Peaks[0]
	fmt.Printf("%s at %.2f eV, %.2f eV wide\n", carbon.Name, *carbon.BE, *carbon.FWHM)
	// Output: C 1s at 285.00 eV, 1.20 eV wide
}
