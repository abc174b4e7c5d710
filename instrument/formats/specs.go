package formats

import (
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
}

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
		if len(strings.Fields(line)) > 0 && (f.keys["ColumnLabels"] != "" || isPair(line)) {
			f.fail("expected a table under its column labels, found %s", content.Quote(line))
		}
		return
	}
	key, value, ok := strings.Cut(strings.TrimSpace(text), ":")
	switch {
	case !ok:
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

func (f *specsFile) setting(key string) float64 {
	value, _ := number(f.keys[key])
	return value
}

func (f *specsFile) table() error {
	labels := strings.Fields(f.keys["ColumnLabels"])
	g := region{}
	g.energy, g.Signal, g.place = f.values()
	isSpectrum := len(labels) > 1 && labels[0] == "energy" && (labels[1] == "counts/s" || labels[1] == "counts") && (f.curve != "" || f.tables == 0)
	if isSpectrum {
		f.describe(&g, labels[1] == "counts/s")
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

// values reads the first two columns, up to the next line that begins with #.
func (f *specsFile) values() (energy, signal []float64, place string) {
	for width := 0; f.more() && !strings.HasPrefix(f.peek(), "#"); {
		line := f.text("a row")
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		if width == 0 {
			width, place = len(fields), f.place()
		}
		if len(fields) != width || width < 2 {
			f.fail("expected a row of %d numbers, found %s", max(width, 2), content.Quote(line))
			break
		}
		energy, signal = append(energy, f.parse(fields[0], "an energy")), append(signal, f.parse(fields[1], "an intensity"))
	}
	return energy, signal, place
}

func (f *specsFile) describe(g *region, isRate bool) {
	g.Name, g.Sample, g.Acquired = f.keys["Region"], f.keys["Group"], specsDate(f.keys["Acquisition Date"])
	if f.tables > 0 {
		g.Sample = strings.TrimPrefix(g.Sample+", "+strings.ToLower(strings.ReplaceAll(f.curve, ":", "")), ", ")
	}
	g.PhotonEnergy, g.PassEnergy, g.WorkFunction = f.setting("Excitation Energy"), f.setting("Pass Energy"), f.setting("Eff. Workfunction")
	g.Monochromated = monochromated(f.keys["Source"])
	f.describeSignal(g, isRate)
	g.axis = map[string]Axis{"yes": Kinetic, "no": Binding}[f.keys["Kinetic Energy Axis"]]
	if g.axis == "" {
		g.axis = axisNamed(f.keys["Energy Axis"])
	}
	switch mode, method := f.keys["Scan Mode"], f.keys["Analysis Method"]; {
	case mode != "" && mode != "FixedAnalyzerTransmission":
		g.noBE = "the scan mode is " + content.Quote(mode) + ", not FixedAnalyzerTransmission"
	case method == "AES" || method == "ISS" || method == "LEIS":
		g.noBE, g.PhotonEnergy = "the technique is "+method+", not XPS", 0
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

func specsDate(text string) time.Time {
	text, zone := strings.TrimSpace(text), time.Local
	if rest, ok := strings.CutSuffix(text, " UTC"); ok {
		text, zone = rest, time.UTC
	}
	return parseTime(text, zone, "01/02/06 15:04:05", "01/02/2006 15:04:05", time.DateTime, "01/02/06 15:04:05 UTC-07", "01/02/06 15:04:05 UTC-07:00")
}
