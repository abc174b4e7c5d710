package simulate

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc/intensity"
	"example.com/xpscal/calc/montecarlo"
)

// evenTransmission is the ratio of transmissions up to which the choice does not matter.
const evenTransmission = 1.01

// Part is one peak's share of a composition.
type Part struct {
	Name string
	Area *montecarlo.Quantity
	// RSF is the sensitivity factor, or 0 for none.
	RSF float64
	// Dwell is the time per channel, or 0 when the area needs no dividing by it.
	Dwell      float64
	Conditions intensity.Conditions
	// Withheld, when not empty, is why its per cent gets no uncertainty.
	Withheld string
}

// Recipe says what to work out from the parts.
type Recipe struct {
	Sums, Ratios []montecarlo.Combination
	Intensity    intensity.Choice
}

// Composition is what follows from the parts' corrected areas.
type Composition struct {
	// Percents has one entry for each part: nil when there is no total to share.
	Percents     []*montecarlo.Quantity
	Sums, Ratios []*montecarlo.Quantity
	// Atomic is true when every part has a sensitivity factor.
	Atomic  bool
	Applied intensity.Applied
}

// Compose lists the per cents, and the sums and ratios of the corrected areas.
// When the transmission matters and nothing was chosen, it works them out both ways.
func (s *Study) Compose(parts []Part, recipe Recipe) (Composition, error) {
	if err := recipe.Intensity.Check(); err != nil {
		return Composition{}, err
	}
	composition, err := s.compose(parts, recipe)
	if err != nil {
		return Composition{}, err
	}
	if recipe.Intensity.Exponent < 0 {
		s.Warn("The energy exponent is negative, but the escape depth grows with kinetic energy. " +
			"Areas are divided by the energy to this power: check its sign.")
	}
	known := transmissions(parts)
	if recipe.Intensity.Transmission != intensity.Unstated || len(known) == 0 {
		return composition, nil
	}
	spread := slices.Max(known) / slices.Min(known)
	if spread <= evenTransmission {
		return composition, nil
	}
	s.Warn("The file's transmission differs between the peaks by a factor of %.3g, and you have not said whether "+
		"your sensitivity factors include it. The per cents depend on the answer.", spread)
	if len(known) < len(parts) {
		return composition, nil
	}
	var other Study
	recipe.Intensity.Transmission = intensity.FromFile
	if _, err := other.compose(parts, recipe); err != nil {
		return Composition{}, err
	}
	s.unlisted = other.Quantities
	composition.Applied.Undecided = true
	composition.Applied.WithTransmission = other.Quantities
	return composition, nil
}

func transmissions(parts []Part) []float64 {
	var known []float64
	for _, part := range parts {
		if transmission := part.Conditions.Transmission; transmission != nil {
			known = append(known, *transmission)
		}
	}
	return known
}

func (s *Study) compose(parts []Part, recipe Recipe) (Composition, error) {
	corrected, applied, err := correct(parts, recipe.Intensity)
	if err != nil {
		return Composition{}, err
	}
	composition := Composition{Atomic: s.allRated(parts), Applied: applied}
	total := derive(floats.Sum, corrected...)
	if !divides(total) {
		s.Warn("No per cent is given: the total area cannot be told from zero.")
		total = nil
	} else if i := firstNegative(corrected, total.Value); i >= 0 {
		s.Warn("No per cent is given: the negative area of %s would make the others too large.", parts[i].Name)
		total = nil
	}
	named := map[string]*montecarlo.Quantity{}
	for i, part := range parts {
		named[part.Name] = corrected[i]
		percent := s.percent(part.Name, corrected[i], total)
		if percent != nil {
			percent.Withheld = part.Withheld
		}
		composition.Percents = append(composition.Percents, percent)
	}
	if composition.Sums, err = s.sums(recipe.Sums, named); err != nil {
		return Composition{}, err
	}
	for _, sum := range composition.Sums {
		s.percent(sum.Name, sum, total)
	}
	composition.Ratios, err = s.ratios(recipe.Ratios, named)
	return composition, err
}

// firstNegative finds an area that is further below zero than noise explains, and
// enough so to spoil the total. It is -1 when there is none.
func firstNegative(areas []*montecarlo.Quantity, total float64) int {
	const harmlessShare = 0.02
	return slices.IndexFunc(areas, func(area *montecarlo.Quantity) bool {
		lack := derive(func(x []float64) float64 { return -x[0] }, area)
		return lack.Value > harmlessShare*total && Above(lack, 3)
	})
}

// correct divides each area by everything that it depends on besides the number of atoms.
func correct(parts []Part, choice intensity.Choice) ([]*montecarlo.Quantity, intensity.Applied, error) {
	applied := intensity.Applied{Transmission: cmp.Or(choice.Transmission, intensity.None), Exponent: choice.Exponent}
	var corrected []*montecarlo.Quantity
	for _, part := range parts {
		divisor, err := choice.Divisor(part.Conditions)
		if err != nil {
			return nil, intensity.Applied{}, fmt.Errorf("%s: %w", part.Name, err)
		}
		peak := intensity.Peak{Name: part.Name, Conditions: part.Conditions, Divisor: divisor}
		applied.Peaks = append(applied.Peaks, peak)

		divisor *= cmp.Or(part.RSF, 1) * cmp.Or(part.Dwell, 1)
		area := derive(func(area []float64) float64 { return area[0] / divisor }, part.Area)
		area.Unit = part.Area.Unit
		if part.Dwell > 0 {
			area.Unit = RateAreaUnit
		}
		corrected = append(corrected, area)
	}
	return corrected, applied, nil
}

func (s *Study) allRated(parts []Part) bool {
	rated := 0
	for _, part := range parts {
		if part.RSF > 0 {
			rated++
		}
	}
	if rated > 0 && rated < len(parts) {
		s.Warn("Only %d of the %d peaks have a sensitivity factor. "+
			"The others count as 1, so the per cents are not atomic.", rated, len(parts))
	}
	return rated == len(parts)
}

// percent is nil when the total is.
func (s *Study) percent(name string, part, total *montecarlo.Quantity) *montecarlo.Quantity {
	if total == nil {
		return nil
	}
	return s.Derive(name+".percent", "%", func(x []float64) float64 { return 100 * quotient(x) }, part, total)
}
