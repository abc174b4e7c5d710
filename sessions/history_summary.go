package sessions

import (
	"path/filepath"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// Summary is what a History needs of one log.
type Summary struct {
	File      string    `json:"file"`
	Number    int       `json:"session"`
	Kind      Kind      `json:"kind"`
	Started   time.Time `json:"started"`
	Updated   time.Time `json:"updated"`
	Operator  string    `json:"operator"`
	Simulated bool      `json:"simulated"`
	Setup     Setup     `json:"setup"`
	Outcome   Outcome   `json:"outcome,omitempty"`
	// Dated is the date that the operator gave, or else Started.
	Dated time.Time `json:"dated"`
	// Given is what the session stated about the setup, apart from what it took over.
	Given Setup `json:"given,omitzero"`
	// Precision is the σR and ε that it began with. Declares is true when they
	// were typed in for it, and MayDeclare when its format does not say.
	Precision  *calc.Precision `json:"precision,omitempty"`
	Declares   bool            `json:"declares,omitempty"`
	MayDeclare bool            `json:"may_declare,omitempty"`
	// Withdrawal, Acceptance and Retires are what it says of other sessions or of the setup.
	Withdrawal *Withdrawal `json:"withdrawal,omitempty"`
	Acceptance *Acceptance `json:"acceptance,omitempty"`
	Retires    bool        `json:"retires,omitempty"`
	// Shared holds its notes of the spectrometer's other setups, and Run the run that it shared with them.
	Shared []SharedChange `json:"shared,omitempty"`
	Run    *JointRun      `json:"run,omitempty"`
	// FromFiles is true when a command was given files or a table, which says
	// nothing about how the setup is usually connected.
	FromFiles bool `json:"from_files,omitempty"`
	// Stopped says where an open session stands.
	Stopped string `json:"stopped_at,omitempty"`
	// NextPair is when an open drift study wants its next pair.
	NextPair time.Time `json:"next_pair,omitzero"`
	Events   int       `json:"events"`
	Hash     string    `json:"hash"`
	// Damage says what is wrong with the log. The rest covers what came before it.
	Damage  string  `json:"damage,omitempty"`
	Torn    bool    `json:"torn,omitempty"`
	Entries []Entry `json:"entries,omitempty"`
	// Seen holds the fingerprints of the spectra that came from files.
	Seen []string `json:"seen,omitempty"`
	// Unreadable is true when Damage is no fault of the log, as when this login may not read it.
	Unreadable bool `json:"unreadable,omitempty"`

	links links
}

// Entry is something that changes a setup's standing. One of Repair to Interval is set.
type Entry struct {
	Time    time.Time `json:"time"`
	Session int       `json:"session"`
	// Seq is the line of a verdict, or of the check that a correction came from.
	Seq int `json:"seq,omitempty"`
	// Evidence goes with Rounds and Check.
	Evidence *Evidence `json:"evidence,omitempty"`

	Repair     string    `json:"repair,omitempty"`
	Rounds     *Rounds   `json:"rounds,omitempty"`
	Check      *Check    `json:"check,omitempty"`
	Correction *Adoption `json:"correction,omitempty"`
	Interval   *Interval `json:"interval,omitempty"`
	// Shared is set, and Session is 0, for what was done under another setup. Without
	// Repair it is a change of the energy scale.
	Shared *SharedChange `json:"shared,omitempty"`
}

func summarise(log Log, damage error) Summary {
	state := log.State
	summary := Summary{
		File: filepath.Base(log.Path), Number: log.number(), Kind: state.Header.Kind,
		Started:   state.Header.Time,
		Updated:   state.Updated,
		Operator:  state.Header.Operator,
		Simulated: state.Header.Simulated,
		Setup:     state.Setup,
		Outcome:   state.Outcome,
		Events:    state.Seq,
		Hash:      state.Hash,
		Torn:      log.Torn(),
		Entries:   state.entries(),
	}
	summary.FromFiles = state.Unattended && state.Link.Feed == FeedManual
	summary.takeStatements(state)
	if damage != nil {
		summary.Damage = damage.Error()
		return summary
	}
	if state.Outcome == "" {
		summary.Stopped = state.Step().String()
		if state.Header.Kind == KindStudy {
			summary.NextPair = state.NextPair()
		}
	}
	for _, scan := range state.Scans {
		if scan.isFromFile(state.Link.Feed) && state.Outcome != Discarded {
			summary.Seen = append(summary.Seen, scan.Spectrum.Fingerprint())
		}
	}
	return summary
}

func (s *Summary) takeStatements(state State) {
	header := state.Header
	s.Dated = header.dated()
	s.Given = state.format().given(header)
	if len(state.DeltaChanges) > 0 {
		s.Given.Delta = state.Setup.Delta
	}
	s.Precision = header.Precision
	s.Declares = header.Declares
	s.MayDeclare = header.Declared && state.format().hidesDeclaring
	s.Withdrawal = state.Withdrawal
	s.Shared = state.Shared
	s.Run = header.Run
	if header.Kind == KindAcceptance {
		s.Acceptance = last(state.Acceptances)
	}
	s.Retires = state.SetupChange != nil && state.SetupChange.Retires
}

// entries are in an order that a stable sort by time keeps right: a check
// comes before the correction made from it, and that before its confirmation.
func (s State) entries() []Entry {
	var entries []Entry
	add := func(at time.Time, entry Entry) {
		entry.Time = at
		entry.Session = s.Header.Number
		entries = append(entries, entry)
	}
	if s.Repair != "" {
		add(s.Header.dated(), Entry{Repair: s.Repair})
	}
	var ofRounds *Evidence
	for _, rounds := range s.Verdicts {
		ofRounds = s.evidenceOfRounds(rounds)
		add(rounds.Measured, Entry{Seq: rounds.grounds.seq, Rounds: &rounds, Evidence: ofRounds})
		// The index cannot hold what ties a verdict to its scans.
		rounds.grounds = grounds{}
	}
	corrections := s.Corrections
	for _, check := range s.Checks {
		seq := check.grounds.seq
		add(check.Measured, Entry{Seq: seq, Check: &check, Evidence: s.evidenceOfCheck(check, ofRounds)})
		check.grounds = grounds{}
		if len(corrections) > 0 && corrections[0].comesFrom(check) {
			// A clock that was set back must not put a correction before its check.
			since := corrections[0].Since
			if since.Before(check.Measured) {
				since = check.Measured
			}
			add(since, Entry{Seq: seq, Correction: &corrections[0]})
			corrections = corrections[1:]
		}
	}
	if s.Interval != nil && s.Header.Kind == KindInterval {
		add(s.Header.dated(), Entry{Interval: s.Interval})
	} else if s.Interval != nil {
		add(s.Updated, Entry{Interval: s.Interval})
	}
	return entries
}

func (a Adoption) comesFrom(check Check) bool {
	return a.Offsets == check.Offsets && a.Measured.Equal(check.Measured)
}

func (h Header) dated() time.Time {
	if h.Date.IsZero() {
		return h.Time
	}
	return h.Date
}

// Finding is the state that the session's first check found, or "".
func (s Summary) Finding() calc.State {
	for _, entry := range s.Entries {
		if entry.Check != nil && entry.Check.Phase == PhaseError {
			return entry.Check.State
		}
	}
	return ""
}

// Measured is the date that the session is about: that of its first verdict, or
// else the date that the operator gave, or else the day that it was begun.
func (s Summary) Measured() time.Time {
	if first, ok := s.termsFrom(); ok {
		return first
	}
	return s.Dated
}

// Measured is Summary.Measured for the log that the state is the fold of.
func (s State) Measured() time.Time { return summarise(Log{State: s}, nil).Measured() }

// IsDatedByEntry reports whether nothing said when files or positions were
// measured, so that they bear the time at which they were entered.
func (s State) IsDatedByEntry() bool {
	isEnteredAsMeasured := func(scan Scan) bool {
		return scan.Phase != PhaseConfirm && !scan.Measured.Before(s.Header.Time)
	}
	return s.Link.Feed == FeedManual && s.Unattended && slices.ContainsFunc(s.Scans, isEnteredAsMeasured)
}
