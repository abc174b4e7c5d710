// Package compare judges whether two laboratories agree.
//
// It follows H. Yoshida et al., "Report of pilot study CCM.P-P1 for international
// comparison of absolute pressure measurements in gas from 3×10⁻⁹ Pa to
// 9×10⁻⁴ Pa", whose equation numbers it uses. Where that report's equations and
// its tables differ, it follows the tables:
//
//   - Eq. 18 and 19 divide by 2; Table 11 follows from Table 10 only with 4.
//   - Eq. 11 normalises by the mean of the cycles; Table 10 by each cycle's own value.
package compare

import (
	"errors"
	"math"

	"example.com/xpscal/calc/propagate"
)

// Value is a result with its standard uncertainty.
type Value struct {
	Value float64 `json:"value"`
	U     float64 `json:"u"`
}

// Difference is the degree of equivalence of two values (Eq. 20 to 22).
type Difference struct {
	First  Value `json:"first"`
	Second Value `json:"second"`
	// D is the first value minus the second.
	D float64 `json:"d"`
	// ExpandedU is U(d), with a coverage factor of 2.
	ExpandedU float64 `json:"expanded_u"`
	// En is |d| / U(d).
	En    float64 `json:"en"`
	Agree bool    `json:"agree"`
}

const (
	coverage = 2
	// guard lets a value that is exactly on a limit pass in spite of rounding.
	guard = 1e-9
)

// Values compares two values whose errors have the given correlation.
func Values(first, second Value, correlation float64) (Difference, error) {
	if !(math.Abs(correlation) <= 1) {
		return Difference{}, errors.New("the correlation must be from -1 to 1")
	}
	inputs := &propagate.Inputs{}
	a := inputs.Add(propagate.Input{Name: "the first value", Value: first.Value, U: first.U})
	b := inputs.Add(propagate.Input{Name: "the second value", Value: second.Value, U: second.U})
	inputs.Correlate(a, b, correlation)
	d, _, err := difference(inputs, func(x []propagate.Number) (first, second propagate.Number) { return x[a], x[b] })
	return d, err
}

// difference also gives the budget of u(d).
func difference(inputs *propagate.Inputs, sides func(x []propagate.Number) (first, second propagate.Number)) (Difference, []propagate.Part, error) {
	budget, err := propagate.Model{Inputs: inputs, Outputs: func(x, _ []propagate.Number) []propagate.Number {
		first, second := sides(x)
		return []propagate.Number{first, second, first.Sub(second)}
	}}.Exact()
	if err != nil {
		return Difference{}, nil, err
	}
	d := Difference{
		First: Value{budget.Values[0], budget.U(0)}, Second: Value{budget.Values[1], budget.U(1)},
		D: budget.Values[2], ExpandedU: coverage * budget.U(2),
	}
	d.En = math.Abs(d.D) / d.ExpandedU
	if d.ExpandedU == 0 || math.IsInf(d.En, 0) {
		return Difference{}, nil, errors.New("the difference has no uncertainty, so it has no En")
	}
	d.Agree = d.En <= 1+guard
	return d, budget.BySource(2), nil
}
