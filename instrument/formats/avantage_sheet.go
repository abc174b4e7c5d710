package formats

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument/table"
)

var thirdColumn = table.Column{Number: 3}

// avantageHeaderAt finds the row "Binding Energy (E)" of an Avantage sheet,
// which has a row of units below it. It is -1 in any other sheet.
func avantageHeaderAt(rows []table.Row) int {
	for at := range min(len(rows)-1, 100) {
		if isAvantageEnergy(rows[at], rows[at+1], rows[at].First()) {
			return at
		}
	}
	return -1
}

// isAvantageEnergy goes by the symbol and the unit, since the name is translated.
func isAvantageEnergy(heading, units table.Row, column table.Column) bool {
	return strings.HasSuffix(heading.Raw(column), "(E)") && units.Raw(column) == "eV"
}

// avantageSheet reads the grids of a sheet, of which there is usually one.
func (r *reading) avantageSheet(sheet table.Sheet) error {
	r.file.Format = AvantageXLSX
	rest := sheet.Rows
	for at := avantageHeaderAt(rest); at >= 0; at = avantageHeaderAt(rest) {
		grid := avantageGrid{name: sheet.Name, above: rest[:at], heading: rest[at], units: rest[at+1]}
		grid.rows = rest[at+2:]
		length, err := r.avantageGrid(grid)
		if err != nil {
			return err
		}
		rest = grid.rows[length:]
	}
	return nil
}

type avantageGrid struct {
	name           string
	heading, units table.Row
	// above holds the rows before the heading, and rows all those after the units.
	above, rows []table.Row
}

// avantageGrid reads the first intensity beside each energy, and the later
// columns of a profile. Those with a name of their own are fitted curves.
func (r *reading) avantageGrid(grid avantageGrid) (length int, err error) {
	var energy table.Column
	var rows []table.Row
	spectra := 0
	for _, unit := range grid.units.Header() {
		column := table.Column{Number: unit.Number}
		isNamed := !grid.heading.Empty(column) && !grid.heading.IsNumber(column)
		switch {
		case isAvantageEnergy(grid.heading, grid.units, column):
			energy = column
			spectra = 0
			rows = gridRows(grid.rows, energy)
			length = max(length, len(rows))
			err = checkElements(grid.above, energy, len(rows))
		case energy.Number == 0 || spectra > 0 && isNamed:
		default:
			g := region{place: grid.units.Place(), axis: axisNamed(grid.heading.Raw(energy))}
			g.Name = grid.name
			g.Unit = unitNamed(unit.Heading, "")
			if spectra > 0 || energy != grid.heading.First() {
				g.Sample = fmt.Sprint("column ", column.Number)
			}
			spectra++
			err = r.addPair(g, rows, energy, column)
		}
		if err != nil {
			return 0, err
		}
	}
	return length, nil
}

// gridRows ends at an empty cell, or at the empty rows above another grid.
func gridRows(rows []table.Row, energy table.Column) []table.Row {
	for i, row := range rows {
		afterGap := i > 0 && row.Line > rows[i-1].Line+1
		if row.Empty(energy) || afterGap && !row.IsNumber(energy) {
			return rows[:i]
		}
	}
	return rows
}

// addPair adds a region whose energies and intensities are two columns of rows.
func (r *reading) addPair(g region, rows []table.Row, energy, signal table.Column) error {
	var energyErr, signalErr error
	g.energy, energyErr = readColumn(rows, energy, 1)
	g.Signal, signalErr = readColumn(rows, signal, 1)
	if err := cmp.Or(energyErr, signalErr); err != nil {
		return err
	}
	return r.add(g)
}

// checkElements holds a grid to the row "Axis, Energy, Elements=, 151" above it.
func checkElements(above []table.Row, energy table.Column, points int) error {
	beside := func(columns int) table.Column { return table.Column{Number: energy.Number + columns} }
	at := slices.IndexFunc(above, func(row table.Row) bool {
		return row.Raw(beside(1)) == "Energy" && row.Raw(beside(2)) == "Elements="
	})
	if at < 0 {
		return nil
	}
	if want, err := above[at].Number(beside(3)); err == nil && want != float64(points) {
		return above[at].Errorf("the sheet declares %g points but holds %d", want, points)
	}
	return nil
}
