package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/internal/simulate"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

const (
	// grossMisfit is the size of the residuals beyond noise, against the size of
	// the peaks, at which no scaling of the noise can stand for the model's error.
	grossMisfit = 0.15
	// oftenBounded is the share of refits at a bound that is worth a warning.
	oftenBounded = 0.16
)

// judgeFit compares the residuals with the noise. When they are clearly larger
// it simulates noise of their size instead, allowing for their running together.
func (j *job) judgeFit() {
	freedom := float64(len(j.be) - len(j.unknowns))
	residuals := floats.SubTo(make([]float64, len(j.be)), j.signal, j.at.total)
	misfit, peaks := floats.Dot(residuals, residuals), floats.Dot(j.at.peaks, j.at.peaks)
	if !j.noise.Known() {
		// Noise leaves neighbouring residuals unrelated, and a wrong model does not.
		if rho := background.Correlation(residuals, 1); rho > 0.5 {
			j.judgeMisfit(misfit*rho, peaks)
		}
		return
	}
	expected, doubt := j.noise.Factor, 2/freedom
	if test := j.noise.Test; test != nil && j.noise.Scaled {
		expected, doubt = test.ResidualSD, (doubt+2/float64(test.Channels))*test.Factor/test.ResidualSD
	}
	reduced := j.chi2 / freedom / (expected * expected)
	j.reducedChi2 = &reduced
	if reduced <= 1+4*math.Sqrt(doubt) {
		return
	}
	for i, weight := range j.weights {
		residuals[i] *= math.Sqrt(weight)
	}
	// Without a correlation the excess is noise, however large.
	if background.Persistence(residuals) > 1 || len(residuals) < 50 {
		j.judgeMisfit(misfit*(1-1/reduced), peaks)
	}
	factor := max(math.Sqrt(j.chi2/freedom)*background.Persistence(residuals), j.noise.Factor)
	j.noise = noise.Model{Basis: noise.Residuals, Factor: factor, Scaled: true, Test: j.noise.Test, Reason: fmt.Sprintf(
		"The model does not fit within the noise (reduced χ² %.1f). The simulated noise is scaled to %.3g × √signal, to match the residuals. "+
			"That is a rough allowance: another shape or background may move the results by more.", reduced, factor)}
}

// topShift is how far the spectrum's top lies from a peak's fitted position,
// when the model does not fit. The scale is calibrated on tops (8.8.1), and a
// symmetric shape on a skewed line misses the top by far more than noise does.
func (j *job) topShift(name string, curve, slope []float64) *float64 {
	var slopes, residuals, heights []float64
	// The channels above 85 % of the height, as for a calibration peak, and at least four.
	sorted := slices.Sorted(slices.Values(curve))
	least := min(0.85*sorted[len(sorted)-1], sorted[len(sorted)-5])
	for i, height := range curve {
		if height > least {
			// Each is a share of the curve, so that an error of height is a constant.
			slopes, residuals = append(slopes, slope[i]/height), append(residuals, (j.signal[i]-j.at.total[i])/height)
			heights = append(heights, height)
		}
	}
	if j.noise.Basis != noise.Residuals || len(slopes) < 3 {
		return nil
	}
	_, shift := stat.LinearRegression(slopes, residuals, heights, false)
	if !calc.Finite(shift) {
		return nil
	}
	if u := j.study.Find(name + ".be").U; u != nil && math.Abs(shift) > 2**u {
		j.study.Warn("The top of %s lies %+.3f eV from its fitted position, which is more than its uncertainty. Try another shape, such as asymmetric.", name, shift)
	}
	return &shift
}

func (j *job) judgeMisfit(misfit, peaks float64) {
	if misfit > grossMisfit*grossMisfit*peaks {
		j.study.Condemn("The model does not describe the spectrum: beyond noise, its residuals are more than %.0f %% of its peaks. "+
			"Add or move a peak, or change the range, shape or background.", 100*grossMisfit)
	}
}

// judgeRank looks for a parameter that others can stand in for exactly. Refits
// would leave it near its start, and so give it a small, false spread.
func (j *job) judgeRank() {
	j.linearise(j.signal, j.x, false)
	if twin := j.decompose(0, 1e-11); twin >= 0 {
		j.study.Condemn("The data cannot determine %s: other parameters can take its place. Use fewer peaks, or more links.", j.unknowns[twin].name)
	}
}

// judgePeak withholds the uncertainties that would mislead, and reports whether
// the peak stands out of the noise.
func (j *job) judgePeak(peak int) bool {
	component, quantities := j.model.Peaks[peak], j.quantities[peak]
	detected := simulate.Above(quantities[Area], 3)
	for _, role := range component.Shape.Roles() {
		quantity, index := quantities[role], j.bindings[peak][role].index
		switch {
		case index < 0:
			quantity.Withheld = "It is fixed, not measured."
		case !detected && role != Area && !j.sharedWithDetected(index, role):
			quantity.Withheld, j.absent[quantity] = "The peak is not detected.", true
		default:
			j.judgeBounds(quantity, index, peak)
		}
	}
	if !detected && !j.study.Unsound {
		j.study.Warn("%s is not detected: its area is within three standard deviations of zero, so it has no position or width.", component.Name)
	}
	return detected
}

func (j *job) sharedWithDetected(index int, role Role) bool {
	for peak := range j.model.Peaks {
		if j.bindings[peak][role].index == index && simulate.Above(j.quantities[peak][Area], 3) {
			return true
		}
	}
	return false
}

func (j *job) judgeBounds(quantity *montecarlo.Quantity, index, peak int) {
	u := j.unknowns[index]
	bounded := func(x float64) bool { return x <= u.low || x >= u.high }
	low, high := u.role.limits(j.model.Peaks[u.peak].Shape)
	// A pure Gaussian or Lorentzian, or no area at all, is an answer and not a restraint.
	natural := (u.role == Mix || u.role == Area) && u.low == low && u.high == high
	if bounded(j.x[index]) {
		quantity.Withheld = fmt.Sprintf("It is at its bound of %.6g.", quantity.Value)
		if !natural && u.peak == peak {
			j.judgeHeld(u, j.x[index])
		}
		return
	}
	if natural || u.peak != peak {
		return
	}
	outcomes := quantity.Outcomes
	if held := len(outcomes) - len(slices.DeleteFunc(slices.Clone(outcomes), bounded)); float64(held) > oftenBounded*float64(len(outcomes)) {
		j.study.Warn("%s meets a bound in %d of %d refits, so its uncertainty rests on that bound as well as on the data.", u.name, held, len(outcomes))
	}
}

// judgeHeld takes a bound that the analyst set as a claim about the peak. A
// position or width that runs into one of the solver's own has found no peak.
func (j *job) judgeHeld(u unknown, value float64) {
	peak := j.model.Peaks[u.peak]
	given := peak.Parameters[u.role]
	switch {
	case u.role > FWHM || value == or(given.Min, math.NaN()) || value == or(given.Max, math.NaN()):
		j.study.Warn("%s is held at its bound of %.6g, so it is not measured, and the other figures hold only if that bound is true.", u.name, value)
	case u.role == BE:
		j.study.Condemn("%s stopped at %.2f eV, which is %g eV from its start or the end of the range, and is not its position. "+
			"Start it nearer to its top, in a range that holds both its sides.", peak.Name, value, wander)
	case value <= u.low:
		j.study.Condemn("%s is no wider than one channel: it is a spike, or the step is too coarse for it. If its width is known, fix it.", peak.Name)
	default:
		j.study.Condemn("%s is as wide as the range, so it cannot be told from the background. Widen the range, or bound its width.", peak.Name)
	}
}
