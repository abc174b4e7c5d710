package epma

import (
	"math"
	"strings"
	"testing"
)

func kilovolts(from, to float64) (energies []float64) {
	for energy := from; energy <= to; energy++ {
		energies = append(energies, energy)
	}
	return energies
}

// Ritchie's section 3.1: from 12 to 30 keV the least uncertainty is at 12 keV with
// oxygen measured, and at 17 keV with oxygen by stoichiometry. His counting
// model is not published, so the second is held loosely.
func TestBeamSweepOfK240(t *testing.T) {
	plan := must(NewPlan(t.Context(), k240Analysis()))
	sweep := must(plan.SweepBeam(t.Context(), kilovolts(12, 30), ""))
	near(t, "best with oxygen measured", sweep.Advised.Setting, 12, 0)
	for i, want := range k240Budget {
		within(t, "u at the analysis's own 15 keV", sweep.Points[3].U[i], want.u, 0.01)
	}
	if zinc := must(plan.SweepBeam(t.Context(), kilovolts(5, 30), "zn")); zinc.Advised.Setting < 25 || zinc.Points[0].Setting != 11 ||
		!strings.Contains(strings.Join(zinc.Warnings, " "), "too low for Zn Ka1") {
		t.Errorf("zinc: %+v", zinc)
	}
	sweep = must(must(NewPlan(t.Context(), k240WithoutOxygen())).SweepBeam(t.Context(), kilovolts(12, 30), ""))
	t.Log("best with oxygen by stoichiometry:", sweep.Advised.Setting)
	near(t, "best with oxygen by stoichiometry", sweep.Advised.Setting, 17, 1)
}

// The sample's part is χ·u(z), so the variance is linear in the squared height.
func TestRoughnessSweepOfK240(t *testing.T) {
	sweep := must(must(NewPlan(t.Context(), k240Analysis())).SweepRoughness(t.Context(), []float64{1, 5, 10, 100, 1000}, "O"))
	within(t, "u(O) at the analysis's own 10 nm", sweep.Points[2].Score, k240Budget[0].u, 0.01)
	growth := func(i int) float64 {
		u, least, height := sweep.Points[i].Score, sweep.Points[0].Score, sweep.Points[i].Setting
		return (u*u - least*least) / (height*height - 1)
	}
	within(t, "variance per nm²", growth(4), growth(1), 1e-6)
	// Ritchie's section 3.4 puts oxygen's knee at about 10 nm.
	near(t, "advised", sweep.Advised.Setting, 10, 0)
	if !strings.Contains(strings.Join(sweep.Warnings, " "), "model of roughness fails") {
		t.Error(sweep.Warnings)
	}
}

func TestRoughnessSweepKeepsTheWarningOfAWrongTotal(t *testing.T) {
	a := k240Analysis()
	a.Measurements = a.Measurements[1:]
	sweep := must(must(NewPlan(t.Context(), a)).SweepRoughness(t.Context(), []float64{1, 1000}, ""))
	if !strings.Contains(strings.Join(sweep.Warnings, " "), "Look for a missing element") {
		t.Error(sweep.Warnings)
	}
}

// Ritchie's section 3.3: a similar standard beats a simple one.
func TestRankingForK240(t *testing.T) {
	var standards []Material
	for _, text := range []string{"Si", "SiO2", "BaF2", "BaTiSi3O9", "Ti", "Cu"} {
		standards = append(standards, material(text))
	}
	ranking := must(must(NewPlan(t.Context(), k240Analysis())).Rank(t.Context(), standards))
	silicon := ranking.Lines[2].Standards
	if len(silicon) != 3 || silicon[0].Standard != "BaTiSi3O9" || silicon[2].Standard != "Si" || len(ranking.Lines[1].Standards) != 0 {
		t.Fatalf("%+v", ranking)
	}
	within(t, "u(Si) against Si", silicon[2].UMass, k240Budget[2].u, 0.01)
}

// With the sample's own matrix, but a hundredth of its counts in the standard,
// the relative variance goes from 1/N + 1/N to 1/N + 100/N.
func TestAWeakStandardCostsCounts(t *testing.T) {
	const sample = "Fe=0.99,Mn=0.01"
	a := Analysis{Conditions: at(20), Measurements: []Measurement{measure("Mn K", sample), measure("Fe K", "Fe")}}
	plan := must(NewPlan(t.Context(), must(Simulate(t.Context(), material(sample), a, 0.01))))
	got := must(plan.try(t.Context(), func(a *Analysis) { a.Measurements[0].Standard = material("Fe=0.9999,Mn=0.0001") })).Elements[0].Correction
	within(t, "u(k)/k", got.UK/got.K, 0.01*math.Sqrt(101.0/2), 0.001)
}

func TestBadPlansAreRefused(t *testing.T) {
	plan := must(NewPlan(t.Context(), k240Analysis()))
	_, low := plan.SweepBeam(t.Context(), kilovolts(2, 9), "")
	_, aim := plan.SweepBeam(t.Context(), kilovolts(12, 14), "Fe")
	_, none := plan.SweepRoughness(t.Context(), nil, "")
	_, useless := plan.Rank(t.Context(), []Material{material("Cu")})
	_, unmeasured := Simulate(t.Context(), material("LiF"), Analysis{Conditions: at(15), Measurements: []Measurement{measure("F K", "CaF2")}}, 0.01)
	absent := k240Analysis()
	absent.Measurements[4].K, absent.Measurements[4].UK = 0, 0
	_, exact := must(NewPlan(t.Context(), absent)).SweepBeam(t.Context(), kilovolts(12, 14), "Zn")
	for want, err := range map[string]error{
		"too low for Zn": low, `"Fe" is not an element`: aim, "nothing to sweep": none, "none of the standards": useless, "Li has no line": unmeasured,
		"no uncertainty to make least": exact,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
