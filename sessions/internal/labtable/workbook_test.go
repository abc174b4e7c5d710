package labtable_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions/internal/labtable"
)

type sheet struct {
	name   string
	rows   [][]any
	merged []string
}

func workbook(t *testing.T, sheets ...sheet) table.Input {
	book := excelize.NewFile()
	var err error
	for _, s := range sheets {
		_, _ = book.NewSheet(s.name)
		for i, row := range s.rows {
			err = errors.Join(err, book.SetSheetRow(s.name, fmt.Sprint("A", i+1), &row))
		}
		for _, merged := range s.merged {
			first, last, _ := strings.Cut(merged, ":")
			err = errors.Join(err, book.MergeCell(s.name, first, last))
		}
	}
	path := filepath.Join(t.TempDir(), "book.xlsx")
	if err := errors.Join(err, book.SaveAs(path)); err != nil {
		t.Fatal(err)
	}
	return table.File(path)
}

func TestWorkbooks(t *testing.T) {
	day := time.Date(2025, 3, 14, 0, 0, 0, 0, time.UTC)
	later := time.Date(2025, 5, 20, 0, 0, 0, 0, time.UTC)
	undated := sheet{name: "Today", rows: [][]any{{"Au", "Cu"}, {84.15, 932.85}}}
	dated := sheet{name: "Log", rows: [][]any{{"Date", "Au", "Cu"}, {later, 84.14, 932.83}}}
	for name, c := range map[string]struct {
		read   readFunc
		sheets []sheet
		want   string
	}{
		"merged headings": {series, []sheet{{name: "S", merged: []string{"A1:E1", "A2:A3", "B2:C2", "D2:E2"}, rows: [][]any{
			{"Calibration"},
			{"Round", "Au 4f7/2", nil, "Cu 2p3/2"},
			{nil, "Reference", "Measured", "Reference", "Measured"},
			{1, 83.96, 84.15, 932.62, 932.85},
		}}}, pair},
		"a heading merged over two values": {series, []sheet{{name: "S", merged: []string{"A1:B1", "C1:D1"}, rows: [][]any{
			{"Au", nil, "Cu"},
			{83.96, 84.15, 932.62, 932.85},
		}}}, "?column A,C: " + references + " | B,D: " + pair},
		"a merged date and pass energy": {history, []sheet{{name: "S", merged: []string{"A2:A3", "B2:B4"}, rows: [][]any{
			{"Date", "PE", "Au", "Cu"},
			{day, 20, 84.15, 932.85},
			{nil, nil, 84.14, 932.83},
			{later, nil, 84.14, 932.83},
		}}}, "Mar14 PE20 [84.15 84.14] [932.85 932.83]; May20 PE20 [84.14] [932.83]"},
		"a merged date over columns": {history, []sheet{{name: "S", merged: []string{"B1:C1"}, rows: [][]any{
			{"Date", day, nil, later},
			{"Au", 84.15, 84.14, 84.14},
			{"Cu", 932.85, 932.83, 932.83},
		}}}, twoRepeats + "; " + may},
		"a merged line": {series, []sheet{{name: "S", merged: []string{"A2:A3", "A4:A5"}, rows: [][]any{
			{"Peak", "BE"}, {"Au 4f", 84.15}, {nil, 84.14}, {"Cu 2p", 932.85}, {nil, 932.83},
		}}}, "Au84.15 Au84.14 Cu932.85 Cu932.83"},
		"a setting in the sheet's name": {series, []sheet{{name: "PE 160", rows: undated.rows}}, "(PE160) " + pair},
		"two sheets":                    {series, []sheet{undated, dated}, "?sheet Today: " + pair + " | Log: (May20) " + otherPair},
		"one sheet with dates":          {history, []sheet{undated, dated}, may},
	} {
		if got := outcome(t, c.read, workbook(t, c.sheets...), table.Options{}, 0); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}

// Whatever stands beside the measured positions, in any order and either way
// round, they are what is read or there is a question. Nothing goes unaccounted.
func TestNothingBesideThePositionsIsEverReadForThem(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		gold := float64(rapid.IntRange(8400, 8450).Draw(t, "gold")) / 100
		copper := float64(rapid.IntRange(93270, 93320).Draw(t, "copper")) / 100
		heading := func(words ...string) string { return rapid.SampledFrom(words).Draw(t, "heading") }
		measured := []string{heading("BE", "Measured", "Actual", "Position (eV)", "Ist", "Ours"), fmt.Sprint(gold), fmt.Sprint(copper)}
		others := rapid.Permutation([][]string{
			{heading("Reference", "BE", "Energy", "Actual", "True", "Tavoite", "Measured"), "83.96", "932.62"},
			{heading("FWHM", "Width", "Leveys"), "0.62", "0.88"},
			{heading("Corrected", "Calibrated BE", "Korjattu"), "83.97", "932.61"},
			{heading("Offset", "Δ"), fmt.Sprintf("%.2f", gold-83.96), fmt.Sprintf("%.2f", copper-932.62)},
		}).Draw(t, "others")
		columns := others[:rapid.IntRange(0, len(others)).Draw(t, "count")]
		columns = append(columns, measured)
		columns = slices.Insert(rapid.Permutation(columns).Draw(t, "order"), 0, []string{"Peak", "Au 4f7/2", "Cu 2p3/2"})

		rows := make([][]string, 3)
		for _, column := range columns {
			for i, cell := range column {
				rows[i] = append(rows[i], cell)
			}
		}
		isTurned := rapid.Bool().Draw(t, "turned")
		if isTurned {
			rows = columns
		}
		var text strings.Builder
		for _, row := range rows {
			text.WriteString(strings.Join(row, "\t") + "\n")
		}

		positions, account, err := labtable.ReadSeries(t.Context(), labtable.Request{Input: table.Pasted(text.String())})
		if errors.As(err, new(*table.Ambiguity)) {
			return
		}
		if err != nil || len(positions) != 2 || positions[0].BE != gold || positions[1].BE != copper {
			t.Fatalf("%s\n%v, %v", &text, positions, err)
		}
		if last := account.Rows[len(account.Rows)-1].Where; len(account.Columns) != len(rows[0]) || !strings.HasSuffix(last, fmt.Sprint(len(rows))) {
			t.Fatalf("%s\n%+v", &text, account)
		}
	})
}
