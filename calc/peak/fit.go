package peak

import "math"

// fit is a curve through the top of a peak.
type fit struct {
	top float64
	at  func(energy float64) float64
	// pull is the change of top for a unit change of each channel.
	pull []float64
}

type vector [3]float64

func (a vector) dot(b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// leastSquares solves design·p ≈ y without weights. It also gives the change
// of p for a unit change of each y, from which uncertainties follow.
func leastSquares(design []vector, y []float64) (p vector, influence []vector) {
	var normal [3]vector
	for _, row := range design {
		for j := range normal {
			for k := range row {
				normal[j][k] += row[j] * row[k]
			}
		}
	}
	adjugate := [3]vector{normal[1].cross(normal[2]), normal[2].cross(normal[0]), normal[0].cross(normal[1])}
	determinant := normal[0].dot(adjugate[0])
	influence = make([]vector, len(design))
	for i, row := range design {
		for j := range p {
			influence[i][j] = adjugate[j].dot(row) / determinant
			p[j] += influence[i][j] * y[i]
		}
	}
	return p, influence
}

// powers is the design of a quadratic in energy about an origin.
func powers(x []float64, origin float64) []vector {
	design := make([]vector, len(x))
	for i, energy := range x {
		d := energy - origin
		design[i] = vector{1, d, d * d}
	}
	return design
}

// fitParabola is the fit of 8.8.1.1. For six even channels it is Eq. A1.1.
func fitParabola(x, y []float64) (fit, error) {
	origin := mean(x)
	p, influence := leastSquares(powers(x, origin), y)
	shift := -p[1] / (2 * p[2])
	result := fit{top: origin + shift, pull: make([]float64, len(x))}
	if concave := p[2] < 0 && x[0] < result.top && result.top < x[len(x)-1]; !concave {
		return fit{}, ErrNotConcave
	}
	result.at = func(energy float64) float64 {
		d := energy - origin
		return p.dot(vector{1, d, d * d})
	}
	for i, change := range influence {
		result.pull[i] = -(change[1] + 2*shift*change[2]) / (2 * p[2])
	}
	return result, nil
}

// profile is a sum of a Gaussian and a Lorentzian of unit height, with its
// slope, at u half-widths from the centre. The top of a peak cannot tell the
// mixture, nor a background, so the first is fixed and the second left out.
func profile(u float64) (value, slope float64) {
	const lorentzShare = 0.3
	gauss, lorentz := (1-lorentzShare)*math.Exp(-math.Ln2*u*u), 1/(1+u*u)
	return gauss + lorentzShare*lorentz, -2 * u * (math.Ln2*gauss + lorentzShare*lorentz*lorentz)
}

// fitLineshape is the fit of 8.8.1.2, by Gauss–Newton steps from the parabola.
func fitLineshape(x, y []float64) (fit, error) {
	start, err := fitParabola(x, y)
	if err != nil {
		return fit{}, err
	}
	height, centre := start.at(start.top), start.top
	halfWidth := math.Sqrt(0.75 * height / (height - start.at(centre+1)))
	at := func(energy float64) float64 {
		value, _ := profile((energy - centre) / halfWidth)
		return height * value
	}
	design, residuals := make([]vector, len(x)), make([]float64, len(x))
	for range 200 {
		for i, energy := range x {
			u := (energy - centre) / halfWidth
			value, slope := profile(u)
			design[i], residuals[i] = vector{value, -slope / halfWidth, -slope * u}, y[i]/height-value
		}
		change, influence := leastSquares(design, residuals)
		height, centre, halfWidth = height*(1+change[0]), centre+change[1], halfWidth*math.Exp(change[2])
		if change.dot(change) < 1e-18 && x[0] < centre && centre < x[len(x)-1] {
			for i := range influence {
				start.pull[i] = influence[i][1] / height
			}
			return fit{top: centre, at: at, pull: start.pull}, nil
		}
	}
	return fit{}, ErrNotConcave
}
