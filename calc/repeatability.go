package calc

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

const (
	// healthySigma is what an instrument in good order stays under (8.8.5).
	healthySigma = 0.05
	// trendT is Student's t for 5 degrees of freedom at 99 %, two-sided.
	trendT = 4.03
	// trendChange is the least change over a series that is worth a warning.
	trendChange = 0.01
)

// Series sums up the repeated positions of one line (8.8.2 to 8.8.4).
type Series struct {
	Line      Line      `json:"line"`
	Positions []float64 `json:"positions"`
	Mean      float64   `json:"mean"`
	Sigma     float64   `json:"sigma"`
	// Change is the fitted change from the first position to the last, and T
	// the size of its t statistic.
	Change float64 `json:"change"`
	T      float64 `json:"t"`
}

// Summarise gives the mean, the standard deviation (Eq. 1) and the trend with
// order. What too few positions cannot give is 0.
func Summarise(line Line, positions []float64) Series {
	series := Series{Line: line, Positions: positions}
	if len(positions) > 0 {
		series.Mean = stat.Mean(positions, nil)
	}
	if len(positions) > 1 {
		series.Sigma = stat.StdDev(positions, nil)
	}
	if len(positions) > 2 {
		order := make([]float64, len(positions))
		for i := range order {
			order[i] = float64(i)
		}
		fit := fitLine(order, positions)
		series.Change, series.T = fit.slope*order[len(order)-1], fit.t()
	}
	return series
}

// Trends reports a change with order that noise does not explain. 8.8.4 asks
// this of the gold and copper photoelectron lines.
func (s Series) Trends() bool {
	return (s.Line == Au4f7 || s.Line == Cu2p3) && s.T > trendT && !atMost(math.Abs(s.Change), trendChange)
}

// Unsteady reports a σ that points to a fault whatever δ is (8.8.5).
func (s Series) Unsteady() bool { return !below(s.Sigma, healthySigma) }

// Outlook is how an unfinished series stands against δ/4.
type Outlook int

// The outlooks, from best to worst.
const (
	OnCourse Outlook = iota
	AtRisk           // σ so far is over the limit, but later rounds may dilute it
	Doomed           // no later values can bring it under the limit
)

// Outlook looks ahead. The sum of squares never shrinks as rounds are added.
func (s Series) Outlook(delta float64) Outlook {
	best := s.Sigma * math.Sqrt(float64(max(len(s.Positions)-1, 0))/(Rounds-1))
	switch {
	case !atMost(best, GateLimit(delta)):
		return Doomed
	case !atMost(s.Sigma, GateLimit(delta)):
		return AtRisk
	}
	return OnCourse
}

// GateLimit is δ/4, the limit on both σR (8.8.5) and |ε| (8.9.4).
func GateLimit(delta float64) float64 { return delta / 4 }
