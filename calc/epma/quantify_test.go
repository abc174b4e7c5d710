package epma

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/xpscal/calc/propagate"
)

// k240Budget comes from an independent implementation, at 15 keV.
var k240Budget = []struct {
	line, standard    string
	k, counting, c, u float64
	sources           [7]float64
}{
	{"O K", "SiO2", 0.573297, 0.004, 0.340023, 0.024060, [7]float64{0.001479, 0.020407, 0.001549, 0.003794, 0.011957, 0.000689, 0.000184}},
	{"Mg K", "Mg", 0.017091, 0.009, 0.030155, 0.002408, [7]float64{0.000272, 0.002278, 0.000376, 0.000196, 0.000538, 0.000247, 0.000076}},
	{"Si K", "Si", 0.146327, 0.003, 0.186986, 0.004450, [7]float64{0.000556, 0.002615, 0.002673, 0.000748, 0.001710, 0.001406, 0.000227}},
	{"Ti K", "Ti", 0.054810, 0.018, 0.059950, 0.001754, [7]float64{0.001081, 0.000177, 0.001224, 0.000070, 0.000179, 0.000584, 0.000006}},
	{"Zn K", "Zn", 0.035427, 0.053, 0.040168, 0.002532, [7]float64{0.002119, 0.000167, 0.001310, 0.000038, 0.000116, 0.000400, 0.000002}},
	{"Zr L", "Zr", 0.051325, 0.011, 0.074030, 0.004217, [7]float64{0.000793, 0.003897, 0.001004, 0.000312, 0.000694, 0.000610, 0.000100}},
	{"Ba L", "BaF2", 0.284085, 0.008, 0.268689, 0.005954, [7]float64{0.002012, 0.000802, 0.005213, 0.000354, 0.000875, 0.001640, 0.000012}},
}

func k240Analysis() Analysis {
	a := Analysis{Conditions: at(15)}
	for _, row := range k240Budget {
		m := measure(row.line, row.standard)
		m.K, m.UK = row.k, row.k*row.counting
		a.Measurements = append(a.Measurements, m)
	}
	return a
}

func k240WithoutOxygen() Analysis {
	a := k240Analysis()
	a.Measurements, a.Oxygen = a.Measurements[1:], &Stoichiometry{}
	return a
}

func TestWholeBudgetOfK240(t *testing.T) {
	got := must(Quantify(t.Context(), k240Analysis()))
	for i, want := range k240Budget {
		near(t, want.line, got.Elements[i].Mass, want.c, 1e-5)
		within(t, "u of "+want.line, got.Elements[i].UMass, want.u, 0.01)
		for j, name := range []string{"counting", "absorption", "beam", "take-off", "roughness", "J", "m"} {
			near(t, want.line+" from "+name, source(got.Elements[i].Budget, name), want.sources[j], max(0.01*want.sources[j], 6e-7))
		}
		// Ritchie's Table 4.
		near(t, "atomic fraction", got.Elements[i].Atomic, []float64{0.6290, 0.0368, 0.1971, 0.0371, 0.0182, 0.0240, 0.0579}[i], 2e-4)
	}
	within(t, "u(total)", got.UTotal, 0.029902, 0.01)
	near(t, "r(O, Mg)", got.Correlations[0][1], 0.106, 0.001)
	if name := got.Elements[1].Budget.Largest[0].Name; name != "absorption of Mg Ka1 by Ba" || len(got.Warnings) > 0 {
		t.Errorf("largest input %q, warnings %q", name, got.Warnings)
	}
}

func TestOxygenByStoichiometry(t *testing.T) {
	got := must(Quantify(t.Context(), k240WithoutOxygen()))
	near(t, "O", got.Elements[6].Mass, 0.340063, 1e-5)
	within(t, "u(O)", got.Elements[6].UMass, 0.006690, 0.01)
	within(t, "u(Si)", got.Elements[1].UMass, 0.004457, 0.01)
	within(t, "u(total)", got.UTotal, 0.018262, 0.01)
	if oxides := strings.Join(got.Oxides, " "); oxides != "MgO SiO2 TiO2 ZnO ZrO2 BaO" {
		t.Error(oxides)
	}
}

