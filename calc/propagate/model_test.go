package propagate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

var near = instrumenttest.Near

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func routes(t *testing.T, m Model) map[string]Estimates {
	t.Helper()
	exact, err1 := m.Exact()
	differences, err2 := m.Differences()
	drawn, err3 := m.MonteCarlo(t.Context(), 20000, seeded())
	if err := errors.Join(err1, err2, err3); err != nil {
		t.Fatal(err)
	}
	return map[string]Estimates{"exact": exact.Estimates, "differences": differences.Estimates, "Monte Carlo": drawn}
}

// impedance is example H.2 of JCGM 100: resistance, reactance and impedance
// from a correlated voltage, current and phase.
func impedance() Model {
	in := &Inputs{}
	v := in.Add(Input{Name: "V", Source: "meters", Value: 4.9990, U: 0.0032})
	i := in.Add(Input{Name: "I", Source: "meters", Value: 19.6610e-3, U: 0.0095e-3})
	phase := in.Add(Input{Name: "phase", Value: 1.04446, U: 0.00075})
	in.Correlate(v, i, -0.36)
	in.Correlate(v, phase, 0.86)
	in.Correlate(phase, i, -0.65)
	return Model{Inputs: in, Outputs: func(x, _ []Number) []Number {
		z := x[v].Div(x[i])
		return []Number{z.Mul(x[phase].From(math.Pi / 2).Sin()), z.Mul(x[phase].Sin()), z}
	}}
}

func TestEachRouteGivesTheGuidesImpedance(t *testing.T) {
	for route, e := range routes(t, impedance()) {
		for i, want := range [][2]float64{{127.732, 0.071}, {219.847, 0.295}, {254.260, 0.236}} {
			near(t, route+" value", e.Values[i], want[0], 0.005)
			near(t, route+" u", e.U(i), want[1], 0.003)
		}
		near(t, route+" r(R, X)", e.Correlation(0, 1), -0.588, 0.015)
		near(t, route+" r(R, Z)", e.Correlation(0, 2), -0.485, 0.015)
		near(t, route+" r(X, Z)", e.Correlation(1, 2), 0.993, 0.001)
	}
}

func TestSharesOfCorrelatedInputsAddUp(t *testing.T) {
	budget, err := impedance().Exact()
	if err != nil {
		t.Fatal(err)
	}
	for output := range 3 {
		for _, parts := range [][]Part{budget.ByInput(output), budget.BySource(output)} {
			sum := 0.0
			for _, part := range parts {
				sum += part.Share
			}
			near(t, "sum of shares", sum, 1, 1e-12)
		}
	}
	// The impedance does not depend on the phase.
	near(t, "meters", budget.BySource(2)[0].U, budget.U(2), 1e-12)
	near(t, "phase", budget.BySource(2)[1].U, 0, 0)
	near(t, "voltage", budget.ByInput(2)[0].U, 0.0032/19.6610e-3, 1e-12)
}

// Polar coordinates as an implicit model: r cos θ = a and r sin θ = b.
func TestEachRouteSolvesAnImplicitModel(t *testing.T) {
	in := &Inputs{}
	a, b := in.Add(Input{Name: "a", Value: 3, U: 0.01}), in.Add(Input{Name: "b", Value: 4, U: 0.03})
	model := Model{
		Inputs: in, Start: []float64{1, 0.3},
		Residuals: func(x, y []Number) []Number {
			return []Number{y[0].Mul(y[1].From(math.Pi / 2).Sin()).Sub(x[a]), y[0].Mul(y[1].Sin()).Sub(x[b])}
		},
		Outputs: func(x, y []Number) []Number { return []Number{y[0], y[1].Sin(), y[0].Sub(x[b])} },
	}
	for route, e := range routes(t, model) {
		tolerance := 1e-7
		if route == "Monte Carlo" {
			tolerance = 0.02
		}
		near(t, route+" r", e.Values[0], 5, tolerance)
		near(t, route+" u(r)", e.U(0)/math.Hypot(0.6*0.01, 0.8*0.03), 1, tolerance)
		near(t, route+" u(sin θ)", e.U(1)/math.Hypot(12.0/125*0.01, 9.0/125*0.03), 1, tolerance)
		near(t, route+" u(r − b)", e.U(2)/math.Hypot(0.6*0.01, 0.2*0.03), 1, tolerance)
	}
}

