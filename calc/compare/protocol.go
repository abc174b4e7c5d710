package compare

import (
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

// checkProtocol spares the reference gauge the rule on background, since that of
// a spinning rotor is its residual drag.
func checkProtocol(ratios []*Ratio, reference string) []Check {
	target := Check{"target", "generated pressures within 10 % of their targets", []string{}}
	runs := Check{"runs", "at least three runs at each target", []string{}}
	background := Check{"background", "backgrounds under twice the cycle's lowest target", []string{}}
	lowest, highest := map[Visit]float64{}, map[place]float64{}
	for _, ratio := range ratios {
		if known, seen := lowest[ratio.Visit]; !seen || ratio.Target < known {
			lowest[ratio.Visit] = ratio.Target
		}
		worst := ratio.readings[0]
		for _, r := range ratio.readings {
			if r.offTarget() > worst.offTarget() {
				worst = r
			}
			gauge := place{Visit: r.Visit, gauge: r.Gauge}
			highest[gauge] = max(highest[gauge], r.Background)
		}
		if !worst.OnTarget() {
			target.Faults = append(target.Faults, fmt.Sprintf("%s, run %s: %g Pa is %.1f %% off", ratio.place(), worst.Run, worst.Generated, 100*worst.offTarget()))
		}
		if ratio.Runs < fewestRuns {
			runs.Faults = append(runs.Faults, fmt.Sprintf("%s: only %d", ratio.place(), ratio.Runs))
		}
	}
	for _, gauge := range distinct(ratios, func(r *Ratio) place { return place{Visit: r.Visit, gauge: r.Gauge} }) {
		if limit := mostBackground * lowest[gauge.Visit]; gauge.gauge != reference && highest[gauge] >= limit*(1-guard) {
			background.Faults = append(background.Faults, fmt.Sprintf("%s, %s: %g Pa is not under %g Pa", gauge.Visit, gauge.gauge, highest[gauge], limit))
		}
	}
	return []Check{target, runs, background}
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
