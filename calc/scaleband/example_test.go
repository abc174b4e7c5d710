package scaleband_test

import (
	"fmt"

	"example.com/xpscal/calc/scaleband"
)

// The correction is best known midway between the two lines, where both count.
func ExampleCompute() {
	gold := scaleband.Line{Reference: 83.96, Repeatability: 0.02}
	copper := scaleband.Line{Reference: 932.62, Repeatability: 0.02}
	band, err := scaleband.Compute(gold, copper, 2, 83.96, 508.29)
	if err != nil {
		panic(err)
	}
	for i, energy := range band.Energies {
		fmt.Printf("%.0f eV: %.3f eV\n", energy, band.U[i])
	}
	// Output:
	// 84 eV: 0.014 eV
	// 508 eV: 0.010 eV
}
