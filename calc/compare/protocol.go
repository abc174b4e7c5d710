package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// The limits of the protocol (section 3.1).
const (
	mostOffTarget = 0.10
	fewestRuns    = 3
	// mostBackground is a multiple of a visit's lowest target.
	mostBackground = 2
)

// Check is one rule of the protocol. It passes when it has no faults.
type Check struct {
	// Rule is "target", "runs" or "background".
	Rule        string   `json:"rule"`
	Requirement string   `json:"requirement"`
	Faults      []string `json:"faults"`
}

// OnTarget reports whether the generated pressure is within 10 % of the target.
func (r Reading) OnTarget() bool { return r.offTarget() <= mostOffTarget+guard }

func (r Reading) offTarget() float64 { return math.Abs(r.Generated/r.Target - 1) }

func checkProtocol(ratios []*Ratio, reference string) []Check {
	target := Check{"target", "generated pressures within 10 % of their targets", []string{}}
	runs := Check{"runs", "at least three runs at each target", []string{}}
	for _, ratio := range ratios {
		worst := slices.MaxFunc(ratio.readings, func(a, b Reading) int { return cmp.Compare(a.offTarget(), b.offTarget()) })
		if !worst.OnTarget() {
			target.Faults = append(target.Faults, fmt.Sprintf("%s, run %s: %g Pa is %.1f %% off", ratio.place(), worst.Run, worst.Generated, 100*worst.offTarget()))
		}
		if ratio.Runs < fewestRuns {
			runs.Faults = append(runs.Faults, fmt.Sprintf("%s: only %d", ratio.place(), ratio.Runs))
		}
	}
	return []Check{target, runs, checkBackgrounds(ratios, reference)}
}

// checkBackgrounds spares the reference gauge, since the background of a
// spinning rotor is its residual drag.
func checkBackgrounds(ratios []*Ratio, reference string) Check {
	check := Check{"background", "backgrounds under twice the cycle's lowest target", []string{}}
	for _, visit := range visits(ratios) {
		own := where(ratios, func(r *Ratio) bool { return r.Visit == visit })
		limit := mostBackground * targets(own)[0]
		for _, gauge := range distinct(own, func(r *Ratio) string { return r.Gauge }) {
			highest, missing := 0.0, false
			for _, ratio := range where(own, func(r *Ratio) bool { return r.Gauge == gauge && gauge != reference }) {
				for _, r := range ratio.readings {
					highest, missing = max(highest, r.Background), missing || r.NoBackground
				}
			}
			if highest >= limit*(1-guard) {
				check.Faults = append(check.Faults, fmt.Sprintf("%s, %s: %g Pa is not under %g Pa", visit, gauge, highest, limit))
			}
			if missing {
				check.Faults = append(check.Faults, fmt.Sprintf("%s, %s: a reading has no background, and 0 is used", visit, gauge))
			}
		}
	}
	return check
}

// stuckDisplays warns of readings that never vary, where the display's step
// would have to stand in for their scatter but is not known.
func stuckDisplays(ratios []*Ratio) []string {
	stuck := where(ratios, func(r *Ratio) bool {
		return r.Runs > 1 && !slices.ContainsFunc(r.readings, func(other Reading) bool {
			return other.Shown != r.readings[0].Shown || other.Resolution > 0
		})
	})
	var warnings []string
	for _, gauge := range distinct(stuck, func(r *Ratio) string { return r.Gauge }) {
		warnings = append(warnings, gauge+" shows the same reading in every run at some target. Its display resolution counts there, but is not given.")
	}
	return warnings
}
