package sessions

import (
	"cmp"
	"math"
	"slices"
)

// batch is the facts that one session has for one moment. They stay together.
type batch []Fact

// appendBatches keeps terms apart, since they hold for every session of their moment.
func appendBatches(batches []batch, facts []Fact) []batch {
	for len(facts) > 0 {
		end := 1
		for facts[0].terms == nil && end < len(facts) && facts[end].Time.Equal(facts[0].Time) {
			end++
		}
		batches = append(batches, facts[:end])
		facts = facts[end:]
	}
	return batches
}

// compareBatches orders by time. Sessions that were given the very same date
// are ordered by what they hold, so that the order of entry does not matter.
func compareBatches(a, b batch) int {
	if byTime := a[0].Time.Compare(b[0].Time); byTime != 0 {
		return byTime
	}
	if byRank := cmp.Compare(a.rank(), b.rank()); byRank != 0 || a.rank() == rankLive {
		return byRank
	}
	return slices.Compare(a.figures(), b.figures())
}

// The order of a day's work. Facts that the clock dated keep the order of entry.
const (
	rankRepair = iota
	rankTerms
	rankRounds
	rankAsFound
	rankCorrected
	rankOther
	rankLive
)

func (b batch) rank() int {
	switch {
	case !b[0].isLate:
		return rankLive
	case b[0].Repair != "":
		return rankRepair
	case b[0].terms != nil:
		return rankTerms
	case b[0].Rounds != nil:
		return rankRounds
	case b[0].Check != nil && b[0].Check.IsAsFound():
		return rankAsFound
	case slices.ContainsFunc(b, func(fact Fact) bool { return fact.isFollowedUp }):
		return rankCorrected
	}
	return rankOther
}

// figures settle what the rank leaves open. The stricter terms and the worse rounds come last, and so stand.
func (b batch) figures() []float64 {
	switch first := &b[0]; {
	case first.terms != nil && first.terms.precision != nil:
		return []float64{-first.terms.delta, first.terms.precision.U95(1)}
	case first.terms != nil:
		return []float64{-first.terms.delta}
	case first.Rounds != nil:
		return []float64{max(first.Rounds.SigmaR, math.Abs(first.Rounds.Epsilon)), first.Rounds.Series[0].Mean}
	case first.Check != nil:
		return []float64{first.Check.Offsets.Gold, first.Check.Offsets.Copper}
	case first.Interval != nil:
		return []float64{-first.Interval.Months}
	}
	return nil
}
