package sessions

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/xpscal/calc"
)

// Withdrawals gives the withdrawal of each session that no longer counts, by its number.
func (h History) Withdrawals() map[int]Withdrawal {
	withdrawals := map[int]Withdrawal{}
	// A withdrawal can itself be withdrawn, but only by a later one.
	for i := len(h.Sessions) - 1; i >= 0; i-- {
		session := &h.Sessions[i]
		if session.Withdrawal == nil {
			continue
		}
		if _, isWithdrawn := withdrawals[session.Number]; !isWithdrawn {
			withdrawals[session.Withdrawal.Session] = *session.Withdrawal
		}
	}
	return withdrawals
}

// acceptances gives those that were made in a session of their own, by the session accepted.
func (h History) acceptances(withdrawals map[int]Withdrawal) map[int]*Acceptance {
	acceptances := map[int]*Acceptance{}
	for i := range h.Sessions {
		session := &h.Sessions[i]
		if _, isWithdrawn := withdrawals[session.Number]; session.Acceptance != nil && !isWithdrawn {
			acceptances[session.Acceptance.Session] = session.Acceptance
		}
	}
	return acceptances
}

// AcceptanceOf is the latest acceptance of a session's doubts that stands, or nil.
func (h History) AcceptanceOf(session int) *Acceptance {
	for _, fact := range slices.Backward(h.Timeline()) {
		if fact.Session == session && fact.Acceptance != nil {
			return fact.Acceptance
		}
	}
	return nil
}

// standingSessions lists the sessions that have not been withdrawn.
func (h History) standingSessions() []Summary {
	withdrawals := h.Withdrawals()
	if len(withdrawals) == 0 {
		return h.Sessions
	}
	return slices.DeleteFunc(slices.Clone(h.Sessions), func(session Summary) bool {
		_, isWithdrawn := withdrawals[session.Number]
		return isWithdrawn
	})
}

// ChangesWorkFunction reports whether the session records a change of the instrument's work function.
func (s Summary) ChangesWorkFunction() bool {
	return slices.ContainsFunc(s.Entries, func(entry Entry) bool {
		return entry.Correction != nil && entry.Correction.TouchesInstrument()
	})
}

// DoubtsOf lists the doubts about what a session found, and reports whether it counts.
func (h History) DoubtsOf(session int) (doubts []Doubt, counts bool) {
	doubts = []Doubt{}
	counts = true
	for _, fact := range h.findings() {
		if fact.Session != session {
			continue
		}
		counts = counts && fact.Weight == Sound
		for _, doubt := range fact.Doubts {
			if fact.isImported() {
				doubt.Text = dayOf(fact.Time) + ": " + doubt.Text
			}
			if fact.isImported() || !slices.Contains(doubts, doubt) {
				doubts = append(doubts, doubt)
			}
		}
	}
	return doubts, counts
}

// CorrectionCounts reports whether the session's last correction rests on a sound
// measurement. A doubt about the confirming pair alone does not take it away.
func (h History) CorrectionCounts(session int) bool {
	var last Fact
	for _, fact := range h.Timeline() {
		if fact.Session == session && fact.Correction != nil && fact.Seq >= last.Seq {
			last = fact
		}
	}
	return last.Weight == Sound
}

// findings lists the measurements in the order of the logs, without those that
// their own session went on to measure again.
func (h History) findings() []Fact {
	measurements := slices.DeleteFunc(h.Timeline(), func(fact Fact) bool { return !fact.isMeasurement() })
	slices.SortFunc(measurements, func(a, b Fact) int { return cmp.Or(a.Session-b.Session, a.Seq-b.Seq) })
	var findings []Fact
	for i, fact := range measurements {
		isLast := i+1 == len(measurements) || measurements[i+1].Session != fact.Session
		isRepeated := !isLast && (fact.Check != nil || measurements[i+1].Rounds != nil)
		if !isRepeated || fact.isFollowedUp || fact.isImported() {
			findings = append(findings, fact)
		}
	}
	return findings
}

// Doubtful lists the sessions that have a doubtful measurement, the latest first.
func (h History) Doubtful() []int {
	var numbers []int
	for _, fact := range h.findings() {
		if fact.Weight == Doubtful {
			numbers = append(numbers, fact.Session)
		}
	}
	slices.Reverse(numbers)
	return slices.Compact(numbers)
}

// standingSession refuses a session that does not exist or no longer counts.
func (h History) standingSession(number int) (Summary, error) {
	if session, err := h.Session(number); err == nil && session.Outcome == Discarded {
		return Summary{}, fmt.Errorf("session %d was discarded, and counts for nothing", number)
	}
	if earlier, isWithdrawn := h.Withdrawals()[number]; isWithdrawn {
		return Summary{}, fmt.Errorf("session %d was withdrawn on %s; to make it count again, withdraw session %d",
			number, dayOf(earlier.At), earlier.In)
	}
	return h.Session(number)
}

// Revised gives today's verdict on each session's first check, where later
// sessions have changed it from what was found.
func (h History) Revised() map[int]calc.State {
	found := map[int]calc.State{}
	for i := range h.Sessions {
		found[h.Sessions[i].Number] = h.Sessions[i].Finding()
	}
	revised := map[int]calc.State{}
	for _, fact := range h.Timeline() {
		state, isFirst := found[fact.Session]
		if !isFirst || fact.Check == nil || fact.Check.Phase != PhaseError {
			continue
		}
		delete(found, fact.Session)
		if fact.Weight == Sound && fact.Check.State != state {
			revised[fact.Session] = fact.Check.State
		}
	}
	return revised
}
