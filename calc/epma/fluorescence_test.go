package epma

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/instrument/instrumenttest"
)

func fluorescing(beam, takeOff float64) Conditions {
	c := Typical()
	c.Beam = beam
	c.TakeOff = takeOff
	return c
}

const symbols = "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr " +
	"Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu " +
	"Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U"

// alloy is one of Heinrich's measurements, with what the model gives for it.
type alloy struct {
	pair          string
	measured      float64
	with, without Predicted
	// warned says that the uncorrected model warns of fluorescence.
	warned bool
}

func heinrichsAlloys(t *testing.T) []alloy {
	text := string(must(os.ReadFile(instrumenttest.Shared(t, "reference/heinrich.csv"))))
	elements := strings.Fields(symbols)
	lines := map[float64]string{1: "Ka", 2: "Kb", 3: "La", 4: "Lb", 8: "Ma", 9: "Mb"}
	var alloys []alloy
	for row := range strings.Lines(text) {
		var x []float64
		for cell := range strings.SplitSeq(strings.TrimSpace(row), ",") {
			if value, err := strconv.ParseFloat(cell, 64); err == nil {
				x = append(x, value)
			}
		}
		// The file's own note puts items 857 to 860 out by a factor of ten.
		if len(x) != 10 || (x[0] >= 857 && x[0] <= 860) {
			continue
		}
		emitter, other := elements[int(x[2])-1], elements[int(x[3])-1]
		sample, errSample := ParseMaterial(fmt.Sprintf("%s=%g,%s=%.6f", emitter, x[4], other, 1-x[4]))
		line, errLine := ParseLine(emitter + " " + lines[x[1]])
		if errSample != nil || errLine != nil {
			continue
		}
		c := fluorescing(x[5]/1000, x[7])
		with, err := Predict(t.Context(), sample, []Measurement{{Line: line}}, c)
		if err != nil {
			continue
		}
		c.NoFluorescence = true
		without := must(Predict(t.Context(), sample, []Measurement{{Line: line}}, c))
		alloys = append(alloys, alloy{
			pair: emitter + " in " + other, measured: x[8], with: with.Lines[0], without: without.Lines[0],
			warned: strings.Contains(strings.Join(without.Warnings, " "), "can excite"),
		})
	}
	return alloys
}

// agreement sums up predicted over measured k-ratios.
type agreement struct{ count, median, medianMiss, withinU, within2U float64 }

func agreementOf(alloys []alloy, pick func(alloy) bool, corrected bool) agreement {
	var a agreement
	var ratios, misses []float64
	for _, next := range alloys {
		got := next.without
		if corrected {
			got = next.with
		}
		if !pick(next) {
			continue
		}
		ratios = append(ratios, got.K/next.measured)
		misses = append(misses, math.Abs(got.K/next.measured-1))
		if math.Abs(got.K-next.measured) <= got.UK {
			a.withinU++
		}
		if math.Abs(got.K-next.measured) <= 2*got.UK {
			a.within2U++
		}
	}
	slices.Sort(ratios)
	slices.Sort(misses)
	a.count = float64(len(ratios))
	a.median = stat.Quantile(0.5, stat.Empirical, ratios, nil)
	a.medianMiss = stat.Quantile(0.5, stat.Empirical, misses, nil)
	a.withinU /= a.count
	a.within2U /= a.count
	return a
}

func TestHeinrichsMeasuredKRatios(t *testing.T) {
	alloys := heinrichsAlloys(t)
	compare := func(name string, pick func(alloy) bool) (before, after agreement) {
		before, after = agreementOf(alloys, pick, false), agreementOf(alloys, pick, true)
		t.Logf("%s: without fluorescence %+.4v, with it %+.4v", name, before, after)
		return before, after
	}
	_, chromium := compare("Cr in Fe", func(a alloy) bool { return a.pair == "Cr in Fe" })
	near(t, "median of Cr in Fe", chromium.median, 1, 0.03)
	for name, pick := range map[string]func(alloy) bool{
		"beside a strong line":  func(a alloy) bool { return a.warned },
		"raised by 2 % or more": func(a alloy) bool { return a.with.F >= 1.02 },
	} {
		if _, after := compare(name, pick); after.within2U < 0.85 || after.count < 100 {
			t.Errorf("%s: %+v", name, after)
		}
	}
	before, after := compare("the rest", func(a alloy) bool { return !a.warned })
	if after.within2U < before.within2U || after.medianMiss > before.medianMiss+0.0005 || after.count < 1400 {
		t.Errorf("the rest went from %+v to %+v", before, after)
	}
}

