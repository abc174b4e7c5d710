package plot

import (
	"strings"

	"example.com/xpscal/ui/internal/look"
)

const (
	empty    rune = 0  // nothing has drawn in the cell
	lettered rune = -1 // a label covers it
)

type cell struct {
	char rune
	tone look.Tone
	// text is a whole label, in its first cell: characters differ in width.
	text string
}

// grid is a block of character cells. Row 0 is the bottom one.
type grid [][]cell

func newGrid(columns, rows int) grid {
	g := make(grid, rows)
	for row := range g {
		g[row] = make([]cell, columns)
	}
	return g
}

func (g grid) columns() int { return len(g[0]) }

func (g grid) holds(column, row int) bool {
	return row >= 0 && row < len(g) && column >= 0 && column < g.columns()
}

func (g grid) set(column, row int, char rune, tone look.Tone) {
	if g.holds(column, row) {
		g[row][column] = cell{char: char, tone: tone}
	}
}

// fill sets a cell only when it is empty.
func (g grid) fill(column, row int, char rune, tone look.Tone) {
	if g.holds(column, row) && g[row][column].char == empty {
		g[row][column] = cell{char: char, tone: tone}
	}
}

func (g grid) write(column, row int, text string, tone look.Tone) {
	for i, char := range []rune(text) {
		g.set(column+i, row, char, tone)
	}
}

// label writes text centred on a column, if it then touches nothing else.
func (g grid) label(centre, row int, text string, tone look.Tone) bool {
	width := look.Width(text)
	if width == 0 || width > g.columns() {
		return false
	}
	start := max(0, min(centre-width/2, g.columns()-width))
	for column := start - 1; column <= start+width; column++ {
		if g.holds(column, row) && g[row][column].char != empty {
			return false
		}
	}
	for column := range width {
		g.set(start+column, row, lettered, tone)
	}
	g[row][start].text = text
	return true
}

func (g grid) line(l look.Look, row int) string {
	var line, run strings.Builder
	tone := look.Plain
	for _, c := range g[row] {
		if c.char == empty {
			run.WriteByte(' ')
			continue
		}
		if c.tone != tone {
			line.WriteString(l.Paint(tone, run.String()))
			run.Reset()
			tone = c.tone
		}
		if run.WriteString(c.text); c.char != lettered {
			run.WriteRune(c.char)
		}
	}
	return line.String() + l.Paint(tone, strings.TrimRight(run.String(), " "))
}
