package fit

import (
	"math"
	"sync"
)

// In this file t = 2 (E − position)/FWHM, so the profile falls to half at t = ±1.
// The Lorentzian's half width is then the mix, and the Gaussian supplies the rest.

// voigtProfile is the convolution of a Lorentzian with a Gaussian.
func voigtProfile(p figures, be, sum []float64, slopes *[roleCount][]float64) {
	mix := p[Mix]
	variance, varianceSlope := voigtVariance(mix)
	rate := 2 / p[FWHM]
	height := p[Area] * rate
	for i, energy := range be {
		t := (energy - p[BE]) * rate
		v := voigtAt(t, mix, variance)
		sum[i] += height * v.value
		slopes[BE][i] = -height * v.byT * rate
		slopes[FWHM][i] = -height * (v.value + t*v.byT) / p[FWHM]
		slopes[Area][i] = rate * v.value
		slopes[Mix][i] = height * (v.byLorentz + v.byVariance*varianceSlope)
	}
}

// roughVariance is the Gaussian's variance over t by the width formula of
// Olivero and Longbothum (1977), which is good to 0.02 % for a Voigt profile.
func roughVariance(mix float64) float64 {
	const linear = 0.5346
	whole := 1 - linear*mix
	lorentz := (1 - linear) * mix
	return (whole*whole - lorentz*lorentz) / (2 * math.Ln2)
}

// voigtVariance is the Gaussian's variance that makes the width exact, and its
// derivative with respect to the mix.
func voigtVariance(mix float64) (variance, slope float64) {
	variance = roughVariance(mix)
	for range 3 {
		top := voigtAt(0, mix, variance)
		half := voigtAt(1, mix, variance)
		byVariance := half.byVariance - top.byVariance/2
		variance = max(variance-(half.value-top.value/2)/byVariance, 0)
		slope = -(half.byLorentz - top.byLorentz/2) / byVariance
	}
	return variance, slope
}

// voigtPoint is a Voigt profile of area 1 at one point, with its derivatives.
type voigtPoint struct{ value, byT, byLorentz, byVariance float64 }

// voigtAt takes the profile as the real part of f(z), with z = t + i·lorentz.
func voigtAt(t, lorentz, variance float64) voigtPoint {
	const farSquared = 100 // in variances: from here six terms of the series give 1e-8
	z := complex(t, lorentz)
	v := complex(variance, 0)
	var f, first, second complex128
	if t*t+lorentz*lorentz > farSquared*variance {
		// f = (i/π) Σ (2n − 1)!! vⁿ / z²ⁿ⁺¹, which also holds with no Gaussian at all.
		inverse := 1 / z
		term := complex(0, 1/math.Pi) * inverse
		for power := complex(1, 0); real(power) < 12; power += 2 {
			f += term
			first -= power * term * inverse
			second += power * (power + 1) * term * inverse * inverse
			term *= power * v * inverse * inverse
		}
	} else {
		scale := complex(1/math.Sqrt(2*variance), 0)
		f = faddeeva(z*scale) * scale / math.SqrtPi
		first = (complex(0, 1/math.Pi) - z*f) / v
		second = -(f + z*first) / v
	}
	return voigtPoint{value: real(f), byT: real(first), byLorentz: -imag(first), byVariance: real(second) / 2}
}

// Faddeeva's function is summed by the method of J. A. C. Weideman,
// SIAM J. Numer. Anal. 31 (1994) 1497, with N terms and L = √(N/√2).
const (
	weidemanTerms = 32
	weidemanScale = 4.756828460010884
)

// weidemanSeries holds the coefficients, the highest power first.
var weidemanSeries = sync.OnceValue(func() []float64 {
	const samples = 2 * weidemanTerms
	series := make([]float64, weidemanTerms)
	for k := 1 - samples; k < samples; k++ {
		angle := float64(k) * math.Pi / samples
		t := weidemanScale * math.Tan(angle/2)
		sample := math.Exp(-t*t) * (weidemanScale*weidemanScale + t*t)
		for i := range series {
			series[i] += sample * math.Cos(float64(weidemanTerms-i)*angle) / (2 * samples)
		}
	}
	return series
})

// faddeeva is exp(−z²) erfc(−iz), for z in the upper half plane.
func faddeeva(z complex128) complex128 {
	inverse := 1 / (weidemanScale - 1i*z)
	mapped := (weidemanScale + 1i*z) * inverse
	var sum complex128
	for _, coefficient := range weidemanSeries() {
		sum = sum*mapped + complex(coefficient, 0)
	}
	return inverse * (2*sum*inverse + 1/math.SqrtPi)
}
