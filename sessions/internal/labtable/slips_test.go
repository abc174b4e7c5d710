package labtable_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.com/xpscal/instrument/table"
)

const (
	firstRow  = "84.15,932.85"
	secondRow = "84.14,932.83"
)

func TestSplitDates(t *testing.T) {
	run(t, series, []example{
		{"figures", "Year,Month,Day,Au,Cu / 2025,3,4," + firstRow, "(Mar4) " + pair},
		{"a name and a time", "Day,Month,Year,Time,Au,Cu / 4,March,25,09:30," + firstRow, "(Mar4 09:30) " + pair},
		{"long", "Jahr,Monat,Tag,Peak,BE / 2025,3,4,Au,84.15 / ,,,Cu,932.85", "(Mar4) " + pair},
		{"turned", "Year,2025,2025 / Month,3,3 / Day,4,4 / Au,84.15,84.14 / Cu,932.85,932.83", "(Mar4) " + twoPairs},
		{"from a program", "Year,Month,Day,Au,Cu / 2025.0,3.0,4.0," + firstRow + " / Total,3,4," + firstRow, "(Mar4) " + pair},
		{"no such day", "Year,Month,Day,Au,Cu / 2025,2,30," + firstRow, "!is not a date"},
		{"beside a whole date", "Date,Year,Au,Cu / 2025-03-04,2025," + firstRow, "(Mar4) " + pair},
		{"only a month", "Month,Au,Cu / March 2024," + firstRow, "?column A=skip: " + pair},
		{"only a month above", "Date: 2024-03 / Au,Cu / " + firstRow, "?row 1=skip: " + pair},
		{"a count of days", "When,Au,Cu / 45366," + firstRow, "!count of days"},
	})
	run(t, history, []example{
		{"the year once", "Year,Month,Day,Au,Cu / 2025,3,14," + firstRow + " / ,5,20," + secondRow, twoChecks},
		{"the year apart", "Year,Date,Au,Cu / 2025,14 Mar," + firstRow + " / 2025,20 May," + secondRow, twoChecks},
	})
}

func TestRowsThatAreNoRepeats(t *testing.T) {
	const handbook = "Au84 Cu932.67"
	const second = "?row 3=skip: " + pair + " | 3=use: " + twoPairs
	run(t, series, []example{
		{"handbook first", "Au,Cu / 84.00,932.67 / " + firstRow, "?row 2=skip: " + pair + " | 2=use: " + handbook + " " + pair},
		{"handbook last", "Au,Cu / " + firstRow + " / 84.00,932.67", "?row 3=skip: " + pair + " | 3=use: " + pair + " " + handbook},
		{"numbered", "No,Au,Cu / 1,84.00,932.67 / 2," + firstRow, handbook + " " + pair},
		{"alone", "Au,Cu / 84.00,932.67", handbook},
		{"beside offsets", "Peak,BE,Shift / Au,84.00,0.09 / Cu,932.67,0.09", "?column B: " + handbook},
		{"a label on the row above", "Au,Cu / " + firstRow + " / Spec, / " + secondRow, "?row 4=skip: " + pair + " | 4=use: " + twoPairs},
		{"a label over one row", "Au,Cu / Spec, / 83.90,932.60 / " + firstRow, "?row 3=skip: " + pair + " | 3=use: Au83.9 Cu932.6 " + pair},
		{"not to be used", "Au,Cu,Use? / " + firstRow + ",yes / " + secondRow + ",no", second},
		{"excluded", "Au,Cu,Exclude / " + firstRow + ", / " + secondRow + ",x", second},
		{"a verdict", "Au,Cu,Note / " + firstRow + ", / " + secondRow + ",wrong - charging", second},
		{"no verdict", "Au,Cu,Note / " + firstRow + ", / " + secondRow + ",not too bad", twoPairs},
		{"two lens modes", "Au,Cu,Lens mode / " + firstRow + ",Hybrid / " + secondRow + ",Electrostatic", "!has both"},
		{"two spot sizes", "Au,Cu,Spot (µm) / " + firstRow + ",30 / " + secondRow + ",400", "!has both"},
		{"two spots", "Spot,Au,Cu / 1," + firstRow + " / 2," + secondRow, twoPairs},
		{
			"two states of the foils", "Peak,BE / Au (dirty),84.15 / Cu (dirty),932.85 / Au (clean),84.14 / Cu (clean),932.83",
			"?row 4-5=skip: " + pair + " | 2-3=skip: " + otherPair + " | 4-5=use: " + twoPairs,
		},
		{"Avantage's peak table", "Name,Start BE,Peak BE,End BE / Au4f7,86.0,84.15,82.0 / Cu2p3,936,932.85,929", pair},
		{"a crowded cell", "Au,Cu / 84.15 ± 0.02,932.85 ± 0.03", "!a cell of its own"},
		{"either aluminium source", "Source,Au,Cu / Al Kα," + firstRow, "(mono-al) " + pair},
	})
}

func TestHiddenAndStruckCells(t *testing.T) {
	strike := func(first, last string) func(*excelize.File) error {
		return func(book *excelize.File) error {
			style, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Strike: true}})
			return errors.Join(err, book.SetCellStyle("Sheet1", first, last, style))
		}
	}
	hideRow := func(book *excelize.File) error { return book.SetRowVisible("Sheet1", 3, false) }
	hideColumn := func(book *excelize.File) error { return book.SetColVisible("Sheet1", "C", false) }
	const wide = "Au,Cu / " + firstRow + " / " + secondRow
	const long = "Peak,Run 1,Run 2 / Au,84.15,84.14 / Cu,932.85,932.83"
	for name, c := range map[string]struct {
		text, want string
		mark       func(*excelize.File) error
	}{
		"a struck row":    {text: wide, mark: strike("A3", "B3"), want: pair},
		"a struck column": {text: long, mark: strike("C2", "C3"), want: pair},
		"a struck cell":   {text: wide, mark: strike("B3", "B3"), want: "?row 3=skip: " + pair + " | 3=use: " + twoPairs},
		"a hidden row":    {text: wide, mark: hideRow, want: "?row 3=skip: " + pair + " | 3=use: " + twoPairs},
		"a hidden column": {text: long, mark: hideColumn, want: "?column C=skip: " + pair + " | B,C: " + twoPairs},
	} {
		book := excelize.NewFile()
		var err error
		for i, row := range strings.Split(c.text, " / ") {
			first, _ := excelize.CoordinatesToCellName(1, i+1)
			err = errors.Join(err, book.SetSheetRow("Sheet1", first, new(strings.Split(row, ","))))
		}
		path := filepath.Join(t.TempDir(), "book.xlsx")
		if err := errors.Join(err, c.mark(book), book.SaveAs(path)); err != nil {
			t.Fatal(err)
		}
		if got := outcome(t, series, table.File(path), table.Options{}, 0); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}
