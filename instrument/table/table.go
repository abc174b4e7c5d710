// Package table is the one reader of tables that people make by hand: CSV, TSV,
// .xlsx, .xls and .ods, in whatever encoding, separator, decimal mark and date
// style they were saved. What cannot be told from the file is an *Ambiguity,
// never a guess.
package table

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/instrument/internal/content"
)

// headerSearch is how many filled rows may stand above a header.
const headerSearch = 1000

// Table is a header and the rows below it.
type Table struct {
	Header Header
	// Rows leaves out empty rows, comments, a row of units and repeats of the header.
	Rows []Row
	// Above holds the rows before the header, such as a title.
	Above []Row
	// Warnings tell what was assumed or left out. Show them to the operator.
	Warnings []string
}

// Want tells a header from the rows above it.
type Want struct {
	// Describe completes "expected …" in the error when no row matches.
	Describe string
	Match    func(Header) bool
}

// Columns wants a header with a column for each list of names.
func Columns(names ...[]string) Want {
	first := make([]string, len(names))
	for i, list := range names {
		first[i] = strconv.Quote(list[0])
	}
	return Want{"a header with " + strings.Join(first, ", "), func(header Header) bool {
		return !slices.ContainsFunc(names, func(list []string) bool { return !header.Has(list...) })
	}}
}

// Read reads the table under the first row that want matches.
func Read(path string, options Options, want Want) (*Table, error) {
	data, err := content.Read(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, options, want)
}

// Parse is Read for bytes in hand. The name is for messages.
func Parse(name string, data []byte, options Options, want Want) (*Table, error) {
	separator := func(text string) byte { return separatorByHeader(text, want) }
	sheets, err := parse(context.Background(), name, data, options, anySize(separator))
	if err != nil {
		return nil, err
	}
	var found []Sheet
	for _, sheet := range sheets {
		if _, at := findHeader(sheet.Rows, want); at >= 0 {
			found = append(found, sheet)
		}
	}
	switch len(found) {
	case 0:
		return nil, noHeader(name, sheets, want)
	case 1:
		return newTable(found[0].Rows, want)
	}
	return nil, WhichSheet(name, found)
}

func noHeader(name string, sheets []Sheet, want Want) error {
	for _, sheet := range sheets {
		if len(sheet.Rows) > 0 {
			return fmt.Errorf("%s: found no header row: expected %s, but the file begins %s", printable(name), want.Describe, content.Quote(sheet.Rows[0].String()))
		}
	}
	return fmt.Errorf("%s: the file is empty: expected %s", printable(name), want.Describe)
}

// findHeader takes the first match, unless a wider one follows with no figures
// between: a title such as "Gold" can pass for a header of one column.
func findHeader(rows []Row, want Want) (header Header, at int) {
	at = -1
	for i, row := range rows[:min(len(rows), headerSearch)] {
		if at >= 0 && (len(header) > 1 || row.hasNumber()) {
			break
		}
		if candidate := row.Header(); len(candidate) > len(header) && want.Match(candidate) {
			header, at = candidate, i
		}
	}
	return header, at
}

func newTable(rows []Row, want Want) (*Table, error) {
	header, at := findHeader(rows, want)
	heading, below := rows[at], rows[at+1:]
	table, width := &Table{Header: header, Above: rows[:at]}, heading.Span()
	if heading.Separator() == ' ' {
		// A lone # before the headings stands over no column.
		if header[0].Heading == "#" && len(below) > 0 && below[0].Width() < len(header) {
			header = NewHeader(strings.Fields(heading.String())[1:]...)
		}
		table.Header, width = header, len(header)
	}
	if len(below) > 0 && header.TakeUnits(below[0]) {
		below = below[1:]
	}
	for _, row := range below {
		switch {
		case row.IsComment():
			if row.hasNumber() && len(table.Warnings) < 10 {
				table.Warnings = append(table.Warnings, row.Place()+" begins with # and was left out")
			}
		case slices.Equal(row.cells, heading.cells):
		default:
			if err := row.Fits(width); err != nil {
				return nil, err
			}
			table.Rows = append(table.Rows, row)
		}
	}
	heading.sheet.data = table.Rows
	table.warn(heading)
	return table, nil
}

func (t *Table) warn(heading Row) {
	if heading.sheet.assumed && slices.ContainsFunc(t.Rows, func(row Row) bool { return !isASCII(row.String()) }) {
		t.Warnings = append(t.Warnings, heading.sheet.place+" is not Unicode and was read as Windows-1252; if names look wrong, add --"+FlagEncoding)
	}
	seen := map[string]bool{}
	for _, column := range t.Header {
		key := strings.ToLower(column.Heading)
		if seen[key] {
			t.Warnings = append(t.Warnings, heading.Place()+": more than one column is headed "+content.Quote(column.Heading))
			return
		}
		seen[key] = true
	}
}

// Sheet is every filled row of a worksheet or a text file.
type Sheet struct {
	// Name is empty for a text file.
	Name string
	Rows []Row
}

// Sheets reads a table of numbers that may have no header, or several.
func Sheets(name string, data []byte, options Options) ([]Sheet, error) {
	return parse(context.Background(), name, data, options, anySize(separatorByNumbers))
}
