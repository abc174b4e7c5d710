package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/simulate"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
)

const (
	// oftenBounded is the share of refits at a bound that is worth a warning.
	oftenBounded = 0.16
	// detectionFactor is the number of standard deviations that an area must exceed.
	detectionFactor = 3
	// longTails is the share of a peak's area beyond the range that is worth a warning.
	longTails = 0.15
)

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
		j.study.Warn("The top of %s lies %+.3f eV from its fitted position, which is more than its uncertainty. "+
			"Try another shape, such as asymmetric or la.", name, shift)
	}
	return &shift
}

// judgeRank looks for a parameter that others can stand in for exactly. Refits
// would leave it near its start, and so give it a small, false spread.
func (j *job) judgeRank() {
	j.linearise(j.signal, j.x, false)
	if twin := j.decompose(0, 1e-11); twin >= 0 {
		j.study.Condemn(
			"The data cannot determine %s: other parameters can take its place. Use fewer peaks, or more links.",
			j.unknowns[twin].name,
		)
	}
}

// judgePeak withholds the uncertainties that would mislead, and reports whether
// the peak stands out of the noise. That is nil when the fit cannot tell.
func (j *job) judgePeak(peak int) *bool {
	component := j.model.Peaks[peak]
	quantities := j.quantities[peak]
	detected := simulate.Above(quantities[Area], detectionFactor)
	reason, doubt := "The peak is not detected.", ""
	if !detected {
		doubt = j.doubtOfAbsence(peak)
	}
	if doubt != "" {
		reason = "The fit has not settled this peak."
	}
	for _, role := range component.Shape.Roles() {
		quantity := quantities[role]
		index := j.bindings[peak][role].index
		switch {
		case index < 0:
			quantity.Withheld = "It is fixed, not measured."
		case !detected && role != Area && !j.sharedWithDetected(index, role):
			quantity.Withheld = reason
			j.absent[quantity] = true
		default:
			j.judgeBounds(quantity, index, peak)
		}
	}
	switch {
	case doubt != "":
		j.study.Warn("%s may well be there, but this fit cannot measure it: %s", component.Name, doubt)
		return nil
	case !detected && !j.study.Unsound:
		j.study.Warn("%s is not detected: its area is within three standard deviations of zero, "+
			"so it has no position or width.", component.Name)
	}
	return &detected
}

// doubtOfAbsence says why a peak that was not detected may still be there, or nothing.
func (j *job) doubtOfAbsence(peak int) string {
	low, high := j.reachOf(peak)
	if found := j.largestBump(j.scaled, low-wander/2, high+wander/2); found.deviations > clearBump {
		return fmt.Sprintf("the residuals show a peak at %.2f eV. Start it there, loosen its links and bounds, "+
			"or try another shape or background.", found.be)
	}
	if simulate.Above(j.quantities[peak][Area], detectionFactor/j.inflation) {
		return "its area stands out of the noise, but not out of the model's misfit. Improve the model."
	}
	return ""
}

// judgeTails warns of an area that rests mostly on the shape's formula.
func (j *job) judgeTails(peak Fitted) {
	if peak.BE == nil || peak.Area <= 0 {
		return
	}
	if beyond := 1 - integrate.Trapezoidal(j.be, peak.Curve)/peak.Area; beyond > longTails {
		j.study.Warn("%.0f %% of the area of %s lies beyond the range, where nothing was fitted. "+
			"That part rests on the shape alone.", 100*beyond, peak.Name)
	}
}

func (j *job) sharedWithDetected(index int, role Role) bool {
	for peak := range j.model.Peaks {
		if j.bindings[peak][role].index == index && simulate.Above(j.quantities[peak][Area], detectionFactor) {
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
	// So is a power so high that the tail is a Gaussian's.
	natural = natural || u.role >= Alpha && j.x[index] == high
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
	if held := len(
		outcomes,
	) - len(
		slices.DeleteFunc(slices.Clone(outcomes), bounded),
	); float64(
		held,
	) > oftenBounded*float64(
		len(outcomes),
	) {
		j.study.Warn(
			"%s meets a bound in %d of %d refits, so its uncertainty rests on that bound as well as on the data.",
			u.name,
			held,
			len(outcomes),
		)
	}
}

// judgeHeld takes a bound that the analyst set as a claim about the peak. A
// position or width that runs into one of the solver's own has found no peak.
func (j *job) judgeHeld(u unknown, value float64) {
	peak := j.model.Peaks[u.peak]
	given := peak.Parameter(u.role)
	switch {
	case u.role > FWHM || value == or(given.Min, math.NaN()) || value == or(given.Max, math.NaN()):
		j.study.Warn(
			"%s is held at its bound of %.6g, so it is not measured, and the other figures hold only if that bound is true.",
			u.name,
			value,
		)
	case u.role == BE:
		j.study.Condemn(
			"%s stopped at %.2f eV, which is %g eV from its start or the end of the range, and is not its position. "+
				"Start it nearer to its top, in a range that holds both its sides.",
			peak.Name,
			value,
			wander,
		)
	case value <= u.low:
		j.study.Condemn(
			"%s is no wider than one channel: it is a spike, or the step is too coarse for it. If its width is known, fix it.",
			peak.Name,
		)
	default:
		j.study.Condemn(
			"%s is as wide as the range, so it cannot be told from the background. Widen the range, or bound its width.",
			peak.Name,
		)
	}
}
