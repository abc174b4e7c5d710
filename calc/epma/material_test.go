package epma

import (
	"fmt"
	"strings"
	"testing"

	"example.com/xpscal/calc"
)

func TestMaterialsAsPeopleWriteThem(t *testing.T) {
	for want, spellings := range map[string][]string{
		"Si 46.74 %, O 53.26 %":                       {"SiO2", " SiO₂ ", "Si O2", "Si0.5O", "SiO2=1", "SiO2=100"},
		"Ca 39.74 %, P 18.43 %, O 38.07 %, F 3.767 %": {"Ca5(PO4)3F", "Ca10[PO4]6F2"},
		"Cu 25.45 %, S 12.84 %, O 57.67 %, H 4.036 %": {"CuSO4·5H2O", "CuSO4*5H2O", "Cu(SO4(H2O)5)"},
		"Al 24.1 %, Fe 75.9 %": {
			"Al=0.241,Fe=0.759", "Al = .241, Fe = .759", "Al=24.1%;Fe=75.9 %", "Al=24.1 Fe=75.9", "Al=0,241,Fe=0,759",
			"Al=0.241:0.002,Fe=0.759±0.002,Ni=0", "Al=2.41e-1,Fe=75.9+-0.2%",
		},
		"Si 23.37 %, O 46.48 %, Mg 30.15 %": {"SiO2=50,MgO=50"},
		"C 27.29 %, O 72.71 %":              {"CO2"},
	} {
		for _, text := range spellings {
			if got, err := ParseMaterial(text); err != nil || got.String() != want {
				t.Errorf("%q gave %q, %v; want %q", text, got, err, want)
			}
		}
	}
	near(t, "u in per cent", material("Al=24.1:0.2,Fe=75.9").components[0].u, 0.002, 1e-15)
}

func TestSlipsAreNamed(t *testing.T) {
	parsers := map[string]func(string) error{
		"material": func(text string) error { _, err := ParseMaterial(text); return err },
		"line":     func(text string) error { _, err := ParseLine(text); return err },
		"coating":  func(text string) error { _, err := ParseCoating(text); return err },
		"valence":  func(text string) error { _, err := ParseValences(text); return err },
	}
	for _, c := range [][3]string{
		{"material", "", "no material"}, {"material", "Xx2O3", `unknown element "Xx"`}, {"material", "PuO2", `unknown element "Pu"`},
		{"material", "sio2", "capitals"}, {"material", "Si02", "zero in place"}, {"material", "Al203", "zero in place"},
		{"material", "Al=0.2,NI=0.8", "write Ni"}, {"material", "SIO2", "write Si"}, {"material", "Ca(OH2", "not closed"},
		{"material", "CaOH)2", `")2"`}, {"material", "()", "no amount"}, {"material", "Al=0.2,Fe=0.5", "add up to 0.7"},
		{"material", "Al=0.5,Al=0.5", "twice"}, {"material", "Al=-0.1,Fe=1.1", `cannot read "Al=-0.1`}, {"material", "Al=1e999", "add up to +Inf"},
		{"material", "Al=0.5:7,Fe=0.5", "above 100 %"}, {"material", "Al=50%,Fe=50", "add up to 50.5"},
		{"line", "Al", "as in Al:Ka1"}, {"line", "Qq:Ka1", "unknown element"}, {"line", "Al:Kz", "unknown line"},
		{"line", "Al:Ma", "no Al Ma line"}, {"line", "U:Ka1", "no U Ka1 line"}, {"line", "Ba:Ma", "own absorption edge"},
		{"coating", "20", "as in C:20"}, {"coating", "Al2O3:5", "needs its density"}, {"coating", "C:0", "above 0"}, {"coating", "Qq:5", "unknown element"},
		{"valence", "Fe", "as Fe=3"}, {"valence", "Fe=30", "-4 to 8"}, {"valence", "Qq=3", "unknown element"},
	} {
		if err := parsers[c[0]](c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s %q: want %q, got %v", c[0], c[1], c[2], err)
		}
	}
}

func TestLinesAsPeopleWriteThem(t *testing.T) {
	for _, text := range []string{"Ba:La1", "ba la", "Ba Lα", "BA L-alpha", "Ba L3-M5", "Ba\u00a0L", "Ba  Lα₁"} {
		if got, err := ParseLine(text); err != nil || got.String() != "Ba La1" {
			t.Errorf("%q: %v", text, err)
		}
	}
	// The choice of Ritchie's Table 4.
	if got := fmt.Sprint(material(k240).Lines(15)); got != "[O Ka1 Mg Ka1 Si Ka1 Ti Ka1 Zn Ka1 Zr La1 Ba La1]" {
		t.Error(got)
	}
	if got := fmt.Sprint(material("Pb(OH)2").Lines(15)); got != "[Pb Ma O Ka1]" {
		t.Error(got)
	}
}

func TestCoatingsSurviveTheirText(t *testing.T) {
	for text, want := range map[string]string{
		"C:20": "20 ± 2 nm of C at 1.5 g/cm³", "Au: 5 nm ± 1": "5 ± 1 nm of Au at 19.3 g/cm³", "Al2O3:4::3.9": "4 ± 0.4 nm of Al2O3 at 3.9 g/cm³",
	} {
		again := must(ParseCoating(string(must(must(ParseCoating(text)).MarshalText()))))
		if again.String() != want {
			t.Errorf("%q gave %q", text, again)
		}
	}
}

func FuzzParseMaterial(f *testing.F) {
	for _, seed := range []string{k240, "Ca5(PO4)3F", "CaSO4·2H2O", "SiO2=50:1%,MgO=50%"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := ParseMaterial(text)
		if err != nil {
			return
		}
		sum := 0.0
		for _, p := range got.portions() {
			if sum += p.amount; p.amount < 0 || !calc.Finite(p.amount) {
				t.Errorf("%q has %g of %s", text, p.amount, p.Symbol)
			}
		}
		near(t, text, sum, 1, 0.051)
	})
}
