package formats

import (
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument/internal/content"
)

// numberRows is a table under a maker's heading: an energy, then one or more intensities.
type numberRows struct {
	energy  []float64
	signals [][]float64
}

// rowFields splits at white space, or else at semicolons or commas.
func rowFields(line string) []string {
	if fields := strings.Fields(line); len(fields) > 1 && !strings.ContainsAny(fields[0][len(fields[0])-1:], ",;") {
		return fields
	}
	separator := ","
	if strings.Contains(line, ";") {
		separator = ";"
	}
	fields := strings.Split(strings.TrimSuffix(line, separator), separator)
	for i, field := range fields {
		fields[i] = strings.TrimSpace(field)
	}
	return fields
}

// numberRows reads up to the end, or to the line that begins the next part of
// the file. Any other line must be a row like the first.
func (l *lines) numberRows(beginsPart func(line string) bool) numberRows {
	const longestRow = 1 << 20
	var rows numberRows
	for l.more() && !beginsPart(l.peek()) {
		line := l.text("a row")
		if line == "" {
			continue
		}
		if len(line) > longestRow || len(rows.energy)*len(rows.signals) > MaxPoints {
			l.fail("the table is past the limit of %d points", MaxPoints)
			break
		}
		fields := rowFields(line)
		if rows.signals == nil {
			rows.signals = make([][]float64, max(len(fields)-1, 1))
		}
		if len(fields) != len(rows.signals)+1 {
			l.fail("expected a row of %d numbers, found %s", len(rows.signals)+1, content.Quote(line))
			break
		}
		rows.energy = append(rows.energy, l.parse(fields[0], "an energy"))
		for i, field := range fields[1:] {
			rows.signals[i] = append(rows.signals[i], l.parse(field, "an intensity"))
		}
	}
	return rows
}

// addColumns adds a region for each intensity. part says what tells several apart.
func (r *reading) addColumns(described region, rows numberRows, part string, l *lines) error {
	for i, signal := range rows.signals {
		g := described
		g.Warnings = slices.Clone(described.Warnings)
		g.energy = slices.Clone(rows.energy)
		g.Signal = signal
		if len(rows.signals) > 1 {
			g.Sample = withPart(g.Sample, fmt.Sprint(part, " ", i+1))
		}
		if err := r.addEnding(g, l); err != nil {
			return err
		}
	}
	return l.err
}

// withPart adds to a sample's name what tells its spectra apart, such as "cycle 2".
func withPart(sample, part string) string {
	if sample == "" {
		return part
	}
	return sample + ", " + part
}

// numberIn reads the value of a key, or gives 0.
func numberIn(keys map[string]string, key string) float64 {
	value, _ := number(keys[key])
	return value
}
