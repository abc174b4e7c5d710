package compare

import (
	"fmt"
	"math"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

// The figures in this file are those of the report of CCM.P-P1.

var (
	ces1, ces2 = Visit{"NMIJ", "CES", "1"}, Visit{"NMIJ", "CES", "2"}
	xhv, ptb   = Visit{"NMIJ", "XHV", "1"}, Visit{"PTB", "", "1"}
)

var near = instrumenttest.Near

func within(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	near(t, what, got, want, relative*math.Abs(want))
}

func analyse(t *testing.T, readings []Reading, options Options) Study {
	t.Helper()
	study, err := Gauges(readings, options)
	if err != nil {
		t.Fatal(err)
	}
	return study
}

// threeRuns has the given mean ratio and standard deviation.
func threeRuns(v Visit, gauge string, target, ratio, deviation, uStandard float64) []Reading {
	var readings []Reading
	for run := range 3 {
		shown := target * (ratio + float64(run-1)*deviation)
		readings = append(readings, Reading{Visit: v, Run: fmt.Sprint(run), Gauge: gauge, Target: target, Generated: target, UGenerated: uStandard, Shown: shown})
	}
	return readings
}

var table11 = []struct{ target, nmij, ptb, d, uNMIJ, uPTB, expanded, en float64 }{
	{3e-9, 3.219e-9, 3.302e-9, 8.37e-11, 5.1e-11, 4.6e-11, 1.4e-10, 0.61},
	{9e-9, 9.636e-9, 9.863e-9, 2.27e-10, 1.5e-10, 1.3e-10, 4.0e-10, 0.56},
	{3e-8, 3.215e-8, 3.280e-8, 6.50e-10, 5.1e-10, 4.5e-10, 1.4e-9, 0.48},
	{9e-8, 9.698e-8, 9.826e-8, 1.29e-9, 1.5e-9, 6.3e-10, 3.3e-9, 0.39},
	{3e-7, 3.227e-7, 3.261e-7, 3.34e-9, 5.1e-9, 2.1e-9, 1.1e-8, 0.30},
	{9e-7, 9.605e-7, 9.801e-7, 1.96e-8, 1.5e-8, 6.6e-9, 3.3e-8, 0.59},
	{3e-6, 3.247e-6, 3.252e-6, 4.68e-9, 2.5e-8, 2.1e-8, 6.6e-8, 0.07},
	{9e-6, 9.628e-6, 9.630e-6, 1.31e-9, 7.2e-8, 6.3e-8, 1.9e-7, 0.01},
	{3e-5, 3.222e-5, 3.236e-5, 1.41e-7, 2.2e-7, 2.1e-7, 6.1e-7, 0.23},
	{9e-5, 9.663e-5, 9.595e-5, -6.73e-7, 6.3e-7, 5.5e-7, 1.7e-6, 0.40},
	{3e-4, 3.227e-4, 3.219e-4, -8.29e-7, 2.0e-6, 1.8e-6, 5.3e-6, 0.16},
	{9e-4, 9.630e-4, 9.657e-4, 2.67e-6, 7.8e-6, 2.7e-6, 1.7e-5, 0.16},
}

// table10 holds u(std), then type A and shift of the ATG, then those of the EXG.
var table10 = map[Visit]map[float64][5]float64{
	ces1: {
		3e-6: {4.00e-8, 1.57e-9, 3.41e-8, 8.76e-9, 6.49e-9}, 9e-6: {1.10e-7, 9.80e-9, 1.00e-7, 9.90e-9, 1.95e-8},
		3e-5: {3.64e-7, 1.93e-8, 3.35e-7, 5.61e-8, 6.50e-8}, 9e-5: {1.09e-6, 4.37e-8, 1.00e-6, 1.16e-7, 1.94e-7},
		3e-4: {3.63e-6, 2.46e-7, 3.35e-6, 4.18e-7, 6.47e-7},
	},
	ces2: {
		3e-6: {3.99e-8, 1.03e-8, 3.32e-8, 7.32e-9, 6.46e-9}, 9e-6: {1.10e-7, 2.94e-8, 9.77e-8, 1.24e-8, 1.93e-8},
		3e-5: {3.65e-7, 8.96e-8, 3.28e-7, 4.00e-8, 6.46e-8}, 9e-5: {1.09e-6, 3.12e-7, 9.85e-7, 6.47e-7, 1.94e-7},
		3e-4: {3.65e-6, 9.37e-7, 3.31e-6, 5.01e-7, 6.46e-7},
	},
	xhv: {
		3e-9: {6.64e-11, 1.16e-11, 3.36e-11, 1.67e-11, 6.48e-12}, 9e-9: {1.99e-10, 3.30e-11, 1.01e-10, 4.51e-11, 1.94e-11},
		3e-8: {6.66e-10, 1.27e-10, 3.36e-10, 1.63e-10, 6.46e-11}, 9e-8: {1.99e-9, 3.99e-10, 1.01e-9, 4.66e-10, 1.95e-10},
		3e-7: {6.67e-9, 1.32e-9, 3.38e-9, 1.58e-9, 6.47e-10}, 9e-7: {1.98e-8, 3.86e-9, 1.01e-8, 4.87e-9, 1.92e-9},
	},
	ptb: {
		3e-9: {5.72e-11, 2.82e-11, 3.37e-11, 1.17e-11, 6.69e-12}, 9e-9: {1.67e-10, 4.35e-11, 9.99e-11, 2.83e-11, 2.01e-11},
		3e-8: {5.80e-10, 4.06e-11, 3.34e-10, 4.82e-11, 6.67e-11}, 9e-8: {5.02e-10, 1.11e-10, 1.00e-9, 2.19e-10, 2.00e-10},
		3e-7: {1.51e-9, 5.06e-10, 3.33e-9, 9.43e-10, 6.60e-10}, 9e-7: {4.63e-9, 2.92e-9, 9.96e-9, 4.32e-9, 1.99e-9},
		3e-6: {1.54e-8, 6.92e-9, 3.33e-8, 6.98e-9, 6.56e-9}, 9e-6: {4.55e-8, 2.58e-8, 9.81e-8, 3.39e-8, 1.96e-8},
		3e-5: {1.52e-7, 9.50e-8, 3.31e-7, 1.03e-7, 6.54e-8}, 9e-5: {2.29e-7, 3.02e-7, 9.84e-7, 1.57e-7, 1.93e-7},
		3e-4: {7.36e-7, 5.67e-7, 3.31e-6, 4.75e-7, 6.48e-7},
	},
}

func table8() []Reading {
	readings := threeRuns(ces1, "SRG-2", 9e-4, 9.643e-4/9e-4, 2.64e-7/9e-4, 1.10e-5)
	readings = append(readings, threeRuns(ptb, "SRG-2", 9e-4, 9.657e-4/9e-4, 5.61e-7/9e-4, 2.30e-6)...)
	return append(readings, threeRuns(ces2, "SRG-2", 9e-4, 9.618e-4/9e-4, 7.21e-7/9e-4, 1.10e-5)...)
}

func TestTable8GivesTheLastRowOfTable11(t *testing.T) {
	study, want := analyse(t, table8(), Options{}), table11[11]
	got := study.Points[0].Published
	within(t, "shift", *study.Shifts[0].U*9.643e-4, 1.27e-6, 0.02)
	near(t, "PTB", got.First.Value, want.ptb, 0.0006e-4)
	near(t, "NMIJ", got.Second.Value, want.nmij, 0.0006e-4)
	near(t, "u(PTB)", got.First.U, want.uPTB, 0.05e-6)
	near(t, "u(NMIJ)", got.Second.U, want.uNMIJ, 0.05e-6)
	near(t, "d", got.D, want.d, 0.05e-6)
	near(t, "U(d)", got.ExpandedU, want.expanded, 0.05e-5)
	near(t, "En", got.En, want.en, 0.005)
	// The standard's 1.10e-5 Pa does not average down, and the gauge shows it 1.07 times.
	within(t, "correlated u(NMIJ)", study.Points[0].Correlated.Second.U, math.Sqrt(1.10e-5*1.10e-5*1.07*1.07+(2.64e-7*2.64e-7+7.21e-7*7.21e-7+2*1.27e-6*1.27e-6)/4), 0.001)
	if !study.Good || study.First != "PTB" {
		t.Errorf("%+v", study)
	}
}

func TestTable10GivesTable11(t *testing.T) {
	for _, want := range table11[:11] {
		var here []*estimate
		for _, v := range []Visit{ces1, ces2, xhv, ptb} {
			row, measured := table10[v][want.target]
			k := map[string]float64{"NMIJ": want.nmij, "PTB": want.nmij + want.d}[v.Laboratory] / want.target
			for i := 0; measured && i < 2; i++ {
				at := place{v, []string{"ATG", "EXG"}[i], want.target}
				here = append(here, &estimate{place: at, k: k, scale: 1, terms: []term{
					{sourceStandard, v.Standard(), row[0] / want.target},
					{sourceTypeA, at.String(), row[1+2*i] / want.target}, {sourceShift, at.String(), row[2+2*i] / want.target},
				}})
			}
		}
		got, err := newPoint("PTB", here)
		if err != nil {
			t.Fatal(err)
		}
		name, tolerance, standard := fmt.Sprint(" at ", want.target), 0.025, table10[xhv][want.target][0]
		if want.target >= 3e-6 {
			tolerance, standard = 0.10, table10[ces2][want.target][0]
		}
		within(t, "u(PTB)"+name, got.Published.First.U, want.uPTB, 0.025)
		within(t, "u(NMIJ)"+name, got.Published.Second.U, want.uNMIJ, tolerance)
		near(t, "En"+name, got.Published.En, want.en, 0.02)
		if got.Published.Second.U >= standard || got.Correlated.Second.U <= standard {
			t.Errorf("only the published result should fall below the standard's own %g: %+v", standard, got)
		}
	}
}

func TestEnOfAllTwelveRows(t *testing.T) {
	for _, row := range table11 {
		got, err := Values(Value{row.ptb, row.uPTB}, Value{row.nmij, row.uNMIJ}, 0)
		if err != nil || !got.Agree || got.D*row.d <= 0 {
			t.Error(got, err)
		}
		near(t, fmt.Sprint("En at ", row.target), got.En, row.en, 0.02)
	}
}

// Table 9 gives NMIJ's ratios, and so its means in Table 11 and the shifts in
// Table 10. The XHV ratios are those that the shifts of Table 10 (c) imply, on
// an arbitrary scale. PTB's are not published, and are made up.
func TestTable9GivesTheMeansAndShiftsOfNMIJ(t *testing.T) {
	readings := table8()
	for gauge, cycles := range map[string][2][6]float64{
		"ATG": {{1.222, 1.198, 1.201, 1.199, 1.201, 1.179}, {1.228, 1.204, 1.213, 1.214, 1.224, 1.213}},
		"EXG": {{1.068, 1.066, 1.068, 1.064, 1.064, 1.068}, {1.080, 1.075, 1.080, 1.082, 1.080, 1.083}},
	} {
		for i, row := range table11[6:] {
			for v, ratio := range map[Visit]float64{ces1: cycles[0][i], ces2: cycles[1][i], ptb: 1} {
				readings = append(readings, threeRuns(v, gauge, row.target, ratio, 0.001, 0)...)
			}
		}
		column := map[string]int{"ATG": 2, "EXG": 4}[gauge]
		readings = append(readings, threeRuns(xhv, gauge, 3e-6, 0.9, 0.001, 0)...)
		for _, row := range table11[:6] {
			ratio := 0.9 * table10[xhv][row.target][column] / row.target / (table10[ces1][3e-6][column] / 3e-6)
			readings = append(readings, threeRuns(xhv, gauge, row.target, ratio, 0.001, 0)...)
			readings = append(readings, threeRuns(ptb, gauge, row.target, 1, 0.001, 0)...)
		}
	}
	study := analyse(t, readings, Options{})
	for i, want := range table11 {
		tolerance := 0.0006
		if i < 6 {
			tolerance = 0.003 // from figures of three digits
		}
		within(t, fmt.Sprint("NMIJ at ", want.target), study.Points[i].Published.Second.Value, want.nmij, tolerance)
	}
	for _, shift := range study.Shifts[1:] {
		near(t, "shift of "+shift.Gauge, *shift.U, map[string]float64{"ATG": 0.010, "EXG": 0.002}[shift.Gauge], 0.0005)
	}
}
