package formats

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
)

func isSpecsXML(start string) bool {
	isSerialised := strings.Contains(start, "XMLSerializer2") || strings.Contains(start, "IDL:specs.de/")
	return strings.HasPrefix(start, "<") && isSerialised
}

// specsXML reads a SpecsLab2 file, which holds groups of regions. Each cycle of
// a region is a spectrum.
func (r *reading) specsXML(l *lines) error {
	r.file.Format = SpecsXML
	root, err := readElements(r.name, l.rest)
	if err != nil {
		return err
	}
	for _, group := range root.all("RegionGroup") {
		sample := group.value("name")
		for _, data := range group.all("RegionData") {
			if err := r.specsRegion(data, sample); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reading) specsRegion(data *element, sample string) error {
	described := describeSpecsRegion(data)
	described.Sample = sample
	described.place = fmt.Sprintf("%s, region %s", r.name, content.Quote(described.Name))
	if why := whyNoSpectrum(data); why != "" {
		r.warn("region %s was skipped: %s", content.Quote(described.Name), why)
		return nil
	}
	layout, ok := readChanneltrons(data)
	if !ok {
		return fmt.Errorf("%s: its number of points, energy step or channeltrons make no sense", described.place)
	}
	if len(layout.offsets) > 1 {
		described.warn("xpscal added up the %d channeltrons itself, which has not been compared with SpecsLab's "+
			"own sum; for a calibration, export the region as VAMAS or .xy", len(layout.offsets))
	}
	cycles := data.child("cycles").children
	for i, cycle := range cycles {
		g := described
		g.Warnings = slices.Clone(described.Warnings)
		if len(cycles) > 1 {
			g.Sample = withPart(sample, fmt.Sprint("cycle ", i))
		}
		if err := r.specsCycle(cycle, layout, g); err != nil {
			return err
		}
	}
	return nil
}

func whyNoSpectrum(data *element) string {
	mode := data.value("region", "scan_mode", "name")
	switch {
	case mode != fixedTransmission:
		return "its scan mode is " + content.Quote(mode) + ", not " + fixedTransmission
	case data.number("region", "curves_per_scan") > 1:
		return "it has several curves in each scan; export it as VAMAS or .xy"
	case hasCounts(data.child("cycles")):
		return ""
	case hasCounts(data.child("compact_cycles")):
		return "its scans are stored in compact form; export it as VAMAS or .xy"
	}
	return "it was never measured"
}

func hasCounts(e *element) bool {
	if e.name == "counts" {
		return len(countsText(e)) > 0
	}
	return slices.ContainsFunc(e.children, hasCounts)
}

// countsText is the numbers of a sequence, which are all in its one child.
func countsText(counts *element) []byte {
	if len(counts.children) == 0 {
		return nil
	}
	return bytes.TrimSpace(counts.children[0].text)
}

// describeSpecsRegion gives the dwell of one scan.
func describeSpecsRegion(data *element) region {
	settings := data.child("region")
	g := region{axis: Kinetic}
	g.Name = data.value("name")
	g.Unit = instrument.Counts
	g.PhotonEnergy = settings.number("excitation_energy")
	g.PassEnergy = settings.number("pass_energy")
	g.WorkFunction = settings.number("effective_workfunction")
	g.Dwell = settings.number("dwell_time")
	g.judgeSpecsMethod(settings.value("analysis_method"))
	return g
}

func (r *reading) specsCycle(cycle *element, layout channeltrons, g region) error {
	var total []float64
	scans := 0
	for _, scan := range cycle.child("scans").children {
		counts, err := readCounts(countsText(scan.child("counts")), layout.values())
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", g.place, err)
		case len(counts) < layout.values():
			r.warn("an unfinished scan of region %s was left out", content.Quote(g.Name))
			continue
		case total == nil:
			total = make([]float64, len(counts))
		}
		for i, count := range counts {
			total[i] += count
		}
		scans++
	}
	if scans == 0 {
		return nil
	}
	g.Acquired = unixTime(cycle.number("time"))
	g.Dwell *= float64(scans)
	g.energy = evenAxis(layout.start, layout.step, layout.points)
	g.Signal = layout.combine(total)
	return r.add(g)
}

func readCounts(text []byte, most int) ([]float64, error) {
	var counts []float64
	for field := range strings.FieldsSeq(string(text)) {
		count, ok := content.Float(field)
		if !ok {
			return nil, fmt.Errorf("expected a count, found %s", content.Quote(field))
		}
		if len(counts) == most {
			return nil, fmt.Errorf("a scan has more than the %d values that its settings allow", most)
		}
		counts = append(counts, count)
	}
	return counts, nil
}

// channeltrons is the layout of a scan: a row of counts for each step of the
// analyser, with more rows at each end so that every channeltron sees every energy.
type channeltrons struct {
	points, rows int
	start, step  float64
	// offsets holds, for each channeltron, the row in which it saw the first energy.
	offsets []float64
}

func readChanneltrons(data *element) (channeltrons, bool) {
	settings := data.child("region")
	points := settings.number("values_per_curve")
	head := data.number("mcd_head")
	tail := data.number("mcd_tail")
	detectors := data.child("analyzer_info", "detectors").children
	values := (head + points + tail) * float64(len(detectors))
	if points < 1 || head < 0 || tail < 0 || values < 1 || values > MaxPoints {
		return channeltrons{}, false
	}
	layout := channeltrons{
		points: int(points),
		rows:   int(head + points + tail),
		start:  settings.number("kinetic_energy"),
		step:   settings.number("scan_delta"),
	}
	rowsPerShift := settings.number("pass_energy") / layout.step
	for _, detector := range detectors {
		offset := head - detector.number("shift")*rowsPerShift
		// The outermost channeltron may lack a fraction of a row.
		if !(offset > -2 && offset < head+tail+2) {
			return channeltrons{}, false
		}
		layout.offsets = append(layout.offsets, offset)
	}
	return layout, true
}

func (c channeltrons) values() int { return c.rows * len(c.offsets) }

// combine adds the channeltrons at each energy. It interpolates between rows,
// since the nearest row would move a peak by up to half a step.
func (c channeltrons) combine(counts []float64) []float64 {
	signal := make([]float64, c.points)
	for detector, offset := range c.offsets {
		inRow := func(row int) float64 { return counts[min(max(row, 0), c.rows-1)*len(c.offsets)+detector] }
		first := int(math.Floor(offset))
		share := offset - float64(first)
		for i := range signal {
			signal[i] += (1-share)*inRow(first+i) + share*inRow(first+i+1)
		}
	}
	return signal
}
