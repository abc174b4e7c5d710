package simulate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/montecarlo"
)

// Derive lists a function of other quantities. It is worked out trial by trial,
// which carries their covariance.
func (s *Study) Derive(
	name, unit string,
	f func(terms []float64) float64,
	terms ...*montecarlo.Quantity,
) *montecarlo.Quantity {
	derived := derive(f, terms...)
	derived.Name, derived.Unit = name, unit
	s.Quantities = append(s.Quantities, derived)
	return derived
}

func derive(f func(terms []float64) float64, terms ...*montecarlo.Quantity) *montecarlo.Quantity {
	values := make([]float64, len(terms))
	for i, term := range terms {
		values[i] = term.Value
	}
	derived := &montecarlo.Quantity{Value: f(values), Outcomes: make([]float64, len(terms[0].Outcomes))}
	for trial := range derived.Outcomes {
		for i, term := range terms {
			values[i] = term.Outcomes[trial]
		}
		derived.Outcomes[trial] = f(values)
	}
	return derived
}

// Above reports whether a quantity exceeds zero by that many standard deviations.
func Above(quantity *montecarlo.Quantity, deviations float64) bool {
	return quantity.Value > 0 &&
		(len(quantity.Outcomes) < 2 || quantity.Value > deviations*stat.StdDev(quantity.Outcomes, nil))
}

// divides reports whether a quotient by the quantity has a meaningful spread.
func divides(quantity *montecarlo.Quantity) bool { return Above(quantity, 3) }

// quotient is 0 for a trial in which the denominator vanishes.
func quotient(x []float64) float64 {
	if ratio := x[0] / x[1]; calc.Finite(ratio) {
		return ratio
	}
	return 0
}

func (s *Study) sums(
	sums []montecarlo.Combination,
	named map[string]*montecarlo.Quantity,
) ([]*montecarlo.Quantity, error) {
	made := []*montecarlo.Quantity{}
	for _, combination := range sums {
		terms, err := s.termsOf(combination, named)
		if err != nil {
			return nil, err
		}
		sum := s.Derive(combination.Name, terms[0].Unit, floats.Sum, terms...)
		if len(sum.Outcomes) > 1 {
			variance := 0.0
			for _, term := range terms {
				variance += stat.Variance(term.Outcomes, nil)
			}
			sum.UIndependent = new(math.Sqrt(variance))
		}
		named[sum.Name], made = sum, append(made, sum)
	}
	return made, nil
}

func (s *Study) ratios(
	ratios []montecarlo.Combination,
	named map[string]*montecarlo.Quantity,
) ([]*montecarlo.Quantity, error) {
	made := []*montecarlo.Quantity{}
	for _, combination := range ratios {
		terms, err := s.termsOf(combination, named)
		switch {
		case err != nil:
			return nil, err
		case len(terms) != 2:
			return nil, fmt.Errorf("the ratio %q must have two terms", combination.Name)
		case !divides(terms[1]):
			s.Warn("The ratio %s is not given: %s cannot be told from zero.", combination.Name, combination.Terms[1])
			continue
		}
		ratio := s.Derive(combination.Name, "", quotient, terms...)
		if x, y := terms[0], terms[1]; len(ratio.Outcomes) > 1 {
			ratio.UIndependent = new(
				math.Hypot(stat.StdDev(x.Outcomes, nil), ratio.Value*stat.StdDev(y.Outcomes, nil)) / y.Value,
			)
		}
		made = append(made, ratio)
	}
	return made, nil
}

func (s *Study) termsOf(
	combination montecarlo.Combination,
	named map[string]*montecarlo.Quantity,
) ([]*montecarlo.Quantity, error) {
	switch {
	case named[combination.Name] != nil || s.Find(combination.Name) != nil:
		return nil, fmt.Errorf("the name %q is used twice", combination.Name)
	case len(combination.Terms) < 2:
		return nil, fmt.Errorf("%q needs at least two terms", combination.Name)
	}
	var terms []*montecarlo.Quantity
	for _, name := range combination.Terms {
		if named[name] == nil {
			return nil, fmt.Errorf("%s: nothing is named %q", combination.Name, name)
		}
		terms = append(terms, named[name])
	}
	return terms, nil
}
