package analysis

import (
	"slices"
	"testing"
)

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
