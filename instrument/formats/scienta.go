package formats

import (
	"strconv"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
)

// scientaFile is an SES text export while it is read. It is an INI file whose
// [Data n] sections follow the [Region n] and [Info n] that describe them.
type scientaFile struct {
	*lines
	*reading
	sections map[string]map[string]string
	// tables counts the data sections of each region.
	tables map[string]int
}

func isScienta(start string) bool { return strings.HasPrefix(start, "[Info]") }

func (r *reading) scienta(l *lines) error {
	r.file.Format = Scienta
	f := &scientaFile{l, r, map[string]map[string]string{}, map[string]int{}}
	keys := map[string]string{}
	for l.more() {
		line := l.text("a line")
		name, isSection := sectionName(line)
		if id, isData := strings.CutPrefix(name, "Data "); isData {
			if err := f.data(id); err != nil {
				return err
			}
		} else if isSection {
			keys = map[string]string{}
			f.sections[name] = keys
		} else if key, value, ok := strings.Cut(line, "="); ok {
			keys[strings.TrimSpace(key)] = keyValue(value)
		}
	}
	f.checkWhole()
	return l.err
}

func sectionName(line string) (string, bool) {
	if len(line) < 2 || line[0] != '[' || line[len(line)-1] != ']' {
		return "", false
	}
	return line[1 : len(line)-1], true
}

func (f *scientaFile) checkWhole() {
	declared := f.parseCount(f.sections["Info"]["Number of Regions"], "the Number of Regions under [Info]", MaxRegions)
	for n := 1; n <= declared && f.err == nil; n++ {
		id := strconv.Itoa(n)
		want, _ := number(f.sections["Region "+id]["Dimension 3 size"])
		if float64(f.tables[id]) < max(want, 1) {
			f.cut("values of region %d of %d are missing", n, declared)
		}
	}
}

func (f *scientaFile) data(id string) error {
	n, layer, _ := strings.Cut(id, ":")
	shape, info := f.sections["Region "+n], f.sections["Info "+n]
	if shape == nil {
		f.fail("[Data %s] has no [Region] section above it", content.Clip(id, 20))
	}
	points := f.parseCount(shape["Dimension 1 size"], "the region's Dimension 1 size", MaxPoints)
	g := describeScienta(shape["Region Name"], shape["Dimension 1 name"], info)
	g.place = f.place()
	if layer != "" {
		g.Sample = withPart(g.Sample, "step "+layer)
	}
	slices, _ := number(shape["Dimension 2 size"])
	if across := shape["Dimension 2 name"]; slices > 1 && containsFold(across, "iteration") {
		g.Dwell *= slices
		g.warn("this is the sum of %g columns along %s", slices, content.Quote(across))
	}
	f.values(&g, int(setting(slices)))
	if len(g.Signal) != points {
		f.wrongCount(len(g.Signal), float64(points))
	}
	f.tables[n]++
	return f.addEnding(g, f.lines)
}

// values sums the detector's slices, of which each row must have as many.
func (f *scientaFile) values(g *region, slices int) {
	for f.more() && !strings.HasPrefix(f.peek(), "[") {
		line := f.text("a row")
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		if slices == 0 {
			slices = max(len(fields)-1, 1)
		}
		if len(fields) != slices+1 {
			f.fail("expected a row of %d numbers, found %s", slices+1, content.Quote(line))
		}
		sum := 0.0
		for _, field := range fields[1:] {
			sum += f.parse(field, "an intensity")
		}
		// SES prints every value to one width.
		if f.unended && len(fields[len(fields)-1]) < len(fields[0])-1 && strings.ContainsAny(fields[0], "eE") {
			f.cut("the last value is not whole")
		}
		g.energy, g.Signal = append(g.energy, f.parse(fields[0], "an energy")), append(g.Signal, sum)
	}
}

// describeScienta reads the settings that SES writes in its text and in its Igor waves.
func describeScienta(name, axisLabel string, info map[string]string) region {
	// "Energy Unit" says Kinetic even in a binding-energy file, so only the label tells.
	g := region{axis: axisNamed(axisLabel), typedPhoton: true}
	g.Name = name
	g.Sample = info["Sample"]
	g.PhotonEnergy = numberIn(info, "Excitation Energy")
	g.PassEnergy = numberIn(info, "Pass Energy")
	g.Dwell = numberIn(info, "Step Time") * numberIn(info, "Number of Sweeps") / 1000
	when := info["Date"] + " " + info["Time"]
	g.Acquired = parseTime(when, time.Local, time.DateTime, "2006-01-02 3:04:05 PM", time.DateOnly)
	if g.axis == "" && !containsFold(axisLabel, "energy") || containsFold(axisLabel, "photon") {
		g.noBE = "the axis is " + content.Quote(axisLabel)
	}
	switch mode := info["DetectorMode"]; {
	case containsFold(mode, "pulse"):
		g.Unit = instrument.Counts
	case mode != "":
		g.Unit = instrument.Arbitrary
	}
	return g
}
