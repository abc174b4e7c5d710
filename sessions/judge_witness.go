package sessions

import (
	"math"

	"example.com/xpscal/calc"
)

// largestDrift is beyond any drift between two checks, in eV. The limit is not the standard's.
const largestDrift = 1.5

// surprises are the doubts about a result so unlikely that it needs a witness.
func (b *basis) surprises(fact *Fact, facts []Fact) []Doubt {
	check := fact.Check
	if check.hasDriftedApart() && !b.isSlopeWitnessed(fact, facts) {
		return []Doubt{DoubtSuspectSlope.raise("gold is off by %+.3f eV but copper by %+.3f eV, which is more than δ apart",
			check.Drift.Gold, check.Drift.Copper)}
	}
	if b.latest == nil || b.adjusted != nil {
		return nil
	}
	jump := check.Drift.Mean() - b.presentDrift().Mean()
	if math.Abs(jump) > max(largestDrift, check.Delta) && !b.isJumpWitnessed(fact, facts) {
		return []Doubt{DoubtLargeJump.raise("both lines have moved by %+.3f eV since the last check, which is more than drift explains", jump)}
	}
	return nil
}

// isSlopeWitnessed reports whether the seven rounds, or the measurement before
// or after a check, show the same difference between gold and copper.
func (b *basis) isSlopeWitnessed(fact *Fact, facts []Fact) bool {
	for _, witness := range []*Fact{b.rounds, neighbour(facts, fact.order, -1), neighbour(facts, fact.order, +1)} {
		if witness.mayWitness(fact) && fact.Check.hasSlopeOf(witness.offsets(b.setup.Source)) {
			return true
		}
	}
	return false
}

func (b *basis) isJumpWitnessed(fact *Fact, facts []Fact) bool {
	witness := neighbour(facts, fact.order, +1)
	if !witness.mayWitness(fact) {
		return false
	}
	return math.Abs(witness.offsets(b.setup.Source).Mean()-fact.Check.Offsets.Mean()) <= fact.Check.Delta
}

// mayWitness is false for nil, and for the very same figures entered again,
// unless those already count.
func (f *Fact) mayWitness(doubted *Fact) bool {
	if f == nil {
		return false
	}
	isCopy := f.Check != nil && f.Check.Offsets == doubted.Check.Offsets
	return !isCopy || f.isBefore(doubted) && f.Weight == Sound
}

// neighbour is the nearest measurement that has no doubt but its slope, on this side of any repair.
func neighbour(facts []Fact, from, direction int) *Fact {
	for i := from + direction; i >= 0 && i < len(facts); i += direction {
		fact := &facts[i]
		if fact.Repair != "" && fact.Weight == Sound {
			return nil
		}
		onlySlope := fact.Weight == Doubtful && len(fact.Doubts) == 1 && fact.Doubts[0].Is(DoubtSuspectSlope)
		if fact.isMeasurement() && (fact.Weight == Sound || onlySlope) {
			return fact
		}
	}
	return nil
}

func (f *Fact) offsets(source calc.Source) calc.Offsets {
	if f.Rounds != nil {
		return source.Offsets(f.Rounds.ends())
	}
	return f.Check.Offsets
}

func (c Check) hasDriftedApart() bool { return math.Abs(c.Drift.Gold-c.Drift.Copper) > c.Delta+1e-9 }

// hasSlopeOf compares the distance from gold to copper, which no change of work
// function alters. The difference of two such distances scatters by 2 σR.
func (c Check) hasSlopeOf(other calc.Offsets) bool {
	difference := (c.Offsets.Copper - c.Offsets.Gold) - (other.Copper - other.Gold)
	return math.Abs(difference) <= min(max(6*c.SigmaR, c.Delta/2), c.Delta)
}
