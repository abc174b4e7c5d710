package sessions

import (
	"path/filepath"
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
}

// Entry is something that changes a setup's standing. One member is set.
type Entry struct {
	Time    time.Time `json:"time"`
	Session int       `json:"session"`

	Repair     string    `json:"repair,omitempty"`
	Rounds     *Rounds   `json:"rounds,omitempty"`
	Check      *Check    `json:"check,omitempty"`
	Correction *Adoption `json:"correction,omitempty"`
	Interval   *Interval `json:"interval,omitempty"`
}

func summarise(log Log, damage error) Summary {
	state := log.State
	summary := Summary{
		File: filepath.Base(log.Path), Number: numberOf(filepath.Base(log.Path)), Kind: state.Header.Kind,
		Started: state.Header.Time, Updated: state.Updated, Operator: state.Header.Operator, Simulated: state.Header.Simulated,
		Setup: state.Setup, Outcome: state.Outcome, Events: state.Seq, Hash: state.Hash, Torn: log.Torn(), Entries: state.entries(),
	}
	summary.FromFiles = state.Unattended && state.Link.Feed == FeedManual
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
		if scan.Spectrum != nil && scan.Seen == 0 && state.Link.Feed != FeedLive {
			summary.Seen = append(summary.Seen, scan.Spectrum.Fingerprint())
		}
	}
	return summary
}

// entries are in an order that a stable sort by time keeps right: a check
// comes before the correction made from it, and that before its confirmation.
func (s State) entries() []Entry {
	var entries []Entry
	add := func(at time.Time, entry Entry) {
		entry.Time, entry.Session = at, s.Header.Number
		entries = append(entries, entry)
	}
	if s.Repair != "" {
		add(s.Header.dated(), Entry{Repair: s.Repair})
	}
	for _, rounds := range s.Verdicts {
		add(rounds.Measured, Entry{Rounds: &rounds})
	}
	corrections := s.Corrections
	for _, check := range s.Checks {
		add(check.Measured, Entry{Check: &check})
		if len(corrections) > 0 && corrections[0].Offsets == check.Offsets && corrections[0].Measured.Equal(check.Measured) {
			add(corrections[0].Since, Entry{Correction: &corrections[0]})
			corrections = corrections[1:]
		}
	}
	if s.Interval != nil {
		add(s.Updated, Entry{Interval: s.Interval})
	}
	return entries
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
