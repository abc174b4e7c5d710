package calc

import (
	"math"
	"math/rand/v2"
	"testing"
)

// firstWarning is the round after which a simulated instrument is first warned, or 0.
func firstWarning(random *rand.Rand, scatter, bow float64) int {
	const delta = 0.1
	lines := []Line{Au4f7, Cu2p3, Ag3d5}
	series := make([]Series, len(lines))
	for round := 1; round <= Rounds; round++ {
		worst := WithinLimit
		for i, line := range lines {
			position := MonoAl.Expected(line) + 0.3 + scatter*random.NormFloat64()
			if line == Ag3d5 {
				position += bow
			}
			series[i] = Summarise(line, append(series[i].Positions, position))
			worst = max(worst, series[i].Prospect(delta))
		}
		if max(worst, ForecastLinearity(MonoAl, delta, series[0], series[1], series[2]).Prospect).Warns() {
			return round
		}
	}
	return 0
}

func TestADoomedRunIsWarnedEarlyAndAHealthyOneAlmostNever(t *testing.T) {
	const runs = 10000
	for _, test := range []struct {
		name         string
		scatter, bow float64
		byRound      int
		least, most  float64
	}{
		{name: "healthy", scatter: 0.005, bow: 0.005, byRound: 7, least: 0, most: 0.0001},
		{name: "only just healthy", scatter: 0.0125, bow: 0.01, byRound: 7, least: 0, most: 0.015},
		{name: "bowed", scatter: 0.005, bow: 0.07, byRound: 1, least: 0.97, most: 1},
		{name: "slightly bowed", scatter: 0.005, bow: 0.045, byRound: 3, least: 0.95, most: 1},
		{name: "shaky", scatter: 0.06, byRound: 3, least: 0.95, most: 1},
	} {
		random := rand.New(rand.NewPCG(1, 2))
		warned := 0
		for range runs {
			if round := firstWarning(random, test.scatter, test.bow); round > 0 && round <= test.byRound {
				warned++
			}
		}
		share := float64(warned) / runs
		t.Logf("%s: %.2f %% are warned by round %d", test.name, 100*share, test.byRound)
		if share < test.least || share > test.most {
			t.Errorf("%s: want %g to %g", test.name, test.least, test.most)
		}
	}
}

func TestTheRunningLinearityUsesWholeRoundsOnly(t *testing.T) {
	// The scale is 0.1 eV high throughout, and silver a further 0.07 eV.
	gold := Summarise(Au4f7, []float64{84.06, 85})
	copper := Summarise(Cu2p3, []float64{932.72})
	if got := ForecastLinearity(MonoAl, 0.1, gold, copper, Series{Line: Ag3d5}); got.Rounds != 0 {
		t.Errorf("before the first round is complete: %+v", got)
	}
	got := ForecastLinearity(MonoAl, 0.1, gold, copper, Summarise(Ag3d5, []float64{368.38}))
	// u = 0.0125 × √(1 + 0.335² + 0.665²)
	if math.Abs(got.Epsilon-0.07) > 1e-9 || math.Abs(got.U-0.01558) > 1e-5 || got.Prospect != LikelyToFail {
		t.Errorf("%+v", got)
	}
}

func TestUsualDelta(t *testing.T) {
	for delta, want := range map[float64]bool{0.04: false, 0.05: true, 0.1: true, 0.5: true, 1: false} {
		if UsualDelta(delta) != want {
			t.Errorf("δ = %g: want %v", delta, want)
		}
	}
}
