package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/noise"
)

// A chosen range reaches this far beyond the outer peaks: so many eV, or so many FWHM.
const (
	leastMargin  = 5.0
	marginWidths = 4.0
)

// solution is the best fit to the measured spectrum.
type solution struct {
	*solver
	x    []float64
	chi2 float64
	// cuts are the energies at which a chosen range stops short of another peak.
	cuts []float64
}

// solve fits the model over its range, or chooses one and widens it if the
// peaks turn out to be broad.
func solve(ctx context.Context, trace calc.Trace, model Model, scatter noise.Model) (solution, error) {
	if model.Low != model.High {
		span, err := background.Between(trace.BE, model.Low, model.High, 5)
		if err != nil {
			return solution{}, fmt.Errorf("the range to fit: %w", err)
		}
		return solveOver(ctx, trace, span, model, scatter)
	}
	low, high := math.Inf(1), math.Inf(-1)
	for peak := range model.Peaks {
		be, _ := model.Start(peak)
		if first, last := trace.BE[0], trace.BE[len(trace.BE)-1]; be < first || be > last {
			return solution{}, fmt.Errorf(
				"peak %q at %g eV is outside the spectrum, which runs from %.2f to %.2f eV",
				model.Peaks[peak].Name,
				be,
				first,
				last,
			)
		}
		low, high = min(low, be), max(high, be)
	}
	margin := max(leastMargin, 12*background.Step(trace.BE))
	span, cuts := chooseRange(trace, low, high, margin)
	found, err := solveOver(ctx, trace, span, model, scatter)
	if err != nil {
		return solution{}, err
	}
	for peak := range model.Peaks {
		margin = max(margin, min(marginWidths*found.figuresOf(peak, found.x)[FWHM], 30))
	}
	if wider, widerCuts := chooseRange(trace, low, high, margin); wider.Len() > span.Len()*11/10 {
		found, err = solveOver(ctx, trace, wider, model, scatter)
		cuts = widerCuts
	}
	found.cuts = cuts
	return found, err
}

// chooseRange reaches margin beyond the outer peaks, but stops in the valley
// before any peak that the model does not have.
func chooseRange(trace calc.Trace, low, high, margin float64) (span background.Span, cuts []float64) {
	span = background.Clip(trace.BE, low-margin, high+margin)
	smooth := smoothed(trace)
	beyond := background.Clip(trace.BE, low-margin-2, high+margin+2)
	if beyond.Len() == 0 {
		return span, nil
	}
	if i, ok := valley(trace, smooth, low, beyond.From); ok && i > span.From {
		span.From, cuts = i, append(cuts, trace.BE[i])
	}
	if i, ok := valley(trace, smooth, high, beyond.To-1); ok && i < span.To-1 {
		span.To, cuts = i+1, append(cuts, trace.BE[i])
	}
	return span, cuts
}

// smoothed is the running mean over about half an eV.
func smoothed(trace calc.Trace) []float64 {
	reach, smooth := min(int(0.25/background.Step(trace.BE)), 50), make([]float64, len(trace.BE))
	for i := range smooth {
		smooth[i] = background.Span{From: max(i-reach, 0), To: min(i+reach+1, len(smooth))}.Mean(trace.Signal)
	}
	return smooth
}

// valley walks from the top of the peak near be towards the channel end. It
// finds the lowest point before the signal clearly rises and falls again.
func valley(trace calc.Trace, smooth []float64, be float64, end int) (channel int, ok bool) {
	direction := 1
	if trace.BE[end] < be {
		direction = -1
	}
	outward := be + float64(direction)*max(1, background.Step(trace.BE))
	near := background.Clip(trace.BE, min(be, outward), max(be, outward))
	if near.Len() == 0 {
		return 0, false
	}
	top := near.From + slices.Index(near.Of(smooth), slices.Max(near.Of(smooth)))
	// The roughness of the signal stands in for the noise, in any unit.
	walk := background.Span{From: min(top, end), To: max(top, end) + 1}
	roughness := background.MedianCurvature(walk.Of(trace.Signal))
	lowest, highest := top, top
	for i := top; (end-i)*direction >= 0; i += direction {
		clearly := max(0.08*(smooth[top]-smooth[lowest]), 4*roughness)
		risen := smooth[top]-smooth[lowest] > clearly && smooth[highest]-smooth[lowest] > clearly
		switch {
		case risen && smooth[highest]-smooth[i] > clearly:
			return lowest, true
		case smooth[i] < smooth[lowest]:
			lowest, highest = i, i
		case smooth[i] > smooth[highest]:
			highest = i
		}
	}
	return 0, false
}

// solveOver searches from several starting widths, keeps the best fit and
// starts its lost peaks again. Then it takes the weights from the model and not
// from the data, which makes the fit Poisson's maximum likelihood: weights from
// the data bias low counts down.
func solveOver(
	ctx context.Context,
	trace calc.Trace,
	span background.Span,
	model Model,
	scatter noise.Model,
) (solution, error) {
	p, err := newProblem(model, trace, span)
	if err != nil {
		return solution{}, err
	}
	if slices.Min(p.signal) == slices.Max(p.signal) {
		return solution{}, errors.New("the signal is the same in every channel of the range, so there is nothing to fit")
	}
	p.weigh(span.Of(smoothed(trace)), scatter)
	best := solution{solver: p.newSolver(), chi2: math.Inf(1)}
	for _, width := range []float64{0, 0.4, 2.5, 6} {
		if err := ctx.Err(); err != nil {
			return solution{}, err
		}
		x := p.starts(width)
		if chi2 := best.descend(x); chi2 < best.chi2*(1-1e-4) {
			best.x = x
			best.chi2 = chi2
		}
	}
	if best.x != nil {
		best.restart(ctx, scatter)
	}
	converged := false
	for pass := 0; pass < 4 && best.x != nil; pass++ {
		p.evaluate(best.x, best.at)
		p.weigh(best.at.total, scatter)
		best.chi2, converged = best.minimise(p.signal, best.x, search{tolerance: 1e-6})
	}
	if !converged {
		return solution{}, errors.New(
			"the fit does not settle: use fewer peaks, better starting positions, or more links and bounds",
		)
	}
	return best, nil
}

// weigh gives each channel the inverse of its Poisson variance, or all the same
// weight when the noise is not known.
func (p *problem) weigh(expected []float64, scatter noise.Model) {
	p.weights = slices.Repeat([]float64{1}, len(p.be))
	for i := 0; scatter.Known() && i < len(expected); i++ {
		p.weights[i] = 1 / max(expected[i], scatter.Factor*scatter.Factor)
	}
}

// starts gives the model's own starting values, with every free width set to
// width unless that is 0.
func (p *problem) starts(width float64) []float64 {
	x := make([]float64, len(p.unknowns))
	for i, u := range p.unknowns {
		x[i] = u.start
		if u.peak >= 0 && u.role == FWHM && width > 0 {
			x[i] = min(max(width, u.low), u.high)
		}
	}
	return x
}