func TestFluorescenceHasALineInTheBudgetThatALikeStandardCancels(t *testing.T) {
	const steel = "Cr=0.1,Fe=0.9"
	got := predict(t, steel, fluorescing(20, 52.5), "Cr K", "Cr")
	within(t, "its part of u(k)", source(got.Budget, "fluorescence"), 0.2*got.K*(got.F-1)/got.F, 1e-9)
	near(t, "k = Z·A·F·C", got.K, got.Z*got.A*got.F*0.1, 1e-12)
	near(
		t,
		"against itself",
		source(predict(t, steel, fluorescing(20, 52.5), "Cr K", steel).Budget, "fluorescence"),
		0,
		1e-12,
	)
	near(t, "F with the beam below the Fe edge", predict(t, steel, fluorescing(7, 52.5), "Cr K", "Cr").F, 1, 0)
	near(t, "F of Fe, which Cr cannot excite", predict(t, steel, fluorescing(20, 52.5), "Fe K", "Fe").F, 1, 0)
}

func TestThreeRoutesAgreeWithFluorescence(t *testing.T) {
	c := fluorescing(20, 40)
	c.UBeamShared = 0.2
	a := simulated(t, "Cr=0.18,Ni=0.1,Fe=0.72", c, nil)
	_, model, err := a.inverse()
	if err != nil {
		t.Fatal(err)
	}
	exact, differences := must(model.Exact()), must(model.Differences())
	a.Draws = 1000
	for i, amount := range must(Quantify(t.Context(), a)).Elements {
		near(t, amount.Element, amount.Mass, []float64{0.18, 0.1, 0.72}[i], 1e-8)
		within(t, "u by differences", differences.U(i), exact.U(i), 1e-5)
		within(t, "u by Monte Carlo", *amount.Budget.MonteCarlo, exact.U(i), 0.08)
	}
}

func TestSharedBeamErrorMovesAllSpecimensTogether(t *testing.T) {
	k := func(beam float64) float64 { return predict(t, k240, at(beam), "Mg K", "Mg").K }
	c := at(15)
	c.UBeam = 0
	c.UBeamShared = 0.3
	within(t, "u", source(predict(t, k240, c, "Mg K", "Mg").Budget, "beam"), 0.3*math.Abs(k(15.001)-k(14.999))/0.002, 1e-5)
	near(t, "u against a like standard", source(predict(t, k240, c, "Mg K", k240).Budget, "beam"), 0, 1e-12)
}

// What Ritchie reads from his Fig. 3.
func TestInputsAgainstResultsOfK240(t *testing.T) {
	influence := must(Quantify(t.Context(), k240Analysis())).Influence
	row := func(quantity Quantity, of string) []float64 {
		at := slices.IndexFunc(influence.Outputs, func(a Affected) bool { return a.Quantity == quantity && a.Of == of })
		return influence.Outputs[at].Correlations
	}
	for line, want := range map[string]string{"O Ka1": "absorption of O Ka1 by Ti", "Mg Ka1": "absorption of Mg Ka1 by Ba"} {
		if got := influence.Inputs[floats.MinIdx(row(FactorA, line))]; got != want {
			t.Errorf("A of %s falls most with %s, want %s", line, got, want)
		}
	}
	mass := row(MassFraction, "Zn")
	near(t, "sum of squares", floats.Dot(mass, mass), 1, 1e-9)
	near(t, "Zn with its k-ratio", mass[slices.Index(influence.Inputs, "k-ratio of Zn Ka1")], 0.002119/0.002532, 0.01)

	// Z does not depend on how the X-rays leave.
	influence = must(Predict(t.Context(), material(k240), []Measurement{measure("Mg K", "Mg")}, at(15))).Influence
	for i, correlation := range row(FactorZ, "Mg Ka1") {
		name := influence.Inputs[i]
		leaving := strings.HasPrefix(name, "absorption") || strings.HasPrefix(name, "take-off") ||
			strings.HasPrefix(name, "roughness")
		if leaving != (correlation == 0) {
			t.Errorf("Z has a correlation of %g with %s", correlation, name)
		}
	}
}

func TestUsualValencesAreThoseOfMinerals(t *testing.T) {
	for _, formula := range []string{"FeCr2O4", "SnO2", "Ca5(PO4)3F", "Ca5(PO4)3Cl", "BiOBr", "BiOI", "CaF2", "CePO4"} {
		found := must(Quantify(t.Context(), simulated(t, formula, fluorescing(15, 40), &Stoichiometry{})))
		near(t, "total of "+formula, found.Total, 1, 1e-6)
	}
	fluorite := simulated(t, "CaF2", fluorescing(15, 40), &Stoichiometry{})
	fluorite.Measurements[1].K *= 1.01
	oxygen := must(Quantify(t.Context(), fluorite)).Elements[2]
	near(t, "oxygen in fluorite", oxygen.Mass, 0, oxygen.UMass)
}
