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

// Rounds is the verdict on the seven rounds (8.8 and 8.9), as it was shown.
type Rounds struct {
	calc.Characterisation
	Measured      time.Time      `json:"measured"`
	Repeatable    bool           `json:"repeatable"`
	Linearity     calc.Linearity `json:"linearity"`
	LinearityU95  float64        `json:"u95_linearity"`
	SmallestDelta float64        `json:"smallest_delta"`
	// Trending and Unsteady list the lines that 8.8.4 and 8.8.5 warn of.
	Trending []calc.Line `json:"trending,omitempty"`
	Unsteady []calc.Line `json:"unsteady,omitempty"`

	grounds grounds
}

// Passed reports whether both gates were passed.
func (r Rounds) Passed() bool { return r.Repeatable && r.Linearity != calc.NonLinear }

// Check is one determination of the calibration error, as it was shown.
type Check struct {
	calc.Assessment
	Phase    Phase     `json:"phase"`
	Measured time.Time `json:"measured"`
	Gold     []float64 `json:"gold"`
	Copper   []float64 `json:"copper"`
	Auger    []float64 `json:"auger,omitempty"`
	// InForce is the correction that the drift was judged against.
	InForce calc.Correction `json:"in_force,omitzero"`
	// Carried is nil unless InForce allows for a change of work function under another setup.
	Carried *Carried `json:"carried,omitempty"`
	// Before holds the offsets that led to InForce, when this check confirms it.
	Before       *calc.Offsets     `json:"before,omitempty"`
	Confirmation calc.Confirmation `json:"confirmation,omitempty"`
	Photon       *calc.Photon      `json:"photon,omitempty"`
	Temperature  *float64          `json:"temperature,omitempty"`
	// Doubtful is true when the check did not count as it was logged.
	Doubtful bool `json:"doubtful,omitempty"`
	// Origin and Stated belong to imported rows. Adjusted means that, by its
	// table, the lab changed the instrument afterwards.
	Stated   *Conditions `json:"stated,omitempty"`
	Origin   string      `json:"origin,omitempty"`
	Adjusted bool        `json:"adjusted,omitempty"`
	// MakersOwn marks an imported calibration that the instrument's own software made.
	MakersOwn bool `json:"makers_own,omitempty"`

	grounds grounds
}

// Botched reports whether the check shows that a correction went wrong.
func (c Check) Botched() bool { return c.Confirmation != "" && c.Confirmation != calc.Confirmed }

// IsAsFound is true of a session's own check whose table shows an adjustment after it.
func (c Check) IsAsFound() bool { return c.Adjusted && c.Phase != PhaseImported }

// spread is how far apart the repeats of a line lie, at the most.
func (c Check) spread() float64 {
	return max(slices.Max(c.Gold)-slices.Min(c.Gold), slices.Max(c.Copper)-slices.Min(c.Copper))
}

// Adoption puts a correction in force.
type Adoption struct {
	calc.Correction
	Since time.Time `json:"since"`
	// Measured, Offsets, M and U95 are those of the check that it came from.
	Measured time.Time    `json:"measured"`
	Offsets  calc.Offsets `json:"offsets"`
	M        int          `json:"m"`
	U95      float64      `json:"u95"`
	// Unproven asks for a confirming measurement (8.11.3): after every change of
	// work function, after a doubtful check, and for the first correction by arithmetic.
	Unproven bool `json:"unproven,omitempty"`
	// Knob is what was really added to a simulator's work function.
	Knob float64 `json:"knob,omitempty"`
	// Joint names a change of work function that was made for several setups at once.
	Joint string `json:"joint,omitempty"`
	// Carried is never logged. In a Standing it is the rise of work function under
	// other setups that the correction allows for, and Since is when that was made.
	Carried float64 `json:"-"`
}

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

// Interval is the time between calibrations that the operator chose.
type Interval struct {
	Months float64 `json:"months"`
	// Rate is the drift that it rests on, in eV per month.
	Rate float64 `json:"rate"`
}

// judgeRounds works out 8.8 and 8.9 from the scans of the current series.
func (s State) judgeRounds() (Rounds, error) {
	series := s.Running()
	found, err := calc.Characterise(s.Setup.Source, s.Setup.Delta, series[0], series[1], series[2])
	rounds := Rounds{
		Characterisation: found, Measured: s.lastMeasured(s.roundsSeries),
		Repeatable: found.Repeatable(found.Delta), Linearity: found.Linearity(found.Delta),
		LinearityU95: found.LinearityU95(), SmallestDelta: found.SmallestDelta(),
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
		Phase: s.phase, Measured: s.lastMeasured(s.series), Temperature: s.Temperature,
		Gold: s.Positions(calc.Au4f7), Copper: s.Positions(calc.Cu2p3), Auger: s.Positions(calc.CuLVV),
	}
	check.Adjusted = slices.ContainsFunc(s.Scans, func(scan Scan) bool {
		return scan.Adjusted && scan.Counts() && (scan.Series == s.series || s.Rounds != nil && scan.Series == s.roundsSeries)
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
	c.Assessment = calc.Assess(source, delta, precision, m, stat.Mean(c.Gold, nil), stat.Mean(c.Copper, nil), c.InForce)
	c.Confirmation, c.Photon = "", nil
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

// StudyPoints are the sound pairs of a drift study.
func (s State) StudyPoints() []calc.StudyPoint {
	checks := s.SoundChecks()
	slices.SortStableFunc(checks, func(a, b Check) int { return a.Measured.Compare(b.Measured) })
	points := make([]calc.StudyPoint, len(checks))
	for i, check := range checks {
		points[i] = calc.StudyPoint{
			Hours: check.Measured.Sub(checks[0].Measured).Hours(), Drift: check.Drift, Temperature: check.Temperature,
			Corrected: i > 0 && (check.InForce != checks[i-1].InForce || s.isChangedBetween(checks[i-1], check)),
		}
	}
	return points
}

// Findings is what a drift study shows so far.
func (s State) Findings() calc.Study { return calc.AnalyseStudy(s.StudyPoints(), s.Precision().SigmaR) }

// NextPair is when a drift study's next pair is due. It is zero before the first.
func (s State) NextPair() time.Time {
	if last := s.LastCheck(); last != nil {
		return last.Measured.Add(time.Duration(calc.NextGap(s.StudyPoints()) * float64(time.Hour)))
	}
	return time.Time{}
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
	return !slices.ContainsFunc(s.Deviations, func(d peak.Deviation) bool { return d.Code == notClean || d.Code == noSurvey })
}

// Good reports whether every verdict so far is good. A first calibration is
// expected to find an offset, so only a check is held to the limits on drift.
func (s State) Good() bool {
	latest, found := s.LastCheck(), s.Calibration()
	switch {
	case s.Outcome == Unclean || s.Rounds != nil && !s.Rounds.Passed() || latest != nil && latest.Botched():
		return false
	case latest != nil && latest.IsAsFound():
		return false
	case latest != nil && calc.CheckRepeats(latest.spread(), latest.Delta) != nil:
		return false
	case len(s.Acceptances) == 0 && slices.ContainsFunc(s.Deviations, func(d peak.Deviation) bool { return d.Code == notClean }):
		return false
	}
	return s.Header.Kind == KindCalibration || found == nil || found.State == calc.InCalibration
}
