package xlsx

import (
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/instrument/internal/content"
)

const (
	stringsPart = "xl/sharedstrings.xml"
	stylesPart  = "xl/styles.xml"
)

// Excel's own bounds.
const (
	LastRow     = 1 << 20
	LastColumn  = 1 << 14
	LongestText = 1 << 15
)

// NoValue is the text of a formula that was never worked out. Left empty, it
// would pass for a measurement that was not made.
const NoValue = "=(formula with no saved value)"

// value gathers the text in <v> and <t>, leaving out phonetic guides.
type value struct {
	text             []byte
	inside, phonetic bool
}

func (v *value) add(token xml.Token) {
	switch token := token.(type) {
	case xml.StartElement:
		v.inside = token.Name.Local == "v" || token.Name.Local == "t"
		v.phonetic = v.phonetic || token.Name.Local == "rPh"
	case xml.EndElement:
		v.inside = false
		v.phonetic = v.phonetic && token.Name.Local != "rPh"
	case xml.CharData:
		if v.inside && !v.phonetic {
			v.text = append(v.text, token...)
		}
	}
}

func (v *value) take() string {
	// Many cells can share one text, so it is held to what Excel allows.
	text := strings.TrimSpace(string(v.text[:min(len(v.text), LongestText)]))
	v.text = v.text[:0]
	return text
}

func (w *workbook) readStrings(ctx context.Context) error {
	if !w.Has(stringsPart) {
		return nil
	}
	var current value
	return w.Walk(ctx, stringsPart, func(token xml.Token) error {
		if current.add(token); closes(token, "si") {
			w.strings = append(w.strings, current.take())
		}
		if len(w.strings) > w.maxCells {
			return TooManyCells(w.maxCells)
		}
		return nil
	})
}

// readStyles notes which styles show a number as a date, and which strike it out.
func (w *workbook) readStyles(ctx context.Context) error {
	if !w.Has(stylesPart) {
		return nil
	}
	custom := map[int]bool{}
	var struckFonts []bool
	var inCellStyles, inFonts bool
	return w.Walk(ctx, stylesPart, func(token xml.Token) error {
		element, _ := token.(xml.StartElement)
		id, _ := strconv.Atoi(Attribute(element, "numFmtId"))
		switch name := element.Name.Local; {
		case name == "numFmt":
			custom[id] = ShowsDate(Attribute(element, "formatCode"))
		case name == "cellXfs" || closes(token, "cellXfs"):
			inCellStyles = name == "cellXfs"
		case name == "fonts" || closes(token, "fonts"):
			inFonts = name == "fonts"
		case name == "font" && inFonts:
			struckFonts = append(struckFonts, false)
		case name == "strike" && inFonts && len(struckFonts) > 0:
			struckFonts[len(struckFonts)-1] = isTrue(cmp.Or(Attribute(element, "val"), "true"))
		case name == "xf" && inCellStyles:
			isDate, known := custom[id]
			font, _ := strconv.Atoi(Attribute(element, "fontId"))
			w.styles = append(w.styles, style{
				isDate:   isDate || !known && IsDateFormat(id),
				isStruck: font >= 0 && font < len(struckFonts) && struckFonts[font],
			})
		}
		return nil
	})
}

func isTrue(attribute string) bool { return attribute == "1" || attribute == "true" }

func (w *workbook) styleOf(cell xml.StartElement) style {
	index, _ := strconv.Atoi(Attribute(cell, "s"))
	if index < 0 || index >= len(w.styles) {
		return style{}
	}
	return w.styles[index]
}

// ShowsDate reports whether a number format's code shows a date or a time.
func ShowsDate(code string) bool {
	for i := 0; i < len(code); i++ {
		switch code[i] {
		case '\\', '_', '*':
			i++
		case '"':
			i += strings.IndexByte(code[i+1:], '"') + 1
		case '[':
			end := strings.IndexByte(code[i:], ']')
			if end < 0 {
				return false
			}
			i += end
		case '0', '#':
			return false
		case 'y', 'Y', 'd', 'D', 'h', 'H':
			return true
		}
	}
	return false
}

