package calc_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/instrumenttest"
)

var near = instrumenttest.Near

func TestWeightsOfEquations4To6(t *testing.T) {
	for source, want := range map[calc.Source][2]float64{
		calc.MonoAl: {0.665, 0.335}, calc.Al: {0.430, 0.570}, calc.Mg: {0.704, 0.296},
	} {
		middle := source.Expected(source.MiddleLine())
		near(t, "weight of Δ1", -calc.LinearityError(source, calc.Offsets{Gold: 1}, middle, middle), want[0], 5e-4)
		near(t, "weight of Δ4", -calc.LinearityError(source, calc.Offsets{Copper: 1}, middle, middle), want[1], 5e-4)
	}
}

func TestTable2(t *testing.T) {
	rate := 0.025
	for _, want := range []struct {
		delta                              float64
		m                                  int
		ucl95, u95, room, longest, warning float64
	}{
		{0.1, 1, 0.074, 0.078, 0.022, 0.9, 0},
		{0.1, 2, 0.052, 0.057, 0.043, 1.7, 0.5},
		{0.2, 1, 0.074, 0.078, 0.122, 4.9, 2.5},
		{0.2, 2, 0.052, 0.057, 0.143, 5.7, 3.3},
	} {
		got := calc.Precision{SigmaR: 0.02, Epsilon: 0.02}.Budget(want.delta, want.m, &rate)
		near(t, "Ucl95", got.Ucl95, want.ucl95, 5e-4)
		near(t, "U95", got.U95, want.u95, 5e-4)
		near(t, "room", got.Room, want.room, 5e-4)
		near(t, "longest interval", got.Intervals.ToTolerance, want.longest, 0.05)
		near(t, "by 8.13.2", got.Intervals.ToWarning, want.warning, 0.05)
		near(t, "proposal", got.Intervals.Proposed, want.warning, 0.05)
		near(t, "most allowed", got.Intervals.Longest, 0.7*want.longest, 0.05)
		if got.HasRoom() != (want.warning > 0) {
			t.Errorf("δ %v, m %d: room for drift is %v", want.delta, want.m, got.HasRoom())
		}
	}
}

func TestIntervalNeverPassesFourMonths(t *testing.T) {
	for _, rate := range []float64{0, 0.001, -0.001} {
		got := calc.Precision{SigmaR: 0.005}.Budget(0.2, 1, &rate).Intervals
		if got.Proposed != 4 || got.Longest != 4 || math.IsInf(got.ToTolerance, 0) {
			t.Errorf("rate %v: %+v", rate, got)
		}
	}
}

func TestValuesOnALimit(t *testing.T) {
	// 0.3/4 and 0.7 × 0.3 are not exact in binary.
	const delta = 0.3
	for what, holds := range map[string]bool{
		"σR = δ/4 passes":         calc.Precision{SigmaR: 0.075}.Repeatable(delta),
		"σR over δ/4 fails":       !calc.Precision{SigmaR: 0.075001}.Repeatable(delta),
		"|ε| = δ/4 is acceptable": calc.Precision{Epsilon: -0.075}.Linearity(delta) == calc.Acceptable,
		"|ε| over δ/4 fails":      calc.Precision{Epsilon: -0.075001}.Linearity(delta) == calc.NonLinear,
		"|ε| = Ul95 is linear":    calc.Precision{Epsilon: 0.026}.Linearity(delta) == calc.Linear,
		"δ/4 rules over Ul95":     calc.Precision{SigmaR: 0.01, Epsilon: 0.027}.Linearity(0.1) == calc.NonLinear,
		"σR = δ/8 needs m = 1":    calc.Precision{SigmaR: 0.0375}.Repeats(delta) == 1,
		"σR over δ/8 needs m = 2": calc.Precision{SigmaR: 0.037501}.Repeats(delta) == 2,
		"D = 0.7 δ warns":         calc.Judge(0.21, delta) == calc.Warning,
		"D under 0.7 δ is good":   calc.Judge(0.209999, delta) == calc.InCalibration,
		"D = δ only warns":        calc.Judge(0.1+0.2, delta) == calc.Warning,
		"D over δ is out":         calc.Judge(0.300001, delta) == calc.OutOfTolerance,
		"σ = 0.05 is unsteady":    calc.Series{Sigma: 0.05}.Unsteady(),
	} {
		if !holds {
			t.Error(what)
		}
	}
}

