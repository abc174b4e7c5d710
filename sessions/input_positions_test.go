package sessions_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
)

func savedTable(tb testing.TB, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// tableCase is a table, what is read from it, and a phrase of its notices or
// its error. With no phrase there must be neither.
type tableCase struct{ name, text, want, phrase string }

func (c tableCase) judge(t *testing.T, got string, notices []string, err error) {
	t.Helper()
	told := strings.Join(notices, "\n")
	if err != nil {
		told = err.Error()
	}
	if got != c.want || (err != nil) != (c.want == "") {
		t.Errorf("read %q with error %v, want %q", got, err, c.want)
	}
	if !strings.Contains(told, c.phrase) || c.phrase == "" && told != "" {
		t.Errorf("told %q, want %q", told, c.phrase)
	}
}

func runPositionCases(t *testing.T, cases []tableCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			items, notices, err := sessions.ReadPositions(savedTable(t, c.text), table.Options{})
			var got strings.Builder
			for _, item := range items {
				fmt.Fprint(&got, item.Line, " ", item.BE, ";")
			}
			c.judge(t, got.String(), notices, err)
		})
	}
}

const (
	onePairRead  = "au4f7 84.06;cu2p3 932.73;"
	twoPairsRead = onePairRead + "au4f7 84.05;cu2p3 932.71;"
)

func TestLongTablesOfPositions(t *testing.T) {
	runPositionCases(t, []tableCase{
		{"clean", "line,be\nau4f7,84.06\ncu2p3,932.73\n", onePairRead, ""},
		{"German Excel", "\ufeffKalibrierung;\r\n;\r\nLINE;BE [eV]\r\nAu 4f7/2;84,06\r\nCu 2p3/2;932,73\r\n", onePairRead, ""},
		{"a peak table", "Name\tPeak BE\tFWHM eV\nAu4f7\t84.06\t0.8\nCu2p3\t932.73\t0.9\n", onePairRead, ""},
		{"references first", "Line,Energy,Measured\nAu,83.96,84.06\nCu,932.62,932.73\n", onePairRead, "left out column B"},
		{"references in brackets", "Line,BE (ref.),BE (eV)\nAu,83.96,84.06\nCu,932.62,932.73\n", onePairRead, "left out column B"},
		{"stage position", "Line,Position,Energy\nAu,1,84.06\nCu,2,932.73\n", onePairRead, ""},
		{"date as measured", "Measured,Line,BE\n2026-03-04,Au,84.06\n2026-03-04,Cu,932.73\n", onePairRead, ""},
		{"whole position beside counts", "line,be,counts\nAu,84,45000\nCu,932.73,51000\n", "au4f7 84;cu2p3 932.73;", ""},
		{"a mean", "line,be\nAu,84.06\nCu,932.73\nAu mean,84.06\n", onePairRead, `left out row 4 "Au mean`},
		{"two that fit", "Line,Energy,Position\nAu,83.96,84.06\n", "", `--column C ("Position": 84.06)`},
		{"corrected only", "Line,BE (corrected)\nAu,83.96\n", "", "as measured"},
		{"comma into remarks", "line,be,note\nCu,932.73\nAu,84,06\n", "", `line 3, column "be": 84,06`},
		{"other line", "line,be\nAu 4f5/2,87.7\n", "", "no positions of Au 4f7/2"},
		{"mistyped line", "line,be\nAi 4f,84.06\nCu,932.73", "", `line 2, column "line": unknown line`},
		{"no rows", "line,be\n", "", "no positions"},
	})
}

func TestWideTablesOfPositions(t *testing.T) {
	const pair, pairs = "\n84.06,932.73\n", "\n84.06,932.73,84.05,932.71\n"
	runPositionCases(t, []tableCase{
		{"clean", "Au 4f7/2,Cu2p3/2" + pair + "84.05,932.71", twoPairsRead, ""},
		{"wordy", "Measured Au 4f7/2 B.E. in eV,cu_2p_3_2_position" + pair, onePairRead, ""},
		{"a remark", "Au 4f (foil B),Cu 2p (foil C)" + pair, onePairRead, ""},
		{"numbered repeats", "Au 4f7/2 (1),Cu 2p3/2,Au 4f7/2 #2 (eV),Cu 2p3/2.1" + pairs, twoPairsRead, ""},
		{"widths", "Au 4f (eV),Cu 2p (eV),Au 4f (FWHM),Cu 2p (FWHM)\n84.06,932.73,0.8,0.9", onePairRead, ""},
		{"Max measured", "Operator,Au,Cu\nAnn,84.06,932.73\nMax,84.05,932.71", twoPairsRead, ""},
		{"one foil", "Sample,Au,Cu\nreference foils,84.06,932.73", onePairRead, ""},
		{"references", "Au (measured),Cu (measured),Au (reference),Cu (reference)" + pairs, onePairRead, `left out column D "Cu (reference)"`},
		{"the other half of a doublet", "Au 4f7/2,Cu 2p3/2,Au 4f5/2\n84.06,932.73,87.73", onePairRead, `left out column C "Au 4f5/2"`},
		{"perhaps no repeats", "Au (before),Cu (before),Au (after),Cu (after)" + pairs, "", "--take as-found"},
		{"comma into remarks", "Au,Cu,Note\n84.06,932,73", "", "932,73"},
	})
}

// An eighth row would be taken for the pair that gives the offsets.
func TestNoRowUnderTheRoundsPassesForAMeasurement(t *testing.T) {
	var rounds, bare, read string
	for i := range calc.Rounds {
		row := fmt.Sprintf("84.0%d,932.7%[1]d\n", i+1)
		rounds, bare, read = rounds+fmt.Sprint(i+1, ",", row), bare+row, read+fmt.Sprintf("au4f7 84.0%d;cu2p3 932.7%[1]d;", i+1)
	}
	rounds, bare = "Round,Au,Cu\n"+rounds, "Au,Cu\n"+bare
	cases := []tableCase{
		{"eighth round", rounds + "pair 1,84.06,932.73", read + onePairRead, ""},
		{"unknown word", rounds + "Keskiarvo,84.04,932.74", "", "--row 9=skip"},
		{"no label", rounds + ",84.04,932.74", "", "--row 9=use"},
		{"no labels at all", bare + "84.04,932.74", read + "au4f7 84.04;cu2p3 932.74;", "equals the mean"},
		{"no labels and no mean", bare + "84.06,932.73", read + onePairRead, ""},
	}
	for _, label := range []string{"Mean (eV)", "AVERAGE:", "Mittelwert", "Median", "Max", "Std. dev.", "σ", "Reference value", "ISO 15472", "mean of 7"} {
		cases = append(cases, tableCase{label, rounds + label + ",84.04,932.74", read, "left out row 9"})
	}
	runPositionCases(t, cases)
}
