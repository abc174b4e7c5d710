package sessions

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
)

// Evidence is what the scans behind a verdict say about how far it can be trusted.
type Evidence struct {
	// Source is the one that the session was told of, and Conditions what its scans state.
	Source     calc.Source  `json:"source"`
	Conditions []Conditions `json:"conditions,omitempty"`
	// Scale is that of the last scan.
	Scale Scale `json:"scale,omitzero"`
	// Flaws are the doubts that need nothing but the session itself.
	Flaws []Doubt `json:"flaws,omitempty"`
	// Began is when its first scan was taken.
	Began time.Time `json:"began,omitzero"`
	// U is the largest standard uncertainty of a position.
	U float64 `json:"u,omitempty"`
	// Spectra holds the fingerprints of those that came from files.
	Spectra []string `json:"spectra,omitempty"`
	// Deviations counts the kinds of deviation from the standard.
	Deviations int         `json:"deviations,omitempty"`
	Acceptance *Acceptance `json:"acceptance,omitempty"`
}

// grounds ties a verdict to the lines of its log.
type grounds struct {
	// seq is the verdict's own line.
	seq int
	// scans are indexes into State.Scans.
	scans []int
}

// groundsNow lists the scans that a verdict written now would rest on.
func (s State) groundsNow() grounds {
	found := grounds{seq: s.Seq}
	reusable := map[calc.Line]int{}
	if s.phase == PhaseError {
		reusable = map[calc.Line]int{calc.Au4f7: s.Reused, calc.Cu2p3: s.Reused}
	}
	for i, scan := range slices.Backward(s.Scans) {
		switch {
		case !scan.Counts():
		case scan.Series == s.series:
			found.scans = append(found.scans, i)
		case scan.Series == s.roundsSeries && reusable[scan.Line] > 0:
			found.scans = append(found.scans, i)
			reusable[scan.Line]--
		}
	}
	slices.Reverse(found.scans)
	return found
}

func (s State) evidenceOf(grounds grounds) Evidence {
	evidence := Evidence{Source: s.Setup.Source, Acceptance: s.accepted[grounds.seq]}
	codes := map[string]bool{}
	for _, i := range grounds.scans {
		scan := s.Scans[i]
		evidence.note(scan.conditions())
		evidence.Scale = cmp.Or(s.scaleOf(scan), evidence.Scale)
		if evidence.Began.IsZero() || scan.Measured.Before(evidence.Began) {
			evidence.Began = scan.Measured
		}
		evidence.U = max(evidence.U, scan.Position.U)
		evidence.add(s.format().flaws(scan, s.Setup)...)
		for _, survey := range s.surveysOf(scan, grounds.seq) {
			evidence.add(s.format().flaws(survey, s.Setup)...)
			evidence.use(survey, s.Link.Feed)
		}
		evidence.use(scan, s.Link.Feed)
		for _, deviation := range scan.Deviations() {
			codes[deviation.Code] = true
		}
	}
	for _, deviation := range s.Deviations {
		codes[deviation.Code] = true
	}
	evidence.Deviations = len(codes)
	return evidence
}

// surveysOf gives the survey of a scan's foil that came before it, and the one that closed its series.
func (s State) surveysOf(scan Scan, verdictSeq int) []Scan {
	var before, closing []Scan
	for _, survey := range s.Scans {
		if survey.Cleanliness == nil || survey.Line.Metal() != scan.Line.Metal() || survey.Seq > verdictSeq {
			continue
		}
		// A drift study outlasts what its first survey can vouch for.
		isStale := scan.Phase == PhaseStudy && survey.Series != scan.Series && scan.Measured.Sub(survey.Measured) > workingDay
		if survey.Seq < scan.Seq && !isStale {
			before = []Scan{survey}
		} else if survey.Stage == After && survey.Series == scan.Series {
			closing = []Scan{survey}
		}
	}
	return append(before, closing...)
}

func (e *Evidence) note(stated Conditions) {
	isSame := func(known Conditions) bool { return reflect.DeepEqual(known, stated) }
	if stated != (Conditions{}) && !slices.ContainsFunc(e.Conditions, isSame) {
		e.Conditions = append(e.Conditions, stated)
	}
}

