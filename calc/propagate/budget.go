package propagate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Estimates holds a model's outputs, in its order, with their covariance matrix.
type Estimates struct {
	Values     []float64
	covariance *mat.SymDense
}

// U is the standard uncertainty of output i.
func (e Estimates) U(i int) float64 { return math.Sqrt(max(e.covariance.At(i, i), 0)) }

// Correlation is that of outputs i and j, or 0 when either has no uncertainty.
func (e Estimates) Correlation(i, j int) float64 {
	if e.U(i) == 0 || e.U(j) == 0 {
		return 0
	}
	return min(max(e.covariance.At(i, j)/e.U(i)/e.U(j), -1), 1)
}

// Budget is the result of linear propagation, which also knows where each
// output's uncertainty comes from.
type Budget struct {
	Estimates
	inputs *Inputs
	// contributions[output][input] is the sensitivity times the input's uncertainty.
	contributions [][]float64
}

// Part is what one input, or one source of inputs, does to an output.
type Part struct {
	Name string `json:"name"`
	// U is the standard uncertainty that the output would have from it alone.
	U float64 `json:"u"`
	// Share is its fraction of the output's variance. Shares add up to 1. A
	// covariance is split evenly between its two inputs, so one may be negative.
	Share float64 `json:"share"`
}

// newBudget is Uy = S·Ux·Sᵀ (JCGM 102, 6.2.1.3).
func newBudget(inputs *Inputs, outputs []float64, sensitivity *mat.Dense) (Budget, error) {
	b := Budget{Estimates{outputs, mat.NewSymDense(len(outputs), nil)}, inputs, make([][]float64, len(outputs))}
	for i := range outputs {
		row := make([]float64, len(inputs.list))
		for j, input := range inputs.list {
			if input.U > 0 {
				row[j] = sensitivity.At(i, j) * input.U
			}
		}
		b.contributions[i] = row
		correlated := inputs.correlated(row)
		for j := range i + 1 {
			b.covariance.SetSym(i, j, floats.Dot(correlated, b.contributions[j]))
		}
	}
	if !finite(b.covariance.RawSymmetric().Data) {
		return Budget{}, ErrNotFinite
	}
	return b, nil
}

// ByInput gives each input's part in an output, in the order of the inputs.
func (b Budget) ByInput(output int) []Part {
	row, variance := b.contributions[output], b.covariance.At(output, output)
	correlated := b.inputs.correlated(row)
	parts := make([]Part, len(row))
	for i, input := range b.inputs.list {
		parts[i] = Part{Name: input.Name, U: math.Abs(row[i])}
		if variance > 0 {
			parts[i].Share = row[i] * correlated[i] / variance
		}
	}
	return parts
}

// InputCorrelations gives the correlation of each input with an output, in the
// order of the inputs. All are 0 when the output has no uncertainty.
func (b Budget) InputCorrelations(output int) []float64 {
	correlations := make([]float64, len(b.inputs.list))
	if u := b.U(output); u > 0 {
		floats.ScaleTo(correlations, 1/u, b.inputs.correlated(b.contributions[output]))
	}
	return correlations
}

// BySource gives each source's part in an output, in order of first appearance.
func (b Budget) BySource(output int) []Part {
	var parts []Part
	inputs, row := b.inputs.list, b.contributions[output]
	source := make([]int, len(inputs))
	for i, part := range b.ByInput(output) {
		source[i] = slices.IndexFunc(parts, func(p Part) bool { return p.Name == inputs[i].Source })
		if source[i] < 0 {
			source[i], parts = len(parts), append(parts, Part{Name: inputs[i].Source})
		}
		parts[source[i]].U += part.U * part.U
		parts[source[i]].Share += part.Share
	}
	for _, p := range b.inputs.pairs {
		if source[p.i] == source[p.j] {
			parts[source[p.i]].U += 2 * p.correlation * row[p.i] * row[p.j]
		}
	}
	for i := range parts {
		parts[i].U = math.Sqrt(max(parts[i].U, 0))
	}
	return parts
}
