package scaleband

import (
	"math"
	"testing"
)

func TestBandIsThatOfALineThroughTwoPoints(t *testing.T) {
	const e1, e4, s1, s4 = 83.96, 932.62, 0.01, 0.02
	for m := 1; m <= 2; m++ {
		band, err := Compute(Line{e1, s1}, Line{e4, s4}, m)
		if err != nil || band.Energies[0] != 0 || band.Energies[len(band.U)-1] != 1040 {
			t.Fatal(band, err)
		}
		scale := (e4 - e1) * math.Sqrt(float64(m))
		pairs := [][2]float64{
			{band.UA, math.Hypot(s1, s4) / scale},
			{band.UB, math.Hypot(s1*e4, s4*e1) / scale},
			{band.Correlation, -(s1*s1*e4 + s4*s4*e1) / math.Hypot(s1, s4) / math.Hypot(s1*e4, s4*e1)},
		}
		for i, energy := range band.Energies {
			pairs = append(pairs, [2]float64{band.U[i], math.Hypot(s1*(e4-energy), s4*(energy-e1)) / scale})
		}
		for i, pair := range pairs {
			if !(math.Abs(pair[0]/pair[1]-1) < 1e-12) {
				t.Errorf("m = %d, figure %d: %v, want %v", m, i, pair[0], pair[1])
			}
		}
	}
}

func TestAtALineTheBandIsThatLinesScatter(t *testing.T) {
	band, err := Compute(Line{83.96, 0}, Line{932.62, 0.02}, 1, 83.96, 932.62)
	if err != nil || band.U[0] > 1e-15 || math.Abs(band.U[1]-0.02) > 1e-15 {
		t.Error(band, err)
	}
}

func TestImpossibleCalibrationsAreRefused(t *testing.T) {
	gold, copper := Line{83.96, 0.01}, Line{932.62, 0.01}
	for name, try := range map[string]func() (Band, error){
		"no measurement":   func() (Band, error) { return Compute(gold, copper, 0) },
		"one energy":       func() (Band, error) { return Compute(gold, gold, 1) },
		"negative scatter": func() (Band, error) { return Compute(gold, Line{932.62, -1}, 1) },
		"not an energy":    func() (Band, error) { return Compute(gold, copper, 1, math.NaN()) },
	} {
		if band, err := try(); err == nil {
			t.Errorf("%s gave %v", name, band)
		}
	}
}
