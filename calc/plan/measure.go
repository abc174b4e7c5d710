package plan

import (
	"cmp"
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
)

// Reach is the half-width that a scan needs: 1 eV in the first round (8.7.4),
// 0.5 eV after it (8.7.7).
func Reach(first bool) float64 {
	if first {
		return 1
	}
	return 0.5
}

// Measure is the scan that gives a position: just over 40 000 counts at the
// top, and a little more than the standard's reach on both sides.
func Measure(source calc.Source, known Peak, first bool, limits Limits) calc.Window {
	step := limits.step(known.step(source))
	// Chords need the signal to fall below 84 % on both sides.
	half := max(Reach(first), known.crown()) + known.slack()
	// An odd number of steps puts the top between two channels, where the six
	// fitted channels lie evenly about it and their ends are highest.
	steps := 2*math.Ceil(half/step-0.5-guard) + 1
	headroom := 1.035 + min(3*known.RateScatter, 0.5)
	if known.Measurements == 0 {
		headroom = 1.06
	}
	return limits.window(known.BE, max(steps, 7), step, known.dwell(headroom*peak.MinCounts))
}

func (p Peak) crown() float64 { return cmp.Or(p.Crown, peak.CrownPerFWHM*p.FWHM, 0.2) }

// slack is how far the next position may be from the estimate.
func (p Peak) slack() float64 { return min(max(0.045, 3*p.Scatter), 1) }

// step is that of Note 12, or finer when the ends of the six fitted channels
// would fall below 80 % (Note 13). They lie 2.5 steps from the top when the
// estimate is right, and never more than 3.
func (p Peak) step(source calc.Source) float64 {
	const grain = 0.005
	miss := max(0.02, 3*p.Scatter)
	if p.Measurements == 0 {
		miss = 0.04
	}
	crown := 0.97 * p.crown()
	widest := max((crown-miss)/2.5, crown/3.05)
	return min(peak.Step(source, p.FWHM), max(grain*math.Floor(widest/grain+guard), 2*grain))
}

// dwell is the time that brings the top to the given counts.
func (p Peak) dwell(counts float64) float64 {
	return roundUp(counts/max(p.Rate, 1), p.dwellDigits())
}

func (p Peak) dwellDigits() int {
	if p.CoarseDwell {
		return 1
	}
	return 3
}

// Refine updates what is known of a peak with a measurement of it. Recent
// measurements count most, so that the plan follows a drift.
func Refine(known Peak, sweep Sweep, position peak.Position) Peak {
	weight := 1 / float64(min(known.Measurements+1, 3))
	rate := position.Height
	outline, err := peak.Find(sweep.Trace, peak.Request{Near: position.BE})
	if err == nil {
		rate = outline.Height
		known.Crown = known.crown() + min(weight, 0.7)*(outline.Crown-known.crown())
	}
	if sweep.Trace.IsCounts {
		rate /= sweep.Dwell
	}
	if !calc.Finite(rate) || rate <= 0 {
		rate = known.Rate
	}
	if known.Measurements > 0 && known.Rate > 0 {
		const countingNoise = 0.005 // which the usual headroom already covers
		known.Scatter = blend(known.Scatter, position.BE-known.BE, known.Measurements)
		known.RateScatter = blend(known.RateScatter, max(math.Abs(rate/known.Rate-1)-countingNoise, 0), known.Measurements)
	}
	known.BE = follow(known.BE, position.BE, weight, 0.2)
	known.Rate = follow(known.Rate, rate, weight, 0.15*known.Rate)
	if position.FWHM > 0 && position.FWHM < 1.5*known.crown()/peak.CrownPerFWHM {
		known.FWHM += weight * (position.FWHM - known.FWHM)
	}
	known.CoarseDwell = known.CoarseDwell && hasOneDigit(sweep.Dwell)
	known.Measurements++
	return known
}

// follow moves an estimate towards a value, and all the way when they differ
// by a jump, which means that the instrument has changed.
func follow(estimate, value, weight, jump float64) float64 {
	if math.Abs(value-estimate) > jump {
		return value
	}
	return estimate + weight*(value-estimate)
}

// blend is the root mean square of n values, from that of the earlier ones.
func blend(rms, value float64, n int) float64 {
	return math.Sqrt(rms*rms + (value*value-rms*rms)/float64(n))
}

// Advice is the scan to suggest to an operator who runs it in other software,
// where nothing is known of the peak. It allows for an offset of 0.5 eV. Its
// dwell is only a start: what matters is more than 40 000 counts at the top.
func Advice(source calc.Source, line calc.Line, first bool) calc.Window {
	const allowance, usualFWHM = 0.5, 0.7
	centre, half := math.Round(10*source.Expected(line))/10, Reach(first)+allowance
	return calc.Window{Low: tidy(centre - half), High: tidy(centre + half), Step: peak.Step(source, usualFWHM), Dwell: 0.5}
}
