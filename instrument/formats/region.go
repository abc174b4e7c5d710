package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
)

// largest bounds every value, so that sums and squares stay finite. VAMAS
// writes 1e37 for "not known".
const largest = 1e36

// region is a spectrum as its file states it. Every parser hands these to
// reading.add, which does the physics. An empty Unit means "not stated".
type region struct {
	instrument.Spectrum
	// place is the file and line, for errors.
	place  string
	energy []float64
	// axis is empty when the file does not say.
	axis Axis
	// statedAxes holds what the lines above a plain table say of it.
	statedAxes []Axis
	// declared is the number of points that the title of a plain table gives, or 0.
	declared float64
	// noBE, when not empty, is why there is no binding energy.
	noBE string
	// source is nil unless the region is a VAMAS block.
	source *blockLines
	// typedPhoton is true where an operator types the photon energy, so that it may be false.
	typedPhoton bool
}

func (g *region) notXPS(technique string) {
	g.noBE = "the technique is " + technique + ", not XPS"
	g.PhotonEnergy = 0
}

// setAnalyser takes a value as the pass energy or the retard ratio, by the mode's name.
func (g *region) setAnalyser(mode string, value float64) {
	switch strings.ToUpper(mode) {
	case "FAT", "CAE":
		g.PassEnergy = value
	case "FRR", "CRR":
		g.RetardRatio = value
	}
}

func (g *region) warn(format string, args ...any) {
	text := instrument.Printable(fmt.Sprintf(format, args...))
	if len(g.Warnings) < 50 && !slices.Contains(g.Warnings, text) {
		g.Warnings = append(g.Warnings, text)
	}
}

// setting is a positive quantity, or 0 where the file's value means "not known".
func setting(value float64) float64 {
	if value > 0 && value < 1e9 {
		return value
	}
	return 0
}

// photonEnergy is 0 for a value too small to free an electron, which is what
// software writes when it was given none.
func photonEnergy(value float64) float64 {
	const least = 2
	if value < least {
		return 0
	}
	return setting(value)
}

// isResponse is true for values that an analyser's transmission can have.
func isResponse(values []float64) bool {
	return !slices.ContainsFunc(values, func(value float64) bool { return !(value > 0 && value < largest) })
}

// settle takes the noise of binary arithmetic off an energy.
func settle(energy float64) float64 { return math.Round(energy*1e9)/1e9 + 0 }

func evenAxis(start, step float64, points int) []float64 {
	axis := make([]float64, points)
	for i := range axis {
		axis[i] = settle(start + float64(i)*step)
	}
	return axis
}

func axisNamed(label string) Axis {
	key := table.Key(label)
	has := func(parts ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(key, part) })
	}
	binding := has("binding", "bindung", "deliaison", "deenlace", "结合能", "結合エネ", "束縛エネ") ||
		slices.Contains([]string{"be", "eb", "ebin", "ebind"}, key)
	kinetic := has("kineti", "cineti", "动能", "運動エネ") || slices.Contains([]string{"ke", "ek", "ekin"}, key)
	switch {
	case binding == kinetic:
		return ""
	case binding:
		return Binding
	}
	return Kinetic
}

func (r *reading) add(g region) error {
	if len(r.file.Regions) >= MaxRegions {
		return fmt.Errorf("%s: more than the limit of %d regions", g.place, MaxRegions)
	}
	if len(g.Signal) > MaxPoints {
		return fmt.Errorf("%s: more than the limit of %d points in a region", g.place, MaxPoints)
	}
	r.points += len(g.Signal)
	if r.points > mostFilePoints {
		return fmt.Errorf("%s: more than the limit of %d points in a file", g.place, mostFilePoints)
	}
	g.Origin = fmt.Sprintf("%s#%d", r.name, len(r.file.Regions)+1)
	g.tidy()
	if len(g.Signal) == 0 {
		g.noBE = "the region holds no points"
	}
	isRate := cmp.Or(g.Unit, r.options.Signal) == instrument.Rate
	r.findCounts(&g)
	for _, values := range [][]float64{g.energy, g.Signal} {
		if at := slices.IndexFunc(values, func(value float64) bool { return !(math.Abs(value) < largest) }); at >= 0 {
			return fmt.Errorf("%s: point %d of the region is %g, which is no measured value", g.place, at+1, values[at])
		}
	}
	if err := r.findBE(&g); err != nil {
		return err
	}
	r.file.Regions = append(r.file.Regions, g.Spectrum)
	r.details = append(r.details, detail{axis: g.axis, wasRate: isRate && g.Unit == instrument.Counts, lines: g.source})
	return nil
}

// tidy makes the texts printable, and clears the settings that mean "not known".
func (g *region) tidy() {
	g.Name = keyValue(g.Name)
	g.Sample = keyValue(g.Sample)
	g.Correction = instrument.Printable(g.Correction)
	g.PhotonEnergy = photonEnergy(g.PhotonEnergy)
	g.PassEnergy = setting(g.PassEnergy)
	g.RetardRatio = setting(g.RetardRatio)
	g.Dwell = setting(g.Dwell)
	if setting(math.Abs(g.WorkFunction)) == 0 {
		g.WorkFunction = 0
	}
}

func (r *reading) findCounts(g *region) {
	if given := r.options.Signal; given != "" && g.Unit != "" && given != g.Unit && r.file.Format == Columns {
		g.warn("--%s %s was not used: the file says %s", FlagSignal, given, g.Unit)
	}
	g.Unit = cmp.Or(g.Unit, r.options.Signal, instrument.Arbitrary)
	g.Dwell = cmp.Or(g.Dwell, r.options.Dwell)
	if g.Unit != instrument.Rate || g.Dwell == 0 {
		return
	}
	g.Unit = instrument.Counts
	for i := range g.Signal {
		g.Signal[i] *= g.Dwell
	}
}
