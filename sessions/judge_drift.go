package sessions

import (
	"time"

	"example.com/xpscal/calc"
)

const (
	// trendWindow is how far back a trend looks, so that it follows the seasons (8.14.3).
	trendWindow = 183 * day
	week        = 7 * day
)

// driftRecord is the drift that a setup's sound checks have shown.
type driftRecord struct {
	// stretches are split wherever the scale was corrected or changed.
	stretches [][]driftPoint
	// excursion is the rate, in eV per month, that checks at the warning limit
	// or beyond have shown, whatever their sign. It is 0 when there is none.
	excursion float64
	// hasLeapt is true from a check that was out of tolerance until the next good one.
	hasLeapt bool
}

type driftPoint struct {
	at    time.Time
	drift calc.Offsets
	// isAssumed is true for the zero after an adjustment that was not recorded in full.
	isAssumed bool
}

// interrupt begins a stretch whose level is not known.
func (r *driftRecord) interrupt() { r.stretches = append(r.stretches, nil) }

// restart begins a stretch at a drift of zero.
func (r *driftRecord) restart(at time.Time, isMeasured bool) {
	r.stretches = append(r.stretches, []driftPoint{{at: at, isAssumed: !isMeasured}})
}

// add keeps the last of points that are close in time, so that a day of hourly pairs counts once.
func (r *driftRecord) add(check Check) {
	// The maker's routine may set the scale, so it shows no drift since the point before.
	if len(r.stretches) == 0 || check.MakersOwn {
		r.interrupt()
	}
	points := r.stretches[len(r.stretches)-1]
	if previous := last(points); previous != nil && check.Measured.Sub(previous.at) < workingDay {
		points = points[:len(points)-1]
	}
	if len(points) > 0 {
		r.revise(check, points)
	}
	r.stretches[len(r.stretches)-1] = append(points, driftPoint{at: check.Measured, drift: check.Drift})
}

// revise shortens the interval in proportion to a check at the warning limit or
// beyond (8.14.3). A good check lets it grow to twice the time that the scale held.
func (r *driftRecord) revise(check Check, earlier []driftPoint) {
	room := roomOf(check)
	elapsed := months(check.Measured.Sub(earlier[0].at))
	rate := earlier[0].distanceTo(check) / elapsed
	if check.State == calc.InCalibration {
		r.excursion = min(r.excursion, max(rate, room/(2*elapsed)))
		if r.excursion*calc.LongestInterval <= room {
			r.excursion = 0
		}
		r.forgetLeap()
		return
	}
	r.hasLeapt = r.hasLeapt || check.State == calc.OutOfTolerance
	// A long calm must not hide a recent jump. What chance explains is no jump.
	previous := earlier[len(earlier)-1]
	jump := previous.distanceTo(check) - check.Ucl95(check.M)
	rate = max(rate, jump/months(check.Measured.Sub(previous.at)))
	// Scatter alone can reach the warning limit, and must not spiral the interval down to nothing.
	shortest := day
	if check.State == calc.Warning {
		shortest = week
	}
	r.excursion = max(min(rate, room/months(shortest)), r.excursion/2)
}

// forgetLeap begins the trend afresh once the scale has held again. A single
// leap would otherwise pass for steady drift for half a year.
func (r *driftRecord) forgetLeap() {
	if r.hasLeapt {
		r.stretches = r.stretches[len(r.stretches)-1:]
		r.hasLeapt = false
	}
}

func (p driftPoint) distanceTo(check Check) float64 {
	return calc.Offsets{Gold: check.Drift.Gold - p.drift.Gold, Copper: check.Drift.Copper - p.drift.Copper}.Largest()
}

// trend fits the points of the window that ends at the last one.
func (r *driftRecord) trend(sigma float64) (calc.Trend, bool) {
	var end time.Time
	for _, points := range r.stretches {
		if len(points) > 0 {
			end = points[len(points)-1].at
		}
	}
	var recent [][]calc.DriftPoint
	for _, points := range r.stretches {
		var kept []calc.DriftPoint
		for _, point := range points {
			if !point.isAssumed && end.Sub(point.at) <= trendWindow {
				kept = append(kept, calc.DriftPoint{Months: months(point.at.Sub(end)), Drift: point.drift})
			}
		}
		if kept != nil {
			recent = append(recent, kept)
		}
	}
	return calc.FitTrend(recent, sigma)
}
