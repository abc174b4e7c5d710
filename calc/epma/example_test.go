package epma_test

import (
	"context"
	"fmt"

	"example.com/xpscal/calc/epma"
)

// The k-ratios that pyrite would give lead back to its formula.
func ExampleQuantify() {
	ctx := context.Background()
	pyrite, err := epma.ParseMaterial("FeS2")
	if err != nil {
		panic(err)
	}
	analysis := epma.Analysis{Conditions: epma.Typical()}
	analysis.Beam = 15
	analysis.TakeOff = 40
	for _, name := range []string{"Fe Ka", "S Ka"} {
		line, err := epma.ParseLine(name)
		if err != nil {
			panic(err)
		}
		analysis.Measurements = append(analysis.Measurements, epma.Measurement{Line: line})
	}
	analysis, err = epma.Simulate(ctx, pyrite, analysis, 0.005)
	if err != nil {
		panic(err)
	}

	composition, err := epma.Quantify(ctx, analysis)
	if err != nil {
		panic(err)
	}
	for _, amount := range composition.Elements {
		fmt.Printf("%s: %.1f atomic %%\n", amount.Element, 100*amount.Atomic)
	}
	// Unordered output:
	// Fe: 33.3 atomic %
	// S: 66.7 atomic %
}
