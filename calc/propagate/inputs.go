package propagate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/xpscal/calc"
)

// Input is one uncertain quantity that goes into a model.
type Input struct {
	// Name identifies the quantity: two uses of a name are one variable.
	Name string
	// Source is the line of a budget in which it counts. Empty means Name.
	Source   string
	Value, U float64
	// Positive makes Monte Carlo draw it from the log-normal distribution of
	// the same mean and deviation, in place of the normal one.
	Positive bool
}

// Inputs is a set of named inputs with their covariance matrix. The zero value
// is empty. A fault in building it is reported when a model is evaluated.
type Inputs struct {
	list  []Input
	index map[string]int
	pairs []pair
	err   error
}

// pair is an entry off the diagonal of the covariance matrix.
type pair struct {
	i, j        int
	correlation float64
}

// Add returns the input's place in a model's x. A name that is there already
// gets its earlier place, which is what makes shared errors cancel.
func (in *Inputs) Add(input Input) int {
	if input.Source == "" {
		input.Source = input.Name
	}
	if at, known := in.index[input.Name]; known {
		if in.list[at] != input {
			in.fail("%s is given twice, with different values", input.Name)
		}
		return at
	}
	if !calc.Finite(input.Value) || !calc.Finite(input.U*input.U) || input.U < 0 || input.Positive && input.Value <= 0 {
		in.fail("%s = %g with uncertainty %g is not possible", input.Name, input.Value, input.U)
	}
	if in.index == nil {
		in.index = map[string]int{}
	}
	in.index[input.Name] = len(in.list)
	in.list = append(in.list, input)
	return len(in.list) - 1
}

// All lists the inputs, each at its place.
func (in *Inputs) All() []Input { return slices.Clone(in.list) }

// Correlate sets the covariance of inputs i and j to correlation × u(i) × u(j).
func (in *Inputs) Correlate(i, j int, correlation float64) {
	i, j = min(i, j), max(i, j)
	if i < 0 || j >= len(in.list) || i == j || !(math.Abs(correlation) <= 1) {
		in.fail("inputs %d and %d cannot have the correlation %g", i, j, correlation)
		return
	}
	for at, known := range in.pairs {
		if known.i == i && known.j == j {
			in.pairs[at].correlation = correlation
			return
		}
	}
	in.pairs = append(in.pairs, pair{i, j, correlation})
}

func (in *Inputs) fail(format string, args ...any) {
	if in.err == nil {
		in.err = fmt.Errorf(format, args...)
	}
}

func (in *Inputs) values() []float64 {
	x := make([]float64, len(in.list))
	for i, input := range in.list {
		x[i] = input.Value
	}
	return x
}

// mixing is a matrix L with L·Lᵀ = the correlation matrix, or nil when the
// inputs are independent. Unlike a Cholesky factor it allows a correlation of 1.
func (in *Inputs) mixing() (*mat.Dense, error) {
	if in.err != nil || len(in.pairs) == 0 {
		return nil, in.err
	}
	correlation := mat.NewSymDense(len(in.list), nil)
	for i := range in.list {
		correlation.SetSym(i, i, 1)
	}
	for _, p := range in.pairs {
		correlation.SetSym(p.i, p.j, p.correlation)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(correlation, true) || eigen.Values(nil)[0] < -1e-10 {
		return nil, errors.New("the inputs' correlations contradict each other (their matrix is not positive semi-definite)")
	}
	var root mat.Dense
	eigen.VectorsTo(&root)
	variances := eigen.Values(nil)
	root.Apply(func(_, j int, v float64) float64 { return v * math.Sqrt(max(variances[j], 0)) }, &root)
	return &root, nil
}

// correlated multiplies contributions by the correlation matrix.
func (in *Inputs) correlated(contributions []float64) []float64 {
	if len(in.pairs) == 0 {
		return contributions
	}
	product := append([]float64(nil), contributions...)
	for _, p := range in.pairs {
		product[p.i] += p.correlation * contributions[p.j]
		product[p.j] += p.correlation * contributions[p.i]
	}
	return product
}

// Nominal is the x that holds the inputs' own values.
func (in *Inputs) Nominal() []Number { return constants(in.values()) }
