package formats

import (
	"math"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
)

// specsFile is a SpecsLab export while it is read: "# Key: value" lines, which
// hold until replaced, between tables of numbers.
type specsFile struct {
	*lines
	*reading
	keys map[string]string
	// curve is the line such as "Cycle: 0, Curve: 0, Scan: 2" above the next table.
	curve string
	// tables counts those of the current region; awaited is true from a
	// region's or a curve's heading to its values.
	tables  int
	awaited bool
	// inOperation is true among the settings and curves of a fit or another operation.
	inOperation bool
}

const fixedTransmission = "FixedAnalyzerTransmission"

func isSpecs(start string) bool {
	first, _, _ := strings.Cut(start, "\n")
	return strings.HasPrefix(first, "#") && strings.Contains(first, "Created by:") && strings.Contains(first, "SpecsLab")
}

func (r *reading) specs(l *lines) error {
	r.file.Format = SpecsXY
	f := &specsFile{lines: l, reading: r, keys: map[string]string{}}
	for l.more() {
		line := l.peek()
		if _, isValue := number(firstField(line)); isValue && f.keys["ColumnLabels"] != "" {
			if err := f.table(); err != nil {
				return err
			}
		} else {
			f.heading(l.text("a line"))
		}
	}
	if f.awaited || f.keys["Region"] == "" && len(r.file.Regions) == 0 {
		l.cut("the values of region %s are missing", content.Quote(f.keys["Region"]))
	}
	return l.err
}

func firstField(line string) string {
	for field := range strings.FieldsSeq(line) {
		return field
	}
	return ""
}

func (f *specsFile) heading(line string) {
	text, isComment := strings.CutPrefix(line, "#")
	if !isComment {
		if line != "" && !f.inOperation && (f.keys["ColumnLabels"] != "" || isPair(line)) {
			f.fail("expected a table under its column labels, found %s", content.Quote(line))
		}
		return
	}
	key, value, ok := strings.Cut(strings.TrimSpace(text), ":")
	if key == "Group" || key == "Region" || key == "Cycle" || key == "ColumnLabels" && f.awaited {
		f.inOperation = false
	}
	switch {
	case !ok || f.inOperation:
		return
	case key == "Operation":
		f.inOperation = true
		delete(f.keys, "ColumnLabels")
		f.warn("the results of operations, such as fitted curves, are no measurements and were skipped")
		return
	case key == "Region":
		if f.awaited {
			f.warn("region %s holds no values and was skipped", content.Quote(f.keys["Region"]))
		}
		f.tables, f.awaited, f.curve = 0, true, ""
		delete(f.keys, "Acquisition Date")
		delete(f.keys, "ColumnLabels")
	case key == "Cycle" && strings.Contains(value, "Curve:"):
		f.curve, f.awaited = keyValue(text), true
	case key == "Cycle":
		f.awaited = true
	case strings.HasPrefix(key, "External Channel Data "):
		f.curve = ""
	}
	f.keys[key] = keyValue(value)
}

func isPair(line string) bool {
	fields := strings.Fields(line)
	if len(fields) < 2 {
		return false
	}
	_, first := number(fields[0])
	_, second := number(fields[1])
	return first && second
}

func (f *specsFile) setting(key string) float64 { return numberIn(f.keys, key) }

func (f *specsFile) table() error {
	labels := strings.Fields(f.keys["ColumnLabels"])
	g := region{}
	f.values(&g, slices.Index(labels, "transmission"))
	isSpectrum := len(labels) > 1 && labels[0] == "energy" && (labels[1] == "counts/s" || labels[1] == "counts") && (f.curve != "" || f.tables == 0)
	if isSpectrum {
		f.describe(&g, labels[1] == "counts/s")
		for _, label := range labels[2:min(len(labels), 10)] {
			if label != "transmission" || g.Transmission == nil {
				f.passOver("the column " + content.Quote(label))
			}
		}
	} else {
		f.warn("a table of %s in region %s is no spectrum and was skipped", content.Quote(strings.Join(labels, " ")), content.Quote(f.keys["Region"]))
	}
	f.tables, f.awaited, f.curve = f.tables+1, false, ""
	delete(f.keys, "ColumnLabels")
	if f.err != nil || !isSpectrum {
		return f.err
	}
	return f.addEnding(g, f.lines)
}

