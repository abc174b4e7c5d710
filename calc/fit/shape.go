package fit

import "math"

const (
	// With t = 2 (E − position)/FWHM, these give each profile an area of 1 over t.
	gaussianHeight   = 0.4697186393498257 // √(ln 2/π)
	lorentzianHeight = 1 / math.Pi
	// Beyond this exponent a Gaussian is below 1e-13 of its height.
	negligible = 30
	// knee is the t beyond which an asymmetric peak's skew is fully grown.
	knee = 1.0
)

// figures is a peak's parameters, or the derivatives with respect to them.
type figures [roleCount]float64

// profile adds a peak of any shape but LA to sum, and writes its derivatives into slopes.
func (s Shape) profile(p figures, be, sum []float64, slopes *[roleCount][]float64) {
	switch s {
	case Product:
		productProfile(p, be, sum, slopes)
		return
	case Voigt:
		voigtProfile(p, be, sum, slopes)
		return
	case Gaussian:
		p[Mix] = 0
	case Lorentzian:
		p[Mix] = 1
	}
	sumProfile(p, s == Asymmetric, be, sum, slopes)
}

func sumProfile(p figures, skewed bool, be, sum []float64, slopes *[roleCount][]float64) {
	count := len(be)
	sum = sum[:count]
	dBE, dFWHM, dArea, dMix, dAsymmetry := slopes[BE][:count], slopes[FWHM][:count], slopes[Area][:count], slopes[Mix][:count], slopes[Asymmetry][:count]
	perWidth, mix := 1/p[FWHM], p[Mix]
	height := 2 * p[Area] * perWidth
	for i, energy := range be {
		distance := 2 * (energy - p[BE]) * perWidth
		t, stretch, lean := distance, 1.0, 0.0
		if skewed {
			t, stretch, lean = unskew(distance, p[Asymmetry])
		}
		gauss, bell := 0.0, 1/(1+t*t)
		if exponent := math.Ln2 * t * t; exponent < negligible {
			gauss = gaussianHeight * math.Exp(-exponent)
		}
		lorentz := lorentzianHeight * bell
		value := gauss + mix*(lorentz-gauss)
		fall := 2 * t * stretch * height * ((1-mix)*math.Ln2*gauss + mix*lorentz*bell) // −d/d(distance)
		sum[i] += height * value
		dBE[i], dFWHM[i], dArea[i] = 2*fall*perWidth, (fall*distance-height*value)*perWidth, 2*perWidth*value
		dMix[i], dAsymmetry[i] = height*(lorentz-gauss), fall*lean
	}
}

// unskew solves distance = t + a·lean for t, where lean = √(knee² + t²) − knee.
// The points ±t stay 2t apart, so the skew changes neither FWHM nor area.
// stretch is dt/d(distance).
func unskew(distance, a float64) (t, stretch, lean float64) {
	v, rest := distance+a*knee, 1-a*a
	root := math.Sqrt(v*v + knee*knee*rest)
	radius := (root - a*v) / rest
	return v - a*radius, radius / root, radius - knee
}

// productProfile is exp(−ln 2 (1 − m) t²)/(1 + m t²), stretched so that its
// width parameter is its true FWHM.
func productProfile(p figures, be, sum []float64, slopes *[roleCount][]float64) {
	const nudge = 1e-6
	mix := p[Mix]
	half, area := productScales(mix)
	nudgedHalf, nudgedArea := productScales(mix + nudge)
	halfSlope, areaSlope := (nudgedHalf/half-1)/nudge, (nudgedArea/area-1)/nudge
	rate := 2 * half / p[FWHM]
	for i, energy := range be {
		t := (energy - p[BE]) * rate
		unit, bell := 0.0, 1/(1+mix*t*t)
		if exponent := math.Ln2 * (1 - mix) * t * t; exponent < negligible {
			unit = math.Exp(-exponent) * bell * rate / area
		}
		value := p[Area] * unit
		fall := 2 * t * value * (math.Ln2*(1-mix) + mix*bell) // −d/dt
		sum[i] += value
		slopes[BE][i], slopes[FWHM][i], slopes[Area][i] = fall*rate, (fall*t-value)/p[FWHM], unit
		slopes[Mix][i] = value*(t*t*(math.Ln2-bell)+halfSlope-areaSlope) - fall*t*halfSlope
	}
}

// productScales gives the t at which the product falls to half, and its area over t.
func productScales(mix float64) (half, area float64) {
	decay, square := math.Ln2*(1-mix), 1.0
	for range 5 {
		square -= (decay*square + math.Log1p(mix*square) - math.Ln2) / (decay + mix/(1+mix*square))
	}
	if r := mix / decay; r < 1.0/500 {
		// The asymptotic series, where exp would overflow.
		area = math.Sqrt(math.Pi/decay) * (1 + r*(-0.5+r*(0.75+r*(-1.875+r*6.5625))))
	} else {
		area = math.Pi / math.Sqrt(mix) * math.Exp(1/r) * math.Erfc(math.Sqrt(1/r))
	}
	return math.Sqrt(square), area
}
