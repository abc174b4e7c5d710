package epma

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc/epma/internal/xray"
)

// Plan asks what an analysis would give if it were made another way.
//
// Counting noise is carried over at the same dose: it goes as the inverse root
// of the intensities that the model gives for the sample and the standard.
// Background is not modelled.
type Plan struct {
	analysis Analysis
	sample   Material
	baseline []comparison
}

// Simulate makes the analysis that a material would give, with the k-ratios of
// a.Measurements filled in and a relative counting uncertainty on each.
func Simulate(ctx context.Context, sample Material, a Analysis, counting float64) (Analysis, error) {
	if !(counting >= 0 && counting <= 1) {
		return Analysis{}, fmt.Errorf("the counting uncertainty is %g %%: it must be from 0 to 100 %%", 100*counting)
	}
	for _, p := range sample.portions() {
		measured := slices.ContainsFunc(a.Measurements, func(m Measurement) bool { return m.Line.element == p.Element })
		if !measured && (p.Symbol != "O" || a.Oxygen == nil) {
			return Analysis{}, fmt.Errorf("%s has no line: an analysis needs one for every element", p.Symbol)
		}
	}
	a.Draws, a.Measurements = 0, slices.Clone(a.Measurements)
	predicted, err := Predict(ctx, sample, a.Measurements, a.Conditions)
	for i, line := range predicted.Lines {
		a.Measurements[i].K, a.Measurements[i].UK = line.K, line.K*counting
	}
	return a, err
}

// NewPlan starts from an analysis, measured or simulated.
func NewPlan(ctx context.Context, a Analysis) (*Plan, error) {
	a.Draws = 0
	found, err := Quantify(ctx, a)
	if err != nil {
		return nil, err
	}
	elements, err := a.unknown()
	if err != nil {
		return nil, err
	}
	for i := range elements {
		elements[i].amount = max(found.Elements[i].Mass, 0)
	}
	p := &Plan{analysis: a, sample: Material{components: []component{{"unknown", elements, 1, 0}}}}
	p.baseline, err = p.compare(a)
	return p, err
}

func (p *Plan) compare(a Analysis) ([]comparison, error) {
	e, err := newExperiment(p.sample, a.Measurements, a.Conditions)
	if err != nil {
		return nil, err
	}
	x := e.inputs.Nominal()
	return e.compare(e.sample.fractions(x), x), nil
}

// try quantifies the k-ratios that the sample would give after a change.
func (p *Plan) try(ctx context.Context, change func(*Analysis)) (Composition, error) {
	a := p.analysis
	a.Measurements = slices.Clone(a.Measurements)
	change(&a)
	compared, err := p.compare(a)
	if err != nil {
		return Composition{}, err
	}
	for i, c := range compared {
		fraction := p.sample.components[0].elements[i].amount
		a.Measurements[i].K = fraction * c.perFraction().Value()
		a.Measurements[i].UK *= c.noise(fraction) / p.baseline[i].noise(fraction)
	}
	return Quantify(ctx, a)
}

// noise is u(k) at a fixed dose, but for a factor that depends on the sample
// alone. A specimen's counts go as C·Q·F(χ).
func (c comparison) noise(fraction float64) float64 {
	counts := func(e emission) float64 { return e.crossSection.Mul(e.detected()).Value() }
	return c.perFraction().Value() * math.Sqrt(1/counts(c.sample)+fraction/c.inStandard.Value()/counts(c.standard))
}

// Sweep is the uncertainty of an analysis against one of its conditions.
type Sweep struct {
	Elements []string `json:"elements"`
	// Aim is the element whose uncertainty is to be least, or empty for all.
	Aim    string  `json:"aim"`
	Points []Point `json:"points"`
	// Advised is the beam energy with the least uncertainty, or the greatest
	// roughness that adds at most a tenth to the least uncertainty.
	Advised Point `json:"advised"`
	// Warnings are those of the advised setting, and the settings left out.
	Warnings []string `json:"warnings"`
}

