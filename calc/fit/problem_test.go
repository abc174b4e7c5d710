package fit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/background"
)

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	trace := calc.Trace{BE: floats.Span(make([]float64, 100), 80, 90), Signal: make([]float64, 100)}
	for _, shape := range Shapes() {
		for _, mix := range []float64{0.0005, 0.4, 0.95} {
			var model Model
			model.Add("", 84, shape)
			model.Add("", 86, shape)
			model.Peaks[1].Parameters[Area] = Parameter{Link: "p1", Factor: 0.75}
			p, err := newProblem(model, trace, background.Span{To: 100})
			if err != nil {
				t.Fatal(err)
			}
			x := p.starts(1.3)
			for i, u := range p.unknowns {
				if u.peak < 0 {
					x[i] = 0.1
				} else if u.role >= Area {
					x[i] = figures{Area: 3, Mix: mix, Asymmetry: 0.2, Alpha: 1.2, Beta: 3}[u.role]
					x[i] = max(x[i], u.low)
				}
			}
			checkSlopes(t, p, x)
		}
	}
}

func checkSlopes(t *testing.T, p *problem, x []float64) {
	const nudge = 1e-7
	at, nudged := p.newCurves(), p.newCurves()
	p.evaluate(x, at)
	for j, u := range p.unknowns {
		x[j] += nudge
		p.evaluate(x, nudged)
		x[j] -= nudge
		for i, slope := range at.slopes[j] {
			if want := (nudged.total[i] - at.total[i]) / nudge; !(math.Abs(slope-want) < 1e-3) {
				t.Fatalf("%s, %s at %.1f eV: %v, want %v", p.model.Peaks[0].Shape, u.name, p.be[i], slope, want)
			}
		}
	}
}