func (w *workbook) sheet(ctx context.Context, tab tab) (Sheet, error) {
	sheet := Sheet{Name: content.Clip(tab.name, 100)}
	var (
		at      Cell
		element xml.StartElement
		current value
		hidden  Spans
	)
	err := w.Walk(ctx, tab.part, func(token xml.Token) error {
		current.add(token)
		if merged, ok := opens(token, "mergeCell"); ok {
			return sheet.merge(Attribute(merged, "ref"))
		}
		if columns, ok := opens(token, "col"); ok && isTrue(Attribute(columns, "hidden")) {
			first, _ := strconv.Atoi(Attribute(columns, "min"))
			last, _ := strconv.Atoi(Attribute(columns, "max"))
			hidden.Add(first-1, last-1)
		}
		if row, ok := opens(token, "row"); ok {
			at.IsHidden = isTrue(Attribute(row, "hidden"))
			return at.enterRow(Attribute(row, "r"))
		}
		if cell, ok := opens(token, "c"); ok {
			element, at.Text, _ = cell, "", current.take()
			return at.enterCell(Attribute(cell, "r"))
		}
		if closes(token, "f") && Attribute(element, "t") != "str" {
			at.Text = NoValue
		}
		if !closes(token, "c") {
			return nil
		}
		cell, err := w.fill(at, element, current.take())
		if cell.Text != "" {
			cell.IsHidden = cell.IsHidden || hidden.Has(cell.Column)
			sheet.Cells = append(sheet.Cells, cell)
			if w.cellsLeft--; w.cellsLeft < 0 {
				return TooManyCells(w.maxCells)
			}
		}
		return err
	})
	return sheet, err
}

// merge notes a range such as B1:C2.
func (s *Sheet) merge(reference string) error {
	if len(s.Merged) == MaxMerged {
		return ErrMerged
	}
	first, last, _ := strings.Cut(reference, ":")
	var merged Range
	merged.FirstRow, merged.FirstColumn = splitAddress(first)
	merged.LastRow, merged.LastColumn = splitAddress(last)
	s.Merged = append(s.Merged, merged)
	return nil
}

// splitAddress reads an address such as B12. Without letters the column is -1.
func splitAddress(address string) (row, column int32) {
	column = -1
	letters := 0
	for letters < min(len(address), 4) && address[letters] >= 'A' && address[letters] <= 'Z' {
		column = (column+1)*26 + int32(address[letters]-'A')
		letters++
	}
	number, _ := strconv.ParseInt(address[letters:], 10, 32)
	return int32(number), column
}

func (c *Cell) enterRow(address string) error {
	row := int(c.Row) + 1
	if address != "" {
		row, _ = strconv.Atoi(address)
	}
	if row <= int(c.Row) || row > LastRow {
		return fmt.Errorf("row %s is out of order or past Excel's last row", content.Quote(address))
	}
	c.Row, c.Column = int32(row), -1
	return nil
}

func (c *Cell) enterCell(address string) error {
	column := c.Column + 1
	if address != "" {
		_, column = splitAddress(address)
	}
	if c.Row == 0 || column <= c.Column || column >= LastColumn {
		return fmt.Errorf("cell %s is out of order or past Excel's last column", content.Quote(address))
	}
	c.Column = column
	return nil
}

func (w *workbook) fill(cell Cell, element xml.StartElement, text string) (Cell, error) {
	style := w.styleOf(element)
	cell.Text = cmp.Or(text, cell.Text)
	cell.IsStruck = style.isStruck
	switch kind := Attribute(element, "t"); {
	case text == "":
	case kind == "s":
		index, err := strconv.Atoi(text)
		if err != nil || index < 0 || index >= len(w.strings) {
			return Cell{}, fmt.Errorf("row %d: the workbook is damaged: it has no text number %s", cell.Row, content.Quote(text))
		}
		cell.Text = w.strings[index]
	case kind == "b" && text == "0":
		cell.Text = "FALSE"
	case kind == "b":
		cell.Text = "TRUE"
	case kind == "" || kind == "n":
		if number, ok := content.Float(text); ok {
			cell = cell.WithNumber(number, style.isDate, w.from1904)
		}
	}
	return cell, nil
}

func (w *workbook) date(serial float64) string {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	moment := time.Unix(epoch.Unix()+int64(math.Round(serial*86400)), 0).UTC()
	switch {
	case serial < 1:
		return moment.Format(time.TimeOnly)
	case serial == math.Trunc(serial):
		return moment.Format(time.DateOnly)
	}
	return moment.Format(time.DateTime)
}
