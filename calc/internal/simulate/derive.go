package simulate

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/montecarlo"
)

// Derive lists a function of other quantities. It is worked out trial by trial,
// which carries their covariance.
func (s *Study) Derive(name, unit string, f func(terms []float64) float64, terms ...*montecarlo.Quantity) *montecarlo.Quantity {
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
	return quantity.Value > 0 && (len(quantity.Outcomes) < 2 || quantity.Value > deviations*stat.StdDev(quantity.Outcomes, nil))
}

// Part is one peak's share of a composition.
type Part struct {
	Name string
	Area *montecarlo.Quantity
	// RSF is the sensitivity factor, or 0 for none.
	RSF float64
	// Dwell is the time per channel, or 0 when all parts share one.
	Dwell float64
}

// Composition is what follows from the parts' corrected areas.
type Composition struct {
	// Percents has one entry for each part: nil when there is no total to share.
	Percents     []*montecarlo.Quantity
	Sums, Ratios []*montecarlo.Quantity
	// Atomic is true when every part has a sensitivity factor.
	Atomic bool
}

// Compose lists the per cents, and the sums and ratios of the corrected areas.
func (s *Study) Compose(parts []Part, sums, ratios []montecarlo.Combination) (Composition, error) {
	named, corrected, rated := map[string]*montecarlo.Quantity{}, []*montecarlo.Quantity{}, 0
	for _, part := range parts {
		divisor := cmp.Or(part.RSF, 1) * cmp.Or(part.Dwell, 1)
		area := derive(func(area []float64) float64 { return area[0] / divisor }, part.Area)
		area.Unit = part.Area.Unit
		if part.Dwell > 0 {
			area.Unit += "/s"
		}
		named[part.Name], corrected = area, append(corrected, area)
		if part.RSF > 0 {
			rated++
		}
	}
	if rated > 0 && rated < len(parts) {
		s.Warn("Only %d of the %d peaks have a sensitivity factor. The others count as 1, so the per cents are not atomic.", rated, len(parts))
	}
	total := derive(floats.Sum, corrected...)
	composition := Composition{Atomic: rated == len(parts), Percents: make([]*montecarlo.Quantity, len(parts))}
	shared := divides(total)
	if !shared {
		s.Warn("No per cent is given: the total area cannot be told from zero.")
	}
	percent := func(name string, part *montecarlo.Quantity) *montecarlo.Quantity {
		if !shared {
			return nil
		}
		return s.Derive(name+".percent", "%", func(x []float64) float64 { return 100 * quotient(x) }, part, total)
	}
	for i, part := range parts {
		composition.Percents[i] = percent(part.Name, corrected[i])
	}
	var err error
	if composition.Sums, err = s.sums(sums, named); err != nil {
		return Composition{}, err
	}
	for _, sum := range composition.Sums {
		percent(sum.Name, sum)
	}
	composition.Ratios, err = s.ratios(ratios, named)
	return composition, err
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

func (s *Study) sums(sums []montecarlo.Combination, named map[string]*montecarlo.Quantity) ([]*montecarlo.Quantity, error) {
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

func (s *Study) ratios(ratios []montecarlo.Combination, named map[string]*montecarlo.Quantity) ([]*montecarlo.Quantity, error) {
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
			ratio.UIndependent = new(math.Hypot(stat.StdDev(x.Outcomes, nil), ratio.Value*stat.StdDev(y.Outcomes, nil)) / y.Value)
		}
		made = append(made, ratio)
	}
	return made, nil
}

func (s *Study) termsOf(combination montecarlo.Combination, named map[string]*montecarlo.Quantity) ([]*montecarlo.Quantity, error) {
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
