package sessions

import (
	"maps"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
)

// State is the fold of one log. A copy does not change when the session goes on.
type State struct {
	Header Header
	// Setup and Link are as they stand now.
	Setup Setup
	Link  Link
	// Seq, Updated and Hash are those of the last line.
	Seq     int
	Updated time.Time
	Hash    string

	Temperature *float64
	Pressure    string
	// Unattended is true when any prompt was not confirmed by a person.
	Unattended bool
	// Movers names the sample changers that positioned foils.
	Movers []string
	Scans  []Scan
	// Rounds is the verdict that stands. Verdicts holds every one that was reached.
	Rounds   *Rounds
	Verdicts []Rounds
	// Reused is how many of the seven rounds also served for 8.10.
	Reused int
	// Checks leaves out those withdrawn by setting one of their scans aside.
	Checks      []Check
	Corrections []Adoption
	// Pending is a correction that waits for the work function to be changed.
	Pending     *calc.Correction
	Study       *calc.Study
	Interval    *Interval
	Secondaries []Secondary
	Repair      string
	// Withdrawal and SetupChange are what a session of that kind records.
	Withdrawal  *Withdrawal
	SetupChange *SetupChange
	Loss        *Loss
	Acceptances []Acceptance
	// Shared notes what was done to the spectrometer under its other setups.
	Shared []SharedChange
	// Deviations are those of the session; each scan has its own.
	Deviations   []peak.Deviation
	DeltaChanges []DeltaChange
	Notes        []string
	Handovers    []Handover
	Outcome      Outcome

	progress
}

// progress is the place in the procedure.
type progress struct {
	answered     map[StepKind]bool
	phase        Phase
	series       int
	roundsSeries int
	repeats      int
	auger        bool
	closing      bool
	// joint names the change of work function that is pending for a whole run, or is "".
	joint string
	// judged is true once the current series has its check.
	judged bool
	// accepted holds acceptances by the line of the verdict that they cover.
	accepted map[int]*Acceptance

	foils     map[calc.Metal]foil
	sputtered map[calc.Metal]bool
	dayStart  time.Time
	overnight bool

	placed       calc.Metal
	placements   int
	measuredHere []calc.Line
	peaks        map[calc.Line]plan.Peak
	searches     map[calc.Line][]plan.Sweep

	// dropped holds the IDs of exports that are not to be used.
	dropped []string
	// earlier is the state before the last decision, while that can be taken back.
	earlier *State
	// adoptedAt is when the last correction was logged.
	adoptedAt time.Time
}

// foil is what is known of one foil's cleanliness.
type foil struct {
	before, after cleanliness
	// attempts counts the surveys in a row that were too noisy to judge.
	attempts int
}

type cleanliness int

const (
	unsurveyed cleanliness = iota
	unclean                // waits for the operator's decision
	accepted
	waived
)

func (f *foil) at(stage Stage) *cleanliness {
	if stage == After {
		return &f.after
	}
	return &f.before
}

func newState(header Header) State {
	state := State{
		Header: header, Setup: header.Setup, Updated: header.Time,
		Link: Link{Connection: header.Setup.Connection, Feed: header.Feed},
		progress: progress{
			answered: map[StepKind]bool{}, foils: map[calc.Metal]foil{}, sputtered: map[calc.Metal]bool{},
			peaks: map[calc.Line]plan.Peak{}, searches: map[calc.Line][]plan.Sweep{},
			accepted: map[int]*Acceptance{},
			phase:    PhaseError, series: 1, dayStart: header.Time,
		},
	}
	switch header.Kind {
	case KindCalibration:
		state.phase, state.roundsSeries = PhaseRounds, 1
	case KindStudy:
		state.phase, state.repeats = PhaseStudy, 1
	}
	return state
}

// detached returns a state that apply may change without touching s. Slices
// that are only appended to are shared, since s never sees past its own length.
func (s State) detached() State {
	s.answered = maps.Clone(s.answered)
	s.accepted = maps.Clone(s.accepted)
	s.foils = maps.Clone(s.foils)
	s.sputtered = maps.Clone(s.sputtered)
	s.peaks = maps.Clone(s.peaks)
	s.searches = maps.Clone(s.searches)
	return s
}

// Precision is σR and ε, or zero while they are not known.
func (s State) Precision() calc.Precision {
	switch {
	case s.Rounds != nil:
		return s.format().precision(*s.Rounds)
	case s.Header.Precision != nil:
		return *s.Header.Precision
	}
	return calc.Precision{}
}

