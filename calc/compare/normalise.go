package compare

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// The lines of a budget.
const (
	sourceStandard    = "standards"
	sourceTypeA       = "type A"
	sourceShift       = "long-term shift"
	sourceResolution  = "resolution"
	sourceTemperature = "temperature"
)

// roomTemperature is the protocol's 23 °C, in K.
const roomTemperature = 296.15

// estimate is what one gauge would read if the standard were set exactly to the
// target, as a multiple of the target: a (Eq. 3) or K (Eq. 13).
type estimate struct {
	place
	k float64
	// linked marks a system that is tied to another, and not to the reference gauge.
	linked bool
	// scale ties a linked system's mean to the mean of the other's cycles (5.2.3).
	scale float64
	// terms are its errors, as multiples of the target (Eq. 8 and 17).
	terms []term
}

// term is one error. Terms of one name are the same error.
type term struct {
	source, name string
	u            float64
}

// factor is a ratio or a quotient of ratios, with its relative errors.
type factor struct {
	value float64
	terms []term
}

func (r *Ratio) factor() factor {
	name := r.place().String()
	return factor{r.Ratio, []term{{sourceTypeA, name, r.UTypeA / r.Ratio}, {sourceResolution, name, r.UResolution / r.Ratio}}}
}

// rescaled is f / from × to, the form of Eq. 11 and 12. Its terms are Eq. 15 and 16.
func (f factor) rescaled(from, to factor) factor {
	return factor{f.value / from.value * to.value, slices.Concat(f.terms, from.terms, to.terms)}
}

func (r *Ratio) estimate(f factor) *estimate {
	e := &estimate{place: r.place(), k: f.value, scale: 1, terms: []term{{sourceStandard, r.Standard(), r.uStandard / r.Target}}}
	for _, t := range f.terms {
		e.terms = append(e.terms, term{t.source, t.name, t.u * f.value})
	}
	return e
}

// normalise turns the ratios into estimates.
func (a *analysis) normalise() ([]*estimate, error) {
	var estimates []*estimate
	for _, r := range a.ratios {
		var e *estimate
		var err error
		switch {
		case a.Reference == "":
			e = r.estimate(r.factor())
		case !a.anchored(r.Visit):
			e, err = a.link(r)
		case r.Gauge == a.Reference || r.Target != a.ReferencePressure:
			var f factor
			f, err = a.direct(r.place())
			e = r.estimate(f)
		}
		if err != nil {
			return nil, err
		}
		if e != nil {
			estimates = append(estimates, e)
		}
	}
	return estimates, nil
}

// anchored reports whether the reference gauge was ever read on a visit's system.
func (a *analysis) anchored(v Visit) bool {
	return slices.ContainsFunc(a.ratios, func(r *Ratio) bool {
		return r.Gauge == a.Reference && r.Laboratory == v.Laboratory && r.System == v.System
	})
}

// direct normalises a gauge to the reference gauge of the same visit (Eq. 11).
func (a *analysis) direct(p place) (factor, error) {
	for _, gauge := range []string{a.Reference, p.gauge} {
		if a.byPlace[place{p.Visit, gauge, a.ReferencePressure}] == nil {
			return factor{}, fmt.Errorf("%s has no reading of %s at the reference pressure, %g Pa", p.Visit, gauge, a.ReferencePressure)
		}
	}
	reference := a.byPlace[place{p.Visit, a.Reference, a.ReferencePressure}].factor()
	// A spinning rotor's reading goes as the root of the temperature (Eq. A1).
	reference.terms = append(reference.terms, term{sourceTemperature, p.Standard(), a.UTemperature / roomTemperature / 2})
	switch {
	case p.target == a.ReferencePressure:
		return reference, nil
	case a.byPlace[p] == nil:
		return factor{}, fmt.Errorf("%s has no reading of %s at %g Pa, where the laboratory's two systems meet", p.Visit, p.gauge, p.target)
	}
	return a.byPlace[p].factor().rescaled(a.byPlace[place{p.Visit, p.gauge, a.ReferencePressure}].factor(), reference), nil
}

