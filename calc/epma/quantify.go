package epma

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/propagate"
)

// Analysis is a set of measured k-ratios, one for each element.
type Analysis struct {
	Conditions
	Measurements []Measurement
	// Oxygen, when not nil, adds oxygen by stoichiometry.
	Oxygen *Stoichiometry
}

// Amount is how much of one element was found.
type Amount struct {
	Element string `json:"element"`
	// Mass is the mass fraction as found. Normalised is scaled to a total of 1.
	Mass        float64 `json:"mass_fraction"`
	UMass       float64 `json:"u_mass_fraction"`
	Normalised  float64 `json:"normalised_fraction"`
	UNormalised float64 `json:"u_normalised_fraction"`
	Atomic      float64 `json:"atomic_fraction"`
	UAtomic     float64 `json:"u_atomic_fraction"`
	// Correction is nil for oxygen by stoichiometry.
	Correction *Correction `json:"correction"`
	// Budget is that of Mass.
	Budget Budget `json:"budget"`
}

// Composition is the result of Quantify.
type Composition struct {
	Elements []Amount `json:"elements"`
	// Total is not scaled to 1: it is the analyst's check on the measurement.
	Total  float64 `json:"total"`
	UTotal float64 `json:"u_total"`
	// Correlations is the correlation matrix of the mass fractions.
	Correlations [][]float64 `json:"correlations"`
	Influence    Influence   `json:"input_correlations"`
	// Oxides are those assumed for oxygen by stoichiometry.
	Oxides   []string `json:"oxides"`
	Warnings []string `json:"warnings"`
}

// mostFraction is beyond any error of measurement: the input must be wrong.
const mostFraction = 1.5

// mostNegative is how far below zero an error of measurement can take oxygen by stoichiometry.
const mostNegative = 0.03

// Quantify finds the composition that gives the measured k-ratios.
func Quantify(ctx context.Context, a Analysis) (Composition, error) {
	e, model, err := a.inverse()
	if err != nil {
		return Composition{}, err
	}
	solved, err := e.solve(ctx, model)
	if err != nil {
		return Composition{}, fmt.Errorf("no composition gives these k-ratios: %w", err)
	}
	found := slices.Clone(e.sample.elements)
	n := len(found)
	c := Composition{Total: solved.Values[3*n], UTotal: solved.U(3 * n), Correlations: solved.correlations(n)}
	for i := range found {
		amount := Amount{
			Element: found[i].Symbol, Mass: solved.Values[i], UMass: solved.U(i),
			Normalised: solved.Values[n+i], UNormalised: solved.U(n + i),
			Atomic: solved.Values[2*n+i], UAtomic: solved.U(2*n + i), Budget: solved.budget(i),
		}
		if i < len(e.channels) {
			amount.Correction = new(e.correction(i, solved, 3*n+1))
		}
		if err := amount.check(); err != nil {
			return Composition{}, err
		}
		c.Elements, found[i].amount = append(c.Elements, amount), amount.Normalised
	}
	var names []string
	for _, amount := range c.Elements {
		names = append(names, amount.Element)
	}
	c.Influence = e.influence(solved, MassFraction, names, 3*n+1)
	c.Oxides = a.Oxygen.oxides(a.Measurements)
	c.Warnings = slices.Concat(e.warnings(found), a.warnings(c))
	if c.Warnings == nil {
		c.Warnings = []string{}
	}
	return c, nil
}

func (a Amount) check() error {
	switch {
	// In a halide the oxygen is zero, so its estimate may fall a little below.
	case a.Correction == nil && a.Mass < -min(3*a.UMass, mostNegative)-1e-12:
		return errors.New("the valences leave a negative amount of oxygen")
	case a.Correction != nil && a.Mass > mostFraction:
		return fmt.Errorf("k = %g for %s would mean %.4g %% of %s: check the standard, and that k is not in per cent",
			a.Correction.K, a.Correction.Line, 100*a.Mass, a.Element)
	}
	return nil
}

