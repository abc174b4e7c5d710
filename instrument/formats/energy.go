package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
)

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
		g.warn("every kinetic energy is above the photon energy of %g eV, so one of them is wrong; "+
			"--%s gives the right photon energy", g.PhotonEnergy, FlagPhotonEnergy)
	}
	warnOfOffset(g)
	return nil
}

func (r *reading) settleAxis(g *region) error {
	r.applyPhotonEnergy(g)
	given := r.options.Axis
	if given == NegativeBinding {
		given = Binding
	}
	if given != "" && g.axis != "" && given != g.axis && r.file.Format == Columns {
		g.warn("--%s %s was not used: the file says %s energy", FlagAxis, r.options.Axis, g.axis)
	}
	g.axis = cmp.Or(g.axis, given)
	switch g.axis {
	case Binding:
		return r.settleSign(g)
	case Kinetic:
		return r.settlePhotonEnergy(g)
	}
	choices := []table.Choice{
		{Value: string(Binding), Meaning: "binding energy"},
		{Value: string(Kinetic), Meaning: "kinetic energy"},
	}
	if looksNegated(g.energy) {
		choices = append(choices, negatedChoice)
	}
	return g.askAxis("Are they binding or kinetic energies?", choices...)
}

func (g *region) askAxis(question string, choices ...table.Choice) error {
	return &table.Ambiguity{
		Place:    g.place,
		Flag:     FlagAxis,
		Question: fmt.Sprintf("The energies run from %g to %g. %s", g.energy[0], g.energy[len(g.energy)-1], question),
		Choices:  choices,
	}
}

var negatedChoice = table.Choice{Value: string(NegativeBinding), Meaning: "binding energy with a minus sign"}

// looksNegated is true for energies that reach further below zero than a scan
// past the Fermi level does, and hardly above it.
func looksNegated(energy []float64) bool {
	const pastFermi = 15
	return slices.Min(energy) < -pastFermi && slices.Max(energy) < pastFermi
}

// settleSign deals with binding energies written as E − E_F, which is negative.
func (r *reading) settleSign(g *region) error {
	switch {
	case r.options.Axis == NegativeBinding && meanOfEnds(g.energy) < 0:
		for i, energy := range g.energy {
			g.energy[i] = settle(-energy)
		}
	case !looksNegated(g.energy):
	case r.options.Axis == "" && r.file.Format == Columns && g.Correction == "" && g.declared == 0:
		asTheyStand := table.Choice{Value: string(Binding), Meaning: "as they stand"}
		return g.askAxis("Binding energies are positive. Is the sign to be turned?", negatedChoice, asTheyStand)
	default:
		g.warn("the binding energies are negative; --%s %s turns their sign", FlagAxis, NegativeBinding)
	}
	return nil
}

func meanOfEnds(axis []float64) float64 { return (axis[0] + axis[len(axis)-1]) / 2 }

// applyPhotonEnergy lets the option overrule a file's value only where that may be false.
func (r *reading) applyPhotonEnergy(g *region) {
	given := r.options.PhotonEnergy
	switch {
	case given == 0 || given == g.PhotonEnergy:
	case g.PhotonEnergy == 0:
		g.PhotonEnergy = given
	case g.axis == Kinetic && (g.typedPhoton || slices.Min(g.energy) > g.PhotonEnergy):
		g.warn("a photon energy of %g eV was given, and used in place of the file's %g eV", given, g.PhotonEnergy)
		g.PhotonEnergy = given
	default:
		g.warn("--%s %g was not used: the file says %g eV", FlagPhotonEnergy, given, g.PhotonEnergy)
	}
}

func (r *reading) settlePhotonEnergy(g *region) error {
	switch {
	case g.PhotonEnergy > 0:
	case r.file.Format != Columns:
		g.noBE = "the axis is kinetic energy and the file gives no photon energy, as in an Auger spectrum; " +
			"if X-rays excited it, add --" + FlagPhotonEnergy
	case r.options.FallbackPhotonEnergy > 0:
		g.PhotonEnergy = r.options.FallbackPhotonEnergy
		g.warn("the file gives kinetic energies but no photon energy, so the source's nominal %g eV was used; "+
			"--%s sets the instrument's own value", g.PhotonEnergy, FlagPhotonEnergy)
	default:
		ask := &table.Ambiguity{
			Place:    g.place,
			Flag:     FlagPhotonEnergy,
			Other:    "Photon energy in eV",
			Question: "The energies are kinetic. Which photon energy does the instrument's software use?",
		}
		for _, source := range calc.Sources() {
			choice := table.Choice{Value: fmt.Sprint(source.PhotonEnergy()), Meaning: source.Name()}
			ask.Choices = append(ask.Choices, choice)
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
			g.warn("the highest point is %.1f eV above %s, about one work function: "+
				"if that is the line, the kinetic energies may be measured from the vacuum level",
				offset, line.Name())
		}
	}
}
