package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/noise"
)

const (
	// clearBump is how many standard deviations make a run of residuals a peak.
	// Many places and widths are tried, so three would be met by chance.
	clearBump = 5.0
	// clearGain is the fall in χ², in units of χ² per channel, that a new start must bring.
	clearGain = 9.0
)

// bump is a run of channels in which the spectrum stands above the fit.
type bump struct {
	be, width float64
	// deviations is its sum, in standard deviations of the noise.
	deviations float64
}

// scaledResiduals are the residuals of a fit, each in units of its noise. Where
// that is not known, the roughness of the residuals stands in for it.
func (s *solver) scaledResiduals(x []float64, scatter noise.Model) []float64 {
	s.evaluate(x, s.at)
	residuals := make([]float64, len(s.be))
	for i := range residuals {
		residuals[i] = (s.signal[i] - s.at.total[i]) * math.Sqrt(s.weights[i])
	}
	unit := scatter.Factor
	if !scatter.Known() {
		unit = max(background.Roughness(residuals), 1e-6*slices.Max(s.signal))
	}
	for i := range residuals {
		residuals[i] /= unit
	}
	return residuals
}

// largestBump is the most significant run of residuals that is centred between two energies.
func (p *problem) largestBump(residuals []float64, low, high float64) bump {
	running := make([]float64, len(residuals)+1)
	for i, residual := range residuals {
		running[i+1] = running[i] + residual
	}
	step := background.Step(p.be)
	centres := background.Clip(p.be, low, high)
	var best bump
	for _, width := range []float64{0.4, 0.8, 1.6} {
		reach := max(int(width/step/2), 1)
		for i := centres.From; i < centres.To; i++ {
			from := max(i-reach, 0)
			to := min(i+reach+1, len(residuals))
			deviations := (running[to] - running[from]) / math.Sqrt(float64(to-from))
			if deviations > best.deviations {
				best = bump{be: p.be[i], width: float64(to-from) * step, deviations: deviations}
			}
		}
	}
	return best
}

// reachOf is the range in which a peak's position may lie.
func (p *problem) reachOf(peak int) (low, high float64) {
	position := p.bindings[peak][BE]
	if position.index < 0 {
		return position.offset, position.offset
	}
	u := p.unknowns[position.index]
	return u.low + position.offset, u.high + position.offset
}

// restart starts peaks again where the residuals show one. A peak whose area has
// touched zero cannot move by itself, since its position then changes nothing.
func (s *solution) restart(ctx context.Context, scatter noise.Model) {
	for range 2 * len(s.model.Peaks) {
		residuals := s.scaledResiduals(s.x, scatter)
		improved := false
		for _, peak := range s.smallestFirst() {
			low, high := s.reachOf(peak)
			found := s.largestBump(residuals, low, high)
			if found.deviations < clearBump || ctx.Err() != nil {
				continue
			}
			if improved = s.tryAt(peak, found); improved {
				break
			}
		}
		if !improved {
			return
		}
	}
}

func (s *solution) smallestFirst() []int {
	peaks := make([]int, len(s.model.Peaks))
	for peak := range peaks {
		peaks[peak] = peak
	}
	slices.SortStableFunc(peaks, func(a, b int) int {
		return cmp.Compare(s.figuresOf(a, s.x)[Area], s.figuresOf(b, s.x)[Area])
	})
	return peaks
}

// tryAt moves a peak to a bump, and keeps the fit that follows if it is clearly
// better. A neighbour may have spread to cover the bump, so it also tries with
// every peak as narrow as the bump.
func (s *solution) tryAt(peak int, at bump) bool {
	improved := false
	from := s.x
	for _, narrowAll := range []bool{false, true} {
		x := slices.Clone(from)
		s.set(x, peak, BE, at.be)
		for other := range s.model.Peaks {
			if other == peak || narrowAll {
				s.set(x, other, FWHM, at.width)
			}
		}
		chi2 := s.descend(x)
		if chi2 < s.chi2/(1+clearGain/float64(len(s.be))) {
			s.x = x
			s.chi2 = chi2
			improved = true
		}
	}
	return improved
}

// set gives a peak's parameter a value, as far as its links and bounds allow.
func (p *problem) set(x []float64, peak int, role Role, value float64) {
	if b := p.bindings[peak][role]; b.index >= 0 {
		u := p.unknowns[b.index]
		x[b.index] = min(max((value-b.offset)/b.factor, u.low), u.high)
	}
}

// descend fits from x, and gives the χ² by which starts are compared.
func (s *solver) descend(x []float64) float64 {
	fitFrom := func(x []float64) float64 {
		s.minimise(s.signal, x, search{tolerance: 1e-2, linearOnly: true})
		chi2, _ := s.minimise(s.signal, x, search{tolerance: 1e-3})
		// A fit in which peaks have changed places must be clearly better to win.
		if s.reordered(x) {
			chi2 *= 1 + 25/float64(len(s.be))
		}
		return chi2
	}
	chi2 := fitFrom(x)
	if !s.reordered(x) {
		return chi2
	}
	sorted := s.inOrder(x)
	if sortedChi2 := fitFrom(sorted); sortedChi2 < chi2 {
		copy(x, sorted)
		return sortedChi2
	}
	return chi2
}

// inOrder hands the fitted peaks back to the names in the order of their starts.
func (p *problem) inOrder(x []float64) []float64 {
	var names []int
	var found []figures
	for peak := range p.model.Peaks {
		names = append(names, peak)
		found = append(found, p.figuresOf(peak, x))
	}
	slices.SortStableFunc(names, func(a, b int) int {
		one, _ := p.model.Start(a)
		other, _ := p.model.Start(b)
		return cmp.Compare(one, other)
	})
	slices.SortStableFunc(found, func(a, b figures) int { return cmp.Compare(a[BE], b[BE]) })
	sorted := slices.Clone(x)
	for rank, peak := range names {
		for _, role := range []Role{BE, FWHM, Area} {
			p.set(sorted, peak, role, found[rank][role])
		}
	}
	return sorted
}

func (p *problem) reordered(x []float64) bool {
	for i := range p.model.Peaks {
		for j := range i {
			one, _ := p.model.Start(i)
			other, _ := p.model.Start(j)
			if (one-other)*(p.figuresOf(i, x)[BE]-p.figuresOf(j, x)[BE]) < 0 {
				return true
			}
		}
	}
	return false
}
