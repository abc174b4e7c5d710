package calc_test

import (
	"math"
	"slices"
	"testing"

	"example.com/xpscal/calc"
)

// claims fails for each statement that does not hold.
func claims(t *testing.T, statements map[string]bool) {
	t.Helper()
	for statement, holds := range statements {
		if !holds {
			t.Errorf("not so: %s", statement)
		}
	}
}

func TestReferenceEnergiesAreThoseOfTable3(t *testing.T) {
	for _, want := range []struct {
		source calc.Source
		line   calc.Line
		energy float64
	}{
		{calc.Al, calc.Au4f7, 83.95}, {calc.Mg, calc.Au4f7, 83.95}, {calc.MonoAl, calc.Au4f7, 83.96},
		{calc.Al, calc.Ag3d5, 368.22}, {calc.Mg, calc.Ag3d5, 368.22}, {calc.MonoAl, calc.Ag3d5, 368.21},
		{calc.Al, calc.CuLVV, 567.93}, {calc.Mg, calc.CuLVV, 334.90},
		{calc.Al, calc.Cu2p3, 932.63}, {calc.Mg, calc.Cu2p3, 932.62}, {calc.MonoAl, calc.Cu2p3, 932.62},
	} {
		got, ok := want.source.Reference(want.line)
		if !ok || got != want.energy || want.source.Expected(want.line) != want.energy {
			t.Errorf("%+v: %v, %v", want, got, ok)
		}
	}
	if energy, ok := calc.MonoAl.Reference(calc.CuLVV); ok {
		t.Errorf("Table 3 has no Cu L3VV for a monochromator, but got %v", energy)
	}
	near(t, "where to look for it", calc.MonoAl.Expected(calc.CuLVV), 568.01, 1e-9)
	near(t, "Al Kα, by Appendix X2", calc.Al.PhotonEnergy(), 1486.61, 0)
	near(t, "Mg Kα, by Appendix X2", calc.Mg.PhotonEnergy(), 1253.60, 0)
}

func TestTheMiddleLineFollowsClause7(t *testing.T) {
	claims(t, map[string]bool{
		"silver with a monochromator": calc.MonoAl.MiddleLine() == calc.Ag3d5,
		"Cu L3VV otherwise":           calc.Al.MiddleLine() == calc.CuLVV && calc.Mg.MiddleLine() == calc.CuLVV,
		"silver may serve for Mg":     calc.Mg.CheckMiddle(calc.Ag3d5) == nil,
		"no Cu L3VV for mono Al":      calc.MonoAl.CheckMiddle(calc.CuLVV) != nil,
		"never an end of the scale":   calc.Al.CheckMiddle(calc.Au4f7) != nil && calc.Al.CheckMiddle(calc.Cu2p3) != nil,
	})
}

func TestMetalsSourcesAndLinesAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]calc.Metal{"AU": calc.Gold, "Silver": calc.Silver, "cu": calc.Copper, "tin": ""} {
		if got, err := calc.ParseMetal(text + " "); got != want || (err == nil) != (want != "") {
			t.Errorf("%q: %q, %v", text, got, err)
		}
	}
	for text, want := range map[string]calc.Source{"Mono-Al": calc.MonoAl, "AL": calc.Al, "mg": calc.Mg, "zr": ""} {
		if got, err := calc.ParseSource(" " + text); got != want || (err == nil) != (want != "") {
			t.Errorf("%q: %q, %v", text, got, err)
		}
	}
	for text, want := range map[string]calc.Line{"Au 4f₇/₂": calc.Au4f7, "Cu 2p₃": calc.Cu2p3, "Au₀": "", "Au₉": ""} {
		if got, _ := calc.ParseLine(text); got != want {
			t.Errorf("%q is %q, want %q", text, got, want)
		}
	}
}

func TestATraceIsCheckedAndTurnedToRise(t *testing.T) {
	falling := calc.Trace{BE: []float64{3, 2, 1}, Signal: []float64{30, 20, 10}, IsCounts: true}
	got, err := falling.Ascending()
	if err != nil || !slices.Equal(got.BE, []float64{1, 2, 3}) || !slices.Equal(got.Signal, []float64{10, 20, 30}) || !got.IsCounts {
		t.Errorf("%+v, %v", got, err)
	}
	if falling.BE[0] != 3 || falling.Signal[0] != 30 {
		t.Errorf("the caller's trace was changed: %+v", falling)
	}
	for name, bad := range map[string]calc.Trace{
		"empty":           {},
		"uneven":          {BE: []float64{1, 2}, Signal: []float64{1}},
		"a repeat":        {BE: []float64{1, 2, 2, 3}, Signal: make([]float64, 4)},
		"turning back":    {BE: []float64{1, 3, 2, 4}, Signal: make([]float64, 4)},
		"no number":       {BE: []float64{1, 2}, Signal: []float64{1, math.NaN()}},
		"infinite energy": {BE: []float64{1, math.Inf(1)}, Signal: []float64{1, 2}},
	} {
		if _, err := bad.Ascending(); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func TestAWindowCountsBothEnds(t *testing.T) {
	window := calc.Window{Low: 83, High: 85, Step: 0.05, Dwell: 0.5}
	near(t, "channels", float64(window.Channels()), 41, 0)
	near(t, "seconds", window.Seconds(), 20.5, 1e-12)
}