func TestExactSlopesMatchDifferencesOnRandomFormulas(t *testing.T) {
	// Each keeps positive operands positive and moderate.
	operations := []func(a, b Number) Number{
		Number.Add, Number.Mul, Number.Div,
		func(a, b Number) Number { return a.Sub(b).Sin().Plus(2) },
		func(a, _ Number) Number { return a.Plus(1.5).Log() },
		func(a, _ Number) Number { return a.Times(-0.1).Exp().From(2) },
		func(a, _ Number) Number { return Const(2).Mul(a.Pow(-0.42)) },
	}
	random := seeded()
	for trial := range 300 {
		in := &Inputs{}
		for i := range 4 {
			in.Add(Input{Name: fmt.Sprint(i), Value: 0.5 + random.Float64(), U: 0.01 * random.Float64()})
		}
		in.Correlate(0, 3, 2*random.Float64()-1)
		seed := random.Uint64()
		model := Model{Inputs: in, Outputs: func(x, _ []Number) []Number {
			pool, pick := append([]Number(nil), x...), rand.New(rand.NewPCG(seed, 0)).IntN
			for range 10 {
				pool = append(pool, operations[pick(len(operations))](pool[pick(len(pool))], pool[pick(len(pool))]))
			}
			return pool
		}}
		exact, err1 := model.Exact()
		differences, err2 := model.Differences()
		if err := errors.Join(err1, err2); err != nil {
			t.Fatal(err)
		}
		for i := range exact.Values {
			near(t, fmt.Sprint("trial ", trial), exact.U(i), differences.U(i), 1e-6*exact.U(i)+1e-9)
		}
	}
}

func TestSharedErrorsCancel(t *testing.T) {
	in := &Inputs{}
	first, again := in.Add(Input{Name: "a", Value: 2, U: 0.1}), in.Add(Input{Name: "a", Value: 2, U: 0.1})
	twin := in.Add(Input{Name: "b", Value: 5, U: 0.1})
	in.Correlate(first, twin, 0.2)
	in.Correlate(twin, first, 1)
	model := Model{Inputs: in, Outputs: func(x, _ []Number) []Number {
		return []Number{x[first].Div(x[again]), x[twin].Sub(x[first]), Const(7)}
	}}
	for route, e := range routes(t, model) {
		for i := range 3 {
			near(t, route, e.U(i), 0, 1e-7)
		}
		near(t, route+" correlation with a constant", e.Correlation(1, 2), 0, 0)
	}
}

func single(input Input, f func(Number) Number) Model {
	in := &Inputs{}
	in.Add(input)
	return Model{Inputs: in, Outputs: func(x, _ []Number) []Number { return []Number{f(x[0])} }}
}

func TestMonteCarloSeesWhatSlopesMiss(t *testing.T) {
	all := routes(t, single(Input{Name: "x", U: 1}, func(x Number) Number { return x.Pow(2) }))
	near(t, "linear", all["exact"].U(0), 0, 0)
	near(t, "mean of χ²", all["Monte Carlo"].Values[0], 1, 0.03)
	near(t, "deviation of χ²", all["Monte Carlo"].U(0), math.Sqrt2, 0.05)
}

func TestPositiveInputsKeepTheirSignAndMoments(t *testing.T) {
	input := Input{Name: "x", Value: 10, U: 6, Positive: true}
	model := single(input, func(x Number) Number { return x.Log().Exp() })
	drawn := routes(t, model)["Monte Carlo"]
	near(t, "mean", drawn.Values[0], 10, 0.15)
	near(t, "deviation", drawn.U(0), 6, 0.2)

	input.Positive = false
	if _, err := single(input, Number.Log).MonteCarlo(t.Context(), 1000, seeded()); !errors.Is(err, ErrNotFinite) {
		t.Errorf("5 %% of the draws have no logarithm, yet: %v", err)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	one := Input{Name: "x", Value: 1, U: 0.1}
	change := func(do func(*Model)) Model {
		model := impedance()
		do(&model)
		return model
	}
	for want, model := range map[string]Model{
		"needs inputs":        {},
		"x = 1 with":          single(Input{Name: "x", Value: 1, U: -1}, Number.Exp),
		"x = NaN":             single(Input{Name: "x", Value: math.NaN()}, Number.Exp),
		"no finite value":     single(one, func(x Number) Number { return x.From(1).Log() }),
		"value or slope":      single(one, func(x Number) Number { return x.From(1).Pow(0.5) }),
		"V is given twice":    change(func(m *Model) { m.Inputs.Add(Input{Name: "V", Value: 3}) }),
		"the correlation 1.5": change(func(m *Model) { m.Inputs.Correlate(0, 1, 1.5) }),
		"contradict":          change(func(m *Model) { m.Inputs.Correlate(0, 1, 0.9) }),
		"no outputs":          change(func(m *Model) { m.Outputs = func(_, _ []Number) []Number { return nil } }),
		"3 equations for 1":   change(func(m *Model) { m.Start, m.Residuals = []float64{1}, m.Outputs }),
		"no convergence": change(func(m *Model) {
			m.Start, m.Residuals = []float64{1}, func(x, y []Number) []Number { return []Number{y[0].Pow(2).Add(x[0])} }
		}),
	} {
		_, exact := model.Exact()
		_, differences := model.Differences()
		for _, err := range []error{exact, differences} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("want %q, got %v", want, err)
			}
		}
	}
}

func TestMonteCarloStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := impedance().MonteCarlo(ctx, 1000, seeded()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
