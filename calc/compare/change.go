package compare

import (
	"fmt"
	"math"
	"strings"
)

// Change is how one gauge's calibration ratio moved from the first cycle on one
// pressure standard to the last (Tables 7 and 9).
type Change struct {
	Gauge string `json:"gauge"`
	// Standard is LABORATORY or LABORATORY/SYSTEM.
	Standard   string `json:"standard"`
	FirstCycle string `json:"first_cycle"`
	LastCycle  string `json:"last_cycle"`
	// Travelled is false for a check gauge, which stayed in one laboratory and so tests its standard.
	Travelled bool           `json:"travelled"`
	Targets   []TargetChange `json:"pressures"`
	// Relative is the mean size of the changes, and UStandard the mean relative
	// uncertainty of the standard at the same targets.
	Relative  float64 `json:"relative"`
	UStandard float64 `json:"u_standard_relative"`
	// Stable says that half the change, which is its uncertainty (Eq. 9), is no
	// more than that of the standard (section 6). It is nil when that is 0.
	Stable *bool `json:"stable"`
}

// TargetChange is a Change at one target pressure.
type TargetChange struct {
	Target float64 `json:"target_pa"`
	First  float64 `json:"first_ratio"`
	Last   float64 `json:"last_ratio"`
	// Shift is Last − First.
	Shift float64 `json:"shift"`
}

// changes covers every gauge, whether or not it enters the comparison.
func changes(ratios []*Ratio) []Change {
	all := []Change{}
	for _, own := range byGaugeAndStandard(ratios) {
		cycles := visits(own)
		first, last := cycles[0], cycles[len(cycles)-1]
		gauge := own[0].Gauge
		change := Change{
			Gauge: gauge, Standard: first.Standard(), FirstCycle: first.Cycle, LastCycle: last.Cycle,
			Travelled: len(laboratories(where(ratios, func(r *Ratio) bool { return r.Gauge == gauge }))) > 1,
		}
		if first != last {
			change.compare(byTarget(own, first), byTarget(own, last), targets(own))
		}
		if change.Targets != nil {
			all = append(all, change)
		}
	}
	return all
}

func (c *Change) compare(first, last map[float64]*Ratio, targets []float64) {
	var relative, uStandard float64
	for _, target := range targets {
		before, after := first[target], last[target]
		if before == nil || after == nil {
			continue
		}
		shift := after.Ratio - before.Ratio
		c.Targets = append(c.Targets, TargetChange{Target: target, First: before.Ratio, Last: after.Ratio, Shift: shift})
		relative += math.Abs(shift) / before.Ratio
		uStandard += (before.uStandard + after.uStandard) / 2 / target
	}
	if c.Targets == nil {
		return
	}
	c.Relative = relative / float64(len(c.Targets))
	c.UStandard = uStandard / float64(len(c.Targets))
	if c.UStandard > 0 {
		c.Stable = new(c.Relative/2 <= c.UStandard)
	}
}

// byGaugeAndStandard groups the ratios, in order of first appearance.
func byGaugeAndStandard(ratios []*Ratio) [][]*Ratio {
	type group struct{ gauge, standard string }
	of := func(r *Ratio) group { return group{gauge: r.Gauge, standard: r.Standard()} }
	var groups [][]*Ratio
	for _, key := range distinct(ratios, of) {
		groups = append(groups, where(ratios, func(r *Ratio) bool { return of(r) == key }))
	}
	return groups
}

func byTarget(ratios []*Ratio, visit Visit) map[float64]*Ratio {
	found := map[float64]*Ratio{}
	for _, r := range ratios {
		if r.Visit == visit {
			found[r.Target] = r
		}
	}
	return found
}

// warnOfChanges names the gauges that moved by more than their standard is uncertain.
// It spares those whose change in sensitivity the reference gauge takes out.
func (a *analysis) warnOfChanges() {
	for _, c := range a.changes {
		isNormalised := a.Reference != "" && c.Gauge != a.Reference && c.Travelled && len(c.Targets) > 1
		if c.Stable == nil || *c.Stable || isNormalised {
			continue
		}
		cause := "It was not stable enough for a transfer gauge."
		switch {
		case !c.Travelled:
			cause = "It did not travel, so either it or the standard has changed."
		case c.Gauge == a.Reference:
			cause = "It is the reference gauge, so every result carries that change: choose a steadier one if there is one."
		}
		a.warn("%s changed by %.2f %% between the cycles of %s, whose own uncertainty is %.2f %%. %s",
			c.Gauge, 100*c.Relative, c.Standard, 100*c.UStandard, cause)
	}
}

// withChanges lists the gauges with how far each moved, to help in choosing a reference.
func (a *analysis) withChanges() string {
	var names []string
	for _, gauge := range a.gauges() {
		largest := -1.0
		for _, c := range where(a.changes, func(c Change) bool { return c.Gauge == gauge }) {
			largest = max(largest, c.Relative)
		}
		if largest >= 0 {
			gauge += fmt.Sprintf(", which changed by %.2f %%", 100*largest)
		}
		names = append(names, gauge)
	}
	return strings.Join(names, "; ")
}
