package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc/internal/background"
	"example.com/xpscal/calc/noise"
)

// Grade says how well a model follows the spectrum.
type Grade string

// The grades, the best first.
const (
	WithinNoise Grade = "within_noise"
	Slight      Grade = "slight" // usual for a good model of a strong line
	Marked      Grade = "marked"
	Gross       Grade = "gross" // no scaling of the noise can stand for the model's error
)

// The shares at which a misfit becomes Marked and Gross.
const (
	markedMisfit = 0.05
	grossMisfit  = 0.15
)

// Misfit is what the model leaves unexplained beyond the noise.
type Misfit struct {
	Grade Grade `json:"grade"`
	// Share is the root mean square of those residuals over that of the peaks. It is at most 1.
	Share float64 `json:"share"`
}

func misfitOf(excess, peaks float64) Misfit {
	share := 1.0
	if excess < peaks {
		share = math.Sqrt(excess / peaks)
	}
	switch {
	case share > grossMisfit:
		return Misfit{Grade: Gross, Share: share}
	case share > markedMisfit:
		return Misfit{Grade: Marked, Share: share}
	}
	return Misfit{Grade: Slight, Share: share}
}

// judgeFit compares the residuals with the noise. When they are clearly larger
// it simulates noise of their size instead, allowing for their running together.
func (j *job) judgeFit() {
	j.misfit = Misfit{Grade: WithinNoise}
	j.scaled = j.scaledResiduals(j.x, j.noise)
	residuals := floats.SubTo(make([]float64, len(j.be)), j.signal, j.at.total)
	squares := floats.Dot(residuals, residuals)
	if !j.noise.Known() {
		j.judgeWithoutNoise(squares, background.Correlation(residuals, 1))
		return
	}
	freedom := float64(len(j.be) - len(j.unknowns))
	expected := j.noise.Factor
	doubt := 2 / freedom
	if test := j.noise.Test; test != nil && j.noise.Scaled {
		expected = test.ResidualSD
		doubt = (doubt + 2/float64(test.Channels)) * test.Factor / test.ResidualSD
	}
	reduced := j.chi2 / freedom / (expected * expected)
	j.reducedChi2 = &reduced
	if reduced <= 1+4*math.Sqrt(doubt) {
		return
	}
	persistence := background.Persistence(j.scaled)
	j.gradeMisfit(squares * (1 - 1/reduced))
	description := j.describeMisfit()
	// Without a correlation the excess is noise, however large.
	if j.misfit.Grade != Slight && persistence == 1 && len(residuals) >= 50 {
		j.misfit.Grade = Marked
		description = fmt.Sprintf("The spectrum scatters about the model by %.0f %% of the peaks, "+
			"as if it were noisier than its counts allow.", 100*j.misfit.Share)
	}
	j.condemnGross()
	factor := max(math.Sqrt(j.chi2/freedom)*persistence, j.noise.Factor)
	j.inflation = factor / j.noise.Factor
	reason := fmt.Sprintf("%s The model does not fit within the noise (reduced χ² %.1f), "+
		"so the simulated noise is scaled to %.3g × √signal. That is a rough allowance: "+
		"another shape or background may move the results by more.", description, reduced, factor)
	j.noise = noise.Model{Basis: noise.Residuals, Factor: factor, Scaled: true, Test: j.noise.Test, Reason: reason}
}

// judgeWithoutNoise goes by the correlation of neighbouring residuals: noise
// leaves them unrelated, and a wrong model does not.
func (j *job) judgeWithoutNoise(squares, correlation float64) {
	if correlation <= 0.5 {
		return
	}
	j.gradeMisfit(squares * correlation)
	j.condemnGross()
	if j.misfit.Grade == Marked {
		j.study.Warn("%s", j.describeMisfit())
	}
}

func (j *job) gradeMisfit(excess float64) {
	j.misfit = misfitOf(excess, floats.Dot(j.at.peaks, j.at.peaks))
}

func (j *job) condemnGross() {
	if j.misfit.Grade != Gross {
		return
	}
	j.study.Condemn("The model does not describe the spectrum: beyond noise, its residuals are more than %.0f %% "+
		"of its peaks, and the spectrum is furthest above it at %.1f eV. "+
		"Add or move a peak, or change the range, shape or background.", 100*grossMisfit, j.worstPlace())
}

func (j *job) describeMisfit() string {
	if j.misfit.Grade == Slight {
		return fmt.Sprintf("The fit follows the peaks closely, to %.1f %%.", 100*j.misfit.Share)
	}
	return fmt.Sprintf("The fit misses the peaks by %.0f %%, and the spectrum is furthest above it at %.1f eV. "+
		"A peak may be missing, or the shape or background may be wrong.", 100*j.misfit.Share, j.worstPlace())
}

func (j *job) worstPlace() float64 {
	if found := j.largestBump(j.scaled, j.be[0], j.be[len(j.be)-1]); found.deviations > 0 {
		return found.be
	}
	return j.be[slices.Index(j.scaled, slices.Max(j.scaled))]
}
