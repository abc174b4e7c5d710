// Package scaleband gives the statistical uncertainty of the correction
// a·E + b across the binding-energy scale.
//
// It counts only the scatter of the two measured lines. It leaves out
// non-linearity, drift and the reference energies' own uncertainty, so it stands
// beside the standard's U95 and never in its place.
package scaleband

import (
	"fmt"
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/propagate"
)

// spacing is that of the default energies, in eV.
const spacing = 20

// Line is one of the two lines that fix the correction.
type Line struct {
	// Reference is its energy in Table 1.
	Reference float64
	// Repeatability is σRn, the standard deviation of one measurement.
	Repeatability float64
}

// Band holds standard uncertainties, in eV except for that of the slope a.
type Band struct {
	UA float64 `json:"u_a"`
	UB float64 `json:"u_b"`
	// Correlation is that of a and b, or 0 when neither line scatters.
	Correlation float64 `json:"correlation_ab"`
	// U[i] is the uncertainty of the correction at Energies[i].
	Energies []float64 `json:"energies"`
	U        []float64 `json:"u_correction"`
}

// Compute propagates the scatter of m measurements of each line through the
// equations for a and b (8.10). Without energies it covers 0 to 1040 eV in
// steps of 20 eV.
func Compute(gold, copper Line, m int, energies ...float64) (Band, error) {
	e1, e4 := gold.Reference, copper.Reference
	switch {
	case m < 1:
		return Band{}, fmt.Errorf("m is %d: each line must be measured at least once", m)
	case !calc.Finite(e4-e1) || e1 == e4:
		return Band{}, fmt.Errorf("the reference energies %g and %g eV do not fix a slope", e1, e4)
	case len(energies) == 0:
		for energy := 0.0; energy <= calc.HighestEnergy; energy += spacing {
			energies = append(energies, energy)
		}
	}
	// The model is linear, so the offsets' own values do not matter.
	inputs, root := &propagate.Inputs{}, math.Sqrt(float64(m))
	d1 := inputs.Add(propagate.Input{Name: "the offset of Au 4f7/2", U: gold.Repeatability / root})
	d4 := inputs.Add(propagate.Input{Name: "the offset of Cu 2p3/2", U: copper.Repeatability / root})
	budget, err := propagate.Model{Inputs: inputs, Outputs: func(x, _ []propagate.Number) []propagate.Number {
		a := x[d1].Sub(x[d4]).Times(1 / (e4 - e1))
		b := x[d4].Times(e1).Sub(x[d1].Times(e4)).Times(1 / (e4 - e1))
		outputs := []propagate.Number{a, b}
		for _, energy := range energies {
			outputs = append(outputs, a.Times(energy).Add(b))
		}
		return outputs
	}}.Exact()
	if err != nil {
		return Band{}, err
	}
	band := Band{UA: budget.U(0), UB: budget.U(1), Correlation: budget.Correlation(0, 1), Energies: energies}
	for i := range energies {
		band.U = append(band.U, budget.U(2+i))
	}
	return band, nil
}
