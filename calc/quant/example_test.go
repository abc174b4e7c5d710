package quant_test

import (
	"context"
	"fmt"
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/quant"
)

// Two peaks of one size, of which the second has three times the sensitivity.
func ExampleQuantify() {
	peakAt := func(centre, energy float64) float64 {
		away := energy - centre
		return 20000 * math.Exp(-away*away)
	}
	trace := calc.Trace{IsCounts: true}
	for channel := range 301 {
		energy := 275 + 0.1*float64(channel)
		trace.BE = append(trace.BE, energy)
		trace.Signal = append(trace.Signal, math.Round(1000+peakAt(285, energy)+peakAt(295, energy)))
	}

	regions := []quant.Region{
		{Name: "C 1s", Low: 281, High: 289, RSF: 1},
		{Name: "K 2p", Low: 291, High: 299, RSF: 3},
	}
	result, err := quant.Quantify(context.Background(), []quant.Scan{{Trace: trace}}, quant.Plan{Regions: regions})
	if err != nil {
		panic(err)
	}
	for _, region := range result.Regions {
		fmt.Printf("%s: %.0f %%\n", region.Name, *region.Percent)
	}
	// Output:
	// C 1s: 75 %
	// K 2p: 25 %
}
