package propagate

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

const (
	fewestDraws = 100
	mostDraws   = 1_000_000
	// Leaving out more than this part of the draws would hide a tail.
	mostFailed = 0.01
)

// MonteCarlo propagates the inputs' distributions (JCGM 102, clause 7), and
// gives the means and covariance of the outputs. It leaves out a draw at which
// the model fails, and is itself an error when more than 1 % do. The
// correlation of a Positive input is applied to its logarithm.
func (m Model) MonteCarlo(ctx context.Context, draws int, random *rand.Rand) (Estimates, error) {
	if draws < fewestDraws || draws > mostDraws {
		return Estimates{}, fmt.Errorf("%d Monte Carlo draws: use %d to %d", draws, fewestDraws, mostDraws)
	}
	x, y, nominal, err := m.nominal()
	if err != nil {
		return Estimates{}, err
	}
	mixing, _ := m.Inputs.mixing() // nominal has checked it
	samples, failed := make([]float64, 0, draws*len(nominal)), 0
	for range draws {
		if err := ctx.Err(); err != nil {
			return Estimates{}, err
		}
		m.Inputs.draw(x, mixing, random)
		_, outputs, err := m.evaluate(x, y)
		if err != nil {
			if failed++; float64(failed) > mostFailed*float64(draws) {
				return Estimates{}, fmt.Errorf("over 1 %% of the Monte Carlo draws fall outside the model's range: %w", err)
			}
		}
		samples = append(samples, outputs...)
	}
	return summarise(mat.NewDense(draws-failed, len(nominal), samples)), nil
}

func (in *Inputs) draw(x []float64, mixing *mat.Dense, random *rand.Rand) {
	for i := range x {
		x[i] = random.NormFloat64()
	}
	if mixing != nil {
		var mixed mat.VecDense
		mixed.MulVec(mixing, mat.NewVecDense(len(x), x))
		copy(x, mixed.RawVector().Data)
	}
	for i, input := range in.list {
		if input.Positive {
			variance := math.Log1p(input.U * input.U / input.Value / input.Value)
			x[i] = input.Value * math.Exp(math.Sqrt(variance)*x[i]-variance/2)
		} else {
			x[i] = input.Value + input.U*x[i]
		}
	}
}

func summarise(samples *mat.Dense) Estimates {
	_, count := samples.Dims()
	e := Estimates{make([]float64, count), mat.NewSymDense(count, nil)}
	for i := range count {
		e.Values[i] = stat.Mean(mat.Col(nil, i, samples), nil)
	}
	stat.CovarianceMatrix(e.covariance, samples, nil)
	return e
}
