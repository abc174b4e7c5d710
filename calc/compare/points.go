package compare

import (
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc/propagate"
)

// points compares the laboratories at each target that both have.
func (a *analysis) points(estimates []*estimate) ([]Point, error) {
	var points []Point
	for _, target := range targets(a.ratios) {
		here := where(estimates, func(e *estimate) bool { return e.target == target })
		if len(distinct(here, func(e *estimate) string { return e.Laboratory })) < 2 {
			a.warn("%g Pa is left out: the two laboratories did not both measure it.", target)
			continue
		}
		if here = a.commonGauges(here); len(here) == 0 {
			continue
		}
		point, err := newPoint(a.laboratories[0], here)
		if err != nil {
			return nil, fmt.Errorf("at %g Pa: %w", target, err)
		}
		points = append(points, point)
	}
	if points == nil {
		return nil, errors.New("the two laboratories have no gauge and target in common")
	}
	return points, nil
}

// commonGauges keeps the gauges that every visit has, since a mean over other
// gauges would not be the same quantity.
func (a *analysis) commonGauges(here []*estimate) []*estimate {
	visits := distinct(here, func(e *estimate) Visit { return e.Visit })
	var common []*estimate
	for _, gauge := range distinct(here, func(e *estimate) string { return e.gauge }) {
		own := where(here, func(e *estimate) bool { return e.gauge == gauge })
		missing := where(visits, func(v Visit) bool {
			return !slices.ContainsFunc(own, func(e *estimate) bool { return e.Visit == v })
		})
		if len(missing) > 0 {
			a.warn("%s is left out at %g Pa: %s has no reading of it.", gauge, here[0].target, missing[0])
			continue
		}
		common = append(common, own...)
	}
	return common
}

func newPoint(first string, here []*estimate) (Point, error) {
	p := Point{Target: here[0].target, Gauges: distinct(here, func(e *estimate) string { return e.gauge })}
	var err error
	if p.Published, _, err = meanDifference(first, here, true); err != nil {
		return Point{}, err
	}
	p.Correlated, p.Sources, err = meanDifference(first, here, false)
	p.Agree = p.Published.Agree && p.Correlated.Agree
	return p, err
}

// meanDifference averages each laboratory's gauges and cycles (Eq. 4 and 14).
// With the published, independent errors its uncertainty is Eq. 5, 18 and 19.
func meanDifference(first string, here []*estimate, published bool) (Difference, []propagate.Part, error) {
	inputs, places := &propagate.Inputs{}, make([][]int, len(here))
	counts := map[string]float64{}
	for i, e := range here {
		counts[e.Laboratory]++
		for _, t := range e.terms {
			name := t.source + " of " + t.name
			if published {
				name += " in " + e.String()
			}
			places[i] = append(places[i], inputs.Add(propagate.Input{Name: name, Source: t.source, U: 1}))
		}
	}
	return difference(inputs, func(x []propagate.Number) (firstMean, secondMean propagate.Number) {
		for i, e := range here {
			reading := propagate.Const(e.k * e.scale)
			for j, t := range e.terms {
				if t.source == sourceStandard && !published {
					t.u *= e.k * e.scale
				}
				reading = reading.Add(x[places[i][j]].Times(t.u))
			}
			if reading = reading.Times(e.target / counts[e.Laboratory]); e.Laboratory == first {
				firstMean = firstMean.Add(reading)
			} else {
				secondMean = secondMean.Add(reading)
			}
		}
		return firstMean, secondMean
	})
}