func TestScope(t *testing.T) {
	for name, scope := range map[string]struct {
		check   func(float64) error
		in, out []float64
	}{
		"δ":           {calc.CheckDelta, []float64{0.031, 1}, []float64{0.03, 0, -1, math.Inf(1)}},
		"pass energy": {calc.CheckPassEnergy, []float64{0, 199.9}, []float64{200, -1}},
		"retard":      {calc.CheckRetardRatio, []float64{0, 10}, []float64{9.9, -20}},
		"resolution":  {calc.CheckResolution, []float64{0, 1.5}, []float64{1.51, -1}},
		"angle":       {calc.CheckEmissionAngle, []float64{0, 56}, []float64{56.1, -1}},
	} {
		for _, value := range scope.in {
			if err := scope.check(value); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
		for _, value := range append(scope.out, math.NaN()) {
			if err := scope.check(value); err == nil || !strings.Contains(err.Error(), "out of scope") {
				t.Errorf("%s = %v: %v", name, value, err)
			}
		}
	}
}

func TestSevenRounds(t *testing.T) {
	// Expected values from numpy and scipy.stats.linregress.
	gold := calc.Summarise(calc.Au4f7, []float64{84.06, 84.05, 84.07, 84.06, 84.04, 84.06, 84.08})
	copper := calc.Summarise(calc.Cu2p3, []float64{932.80, 932.81, 932.81, 932.82, 932.83, 932.83, 932.84})
	silver := calc.Summarise(calc.Ag3d5, []float64{368.36, 368.35, 368.36, 368.37, 368.36, 368.36, 368.36})
	got, err := calc.Characterise(calc.MonoAl, 0.1, gold, copper, silver)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "σ of gold", gold.Sigma, 0.0129099, 1e-7)
	near(t, "σR", got.SigmaR, 0.0141421, 1e-7)
	near(t, "ε", got.Epsilon, 0.0165060, 1e-7)
	near(t, "Ul95", got.LinearityU95(), 0.0310483, 1e-7)
	near(t, "t of copper", copper.T, 11.6190, 1e-4)
	if gold.Trends() || !copper.Trends() {
		t.Errorf("trends: gold %v, copper %v", gold.Trends(), copper.Trends())
	}
	if tiny := calc.Summarise(calc.Au4f7, []float64{84, 84.001, 84.002, 84.003, 84.004, 84.005, 84.006}); tiny.Trends() {
		t.Error("a change of 6 meV is no trend")
	}
	if _, err := calc.Characterise(calc.MonoAl, 0.1, gold, copper, calc.Summarise(calc.Ag3d5, silver.Positions[:6])); err == nil {
		t.Error("six rounds were accepted")
	}
}

func TestADoomedSeriesCannotRecover(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		positions := rapid.SliceOfN(rapid.Float64Range(83.9, 84), 2, 6).Draw(t, "positions")
		early := calc.Summarise(calc.Au4f7, positions)
		for len(positions) < calc.Rounds {
			positions = append(positions, early.Mean)
		}
		best := calc.Precision{SigmaR: calc.Summarise(calc.Au4f7, positions).Sigma}
		if doomed := early.Outlook(0.1) == calc.Doomed; doomed == best.Repeatable(0.1) {
			t.Fatalf("doomed: %v, but the best ending gives σ = %v", doomed, best.SigmaR)
		}
	})
}

func TestSmallestDeltaIsTheSmallestThatWorks(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		p := calc.Precision{
			SigmaR:  float64(rapid.IntRange(0, 2000).Draw(t, "σR")) / 1e4,
			Epsilon: float64(rapid.IntRange(-2000, 2000).Draw(t, "ε")) / 1e4,
		}
		works := func(delta float64) bool {
			return calc.CheckDelta(delta) == nil && p.Passes(delta) && p.Budget(delta, p.Repeats(delta), nil).HasRoom()
		}
		if delta := p.SmallestDelta(); !works(delta) || works(delta-0.001) {
			t.Fatalf("δ = %v", delta)
		}
	})
}

func TestAppendixUncertainties(t *testing.T) {
	p := calc.Precision{SigmaR: 0.02, Epsilon: 0.02}
	once, thrice := calc.NewPeak{}, calc.NewPeak{Sigma: 0.03, Count: 3}
	near(t, "in sequence", p.SequenceU95(once, false), 0.07, 1e-9)
	near(t, "with a charge reference", p.SequenceU95(once, true), 0.099, 1e-4)
	near(t, "in sequence, k = 7", p.SequenceU95(calc.NewPeak{Sigma: 1, Count: 7}, false), 3.46, 0.005)
	near(t, "soon after, m = 2", p.FreshU95(2, once), 0.076, 5e-4)
	near(t, "soon after, m = 1", p.FreshU95(1, once), 0.091, 5e-4)
	near(t, "soon after, t(2) = 4.303", p.FreshU95(2, thrice), 0.1412, 1e-4)
	near(t, "between", p.BetweenU95(0.2, once), 0.25, 1e-9)
	near(t, "between, t(2) = 4.303", p.BetweenU95(0.2, thrice), 0.3291, 1e-4)
}

func TestPhotonEnergyAndAugerParameter(t *testing.T) {
	shifted := calc.Assess(calc.MonoAl, 0.2, calc.Precision{SigmaR: 0.02, Epsilon: 0.02}, 2, 84.06, 932.72, calc.Correction{})
	photon := shifted.Photon(568.11)
	near(t, "hν", photon.Energy, 1486.69, 1e-9)
	near(t, "its U95", photon.U95, 0.076, 5e-4)
	if photon.NeedsService() || !shifted.Photon(568.24).NeedsService() || !shifted.Photon(568.02).NeedsService() {
		t.Error("service is advised outside 0.0 to 0.2 eV, and only there")
	}
	// Copper metal: 918.7 eV and 1851.3 eV in the handbooks.
	near(t, "kinetic energy", calc.AugerKinetic(1486.61, 567.93), 918.68, 1e-9)
	near(t, "α′", calc.ModifiedAugerParameter(1486.61, 932.63, 567.93), 1851.31, 1e-9)
}

func TestLinesAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]calc.Line{
		"Au 4f7/2": calc.Au4f7, "Cu2p3/2": calc.Cu2p3, "Ag 3d": calc.Ag3d5, "CU L₃VV": calc.CuLVV, "CuLMM": calc.CuLVV,
		"Au 4f5/2": "", "Cu 2p1/2": "", "round": "",
	} {
		if got, _ := calc.ParseLine(text); got != want {
			t.Errorf("%q is %q, want %q", text, got, want)
		}
	}
}
