package xlsx

import (
	"cmp"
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
	// Excel's own bounds.
	lastRow     = 1 << 20
	lastColumn  = 1 << 14
	longestText = 1 << 15
)

var errCells = fmt.Errorf("more than the limit of %d cells", MaxCells)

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
	text := strings.TrimSpace(string(v.text[:min(len(v.text), longestText)]))
	v.text = v.text[:0]
	return text
}

func (w *workbook) readStrings() error {
	if w.parts[stringsPart] == nil {
		return nil
	}
	var current value
	return w.walk(stringsPart, func(token xml.Token) error {
		if current.add(token); closes(token, "si") {
			w.strings = append(w.strings, current.take())
		}
		if len(w.strings) > MaxCells {
			return errCells
		}
		return nil
	})
}

// readStyles notes which styles show a number as a date.
func (w *workbook) readStyles() error {
	if w.parts[stylesPart] == nil {
		return nil
	}
	custom, inCellStyles := map[int]bool{}, false
	return w.walk(stylesPart, func(token xml.Token) error {
		element, _ := token.(xml.StartElement)
		id, _ := strconv.Atoi(attribute(element, "numFmtId"))
		switch name := element.Name.Local; {
		case name == "numFmt":
			custom[id] = showsDate(attribute(element, "formatCode"))
		case name == "cellXfs" || closes(token, "cellXfs"):
			inCellStyles = name == "cellXfs"
		case name == "xf" && inCellStyles:
			isDate, known := custom[id]
			// ECMA-376 part 1, 18.8.30 lists the built-in formats.
			w.dateStyles = append(w.dateStyles, isDate || !known && (id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58))
		}
		return nil
	})
}

func showsDate(code string) bool {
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

func (w *workbook) cells(part string) ([]Cell, error) {
	var (
		cells   []Cell
		at      Cell
		element xml.StartElement
		current value
	)
	err := w.walk(part, func(token xml.Token) error {
		current.add(token)
		if row, ok := opens(token, "row"); ok {
			return at.enterRow(attribute(row, "r"))
		}
		if cell, ok := opens(token, "c"); ok {
			element, at.Text, _ = cell, "", current.take()
			return at.enterCell(attribute(cell, "r"))
		}
		if closes(token, "f") && attribute(element, "t") != "str" {
			// Left empty, it would pass for a measurement that was not made.
			at.Text = "=(formula with no saved value)"
		}
		if !closes(token, "c") {
			return nil
		}
		cell, err := w.fill(at, element, current.take())
		if cell.Text != "" {
			cells = append(cells, cell)
			if w.cellsLeft--; w.cellsLeft < 0 {
				return errCells
			}
		}
		return err
	})
	return cells, err
}

func (c *Cell) enterRow(address string) error {
	row := int(c.Row) + 1
	if address != "" {
		row, _ = strconv.Atoi(address)
	}
	if row <= int(c.Row) || row > lastRow {
		return fmt.Errorf("row %s is out of order or past Excel's last row", content.Quote(address))
	}
	c.Row, c.Column = int32(row), -1
	return nil
}

func (c *Cell) enterCell(address string) error {
	column := int(c.Column) + 1
	if address != "" {
		column = -1
		for i := 0; i < min(len(address), 4) && address[i] >= 'A' && address[i] <= 'Z'; i++ {
			column = (column+1)*26 + int(address[i]-'A')
		}
	}
	if c.Row == 0 || column <= int(c.Column) || column >= lastColumn {
		return fmt.Errorf("cell %s is out of order or past Excel's last column", content.Quote(address))
	}
	c.Column = int32(column)
	return nil
}

func (w *workbook) fill(cell Cell, element xml.StartElement, text string) (Cell, error) {
	cell.Text = cmp.Or(text, cell.Text)
	switch kind := attribute(element, "t"); {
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
		number, ok := content.Float(text)
		style, _ := strconv.Atoi(attribute(element, "s"))
		if ok && style >= 0 && style < len(w.dateStyles) && w.dateStyles[style] && number >= 0 && number < 1e6 {
			cell.Text = w.date(number)
		} else if ok {
			// Excel stores 84.06 with 17 digits.
			cell.Text, cell.IsNumber = strconv.FormatFloat(number, 'g', -1, 64), true
			if math.Abs(number) >= 1 && math.Abs(number) < 1e15 {
				cell.Text = strconv.FormatFloat(number, 'f', -1, 64)
			}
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