// link normalises a gauge to the first cycle of the laboratory's other system,
// at the highest target that the two share (Eq. 12). It gives nil at a target
// that the other system covers.
func (a *analysis) link(r *Ratio) (*estimate, error) {
	main := where(a.ratios, func(other *Ratio) bool { return other.Laboratory == r.Laboratory && a.anchored(other.Visit) })
	if len(main) == 0 {
		return nil, fmt.Errorf("%s has no reading of the reference gauge %s at the reference pressure, %g Pa", r.Laboratory, a.Reference, a.ReferencePressure)
	}
	covered := targets(main)
	if slices.Contains(covered, r.Target) {
		return nil, nil
	}
	shared := targets(where(a.ratios, func(other *Ratio) bool { return other.Visit == r.Visit && slices.Contains(covered, other.Target) }))
	if len(shared) == 0 {
		return nil, fmt.Errorf("%s has neither the reference gauge nor a target in common with %s", r.Visit, main[0].Standard())
	}
	meeting := slices.Max(shared)
	main = where(main, func(other *Ratio) bool { return other.Target == meeting })
	from := a.byPlace[place{r.Visit, r.Gauge, meeting}]
	if from == nil {
		return nil, fmt.Errorf("%s has no reading of %s at %g Pa, where the laboratory's two systems meet", r.Visit, r.Gauge, meeting)
	}
	to, err := a.direct(place{visits(main)[0], r.Gauge, meeting})
	if err != nil {
		return nil, err
	}
	e := r.estimate(r.factor().rescaled(from.factor(), to))
	e.linked = true
	e.scale, err = a.cycleScale(main)
	return e, err
}

// cycleScale is the mean of all the cycles over that of the first, at one target,
// for the gauges that every cycle has.
func (a *analysis) cycleScale(ratios []*Ratio) (float64, error) {
	var all, first float64
	cycles := visits(ratios)
	for _, r := range ratios {
		if slices.ContainsFunc(cycles, func(v Visit) bool { return a.byPlace[place{v, r.Gauge, r.Target}] == nil }) {
			continue
		}
		f, err := a.direct(r.place())
		if err != nil {
			return 0, err
		}
		if all += f.value / float64(len(cycles)); r.Visit == cycles[0] {
			first += f.value
		}
	}
	if first == 0 {
		return 1, nil
	}
	return all / first, nil
}

// addShifts gives every estimate its gauge's long-term shift.
func (a *analysis) addShifts(estimates []*estimate) []Shift {
	var shifts []Shift
	for _, gauge := range a.gauges() {
		own := where(estimates, func(e *estimate) bool { return e.gauge == gauge })
		u := shift(where(own, func(e *estimate) bool { return !e.linked }))
		if shifts = append(shifts, Shift{gauge, u}); u == nil {
			a.warn("No laboratory calibrated %s in two cycles, so its long-term shift is not in U(d), which may be too small.", gauge)
			continue
		}
		for _, e := range own {
			e.terms = append(e.terms, term{sourceShift, e.String(), *u * e.k})
		}
	}
	return shifts
}

// shift is half the relative change from a system's first cycle to its last
// (Eq. 9), averaged over the targets so that it is not small by chance (5.2.4).
// Of several systems with two cycles it takes the largest.
func shift(estimates []*estimate) *float64 {
	var largest *float64
	for _, system := range distinct(estimates, (*estimate).Standard) {
		var halves []float64
		for _, target := range distinct(estimates, func(e *estimate) float64 { return e.target }) {
			cycles := where(estimates, func(e *estimate) bool { return e.Standard() == system && e.target == target })
			slices.SortFunc(cycles, func(a, b *estimate) int { return byCycle(a.Visit, b.Visit) })
			if len(cycles) > 1 {
				halves = append(halves, math.Abs(cycles[len(cycles)-1].k/cycles[0].k-1)/2)
			}
		}
		if mean := stat.Mean(halves, nil); halves != nil && (largest == nil || mean > *largest) {
			largest = &mean
		}
	}
	return largest
}
