// Package propagate carries uncertainty through a measurement model with any
// number of outputs, as JCGM 102:2011 describes.
//
// A model is written once, in [Number]s, and can be evaluated by three routes
// that check each other: exact derivatives, finite differences and Monte Carlo.
package propagate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/xpscal/calc"
)

// The ways in which a well-formed model can fail.
var (
	ErrNoConvergence = errors.New("no convergence")
	ErrNotFinite     = errors.New("the model has no finite value or slope at these inputs")
)

// Model is a measurement model. An explicit one has only Outputs. An implicit
// one also has unknowns y, which Residuals fixes: h(x, y) = 0.
type Model struct {
	Inputs  *Inputs
	Outputs func(x, y []Number) []Number
	// Residuals returns one value for each unknown.
	Residuals func(x, y []Number) []Number
	// Start is the first guess at the unknowns.
	Start []float64
}

// Exact propagates the covariance with derivatives that are exact to rounding
// (JCGM 102, 6.2 and 6.3). An implicit model is differentiated once, at its
// solution, with the full matrix ∂h/∂y.
func (m Model) Exact() (Budget, error) {
	x, y, _, err := m.nominal()
	if err != nil {
		return Budget{}, err
	}
	t, n, width := newTape(), len(x), len(x)+len(y)
	xs, ys := t.variables(x), t.variables(y)
	outputs := m.Outputs(xs, ys)
	all := mat.NewDense(len(outputs), width, t.jacobian(outputs, width))
	sensitivity := all.Slice(0, len(outputs), 0, n).(*mat.Dense)
	if len(y) > 0 {
		h := mat.NewDense(len(y), width, t.jacobian(m.Residuals(xs, ys), width))
		var slopes, through mat.Dense
		if err := slopes.Solve(h.Slice(0, len(y), n, width), h.Slice(0, len(y), 0, n)); err != nil {
			return Budget{}, fmt.Errorf("the equations do not fix the unknowns: %w", err)
		}
		through.Mul(all.Slice(0, len(outputs), n, width), &slopes)
		sensitivity.Sub(sensitivity, &through)
	}
	return newBudget(m.Inputs, values(outputs), sensitivity)
}

// Differences is Exact with central differences for derivatives. It solves an
// implicit model afresh at each step.
func (m Model) Differences() (Budget, error) {
	x, y, outputs, err := m.nominal()
	if err != nil {
		return Budget{}, err
	}
	sensitivity := mat.NewDense(len(outputs), len(x), nil)
	for i, input := range m.Inputs.list {
		if input.U == 0 {
			continue
		}
		width := max(input.U*1e-3, math.Abs(input.Value)*1e-8)
		var sides [2][]float64
		for side, sign := range []float64{1, -1} {
			x[i] = input.Value + sign*width
			if _, sides[side], err = m.evaluate(x, y); err != nil {
				return Budget{}, fmt.Errorf("varying %s: %w", input.Name, err)
			}
		}
		x[i] = input.Value
		for output := range outputs {
			sensitivity.Set(output, i, (sides[0][output]-sides[1][output])/(2*width))
		}
	}
	return newBudget(m.Inputs, outputs, sensitivity)
}

// nominal checks the model and evaluates it at the inputs' own values.
func (m Model) nominal() (x, y, outputs []float64, err error) {
	if m.Inputs == nil || len(m.Inputs.list) == 0 || m.Outputs == nil || (m.Residuals == nil) != (len(m.Start) == 0) {
		return nil, nil, nil, errors.New("a model needs inputs and outputs, and a start if it has residuals")
	}
	if _, err := m.Inputs.mixing(); err != nil {
		return nil, nil, nil, err
	}
	x = m.Inputs.values()
	if y, outputs, err = m.evaluate(x, m.Start); err == nil && len(outputs) == 0 {
		err = errors.New("the model has no outputs")
	}
	return x, y, outputs, err
}

func (m Model) evaluate(x, start []float64) (y, outputs []float64, err error) {
	xs := constants(x)
	if m.Residuals != nil {
		if y, err = m.solve(xs, start); err != nil {
			return nil, nil, err
		}
	}
	if outputs = values(m.Outputs(xs, constants(y))); !finite(outputs) {
		return nil, nil, ErrNotFinite
	}
	return y, outputs, nil
}

const (
	mostRounds = 100
	// Newton's error after a step is about the square of the step.
	settled = 1e-9
)

// solve is Newton's method, with each step shortened until it helps.
func (m Model) solve(x []Number, start []float64) ([]float64, error) {
	y, t := slices.Clone(start), newTape()
	for range mostRounds {
		t.steps = t.steps[:1]
		residuals := m.Residuals(x, t.variables(y))
		h := values(residuals)
		switch {
		case len(h) != len(y):
			return nil, fmt.Errorf("the model has %d equations for %d unknowns", len(h), len(y))
		case !finite(h):
			return nil, ErrNotFinite
		}
		var move mat.VecDense
		if err := move.SolveVec(mat.NewDense(len(y), len(y), t.jacobian(residuals, len(y))), mat.NewVecDense(len(h), h)); err != nil {
			return nil, fmt.Errorf("%w: the equations do not fix the unknowns", ErrNoConvergence)
		}
		back := move.RawVector().Data
		if floats.Norm(back, 2) <= settled*max(floats.Norm(y, 2), 1e-6*floats.Norm(start, 2)) {
			return floats.SubTo(y, y, back), nil
		}
		if y = m.descend(x, y, back, floats.Norm(h, 2)); y == nil {
			return nil, fmt.Errorf("%w: no step brings the equations nearer to a solution", ErrNoConvergence)
		}
	}
	return nil, fmt.Errorf("%w in %d rounds", ErrNoConvergence, mostRounds)
}

func (m Model) descend(x []Number, y, back []float64, misfit float64) []float64 {
	trial := make([]float64, len(y))
	for part := 1.0; part > 1e-9; part /= 2 {
		floats.AddScaledTo(trial, y, -part, back)
		if floats.Norm(values(m.Residuals(x, constants(trial))), 2) < misfit {
			return trial
		}
	}
	return nil
}

func finite(numbers []float64) bool {
	return !slices.ContainsFunc(numbers, func(number float64) bool { return !calc.Finite(number) })
}