// unknown lists the sample's elements: those measured, then any oxygen.
func (a Analysis) unknown() ([]portion, error) {
	var elements []portion
	for _, m := range a.Measurements {
		if err := m.Line.check(); err != nil {
			return nil, err
		}
		switch {
		case indexOf(elements, m.Line.element) >= 0:
			return nil, fmt.Errorf("%s has two k-ratios: give one for each element", m.Line.Element())
		case !calc.Finite(m.K) || !calc.Finite(m.UK) || m.UK < 0:
			return nil, fmt.Errorf("%s: k = %g with uncertainty %g is not possible", m.Line, m.K, m.UK)
		}
		elements = append(elements, portion{m.Line.element, 0})
	}
	if !slices.ContainsFunc(a.Measurements, func(m Measurement) bool { return m.K > 0 }) {
		return nil, errors.New("no k-ratio is above 0")
	}
	return a.Oxygen.extend(elements)
}

// inverse is the implicit model, h = k − C·ZA(C)/C(standard). Its outputs are
// the mass, normalised and atomic fractions, the total, and then the factors.
func (a Analysis) inverse() (*experiment, propagate.Model, error) {
	elements, err := a.unknown()
	if err != nil {
		return nil, propagate.Model{}, err
	}
	e, err := newExperiment(Material{components: []component{{"unknown", elements, 1, 0}}}, a.Measurements, a.Conditions)
	if err != nil {
		return nil, propagate.Model{}, err
	}
	var ratios []int
	for _, c := range e.channels {
		ratios = append(ratios, e.add(sourceCounting, "k-ratio of "+c.Line.String(), max(c.K, 0), c.UK))
	}
	complete := func(y []number) []number { return a.Oxygen.complete(elements, y) }
	return e, propagate.Model{
		Inputs: &e.inputs, Start: e.guess(complete),
		Residuals: func(x, y []number) []number {
			h := make([]number, len(y))
			for i, c := range e.compare(complete(y), x) {
				h[i] = x[ratios[i]].Div(c.perFraction()).Sub(y[i])
			}
			return h
		},
		Outputs: func(x, y []number) []number {
			fractions := complete(y)
			outputs := derived(elements, fractions)
			for _, c := range e.compare(fractions, x) {
				outputs = append(outputs, c.factors()...)
			}
			return outputs
		},
	}, nil
}

// guess starts from C = k·C(standard) and substitutes a few times. That keeps
// every fraction positive, which Newton's steps from far away might not.
func (e *experiment) guess(complete func([]number) []number) []float64 {
	const rounds = 8
	y, start := make([]number, len(e.channels)), make([]float64, len(e.channels))
	for i, c := range e.channels {
		start[i] = max(c.K, 0) * c.standard.elements[indexOf(c.standard.elements, c.Line.element)].amount
		y[i] = propagate.Const(start[i])
	}
	x := e.inputs.Nominal()
	for range rounds {
		for i, c := range e.compare(complete(y), x) {
			// Going half way damps the swings of a strongly absorbing matrix.
			start[i] = (start[i] + max(e.channels[i].K, 0)/c.perFraction().Value()) / 2
			y[i] = propagate.Const(start[i])
		}
	}
	return start
}

// derived gives the mass, normalised and atomic fractions, and the total.
func derived(elements []portion, fractions []number) []number {
	var total, moles number
	for i, fraction := range fractions {
		total, moles = total.Add(fraction), moles.Add(fraction.Times(1/elements[i].Weight))
	}
	outputs := slices.Clone(fractions)
	for _, fraction := range fractions {
		outputs = append(outputs, fraction.Div(total))
	}
	for i, fraction := range fractions {
		outputs = append(outputs, fraction.Times(1/elements[i].Weight).Div(moles))
	}
	return append(outputs, total)
}