func simulated(t *testing.T, sample string, c Conditions, oxygen *Stoichiometry) Analysis {
	t.Helper()
	a := Analysis{Conditions: c, Oxygen: oxygen}
	for _, line := range material(sample).Lines(c.Beam) {
		if oxygen == nil || line.Element() != "O" {
			a.Measurements = append(a.Measurements, Measurement{Line: line})
		}
	}
	a, err := Simulate(t.Context(), material(sample), a, 0.01)
	if err != nil {
		t.Fatal(sample, err)
	}
	return a
}

func TestValencesCanBeChanged(t *testing.T) {
	for _, c := range []struct {
		formula, valences, oxides string
		oxygen                    float64
	}{
		{"Fe2O3", "Fe=3", "Fe2O3", 3.0 / 5}, {"Ca5(PO4)3F", "f=-1", "CaO P2O5 F(-1)", 12.0 / 21}, {"NaAlSi3O8", "", "Na2O Al2O3 SiO2", 8.0 / 13},
	} {
		got := must(Quantify(t.Context(), simulated(t, c.formula, at(15), must(ParseValences(c.valences)))))
		near(t, c.formula, got.Elements[len(got.Elements)-1].Atomic, c.oxygen, 1e-9)
		if strings.Join(got.Oxides, " ") != c.oxides || len(got.Warnings) > 0 {
			t.Error(got.Oxides, got.Warnings)
		}
	}
}

// K458 glass, from Ritchie's Julia tests.
func TestInversionOfK458(t *testing.T) {
	a := Analysis{Conditions: at(15), Measurements: []Measurement{measure("O K", "SiO2"), measure("Si K", "SiO2"), measure("Zn K", "Zn"), measure("Ba L", "BaCl")}}
	for i, k := range []float64{0.746227, 0.441263, 0.027776, 0.447794} {
		a.Measurements[i].K = k
	}
	for i, amount := range must(Quantify(t.Context(), a)).Elements {
		near(t, amount.Element, amount.Mass, []float64{0.3193, 0.2308, 0.0307, 0.4192}[i], 0.001)
	}
}

func TestThreeRoutesAgreeOnK240(t *testing.T) {
	a := k240Analysis()
	_, model, err := a.inverse()
	if err != nil {
		t.Fatal(err)
	}
	exact, differences := must(model.Exact()), must(model.Differences())
	for i := range exact.Values {
		within(t, fmt.Sprint("u of output ", i), differences.U(i), exact.U(i), 1e-5)
	}
	a.Draws = 2000
	for _, amount := range must(Quantify(t.Context(), a)).Elements {
		within(t, "Monte Carlo u of "+amount.Element, *amount.Budget.MonteCarlo, amount.UMass, 0.06)
	}
}

func TestQuantifyUndoesPredict(t *testing.T) {
	symbols := strings.Fields("B C N O F Na Mg Al Si P S Ca Ti Cr Fe Ni Cu Zn Ga Zr Mo Ag Sn Ba Gd Ta W Au Pb U")
	random := rand.New(rand.NewPCG(7, 7))
	for range 300 {
		weights, sum := make([]float64, 2+random.IntN(5)), 0.0
		for i := range weights {
			weights[i] = math.Pow(10, -3*random.Float64())
			sum += weights[i]
		}
		var entries []string
		for i, pick := range random.Perm(len(symbols))[:len(weights)] {
			entries = append(entries, fmt.Sprint(symbols[pick], "=", weights[i]/sum))
		}
		sample, c := strings.Join(entries, ","), at(10+20*random.Float64())
		got, err := Quantify(t.Context(), simulated(t, sample, c, nil))
		if err != nil {
			t.Fatalf("%s at %g keV: %v", sample, c.Beam, err)
		}
		for i, amount := range got.Elements {
			near(t, amount.Element+" in "+sample, amount.Mass, weights[i]/sum, 1e-8)
		}
	}
}

