package analysis

import (
	"slices"
	"testing"
)

func TestValueIsRoundedToItsUncertainty(t *testing.T) {
	for want, c := range map[string][2]float64{
		"84.0617 ± 0.0031": {84.06172, 0.00312}, "55985 ± 142": {55984.6, 142.41}, "12.3 ± 2.8": {12.345, 2.81}, "1.23 ± 0.10": {1.2345, 0.0999},
	} {
		if got := WithUncertainty(c[0], c[1]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestCombinationsAllowSignsWithinNames(t *testing.T) {
	names := []string{"Zn 2p3/2", "Zn 2p1/2", "Zn 2p3", "Fe3+", "C=O"}
	sums, ratios, err := Settings{Sums: []string{"Zn = Zn 2p3/2 + Zn 2p1/2", "Fe3++C=O"}, Ratios: []string{"Zn 2p1/2/Zn 2p3/2", "r=C=O/Zn"}}.Combinations(names)
	if err != nil {
		t.Fatal(err)
	}
	want := [][]string{{"Zn", "Zn 2p3/2", "Zn 2p1/2"}, {"Fe3++C=O", "Fe3+", "C=O"}, {"Zn 2p1/2/Zn 2p3/2", "Zn 2p1/2", "Zn 2p3/2"}, {"r", "C=O", "Zn"}}
	for i, got := range slices.Concat(sums, ratios) {
		if got.Name != want[i][0] || !slices.Equal(got.Terms, want[i][1:]) {
			t.Errorf("got %q, want %q", got, want[i])
		}
	}
	for _, text := range []string{"C=O", "C=O/N", "C=O/Fe3+/Zn 2p3", ""} {
		if _, _, err := (Settings{Ratios: []string{text}}).Combinations(names); err == nil {
			t.Errorf("%q was read as a ratio", text)
		}
	}
}

func TestRanges(t *testing.T) {
	if low, high, err := ParseRange("292,5 : 280"); low != 280 || high != 292.5 || err != nil {
		t.Errorf("%v, %v, %v", low, high, err)
	}
	for _, text := range []string{"280", "280:280", "a:b", "1:nan", "1:2:3"} {
		if _, _, err := ParseRange(text); err == nil {
			t.Errorf("%q was read as a range", text)
		}
	}
}
