//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

// K240 glass at 15 keV. Its composition and budget come from an independent
// implementation of the model.
const epmaRatios = `line,k,u(k)/k (%),standard
O Ka,0.573297,0.4,quartz
Mg Ka,0.017091,0.9,Mg
Si Ka,0.146327,0.3,
Ti Ka,0.054810,1.8,Ti
Zn Ka,0.035427,5.3,Zn
Zr La,0.051325,1.1,Zr
Ba La,0.284085,0.8,BaF2
`

const epmaStandards = "name,composition\nquartz,SiO2\nbenitoite,BaTiSi3O9\nsilicon,Si\n"

func epmaLab(t *testing.T) *lab {
	t.Parallel()
	l := newLab(t)
	l.write("k.csv", epmaRatios)
	l.write("lab.csv", epmaStandards)
	return l
}

func epmaArgs(text string) []string { return strings.Fields("epma " + text) }

// paperArgs asks for the model of Ritchie's paper, from which the expected values come.
func paperArgs(text string) []string { return epmaArgs(text + " --no-fluorescence") }

func TestEPMAPredictsAMeasuredAlloy(t *testing.T) {
	l := epmaLab(t)
	args := paperArgs("predict --material Al=0.241,Fe=0.759 --line Al:Ka1 --kv 20 --takeoff 52.5")
	got := decode[struct {
		K  float64
		UK float64 `json:"u_k"`
	}](l.run(0, append(args, "--json")...))
	near(t, "k", got.K, 1.06077*0.124, 1e-5)
	near(t, "u(k)/k", got.UK/got.K, 0.03, 0.015)
	l.run(0, args...).says("0.1315 ±", "Budget of k", "Fluorescence left out")

	both := decode[struct {
		K     *float64
		Lines []struct{ Line, Standard string }
	}](l.run(0, epmaArgs("predict --json --material Mg2SiO4 --standard MgO --standard O:quartz --standards lab.csv --kv 15 --takeoff 40")...))
	if both.K != nil || len(both.Lines) != 3 || both.Lines[0].Standard != "MgO" || both.Lines[1].Standard != "Si" || both.Lines[2].Standard != "quartz" {
		t.Errorf("%+v", both)
	}
}

func TestEPMAQuantifiesK240(t *testing.T) {
	l := epmaLab(t)
	type result struct {
		Elements []struct {
			Mass float64 `json:"mass_fraction"`
			U    float64 `json:"u_mass_fraction"`
		}
		UTotal float64 `json:"u_total"`
	}
	got := decode[result](l.run(0, paperArgs("quantify k.csv --standards lab.csv --kv 15 --takeoff 40 --json --report k.html")...))
	near(t, "O", got.Elements[0].Mass, 0.340023, 1e-5)
	near(t, "u(O)", got.Elements[0].U, 0.024060, 1e-4)
	near(t, "u(total)", got.UTotal, 0.029902, 1e-4)
	if page, err := os.ReadFile(filepath.Join(l.dir, "k.html")); err != nil || !strings.Contains(string(page), "34.0 ± 2.4") {
		t.Errorf("the report lacks the result: %v", err)
	}

	l.write("oxides.csv", strings.Replace(epmaRatios, "O Ka,0.573297,0.4,quartz\n", "", 1))
	got = decode[result](l.run(0, paperArgs("quantify oxides.csv --oxygen --kv 15 --takeoff 40 --json")...))
	near(t, "O by stoichiometry", got.Elements[6].Mass, 0.340063, 1e-5)
	l.run(0, epmaArgs("quantify oxides.csv --kv 15 --takeoff 40 --monte-carlo 100 --coating C:20 --coated-together")...).
		says("Look for a missing element", "by Monte Carlo", "coated together")
	l.run(0, epmaArgs("sweep beam oxides.csv --oxygen --kv 15 --takeoff 40")...).says("Least uncertainty at 17 keV")
}

func TestEPMAAdvises(t *testing.T) {
	l := epmaLab(t)
	l.run(0, epmaArgs("sweep beam k.csv --standards lab.csv --kv 15 --takeoff 40 --from 12 --to 30 --points 10")...).says("at 12 keV", "an end of the range")
	l.run(0, epmaArgs("sweep roughness k.csv --standards lab.csv --kv 15 --takeoff 40 --element O")...).says("Polish to 10 nm")
	l.run(0, paperArgs("rank k.csv --standards lab.csv --kv 15 --takeoff 40")...).says("Si Ka1 1 benitoite", "3 silicon 0.445", "none has the element")
	l.run(0, epmaArgs("rank --material Mg2SiO4 --oxygen --standards lab.csv --kv 15 --takeoff 40")...).says("O by stoichiometry", "1 % of each k-ratio")
}

