package plan

import (
	"math"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
)

// surveyEnd is past Cu 2p and Na 1s, and 150 eV short of Mg Kα.
const surveyEnd = 1100

// Inspection is a survey that counts no longer than its verdict needs (8.3.1).
// One quick sweep of the whole range shows the metal and any foreign peaks.
// Close-ups of C 1s, of O 1s and of whatever may be a foreign peak follow, until
// noise cannot change the verdict.
type Inspection struct {
	Source calc.Source
	Metal  calc.Metal
	Stage  peak.Stage
	// Main is the foil's main line. Only Next needs it, and the fields after it.
	Main Peak
	// Attempt counts from 1. The second may count four times as long, the third nine times.
	Attempt int
	Limits  Limits
}

// Judge gives the verdict on the quick sweep and its close-ups, in that order.
func (n Inspection) Judge(done []Sweep) (peak.Inspection, error) {
	if len(done) == 0 {
		return peak.Inspection{}, peak.ErrTooFew
	}
	whole := done[0]
	var closeups []peak.Closeup
	for _, sweep := range done[1:] {
		closeups = append(closeups, peak.Closeup{Trace: sweep.counts(), Exposure: sweep.Dwell / whole.Dwell})
	}
	return peak.InspectClosely(whole.counts(), closeups, n.Source, n.Metal, n.Stage)
}

// Next is the sweep to take after those done. It reports false when no more can
// help, and Judge then gives the verdict or says why there is none.
func (n Inspection) Next(done []Sweep) (calc.Window, bool) {
	const mostSweeps, mostCandidates = 16, 3
	if len(done) == 0 {
		return n.quick(), true
	}
	found, err := n.Judge(done)
	if err != nil || len(done) >= mostSweeps || done[0].Dwell <= 0 {
		return calc.Window{}, false
	}
	stretches := slices.Concat(found.Contaminants, found.Candidates[:min(len(found.Candidates), mostCandidates)])
	if i := slices.IndexFunc(stretches, func(s peak.Stretch) bool { return s.Exposure == 0 }); i >= 0 {
		return n.closeup(stretches[i], firstSigma*stretches[i].Limit, done[0].Dwell), true
	}
	if found.Foreign != nil || slices.ContainsFunc(found.Contaminants, isSurelyOver) {
		return calc.Window{}, false
	}
	for _, stretch := range found.Contaminants {
		finest := leastSigma * stretch.Limit / n.effort()
		if !isSurelyUnder(stretch) && stretch.Sigma > 1.1*finest {
			return n.closeup(stretch, max(stretch.Sigma/math.Sqrt2, finest), done[0].Dwell), true
		}
	}
	return calc.Window{}, false
}

// The noise of a close-up, as a share of its limit. The first is low enough to
// pass a foil that is really clean. At the least, counting stops: the foil is
// then on the limit, and is judged as it reads.
const firstSigma, leastSigma = 1.0 / 6, 1.0 / 14

// The height read is that of the highest channel, which noise tends to raise.
// So it takes a wider margin to be sure that it is over the limit.
func isSurelyOver(s peak.Stretch) bool  { return s.Percent-3.5*s.Sigma > s.Limit }
func isSurelyUnder(s peak.Stretch) bool { return s.Percent+2.5*s.Sigma < s.Limit }

func (n Inspection) effort() float64 { return float64(max(n.Attempt, 1)) }

func (n Inspection) quick() calc.Window {
	// These steps also put a channel on the main line's doublet partner.
	step := 0.9
	if n.Metal == calc.Silver {
		step = 1
	}
	counts := 1400.0
	if n.Stage == peak.End { // the foil has already shown that it has no foreign peaks
		counts = 600
	}
	return n.Limits.wholeRange(n.Main, step, counts*n.effort()*n.effort())
}

// closeup is the sweep that brings a stretch's noise down to sigma.
func (n Inspection) closeup(stretch peak.Stretch, sigma, quickDwell float64) calc.Window {
	step := n.Limits.step(0.5)
	gain := stretch.Sigma / sigma
	exposure := max(stretch.Exposure, 1)*gain*gain - stretch.Exposure
	steps := math.Floor((stretch.High-stretch.Low)/step + guard)
	dwell := roundUp(exposure*quickDwell, n.Main.dwellDigits())
	return n.Limits.window((stretch.Low+stretch.High)/2, steps, step, dwell)
}

// Survey is one scan that is enough to judge a foil's cleanliness, for when it
// must stand alone as a file. Inspection counts far less. Attempts count from 1;
// the second counts four times as long, the third nine times.
func Survey(source calc.Source, metal calc.Metal, main Peak, attempt int, limits Limits) calc.Window {
	step, counts := 0.5, 12000.0
	if source != calc.MonoAl { // wider lines on a higher background
		step, counts = 0.8, 20000
	}
	if metal == calc.Silver { // the least background under C 1s and O 1s
		counts *= 0.75
	}
	return limits.wholeRange(main, step, counts*max(float64(attempt*attempt), 0.9))
}

// wholeRange is a survey that brings the main line to the given counts. It has
// a channel on the very top of that line, since all is judged against it.
func (l Limits) wholeRange(main Peak, step, counts float64) calc.Window {
	step = l.step(step)
	top := l.snap(main.BE)
	low := top - step*math.Floor(top/step)
	high := low + step*math.Floor((surveyEnd-low)/step)
	return calc.Window{Low: tidy(low), High: tidy(high), Step: step, Dwell: max(main.dwell(counts), l.LeastDwell)}
}
