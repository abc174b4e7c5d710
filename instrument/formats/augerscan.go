package formats

import (
	"slices"
	"strings"

	"example.com/xpscal/instrument"
)

// augerScanItems is a line such as "Element O 1s; Region 3 of 6; Sweeps 8; XPS;".
type augerScanItems []string

func readAugerScanItems(line string) augerScanItems {
	const mostItems = 50
	items := strings.SplitN(line, ";", mostItems)
	for i, item := range items {
		items[i] = singleSpaced(item)
	}
	return items
}

func singleSpaced(text string) string { return strings.Join(strings.Fields(keyValue(text)), " ") }

func (items augerScanItems) text(key string) string {
	for _, item := range items {
		if value, ok := strings.CutPrefix(item, key+" "); ok {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func (items augerScanItems) number(key string) float64 {
	value, _ := number(firstField(items.text(key)))
	return value
}

func isAugerScan(start string) bool {
	first, _, _ := strings.Cut(start, "\n")
	first = singleSpaced(first)
	isSummary := strings.HasPrefix(first, "Cycles ") && strings.Contains(first, "; Regions ")
	return isSummary || isAugerScanHeading(first) && strings.Contains(first, "; Region ")
}

func isAugerScanHeading(line string) bool { return strings.HasPrefix(line, "Element") }

// augerScan reads the text export of RBD's AugerScan. A file of several regions
// begins with a summary of their areas.
func (r *reading) augerScan(l *lines) error {
	r.file.Format = AugerScan
	var declared float64
	for l.more() && !isAugerScanHeading(l.peek()) {
		if line := l.text("the summary"); strings.HasPrefix(line, "Cycles ") {
			declared = readAugerScanItems(line).number("Regions")
		}
	}
	tables := 0
	for ; l.more(); tables++ {
		g := describeAugerScan(readAugerScanItems(l.text("a heading")))
		g.place = l.place()
		rows := l.numberRows(isAugerScanHeading)
		if len(rows.energy) == 0 && !l.more() {
			l.cut("there are no values under the heading")
		}
		if err := r.addColumns(g, rows, "column", l); err != nil {
			return err
		}
	}
	if float64(tables) < declared {
		l.cut("%d of %g regions are there", tables, declared)
	}
	return l.err
}

func describeAugerScan(items augerScanItems) region {
	g := region{axis: Binding}
	g.Name = items.text("Element")
	g.Unit = instrument.Counts
	g.PhotonEnergy = items.number("Photon Energy")
	g.Monochromated = monochromated(items.text("Anode"))
	g.Dwell = items.number("Time Per Step") * items.number("Sweeps") / 1000
	if cycle, of, _ := strings.Cut(items.text("Depth Cycle"), " of "); of != "" && of != "1" {
		g.Sample = "cycle " + cycle
	}
	for _, technique := range []string{"AES", "ISS"} {
		if slices.Contains(items, technique) {
			g.notXPS(technique)
		}
	}
	return g
}