// Phase is the part of the procedure under way.
func (s State) Phase() Phase { return s.phase }

// LastCheck is the latest check, or nil.
func (s State) LastCheck() *Check { return last(s.Checks) }

// LastCorrection is the latest correction that the session adopted, or nil.
func (s State) LastCorrection() *Adoption { return last(s.Corrections) }

// LastScan is the latest scan of any purpose, or nil.
func (s State) LastScan() *Scan { return last(s.Scans) }

func last[T any](items []T) *T {
	if len(items) == 0 {
		return nil
	}
	item := items[len(items)-1]
	return &item
}

// Measurements are the scans of the current series whose positions count.
func (s State) Measurements() []Scan { return s.measurements(s.series) }

func (s State) measurements(series int) []Scan {
	var scans []Scan
	for _, scan := range s.Scans {
		if scan.Series == series && scan.Counts() {
			scans = append(scans, scan)
		}
	}
	return scans
}

func (s State) positions(series int, line calc.Line) []float64 {
	var positions []float64
	for _, scan := range s.Scans {
		if scan.Series == series && scan.Line == line && scan.Counts() {
			positions = append(positions, scan.Position.BE)
		}
	}
	return positions
}

// Positions are those of one line in the current series, after any that were
// carried over from the seven rounds.
func (s State) Positions(line calc.Line) []float64 {
	var reused []float64
	if s.phase == PhaseError && (line == calc.Au4f7 || line == calc.Cu2p3) {
		rounds := s.positions(s.roundsSeries, line)
		reused = rounds[max(len(rounds)-s.Reused, 0):]
	}
	return slices.Concat(reused, s.positions(s.series, line))
}

// Lines are the lines that the current series measures, in order.
func (s State) Lines() []calc.Line {
	switch {
	case s.phase == PhaseRounds:
		return s.Setup.Lines()
	case s.auger && s.phase != PhaseConfirm:
		return []calc.Line{calc.Au4f7, calc.Cu2p3, calc.CuLVV}
	}
	return []calc.Line{calc.Au4f7, calc.Cu2p3}
}

// Running sums up each line of the current series so far.
func (s State) Running() []calc.Series {
	var series []calc.Series
	for _, line := range s.Lines() {
		series = append(series, calc.Summarise(line, s.Positions(line)))
	}
	return series
}

// Foils are the metals that the session needs, in the order that they are used.
func (s State) Foils() []calc.Metal {
	if s.Header.Kind == KindCalibration && s.Setup.Middle == calc.Ag3d5 {
		return []calc.Metal{calc.Gold, calc.Copper, calc.Silver}
	}
	return []calc.Metal{calc.Gold, calc.Copper}
}

func (s State) lastMeasured(series int) time.Time {
	var latest time.Time
	for _, scan := range s.measurements(series) {
		if scan.Measured.After(latest) {
			latest = scan.Measured
		}
	}
	return latest.UTC()
}

// CountingSeconds is the dwell summed over the seven rounds and the searches
// that found and sized their peaks. It is nil when any dwell is not known.
func (s State) CountingSeconds() *float64 {
	seconds := 0.0
	for _, scan := range s.Scans {
		if scan.Phase != PhaseRounds || scan.Purpose == instrument.Survey {
			continue
		}
		if scan.Spectrum == nil || scan.Spectrum.Dwell == 0 {
			return nil
		}
		seconds += scan.Spectrum.Dwell * float64(len(scan.Spectrum.Signal))
	}
	return &seconds
}

// TimeLeft estimates the rest of the current series from the pace so far,
// changes of sample included. It is 0 until there is a pace.
func (s State) TimeLeft() time.Duration {
	done := s.Measurements()
	var gaps []time.Duration
	for i := 1; i < len(done); i++ {
		gaps = append(gaps, done[i].Measured.Sub(done[i-1].Measured))
	}
	if len(gaps) == 0 {
		return 0
	}
	// The median leaves out a break for lunch.
	slices.Sort(gaps)
	return max(gaps[(len(gaps)-1)/2], 0) * time.Duration(max(s.seriesLength()*len(s.Lines())-len(done), 0))
}

func (s State) seriesLength() int {
	if s.phase == PhaseRounds {
		return calc.Rounds
	}
	return s.repeats
}
