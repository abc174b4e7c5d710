package table

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"example.com/xpscal/instrument/internal/content"
)

// Limits on what is taken for a header.
const (
	longestHeading = 200
	widestHeader   = 1 << 14
)

// Column is one heading. The zero Column is no column: all its cells are empty.
type Column struct {
	// Number counts from 1 at the left.
	Number int
	// Heading is the text as written, Name the same without its unit.
	Heading, Name string
	// Unit is what stood in brackets or after a slash: "eV" in "BE (eV)".
	Unit string
}

// Header is the filled cells of a header row.
type Header []Column

// Header reads the row as headings.
func (r Row) Header() Header {
	var header Header
	for i, cell := range r.cells[:min(len(r.cells), widestHeader)] {
		heading := content.Clip(cell.Text, longestHeading)
		name := heading
		if bare := strings.TrimLeft(name, "# "); i == 0 && bare != "" {
			name = bare
		}
		name, unit := splitUnit(width.Fold.String(name))
		header = append(header, Column{int(cell.Column) + 1, heading, name, unit})
	}
	return header
}

// NewHeader makes a header from headings, counted from the left.
func NewHeader(headings ...string) Header {
	var row Row
	for i, heading := range headings {
		row.cells = append(row.cells, cell{Text: heading, Column: int32(i)})
	}
	return row.Header()
}

// Find returns the column with the first of the names that any column has.
func (h Header) Find(names ...string) (Column, bool) {
	for _, name := range names {
		if at := slices.IndexFunc(h, func(column Column) bool { return column.Is(name) }); at >= 0 {
			return h[at], true
		}
	}
	return Column{}, false
}

// Has reports whether Find finds a column.
func (h Header) Has(names ...string) bool {
	_, ok := h.Find(names...)
	return ok
}

// Is reports whether the column has one of the names, whatever the letter
// case, spacing, punctuation or unit.
func (c Column) Is(names ...string) bool {
	name, heading := Key(c.Name), Key(c.Heading)
	return slices.ContainsFunc(names, func(wanted string) bool {
		if key := Key(wanted); key != "" {
			return key == name || key == heading
		}
		return wanted != "" && wanted == c.Heading
	})
}

// Key keeps the letters and digits of a name, in lower case and without accents.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(name))
}

// TakeUnits takes the units from a row that holds nothing else, and reports
// whether it was such a row.
func (h Header) TakeUnits(row Row) bool {
	for _, cell := range row.cells {
		if !isUnit(strings.Trim(cell.Text, "()[]# ")) && cell.Text != "-" && cell.Text != "#" {
			return false
		}
	}
	for i, column := range h {
		if unit := strings.Trim(row.Raw(column), "()[]#- "); unit != "" {
			h[i].Unit = unit
		}
	}
	return true
}

func splitUnit(heading string) (name, unit string) {
	for _, pair := range []string{"()", "[]", "{}"} {
		if open := strings.LastIndexByte(heading, pair[0]); open > 0 && heading[len(heading)-1] == pair[1] {
			return strings.TrimRight(heading[:open], " /,_"), strings.TrimSpace(heading[open+1 : len(heading)-1])
		}
	}
	// Without brackets only a known unit counts, or Au 4f7/2 would be in halves.
	for at := 1; at < len(heading) && !isUnit(heading); at++ {
		if strings.ContainsRune("/,_ ", rune(heading[at])) && isUnit(heading[at+1:]) {
			name = strings.TrimRight(heading[:at], " /,_")
			return strings.TrimSuffix(name, " in"), strings.TrimSpace(heading[at+1:])
		}
	}
	return heading, ""
}

func isUnit(text string) bool {
	if len(text) > 20 {
		return false
	}
	switch strings.ToLower(strings.ReplaceAll(text, " ", "")) {
	case "ev", "kev", "mev", "kv", "pa", "hpa", "kpa", "mpa", "mbar", "torr", "mtorr", "%", "wt%", "at%", "deg", "°", "°c",
		"ms", "sec", "na", "cps", "kcps", "c/s", "counts/s", "counts/sec", "cts/s", "counts", "cts", "a.u.", "arb.units", "arb.u.":
		// "Na" is sodium and "NA" a missing value.
		return !strings.EqualFold(text, "na") || text == "nA"
	}
	return false
}
