package sessions

import (
	"cmp"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// basis is the fold of a setup's facts in order of time: all that a standing rests on.
type basis struct {
	// setup has the δ that is in force.
	setup Setup
	// precision is the σR and ε last measured or declared. rounds is where it
	// was measured, or nil.
	precision *calc.Precision
	rounds    *Fact
	// measured is the σR and ε of the last seven rounds, even when others were declared since.
	measured *calc.Precision
	// borrowed is the first σR and ε on record, which serves the checks before it.
	borrowed *calc.Precision
	// failure is the last seven rounds, if they failed. It outlasts a repair.
	failure  *Rounds
	repair   *Fact
	retired  *Fact
	interval *Interval

	// check is the last sound regular check, and latest the last sound pair of any kind.
	check, latest *Fact
	// worstPair is the largest D of a drift study since the last check or correction.
	worstPair float64
	// correction is the one in force. correctedAfter is the check that it followed.
	correction     *Fact
	correctedAfter *Fact
	// shifted is the last change of the scale under another setup. carried is the
	// rise of work function that the correction allows for, and uncarried the rise
	// since the latest measurement that it does not.
	shifted            *Fact
	carried, uncarried float64
	// adjusted is a change of the instrument that no measurement has confirmed.
	adjusted *Fact
	// isDisproved is true when the change of work function in force failed its confirmation.
	isDisproved bool
	// open lists the facts that did not count, since the last sound measurement.
	open []*Fact

	drift driftRecord
	// postConfirmed is true once a correction by arithmetic has been confirmed (8.11.3).
	postConfirmed bool
	reversed      bool
}

func (b *basis) take(fact *Fact) {
	switch {
	case fact.Weight != Sound:
		b.leaveOut(fact)
	case fact.terms != nil:
		b.takeTerms(fact)
	case fact.Repair != "":
		b.takeRepair(fact)
	case fact.Shared != nil:
		b.takeShift(fact)
	case fact.Rounds != nil:
		b.takeRounds(fact)
	case fact.Check != nil:
		b.takeCheck(fact)
	case fact.Correction != nil:
		b.takeCorrection(fact)
	case fact.Interval != nil:
		b.interval = fact.Interval
	default:
		panic("sessions: the judge does not know this kind of entry")
	}
}

// leaveOut notes a fact that does not count. If the instrument was really
// changed on its word, no ruling can change it back.
func (b *basis) leaveOut(fact *Fact) {
	if fact.changesInstrument() {
		b.adjusted = fact
		b.drift.interrupt()
	}
	hasSoundTwin := b.latest != nil && b.latest.tiesWith(fact)
	if fact.Weight != Withdrawn && !hasSoundTwin {
		b.open = append(b.open, fact)
	}
}

func (b *basis) takeTerms(fact *Fact) {
	if fact.terms.delta != 0 {
		b.setup.Delta = fact.terms.delta
	}
	if declared := fact.terms.precision; declared != nil && !b.hasFailed() && b.believes(*declared) {
		b.precision = declared
		b.rounds = nil
		b.borrowed = nil
	}
	if fact.terms.retires {
		b.retired = fact
	}
}

// takeRepair ends the calibration, the correction and the interval (8.6).
func (b *basis) takeRepair(fact *Fact) {
	*b = basis{
		setup:         b.setup,
		failure:       b.failure,
		repair:        fact,
		retired:       b.retired,
		postConfirmed: b.postConfirmed,
		reversed:      b.reversed,
	}
}

func (b *basis) takeRounds(fact *Fact) {
	b.precision = new(fact.Rounds.usable())
	b.measured = b.precision
	b.rounds = fact
	b.borrowed = nil
	b.failure = nil
	if !fact.Rounds.Passes(b.setup.Delta) {
		b.failure = fact.Rounds
	}
	// The old check was judged with another σR and ε.
	b.check = nil
	b.open = nil
}

func (b *basis) takeCheck(fact *Fact) {
	check := fact.Check
	b.open = nil
	if b.isWorseTwinOf(fact) {
		return
	}
	b.precision = cmp.Or(b.precision, b.borrowed)
	b.latest = fact
	b.uncarried = 0
	b.adjusted = nil
	if check.Phase == PhaseStudy {
		// A single pair can show that the scale has left its limits, but renews nothing.
		b.worstPair = max(b.worstPair, check.D())
	} else {
		b.check = fact
		b.worstPair = 0
	}
	b.takeConfirmation(fact)
	b.drift.add(*check)
	if check.Adjusted {
		b.adjusted = fact
		b.drift.restart(fact.Time, false)
	}
}

// isWorseTwinOf reports whether a check of the very same date has found more
// drift. Nothing says which of the two came later, so the worse one stands.
func (b *basis) isWorseTwinOf(fact *Fact) bool {
	if b.check == nil || !b.latest.tiesWith(fact) || fact.isFollowedUp {
		return false
	}
	return !b.latest.isFollowedUp && b.latest.Check.D() > fact.Check.D()
}

func (b *basis) takeConfirmation(fact *Fact) {
	check := fact.Check
	if check.Confirmation == "" {
		return
	}
	if check.Confirmation == calc.Reversed {
		b.reversed = !b.reversed
	}
	if !check.InForce.TouchesInstrument() {
		b.postConfirmed = !check.Botched()
		return
	}
	b.isDisproved = check.Botched()
	if !b.isDisproved {
		return
	}
	// The peaks were moved by hand, not by drift.
	b.drift.interrupt()
	if check.State.WithinTolerance() {
		// A bad state speaks for itself. A good one would hide the mistake.
		b.adjusted = fact
	}
}

func (b *basis) takeCorrection(fact *Fact) {
	b.correction = fact
	b.correctedAfter = b.latest
	b.carried = 0
	b.isDisproved = false
	b.worstPair = 0
	b.drift.restart(fact.Correction.Measured, true)
	if fact.changesInstrument() {
		b.adjusted = fact
	}
}

// isCorrected reports whether a correction has followed the latest measurement.
func (b *basis) isCorrected() bool { return b.correction != nil && b.correctedAfter == b.latest }

// hasFailed is cleared only by seven rounds that pass, or by a δ that they meet.
func (b *basis) hasFailed() bool { return b.failure != nil && !b.failure.Passes(b.setup.Delta) }

func (b *basis) isUnfit() bool {
	return b.precision != nil && (b.hasFailed() || !b.precision.Passes(b.setup.Delta))
}

// believes is false for a declared σR and ε that halve the uncertainty of the
// setup's own seven rounds. A dropped digit is likelier.
func (b *basis) believes(declared calc.Precision) bool {
	return b.measured == nil || declared.U95(1) >= b.measured.U95(1)/2
}

// usablePrecision is nil when a check cannot be judged. No uncertainty of zero is ever quoted.
func (b *basis) usablePrecision() *calc.Precision {
	if b.precision == nil || b.isUnfit() || b.precision.SigmaR < leastSigma {
		return nil
	}
	return b.precision
}

// presentDrift is what the latest measurement left uncorrected.
func (b *basis) presentDrift() calc.Offsets {
	if b.isCorrected() {
		return calc.Offsets{}
	}
	return b.latest.Check.Drift
}

// worstD is the largest drift plus U95 (8.14.3) since the last check or correction.
func (b *basis) worstD(u95 float64) float64 {
	drift := b.check.Check.Drift.Largest()
	if b.correction != nil && !b.correction.isBefore(b.check) {
		drift = 0
	}
	return max(drift+u95, b.worstPair)
}

func (b *basis) inForce() calc.Correction {
	if carried := b.carry(); carried != nil {
		return carried.correction()
	}
	return b.adopted()
}

func (b *basis) adopted() calc.Correction {
	if b.correction == nil {
		return calc.Correction{}
	}
	return b.correction.Correction.Correction
}

// standing copies out what the basis holds, for the judge to rule on.
func (b *basis) standing(moment time.Time) Standing {
	standing := Standing{
		Setup:     b.setup,
		At:        moment,
		Precision: b.usablePrecision(),
		Interval:  b.interval,
		Reversed:  b.reversed,
		basis:     *b,
	}
	standing.basis.open = slices.Clip(b.open)
	if b.rounds != nil {
		standing.Rounds = b.rounds.Rounds
	}
	if b.repair != nil {
		standing.Repair = &b.repair.Entry
	}
	standing.Correction = b.adoption()
	if b.check != nil && standing.Precision != nil {
		// δ, σR or ε may have been changed since.
		standing.Check = new(b.check.Check.assess(b.setup.Source, b.setup.Delta, *standing.Precision))
		standing.Deviations = b.check.evidence().Deviations
	}
	return standing
}
