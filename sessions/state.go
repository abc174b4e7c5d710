package sessions

import (
	"maps"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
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
	// answered holds the steps that have had their answer.
	answered map[StepKind]bool
	phase    Phase
	// series numbers the set of measurements under way, and roundsSeries that of the seven rounds.
	series       int
	roundsSeries int
	// repeats, auger and closing are as in the Answer that began the check.
	repeats int
	auger   bool
	closing bool
	// joint names the change of work function that is pending for a whole run, or is "".
	joint string
	// judged is true once the current series has its check.
	judged bool
	// accepted holds acceptances by the line of the verdict that they cover.
	accepted map[int]*Acceptance

	foils     map[calc.Metal]foil
	sputtered map[calc.Metal]bool
	// dayStart is when the working day began. overnight is true from its end until the operator answers (8.3.2).
	dayStart  time.Time
	overnight bool

	// placed is the foil in the analysis position, or "". placements counts the positionings.
	placed     calc.Metal
	placements int
	// measuredHere lists the lines that were measured since the last positioning.
	measuredHere []calc.Line
	// peaks holds the lines that were found, and searches the sweeps for those that are still sought.
	peaks    map[calc.Line]plan.Peak
	searches map[calc.Line][]plan.Sweep

	// dropped holds the IDs of exports that are not to be used.
	dropped []string
	// earlier is the state before the last decision, while that can be taken back.
	earlier *State
	// adoptedAt is when the last correction was logged.
	adoptedAt time.Time
}

func newState(header Header) State {
	state := State{
		Header:  header,
		Setup:   header.Setup,
		Updated: header.Time,
		Link:    Link{Connection: header.Setup.Connection, Feed: header.Feed},
		progress: progress{
			answered:  map[StepKind]bool{},
			phase:     PhaseError,
			series:    1,
			accepted:  map[int]*Acceptance{},
			foils:     map[calc.Metal]foil{},
			sputtered: map[calc.Metal]bool{},
			dayStart:  header.Time,
			peaks:     map[calc.Line]plan.Peak{},
			searches:  map[calc.Line][]plan.Sweep{},
		},
	}
	switch header.Kind {
	case KindCalibration:
		state.phase = PhaseRounds
		state.roundsSeries = 1
	case KindStudy:
		state.phase = PhaseStudy
		state.repeats = 1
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
