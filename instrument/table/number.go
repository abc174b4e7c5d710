package table

import (
	"fmt"
	"math"
	"strings"
	"time"

	"golang.org/x/text/width"

	"example.com/xpscal/instrument/internal/content"
)

const longestNumber = 400

// readings holds a number as read with each decimal mark.
type readings struct {
	point, comma     float64
	byPoint, byComma bool
}

func (n readings) valid() bool    { return n.byPoint || n.byComma }
func (n readings) doubtful() bool { return n.byPoint && n.byComma && n.point != n.comma }

var numberSpelling = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", " ", "'", " ",
	"×10^", "e", "x10^", "e", " × 10^", "e", " x 10^", "e", "*10^", "e")

func readNumber(c cell) (n readings) {
	text := c.Text
	if text == "" || len(text) > longestNumber || isPlainlyText(text) {
		return n
	}
	if value, ok := content.Float(text); ok {
		point := strings.IndexByte(text, '.')
		if c.IsNumber || point < 0 {
			return readings{value, value, true, true}
		}
		if len(text)-point != 4 {
			return readings{point: value, byPoint: true}
		}
	} else {
		// Spreadsheets keep a number as text with ' before it or as ="…".
		text = strings.TrimPrefix(text, "'")
		if inner, ok := strings.CutPrefix(text, `="`); ok {
			text = strings.TrimSuffix(inner, `"`)
		}
		text = numberSpelling.Replace(width.Fold.String(text))
	}
	n.point, n.byPoint = readWith(text, ".", ",")
	n.comma, n.byComma = readWith(text, ",", ".")
	return n
}

// isPlainlyText spares words, dates and times the slow search for a number's spelling.
func isPlainlyText(text string) bool {
	first := text[0] | 0x20
	return first >= 'a' && first <= 'z' || strings.ContainsAny(text, "/:") || len(text) >= 10 && text[4] == '-' && text[7] == '-'
}

func readWith(text, decimal, grouping string) (float64, bool) {
	whole, fraction, hasFraction := strings.Cut(text, decimal)
	if strings.Contains(whole, " ") {
		grouping = " "
	}
	if first, rest, grouped := strings.Cut(whole, grouping); grouped {
		if digits := strings.TrimLeft(first, "+-"); !isDigits(digits) || len(digits) > 3 || digits[0] == '0' {
			return 0, false
		}
		for group := range strings.SplitSeq(rest, grouping) {
			if len(group) != 3 || !isDigits(group) {
				return 0, false
			}
		}
		whole = strings.ReplaceAll(whole, grouping, "")
	} else if strings.Contains(whole, ".") {
		return 0, false
	}
	if hasFraction {
		if fraction == "" && decimal == "," {
			return 0, false
		}
		whole += "." + fraction
	}
	return content.Float(whole)
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// Numbers counts the row's cells that are numbers.
func (r Row) Numbers() int {
	count := 0
	for _, cell := range r.cells {
		if cell.Text = trim(strings.TrimSuffix(cell.Text, "eV")); readNumber(cell).valid() {
			count++
		}
	}
	return count
}

func (r Row) hasNumber() bool { return r.Numbers() > 0 }

// IsNumber reports whether a cell is a number, with either decimal mark.
func (r Row) IsNumber(column Column) bool { return readNumber(r.numberCell(column)).valid() }

// Readings gives a cell's number with a decimal point and with a decimal comma.
// Each is NaN where the cell cannot be read so.
func (r Row) Readings(column Column) (point, comma float64) {
	n := readNumber(r.numberCell(column))
	if !n.byPoint {
		n.point = math.NaN()
	}
	if !n.byComma {
		n.comma = math.NaN()
	}
	return n.point, n.comma
}

// numberCell drops a repeat of the column's unit. With no unit stated, eV may follow.
func (r Row) numberCell(column Column) cell {
	c, unit := r.cell(column), column.Unit
	if unit == "" {
		unit = "eV"
	}
	if rest, ok := strings.CutSuffix(c.Text, unit); ok && !isDigits(unit) {
		c.Text = trim(rest)
	}
	return c
}

// Number reads a finite number. An empty cell is an error: ask Empty first
// where one is allowed.
func (r Row) Number(column Column) (float64, error) {
	c := r.numberCell(column)
	n := readNumber(c)
	switch {
	case !n.valid():
		return 0, r.isNot(column, "a number")
	case !n.byComma:
		return n.point, nil
	case !n.doubtful():
		return n.comma, nil
	}
	switch r.sheet.decimal(c) {
	case Point:
		return n.point, nil
	case Comma:
		return n.comma, nil
	}
	return 0, &Ambiguity{
		Place: r.at(column), Question: fmt.Sprintf("Is the decimal mark in %s a point or a comma?", content.Quote(c.Text)), Flag: FlagDecimal,
		Choices: []Choice{{string(Point), fmt.Sprint("it is ", n.point)}, {string(Comma), fmt.Sprint("it is ", n.comma)}},
	}
}

// marks is what some cells show of the decimal mark.
type marks struct {
	// point and comma: a cell can be read only with that decimal mark.
	point, comma bool
	// grouped: one of those cells has separated thousands.
	grouped bool
	// maybePoint and maybeComma: a doubtful cell, such as 1,234, holds that mark.
	maybePoint, maybeComma bool
}

func (m *marks) add(text string, n readings) {
	m.point = m.point || n.byPoint && !n.byComma
	m.comma = m.comma || n.byComma && !n.byPoint
	m.grouped = m.grouped || n.byPoint != n.byComma && strings.Count(text, ".")+strings.Count(text, ",") > 1
	m.maybePoint = m.maybePoint || n.doubtful() && strings.Contains(text, ".")
	m.maybeComma = m.maybeComma || n.doubtful() && strings.Contains(text, ",")
}

// shown is the one decimal mark that the cells prove, if any.
func (m marks) shown() Decimal {
	switch {
	case m.point == m.comma:
		return ""
	case m.point:
		return Point
	}
	return Comma
}

// habits is how a sheet writes its numbers and dates, gathered on first need.
type habits struct {
	all     marks
	columns map[int32]marks
	dates   map[int]DateOrder
	read    map[string]map[DateOrder]time.Time
}

func (s *source) gatherMarks() {
	s.habits.columns = map[int32]marks{}
	for _, row := range s.data {
		for _, cell := range row.cells {
			cell.Text = strings.TrimRight(cell.Text[:min(len(cell.Text), longestNumber+1)], " eV%")
			if n := readNumber(cell); n.valid() {
				column := s.habits.columns[cell.Column]
				column.add(cell.Text, n)
				s.habits.all.add(cell.Text, n)
				s.habits.columns[cell.Column] = column
			}
		}
	}
}

// decimal settles a cell such as 84.062 or 1,234, or returns "".
func (s *source) decimal(c cell) Decimal {
	if s.options.Decimal != "" {
		return s.options.Decimal
	}
	if s.habits.columns == nil {
		s.gatherMarks()
	}
	own, all, column := Point, s.habits.all, s.habits.columns[c.Column]
	if strings.Contains(c.Text, ",") {
		own = Comma
	}
	switch {
	case column.shown() == own || column.shown() != "" && column.grouped:
		return column.shown()
	case column.point || column.comma || column.maybePoint && column.maybeComma:
		// 84,062 among 84.05 and 84.07 is more likely a slip than 84 thousand.
		return ""
	case all.point || all.comma:
		return all.shown()
	case own == Point && (!all.maybeComma || s.separator == ','):
		return Point
	case own == Comma && !all.maybePoint && s.separator == ';':
		return Comma
	}
	return ""
}
