package sessions

import (
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
)

// Advice is the scan to set up in other software for the current step.
func (s State) Advice() calc.Window { return s.window(s.Step(), plan.Limits{}) }

func (s State) window(step Step, limits plan.Limits) calc.Window {
	source := s.Setup.Source
	metal := step.Line.Metal()
	known, found := s.peaks[step.Line]
	switch {
	case step.Purpose == instrument.Survey && found:
		return plan.Survey(source, metal, known, s.foils[metal].attempts+1, limits)
	case step.Purpose == instrument.Survey:
		return calc.Window{Low: 0, High: 1100, Step: 0.5, Dwell: 0.1}
	case found:
		return plan.Measure(source, known, step.Round == 1, limits)
	}
	return s.adviceFromLast(step)
}

// adviceFromLast centres the advice on the line's last scan, and scales its dwell.
func (s State) adviceFromLast(step Step) calc.Window {
	window := plan.Advice(s.Setup.Source, step.Line, step.Round == 1)
	for i := len(s.Scans) - 1; i >= 0; i-- {
		scan := s.Scans[i]
		if scan.Line != step.Line || !scan.Counts() || scan.Spectrum == nil {
			continue
		}
		shift := roundTo(scan.Position.BE-(window.Low+window.High)/2, 0.1)
		window.Low += shift
		window.High += shift
		if scan.Spectrum.Unit == instrument.Counts && scan.Spectrum.Dwell > 0 {
			window.Dwell = roundUp(scan.Spectrum.Dwell * 1.1 * peak.MinCounts / scan.Position.Height)
		}
		break
	}
	return window
}

// offsetHint is the offset of a photoelectron line that is already found, or nil.
func (s State) offsetHint() *float64 {
	for _, line := range []calc.Line{calc.Au4f7, calc.Cu2p3} {
		if known, ok := s.peaks[line]; ok {
			offset := known.BE - s.Setup.Source.Expected(line)
			return &offset
		}
	}
	return nil
}

func roundTo(value, step float64) float64 { return math.Round(value/step) * step }

// roundUp keeps two digits.
func roundUp(value float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(value))-1)
	return math.Ceil(value/unit) * unit
}
