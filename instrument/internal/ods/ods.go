// Package ods reads the cell values of an OpenDocument spreadsheet, as
// LibreOffice saves it (OASIS OpenDocument 1.3, part 3, section 9).
package ods

import (
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/internal/xlsx"
)

const contentPart = "content.xml"

var errBounds = errors.New("the workbook is damaged: a cell lies past the last row or column")

// Is reports whether a zip file is an OpenDocument file.
func Is(archive *xlsx.Archive) bool { return archive.Has(contentPart) }

// run is a cell that stands in several columns side by side.
type run struct {
	cell    xlsx.Cell
	columns int
	// hasStyle is false when the style is its column's.
	hasStyle bool
}

// band is a row that stands several times. The file's repeats are kept as they
// are until all are counted, since a few bytes can stand for a billion cells.
type band struct {
	runs      []run
	row, rows int
	isHidden  bool
	style     string
}

type sheet struct {
	xlsx.Sheet
	bands   []band
	columns columnLooks
}

type reader struct {
	sheets          []sheet
	cells, maxCells int
	// style names the style that is being read.
	style        string
	struckStyles map[string]bool
	// isSpreadsheet is false in a text document, which can hold tables too.
	isSpreadsheet bool
	// skipping is the depth inside an element that is no part of a cell's value.
	skipping int

	band   band
	column int
	cell   xml.StartElement
	text   []byte
	inText bool
}

// Read returns the sheets in the order of their tabs.
func Read(ctx context.Context, archive *xlsx.Archive, maxCells int) ([]xlsx.Sheet, error) {
	if archive.Count(ctx, contentPart, "office:value-type=") > maxCells {
		return nil, xlsx.TooManyCells(maxCells)
	}
	r := &reader{maxCells: maxCells, struckStyles: map[string]bool{}}
	if err := archive.Walk(ctx, contentPart, r.visit); err != nil {
		return nil, err
	}
	if !r.isSpreadsheet {
		return nil, xlsx.ErrNotWorkbook
	}
	sheets := make([]xlsx.Sheet, len(r.sheets))
	for i, sheet := range r.sheets {
		sheets[i] = sheet.expand()
	}
	return sheets, nil
}

func (s sheet) expand() xlsx.Sheet {
	for _, band := range s.bands {
		for row := range band.rows {
			for _, run := range band.runs {
				for column := range run.columns {
					cell := run.cell
					cell.Row = int32(band.row + row)
					cell.Column += int32(column)
					cell.IsHidden = band.isHidden || s.columns.hidden.Has(cell.Column)
					cell.IsStruck = cell.IsStruck || !run.hasStyle && s.columns.struck.Has(cell.Column)
					s.Cells = append(s.Cells, cell)
				}
			}
		}
	}
	return s.Sheet
}

func (r *reader) visit(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		if r.skipping > 0 || r.isAside(token.Name.Local) {
			r.skipping++
			return nil
		}
		return r.open(token)
	case xml.EndElement:
		if r.skipping > 0 {
			r.skipping--
			return nil
		}
		return r.close(token.Name.Local)
	case xml.CharData:
		if r.inText && r.skipping == 0 && len(r.text) < xlsx.LongestText {
			r.text = append(r.text, token...)
		}
	}
	return nil
}

// isAside is true of comments, drawings, tracked changes and cached links.
func (r *reader) isAside(name string) bool {
	switch name {
	case "annotation", "frame", "custom-shape", "shapes", "tracked-changes", "dde-links":
		return true
	case "table":
		return !r.isSpreadsheet
	case "table-column", "table-row", "table-cell", "covered-table-cell":
		return len(r.sheets) == 0
	}
	return false
}

