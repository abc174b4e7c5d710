package formats

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/xpscal/instrument/table"
)

var thirdColumn = table.Column{Number: 3}

// avantageHeaderAt finds the row "Binding Energy (E)" of an Avantage sheet,
// which has a row of units below it. It is -1 in any other sheet.
func avantageHeaderAt(rows []table.Row) int {
	for at := range min(len(rows)-1, 100) {
		if text := rows[at].Raw(firstColumn); (text == "Binding Energy (E)" || text == "Kinetic Energy (E)") && rows[at+1].Raw(firstColumn) == "eV" {
			return at
		}
	}
	return -1
}

// avantageSheet reads column C, and the later columns of a profile. Those with
// a name of their own are fitted curves.
func (r *reading) avantageSheet(sheet table.Sheet, at int) error {
	r.file.Format = AvantageXLSX
	heading, units, rows := sheet.Rows[at], sheet.Rows[at+1], sheet.Rows[at+2:]
	if end := slices.IndexFunc(rows, func(row table.Row) bool { return row.Empty(firstColumn) }); end >= 0 {
		rows = rows[:end]
	}
	if err := checkElements(sheet.Rows[:at], len(rows)); err != nil {
		return err
	}
	for i, column := range units.Header()[1:] {
		signal := table.Column{Number: column.Number}
		if i > 0 && !heading.Empty(signal) && !heading.IsNumber(signal) {
			continue
		}
		g := region{place: units.Place(), axis: axisNamed(heading.Raw(firstColumn))}
		g.Name, g.Unit = sheet.Name, unitNamed(column.Heading, "")
		if i > 0 {
			g.Sample = fmt.Sprint("column ", column.Number)
		}
		var energyErr, signalErr error
		g.energy, energyErr = readColumn(rows, firstColumn, 1)
		g.Signal, signalErr = readColumn(rows, signal, 1)
		if err := cmp.Or(energyErr, signalErr); err != nil {
			return err
		}
		if err := r.add(g); err != nil {
			return err
		}
	}
	return nil
}

// checkElements holds a sheet to its row "Axis, Energy, Elements=, 151".
func checkElements(above []table.Row, points int) error {
	for _, row := range above {
		if row.Raw(secondColumn) != "Energy" || row.Raw(thirdColumn) != "Elements=" {
			continue
		}
		if want, err := row.Number(table.Column{Number: 4}); err == nil && want != float64(points) {
			return row.Errorf("the sheet declares %g points but holds %d", want, points)
		}
	}
	return nil
}
