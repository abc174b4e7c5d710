package peak

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/xpscal/calc"
)

// shape is one metal line: a lopsided Gaussian–Lorentzian sum on a stepped
// background. Heights are shares of the peak's own.
type shape struct {
	// centre is in eV from the located position.
	centre, height, fwhm float64
	// lean is how much wider the side of high binding energy is, from −1 to 1.
	lean    float64
	lorentz float64
	// ground is the background below the peak, and loss its step across the peak.
	ground, loss float64
}

// The places of a shape's fields among its knobs.
const (
	atCentre = iota
	atHeight
	atWidth
	atLean
	atLorentz
	atGround
	atLoss
	knobCount
)

// knobs are what a fit turns. Any values give a possible line, and never a flat or split top.
type knobs [knobCount]float64

// knobDoubt is how far each knob may well be from the first guess. It settles
// what a scan of the top alone cannot show.
var knobDoubt = knobs{1, 1, 1, 0.3, 1, 1, 1}

func firstGuess(fwhm float64) knobs {
	return knobs{atHeight: 0.85, atWidth: math.Log(fwhm), atLean: 0.03, atLorentz: -0.3, atGround: -1.2, atLoss: -0.3}
}

func (k knobs) shape() shape {
	within := func(low, high, knob float64) float64 { return low + (high-low)/(1+math.Exp(-knob)) }
	return shape{
		centre: k[atCentre], height: k[atHeight], fwhm: math.Exp(k[atWidth]), lean: math.Tanh(k[atLean]),
		lorentz: within(-0.1, 1, k[atLorentz]),
		ground:  within(-0.02, 0.55, k[atGround]),
		loss:    within(-0.02, 0.15, k[atLoss]),
	}
}

func (s shape) line(distance float64) float64 {
	u := 2 * distance / (s.fwhm * (1 + math.Copysign(1, distance)*s.lean))
	bell := (1-s.lorentz)*math.Exp(-math.Ln2*u*u) + s.lorentz/(1+u*u)
	return s.height*bell + s.loss*(1+u/math.Sqrt(1+u*u))/2
}

// match is the shape that best matches the channels about a peak.
type match struct {
	shape
	// x is in eV from the located position; y and noise are shares of the peak's height.
	x, y, noise []float64
	// partner is how far above the line its doublet partner lies, or 0.
	partner     float64
	guess, best knobs
	// u is the standard uncertainty of each knob.
	u knobs
}

// newMatch fits the channels within reach of a position. It fails when there are too few.
func newMatch(s scan, line calc.Line, position Position, fwhm, reach float64) (*match, bool) {
	from, to := s.between(position.BE-reach, position.BE+reach)
	if to-from <= knobCount {
		return nil, false
	}
	pair, _ := doubletOf(line)
	m := &match{partner: pair.splitting, guess: firstGuess(fwhm)}
	for i := from; i < to; i++ {
		m.x = append(m.x, s.x[i]-position.BE)
		m.y = append(m.y, s.y[i]/position.Height)
		m.noise = append(m.noise, s.sigma(s.y[i])/position.Height)
	}
	return m, m.fit()
}

// excess is how far channel i lies above a shape.
func (m *match) excess(p shape, i int) float64 {
	const partnerShare = 0.73
	distance := m.x[i] - p.centre
	model := p.ground + p.line(distance)
	if m.partner > 0 {
		model += partnerShare * p.line(distance-m.partner)
	}
	return m.y[i] - model
}

// residuals are those of the channels and then of the guess, in standard deviations.
func (m *match) residuals(turned knobs) []float64 {
	const imperfection = 0.003 // no real line follows the shape more closely
	residuals := make([]float64, 0, len(m.x)+knobCount)
	line := turned.shape()
	for i := range m.x {
		residuals = append(residuals, m.excess(line, i)/math.Hypot(m.noise[i], imperfection))
	}
	for k := range turned {
		residuals = append(residuals, (turned[k]-m.guess[k])/knobDoubt[k])
	}
	return residuals
}

