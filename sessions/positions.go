package sessions

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

var (
	lineHeadings     = []string{"line", "peak", "id", "transition", "region", "core level"}
	positionHeadings = []string{"be", "binding energy", "position", "peak position", "energy", "measured", "ev"}
)

// lineColumns finds the columns that are headed by a reference line.
func lineColumns(header table.Header) (columns []table.Column, lines []calc.Line) {
	for _, column := range header {
		// The slash of 4f7/2 can pass for the start of a unit, so the heading is tried too.
		for _, text := range []string{column.Heading, column.Name} {
			if line, err := calc.ParseLine(trimEnergyWords(text)); err == nil {
				columns, lines = append(columns, column), append(lines, line)
				break
			}
		}
	}
	return columns, lines
}

// ReadPositions reads a table of positions: long, with the columns line and be,
// or wide, with a column for each line and a row for each round.
func ReadPositions(path string, options table.Options) (items []Item, notices []string, err error) {
	isLong := func(header table.Header) bool { return header.Has(lineHeadings...) && header.Has(positionHeadings...) }
	sheet, err := table.Read(path, options, table.Want{
		Describe: "the columns line and be, or a column for each line such as Au 4f7/2",
		Match: func(header table.Header) bool {
			columns, _ := lineColumns(header)
			return isLong(header) || len(columns) > 1
		},
	})
	if err != nil {
		return nil, nil, err
	}
	read := wideRow
	if isLong(sheet.Header) {
		read = longRow
	}
	for _, row := range sheet.Rows {
		if isSummaryRow(sheet.Header, row) {
			sheet.Warnings = append(sheet.Warnings, row.Place()+": a row of statistics is left out")
			continue
		}
		found, err := read(sheet.Header, row)
		if err != nil {
			return nil, nil, err
		}
		items = append(items, found...)
	}
	if len(items) == 0 {
		return nil, nil, fmt.Errorf("%s: the table has no positions", path)
	}
	return items, sheet.Warnings, nil
}

// isSummaryRow finds the mean that people put under their rounds, which would
// otherwise pass for one more.
func isSummaryRow(header table.Header, row table.Row) bool {
	words := []string{"mean", "average", "avg", "sd", "std", "stdev", "stddev", "sigma", "standarddeviation", "reference", "ref"}
	return slices.Contains(words, table.Key(row.Raw(table.Column{Number: 1}))) || slices.Contains(words, table.Key(row.Raw(header[0])))
}

func longRow(header table.Header, row table.Row) ([]Item, error) {
	lineColumn, _ := header.Find(lineHeadings...)
	positionColumn, _ := header.Find(positionHeadings...)
	line, err := calc.ParseLine(row.Raw(lineColumn))
	if err != nil {
		return nil, row.Fault(lineColumn, err)
	}
	position, err := row.Number(positionColumn)
	return []Item{{Line: line, BE: position, Origin: row.Place()}}, err
}

func wideRow(header table.Header, row table.Row) (items []Item, err error) {
	columns, lines := lineColumns(header)
	for i, column := range columns {
		if row.Empty(column) {
			continue
		}
		position, err := row.Number(column)
		if err != nil {
			return nil, err
		}
		items = append(items, Item{Line: lines[i], BE: position, Origin: row.Place()})
	}
	return items, nil
}

var energyWords = regexp.MustCompile(`(?i)(^|[^a-z0-9])(e?v|be|binding energy|position|peak)\b`)

// trimEnergyWords makes "Au 4f7/2 BE (eV)" a line's name.
func trimEnergyWords(heading string) string {
	return energyWords.ReplaceAllString(strings.ReplaceAll(heading, "_", " "), "")
}
