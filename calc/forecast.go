package calc

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// scatterRarity is how seldom one line of a healthy instrument scatters enough to be warned of.
	scatterRarity = 0.001
	// linearityMargin is how many standard uncertainties |ε| must be over δ/4 to be warned of.
	linearityMargin = 2
	// assumedWeight is how many degrees of freedom the assumed scatter counts for.
	assumedWeight = 3
)

// Prospect is how unfinished rounds stand against δ/4.
type Prospect int

// The prospects, from best to worst.
const (
	WithinLimit  Prospect = iota
	TooEarly              // over the limit, by no more than chance explains
	LikelyToFail          // over the limit by more than that
	CannotPass            // no later values can bring it under the limit
)

// Warns reports whether the operator should hear of it.
func (p Prospect) Warns() bool { return p >= LikelyToFail }

// healthyScatter is the most that a healthy instrument is taken to scatter: δ/8,
// up to which one measurement of each line is enough (8.10.2).
func healthyScatter(delta float64) float64 { return delta / 8 }

// Prospect is Outlook, less the warnings that a few rounds of a healthy
// instrument would set off by chance.
func (s Series) Prospect(delta float64) Prospect {
	switch s.Outlook(delta) {
	case OnCourse:
		return WithinLimit
	case Doomed:
		return CannotPass
	}
	freedom := float64(len(s.Positions) - 1)
	ratio := s.Sigma / healthyScatter(delta)
	if (distuv.ChiSquared{K: freedom}).Survival(freedom*ratio*ratio) < scatterRarity {
		return LikelyToFail
	}
	return TooEarly
}

// RunningLinearity is ε from the rounds that are complete so far.
type RunningLinearity struct {
	Rounds int
	// Epsilon is by Eq. 3, and U is its standard uncertainty from scatter alone.
	Epsilon, U float64
	Prospect   Prospect
}

// ForecastLinearity works out ε before the seven rounds are done. Its Rounds is
// 0 until the first is complete. Few rounds say little about the scatter, so what
// they show is pooled with that of a healthy instrument.
func ForecastLinearity(source Source, delta float64, gold, copper, middle Series) RunningLinearity {
	rounds := min(len(gold.Positions), len(copper.Positions), len(middle.Positions))
	if rounds == 0 {
		return RunningLinearity{}
	}
	gold = Summarise(gold.Line, gold.Positions[:rounds])
	copper = Summarise(copper.Line, copper.Positions[:rounds])
	middle = Summarise(middle.Line, middle.Positions[:rounds])
	reference := source.Expected(middle.Line)
	epsilon := LinearityError(source, source.Offsets(gold.Mean, copper.Mean), reference, middle.Mean)

	squares := assumedWeight * math.Pow(healthyScatter(delta), 2)
	freedom := float64(assumedWeight)
	for _, series := range []Series{gold, copper, middle} {
		squares += float64(rounds-1) * series.Sigma * series.Sigma
		freedom += float64(rounds - 1)
	}
	// Eq. 3 weighs the middle line by 1, and each end by how near it lies.
	e1, e4 := source.Ends()
	copperWeight := (reference - e1) / (e4 - e1)
	goldWeight := 1 - copperWeight
	weights := 1 + goldWeight*goldWeight + copperWeight*copperWeight
	u := math.Sqrt(squares / freedom * weights / float64(rounds))

	running := RunningLinearity{Rounds: rounds, Epsilon: epsilon, U: u}
	switch {
	case math.Abs(epsilon) > GateLimit(delta)+linearityMargin*u:
		running.Prospect = LikelyToFail
	case !atMost(math.Abs(epsilon), GateLimit(delta)):
		running.Prospect = TooEarly
	}
	return running
}

// The tolerances that laboratories usually choose. They are not the standard's.
const (
	LeastUsualDelta = 0.05
	MostUsualDelta  = 0.5
)

// UsualDelta is false for a δ that may be a slip, such as 1 for 0.1.
func UsualDelta(delta float64) bool {
	return atMost(LeastUsualDelta, delta) && atMost(delta, MostUsualDelta)
}
