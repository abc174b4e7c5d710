package sessions

import (
	"cmp"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// Weight says whether a fact counts.
type Weight string

// The weights.
const (
	// Sound facts count. So do doubtful ones that a person has accepted.
	Sound Weight = "sound"
	// Doubtful facts can make the state worse, never better.
	Doubtful Weight = "doubtful"
	// Unused facts are not this setup's, or cannot be judged.
	Unused Weight = "unused"
	// Withdrawn facts were taken back by a later log.
	Withdrawn Weight = "withdrawn"
)

// Fact is an entry as the judge sees it today. Its check is judged against the
// correction, σR and δ that held at its own date, whenever those were entered.
type Fact struct {
	Entry
	Weight Weight
	Doubts []Doubt
	// Acceptance and Withdrawal are nil unless somebody has made one.
	Acceptance *Acceptance
	Withdrawal *Withdrawal

	terms *terms
	// order is the fact's place in time.
	order int
	// isLate is true when it was dated by hand or by a file, not by the clock.
	isLate bool
	// isFollowedUp is true for a check that led to a correction or an adjustment.
	isFollowedUp bool
	// drift is that of a check, or of the means of seven rounds.
	drift         calc.Offsets
	loggedInForce calc.Correction
}

// terms are what a session states about the setup from its date on.
type terms struct {
	delta     float64
	precision *calc.Precision
	retires   bool
}

func (f *Fact) isMeasurement() bool { return f.Check != nil || f.Rounds != nil }

// name is what a measurement is called.
func (f *Fact) name() string {
	if f.Rounds != nil {
		return "full calibration"
	}
	return "check"
}

func (f *Fact) isImported() bool { return f.Check != nil && f.Check.Phase == PhaseImported }

func (f *Fact) isBefore(other *Fact) bool { return f.order < other.order }

// tiesWith reports whether nothing says which of two facts came first.
func (f *Fact) tiesWith(other *Fact) bool {
	return f.isLate && other.isLate && f.Session != other.Session && f.Time.Equal(other.Time)
}

func (f *Fact) changesInstrument() bool {
	turnsKnob := f.Correction != nil && f.Correction.TouchesInstrument()
	if f.Weight == Withdrawn {
		return turnsKnob && !f.Withdrawal.WorkFunctionUntouched
	}
	return turnsKnob || f.Check != nil && f.Check.Adjusted
}

// endsStretch reports whether later measurements say nothing new about the time before.
func (f *Fact) endsStretch() bool {
	return f.changesInstrument() || f.Weight == Sound && f.terms == nil && f.Interval == nil
}

func (f *Fact) evidence() Evidence {
	if f.Evidence == nil {
		return Evidence{}
	}
	return *f.Evidence
}

// Timeline lists all that happened to the setup in order of time, with what
// does not count as well.
func (h History) Timeline() []Fact {
	facts, _ := h.weigh()
	return slices.DeleteFunc(facts, func(fact Fact) bool { return fact.terms != nil })
}

// Entries lists the facts that count, in order of time.
func (h History) Entries() []Entry {
	var entries []Entry
	for _, fact := range h.Timeline() {
		if fact.Weight == Sound {
			entries = append(entries, fact.Entry)
		}
	}
	return entries
}

// facts gathers the facts of all sessions in order of time, not weighed yet.
func (h History) facts() []Fact {
	withdrawals := h.Withdrawals()
	acceptances := h.acceptances(withdrawals)
	var batches []batch
	var known knownTerms
	count := 0
	for i := range h.Sessions {
		session := &h.Sessions[i]
		facts := session.facts(known.statedBy(session))
		for j := range facts {
			facts[j].Acceptance = cmp.Or(facts[j].evidence().Acceptance, acceptances[session.Number])
			if withdrawal, ok := withdrawals[session.Number]; ok {
				facts[j].Weight = Withdrawn
				facts[j].Withdrawal = &withdrawal
			}
		}
		batches = appendBatches(batches, facts)
		count += len(facts)
	}
	for _, fact := range h.sharedFacts() {
		batches = append(batches, batch{fact})
	}
	slices.SortStableFunc(batches, compareBatches)
	facts := make([]Fact, 0, count)
	for _, batch := range batches {
		facts = append(facts, batch...)
	}
	for i := range facts {
		facts[i].order = i
	}
	return facts
}

func (s *Summary) facts(stated terms) []Fact {
	facts := make([]Fact, 0, len(s.Entries)+1)
	add := func(entry Entry, stated *terms) {
		facts = append(facts, Fact{Entry: entry, Weight: Sound, terms: stated, isLate: entry.Time.Before(s.Started)})
	}
	if at, ok := s.termsFrom(); ok && stated != (terms{}) {
		add(Entry{Time: at, Session: s.Number}, &stated)
	}
	for i, entry := range s.Entries {
		add(entry, nil)
		if entry.Check != nil {
			fact := &facts[len(facts)-1]
			fact.loggedInForce = entry.Check.adopted()
			fact.isFollowedUp = entry.Check.Adjusted || i+1 < len(s.Entries) && s.Entries[i+1].Correction != nil
		}
	}
	return facts
}

// termsFrom is when a session's terms take effect. Those of a session that was
// left before any verdict never do.
func (s *Summary) termsFrom() (time.Time, bool) {
	if s.Kind == KindSetup {
		return s.Dated, true
	}
	if len(s.Entries) == 0 {
		return time.Time{}, false
	}
	return slices.MinFunc(s.Entries, func(a, b Entry) int { return a.Time.Compare(b.Time) }).Time, true
}

// knownTerms tells the terms that a session states from those that it took over.
type knownTerms struct {
	deltas     []float64
	precisions []calc.Precision
	// current is the σR and ε that the next session would take over.
	current calc.Precision
}

// statedBy takes sessions in the order that they were begun. A figure that no
// earlier log gives counts as stated, since the log that gave it may be lost.
func (k *knownTerms) statedBy(session *Summary) terms {
	stated := terms{delta: session.Given.Delta, retires: session.Retires}
	if delta := session.Setup.Delta; !slices.Contains(k.deltas, delta) {
		k.deltas = append(k.deltas, delta)
		stated.delta = delta
	}
	if precision := session.Precision; precision != nil {
		isNew := !slices.Contains(k.precisions, *precision)
		isRestated := session.MayDeclare && *precision != k.current
		if isNew || isRestated || session.Declares {
			stated.precision = precision
		}
		k.learn(*precision)
	}
	for _, entry := range session.Entries {
		if entry.Rounds != nil {
			k.learn(entry.Rounds.Precision)
			k.learn(entry.Rounds.usable())
		}
		if entry.Repair != "" {
			k.current = calc.Precision{}
		}
	}
	return stated
}

func (k *knownTerms) learn(precision calc.Precision) {
	k.current = precision
	if !slices.Contains(k.precisions, precision) {
		k.precisions = append(k.precisions, precision)
	}
}
