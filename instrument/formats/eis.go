package formats

import (
	"cmp"
	"math"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
)

// eisFile is an Omicron EIS text export while it is read. A region, and each
// layer in it, has a row of headings and a row of values. Each layer's table follows.
type eisFile struct {
	*lines
	*reading
	region, layer map[string]string
	// awaited is true from a heading to the table below it.
	awaited bool
}

func isEIS(start string) bool {
	return strings.HasPrefix(start, "Region\tEnabled\t")
}

// isEISHeading is true for the rows that begin Region, Layer and Energy.
func isEISHeading(line string) bool {
	first := firstField(line)
	return first == "Region" || first == "Layer" || first == "Energy"
}

// isEISLayer is true for a layer's values, such as "2 False".
func isEISLayer(line string) bool {
	_, rest, _ := strings.Cut(line, "\t")
	return hasPrefixFold(rest, "true") || hasPrefixFold(rest, "false")
}

func (r *reading) eis(l *lines) error {
	r.file.Format = OmicronEIS
	if r.options.Axis == "" {
		r.warn("EIS text does not name its kind of energy; it was taken as binding energy, as in every file seen")
	}
	f := &eisFile{lines: l, reading: r}
	for l.more() {
		if err := f.part(); err != nil {
			return err
		}
	}
	if f.awaited {
		l.cut("the values of region %s are missing", content.Quote(f.region["Region"]))
	}
	return l.err
}

func (f *eisFile) part() error {
	line := f.peek()
	switch first := firstField(line); {
	case first == "Region":
		f.region = f.headedValues()
		f.layer = nil
		f.awaited = !strings.EqualFold(f.region["Enabled"], "false")
	case first == "Layer":
		f.layer = f.headedValues()
	case isEISLayer(line):
		f.layer = pairUp("Layer\tEnabled", f.text("a layer"))
	case first == "Energy" || first == "":
		f.text("a line")
	case f.layer == nil:
		// The notes of a region may run over several lines.
		f.text("a line")
	default:
		return f.table()
	}
	return nil
}

func (f *eisFile) headedValues() map[string]string {
	headings := f.text("a row of headings")
	return pairUp(headings, f.text("the row under the headings"))
}

func pairUp(headings, values string) map[string]string {
	const mostCells = 100
	keys := map[string]string{}
	cells := strings.SplitN(values, "\t", mostCells)
	for i, heading := range strings.SplitN(headings, "\t", mostCells) {
		if i < len(cells) {
			keys[strings.TrimSpace(heading)] = keyValue(cells[i])
		}
	}
	return keys
}

func (f *eisFile) table() error {
	g := f.describe()
	rows := f.numberRows(func(line string) bool { return isEISHeading(line) || isEISLayer(line) })
	f.awaited = false
	span := numberIn(f.region, "End") - numberIn(f.region, "Start")
	// The end need not be a whole number of steps from the start.
	fewest := math.Floor(math.Abs(span/numberIn(f.region, "Step"))+1e-6) + 1
	if float64(len(rows.energy)) < fewest && !math.IsInf(fewest, 0) {
		if f.rest == "" {
			f.cut("the region has %d of its %g points", len(rows.energy), fewest)
		}
		g.warn("the region has %d of its %g points, so rows may be missing", len(rows.energy), fewest)
	}
	if layer := f.layer["Layer"]; layer != "1" {
		if strings.EqualFold(f.layer["Enabled"], "false") {
			f.warn("layers that are switched off in EIS were skipped")
			return f.err
		}
		g.Sample = "layer " + layer
		g.warn("this is a further layer of its region, and no repeat with the foil moved")
	}
	return f.addColumns(g, rows, "column", f.lines)
}

func (f *eisFile) describe() region {
	g := region{place: f.place(), axis: cmp.Or(f.options.Axis, Binding)}
	g.Name = cmp.Or(f.region["Notes"], "Region "+f.region["Region"])
	g.Unit = instrument.Counts
	sweeps := cmp.Or(numberIn(f.region, "Sweeps-Acquired"), numberIn(f.region, "Sweeps"))
	g.Dwell = numberIn(f.region, "Dwell") * sweeps
	g.setAnalyser(f.region["Mode"], numberIn(f.region, "CAE/CRR"))
	return g
}
