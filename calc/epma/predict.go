package epma

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"example.com/xpscal/calc/propagate"
)

// Correction is the matrix correction of one line: k = Z · A · F · C / C(standard).
type Correction struct {
	Line        string  `json:"line"`
	Standard    string  `json:"standard"`
	Overvoltage float64 `json:"overvoltage"`
	K           float64 `json:"k"`
	UK          float64 `json:"u_k"`
	Z           float64 `json:"z"`
	UZ          float64 `json:"u_z"`
	A           float64 `json:"a"`
	UA          float64 `json:"u_a"`
	// F is the factor for characteristic fluorescence.
	F  float64 `json:"f"`
	UF float64 `json:"u_f"`
	// MAC is the sample's mass absorption coefficient for the line, in cm²/g.
	MAC  float64 `json:"mac"`
	UMAC float64 `json:"u_mac"`
}

// Budget says where a standard uncertainty comes from.
type Budget struct {
	Sources []propagate.Part `json:"sources"`
	// Largest holds the few single inputs that matter most, the largest first.
	Largest []propagate.Part `json:"largest_inputs"`
	// MonteCarlo is the whole uncertainty by that route, when draws were asked for.
	MonteCarlo *float64 `json:"u_monte_carlo"`
}

// Predicted is a k-ratio worked out from a composition, with its budget.
type Predicted struct {
	Correction
	Budget Budget `json:"budget"`
}

// Prediction is the result of Predict.
type Prediction struct {
	Lines []Predicted `json:"lines"`
	// Correlations is the correlation matrix of the k-ratios.
	Correlations [][]float64 `json:"correlations"`
	Influence    Influence   `json:"input_correlations"`
	Warnings     []string    `json:"warnings"`
}

// Predict works out the k-ratios of a material. It ignores K and UK.
func Predict(ctx context.Context, sample Material, measurements []Measurement, c Conditions) (Prediction, error) {
	e, err := newExperiment(sample, measurements, c)
	if err != nil {
		return Prediction{}, err
	}
	model, err := e.forward()
	if err != nil {
		return Prediction{}, err
	}
	solved, err := e.solve(ctx, model)
	if err != nil {
		return Prediction{}, err
	}
	n := len(e.channels)
	p := Prediction{Correlations: solved.correlations(n), Warnings: e.warnings(sample.portions())}
	var names []string
	for i := range n {
		names = append(names, e.channels[i].Line.String())
		correction := e.correction(i, solved, n)
		correction.K, correction.UK = solved.Values[i], solved.U(i)
		p.Lines = append(p.Lines, Predicted{correction, solved.budget(i)})
	}
	p.Influence = e.influence(solved, KRatio, names, n)
	return p, nil
}

// forward is the explicit model. Its outputs are the k-ratios, then the factors.
func (e *experiment) forward() (propagate.Model, error) {
	for _, c := range e.channels {
		if !e.sample.material.Has(c.Line) {
			return propagate.Model{}, fmt.Errorf("the material %s contains no %s", e.sample.material.Name, c.Line.Element())
		}
	}
	return propagate.Model{Inputs: &e.inputs, Outputs: func(x, _ []number) []number {
		var ratios, factors []number
		fractions := e.sample.fractions(x)
		for i, c := range e.compare(fractions, x) {
			ratios = append(ratios, c.perFraction().Mul(fractions[indexOf(e.sample.elements, e.channels[i].Line.element)]))
			factors = append(factors, c.factors()...)
		}
		return append(ratios, factors...)
	}}, nil
}

type solution struct {
	propagate.Budget
	drawn *propagate.Estimates
}

func (e *experiment) solve(ctx context.Context, model propagate.Model) (solution, error) {
	budget, err := model.Exact()
	if err != nil || e.Draws == 0 {
		return solution{budget, nil}, err
	}
	drawn, err := model.MonteCarlo(ctx, e.Draws, rand.New(rand.NewPCG(1, 1)))
	return solution{budget, &drawn}, err
}

// correction reads channel i from a model whose factors start at output first.
func (e *experiment) correction(i int, s solution, first int) Correction {
	c := e.channels[i]
	at := first + factorCount*i
	return Correction{
		Line: c.Line.String(), Standard: c.Standard.Name, Overvoltage: e.Beam / c.Line.edge(), K: c.K, UK: c.UK,
		Z: s.Values[at+atZ], UZ: s.U(at + atZ),
		A: s.Values[at+atA], UA: s.U(at + atA),
		F: s.Values[at+atF], UF: s.U(at + atF),
		MAC: s.Values[at+atMAC], UMAC: s.U(at + atMAC),
	}
}

func (s solution) budget(output int) Budget {
	const largest = 3
	b := Budget{Sources: s.BySource(output), Largest: s.ByInput(output)}
	slices.SortFunc(b.Sources, func(p, q propagate.Part) int {
		return slices.Index(sourceOrder, p.Name) - slices.Index(sourceOrder, q.Name)
	})
	slices.SortStableFunc(b.Largest, func(p, q propagate.Part) int { return cmp.Compare(q.U, p.U) })
	b.Largest = b.Largest[:min(largest, len(b.Largest))]
	if s.drawn != nil {
		b.MonteCarlo = new(s.drawn.U(output))
	}
	return b
}

// correlations covers the first n outputs.
func (s solution) correlations(n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		for j := range n {
			rows[i] = append(rows[i], s.Correlation(i, j))
		}
	}
	return rows
}