func (r *reader) open(element xml.StartElement) error {
	switch element.Name.Local {
	case "style":
		r.style = xlsx.Attribute(element, "name")
	case "text-properties":
		r.readTextStyle(element)
	case "table-column":
		r.readColumns(element)
	case "spreadsheet":
		r.isSpreadsheet = true
	case "table":
		if len(r.sheets) == xlsx.MaxSheets {
			return xlsx.ErrSheets
		}
		name := content.Clip(xlsx.Attribute(element, "name"), 100)
		r.sheets = append(r.sheets, sheet{Sheet: xlsx.Sheet{Name: name}})
		r.band = band{row: 1}
	case "table-row":
		r.band = band{row: min(r.band.row+r.band.rows, xlsx.LastRow+1), rows: count(element, "number-rows-repeated")}
		r.band.isHidden = isHidden(element)
		r.band.style = xlsx.Attribute(element, "default-cell-style-name")
		r.column = 0
	case "table-cell", "covered-table-cell":
		r.cell = element
		r.text = r.text[:0]
	case "p", "s", "tab", "line-break":
		r.inText = true
		r.text = append(r.text, ' ')
	}
	return nil
}

func (r *reader) close(name string) error {
	switch name {
	case "style":
		r.style = ""
	case "p":
		r.inText = false
	case "covered-table-cell":
		// What a merged cell hides is not on the operator's screen.
		r.advance()
	case "table-cell":
		return r.closeCell()
	case "table-row":
		if len(r.band.runs) > 0 {
			sheet := &r.sheets[len(r.sheets)-1]
			sheet.bands = append(sheet.bands, r.band)
		}
	}
	return nil
}

func (r *reader) advance() int {
	columns := count(r.cell, "number-columns-repeated")
	r.column = min(r.column+columns, xlsx.LastColumn+1)
	return columns
}

func (r *reader) closeCell() error {
	cell := r.value()
	cell.Column = int32(r.column)
	columns := r.advance()
	if cell.Text == "" {
		return nil
	}
	if r.cells += columns * r.band.rows; r.cells > r.maxCells {
		return xlsx.TooManyCells(r.maxCells)
	}
	if r.column > xlsx.LastColumn || r.band.row+r.band.rows-1 > xlsx.LastRow {
		return errBounds
	}
	style := cmp.Or(xlsx.Attribute(r.cell, "style-name"), r.band.style)
	cell.IsStruck = r.struckStyles[style]
	r.band.runs = append(r.band.runs, run{cell: cell, columns: columns, hasStyle: style != ""})
	return r.merge(cell.Column)
}

func (r *reader) merge(column int32) error {
	rows := count(r.cell, "number-rows-spanned")
	columns := count(r.cell, "number-columns-spanned")
	sheet := &r.sheets[len(r.sheets)-1]
	switch {
	case rows == 1 && columns == 1:
		return nil
	case len(sheet.Merged) == xlsx.MaxMerged:
		return xlsx.ErrMerged
	}
	sheet.Merged = append(sheet.Merged, xlsx.Range{
		FirstRow: int32(r.band.row), LastRow: int32(r.band.row + rows - 1),
		FirstColumn: column, LastColumn: column + int32(columns) - 1,
	})
	return nil
}

var duration = regexp.MustCompile(`^PT(\d+)H(\d+)M(\d+)(?:\.\d+)?S$`)

// value prefers what is stored to what is shown, which may be rounded.
func (r *reader) value() xlsx.Cell {
	attribute := func(name string) string { return xlsx.Attribute(r.cell, name) }
	shown := strings.TrimSpace(string(r.text[:min(len(r.text), xlsx.LongestText)]))
	number, isNumber := content.Float(attribute("value"))
	clock := duration.FindStringSubmatch(attribute("time-value"))
	switch {
	case strings.HasPrefix(shown, "#") || strings.HasPrefix(shown, "Err:"):
		// A formula that failed is stored as 0.
	case isNumber:
		return xlsx.Cell{}.WithNumber(number, false, false)
	case attribute("date-value") != "":
		shown = strings.Replace(strings.TrimSuffix(attribute("date-value"), "T00:00:00"), "T", " ", 1)
	case clock != nil:
		shown = fmt.Sprintf("%02s:%02s:%02s", clock[1], clock[2], clock[3])
	case attribute("boolean-value") != "":
		shown = strings.ToUpper(attribute("boolean-value"))
	case shown == "" && attribute("formula") != "" && len(r.text) == 0:
		shown = xlsx.NoValue
	}
	return xlsx.Cell{Text: shown}
}

// count reads a repeat or a span, which is 1 unless stated.
func count(element xml.StartElement, name string) int {
	number, _ := strconv.Atoi(xlsx.Attribute(element, name))
	return min(max(number, 1), xlsx.LastRow+1)
}
