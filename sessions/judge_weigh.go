package sessions

import (
	"cmp"
	"math"
	"slices"

	"example.com/xpscal/calc"
)

// weigh gives every fact its weight and its doubts, and judges every check
// again at its own date. It also returns the basis from before the first fact.
func (h History) weigh() ([]Fact, basis) {
	facts := h.facts()
	setup := h.Setup()
	screen(facts, setup)
	first := h.firstBasis(facts, setup)
	present := first
	// checks holds each check by its line, for the correction that came from it.
	checks := map[logLine]*Fact{}
	for i := range facts {
		fact := &facts[i]
		switch {
		case fact.Weight == Withdrawn:
		case fact.Rounds != nil:
			fact.drift = present.driftOf(*fact.Rounds)
			if fact.Weight != Unused && fact.Rounds.Passed() {
				fact.doubt(present.straddleDoubts(fact)...)
			}
		case fact.Check != nil:
			present.weighCheck(fact, facts)
			if fact.isFollowedUp {
				checks[fact.logLine()] = fact
			}
		case fact.Correction != nil:
			fact.Weight = checks[fact.logLine()].Weight
			fact.Doubts = checks[fact.logLine()].Doubts
		}
		present.take(fact)
	}
	return facts, first
}

type logLine struct{ session, seq int }

func (f *Fact) logLine() logLine { return logLine{f.Session, f.Seq} }

// screen raises the doubts that do not depend on the correction or on σR.
func screen(facts []Fact, setup Setup) {
	firstUser := map[string]int{}
	for i := range facts {
		fact := &facts[i]
		if fact.Weight == Withdrawn || !fact.isMeasurement() {
			continue
		}
		evidence := fact.evidence()
		if mismatch := evidence.mismatch(setup); mismatch != nil {
			fact.Weight = Unused
			fact.Doubts = []Doubt{DoubtNotThisSetup.raise("%v", mismatch).about(fact.Session)}
			continue
		}
		fact.doubt(evidence.Flaws...)
		if user, ok := evidence.earlierUser(firstUser, fact.Session); ok {
			fact.doubt(DoubtUsedBefore.raise("session %d has already used a spectrum of this measurement", user))
		}
		if fact.Rounds != nil && !fact.Rounds.Passed() {
			// A doubt can make the state worse, never better.
			fact.Weight = Sound
		}
	}
}

// earlierUser also notes the session as the user of the spectra that had none.
func (e Evidence) earlierUser(firstUser map[string]int, session int) (user int, found bool) {
	for _, spectrum := range e.Spectra {
		first, isUsed := firstUser[spectrum]
		if !isUsed {
			firstUser[spectrum] = session
		} else if first != session {
			user, found = first, true
		}
	}
	return user, found
}

// doubt makes a fact doubtful, unless a person has accepted it.
func (f *Fact) doubt(doubts ...Doubt) {
	for _, doubt := range doubts {
		f.Doubts = append(f.Doubts, doubt.about(f.Session))
		if f.Acceptance == nil {
			f.Weight = Doubtful
		}
	}
}

// firstBasis has the terms for dates before any were stated, such as those of
// imported checks: the earliest known, or else those that the setup was made with.
func (h History) firstBasis(facts []Fact, setup Setup) basis {
	first := basis{setup: setup}
	if len(h.Sessions) == 0 {
		return first
	}
	founding := &h.Sessions[0]
	isFounded := slices.ContainsFunc(facts, func(f Fact) bool { return f.Session == founding.Number && f.Weight != Withdrawn })
	if !isFounded && founding.Setup.Delta != 0 {
		first.setup.Delta = founding.Setup.Delta
		first.precision = founding.Precision
	} else if i := slices.IndexFunc(facts, statesDelta); i >= 0 {
		first.setup.Delta = facts[i].terms.delta
	}
	if first.precision == nil {
		first.borrowed = earliestPrecision(facts)
	}
	return first
}

func statesDelta(fact Fact) bool {
	return fact.Weight == Sound && fact.terms != nil && fact.terms.delta != 0
}

// earliestPrecision does not reach back over a repair or a failure.
func earliestPrecision(facts []Fact) *calc.Precision {
	for i := range facts {
		switch fact := &facts[i]; {
		case fact.Weight != Sound:
		case fact.Repair != "":
			return nil
		case fact.terms != nil && fact.terms.precision != nil:
			return fact.terms.precision
		case fact.Rounds != nil && fact.Rounds.Passed():
			return new(fact.Rounds.usable())
		case fact.Rounds != nil:
			return nil
		}
	}
	return nil
}

func (b *basis) driftOf(rounds Rounds) calc.Offsets {
	gold, copper := rounds.ends()
	return b.setup.Source.Offsets(b.inForce().Apply(gold), b.inForce().Apply(copper))
}

// weighCheck judges a check by the basis of its own date.
func (b *basis) weighCheck(fact *Fact, facts []Fact) {
	if fact.Weight == Unused {
		return
	}
	fact.Check = new(b.against(*fact.Check))
	precision := cmp.Or(b.usablePrecision(), b.borrowed)
	if precision == nil || precision.SigmaR < leastSigma {
		b.leaveUnjudged(fact)
		return
	}
	check := fact.Check.assess(b.setup.Source, b.setup.Delta, *precision)
	*fact.Check = check
	fact.drift = check.Drift
	fact.doubt(check.doubts(fact.evidence())...)
	fact.doubt(b.straddleDoubts(fact)...)
	fact.doubt(b.surprises(fact, facts)...)
}

func (b *basis) leaveUnjudged(fact *Fact) {
	fact.Weight = Unused
	if len(fact.Doubts) == 0 {
		doubt := DoubtNoPrecision.raise("no usable σR and ε held for the check of %s", dayOf(fact.Time))
		fact.Doubts = []Doubt{doubt.about(fact.Session)}
	}
}

// against names the correction that a check is judged by, and whether the
// check shows if that correction was made as asked (8.11.3).
func (b *basis) against(check Check) Check {
	check.InForce = b.inForce()
	check.Carried = b.carry()
	check.Before = nil
	if !b.isCorrected() || b.adjusted != nil && b.adjusted != b.correction {
		return check
	}
	adopted := b.correction.Correction
	// Later on, drift could pass for a small change made the wrong way round.
	isSoon := check.Measured.Sub(adopted.Since) < confirmWindow
	isLarge := math.Abs(adopted.WorkFunctionChange) > b.setup.Delta
	if (isSoon || isLarge) && (adopted.Unproven || adopted.TouchesInstrument()) {
		check.Before = &adopted.Offsets
	}
	return check
}
