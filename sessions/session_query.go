package sessions

import (
	"fmt"
	"math"

	"example.com/xpscal/calc"
)

// Query says why a person should look again before some positions or spectra
// are supplied: one lies over δ from the last of its line. It is "" when none does.
func (s *Session) Query(items ...Item) string {
	state := s.State()
	standing := s.Standing()
	latest := map[calc.Line]float64{}
	for _, item := range items {
		if item.Line == "" {
			item.Line = state.Step().Line
		}
		position, ok := item.position(state)
		if !ok {
			continue
		}
		expected, isKnown := latest[item.Line]
		if !isKnown {
			expected, isKnown = state.expected(item.Line, standing)
		}
		if away := math.Abs(position - expected); isKnown && away > state.Setup.Delta {
			return fmt.Sprintf("%s at %.3f eV is %.3f eV from the last position, %.3f eV, which is more than δ",
				item.Line.Name(), position, away, expected)
		}
		latest[item.Line] = position
	}
	return ""
}

// position is false for a survey, and for a spectrum that Supply will refuse.
func (i Item) position(state State) (float64, bool) {
	if i.Spectrum == nil {
		return i.BE, calc.CheckPosition(state.Setup.Source, i.Line, i.BE) == nil
	}
	if i.Survey || state.Step().Stage != "" {
		return 0, false
	}
	scan, err := i.Read(state.Setup)
	if err != nil || state.gate(scan) != nil {
		return 0, false
	}
	return scan.Position.BE, true
}

// expected is where a line was last seen, in this series or at the last sound check.
func (s State) expected(line calc.Line, standing Standing) (float64, bool) {
	if position := last(s.Positions(line)); position != nil {
		return *position, true
	}
	offsets, isKnown := standing.expectedOffsets()
	switch line {
	case calc.Au4f7:
		return s.Setup.Source.Expected(line) + offsets.Gold, isKnown
	case calc.Cu2p3:
		return s.Setup.Source.Expected(line) + offsets.Copper, isKnown
	}
	return 0, false
}

// expectedOffsets are those of the last sound measurement, less any change of
// work function since. They are not known after any other adjustment.
func (s Standing) expectedOffsets() (calc.Offsets, bool) {
	basis := s.basis
	if basis.latest == nil || basis.adjusted != nil && basis.adjusted != basis.correction {
		return calc.Offsets{}, false
	}
	offsets := basis.latest.Check.Offsets
	if basis.isCorrected() {
		offsets.Gold -= s.Correction.WorkFunctionChange
		offsets.Copper -= s.Correction.WorkFunctionChange
	}
	return offsets, true
}
