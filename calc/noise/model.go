package noise

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc"
)

// Choice is what the analyst says about the noise. The zero value says nothing.
type Choice struct {
	// Low and High, when they differ, are a flat stretch to measure it on.
	Low, High float64
	// Factor, when not 0, is the noise as a multiple of √signal.
	Factor float64
}

// Basis is where a model's factor came from.
type Basis string

// The bases.
const (
	Assumed   Basis = "poisson"
	Measured  Basis = "measured"
	Given     Basis = "given"
	Estimated Basis = "estimated" // from the differences between channels
	Residuals Basis = "residuals" // from a peak model that does not fit
	Unknown   Basis = "unknown"
)

// Model is the noise to simulate: each channel varies by Factor × √signal.
type Model struct {
	Basis Basis `json:"basis"`
	// Factor is 0 when the basis is Unknown.
	Factor float64 `json:"factor,omitempty"`
	// Scaled is true when the noise is known and is not taken as Poisson.
	Scaled bool   `json:"scaled"`
	Reason string `json:"reason"`
	Test   *Test  `json:"test"`
}

// Known reports whether there is a noise to simulate.
func (m Model) Known() bool { return m.Factor > 0 }

// Model settles the noise of a trace.
func (c Choice) Model(trace calc.Trace) (Model, error) {
	trace, err := trace.Ascending()
	switch {
	case err != nil:
		return Model{}, err
	case c.Factor != 0 && !(c.Factor >= 1e-9 && c.Factor <= 1e9):
		return Model{}, fmt.Errorf("a noise factor of %g is not possible: it must be above 0, and is 1 for Poisson counts", c.Factor)
	case c.Factor > 0 && c.Low != c.High:
		return Model{}, errors.New("give either a noise factor or a stretch to measure it on, not both")
	case slices.Min(trace.Signal) < 0:
		return Model{Basis: Unknown, Reason: "The signal goes below zero, so it has been processed and its noise is not known. Use the raw counts."}, nil
	case c.Factor > 0:
		return Model{Basis: Given, Factor: c.Factor, Scaled: c.Factor != 1, Reason: scaledBy(c.Factor) + ", as given."}, nil
	case c.Low != c.High:
		return c.measured(trace)
	case !trace.IsCounts:
		return Model{Basis: Unknown, Reason: "The signal is not counts per channel, so its noise is not known. " +
			"Measure it with the noise test on a flat stretch."}, nil
	}
	return screened(trace.Signal), nil
}

func scaledBy(factor float64) string {
	return fmt.Sprintf("The simulated noise is scaled to %.3g × √signal", factor)
}

func (c Choice) measured(trace calc.Trace) (Model, error) {
	test, err := Measure(trace, c.Low, c.High)
	switch {
	case err != nil:
		return Model{}, err
	case test.Verdict == NotFlat:
		return Model{}, fmt.Errorf("the noise test: the stretch from %g to %g eV is not flat; choose one without a peak or a curve", test.Low, test.High)
	case test.Verdict == Poisson:
		return Model{Basis: Measured, Factor: 1, Reason: test.String(), Test: &test}, nil
	}
	return Model{Basis: Measured, Factor: test.Factor, Scaled: true, Reason: test.String() + " " + scaledBy(test.Factor) + ".", Test: &test}, nil
}

// screened takes counts as Poisson unless they plainly are not. It only ever
// raises the noise: smoothing hides noise from differences but not from areas.
func screened(signal []float64) Model {
	model := Model{Basis: Assumed, Factor: 1, Reason: "The counts are taken as Poisson. The noise test on a flat stretch checks this."}
	factor, count := roughness(signal)
	margin := max(1.15, 1+6/math.Sqrt(float64(count)))
	switch {
	case count < 50:
	case factor > margin:
		return Model{Basis: Estimated, Factor: factor, Scaled: true, Reason: "The counts are not Poisson but noisier, " +
			"to judge by the differences between channels. " + scaledBy(factor) + ". The noise test on a flat stretch measures this better."}
	case factor < 1/margin:
		model.Reason = fmt.Sprintf("Neighbouring channels differ by only %.2f of Poisson noise, as after smoothing or merging of detectors. "+
			"Poisson noise is simulated all the same, since smoothing does not steady an area. The noise test on a flat stretch measures the noise.", factor)
	}
	return model
}

// roughness estimates the noise factor from sixth differences, which a smooth
// peak hardly reaches. It also gives the number of differences that it used.
func roughness(signal []float64) (factor float64, count int) {
	const fewestCounts = 5 // below this a difference is far from normal
	var differences []float64
	for i := 0; i+7 <= len(signal); i++ {
		difference, variance := 0.0, 0.0
		for j, weight := range [7]float64{1, -6, 15, -20, 15, -6, 1} {
			difference += weight * signal[i+j]
			variance += weight * weight * signal[i+j]
		}
		if variance > 924*fewestCounts {
			differences = append(differences, difference/math.Sqrt(variance))
		}
	}
	if len(differences) == 0 {
		return 0, 0
	}
	limit, sum := 3.5*robustSD(differences), 0.0
	for _, difference := range differences {
		if math.Abs(difference) <= limit {
			sum += difference * difference
			count++
		}
	}
	return math.Sqrt(sum / float64(max(count, 1))), count
}