func TestEPMANamesBadInputAndGivesNoNumber(t *testing.T) {
	l := epmaLab(t)
	l.write("wild.csv", "line,k\nC K,1e200\nFe K,1\n")
	for args, want := range map[string]string{
		"quantify wild.csv":                            "no composition gives these k-ratios",
		"predict --material Xx=0.2,Fe=0.8":             `unknown element "Xx"`,
		"predict --material ZrO2 --line Zr:Ka1":        "below the K edge of Zr",
		"predict --material FeO --line Al:Ka1":         "contains no Al",
		"predict --material FeO --standard Cu":         "serves no line",
		"predict --material FeO --coating C":           "as in C:20",
		"quantify k.csv":                               `k.csv, line 2: standard: formula "quartz"`,
		"quantify k.csv --standards lab.csv --oxygen":  "choose one",
		"quantify k.csv --valence Fe=3":                "add --oxygen",
		"quantify none.csv":                            "none.csv",
		"sweep beam":                                   "give a table of k-ratios",
		"sweep beam k.csv --material FeO":              "--material does not go with",
		"sweep beam --material FeO --from 30 --to 5":   "the range must rise",
		"sweep roughness --material FeO --element Cu":  "not an element of the sample",
		"rank --material FeNi --standards lab.csv":     "none of the standards",
		"sweep beam --material LiFePO4 --counting 0.5": "Li has no line",
	} {
		if got := l.run(2, epmaArgs(args+" --kv 15 --takeoff 40 --json")...).says(want); got.stdout != "" {
			t.Errorf("%s printed %s", args, got.stdout)
		}
	}
	l.run(2, epmaArgs("predict --material FeO --kv 15")...).says("takeoff")
	l.run(2, "epma", "predikt").says("predikt")
}

func TestEPMAScreenPredictsAndKeepsWhatWasTyped(t *testing.T) {
	screen := epmaLab(t).open("epma").sees("Microprobe analysis", "Predict k-ratios")
	screen.press(down, enter, "Al=0.241,Qq=0.759", enter, "20", enter, "52.5", enter).sees(`unknown element "Qq"`)
	screen.press("Al=0.241,Fe=0.759", enter).sees("Predicted k-ratios", "0.1316 ±")
	screen.press(esc, esc, down, enter).sees("Al=0.241,Fe=0.759", "52.5").press(enter).sees("Least uncertainty at", "beam energy, keV")
	screen.press(esc, esc, esc).exits(0)
}

func TestEPMAScreenLeadsFromKRatiosToAdvice(t *testing.T) {
	const ctrlT = "\x14"
	screen := epmaLab(t).open("epma").sees("Composition from k-ratios")
	screen.press(enter).sees("k.csv").press("k.csv", enter).sees("Composition from k.csv")
	screen.press("15", enter, "40", enter).sees(`formula "quartz"`).press(esc, ctrlT).sees("Choose your table of standards")
	screen.press("lab.csv", enter).sees("Composition from k.csv", "3 in lab.csv").press(enter).sees("34.0 ± 2.4", "99.9 ± 3.0")
	screen.press("b").sees("Least uncertainty at 12 keV").press(esc, "p").sees("Polish to")
	screen.press(esc, "r").sees("Standards, ranked", "1 benitoite")
}

type epmaComposition struct {
	Elements []struct {
		Mass float64 `json:"mass_fraction"`
		U    float64 `json:"u_mass_fraction"`
	}
	Total float64
}

func TestEPMAOnAnAnalystsOwnTables(t *testing.T) {
	l := epmaLab(t)
	cases := func(name string) string { return instrumenttest.Shared(t, "cases/tools/"+name) }
	quantify := func(table, flags string) epmaComposition {
		return decode[epmaComposition](l.run(0, append(epmaArgs("quantify --json "+flags), cases(table))...))
	}
	// Item 598 of Heinrich's compilation has 10.1 % of Cr.
	chromium := quantify("k-steel.csv", "--kv 20 --takeoff 52.5").Elements[0]
	near(t, "Cr in steel", chromium.Mass, 0.101, min(chromium.U, 0.003))
	near(t, "Cr without fluorescence", quantify("k-steel.csv", "--kv 20 --takeoff 52.5 --no-fluorescence").Elements[0].Mass, 0.1275, 1e-4)
	for _, table := range []string{"k-chromite.csv", "k-apatite.csv"} {
		near(t, "total of "+table, quantify(table, "--oxygen --kv 15 --takeoff 40").Total, 1, 1e-6)
	}
	l.run(0, append(epmaArgs("quantify --oxygen --kv 15 --takeoff 40"), cases("k-olivine.csv"), "--standards", cases("standards-FeOT.csv"))...).
		says("Mg 29.79 %, Fe 7.462 %")
	l.run(0, append(epmaArgs("predict --material diopside --standard olivine --kv 15 --takeoff 40"), "--standards", cases("standards-capitals.csv"))...).
		says("Mg 29.79 %, Fe 7.462 %, Ca 0.1429 %")
}

func TestEPMAShowsInputsAgainstResults(t *testing.T) {
	l := epmaLab(t)
	l.run(0, epmaArgs("quantify k.csv --standards lab.csv --kv 15 --takeoff 40 --matrix --u-kv-shared 0.3")...).
		says("Inputs against results", "absorption of O Ka1 by Ti", "beam energy on all specimens", "± 0.3 keV on all alike")
}

func TestEPMARoundsWhatHasNoUncertainty(t *testing.T) {
	l := epmaLab(t)
	l.write("si.csv", "line,k,u_k,standard\nSi Ka,1,0.003,SiO2\n")
	l.run(0, epmaArgs("quantify si.csv --oxygen --kv 15 --takeoff 40")...).says(" 46.744 33.333 ", " 53.256 66.667 ")
}
