package rig

import (
	"fmt"
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/internal/sweep"
)

// slack keeps rounding noise from costing a whole step.
const slack = 1e-6

// energy ties set-points to kinetic energy: KE = Offset + PerUnit × set-point.
type energy struct {
	PerUnit    float64   `toml:"ev_per_unit"`
	Offset     float64   `toml:"offset_ev"`
	UnitStep   float64   `toml:"unit_step"`
	Limits     []float64 `toml:"limits"`
	Settle     float64   `toml:"settle_s"`
	JumpSettle float64   `toml:"jump_settle_s"`
}

func (e energy) finest() float64 { return sweep.Tidy(math.Abs(e.PerUnit) * e.UnitStep) }

func (e energy) kinetic(setpoint float64) float64 { return e.Offset + e.PerUnit*setpoint }

// Reach is the finest step, and the kinetic energies at the limits.
func (p *Profile) Reach() (finest, lowest, highest float64) {
	a, b := p.Energy.kinetic(p.Energy.Limits[0]), p.Energy.kinetic(p.Energy.Limits[1])
	return p.Energy.finest(), min(a, b), max(a, b)
}

// setpoints covers a window, kinetic energy rising, in equal steps that the
// source can make and that are no coarser than asked. It refuses the whole
// sweep if any value, as the formats send it, would be outside the limits.
func (e energy) setpoints(w calc.Window, hv float64, formats []string) ([]float64, error) {
	stride := math.Floor(w.Step/e.finest() + slack)
	if stride < 1 {
		return nil, fmt.Errorf("a step of %g eV is finer than the %g eV that the source can make", w.Step, e.finest())
	}
	code := func(be float64) float64 { return math.Round((hv - be - e.Offset) / e.PerUnit / e.UnitStep) }
	first, last := code(w.High), code(w.Low)
	points := make([]float64, max(int(math.Round(math.Abs(last-first)/stride)), 1)+1)
	for i := range points {
		// Adding 0 turns −0 into 0.
		points[i] = (first+float64(i)*math.Copysign(stride, e.PerUnit))*e.UnitStep + 0
		for _, format := range formats {
			if sent := asSent(format, points[i]); sent < e.Limits[0] || sent > e.Limits[1] {
				a, b := hv-e.kinetic(e.Limits[0]), hv-e.kinetic(e.Limits[1])
				return nil, fmt.Errorf("the scan from %g to %g eV needs the set-point %g, outside the profile's limits of %g to %g (binding energy %.1f to %.1f eV)",
					w.Low, w.High, sent, e.Limits[0], e.Limits[1], min(a, b), max(a, b))
			}
		}
	}
	return points, nil
}

// gating says which counting times a counter can make.
type gating struct {
	UnitsPerSecond float64 `toml:"units_per_s"`
	Digits         int     `toml:"significant_digits"`
	UnitStep       float64 `toml:"unit_step"`
	Shortest       float64 `toml:"min_s"`
	Longest        float64 `toml:"max_s"`
}

const (
	// gateCost is roughly the seconds that starting and reading one gate take
	// at 9600 baud.
	gateCost = 0.03
	// extraGates is how many more gates than the fewest are considered.
	extraGates = 16
)

// roundUp is the shortest gate, in the counter's units, of at least so many seconds.
func (g gating) roundUp(seconds float64) float64 {
	units := max(seconds, g.Shortest) * g.UnitsPerSecond
	up := func(step float64) { units = math.Ceil(units/step*(1-1e-12)) * step }
	if g.UnitStep > 0 {
		up(g.UnitStep)
	}
	// Six digits are more than enough, and survive any format.
	digits := 6
	if g.Digits > 0 {
		digits = g.Digits
	}
	up(math.Pow(10, math.Floor(math.Log10(units))+1-float64(digits)))
	return asSent("%.15g", units)
}

// split chooses the gate that gives a dwell in the least time when it is
// repeated. A counter that keeps one digit does 1.1 s as 2 × 0.6, not as 1 × 2.
func (g gating) split(dwell float64) (units float64, err error) {
	fewest := 1.0
	if g.Longest > 0 {
		fewest = math.Ceil(dwell / g.Longest)
	}
	least := math.Inf(1)
	for gates := fewest; gates <= 2*fewest+extraGates; gates++ {
		gate := g.roundUp(dwell / gates)
		seconds := gate / g.UnitsPerSecond
		if cost := gates * (seconds + gateCost); cost < least && (g.Longest == 0 || seconds <= g.Longest*(1+slack)) {
			least, units = cost, gate
		}
	}
	if units == 0 {
		return 0, fmt.Errorf("the profile's [dwell] table allows no gate for a dwell of %g s", dwell)
	}
	return units, nil
}
