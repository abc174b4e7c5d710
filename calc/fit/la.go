package fit

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
)

// The LA shape has no closed form, so it is tabulated over u, in which its half
// width is near 1. The convolution wraps round, and spoils the table's ends.
const (
	laPoints  = 1024
	laStep    = 1.0 / 32
	laTrusted = 11.0
)

// laForm is what decides the LA shape, apart from its place and size.
type laForm struct{ mix, alpha, beta float64 }

// laTable is one form of the shape: (1 + x²)^−α above its centre and
// (1 + x²)^−β below, convolved with a Gaussian.
type laTable struct {
	laForm
	values []float64
	// scale is x/u, and variance is the Gaussian's.
	scale, variance      float64
	top, halfWidth, area float64
}

// laTables keeps the tables of one peak's latest form, and of that form with
// each parameter nudged. A form that is fixed is tabulated once.
type laTables struct {
	transform *fourier.FFT
	spectrum  []complex128
	tables    [4]laTable
}

func newLATables() *laTables {
	l := &laTables{transform: fourier.NewFFT(laPoints), spectrum: make([]complex128, laPoints/2+1)}
	for i := range l.tables {
		l.tables[i].values = make([]float64, laPoints)
	}
	return l
}

// profile adds the peak to sum. Of the form's derivatives it writes only those that are needed.
func (l *laTables) profile(p figures, needed [roleCount]bool, be, sum []float64, slopes *[roleCount][]float64) {
	const nudge = 1e-6
	table := l.tabulate(0, p)
	rate := 2 / p[FWHM]
	for i, energy := range be {
		t := (energy - p[BE]) * rate
		value, slope := table.unit(t)
		sum[i] += p[Area] * rate * value
		slopes[BE][i] = -p[Area] * rate * rate * slope
		slopes[FWHM][i] = -p[Area] * rate * (value + t*slope) / p[FWHM]
		slopes[Area][i] = rate * value
	}
	for slot, role := range [...]Role{Mix, Alpha, Beta} {
		if !needed[role] {
			continue
		}
		nudged := p
		nudged[role] -= nudge
		table := l.tabulate(slot+1, nudged)
		for i, energy := range be {
			value, _ := table.unit((energy - p[BE]) * rate)
			slopes[role][i] = p[Area] * (slopes[Area][i] - rate*value) / nudge
		}
	}
}

func (l *laTables) tabulate(slot int, p figures) *laTable {
	t := &l.tables[slot]
	form := laForm{mix: p[Mix], alpha: p[Alpha], beta: p[Beta]}
	if t.laForm == form {
		return t
	}
	t.laForm = form
	t.scale = (powerHalfWidth(form.alpha) + powerHalfWidth(form.beta)) / (2 * form.mix)
	t.area = (powerHalfArea(form.alpha) + powerHalfArea(form.beta)) / t.scale
	t.variance = roughVariance(form.mix)
	for i := range t.values {
		t.values[i], _, _ = t.core(float64(i-laPoints/2) * laStep)
	}
	l.transform.Coefficients(l.spectrum, t.values)
	for k := range l.spectrum {
		frequency := 2 * math.Pi * float64(k) / (laPoints * laStep)
		l.spectrum[k] *= complex(math.Exp(-min(t.variance*frequency*frequency/2, 100))/laPoints, 0)
	}
	l.transform.Sequence(t.values, l.spectrum)
	t.measure()
	return t
}

// powerHalfWidth is the x at which (1 + x²)^−power is a half.
func powerHalfWidth(power float64) float64 { return math.Sqrt(math.Exp2(1/power) - 1) }

// powerHalfArea is the integral of (1 + x²)^−power from 0 to infinity.
func powerHalfArea(power float64) float64 {
	return math.SqrtPi * math.Gamma(power-0.5) / (2 * math.Gamma(power))
}

// core is the shape before the convolution, with its first two derivatives.
func (t *laTable) core(u float64) (value, slope, curvature float64) {
	power := t.alpha
	if u < 0 {
		power = t.beta
	}
	x := u * t.scale
	bell := 1 / (1 + x*x)
	value = math.Exp(power * math.Log(bell))
	factor := 2 * power * bell * value * t.scale
	return value, -factor * x, factor * t.scale * (2*(power+1)*x*x*bell - 1)
}

// at interpolates the table by Catmull and Rom's cubic. Far out, the Gaussian
// only adds half its variance times the curvature.
func (t *laTable) at(u float64) (value, slope float64) {
	if !(math.Abs(u) < laTrusted) {
		value, slope, curvature := t.core(u)
		return value + t.variance*curvature/2, slope
	}
	whole, s := math.Modf(u/laStep + laPoints/2)
	y := t.values[int(whole)-1:]
	linear := (y[2] - y[0]) / 2
	square := y[0] - 2.5*y[1] + 2*y[2] - y[3]/2
	cube := (y[3]-y[0])/2 + 1.5*(y[1]-y[2])
	return y[1] + s*(linear+s*(square+s*cube)), (linear + s*(2*square+3*s*cube)) / laStep
}

// measure finds the top and the width, so that the peak's position and FWHM are its true ones.
func (t *laTable) measure() {
	const reach = 4
	t.top = bisect(-reach, reach, func(u float64) bool {
		_, slope := t.at(u)
		return slope > 0 || u < -1
	})
	height, _ := t.at(t.top)
	aboveHalf := func(u float64) bool {
		value, _ := t.at(u)
		return value > height/2
	}
	t.halfWidth = (bisect(t.top, reach, aboveHalf) - bisect(t.top, -reach, aboveHalf)) / 2
}

// bisect finds where a condition that holds at inside stops holding.
func bisect(inside, outside float64, holds func(float64) bool) float64 {
	for range 52 {
		if middle := (inside + outside) / 2; holds(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}

// unit is the shape with its top at 0, a FWHM of 2 and an area of 1.
func (t *laTable) unit(at float64) (value, slope float64) {
	value, slope = t.at(t.top + at*t.halfWidth)
	height := t.halfWidth / t.area
	return height * value, height * slope * t.halfWidth
}