// Point is one setting of a sweep.
type Point struct {
	Setting float64 `json:"setting"`
	// U holds the uncertainty of each element's mass fraction.
	U []float64 `json:"u_mass_fractions"`
	// Score is U of the aim, or without one the root sum of squares of U.
	Score float64 `json:"u_aim"`

	warnings []string
}

// SweepBeam tries beam energies in keV. It leaves out, with a warning, those
// that are too low for a line.
func (p *Plan) SweepBeam(ctx context.Context, energies []float64, aim string) (Sweep, error) {
	hardest := slices.MaxFunc(
		p.analysis.Measurements,
		func(a, b Measurement) int { return cmp.Compare(a.Line.edge(), b.Line.edge()) },
	).Line
	least := leastOvervoltage * hardest.edge()
	usable := slices.DeleteFunc(slices.Clone(energies), func(energy float64) bool { return energy < least })
	if len(usable) == 0 {
		return Sweep{}, fmt.Errorf("every beam energy is too low for %s, which needs %.3g keV", hardest, least)
	}
	s, err := p.sweep(ctx, usable, aim, func(a *Analysis, energy float64) { a.Beam = energy })
	if err != nil {
		return Sweep{}, err
	}
	s.Warnings = s.Advised.warnings
	if len(usable) < len(energies) {
		s.Warnings = append(
			s.Warnings,
			fmt.Sprintf("Beam energies under %.3g keV are left out: they are too low for %s.", least, hardest),
		)
	}
	return s, nil
}

// SweepRoughness tries roughnesses of the sample, in nm.
func (p *Plan) SweepRoughness(ctx context.Context, heights []float64, aim string) (Sweep, error) {
	s, err := p.sweep(ctx, heights, aim, func(a *Analysis, height float64) { a.Roughness = height })
	if err != nil {
		return Sweep{}, err
	}
	tolerable := 1.1 * s.Advised.Score
	for _, point := range s.Points {
		if point.Score <= tolerable && point.Setting > s.Advised.Setting {
			s.Advised = point
		}
	}
	// The roughest setting alone would hide a wrong total within its large uncertainty.
	s.Warnings = slices.Clone(s.Advised.warnings)
	for _, warning := range slices.MaxFunc(s.Points, func(a, b Point) int { return cmp.Compare(a.Setting, b.Setting) }).warnings {
		if !slices.Contains(s.Warnings, warning) {
			s.Warnings = append(s.Warnings, warning)
		}
	}
	return s, nil
}

func (p *Plan) sweep(ctx context.Context, settings []float64, aim string, set func(*Analysis, float64)) (Sweep, error) {
	if len(settings) == 0 {
		return Sweep{}, errors.New("nothing to sweep")
	}
	var s Sweep
	for _, element := range p.sample.portions() {
		s.Elements = append(s.Elements, element.Symbol)
	}
	if aim != "" {
		element, err := xray.Find(aim)
		if err != nil || !slices.Contains(s.Elements, element.Symbol) {
			return Sweep{}, fmt.Errorf("%q is not an element of the sample", aim)
		}
		s.Aim = element.Symbol
	}
	for _, setting := range settings {
		found, err := p.try(ctx, func(a *Analysis) { set(a, setting) })
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return Sweep{}, err
		}
		point := Point{Setting: setting, warnings: found.Warnings}
		for _, amount := range found.Elements {
			point.U = append(point.U, amount.UMass)
			if s.Aim == "" || s.Aim == amount.Element {
				point.Score = math.Hypot(point.Score, amount.UMass)
			}
		}
		s.Points = append(s.Points, point)
	}
	s.Advised = slices.MinFunc(s.Points, func(a, b Point) int { return cmp.Compare(a.Score, b.Score) })
	if s.Advised.Score == 0 {
		return Sweep{}, errors.New("there is no uncertainty to make least: give the k-ratios theirs")
	}
	return s, nil
}
