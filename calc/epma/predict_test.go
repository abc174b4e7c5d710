package epma

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc/epma/internal/xray"
	"example.com/xpscal/instrument/instrumenttest"
)

func at(beam float64) Conditions {
	c := Typical()
	c.Beam, c.TakeOff = beam, 40
	c.NoFluorescence = true // as in the sources of the expected values
	return c
}

func measure(line, standard string) Measurement {
	return Measurement{Line: must(ParseLine(line)), Standard: material(standard)}
}

func predict(t *testing.T, sample string, c Conditions, line, standard string) Predicted {
	t.Helper()
	p, err := Predict(t.Context(), material(sample), []Measurement{measure(line, standard)}, c)
	if err != nil {
		t.Fatal(err)
	}
	return p.Lines[0]
}

// Ritchie's Table 4. Its 190 for Ba is that of an Lβ line; 231 reproduces Table 5.
func TestAbsorptionOfK240(t *testing.T) {
	for line, want := range map[string][2]float64{
		"O K": {5813, 427.4}, "Mg K": {3281, 378.0}, "Si K": {1583, 34.7}, "Ti K": {225, 1.1},
		"Zn K": {104, 2.9}, "Zr L": {1518, 27.8}, "Ba L": {231, 1.1},
	} {
		got := predict(t, k240, at(20), line, k240)
		within(t, line, got.MAC, want[0], 0.01)
		near(t, "u of "+line, got.UMAC, want[1], 0.06)
	}
	for pair, want := range map[[2]string]float64{
		{"O K", "O"}: 0.15, {"O K", "Ti"}: 0.30, {"O K", "Si"}: 0.05747, {"O K", "Fe"}: 0.05747, {"Mg K", "Ba"}: 0.225,
		{"Zr L", "Zr"}: 0.30, {"Si K", "Zn"}: 0.04, {"B K", "Fe"}: 1.5, {"C K", "Fe"}: 0.5 + 0.5*77/300, {"Fe L", "Fe"}: 0.5,
	} {
		near(t, pair[0]+" in "+pair[1], must(xray.Find(pair[1])).MACUncertainty(must(ParseLine(pair[0])).energy()), want, 1e-5)
	}
}

// Ritchie's Table 5: A, and its relative uncertainty in per cent.
func TestAbsorptionCorrectionOfK240(t *testing.T) {
	const benitoite = "BaTiSi3O9"
	for _, c := range []struct {
		line, standard    string
		a, u, uInstrument float64
	}{
		{"Ba L", "BaF2", 1.015, 0.11, 0.300}, {"O K", "SiO2", 0.761, 8.61, 9.634}, {"Si K", "Si", 0.611, 2.29, 2.581},
		{"Ti K", "Ti", 0.948, 0.09, 0.221}, {"Mg K", "Mg", 0.389, 10.23, 10.470}, {"Zn K", "Zn", 0.977, 0.12, 0.149},
		{"Zr L", "Zr", 0.746, 8.58, 8.310},
		{"Ba L", benitoite, 0.986, 0.03, 0}, {"O K", benitoite, 1.021, 6.93, 0},
		{"Si K", benitoite, 0.997, 0.33, 0}, {"Ti K", benitoite, 0.986, 0.02, 0},
	} {
		name, tolerance := c.line+" against "+c.standard, 0.003
		if c.line == "O K" {
			tolerance = 0.005
		}
		got := predict(t, k240, Conditions{Beam: 20, TakeOff: 40, Density: 1}, c.line, c.standard)
		near(t, name, got.A, c.a, tolerance)
		near(t, "u of "+name, 100*got.UA/got.A, c.u, max(0.05*c.u, 0.01))
		if c.uInstrument > 0 {
			got = predict(t, k240, at(20), c.line, c.standard)
			within(t, "u with the instrument's, of "+name, 100*got.UA/got.A, c.uInstrument, 0.01)
		}
	}
}

