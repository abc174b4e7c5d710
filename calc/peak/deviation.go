package peak

import (
	"fmt"
	"math"

	"example.com/xpscal/calc"
)

// Deviation is a condition of the standard that a scan misses. Its JSON form
// is part of the log format.
type Deviation struct {
	Code string `json:"code"`
	Text string `json:"text"`
	Cure string `json:"cure"`
}

// The codes of deviations.
const (
	LowCounts       = "low_counts"
	CountsUnchecked = "counts_unchecked"
	CoarseStep      = "coarse_step"
	EndsLow         = "ends_low"
	EndsHigh        = "ends_high"
	ShortScan       = "short_scan"
	LargeOffset     = "large_offset"
	BroadPeak       = "broad_peak"
	RaggedTop       = "ragged_top"
)

// Step is the channel spacing that Note 12 asks for.
func Step(source calc.Source, fwhm float64) float64 {
	if source == calc.MonoAl && fwhm < 1 {
		return 0.05
	}
	return 0.1
}

func (s scan) deviations(top crest, position Position, request Request) []Deviation {
	list := []Deviation{}
	for _, deviation := range []*Deviation{
		s.countsDeviation(position.Height),
		s.stepDeviation(top, request.Source),
		s.endsDeviation(top, request.Method),
		s.reachDeviation(position.BE, request.Reach),
		s.raggedDeviation(top),
		widthDeviation(top, request.Line),
		offsetDeviation(position.BE, request),
	} {
		if deviation != nil {
			list = append(list, *deviation)
		}
	}
	return list
}

func (s scan) countsDeviation(height float64) *Deviation {
	switch {
	case !s.isCounts:
		return &Deviation{CountsUnchecked,
			"The signal is not in counts, so the rule of more than 40 000 counts at the peak is unchecked (8.7.4).",
			"Export counts, or a count rate with its dwell time."}
	case height <= MinCounts:
		return &Deviation{LowCounts,
			fmt.Sprintf("The peak has %.0f counts; more than 40 000 are needed (8.7.4).", height),
			fmt.Sprintf("Count %.1f times as long.", math.Ceil(10*1.03*MinCounts/height)/10)}
	}
	return nil
}

func (s scan) stepDeviation(top crest, source calc.Source) *Deviation {
	// A measured width is good to about a tenth, and one implied by the
	// curvature is worse, so a peak close to 1 eV wide may have either step.
	doubt := 1.1
	if top.FWHM == 0 {
		doubt = 1.25
	}
	step, wanted := s.step(top.from, top.to), Step(source, doubt*top.width())
	if step <= 1.1*wanted+1e-9 {
		return nil
	}
	return &Deviation{CoarseStep,
		fmt.Sprintf("The step is %.3g eV; this peak needs %.2g eV (Note 12).", step, wanted),
		fmt.Sprintf("Scan with a step of %.2g eV.", wanted)}
}

func (s scan) endsDeviation(top crest, method Method) *Deviation {
	if method == Chords {
		return nil
	}
	first, last := s.y[top.from]/s.y[top.channel], s.y[top.to-1]/s.y[top.channel]
	switch {
	case min(first, last) < lowestEnd:
		return &Deviation{EndsLow,
			fmt.Sprintf("The fitted channels reach down to %.0f %% of the maximum; they should end at 80 to 95 %% (Note 13).", max(math.Floor(100*min(first, last)), 0)),
			"Scan with a finer step."}
	case max(first, last) > highestEnd:
		return &Deviation{EndsHigh,
			fmt.Sprintf("The scan stops at %.0f %% of the maximum; the fitted channels should end at 80 to 95 %% (Note 13).", math.Ceil(100*max(first, last))),
			"Widen the scan."}
	}
	return nil
}

// reachDeviation counts each end channel as covering half a step beyond it.
func (s scan) reachDeviation(energy, reach float64) *Deviation {
	below, above := energy-s.first(), s.last()-energy
	if min(below, above)+s.stepAt(energy)/2 >= reach-1e-9 {
		return nil
	}
	return &Deviation{ShortScan,
		fmt.Sprintf("The scan reaches %.2f eV below the peak and %.2f eV above; %g eV is needed on each side (8.7).", below, above, reach),
		fmt.Sprintf("Scan at least from %.1f to %.1f eV.", math.Floor(10*(energy-reach))/10, math.Ceil(10*(energy+reach))/10)}
}

func (s scan) raggedDeviation(top crest) *Deviation {
	if !s.isRagged(top) {
		return nil
	}
	return &Deviation{RaggedTop,
		fmt.Sprintf("The top of the peak scatters by %.0f %% about a smooth curve, far more than its noise.", 100*top.scatter/s.y[top.channel]),
		"Check that the X-ray source and the detector are steady, and take the scan again."}
}

// widthDeviation flags a photoelectron line wider than clean metal gives at
// the worst resolution in scope, 1.5 eV.
func widthDeviation(top crest, line calc.Line) *Deviation {
	if line == "" || line == calc.CuLVV || top.FWHM <= 2.3 {
		return nil
	}
	return &Deviation{BroadPeak,
		fmt.Sprintf("The peak is %.1f eV wide, more than clean metal gives at a resolution of 1.5 eV or better.", top.FWHM),
		"Sputter the foil to remove oxide, or lower the pass energy."}
}

func offsetDeviation(energy float64, request Request) *Deviation {
	const large = 2.5 // eV: beyond any drift, and any chemical shift of these foils
	if request.Line == "" {
		return nil
	}
	offset := energy - request.Source.Expected(request.Line)
	if math.Abs(offset) < large {
		return nil
	}
	return &Deviation{LargeOffset,
		fmt.Sprintf("The peak is %+.2f eV from its reference energy, an offset the size of a work function.", offset),
		"Check the work-function setting, the photon energy, and that the foil is earthed."}
}
