package sessions

import (
	"cmp"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
)

// contradiction holds a position against the series' earlier ones. In the seven
// rounds any scatter is a result, and is left to σR.
func (s State) contradiction(scan Scan) error {
	if scan.Position == nil {
		return nil
	}
	if err := s.checkPair(scan.Line, scan.Position.BE); err != nil {
		return err
	}
	repeat := s.lastPosition(scan.Line)
	if repeat == nil || s.phase == PhaseRounds {
		return nil
	}
	return calc.CheckRepeats(scan.Position.BE-*repeat, s.Setup.Delta)
}

// checkPair holds a position of gold against the last of copper, and the other way round.
func (s State) checkPair(line calc.Line, position float64) error {
	gold := s.lastPosition(calc.Au4f7)
	copper := s.lastPosition(calc.Cu2p3)
	switch {
	case line == calc.Au4f7 && copper != nil:
		return calc.CheckPair(s.Setup.Source, position, *copper)
	case line == calc.Cu2p3 && gold != nil:
		return calc.CheckPair(s.Setup.Source, *gold, position)
	}
	return nil
}

func (s State) lastPosition(line calc.Line) *float64 { return last(s.positions(s.series, line)) }

// dateByFile gives a scan the date in its file, when that is old.
func (s *Session) dateByFile(scan *Scan) {
	acquired := Item{Spectrum: scan.Spectrum}.ownDate(scan.Measured)
	// An export follows its request, and the folder itself warns of an old one.
	if s.state.Link.Feed != FeedManual || !s.dated.IsZero() || acquired.IsZero() {
		return
	}
	text := "the file says that it was measured on " + scan.Spectrum.Acquired.Format(time.DateOnly)
	// A confirming scan follows its correction.
	if scan.Phase != PhaseConfirm {
		scan.Measured = acquired
		text += ", so the result is dated then"
	}
	scan.Doubts = append(scan.Doubts, peak.Deviation{
		Code: deviationOldSpectrum,
		Text: text,
		Cure: "If that clock is wrong, set it, or give the date of the measurement.",
	})
}

// scanOf reads a spectrum as the scan that a step asks for.
func (s *Session) scanOf(step Step, spectrum instrument.Spectrum, closeups ...instrument.Spectrum) (Scan, error) {
	refusal := s.admit(spectrum)
	scan := s.blankScan(step, spectrum.Origin)
	scan.Closeups = closeups
	scan.Spectrum = &spectrum
	scan.Pressure = s.Live().Pressure
	if s.state.Link.Feed == FeedLive {
		scan.Seen = s.state.peaks[step.Line].BE
	} else {
		s.dateByFile(&scan)
	}
	scan.noteWarnings(s.state.Setup)
	if err := cmp.Or(refusal, s.state.gate(scan)); err != nil {
		return scan, err
	}
	if err := scan.read(s.state.Setup, s.state.format().survey); err != nil {
		return scan, err
	}
	scan.Doubts = append(scan.Doubts, scan.suspicions(s.state.Setup)...)
	return scan, nil
}

func (s *Session) blankScan(step Step, origin string) Scan {
	scan := Scan{
		Purpose:  step.Purpose,
		Line:     step.Line,
		Phase:    step.Phase,
		Series:   s.state.series,
		Round:    step.Round,
		Stage:    step.Stage,
		Measured: s.store.now(),
		Origin:   origin,
		Operator: s.state.Operator(),
	}
	if !s.dated.IsZero() && step.Phase != PhaseConfirm && s.state.Link.Feed == FeedManual {
		scan.Measured = s.dated
	}
	return scan
}
