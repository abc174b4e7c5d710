package formats

import (
	"slices"

	"example.com/xpscal/instrument/table"
)

// kherveColumn finds the measured intensity in a sheet of a KherveFitting
// workbook: Raw Data, alone beside the energy or after Corrected Data. Fitted
// curves and parameters stand further right.
func kherveColumn(sheet table.Sheet) (table.Column, bool) {
	heading := sheet.Rows[0]
	if sheet.Name == "" || heading.Empty(firstColumn) {
		return table.Column{}, false
	}
	second := heading.Raw(secondColumn)
	third := heading.Raw(thirdColumn)
	switch {
	case second == "Corrected Data" && third == "Raw Data":
		return thirdColumn, true
	case second != "Raw Data" && second != "Corrected Data":
		return table.Column{}, false
	}
	return secondColumn, slices.Contains([]string{"", "Raw Data", "Corrected Data", "Transmission"}, third)
}

func (r *reading) kherveSheet(sheet table.Sheet, signal table.Column) error {
	r.file.Format = KherveFitting
	rows := untilEmpty(sheet.Rows[1:], firstColumn)
	g := region{place: sheet.Rows[0].Place(), axis: axisOf(sheet.Rows[0].Header()[0])}
	// The program also fits Raman and absorption spectra.
	if g.axis == "" || len(rows) == 0 {
		return nil
	}
	g.Name = sheet.Name
	g.warn("a KherveFitting workbook includes any charge shift without saying so; " +
		"for a calibration, use the instrument's own file")
	return r.addPair(g, rows, firstColumn, signal)
}

// untilEmpty is the rows above the first that has nothing in a column.
func untilEmpty(rows []table.Row, column table.Column) []table.Row {
	if end := slices.IndexFunc(rows, func(row table.Row) bool { return row.Empty(column) }); end >= 0 {
		return rows[:end]
	}
	return rows
}