// add keeps the first doubt of each kind.
func (e *Evidence) add(doubts ...Doubt) {
	for _, doubt := range doubts {
		if !slices.ContainsFunc(e.Flaws, func(known Doubt) bool { return known.Code == doubt.Code }) {
			e.Flaws = append(e.Flaws, doubt)
		}
	}
}

func (e *Evidence) use(scan Scan, feed Feed) {
	if !scan.isFromFile(feed) {
		return
	}
	if fingerprint := scan.Spectrum.Fingerprint(); !slices.Contains(e.Spectra, fingerprint) {
		e.Spectra = append(e.Spectra, fingerprint)
	}
}

func (s Scan) isFromFile(feed Feed) bool { return s.Spectrum != nil && s.Seen == 0 && feed != FeedLive }

// mismatch says why the measurements are not a setup's, or is nil.
func (e Evidence) mismatch(setup Setup) error {
	if e.Source != "" && e.Source != setup.Source {
		return fmt.Errorf("it was measured with %s, but the source is %s", e.Source.Name(), setup.Source.Name())
	}
	for _, stated := range e.Conditions {
		if err := stated.mismatch(setup); err != nil {
			return err
		}
	}
	return nil
}

// fewestCounts is where "somewhat low" ends: a twentieth of what 8.7.4 asks.
const fewestCounts = peak.MinCounts / 20

// suspectCodes are the deviations that make a peak doubtful.
var suspectCodes = []string{
	peak.Burst, peak.Misshapen, peak.Lopsided, peak.Oxide, peak.PoorResolution, peak.BroadPeak, peak.RaggedTop,
}

// isSuspect excuses a ragged top at a coarse step, where the peak's own shape departs from the
// parabola. That scatter is in the position's uncertainty, which is judged by itself.
func (s Scan) isSuspect(deviation peak.Deviation) bool {
	isCoarse := slices.ContainsFunc(s.Deviations(), func(other peak.Deviation) bool { return other.Code == peak.CoarseStep })
	if deviation.Code == peak.RaggedTop && isCoarse {
		return false
	}
	return slices.Contains(suspectCodes, deviation.Code)
}

// flaws are the doubts that one scan raises by what its log says of it.
func (s Scan) flaws() []Doubt {
	var doubts []Doubt
	if s.Cleanliness != nil && s.Cleanliness.Verdict == peak.Dirty {
		doubts = append(doubts, DoubtDirtyFoil.raise("the %s foil was not clean (8.3.1)", s.Line.Metal().Name()))
	}
	if s.Position == nil || s.Spectrum == nil {
		return doubts
	}
	for _, deviation := range s.Deviations() {
		if s.isSuspect(deviation) {
			doubt := DoubtSuspectPeak.raise("%s: %s", s.Label(), strings.TrimSuffix(deviation.Text, "."))
			doubt.Cure = cmp.Or(deviation.Cure, doubt.Cure)
			doubts = append(doubts, doubt)
		}
		if deviation.Code == string(DoubtEmissionAngle) {
			doubts = append(doubts, DoubtEmissionAngle.raise("%s", deviation.Text))
		}
	}
	if s.Spectrum.Unit == instrument.Counts && s.Position.Height < fewestCounts {
		doubts = append(doubts, DoubtUncertainPeak.raise("%s has only %.0f counts at the peak", s.Label(), s.Position.Height))
	}
	return doubts
}

func (s State) evidenceOfRounds(rounds Rounds) *Evidence {
	evidence := s.evidenceOf(rounds.grounds)
	if len(rounds.Trending) > 0 {
		evidence.add(DoubtTrendWithOrder.raise("%s moved steadily from round to round (8.8.4)", rounds.Trending[0].Name()))
	}
	// Rounding must be small beside the scatter that it is to show, or else beside δ.
	grain := rounds.grain()
	if rounds.SigmaR < leastSigma || grain > 2*rounds.SigmaR && grain > calc.GateLimit(rounds.Delta) {
		evidence.add(DoubtCoarsePositions.raise("the positions are rounded to %g eV, which hides their scatter, so σR means nothing", grain))
	}
	return &evidence
}