// values reads the first two columns, and the transmission from the column of that
// index if there is one, up to the next line that begins with #.
func (f *specsFile) values(g *region, transmission int) {
	for width := 0; f.more() && !strings.HasPrefix(f.peek(), "#"); {
		line := f.text("a row")
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		if width == 0 {
			width = len(fields)
			g.place = f.place()
		}
		if len(fields) != width || width < 2 {
			f.fail("expected a row of %d numbers, found %s", max(width, 2), content.Quote(line))
			break
		}
		g.energy = append(g.energy, f.parse(fields[0], "an energy"))
		g.Signal = append(g.Signal, f.parse(fields[1], "an intensity"))
		if transmission > 1 && transmission < width {
			value, _ := number(fields[transmission])
			g.Transmission = append(g.Transmission, value)
		}
	}
	if !isResponse(g.Transmission) {
		g.Transmission = nil
	}
}

func (f *specsFile) describe(g *region, isRate bool) {
	g.Name, g.Sample, g.Acquired = f.keys["Region"], f.keys["Group"], specsDate(f.keys["Acquisition Date"])
	if f.tables > 0 {
		g.Sample = withPart(g.Sample, strings.ToLower(strings.ReplaceAll(f.curve, ":", "")))
	}
	g.PhotonEnergy, g.PassEnergy, g.WorkFunction = f.setting("Excitation Energy"), f.setting("Pass Energy"), f.setting("Eff. Workfunction")
	g.Monochromated = monochromated(f.keys["Source"])
	f.describeSignal(g, isRate)
	g.axis = map[string]Axis{"yes": Kinetic, "no": Binding}[f.keys["Kinetic Energy Axis"]]
	if g.axis == "" {
		g.axis = axisNamed(f.keys["Energy Axis"])
	}
	g.judgeSpecsMethod(f.keys["Analysis Method"])
	if mode := f.keys["Scan Mode"]; mode != "" && mode != fixedTransmission {
		g.noBE = "the scan mode is " + content.Quote(mode) + ", not " + fixedTransmission
	}
	if want := f.setting("Values/Curve"); want > 0 && want != float64(len(g.Signal)) && (g.noBE == "" || !f.more()) {
		f.wrongCount(len(g.Signal), want)
	}
}

func (f *specsFile) describeSignal(g *region, isRate bool) {
	switch {
	case !isRate:
		g.Unit = instrument.Counts
	case f.keys["Counts Per Second"] == "no" || f.keys["Count Rate"] == "Counts":
		g.warn("the export settings say counts, but the column is labelled counts/s; --%s says which it is", FlagSignal)
	default:
		g.Unit = instrument.Rate
	}
	if g.Dwell = f.setting("Dwell Time"); !strings.Contains(f.curve, "Scan:") {
		g.Dwell *= f.setting("Number of Scans")
	} else if f.setting("Number of Scans") > 1 {
		g.warn("this is one sweep of several, and no repeat with the foil moved; export without separate scan data for their sum")
	}
	if strings.Contains(f.curve, "Channel:") {
		g.warn("this is one channel of the detector; export without separate channel data for the whole signal")
	}
}

func (g *region) judgeSpecsMethod(method string) {
	if method == "AES" || method == "ISS" || method == "LEIS" {
		g.notXPS(method)
	}
}

// specsDate reads a date that may end in UTC, UTC+1 or UTC-03:30.
func specsDate(text string) time.Time {
	zone := time.Local
	text, offset, hasZone := strings.Cut(text, "UTC")
	if hasZone {
		zone = zoneAhead(strings.TrimSpace(offset))
	}
	return parseTime(text, zone, "01/02/06 15:04:05", "01/02/2006 15:04:05", time.DateTime)
}

// zoneAhead reads an offset from UTC such as +1, -03:30, +0530 or +5.5. One
// that makes no sense gives the computer's own zone, which keeps the day.
func zoneAhead(offset string) *time.Location {
	if offset == "" {
		return time.UTC
	}
	if len(offset) == len("+0530") && !strings.ContainsAny(offset, ":.") {
		offset = offset[:3] + ":" + offset[3:]
	}
	hoursText, minutesText, _ := strings.Cut(offset, ":")
	hours, ok := number(hoursText)
	minutes, _ := number(minutesText)
	if !ok || math.Abs(hours) > 14 || minutes < 0 || minutes >= 60 {
		return time.Local
	}
	return time.FixedZone("", int(math.Round(hours*60+math.Copysign(minutes, hours)))*60)
}