func TestDoubtfulMeasurementsAreWarnedOf(t *testing.T) {
	for want, change := range map[string]func(*Analysis){
		"Zn Ka1 is negative":       func(a *Analysis) { a.Measurements[4].K = -0.001 },
		"no uncertainty for Mg":    func(a *Analysis) { a.Measurements[1].UK = 0 },
		"needs its oxygen":         func(a *Analysis) { a.Measurements = a.Measurements[1:] },
		"S is counted as a cation": func(a *Analysis) { *a = simulated(t, "CaSO4", at(15), &Stoichiometry{}) },
	} {
		a := k240Analysis()
		change(&a)
		got := must(Quantify(t.Context(), a))
		if !strings.Contains(strings.Join(got.Warnings, " "), want) || slices.ContainsFunc(got.Elements, func(e Amount) bool { return e.Mass < 0 }) {
			t.Errorf("want %q, got %+v", want, got.Warnings)
		}
	}
}

func TestBadAnalysesAreRefused(t *testing.T) {
	for want, change := range map[string]func(*Analysis){
		"below the K edge of Zn":         func(a *Analysis) { a.Beam = 9 },
		"too near the K edge of Zn":      func(a *Analysis) { a.Beam = 10 },
		"beam energy is 15000":           func(a *Analysis) { a.Beam = 15000 },
		"take-off angle is NaN":          func(a *Analysis) { a.TakeOff = math.NaN() },
		"roughness is -1":                func(a *Analysis) { a.Roughness = -1 },
		"no coating is given":            func(a *Analysis) { a.CoatedTogether = true },
		"standard MgO contains no Si":    func(a *Analysis) { a.Measurements[2].Standard = material("MgO") },
		"Mg has two k-ratios":            func(a *Analysis) { a.Measurements[2] = a.Measurements[1] },
		"not in per cent":                func(a *Analysis) { a.Measurements[2].K *= 100 },
		"uncertainty -1 is not possible": func(a *Analysis) { a.Measurements[2].UK = -1 },
		"no k-ratio is above 0":          func(a *Analysis) { a.Measurements = nil },
		"no line is given":               func(a *Analysis) { a.Measurements[0].Line = Line{} },
		"choose one":                     func(a *Analysis) { a.Oxygen = &Stoichiometry{} },
		"Fe, which is not measured":      func(a *Analysis) { a.Measurements, a.Oxygen = a.Measurements[1:], must(ParseValences("Fe=3")) },
		"negative amount of oxygen":      func(a *Analysis) { a.Measurements, a.Oxygen = a.Measurements[1:], must(ParseValences("Si=-3")) },
		"5 Monte Carlo draws":            func(a *Analysis) { a.Draws = 5 },
	} {
		a := k240Analysis()
		change(&a)
		if _, err := Quantify(t.Context(), a); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// Anions alone leave so much negative oxygen that no matrix exists.
func TestAnUnsolvableAnalysisGivesNoNumber(t *testing.T) {
	a := Analysis{Conditions: at(15), Oxygen: must(ParseValences("C=-4")), Measurements: []Measurement{{Line: must(ParseLine("C K")), K: 0.5}}}
	got, err := Quantify(t.Context(), a)
	if err == nil || got.Elements != nil {
		t.Errorf("got %+v", got)
	}
	if !errors.Is(err, propagate.ErrNotFinite) && !errors.Is(err, propagate.ErrNoConvergence) && !strings.Contains(err.Error(), "negative") {
		t.Error(err)
	}
}

func BenchmarkK240Budget(b *testing.B) {
	a := k240Analysis()
	a.NoFluorescence = false
	b.ReportAllocs()
	for b.Loop() {
		must(Quantify(b.Context(), a))
	}
}