// evidenceOfCheck adds the flaws of the session's own rounds, on which the check rests.
func (s State) evidenceOfCheck(check Check, rounds *Evidence) *Evidence {
	if check.Phase == PhaseImported {
		evidence := Evidence{Source: s.Setup.Source, Deviations: 1, Acceptance: s.accepted[check.grounds.seq]}
		evidence.note(*cmp.Or(check.Stated, &Conditions{}))
		return &evidence
	}
	evidence := s.evidenceOf(check.grounds)
	if first, end := s.spanOf(check.grounds); end.Sub(first) > checkSpan {
		evidence.add(DoubtDatesApart.raise("the foils were measured on %s and on %s, over three days apart", dayOf(first), dayOf(end)))
	}
	if rounds != nil && rounds.Acceptance == nil {
		evidence.add(rounds.Flaws...)
	}
	return &evidence
}

// spanOf goes by the files' own dates where all have one, since a date that
// was given for the whole session would hide the gap.
func (s State) spanOf(grounds grounds) (first, end time.Time) {
	var logged, own []time.Time
	for _, i := range grounds.scans {
		scan := s.Scans[i]
		logged = append(logged, scan.Measured)
		if scan.isFromFile(s.Link.Feed) && !scan.Spectrum.Acquired.IsZero() {
			own = append(own, scan.Spectrum.Acquired)
		}
	}
	if len(own) < len(logged) {
		own = logged
	}
	if own == nil {
		return first, end
	}
	return slices.MinFunc(own, time.Time.Compare), slices.MaxFunc(own, time.Time.Compare)
}

// leastSigma is the smallest σR that does not print as zero.
const leastSigma = 0.0005

// grain is the coarsest step that every position is a multiple of.
func (r Rounds) grain() float64 {
	for _, step := range []float64{0.1, 0.05, 0.01} {
		isOffStep := func(position float64) bool { return math.Abs(math.Remainder(position, step)) > 1e-6 }
		if !slices.ContainsFunc(r.Series, func(s calc.Series) bool { return slices.ContainsFunc(s.Positions, isOffStep) }) {
			return step
		}
	}
	return 0.001
}

// usable is σR and ε, with the uncertainty of rounding in place of a σR of zero.
func (r Rounds) usable() calc.Precision {
	precision := r.Precision
	if precision.SigmaR < leastSigma {
		// It must still pass the δ that the rounds passed.
		precision.SigmaR = min(max(r.grain()/math.Sqrt(12), leastSigma), calc.GateLimit(r.Delta))
	}
	return precision
}

func (r Rounds) ends() (gold, copper float64) { return r.Series[0].Mean, r.Series[1].Mean }

// doubts are those that depend on the σR and δ that the check is judged with.
// Each has a floor in δ, so that a very steady instrument is not doubted for a trifle.
func (c Check) doubts(evidence Evidence) []Doubt {
	var doubts []Doubt
	isNamed := slices.ContainsFunc(evidence.Flaws, func(flaw Doubt) bool { return flaw.Is(DoubtUncertainPeak) })
	if c.isOutweighedBy(evidence.U) && !isNamed {
		doubts = append(doubts, DoubtUncertainPeak.raise("a position is uncertain by %.3f eV, but U95 rests on σR = %.4f eV", evidence.U, c.SigmaR))
	}
	if apart := c.spread(); apart > calc.GateLimit(c.Delta) && !c.Explains(apart) {
		doubts = append(doubts, c.disagreement())
	}
	return doubts
}

// isOutweighedBy reports whether a position's own uncertainty is far over σR,
// or over it and a large part of δ.
func (c Check) isOutweighedBy(u float64) bool {
	return u > max(3*c.SigmaR, c.Delta/10) || u > max(c.SigmaR, c.Delta/6)
}

func (c Check) disagreement() Doubt {
	return DoubtRepeatsDisagree.raise("two repeats of a line are %.3f eV apart, far more than σR = %.4f eV allows", c.spread(), c.SigmaR)
}

// suspicions are the deviations that say that a located peak may not be the reference line as it should be.
func (s Scan) suspicions(setup Setup) []peak.Deviation {
	if s.Position == nil {
		return nil
	}
	found := peak.Suspicions(s.Spectrum.Trace(), s.request(setup), *s.Position)
	if angle := s.Spectrum.EmissionAngle; angle != nil {
		if err := calc.CheckEmissionAngle(math.Abs(*angle)); err != nil {
			doubt := DoubtEmissionAngle.raise("%v", err)
			found = append(found, peak.Deviation{Code: doubt.Code, Text: doubt.Text, Cure: doubt.Cure})
		}
	}
	return found
}
