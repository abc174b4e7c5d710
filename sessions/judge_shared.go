package sessions

import (
	"fmt"
	"slices"

	"example.com/xpscal/calc"
)

// This file is the part of the judge that weighs what was done to the
// spectrometer under its other setups.

// sharedFacts belong to no session of the setup. At the very same moment a change
// of the scale comes last, so that it is never taken to be confirmed already.
func (h History) sharedFacts() []Fact {
	var facts []Fact
	for _, change := range h.sharedChanges() {
		entry := Entry{Time: change.Time, Repair: change.Repair, Shared: &change}
		facts = append(facts, Fact{Entry: entry, Weight: Sound, isLate: change.Late && change.Repair != ""})
	}
	return facts
}

// takeShift follows a change of the energy scale. The correction is carried over,
// so that it gives the same energies as before, but counts only once it is measured.
func (b *basis) takeShift(fact *Fact) {
	change := fact.Shared
	b.shifted = fact
	if change.Asked != 0 && change.Made == -change.Asked {
		b.reversed = !b.reversed
	}
	if b.latest == nil {
		return
	}
	b.adjusted = fact
	if change.Asked == 0 || b.gainsBy(change.Made) {
		b.uncarried += change.Made
		b.drift.interrupt()
		return
	}
	b.carried += change.Made
}

// gainsBy reports whether a scale with no correction comes nearer the reference
// energies by a rise of work function. It then needs nothing carried over.
func (b *basis) gainsBy(rise float64) bool {
	if b.correction != nil || b.carried != 0 {
		return false
	}
	lowered := func(by float64) float64 {
		offsets := b.latest.Check.Offsets
		return calc.Offsets{Gold: offsets.Gold - by, Copper: offsets.Copper - by}.Largest()
	}
	return lowered(b.uncarried+rise) <= lowered(b.uncarried)
}

// carry is nil unless a shift has been carried over into the correction in force.
func (b *basis) carry() *Carried {
	if b.carried == 0 {
		return nil
	}
	return &Carried{Adopted: b.adopted(), Shift: b.carried}
}

// adoption is the correction in force with what it came from, or nil.
func (b *basis) adoption() *Adoption {
	var adoption Adoption
	switch {
	case b.carried == 0 && b.correction == nil:
		return nil
	case b.carried == 0:
		return b.correction.Correction
	case b.correction != nil:
		adoption = *b.correction.Correction
	default:
		check := b.latest.Check
		adoption = Adoption{Measured: check.Measured, Offsets: check.Offsets, M: check.M, U95: check.U95}
	}
	adoption.Correction = b.inForce()
	adoption.Carried = b.carried
	adoption.Since = b.shifted.Time
	return &adoption
}

// straddleDoubts are those of a measurement whose scans lie on both sides of a change.
func (b *basis) straddleDoubts(fact *Fact) []Doubt {
	began := fact.evidence().Began
	for _, change := range []*Fact{b.shifted, b.repair} {
		if change != nil && change.Shared != nil && !began.IsZero() && change.Time.After(began) {
			return []Doubt{
				DoubtChangedMeanwhile.raise(
					"the spectrometer was changed under the setup %q on %s, between the first scan and the last",
					change.Shared.Setup,
					minute(change.Time),
				),
			}
		}
	}
	return nil
}

func shiftDoubt(change SharedChange) Doubt {
	what := "the work function was changed"
	if change.Asked == 0 {
		what = "the instrument was adjusted"
	}
	doubt := DoubtUnconfirmed.raise(
		"%s on %s under the setup %q (its session %d), and no sound measurement of this setup has followed",
		what,
		dayOf(change.Time),
		change.Setup,
		change.Session,
	)
	doubt.Cure = doubtRules[DoubtAdjusted].cure
	return doubt
}

// siblingDoubts are grave until the setup has been measured after all that a faulty log can hold.
func (s Standing) siblingDoubts(h History) []Doubt {
	if s.Check == nil {
		return nil
	}
	var doubts []Doubt
	for _, fault := range h.siblingFaults() {
		isOutdated := !fault.until.IsZero() && !s.basis.latest.Time.Before(fault.until)
		if isOutdated || fault.from.After(s.At) {
			continue
		}
		doubts = append(doubts, DoubtSiblingLog.raise(
			"%s cannot be read whole, and may have recorded a repair "+
				"or a change of this spectrometer's work function", fault.Origin()))
	}
	return slices.Compact(doubts)
}

// Origin says in words where the change is logged.
func (c SharedChange) Origin() string {
	if c.Session == 0 {
		return fmt.Sprintf("the folder %q", c.Folder)
	}
	return fmt.Sprintf("session %d of the setup %q", c.Session, c.Setup)
}