// The expected values are those that Ritchie's Julia tests assert.
func TestFactorsOfRitchiesProgram(t *testing.T) {
	for _, c := range []struct {
		sample         string
		beam           float64
		line, standard string
		z, a           float64
	}{
		{k240, 17, "Si Ka1", "SiO2", 1.1345, 0.7652}, {k240, 17, "Mg Ka1", "MgO", 1.1280, 0.5996},
		{k240, 17, "Ba La1", "BaF2", 0.8259, 1.0124}, {k240, 17, "Ti Ka1", "Ti", 0.9446, 0.9607},
		{k240, 17, "Zn Ka1", "Zn", 0.8976, 0.9842}, {k240, 17, "Zr La1", "Zr", 0.8442, 0.7929},
		{k240, 17, "O Ka1", "SiO2", 1.1316, 0.7750}, {k240, 20, "O Ka1", "O", 1.1759, 0.2950},
		{k240, 20, "Zr La1", "Zr", 0.8502, 0.7463}, {k240, 20, "Mg Ka1", "Mg", 1.0890, 0.38915},
		{"U3O8", 25, "O Ka1", "O=0.1639,Si=0.0935,Pb=0.7427", 1.0735, 1.5847},
		{"U3O8", 25, "U La1", "U", 0.8965, 1.0089}, {"U3O8", 25, "U Ma", "U", 0.9197, 1.0533},
	} {
		got, tolerance := predict(t, c.sample, at(c.beam), c.line, c.standard), 0.002
		if c.line == "O Ka1" {
			tolerance = 0.03 * c.a // the tables of absorption differ
		}
		near(t, "Z of "+c.line, got.Z, c.z, 0.0005)
		near(t, "A of "+c.line, got.A, c.a, tolerance)
	}
}

func source(b Budget, name string) float64 {
	for _, part := range b.Sources {
		if part.Name == name {
			return part.U
		}
	}
	return math.NaN()
}

func TestCoatings(t *testing.T) {
	const passed = 0.973049 // O Kα through 1.5e-6 g/cm² of carbon
	carbon, half := []Coating{must(ParseCoating("C:10"))}, must(ParseCoating("C:5"))
	bare := predict(t, k240, at(15), "O K", "SiO2").K
	spread := -math.Log(passed) * math.Hypot(0.1, 0.1/1.5)
	for name, c := range map[string]struct {
		sample, standards []Coating
		together          bool
		factor, relative  float64
	}{
		"sample":     {carbon, nil, false, passed, spread},
		"two layers": {[]Coating{half, half}, nil, false, passed, spread / math.Sqrt2},
		"standards":  {nil, carbon, false, 1 / passed, spread},
		"apart":      {carbon, carbon, false, 1, spread * math.Sqrt2},
		"together":   {carbon, nil, true, 1, 0},
	} {
		conditions := at(15)
		conditions.Coatings, conditions.StandardCoatings, conditions.CoatedTogether = c.sample, c.standards, c.together
		got := predict(t, k240, conditions, "O K", "SiO2")
		near(t, name, got.K/bare, c.factor, 2e-6)
		near(t, "u of "+name, source(got.Budget, "coating")/got.K, c.relative, 1e-6)
	}
}

func TestAnIdenticalStandardCancelsThePhysics(t *testing.T) {
	got := predict(t, k240, at(15), "O K", k240)
	near(t, "k", got.K, 1, 1e-12)
	for _, name := range []string{"absorption", "J", "m"} {
		near(t, name, source(got.Budget, name), 0, 1e-12)
	}
	if source(got.Budget, "beam") < 1e-3 {
		t.Errorf("each specimen has its own beam error, but the budget is %v", got.Budget.Sources)
	}
}

