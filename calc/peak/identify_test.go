package peak_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
)

func TestTheStrongerLineOfADoubletIsTaken(t *testing.T) {
	for l, pair := range map[calc.Line]func(float64) shape{calc.Au4f7: goldPair, calc.Ag3d5: silverPair} {
		place := calc.MonoAl.Expected(l)
		for offset := -9.03; offset < 9; offset += 0.25 {
			got, err := peak.Locate(counted(pair(place+offset).scan(place-12, place+18, 0.05), rand.NewPCG(1, 2)), mono(l))
			if (err == nil && math.Abs(got.BE-place-offset) > 0.01) || (err != nil && math.Abs(offset) < 5.5) {
				t.Errorf("%s, offset %.2f: %.3f, %v", l, offset, got.BE, err)
			}
		}
	}
}

func TestTheWeakerLineAloneIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		line  calc.Line
		trace calc.Trace
	}{
		"Au 4f5/2 in its place":      {calc.Au4f7, goldPair(84).scan(86.6, 88.6, 0.05)},
		"nothing above it":           {calc.Au4f7, goldPair(82).scan(84, 92, 0.05)},
		"Au 4f7/2 cut by the edge":   {calc.Au4f7, goldPair(82).scan(82.1, 87, 0.05)},
		"Ag 3d3/2 in its place":      {calc.Ag3d5, silverPair(368.21).scan(373.2, 375.2, 0.05)},
		"Ag 3d3/2 near its place":    {calc.Ag3d5, silverPair(367.7).scan(372.7, 374.7, 0.05)},
		"Ag 3d3/2, nothing above it": {calc.Ag3d5, silverPair(364).scan(366, 380, 0.05)},
	} {
		if got, err := peak.Locate(c.trace, mono(c.line)); !errors.Is(err, peak.ErrWrongPeak) {
			t.Errorf("%s: %.3f, %v", name, got.BE, err)
		}
	}
}

func TestALineAlreadySeenMayLieWhereItsPartnerBelongs(t *testing.T) {
	request := peak.Request{Source: calc.MonoAl, Line: calc.Au4f7, Seen: 87.6}
	if got, err := peak.Locate(goldPair(87.63).scan(86.6, 88.6, 0.05), request); err != nil || math.Abs(got.BE-87.63) > 0.002 {
		t.Errorf("got %.3f, %v", got.BE, err)
	}
}

func TestASecondaryStandard(t *testing.T) {
	got, err := peak.Locate(line(103.7, 0.8, 5e4).scan(90, 110, 0.05), peak.Request{Source: calc.MonoAl, Near: 99.31})
	if err != nil || math.Abs(got.BE-103.7) > 0.002 || len(got.Deviations) > 0 {
		t.Errorf("got %+v, %v", got, err)
	}
}

// FuzzLocate holds that any numbers give an error or a result fit for a log.
func FuzzLocate(f *testing.F) {
	f.Add([]byte{1, 2, 9, 40, 120, 200, 240, 250, 230, 170, 90, 30, 5, 1}, 83.3, 0.1, 200.0, 0.0, true)
	f.Add([]byte{1, 2, 9, 40, 120, 200, 240, 250, 230, 170, 90, 30, 5, 1}, 83.3, 0.1, 1e-3, -0.2, false)
	f.Add([]byte{0, 0, 0, 9, 9, 0, 0, 0}, 0.0, 150.0, 1e99, 0.0, false)
	f.Fuzz(func(t *testing.T, values []byte, first, step, scale, base float64, isCounts bool) {
		trace := calc.Trace{IsCounts: isCounts}
		for i, value := range values {
			trace.BE, trace.Signal = append(trace.BE, first+float64(i)*step), append(trace.Signal, base+scale*float64(value))
		}
		for _, request := range append(everyMethod(calc.Au4f7), peak.Request{Near: first, Method: peak.Chords, Smooth: true}, peak.Request{Near: first}) {
			if got, err := peak.Locate(trace, request); err == nil {
				if _, err := json.Marshal(got); err != nil || got.BE < got.FitLow || got.BE > got.FitHigh {
					t.Errorf("%+v: %+v, %v", request, got, err)
				}
				peak.Suspicions(trace, request, got)
			}
		}
		peak.Identify(trace, calc.Mg)
		if got, err := peak.Inspect(trace, calc.Al, calc.Gold, peak.Start); err == nil {
			if _, err := json.Marshal(got); err != nil {
				t.Error(err)
			}
		}
	})
}
