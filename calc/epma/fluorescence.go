package epma

import (
	"math"
	"slices"

	"example.com/xpscal/calc/epma/internal/xray"
	"example.com/xpscal/calc/propagate"
)

// Characteristic fluorescence follows S. J. B. Reed, with his ratio of 1990 for
// the numbers of ionisations, and Heinrich's Lenard coefficient σ. A line of
// element B adds this share to the measured line of element A:
//
//	½ C(B) · μ(A)/μ · f · ω · A(A)/A(B) · n(B)/n(A) · [ln(1 + u)/u + ln(1 + v)/v]
//
// μ(A) and μ are the absorption of B's line by A and by the specimen, f is the
// part of μ(A) that ionises the measured shell, ω is the yield of B's line and n
// the number of ionisations by the beam. u = χ/μ, and v = σ/μ.

// uFluorescence is the relative standard uncertainty of that share. It also
// stands for the errors of the yields and of the exciting lines' absorption.
const uFluorescence = 0.2

// negligible is the share under which an exciting line is not worth its time.
const negligible = 2e-4

// ionisations is how often the beam ionises a shell, against a K shell at the same
// overvoltage. Reed's factor is 4.2 for the L shell, here shared by its electrons.
// M lines are neither corrected nor counted as exciting.
var ionisations = map[string]float64{"K": 1, "L1": 4.2 / 4, "L2": 4.2 / 4, "L3": 4.2 / 2}

// exciter is a line of one element of a specimen that can ionise the measured shell.
type exciter struct {
	// element is its place in the specimen, and edge that of its own shell, in keV.
	element int
	edge    float64
	// strength holds the factors that depend on neither the composition nor the beam.
	strength float64
	// absorption is its coefficient in each of the specimen's elements.
	absorption []float64
}

func (c Conditions) correctsFluorescence(line Line) bool {
	return !c.NoFluorescence && ionisations[line.shell] > 0
}

// exciters lists the lines of a specimen that lie above the edge of the measured line.
func (e *experiment) exciters(line Line, s *specimen) []exciter {
	if !e.correctsFluorescence(line) {
		return nil
	}
	var found []exciter
	for i, p := range s.elements {
		for _, emission := range p.Emissions {
			edge := p.Edges[emission.Shell] / 1000
			if p.Element == line.element || edge >= e.Beam || emission.Energy <= 1000*line.edge() {
				continue
			}
			next := exciter{element: i, edge: edge, strength: strength(line, p.Element, emission)}
			for _, absorber := range s.elements {
				next.absorption = append(next.absorption, absorber.MAC(emission.Energy))
			}
			if last := len(found) - 1; last >= 0 && found[last].isLike(next) {
				found[last].strength += next.strength
			} else {
				found = append(found, next)
			}
		}
	}
	return slices.DeleteFunc(found, func(b exciter) bool { return b.most(e.Beam, line.edge()) < negligible })
}

// isLike reports whether two lines of one shell are absorbed alike, as Kα1 and Kα2
// are unless an edge lies between them. They can then be taken as one.
func (b exciter) isLike(other exciter) bool {
	isClose := func(x, y float64) bool { return math.Abs(x/y-1) < 0.02 }
	return b.edge == other.edge && b.element == other.element && slices.EqualFunc(b.absorption, other.absorption, isClose)
}

// most is the largest share that the line adds at any composition: C(B)/μ is
// largest in pure B, and the bracket is at most 2.
func (b exciter) most(beam, edge float64) float64 {
	e0 := propagate.Const(beam)
	return 2 * b.strength / b.absorption[b.element] * ionised(e0, b.edge).Div(ionised(e0, edge)).Value()
}

func strength(line Line, emitter *xray.Element, emission xray.Emission) float64 {
	absorbed := line.element.MAC(emission.Energy) * line.element.ShellShare(line.shell, emission.Energy)
	shells := ionisations[emission.Shell] / ionisations[line.shell]
	return absorbed * emission.Yield * shells * line.element.Weight / emitter.Weight / 2
}

// fluorescence is the intensity that the exciters add, over that which the beam gives.
func fluorescence(exciters []exciter, m matrix, beam, chi number, edge float64) number {
	var sum, generated, lenard number
	lastEdge := 0.0
	for _, b := range exciters {
		if beam.Value() <= b.edge {
			continue
		}
		// The lines of one shell follow each other, and share these.
		if b.edge != lastEdge {
			generated = ionised(beam, b.edge).Mul(m.constituents[b.element].fraction)
			lenard = propagate.Const(4.5e5).Div(beam.Pow(1.65).Plus(-math.Pow(b.edge, 1.65)))
			lastEdge = b.edge
		}
		var mac number
		for i, part := range m.constituents {
			mac = mac.Add(part.fraction.Times(b.absorption[i]))
		}
		// This is the bracket divided by μ.
		escape := chi.Div(mac).Plus(1).Log().Div(chi).Add(lenard.Div(mac).Plus(1).Log().Div(lenard))
		sum = sum.Add(generated.Mul(escape).Times(b.strength))
	}
	return sum.Div(ionised(beam, edge))
}

// ionised is U ln U − U + 1, to which the number of ionisations is proportional.
func ionised(beam number, edge float64) number {
	u := beam.Times(1 / edge)
	return u.Mul(u.Log().Plus(-1)).Plus(1)
}