func TestAStandardsUncertaintyIsCarried(t *testing.T) {
	k := func(standard string) Predicted { return predict(t, k240, at(15), "Ti K", standard) }
	slope := (k("Ti=0.5999,O=0.4").K - k("Ti=0.6001,O=0.4").K) / 0.0002
	within(t, "u", source(k("Ti=0.6:0.01,O=0.4").Budget, "composition"), slope*0.01, 1e-5)
}

// Pouchou and Pichoir's measurements on binary alloys. Rows 744 to 750 of the
// transcription have P for Pd.
func TestMeasuredKRatios(t *testing.T) {
	file := must(os.Open(instrumenttest.Shared(t, "reference/pap826.csv")))
	defer file.Close()
	var asGiven, mended, withoutCuL []float64
	var inOne, inTwo float64
	for _, row := range must(csv.NewReader(file).ReadAll())[1:] {
		field := func(i int) float64 { return must(strconv.ParseFloat(row[i], 64)) }
		c := at(field(6))
		c.TakeOff = field(9)
		with := func(other string) Predicted {
			alloy := row[1] + "=" + row[7] + "," + other + "=" + strconv.FormatFloat(1-field(7), 'f', 8, 64)
			return predict(t, alloy, c, row[1]+" "+row[3], row[1])
		}
		got := with(row[4])
		asGiven = append(asGiven, got.K/field(8))
		if field(0) >= 744 && field(0) <= 750 {
			got = with("Pd")
		}
		mended = append(mended, got.K/field(8))
		if row[1]+row[3] != "CuLa1" {
			withoutCuL = append(withoutCuL, got.K/field(8))
		}
		if miss := math.Abs(got.K-field(8)) / got.UK; miss <= 1 {
			inOne, inTwo = inOne+1, inTwo+1
		} else if miss <= 2 {
			inTwo++
		}
	}
	for i, want := range [][3]float64{{826, 1.00447, 0.03298}, {826, 1.00424, 0.03167}, {795, 1.00144, 0.02579}} {
		ratios := [][]float64{asGiven, mended, withoutCuL}[i]
		mean, deviation := stat.MeanStdDev(ratios, nil)
		t.Logf("n %d, mean %.5f, deviation %.5f", len(ratios), mean, deviation)
		near(t, "n", float64(len(ratios)), want[0], 0)
		near(t, "mean", mean, want[1], 0.0005)
		near(t, "deviation", deviation, want[2], 0.0005)
	}
	for row, want := range map[int]float64{1: 1.06077, 100: 0.98107, 400: 1.01018, 826: 0.99709} {
		near(t, "row "+strconv.Itoa(row), asGiven[row-1], want, 5e-5)
	}
	t.Logf("within u %.3f, within 2u %.3f", inOne/826, inTwo/826)
	near(t, "within u", inOne/826, 0.81, 0.015)
	near(t, "within 2u", inTwo/826, 0.94, 0.015)
}

func TestStretchingTheModelIsWarnedOf(t *testing.T) {
	rough, coated := at(5), at(5)
	rough.Roughness, coated.Coatings = 500, []Coating{must(ParseCoating("Au:20"))}
	for _, c := range []struct {
		want, sample, line string
		conditions         Conditions
	}{
		{"overvoltage of only 1.24", k240, "Zn K", at(12)},
		{"Fe Ka1 can excite Cr Ka1", "Fe=0.8,Cr=0.2", "Cr K", at(20)},
		{"Fe La1 by Fe is uncertain", "Fe2O3", "Fe L", at(10)},
		{"roughness of 500 nm", "SiO2", "Si K", rough},
		{"coating of Au is thick", "SiO2", "Si K", coated},
	} {
		got := must(Predict(t.Context(), material(c.sample), []Measurement{{Line: must(ParseLine(c.line))}}, c.conditions)).Warnings
		if len(got) != 1 || !slices.ContainsFunc(got, func(w string) bool { return strings.Contains(w, c.want) }) {
			t.Errorf("want only %q, got %q", c.want, got)
		}
	}
}
