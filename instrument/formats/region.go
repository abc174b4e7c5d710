package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/content"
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
	// declared is the number of points that the title of a plain table gives, or 0.
	declared float64
	// noBE, when not empty, is why there is no binding energy.
	noBE string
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
	binding := strings.Contains(key, "binding") || strings.Contains(key, "bindung") || slices.Contains([]string{"be", "eb", "ebin", "ebind"}, key)
	kinetic := strings.Contains(key, "kineti") || slices.Contains([]string{"ke", "ek", "ekin"}, key)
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
	g.Name, g.Sample = content.Clip(strings.TrimSpace(g.Name), 200), content.Clip(strings.TrimSpace(g.Sample), 200)
	g.Origin, g.Correction = fmt.Sprintf("%s#%d", r.name, len(r.file.Regions)+1), instrument.Printable(g.Correction)
	g.PhotonEnergy, g.PassEnergy, g.RetardRatio, g.Dwell = setting(g.PhotonEnergy), setting(g.PassEnergy), setting(g.RetardRatio), setting(g.Dwell)
	if setting(math.Abs(g.WorkFunction)) == 0 {
		g.WorkFunction = 0
	}
	if len(g.Signal) == 0 {
		g.noBE = "the region holds no points"
	}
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
	return nil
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

// findBE applies BE = hν − KE. The work function is not subtracted: the
// acquisition software has already done so.
func (r *reading) findBE(g *region) error {
	if g.noBE == "" {
		if err := r.settleAxis(g); err != nil {
			return err
		}
	}
	if g.noBE != "" {
		g.Warnings = slices.Insert(g.Warnings, 0, "no binding energy: "+instrument.Printable(g.noBE))
		return nil
	}
	g.BE = g.energy
	if g.axis == Kinetic {
		for i, kinetic := range g.energy {
			g.BE[i] = settle(g.PhotonEnergy - kinetic)
		}
	}
	if at := turnsBack(g.BE); at > 0 {
		g.warn("the energy axis repeats or turns back at %g eV", g.BE[at])
	}
	// A valence band starts a few eV above the Fermi level, but never lies wholly there.
	if g.axis == Kinetic && slices.Max(g.BE) < 0 {
		g.warn("every kinetic energy is above the photon energy of %g eV, so one of them is wrong", g.PhotonEnergy)
	}
	warnOfOffset(g)
	return nil
}

func (r *reading) settleAxis(g *region) error {
	options := r.options
	if options.Axis != "" && g.axis != "" && options.Axis != g.axis && r.file.Format == Columns {
		g.warn("--%s %s was not used: the file says %s energy", FlagAxis, options.Axis, g.axis)
	}
	if options.PhotonEnergy > 0 && g.PhotonEnergy > 0 && options.PhotonEnergy != g.PhotonEnergy {
		g.warn("--%s %g was not used: the file says %g eV", FlagPhotonEnergy, options.PhotonEnergy, g.PhotonEnergy)
	}
	g.axis, g.PhotonEnergy = cmp.Or(g.axis, options.Axis), cmp.Or(g.PhotonEnergy, options.PhotonEnergy)
	switch {
	case g.axis == "":
		return &table.Ambiguity{
			Place: g.place, Flag: FlagAxis,
			Question: fmt.Sprintf("The energies run from %g to %g. Are they binding or kinetic energies?", g.energy[0], g.energy[len(g.energy)-1]),
			Choices:  []table.Choice{{Value: string(Binding), Meaning: "binding energy"}, {Value: string(Kinetic), Meaning: "kinetic energy"}},
		}
	case g.axis == Binding || g.PhotonEnergy > 0:
	case r.file.Format != Columns:
		g.noBE = "the axis is kinetic energy and the file gives no photon energy, as in an Auger spectrum; if X-rays excited it, add --" + FlagPhotonEnergy
	case options.FallbackPhotonEnergy > 0:
		g.PhotonEnergy = options.FallbackPhotonEnergy
		g.warn("the file gives kinetic energies but no photon energy, so the source's nominal %g eV was used; --%s sets the instrument's own value", g.PhotonEnergy, FlagPhotonEnergy)
	default:
		ask := &table.Ambiguity{Place: g.place, Flag: FlagPhotonEnergy, Other: "Photon energy in eV", Question: "The energies are kinetic. Which photon energy does the instrument's software use?"}
		for _, source := range calc.Sources() {
			ask.Choices = append(ask.Choices, table.Choice{Value: fmt.Sprint(source.PhotonEnergy()), Meaning: source.Name()})
		}
		return ask
	}
	return nil
}

// turnsBack is the index of the first energy that does not go on in the same
// direction, or 0.
func turnsBack(axis []float64) int {
	for i := 1; i < len(axis); i++ {
		if axis[i] == axis[i-1] || axis[i] > axis[i-1] != (axis[1] > axis[0]) {
			return i
		}
	}
	return 0
}

// warnOfOffset looks for kinetic energies that were measured from the vacuum
// level, which no format marks: they put a reference line one work function high.
func warnOfOffset(g *region) {
	const least, most, narrow = 3.3, 5.2, 100
	if g.axis != Kinetic || math.Abs(g.BE[0]-g.BE[len(g.BE)-1]) > narrow {
		return
	}
	top := slices.Index(g.Signal, slices.Max(g.Signal))
	for _, line := range []calc.Line{calc.Au4f7, calc.Ag3d5, calc.Cu2p3} {
		offset := g.BE[top] - calc.Al.Expected(line)
		named := g.Name == "" || strings.Contains(table.Key(g.Name), string(line[:4]))
		if named && offset >= least && offset <= most && top > 0 && top < len(g.BE)-1 {
			g.warn("the highest point is %.1f eV above %s, about one work function: if that is the line, the kinetic energies may be measured from the vacuum level", offset, line.Name())
		}
	}
}
