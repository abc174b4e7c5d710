// Package epma is the XPP matrix correction of electron-probe microanalysis,
// with its uncertainty budget, for a flat bulk sample under a normal beam.
// Characteristic fluorescence is added after Reed; that by the continuum is not.
//
// The model is that of Pouchou and Pichoir (Electron Probe Quantitation, 1991).
// The budget, and the equation numbers, follow N. W. M. Ritchie, "Embracing
// Uncertainty: Modeling Uncertainty in EPMA, Part II" (draft of 2022). Two of its
// equations are misprinted: the root in Eq. 32 covers all of 1 − R̄·φ(0)/F, and
// the denominator of Eq. 43 is I/F of the standard.
package epma

import (
	"math"

	"example.com/xpscal/calc/epma/internal/xray"
	"example.com/xpscal/calc/propagate"
)

type number = propagate.Number

// constituent is one element of a matrix.
type constituent struct {
	*xray.Element
	fraction   number
	ionisation number // J, keV
}

// matrix is a material as the electrons see it (Eq. 9 to 11).
type matrix struct {
	// constituents have fractions that add up to 1. Without that scaling a
	// k-ratio hardly depends on the total, and the iteration fails.
	constituents []constituent
	m, j, zb     number
}

func newMatrix(constituents []constituent) matrix {
	var total, logJ, rootZ number
	for _, c := range constituents {
		total = total.Add(c.fraction)
	}
	x := matrix{constituents: make([]constituent, len(constituents))}
	for i, c := range constituents {
		c.fraction = c.fraction.Div(total)
		electrons := c.fraction.Times(float64(c.Z) / c.Weight)
		x.constituents[i], x.m = c, x.m.Add(electrons)
		logJ = logJ.Add(electrons.Mul(c.ionisation.Log()))
		rootZ = rootZ.Add(c.fraction.Times(math.Sqrt(float64(c.Z))))
	}
	x.j, x.zb = logJ.Div(x.m).Exp(), rootZ.Mul(rootZ)
	return x
}

// curve is the depth distribution of ionisation, φ(ρz), with depths in g/cm².
type curve struct {
	crossSection number // Q
	surface      number // φ(0)
	area         number // F
	meanDepth    number // R̄
	slope        number // P, at the surface
	a, b         number
}

// curve takes the beam and edge energies in keV, and the cross-section's exponent.
func (x matrix) curve(beam number, edge float64, m number) curve {
	u := beam.Times(1 / edge)
	logU := u.Log()
	var c curve
	c.crossSection = logU.Div(m.Mul(logU).Exp()).Times(1 / (edge * edge))                            // Eq. 16
	eta := x.zb.Times(1.75e-3).Add(x.zb.Pow(1.3).Times(-0.015).Exp().From(1).Times(0.37))            // Eq. 18
	c.surface = eta.Times(2.3).Plus(-2).Mul(logU).Exp().From(1).Mul(eta.Pow(1.2)).Times(3.3).Plus(1) // Eq. 24
	c.area = backscatter(eta, u, logU).Mul(x.stopping(logU, edge, m)).Div(c.crossSection)            // Eq. 27
	x.shape(&c, u)
	return c
}

// stopping is 1/S (Eq. 13 to 17).
func (x matrix) stopping(logU number, edge float64, m number) number {
	d := [3]number{
		propagate.Const(6.6e-6),
		x.j.Mul(x.j).Times(0.45).From(1.35).Times(1.12e-5),
		propagate.Const(2.2e-6).Div(x.j),
	}
	p := [3]number{propagate.Const(0.78), propagate.Const(0.1), x.j.Times(0.25).Plus(-0.5)}
	logRatio := x.j.Log().From(math.Log(edge))
	var sum number
	for k := range d {
		t := p[k].Plus(1).Sub(m)
		exponent := t.Mul(logU)
		integral := exponent.Exp().Mul(exponent.Plus(-1)).Plus(1).Div(t.Mul(t))
		sum = sum.Add(d[k].Mul(p[k].Mul(logRatio).Exp()).Mul(integral))
	}
	return sum.Mul(x.j).Div(x.m.Times(edge))
}

// backscatter is R (Eq. 19 to 23).
func backscatter(eta, u, logU number) number {
	w := eta.Times(1 / 3.7).Add(eta.Pow(4.55)).Plus(0.595)
	q := w.Times(2).Plus(-1).Div(w.From(1))
	ju := u.Mul(logU.Plus(-1)).Plus(1)
	g := u.Plus(-1).Sub(q.From(-1).Mul(logU).Exp().From(1).Div(q.Plus(1))).Div(q.Plus(2).Mul(ju))
	return eta.Mul(w).Mul(g.From(1)).From(1)
}

// shape finds R̄, P, a and b from F and φ(0) (Eq. 25 to 35).
func (x matrix) shape(c *curve, u number) {
	f, phi := c.area, c.surface
	y := x.zb.Times(1.0 / 200).Plus(0.2)
	ratio := x.zb.Log().Times(1.3).Plus(1).Mul(y.Mul(u.Pow(-0.42).From(1)).Plus(1).Log()).Div(y.Plus(1).Log()).Plus(1)
	// Where the ratio is clamped the root is exactly 0, and has no slope.
	var root number
	if ratio.Value() > phi.Value() {
		root = phi.Div(ratio).From(1).Pow(0.5)
	} else {
		ratio = phi
	}
	r := f.Div(ratio)
	b := root.Plus(1).Times(math.Sqrt2).Div(r)

	g := x.zb.Times(4).Log().Times(0.22).Mul(x.zb.Mul(u.Plus(-1)).Times(-1.0 / 15).Exp().Times(2).From(1))
	h := u.Div(u.Plus(10)).Times(10).Div(x.zb.Mul(x.zb)).From(1)
	slope := g.Mul(h.Pow(4)).Mul(f).Div(r.Mul(r))
	excess := b.Mul(b.Mul(f).Sub(phi.Times(2)))
	if limit := excess.Times(0.9); limit.Value() < slope.Value() {
		slope = limit
	}
	c.meanDepth, c.slope, c.b = r, slope, b
	c.a = slope.Sub(excess).Div(b.Mul(f).Mul(b.Mul(r).From(2)).Sub(phi))
}

// emitted is F(χ). It is Eq. 41 without A and B, which diverge where a = b, as
// happens in ordinary work on boron and carbon.
func (c curve) emitted(chi number) number {
	linear := c.slope.Add(c.surface.Mul(c.a.Add(c.b.Times(2))))
	top := c.surface.Mul(chi).Add(linear).Mul(chi).Add(c.a.Mul(c.b).Mul(c.b).Mul(c.area))
	sum := c.b.Add(chi)
	return top.Div(c.a.Add(chi).Mul(sum).Mul(sum))
}
