package sessions

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
)

// confirmWindow is how long after a correction a check still shows whether it was made as asked.
const confirmWindow = 3 * day

// adopt puts the pending correction in force.
func (s State) adopt(now time.Time) Adoption {
	check := s.LastCheck()
	adoption := Adoption{
		Correction: *s.Pending,
		Since:      check.Measured,
		Measured:   check.Measured,
		Offsets:    check.Offsets,
		M:          check.M,
		U95:        check.U95,
		Joint:      s.joint,
	}
	if s.isAdjustedNow() {
		adoption.Since = now
	}
	return adoption
}

// isAdjustedNow is true when the pending correction changes the instrument at a
// known moment. With files and nobody present it may have been changed at any
// time since the measurement, so the old correction cannot be trusted from then on.
func (s State) isAdjustedNow() bool {
	isEnteredLate := s.format().backdatesAdjustment && s.Unattended && s.Link.Feed == FeedManual
	return s.Pending.TouchesInstrument() && !isEnteredLate
}

// judgeRounds works out 8.8 and 8.9 from the scans of the current series.
func (s State) judgeRounds() (Rounds, error) {
	series := s.Running()
	found, err := calc.Characterise(s.Setup.Source, s.Setup.Delta, series[0], series[1], series[2])
	rounds := Rounds{
		Characterisation: found,
		Measured:         s.lastMeasured(s.roundsSeries),
		Repeatable:       found.Repeatable(found.Delta),
		Linearity:        found.Linearity(found.Delta),
		LinearityU95:     found.LinearityU95(),
		SmallestDelta:    found.SmallestDelta(),
	}
	for _, one := range series {
		if one.Trends() {
			rounds.Trending = append(rounds.Trending, one.Line)
		}
		if one.Unsteady() {
			rounds.Unsteady = append(rounds.Unsteady, one.Line)
		}
	}
	return rounds, err
}

// gather collects the positions of the current series for a check.
func (s State) gather() Check {
	check := Check{
		Phase:       s.phase,
		Measured:    s.lastMeasured(s.series),
		Temperature: s.Temperature,
		Gold:        s.Positions(calc.Au4f7),
		Copper:      s.Positions(calc.Cu2p3),
		Auger:       s.Positions(calc.CuLVV),
	}
	check.Adjusted = slices.ContainsFunc(s.Scans, func(scan Scan) bool {
		isOfRounds := s.Rounds != nil && scan.Series == s.roundsSeries
		return scan.Adjusted && scan.Counts() && (scan.Series == s.series || isOfRounds)
	})
	if s.Rounds != nil && s.Rounds.Measured.After(check.Measured) {
		check.Measured = s.Rounds.Measured
	}
	return check
}

// assess works out the check's figures from its positions.
func (c Check) assess(source calc.Source, delta float64, precision calc.Precision) Check {
	m := len(c.Gold)
	if c.Phase == PhaseStudy {
		// 8.13.2 takes single pairs, and adds the U95 of the regular calibration.
		m = precision.Repeats(delta)
	}
	gold := stat.Mean(c.Gold, nil)
	copper := stat.Mean(c.Copper, nil)
	c.Assessment = calc.Assess(source, delta, precision, m, gold, copper, c.InForce)
	c.Confirmation = ""
	c.Photon = nil
	if c.Before != nil {
		c.Confirmation = c.InForce.Confirm(*c.Before, c.Assessment)
	}
	if len(c.Auger) > 0 {
		photon := c.Assessment.Photon(stat.Mean(c.Auger, nil))
		c.Photon = &photon
	}
	return c
}

// SoundChecks leaves out the checks that were logged as doubtful, unless the session accepted them.
func (s State) SoundChecks() []Check {
	return slices.DeleteFunc(slices.Clone(s.Checks), func(check Check) bool {
		return check.Doubtful && s.accepted[check.grounds.seq] == nil
	})
}

// Calibration is the check that gave the session its a, b and U95, or nil.
func (s State) Calibration() *Check {
	for _, check := range slices.Backward(s.Checks) {
		if check.Phase != PhaseConfirm {
			return &check
		}
	}
	return nil
}

// ShownClean is false when a foil was used without a survey, or in spite of one.
func (s State) ShownClean() bool {
	return !s.hasDeviation(deviationNotClean) && !s.hasDeviation(deviationNoSurvey)
}

func (s State) hasDeviation(code string) bool {
	return slices.ContainsFunc(s.Deviations, func(deviation peak.Deviation) bool { return deviation.Code == code })
}

// Good reports whether every verdict so far is good. A first calibration is
// expected to find an offset, so only a check is held to the limits on drift.
func (s State) Good() bool {
	latest := s.LastCheck()
	switch {
	case s.Outcome == Unclean:
		return false
	case s.Rounds != nil && !s.Rounds.Passed():
		return false
	case latest != nil && latest.Botched():
		return false
	case latest != nil && latest.IsAsFound():
		return false
	case latest != nil && calc.CheckRepeats(latest.spread(), latest.Delta) != nil:
		return false
	case s.hasDeviation(deviationNotClean) && len(s.Acceptances) == 0:
		return false
	case s.Header.Kind == KindCalibration:
		return true
	}
	found := s.Calibration()
	return found == nil || found.State == calc.InCalibration
}
