package sessions

import (
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// Measurements are the scans of the current series whose positions count.
func (s State) Measurements() []Scan { return s.measurements(s.series) }

func (s State) measurements(series int) []Scan {
	var scans []Scan
	for _, scan := range s.Scans {
		if scan.Series == series && scan.Counts() {
			scans = append(scans, scan)
		}
	}
	return scans
}

func (s State) positions(series int, line calc.Line) []float64 {
	var positions []float64
	for _, scan := range s.Scans {
		if scan.Series == series && scan.Line == line && scan.Counts() {
			positions = append(positions, scan.Position.BE)
		}
	}
	return positions
}

// Positions are those of one line in the current series, after any that were
// carried over from the seven rounds.
func (s State) Positions(line calc.Line) []float64 {
	var reused []float64
	if s.phase == PhaseError && (line == calc.Au4f7 || line == calc.Cu2p3) {
		rounds := s.positions(s.roundsSeries, line)
		reused = rounds[max(len(rounds)-s.Reused, 0):]
	}
	return slices.Concat(reused, s.positions(s.series, line))
}

// Lines are the lines that the current series measures, in order.
func (s State) Lines() []calc.Line {
	switch {
	case s.phase == PhaseRounds:
		return s.Setup.Lines()
	case s.auger && s.phase != PhaseConfirm:
		return []calc.Line{calc.Au4f7, calc.Cu2p3, calc.CuLVV}
	}
	return []calc.Line{calc.Au4f7, calc.Cu2p3}
}

func (s State) seriesLength() int {
	if s.phase == PhaseRounds {
		return calc.Rounds
	}
	return s.repeats
}

// Running sums up each line of the current series so far.
func (s State) Running() []calc.Series {
	var series []calc.Series
	for _, line := range s.Lines() {
		series = append(series, calc.Summarise(line, s.Positions(line)))
	}
	return series
}

func (s State) lastMeasured(series int) time.Time {
	var latest time.Time
	for _, scan := range s.measurements(series) {
		if scan.Measured.After(latest) {
			latest = scan.Measured
		}
	}
	return latest.UTC()
}

// startSeries begins a set of measurements, with the foils positioned afresh.
func (s *State) startSeries(phase Phase) {
	s.phase = phase
	s.series++
	s.judged = false
	s.placed = ""
	if phase == PhaseRounds {
		s.roundsSeries = s.series
		s.withdrawRounds()
	}
}

// repeatSeries begins the current series again, and takes nothing over from the seven rounds.
func (s *State) repeatSeries() {
	s.Reused = 0
	s.startSeries(s.phase)
}
