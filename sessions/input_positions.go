package sessions

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

var (
	lineHeadings     = []string{"line", "peak", "transition", "core level", "region", "name", "id"}
	positionHeadings = []string{"be", "eb", "binding energy", "position", "peak position", "peak be", "energy", "ev",
		"measured", "measured be", "be measured", "measured position", "measured binding energy"}

	// plainWords may stand beside a line's name and say nothing more of the column.
	plainWords = regexp.MustCompile(`(?i)\b(in ev|ev|b\.?e|binding energy|position|peak|(as )?measured|raw|uncorrected|first|second|1st|2nd|repeat|run)\b`)
	repeatMark = regexp.MustCompile(`[#.(\[ ][12][^\pL\pN]*$`)
	// derivedWords mark a row or column that was worked out or looked up, and not measured.
	derivedWords = regexp.MustCompile(`(?i)(^|\PL)(means?|averages?|avg|median|mittel(wert)?|moyenne|sd|s\.d|st\.? ?dev|std(dev)?|sigma|σr?|deviation|` +
		`min(imum)?|max(imum)?|range|total|sum|ref(erence|erenz)?|expected|nominal|lit(erature)?|target|soll(wert)?|iso|astm|` +
		`corr(ected)?|offset|diff(erence)?|error|drift|fwhm|width|counts|cps|area|ke|kinetic)(\PL|$)`)
)

// ReadPositions reads a table of positions: long, with the columns line and be,
// or wide, with a column for each line and a row for each round.
func ReadPositions(path string, options table.Options) (items []Item, notices []string, err error) {
	isLong := func(header table.Header) bool { return header.Has(lineHeadings...) && header.Has(positionHeadings...) }
	sheet, err := table.Read(path, options, table.Want{
		Describe: "the columns line and be, or a column for each line such as Au 4f7/2",
		Match:    func(header table.Header) bool { return isLong(header) || len(lineColumns(header)) > 1 },
	})
	if err != nil {
		return nil, nil, err
	}
	operator, _ := sheet.Header.Find("operator", "user", "by")
	dropStatistics(sheet, func(row table.Row) bool { return strings.EqualFold(row.Raw(operator), "Max") })
	if len(lineColumns(sheet.Header)) > 1 {
		items, err = readWide(sheet)
	} else {
		items, err = readLong(sheet)
	}
	if err != nil {
		return nil, nil, err
	}
	if len(items) == 0 {
		return nil, nil, fmt.Errorf("%s: the table has no positions", path)
	}
	return items, sheet.Warnings, nil
}

// dropStatistics takes out the means and reference values that people put
// beside their rounds, which would otherwise pass for more of them. Rows that
// are surely measured stay whatever their label.
func dropStatistics(sheet *table.Table, surely func(table.Row) bool) {
	for _, label := range slices.Compact([]int{1, sheet.Header[0].Number}) {
		column := table.Column{Number: label}
		isMeasured := func(row table.Row) bool { return !derivedWords.MatchString(row.Raw(column)) || surely(row) }
		if !slices.ContainsFunc(sheet.Rows, isMeasured) {
			// Such as "reference foil" on every row.
			continue
		}
		sheet.Rows = slices.DeleteFunc(sheet.Rows, func(row table.Row) bool {
			if isMeasured(row) {
				return false
			}
			sheet.Warnings = append(sheet.Warnings, fmt.Sprintf("%s: the row %.40q is no measurement and is left out", row.Place(), row.Raw(column)))
			return true
		})
	}
}

func readLong(sheet *table.Table) (items []Item, err error) {
	if len(sheet.Rows) == 0 {
		return nil, nil
	}
	names, _ := sheet.Header.Find(lineHeadings...)
	positions, err := measuredColumn(sheet)
	if err == nil {
		err = checkCommas(sheet.Rows, positions)
	}
	if err != nil {
		return nil, err
	}
	for _, row := range sheet.Rows {
		line, err := calc.ParseLine(row.Raw(names))
		if err != nil {
			return nil, row.Fault(names, err)
		}
		position, err := row.Number(positions)
		if err != nil {
			return nil, err
		}
		items = append(items, Item{Line: line, BE: position, Origin: row.Place()})
	}
	return items, nil
}

// measuredColumn finds the positions in a long table, which may have the
// reference energies beside them under a heading much the same.
func measuredColumn(sheet *table.Table) (table.Column, error) {
	columns, first := slices.Clone(sheet.Header), sheet.Rows[0]
	columns = slices.DeleteFunc(columns, func(column table.Column) bool {
		return !column.Is(positionHeadings...) || derivedWords.MatchString(column.Unit)
	})
	for _, likely := range []func(table.Column) bool{
		func(column table.Column) bool {
			return strings.Contains(table.Key(column.Heading), "measured") && first.IsNumber(column)
		},
		func(column table.Column) bool { return looksLikePosition(first, column) },
	} {
		if slices.ContainsFunc(columns, likely) {
			columns = slices.DeleteFunc(columns, func(column table.Column) bool { return !likely(column) })
		}
	}
	switch len(columns) {
	case 0:
		return table.Column{}, first.Errorf("no column holds positions as measured; head that column be")
	case 1:
		return columns[0], nil
	}
	return table.Column{}, first.Errorf("both %q and %q could be the positions; head the right one Measured", columns[0].Heading, columns[1].Heading)
}

