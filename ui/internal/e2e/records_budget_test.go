//go:build unix

package e2e

import (
	"math"
	"strings"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

type intervalsJSON struct {
	ToTolerance float64 `json:"to_tolerance"`
	ToWarning   float64 `json:"to_warning"`
}

type scaleBudgetJSON struct {
	Ucl95, U95 float64
	Room       float64 `json:"drift_room"`
	Intervals  intervalsJSON
	Quotes     []struct {
		U95        float64
		Referenced float64 `json:"u95_charge_referenced"`
		Sentence   string
	}
	Band struct {
		Energies []float64
		U        []float64 `json:"u_correction"`
		Expanded []float64 `json:"expanded_95"`
	}
}

func (l *lab) table2(status int, flags string) scaleBudgetJSON {
	l.tb.Helper()
	return decode[scaleBudgetJSON](l.run(status, strings.Fields("budget --json --sigma-r 0.02 --epsilon 0.02 "+flags)...))
}

func TestBudgetGivesTheStandardsTable2(t *testing.T) {
	l := newLab(t)
	for _, want := range []struct {
		flags                              string
		status                             int
		ucl95, u95, room, longest, warning float64
	}{
		{"--delta 0.1 --m 1", 1, 0.074, 0.078, 0.022, 0.9, 0},
		{"--delta 0.1 --m 2", 0, 0.052, 0.057, 0.043, 1.7, 0.5},
		{"--delta 0.2 --m 1", 0, 0.074, 0.078, 0.122, 4.9, 2.5},
		{"--delta 0.2 --m 2", 0, 0.052, 0.057, 0.143, 5.7, 3.3},
	} {
		got := l.table2(want.status, want.flags+" --drift 0.025")
		near(t, want.flags+": Ucl95", got.Ucl95, want.ucl95, 0.0005)
		near(t, want.flags+": U95", got.U95, want.u95, 0.0005)
		near(t, want.flags+": δ − U95", got.Room, want.room, 0.0005)
		near(t, want.flags+": months to δ", got.Intervals.ToTolerance, want.longest, 0.05)
		near(t, want.flags+": months to 0.7 δ", got.Intervals.ToWarning, want.warning, 0.05)
	}
}

func TestBudgetQuotesTheFourCasesOfX1(t *testing.T) {
	l := newLab(t)
	// Student's t for 4 degrees of freedom is 2.7764.
	for flags, want := range map[string][4]float64{
		"--m 1": {0.02, 0.070, 0.09121, 0.25},
		"--m 2": {0.02, 0.070, 0.07589, 0.25},
		"--m 2 --sigma-new 0.03 --measurements 5": {0.02, 0.11779, 0.10108, 0.28329},
	} {
		quotes := l.table2(0, "--delta 0.2 "+flags).Quotes
		for i, u95 := range want {
			near(t, flags+": "+quotes[i].Sentence, quotes[i].U95, u95, 1e-5)
		}
		near(t, "with a charge reference", quotes[1].Referenced, math.Sqrt2*want[1], 2e-5)
	}
	l.run(0, strings.Fields("budget --delta 0.2 --sigma-r 0.02 --epsilon 0.02 --m 2")...).says("peak energies are uncertain by ±0.076 eV at 95 % confidence")
	for _, quote := range l.table2(1, "--delta 0.05").Quotes[2:] {
		if quote.Sentence != "" {
			t.Errorf("figures that fail δ/4 are offered for quoting: %s", quote.Sentence)
		}
	}
}

func TestBudgetBandIsTheScatterOfTheLineThroughTwoPoints(t *testing.T) {
	band := newLab(t).table2(0, "--delta 0.2 --m 2").Band
	if len(band.Energies) < 3 {
		t.Fatalf("the band has the energies %v", band.Energies)
	}
	for i, energy := range band.Energies {
		share := (energy - 83.96) / (932.62 - 83.96)
		want := 0.02 / math.Sqrt2 * math.Hypot(share, 1-share)
		near(t, "u", band.U[i], want, 1e-9)
		near(t, "at 95 %", band.Expanded[i], 2.4469*want, 1e-5)
	}
}

func TestBudgetRefusesFiguresThatCannotBe(t *testing.T) {
	l := newLab(t)
	for flags, cause := range map[string]string{
		"":                                      "does not exist",
		"--sigma-r 0.02":                        "give --delta",
		"--sigma-r 20 --epsilon 10 --delta 0.2": "not meV",
		"--sigma-r 0.02 --epsilon 0 --delta 0.2 --m 3":            "m is 1 or 2",
		"--sigma-r 0.02 --epsilon 0 --delta 0.2 --drift NaN":      "not a number",
		"--sigma-r 0.02 --epsilon 0 --delta 0.2 --sigma-new 0.03": "go together",
		"auger --source mono-al --auger 568":                      "has to be measured",
		"auger --source mg --auger 1300":                          "not on the binding-energy scale",
	} {
		l.run(2, strings.Fields("budget "+flags)...).says(cause)
	}
	l.checkK(0, 83.97, 932.63)
	l.run(0, "budget", "--delta", "0.3").says("supposed figures")
}

type augerJSON struct {
	Photon    float64 `json:"photon_energy"`
	U95       float64 `json:"photon_u95"`
	Between   float64 `json:"photon_u95_between"`
	Kinetic   float64 `json:"kinetic_energy"`
	Parameter float64 `json:"modified_auger_parameter"`
}

func TestPhotonAndAugerEnergiesFollowX2(t *testing.T) {
	l := newLab(t)
	plain := decode[augerJSON](l.run(0, strings.Fields("budget auger --json --source mg --auger 334.90 --photoelectron 932.62")...))
	near(t, "kinetic energy", plain.Kinetic, 918.70, 1e-9)
	near(t, "Auger parameter", plain.Parameter, 1851.32, 1e-9)

	// The scale reads 0.05 eV high, so Δhν is 0.09 eV and then 0.11 eV.
	for _, check := range [][2]string{{"2024-01-10", "568.07"}, {"2024-02-05", "568.09"}} {
		table := l.write("auger.csv", "Au 4f7/2,Cu 2p3/2,Cu L3VV\n84.01,932.67,"+check[1]+"\n")
		l.run(0, append([]string{"check", "--positions", table, "--date", check[0], "--correct", "post"}, declaredK...)...)
	}
	light := decode[augerJSON](l.run(0, "budget", "photon", "--json"))
	near(t, "hν", light.Photon, 1486.72, 1e-9)
	near(t, "U95 of hν", light.U95, math.Hypot(0.088, 0.012), 1e-9)
	near(t, "between checks", light.Between, math.Hypot(0.088, 0.012)+0.02, 1e-9)
	l.run(0, "budget", "photon").says("hν ± U95", "Δhν 0.2", "●")

	peaks := strings.Fields("budget auger --auger 568.07 --photoelectron 932.67 --date")
	january := decode[augerJSON](l.run(0, append(peaks, "2024-01-20", "--json")...))
	near(t, "kinetic energy", january.Kinetic, 1486.70-568.02, 1e-9)
	near(t, "Auger parameter", january.Parameter, 932.62-568.02+1486.70, 1e-9)
	near(t, "of a corrected peak", decode[augerJSON](l.run(0, append(peaks, "2024-01-20", "--json", "--corrected")...)).Kinetic, 1486.70-568.07, 1e-9)

	l.checkK(0, 84.01, 932.67, "--date", "2024-06-01")
	l.run(0, append(peaks, "2024-06-02")...).says("photon energy was last measured on 2024-02-05")
}

type secondariesJSON struct {
	Points []struct{ Measured, Epsilon float64 }
}

func TestSecondaryStandardsAreJudgedButChangeNoBudget(t *testing.T) {
	l := newLab(t)
	l.checkK(1, 84.06, 932.82, "--correct", "post")
	before := l.run(0, "budget", "--json").stdout
	// Half-way between gold and copper, a straight scale is off by 0.15 eV.
	points := decode[secondariesJSON](l.run(1, "budget", "linearity", "--json", "near:508.29:508.46", "far:508.29:508.38")).Points
	near(t, "ε", points[0].Epsilon, 0.02, 1e-9)
	near(t, "ε", points[1].Epsilon, -0.06, 1e-9)
	l.run(0, "budget", "linearity", "near:508.29:508.46").says("within the limit δ/4 = 0.050 eV")
	l.run(2, "budget", "linearity", "Zn:1121.8:1121.9").says("outside 0 to 1040 eV")
	l.run(2, "budget", "linearity", "Pd:335.1:335.2", "--date", "2020-01-01").says("had no check on 2020-01-01")
	if after := l.run(0, "budget", "--json").stdout; after != before {
		t.Errorf("the budget has changed to:\n%s", after)
	}
	l.run(0, "verify")
	l.run(0, "report", "--session", "2").says("Summary ✗ far: |ε| = 0.060 eV, over the limit")
}

func TestSecondaryStandardFromARealFile(t *testing.T) {
	l, foils := newLab(t), instrumenttest.Shared(t, "spectra/vamas/specs_AuAgCu_N2.vms")
	l.run(1, append([]string{"check", foils + "#28", foils + "#11", "--date", "2024-01-10"}, declaredK...)...)
	point := decode[secondariesJSON](l.run(0, "budget", "linearity", "--json", "--date", "2024-01-10", "Ag 3d5/2:368.21:"+foils+"#7")).Points[0]
	near(t, "position", point.Measured, 368.2942, 1e-4)
	near(t, "ε", point.Epsilon, 0.0842-(0.665*0.1017+0.335*0.1062), 2e-4)
	l.run(0, "verify")
	l.run(0, "report", "--session", "2").says("Linearity at secondary standards", "Annex: spectra and fits")
}
