package rounded

import "testing"

func TestPlusMinus(t *testing.T) {
	for want, pair := range map[string][2]float64{
		"34.0 ± 2.4": {34.0023, 2.406}, "0.1315 ± 0.0042": {0.13153, 0.00417}, "1.23 ± 0.10": {1.2345, 0.0996}, "5843 ± 427": {5843.2, 427.4},
		"3.219e-09 ± 5.1e-11": {3.2188e-9, 5.1e-11}, "-0.50 ± 0.25": {-0.5, 0.25}, "100": {100, 1e-15}, "0": {0, 0}, "0.00 ± 0.10": {-0.001, 0.1}, "284.805": {284.805, 0},
	} {
		if got := PlusMinus(pair[0], pair[1]); got != want {
			t.Errorf("%v gave %q, want %q", pair, got, want)
		}
	}
}