func looksLikePosition(row table.Row, column table.Column) bool {
	value, err := row.Number(column)
	return err == nil && slices.ContainsFunc(calc.Lines(), func(line calc.Line) bool {
		return calc.CheckPosition(calc.Al, line, value) == nil || calc.CheckPosition(calc.Mg, line, value) == nil
	})
}

// checkCommas finds 84,06 in a comma-separated file, where it is 84 with 06
// in a column that has no numbers of its own, such as one for remarks.
func checkCommas(rows []table.Row, column table.Column) error {
	isWhole := func(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
	next, split := table.Column{Number: column.Number + 1}, -1
	for i, row := range rows {
		switch {
		case row.Separator() != ',' || !isWhole(row.Raw(column)) && row.IsNumber(next):
			return nil
		case split < 0 && isWhole(row.Raw(column)) && isWhole(row.Raw(next)) && !looksLikePosition(row, next):
			split = i
		}
	}
	if split < 0 {
		return nil
	}
	whole, fraction := rows[split].Raw(column), rows[split].Raw(next)
	return rows[split].Fault(column, fmt.Errorf("%s,%s may be one number or two cells; write %[1]s.%[2]s or %[1]s.0,%[2]s", whole, fraction))
}

func readWide(sheet *table.Table) (items []Item, err error) {
	columns, err := positionColumns(sheet)
	if err != nil {
		return nil, err
	}
	label, numbered := sheet.Header[0], columns[0].Number != sheet.Header[0].Number
	for i, row := range sheet.Rows {
		found, err := wideRow(columns, row)
		if err != nil {
			return nil, err
		}
		hasDigit := strings.ContainsAny(row.Raw(label), "0123456789")
		if numbered && !hasDigit && i >= calc.Rounds && len(found) > 0 {
			return nil, row.Fault(label, fmt.Errorf("the rounds above are numbered, but this row has %.40q; number it if it was measured, or else put # before it", row.Raw(label)))
		}
		if i == calc.Rounds && isMeanOf(items, found) {
			sheet.Warnings = append(sheet.Warnings, row.Place()+": this row is taken as measured, but equals the mean of those above; if it is their mean, delete it")
		}
		items, numbered = append(items, found...), numbered && hasDigit
	}
	return items, nil
}

func isMeanOf(above, row []Item) bool {
	// Half the last digit of a mean that is shown to 1 meV.
	const rounding = 0.00051
	return len(row) > 0 && !slices.ContainsFunc(row, func(item Item) bool {
		return !(math.Abs(calc.Summarise(item.Line, positionsOf(above, item.Line)).Mean-item.BE) < rounding)
	})
}

func positionsOf(items []Item, line calc.Line) (positions []float64) {
	for _, item := range items {
		if item.Line == line {
			positions = append(positions, item.BE)
		}
	}
	return positions
}

// lineColumn is a column that is headed by a reference line.
type lineColumn struct {
	table.Column
	line calc.Line
	// remarked is true when the heading says more in brackets, as "Au 4f7/2 (foil B)" does.
	remarked bool
}

func lineColumns(header table.Header) (columns []lineColumn) {
	for _, column := range header {
		if line, ok := lineIn(column.Heading); ok {
			columns = append(columns, lineColumn{column, line, false})
		} else if line, ok := lineIn(column.Name); ok && !derivedWords.MatchString(column.Unit) {
			columns = append(columns, lineColumn{column, line, true})
		}
	}
	return columns
}

// lineIn reads a heading such as "Au 4f7/2 BE (eV)" or "Cu 2p #2".
func lineIn(heading string) (calc.Line, bool) {
	name := plainWords.ReplaceAllString(strings.Join(strings.Fields(strings.ReplaceAll(heading, "_", " ")), " "), "")
	line, err := calc.ParseLine(name)
	if err != nil {
		line, err = calc.ParseLine(repeatMark.ReplaceAllString(name, ""))
	}
	return line, err == nil
}

// positionColumns is lineColumns for a table that is to be read. It warns of
// the columns that it passes over although they seem to hold positions.
func positionColumns(sheet *table.Table) ([]lineColumn, error) {
	columns := lineColumns(sheet.Header)
	if len(sheet.Rows) == 0 {
		return columns, nil
	}
	first := sheet.Rows[0]
	for _, column := range columns {
		if column.remarked && slices.ContainsFunc(columns, func(other lineColumn) bool { return other.line == column.line && other != column }) {
			return nil, first.Fault(column.Column, fmt.Errorf("another column also holds %s; if they are repeats, end their headings (first) and (second), or else delete one", column.line.Name()))
		}
		if err := checkCommas(sheet.Rows, column.Column); err != nil {
			return nil, err
		}
	}
	for _, column := range sheet.Header {
		// A pass energy of 80 eV is no position of gold.
		if strings.ContainsAny(first.Raw(column), ".,") && looksLikePosition(first, column) && !slices.ContainsFunc(columns, func(used lineColumn) bool { return used.Column == column }) {
			sheet.Warnings = append(sheet.Warnings, fmt.Sprintf("%s: the column %q is left out, since its heading is not that of a line as measured", first.Place(), column.Heading))
		}
	}
	return columns, nil
}

func wideRow(columns []lineColumn, row table.Row) (items []Item, err error) {
	for _, column := range columns {
		if row.Empty(column.Column) {
			continue
		}
		position, err := row.Number(column.Column)
		if err != nil {
			return nil, err
		}
		items = append(items, Item{Line: column.line, BE: position, Origin: row.Place()})
	}
	return items, nil
}
