package calc

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Trace is a signal against binding energy. The axis may run either way.
type Trace struct {
	BE     []float64
	Signal []float64
	// IsCounts is true when Signal is counts per channel.
	IsCounts bool
}

// Ascending returns the trace with binding energy rising, after checking that
// it is finite and runs one way. The result may share the trace's slices.
func (t Trace) Ascending() (Trace, error) {
	switch {
	case len(t.BE) == 0:
		return Trace{}, errors.New("the spectrum has no binding-energy axis")
	case len(t.BE) != len(t.Signal):
		return Trace{}, fmt.Errorf("the spectrum has %d energies but %d values", len(t.BE), len(t.Signal))
	}
	if t.BE[0] > t.BE[len(t.BE)-1] {
		t.BE, t.Signal = slices.Clone(t.BE), slices.Clone(t.Signal)
		slices.Reverse(t.BE)
		slices.Reverse(t.Signal)
	}
	for i, energy := range t.BE {
		if !Finite(energy) || !Finite(t.Signal[i]) {
			return Trace{}, errors.New("the spectrum holds a value that is not a number")
		}
		if i > 0 && energy <= t.BE[i-1] {
			return Trace{}, fmt.Errorf("the energy axis repeats or turns back at %g eV", energy)
		}
	}
	return t, nil
}

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
