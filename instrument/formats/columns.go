package formats

import (
	"cmp"
	"slices"
	"strings"

	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/table"
)

// stretch is a run of numeric rows and the text above it.
type stretch struct {
	above, data []table.Row
	// unended is true when the last data row ends the file with no line end.
	unended bool
}

var firstColumn = table.Column{Number: 1}

// standsApartFrom tells a further spectrum under a title, as MultiPak writes
// them, from a damaged row amid the values.
func (s stretch) standsApartFrom(before stretch) bool {
	afterEmptyLine := s.above[0].Line > before.data[len(before.data)-1].Line+1
	titledAlike := len(s.above) == len(before.above) && len(s.above) > 1
	return (afterEmptyLine || titledAlike) && s.title() != "" && before.title() != "" && s.isSpectrum()
}

// title is the last line of words above the values.
func (s stretch) title() string {
	for _, row := range slices.Backward(s.above) {
		if row.Numbers() < row.Width() && !startsAsNumber(row) {
			return row.String()
		}
	}
	return ""
}

// dropDoubledLastRow mends what some beamlines' programs write.
func (r *reading) dropDoubledLastRow(s *stretch) {
	last := len(s.data) - 1
	if last < 2 || s.data[last].String() != s.data[last-1].String() {
		return
	}
	r.warn("line %d repeats the line above it, and was left out", s.data[last].Line)
	s.data = s.data[:last]
	s.unended = false
}

func isNoComment(row table.Row) bool { return !row.IsComment() }

func notData(row table.Row) error {
	return row.Errorf("expected an energy and an intensity, found %s", content.Quote(row.String()))
}

func startsAsNumber(row table.Row) bool {
	text := strings.TrimLeft(row.String(), `+-."`)
	return row.String() == "-" || text != "" && text[0] >= '0' && text[0] <= '9'
}

// isData is true for a row of two or more numbers that is not a labelled fact.
func isData(row table.Row) bool { return row.IsNumber(row.First()) && row.Numbers() >= 2 }

// isSpectrum tells a sheet of channels from the lists of peaks beside it.
func (s stretch) isSpectrum() bool {
	const fewest = 10
	if len(s.data) < fewest {
		return false
	}
	energies, err := readColumn(s.data[:fewest], s.data[0].First(), 1)
	return err != nil || turnsBack(energies) == 0
}

// findStretches cuts rows into stretches, and returns the rows below the last.
// Comments amid the values end a stretch only when they hold a header.
func findStretches(rows []table.Row) (stretches []stretch, below []table.Row) {
	// Every stretch is a part of data, which never has to grow.
	start, data := 0, make([]table.Row, 0, len(rows))
	for i, row := range rows {
		if !isData(row) {
			continue
		}
		above := rows[start:i]
		start = i + 1
		if len(stretches) == 0 || headerAt(above) >= 0 || slices.ContainsFunc(above, isNoComment) {
			stretches = append(stretches, stretch{above: above, data: data[len(data):]})
		}
		last := &stretches[len(stretches)-1]
		data = append(data, row)
		last.data = last.data[:len(last.data)+1]
	}
	// A few figures above a header, such as a count of points, belong to its title.
	for len(stretches) > 1 && len(stretches[0].data) < 3 && headerAt(stretches[0].above) < 0 && headerAt(stretches[1].above) >= 0 {
		stretches[1].above = slices.Concat(stretches[0].above, stretches[1].above)
		stretches = stretches[1:]
	}
	return stretches, rows[start:]
}

