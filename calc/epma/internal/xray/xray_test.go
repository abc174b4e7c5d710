package xray

import (
	"math"
	"slices"
	"testing"
)

func TestEveryElementCanBeInterpolated(t *testing.T) {
	loaders, err := elements()
	if err != nil || len(loaders) != 92 {
		t.Fatal(len(loaders), err)
	}
	for symbol := range loaders {
		e, err := Find(symbol)
		if err != nil {
			t.Fatal(err)
		}
		last := len(e.Energies) - 1
		if e.Energies[0] > 50 || e.Energies[last] < 40000 || !slices.IsSorted(e.Energies) || slices.Min(e.Absorption) <= 0 || e.Weight < float64(e.Z) {
			t.Errorf("%s: the table is not whole", symbol)
		}
		middle, want := math.Sqrt(e.Energies[last]*e.Energies[last-1]), math.Sqrt(e.Absorption[last]*e.Absorption[last-1])
		if got := e.MAC(middle); !(math.Abs(got/want-1) < 1e-9) {
			t.Errorf("%s at %g eV: %g, want %g", symbol, middle, got, want)
		}
	}
}
