// Package noise says how noisy a spectrum is, as a multiple of the Poisson
// noise √N that pure counting would give.
package noise

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/background"
)

// Verdict is what the noise test found.
type Verdict string

// The verdicts.
const (
	Poisson   Verdict = "poisson"
	Quieter   Verdict = "quieter"
	Noisier   Verdict = "noisier"
	Smoothed  Verdict = "smoothed" // neighbouring channels share their noise
	NotCounts Verdict = "not_counts"
	NotFlat   Verdict = "not_flat" // the stretch holds a peak or a curve, so it shows nothing
)

const (
	fewestChannels = 20
	// falseAlarms is the share of true Poisson stretches that the χ² test rejects.
	falseAlarms = 0.005
)

// Test is the noise test on one flat stretch.
type Test struct {
	Low      float64 `json:"low"`
	High     float64 `json:"high"`
	Channels int     `json:"channels"`
	// ResidualSD is the scatter about the regression line, in units of √signal.
	ResidualSD float64 `json:"residual_sd"`
	// PoissonLow and PoissonHigh bound the ResidualSD of Poisson counts.
	PoissonLow  float64 `json:"poisson_low"`
	PoissonHigh float64 `json:"poisson_high"`
	// Correlation is that between the residuals of neighbouring channels.
	Correlation float64 `json:"correlation"`
	// Factor is the noise of a sum over many channels, as a multiple of Poisson
	// noise. It exceeds ResidualSD when the channels are correlated.
	Factor  float64 `json:"factor"`
	Verdict Verdict `json:"verdict"`

	BE, Signal, Line []float64 `json:"-"`
}

// Measure runs the noise test between two binding energies.
func Measure(trace calc.Trace, low, high float64) (Test, error) {
	trace, err := trace.Ascending()
	if err != nil {
		return Test{}, err
	}
	span, err := background.Between(trace.BE, low, high, fewestChannels)
	if err != nil {
		return Test{}, fmt.Errorf("the noise test: %w", err)
	}
	test := Test{Low: min(low, high), High: max(low, high), Channels: span.Len(), BE: span.Of(trace.BE), Signal: span.Of(trace.Signal)}
	if test.Line, err = regression(test.BE, test.Signal); err != nil {
		return Test{}, err
	}
	residuals, sum := make([]float64, test.Channels), 0.0
	for i, level := range test.Line {
		residuals[i] = (test.Signal[i] - level) / math.Sqrt(level)
		sum += residuals[i] * residuals[i]
	}
	freedom := float64(test.Channels - 2)
	test.ResidualSD = math.Sqrt(sum / freedom)
	if !(test.ResidualSD > 1e-9*math.Sqrt(test.Line[0])) || !calc.Finite(test.ResidualSD) {
		return Test{}, errors.New("the noise test: the stretch has no noise that can be measured")
	}
	quantile := func(p float64) float64 { return math.Sqrt(2 * mathext.GammaIncRegInv(freedom/2, p) / freedom) }
	test.PoissonLow, test.PoissonHigh = quantile(falseAlarms/2), quantile(1-falseAlarms/2)
	test.Correlation = background.Correlation(residuals, 1)
	test.Factor = test.ResidualSD * background.Persistence(residuals)
	test.Verdict = test.judge(residuals, trace.IsCounts)
	return test, nil
}

// regression minimises χ², with each channel's variance taken from the line.
func regression(x, y []float64) ([]float64, error) {
	line, weights := make([]float64, len(x)), slices.Repeat([]float64{1}, len(x))
	for range 3 {
		intercept, slope := stat.LinearRegression(x, y, weights, false)
		for i := range x {
			if line[i] = intercept + slope*x[i]; !(line[i] > 0) {
				return nil, errors.New("the noise test needs a flat stretch whose signal stays above zero")
			}
		}
		for i := range x {
			weights[i] = line[0] / line[i]
		}
	}
	return line, nil
}

func (t Test) judge(residuals []float64, isCounts bool) Verdict {
	// Smoothing alone leaves the factor of counts near 1, and structure raises it.
	excess := !isCounts || t.ResidualSD > t.PoissonHigh || t.Factor > 1.5
	switch {
	case excess && structured(residuals, isCounts):
		return NotFlat
	case !isCounts:
		return NotCounts
	case t.Factor > t.ResidualSD:
		return Smoothed
	case t.ResidualSD > t.PoissonHigh:
		return Noisier
	case t.ResidualSD < t.PoissonLow:
		return Quieter
	}
	return Poisson
}

// structured looks for a narrow peak, and for a correlation that reaches
// further than a detector's merging of channels does.
func structured(residuals []float64, isCounts bool) bool {
	middle := stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(residuals)), nil)
	centred := make([]float64, len(residuals))
	for i, residual := range residuals {
		centred[i] = residual - middle
	}
	typical := robustSD(centred)
	if isCounts {
		typical = max(typical, 1)
	}
	far := (background.Correlation(residuals, 4) + background.Correlation(residuals, 5)) / 2
	return slices.Max(centred) > 6*typical || far > min(max(0.2, 3.5/math.Sqrt(float64(len(residuals)))), 0.5) ||
		background.Correlation(residuals, 1) > 0.85
}

// robustSD is the standard deviation about zero that the median size implies.
func robustSD(values []float64) float64 {
	sizes := make([]float64, len(values))
	for i, value := range values {
		sizes[i] = math.Abs(value)
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2] / 0.6745
}

// String states the verdict with its figures.
func (t Test) String() string {
	figures := fmt.Sprintf("the residual standard deviation from %g to %g eV is %.3g", t.Low, t.High, t.ResidualSD)
	expected := fmt.Sprintf("%s, where Poisson counts give %.2f to %.2f", figures, t.PoissonLow, t.PoissonHigh)
	switch t.Verdict {
	case Poisson:
		return "The counts are Poisson: " + expected + "."
	case Quieter:
		return "The counts are not Poisson but quieter: " + expected + "."
	case Noisier:
		return "The counts are not Poisson but noisier: " + expected + "."
	case Smoothed:
		return fmt.Sprintf("The counts are not Poisson: %s, and neighbouring channels share their noise (correlation %.2f), "+
			"as after smoothing or merging of detectors.", expected, t.Correlation)
	case NotCounts:
		return "The signal is not counts, so it cannot be Poisson: " + figures + " × √signal."
	}
	return fmt.Sprintf("The stretch from %g to %g eV is not flat: it holds a peak or a curve. Choose another.", t.Low, t.High)
}