func (r *reading) readStretch(s stretch) ([]region, error) {
	if pairs := casaPairs(s.above); len(pairs) > 0 {
		return r.casaStretch(s, pairs)
	}
	layout, err := r.layOut(s)
	if err != nil {
		return nil, err
	}
	var facts region
	if err := readFacts(s.above, &facts); err != nil {
		return nil, err
	}
	if len(s.above) > 1 || len(s.above) == 1 && s.headings() == nil {
		r.passOver("the text above the table")
	}
	regions := make([]region, len(layout))
	for i, pair := range layout {
		g := &regions[i]
		*g = facts
		if pair.isKratos() {
			r.file.Format = KratosASCII
		}
		g.place, g.Warnings = s.data[0].Place(), slices.Clone(facts.Warnings)
		g.axis, g.Unit = cmp.Or(pair.axis, g.axis), cmp.Or(pair.unit, g.Unit)
		if key := table.Key(pair.energy.Heading); strings.Contains(strings.ReplaceAll(key, "uncorr", ""), "corr") {
			g.warn("the energies are headed %s; a calibration needs them as measured", content.Quote(pair.energy.Heading))
		}
		if len(layout) > 1 {
			g.Name = strings.TrimSpace(g.Name + " " + pair.signal.Name)
			if strings.HasPrefix(table.Key(pair.signal.Name), "sweep") {
				g.warn("this is one sweep of several, and no repeat with the foil moved; use their sum")
			}
		}
		if err := s.readPair(pair, g, len(layout)); err != nil {
			return nil, err
		}
		if len(layout) == 1 {
			g.Transmission = s.transmission()
		}
	}
	return regions, nil
}

// kratosTransmission heads the transmission in a Kratos export, whose counts are as measured.
const kratosTransmission = "Transmission Value"

// transmission is the column that WriteCSV or Kratos writes, or nil.
func (s stretch) transmission() []float64 {
	column, ok := s.headings().Find(ownTransmission, kratosTransmission)
	if !ok {
		return nil
	}
	values, err := readColumn(s.data, column, 1)
	if err != nil || !isResponse(values) {
		return nil
	}
	return values
}

// readPair reads one of the spectra that stand side by side. Beside others, it
// may stop before they do.
func (s stretch) readPair(p pair, g *region, sideBySide int) error {
	rows := s.data
	if sideBySide*len(rows) > MaxPoints {
		return rows[0].Errorf("the table is past the limit of %d points", MaxPoints)
	}
	for sideBySide > 1 && len(rows) > 1 && rows[len(rows)-1].Empty(p.signal) {
		rows = rows[:len(rows)-1]
	}
	last := rows[len(rows)-1]
	if s.unended && len(rows) == len(s.data) && lastRowIsCut(rows, sideBySide) {
		return last.Errorf("%w: the last row is not whole", ErrTruncated)
	}
	var err error
	if g.energy, err = readColumn(rows, p.energy, p.energyScale); err != nil {
		return err
	}
	if g.Signal, err = readColumn(rows, p.signal, p.signalScale); err != nil {
		return err
	}
	if at := turnsBack(g.energy); at > 0 && g.axis == "" && at < 3 {
		return rows[at].Errorf("%w: column %d does not run one way, as energies do", ErrNotSpectrum, p.energy.Number)
	} else if at > 0 {
		return rows[at].Errorf("the energy repeats or turns back at %g; give each spectrum a header of its own, and print enough decimals", g.energy[at])
	}
	if g.declared > float64(len(rows)) {
		return last.Errorf("%w: the region has %d of its %g points", ErrTruncated, len(rows), g.declared)
	}
	if s.unended && len(rows) == len(s.data) {
		if err := checkLastValue(g, last.Place()); err != nil {
			return err
		}
	}
	if at := gapBefore(g.energy); at > 0 {
		g.warn("the energy jumps from %g to %g at line %d, so rows may be missing", g.energy[at-1], g.energy[at], rows[at].Line)
	}
	return p.deriveSettings(rows, g)
}

func readColumn(rows []table.Row, column table.Column, scale float64) ([]float64, error) {
	values := make([]float64, len(rows))
	for i, row := range rows {
		value, err := row.Number(column)
		if err != nil {
			return nil, err
		}
		values[i] = value * scale
	}
	return values, nil
}
