package sessions

import (
	"fmt"
	"slices"

	"example.com/xpscal/calc"
)

// The functions of this file fill in the rows of Standing.rule.

func (s Standing) retirement() []Doubt {
	retired := s.basis.retired
	if retired == nil {
		return nil
	}
	return []Doubt{DoubtRetired.raise("the setup was taken out of use on %s", dayOf(retired.Time)).about(retired.Session)}
}

// faultDoubts are grave for a log that may hold something later than the last
// check. They are those of the faults that are damage, or else of the others.
func (s Standing) faultDoubts(faults []Fault, ofDamage bool) []Doubt {
	var check *Fact
	if s.Check != nil {
		check = s.basis.check
	}
	var doubts []Doubt
	for _, fault := range faults {
		if fault.isDamage() != ofDamage {
			continue
		}
		doubt := fault.doubt()
		if !fault.bearsOn(s.At, check) {
			doubt = doubt.mentioned()
		}
		doubts = append(doubts, doubt)
	}
	return doubts
}

func (s Standing) logDoubts(h History, faults []Fault) []Doubt {
	doubts := s.faultDoubts(faults, true)
	if slices.ContainsFunc(faults, func(fault Fault) bool { return fault.Code == DoubtUnreadableLog }) {
		// That log may hold the correction, and is not known to be damaged.
		return doubts
	}
	if latest := s.basis.latest; latest != nil && !s.basis.isCorrected() && !h.adopts(latest.loggedInForce, latest.Time) {
		doubt := DoubtOtherCorrection.raise("the last check was judged against a correction that no log holds, so a log is missing or damaged")
		doubts = append(doubts, doubt.about(latest.Session))
	}
	return doubts
}

func (s Standing) adjustmentDoubts() []Doubt {
	fact := s.basis.adjusted
	if fact == nil || s.Precision == nil {
		return nil
	}
	var doubt Doubt
	switch date := dayOf(fact.Time); {
	case fact.Shared != nil:
		doubt = shiftDoubt(*fact.Shared)
	case fact.Correction != nil:
		doubt = DoubtUnconfirmed.raise("the work function was changed on %s, and no sound measurement has followed", date)
		doubt.Cure = doubtRules[DoubtAdjusted].cure
	case fact.Check.Adjusted:
		doubt = DoubtAdjusted.raise("the instrument was adjusted after the check of %s, and no sound measurement has followed", date)
	default:
		doubt = DoubtAdjusted.raise("the check of %s shows that the work function was not changed as asked", date)
	}
	return []Doubt{doubt.about(fact.Session)}
}

// measurementDoubts are those of the measurements since the last sound one.
// They are grave if any of these would have changed the state or the correction.
func (s Standing) measurementDoubts(measured calc.State) []Doubt {
	var doubts []Doubt
	var decisive *Fact
	for _, fact := range s.basis.open {
		for _, doubt := range fact.Doubts {
			if !slices.Contains(doubts, doubt) {
				doubts = append(doubts, doubt)
			}
		}
		if fact.Weight == Doubtful && s.wouldChange(fact, measured) {
			decisive = fact
		}
	}
	if decisive == nil {
		return doubts
	}
	doubt := DoubtUnconfirmed.raise("the measurements of %s are doubtful, so the scale is not known", dayOf(decisive.Time))
	doubt.Cure = fmt.Sprintf("Measure again, or withdraw session %d, or accept it with a reason.", decisive.Session)
	return append(doubts, doubt.about(decisive.Session))
}

func (s Standing) wouldChange(fact *Fact, measured calc.State) bool {
	if fact.Check == nil {
		// Seven rounds change σR and ε, and a correction changes the correction.
		return true
	}
	found := fact.Check.State
	if found == calc.InCalibration && fact.Check.Phase == PhaseStudy {
		return false
	}
	if found == calc.InCalibration && !s.At.Before(later(fact.Time, s.Months)) {
		found = Due
	}
	return found != measured
}

// hindsightDoubts look ahead to the next measurement. A doubtful one can raise
// the doubt, but only a sound one can lay it to rest.
func (s Standing) hindsightDoubts(measured calc.State, future []Fact) []Doubt {
	if !measured.WithinTolerance() {
		return nil
	}
	var doubts []Doubt
	for i := range future {
		fact := &future[i]
		if fact.isMeasurement() && (fact.Weight == Sound || fact.Weight == Doubtful) {
			if s.isFoundOutBy(fact) {
				doubts = []Doubt{fact.foundOut()}
			} else if fact.Weight == Sound {
				doubts = nil
			}
		}
		if fact.endsStretch() {
			break
		}
	}
	return doubts
}

func (f *Fact) foundOut() Doubt {
	doubt := DoubtNotInCalibration.raise("the next %s, on %s, found the scale out of tolerance", f.name(), dayOf(f.Time))
	if f.Weight == Doubtful {
		doubt.Text += fmt.Sprintf("; that %s is doubtful, so measure again, or withdraw session %d if it was a slip", f.name(), f.Session)
	}
	return doubt.about(f.Session)
}

func (s Standing) isFoundOutBy(fact *Fact) bool {
	u95 := s.Check.U95
	if fact.Check != nil {
		u95 = fact.Check.U95
	}
	return calc.Judge(fact.drift.Largest()+u95, s.Setup.Delta) == calc.OutOfTolerance
}

func (s Standing) stateDoubts(measured calc.State) []Doubt {
	if measured == calc.InCalibration {
		return nil
	}
	if measured == calc.Warning && s.At.Before(s.lapse()) {
		return []Doubt{DoubtWarningLimit.raise("the setup had reached the warning limit, though it was still within δ")}
	}
	return []Doubt{DoubtNotInCalibration.raise("the setup was not in calibration: %s", s.whyNot(measured))}
}

func (s Standing) whyNot(measured calc.State) string {
	switch {
	case measured == Due:
		return "a check had been due since " + dayOf(s.Due)
	case measured == Unfit && s.Rounds != nil:
		return "it had failed its seven rounds of " + dayOf(s.Rounds.Measured)
	case measured == Unfit:
		return "its σR or ε did not meet δ"
	case measured == Uncalibrated && s.Repair != nil:
		return "it had not been calibrated since the repair or move of " + dayOf(s.Repair.Time)
	case measured == Uncalibrated:
		return "it had no calibration yet"
	case measured == calc.Warning:
		return fmt.Sprintf("it was at the warning limit on %s, and may have passed δ since", dayOf(s.basis.latest.Time))
	}
	return "it was out of tolerance, as found on " + dayOf(s.basis.latest.Time)
}