// fit is by Levenberg–Marquardt steps. It reports whether the result is usable.
func (m *match) fit() bool {
	const mostSteps, settled = 60, 0.01
	m.best = m.guess
	residuals := m.residuals(m.best)
	curvature, gradient := m.linearise(residuals)
	damping := 1e-3
	for range mostSteps {
		next := m.stepped(curvature, gradient, damping)
		after := m.residuals(next)
		gain := floats.Dot(residuals, residuals) - floats.Dot(after, after)
		if !(gain >= 0) {
			damping *= 5
			continue
		}
		m.best = next
		residuals = after
		curvature, gradient = m.linearise(residuals)
		if gain < settled {
			break
		}
		damping /= 5
	}
	m.shape = m.best.shape()
	var covariance mat.Dense
	if covariance.Inverse(curvature) != nil {
		return false
	}
	for k := range m.u {
		m.u[k] = math.Sqrt(covariance.At(k, k))
	}
	return true
}

func (m *match) linearise(residuals []float64) (curvature *mat.Dense, gradient *mat.VecDense) {
	const nudge = 1e-6
	slopes := mat.NewDense(knobCount, len(residuals), nil)
	for k := range knobCount {
		nudged := m.best
		nudged[k] += nudge
		row := m.residuals(nudged)
		floats.Sub(row, residuals)
		floats.Scale(1/nudge, row)
		slopes.SetRow(k, row)
	}
	curvature, gradient = new(mat.Dense), new(mat.VecDense)
	curvature.Mul(slopes, slopes.T())
	gradient.MulVec(slopes, mat.NewVecDense(len(residuals), residuals))
	return curvature, gradient
}

func (m *match) stepped(curvature *mat.Dense, gradient *mat.VecDense, damping float64) knobs {
	damped := mat.DenseCopyOf(curvature)
	for k := range knobCount {
		damped.Set(k, k, (1+damping)*damped.At(k, k))
	}
	next := m.best
	var step mat.VecDense
	if step.SolveVec(damped, gradient) == nil {
		floats.Sub(next[:], step.RawVector().Data)
	}
	return next
}

// flaw is a run of channels that departs from the shape.
type flaw struct {
	// centre is in eV from the located position.
	centre float64
	// size is the mean departure as a share of the peak's height, and score the same in standard deviations.
	size, score float64
	// isAbrupt is true when most of the departure comes or goes within one channel.
	isAbrupt bool
}

// worstFlaw is the run that noise explains least, among those that depart by more than a tolerance.
func (m *match) worstFlaw(tolerance float64) flaw {
	excess := make([]float64, len(m.x))
	for i := range excess {
		excess[i] = m.excess(m.shape, i)
	}
	roughness := m.roughness(excess)
	var worst flaw
	for from := range excess {
		sum, variance := 0.0, 0.0
		for to := from; to < len(excess) && m.x[to]-m.x[from] < m.fwhm/2; to++ {
			sum += excess[to]
			variance += m.noise[to] * m.noise[to]
			run := flaw{centre: (m.x[from] + m.x[to]) / 2}
			run.size = sum / float64(to-from+1)
			run.score = math.Abs(sum) / (roughness * math.Sqrt(variance))
			if math.Abs(run.size) > tolerance && run.score > worst.score {
				run.isAbrupt = largestJump(excess[max(from-1, 0):min(to+2, len(excess))]) > math.Abs(run.size)
				worst = run
			}
		}
	}
	return worst
}

func largestJump(values []float64) float64 {
	largest := 0.0
	for i := 1; i < len(values); i++ {
		largest = max(largest, math.Abs(values[i]-values[i-1]))
	}
	return largest
}

// roughness is how much noisier than assumed the channels are, as they are
// when a detector's counts have been scaled up. It has a ceiling, since a
// large flaw roughens a short scan too.
func (m *match) roughness(excess []float64) float64 {
	var bends []float64
	for i := 1; i < len(excess)-1; i++ {
		bends = append(bends, math.Abs(excess[i-1]-2*excess[i]+excess[i+1])/(math.Sqrt(6)*m.noise[i]))
	}
	return min(max(median(bends)/quartile, 1), 1.8)
}
