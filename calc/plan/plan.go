// Package plan chooses the window, step and dwell of each scan, so that the
// conditions of ASTM E2108-16, 8.7 are met in little more than the least time.
// Every function depends only on the scans so far, so a session can resume
// anywhere. Energies are in eV and times in seconds.
package plan

import (
	"math"
	"strconv"

	"example.com/xpscal/calc"
)

// Sweep is a finished scan as the instrument really took it.
type Sweep struct {
	// Trace holds counts or, when IsCounts is false, counts per second.
	Trace calc.Trace
	// Dwell is the time per channel.
	Dwell float64
}

// Peak is what is known of a line on this instrument. Its JSON form is part of
// the log format. Only BE, FWHM and Rate are needed to plan from.
type Peak struct {
	BE   float64 `json:"be"`
	FWHM float64 `json:"fwhm"`
	// Rate is in counts per second at the top.
	Rate float64 `json:"rate"`
	// Crown is the half-width of the top at 80 % of its height.
	Crown float64 `json:"crown,omitempty"`
	// Measurements counts the scans that have refined the estimate.
	Measurements int `json:"measurements,omitempty"`
	// Scatter and RateScatter are the standard deviations of the position and
	// of the relative rate from one placement to the next.
	Scatter     float64 `json:"scatter,omitempty"`
	RateScatter float64 `json:"rate_scatter,omitempty"`
	// CoarseDwell is true when the instrument keeps one digit of a dwell.
	CoarseDwell bool `json:"coarse_dwell,omitempty"`
}

// Limits are those of the hardware.
type Limits struct {
	// FinestStep is the energy step of the hardware, or 0 when it sets no limit.
	FinestStep float64
	// LeastDwell is the shortest time for a channel, or 0 when there is no limit.
	LeastDwell float64
}

// guard keeps a value that is whole but for rounding from moving by one.
const guard = 1e-6

// step is the largest that the hardware can make without passing wanted.
func (l Limits) step(wanted float64) float64 {
	if l.FinestStep <= 0 {
		return tidy(wanted)
	}
	return tidy(l.FinestStep * max(math.Floor(wanted/l.FinestStep+guard), 1))
}

// snap moves an energy to the nearest that the hardware can set.
func (l Limits) snap(energy float64) float64 {
	grid := 0.005
	if l.FinestStep > 0 {
		grid = l.FinestStep
	}
	return grid * math.Round(energy/grid)
}

// window is the given number of steps about a centre.
func (l Limits) window(centre, steps, step, dwell float64) calc.Window {
	low := l.snap(centre - steps*step/2)
	return calc.Window{Low: tidy(low), High: tidy(low + steps*step), Step: step, Dwell: max(dwell, l.LeastDwell)}
}

// tidy drops the binary dust from a figure that people will read.
func tidy(value float64) float64 { return math.Round(value*1e9) / 1e9 }

// roundUp keeps the given number of significant digits.
func roundUp(value float64, digits int) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(value))-float64(digits-1))
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(unit*math.Ceil(value/unit-guard), 'g', digits, 64), 64)
	return rounded
}

func hasOneDigit(dwell float64) bool { return math.Abs(roundUp(dwell, 1)/dwell-1) < guard }

// counts is the sweep's trace in counts.
func (s Sweep) counts() calc.Trace {
	if s.Trace.IsCounts {
		return s.Trace
	}
	trace := calc.Trace{BE: s.Trace.BE, Signal: make([]float64, len(s.Trace.Signal)), IsCounts: true}
	for i, rate := range s.Trace.Signal {
		trace.Signal[i] = rate * s.Dwell
	}
	return trace
}
