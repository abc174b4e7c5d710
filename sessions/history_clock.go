package sessions

import (
	"fmt"
	"time"
)

const (
	// clockSlack is how far the clocks of a lab's computers may differ.
	clockSlack = 5 * time.Minute
	// longestSilence is half as long again as the longest interval between checks.
	longestSilence = 183 * day
)

// ClockDoubt says that the clock does not fit the newest log.
type ClockDoubt struct {
	Now time.Time
	// Newest is when that log was last written to. Setup and Session name it.
	Newest  time.Time
	Setup   string
	Session int
}

// Behind reports whether the clock is earlier than the newest log. Otherwise it is far beyond it.
func (d ClockDoubt) Behind() bool { return d.Now.Before(d.Newest) }

func (d ClockDoubt) String() string {
	relation := "which is more than six months after"
	if d.Behind() {
		relation = "which is before"
	}
	return fmt.Sprintf("this computer's clock reads %s, %s the newest log (session %d of %q, written on %s)",
		minute(d.Now), relation, d.Session, d.Setup, minute(d.Newest))
}

// queryClock asks about a clock that does not fit a setup's logs. If the work
// is to go on all the same, it returns a note for the log.
func (st *Store) queryClock(history History, kind Kind) ([]Event, error) {
	// A withdrawal is the way out of a wrong date, and holds whenever it is made.
	if st.QueryClock == nil || kind == KindWithdrawal {
		return nil, nil
	}
	doubt := history.newest()
	if len(history.Sessions) == 0 {
		doubt = st.newestOfAll()
	}
	doubt.Now = st.now()
	gap := doubt.Now.Sub(doubt.Newest)
	if doubt.Newest.IsZero() || -clockSlack <= gap && gap <= longestSilence {
		return nil, nil
	}
	if err := st.QueryClock(doubt); err != nil {
		return nil, err
	}
	return []Event{{Type: EventNote, Text: "The work went on after a warning that " + doubt.String() + "."}}, nil
}

func (h History) newest() ClockDoubt {
	newest := ClockDoubt{Setup: h.Name()}
	for _, session := range h.dated() {
		if latest := session.latest(); !latest.Before(newest.Newest) {
			newest.Newest = latest
			newest.Session = session.Number
		}
	}
	return newest
}

// newestOfAll serves a new setup, which has no log of its own to go by.
func (st *Store) newestOfAll() ClockDoubt {
	var newest ClockDoubt
	// A folder that cannot be read says nothing about the time.
	histories, _ := st.Histories()
	for _, history := range histories {
		if candidate := history.newest(); !history.Simulated && candidate.Newest.After(newest.Newest) {
			newest = candidate
		}
	}
	return newest
}

// dated lists the sessions whose times matter.
func (h History) dated() []*Summary {
	withdrawals := h.Withdrawals()
	sessions := make([]*Summary, 0, len(h.Sessions))
	for i := range h.Sessions {
		session := &h.Sessions[i]
		_, isWithdrawn := withdrawals[session.Number]
		if !isWithdrawn && session.Kind != KindWithdrawal && session.Kind != KindLoss && !session.Started.IsZero() {
			sessions = append(sessions, session)
		}
	}
	return sessions
}

// latest is the time of the log's latest line.
func (s *Summary) latest() time.Time {
	if back := s.links.Back; back != nil && back.From.After(s.Updated) {
		return back.From
	}
	return s.Updated
}

// clockFaults names the logs that are dated in the future or run backwards.
func (h History) clockFaults() []Fault {
	var faults []Fault
	var future []*Summary
	// previous is the last log that is not in the future, and beforeFuture the last one before any is.
	var previous, beforeFuture *Summary
	horizon := h.horizon()
	for _, session := range h.dated() {
		if !horizon.IsZero() && session.latest().After(horizon) {
			if future == nil {
				beforeFuture = previous
			}
			future = append(future, session)
			continue
		}
		if previous != nil && session.Started.Before(previous.Started.Add(-clockSlack)) {
			faults = append(faults, backwardLog(previous, session))
		} else if session.links.Back != nil {
			faults = append(faults, backwardLines(session))
		}
		previous = session
	}
	if future != nil {
		faults = append(faults, h.futureLogs(beforeFuture, future))
	}
	return faults
}

// horizon is the latest time that a log can have. It is zero for a history without a clock.
func (h History) horizon() time.Time {
	if h.store == nil {
		return time.Time{}
	}
	now := h.store.now()
	if h.store.QueryClock == nil && now.Before(time.Now()) {
		// A program that asks no questions about its clock may have turned it back on purpose.
		now = time.Now()
	}
	return now.Add(clockSlack)
}

func backwardLog(previous, session *Summary) Fault {
	fault := misdated(DoubtBackwardLog, previous, session)
	fault.Text = fmt.Sprintf("session %d is dated %s, which is before session %d (%s), so one of their clocks was wrong",
		session.Number, minute(session.Started), previous.Number, minute(previous.Started))
	fault.From = earlier(previous.links.Since, session.links.Since)
	return fault
}

func backwardLines(session *Summary) Fault {
	back := session.links.Back
	fault := misdated(DoubtBackwardLog, session)
	fault.Text = fmt.Sprintf("the times in session %d run backwards, from %s to %s, so a clock was wrong",
		session.Number, minute(back.From), minute(back.To))
	fault.From = session.links.Since
	return fault
}

// futureLogs makes one fault of them all, since a clock that has lost its time puts every log in the future.
func (h History) futureLogs(previous *Summary, future []*Summary) Fault {
	fault := misdated(DoubtFutureLog, future...)
	newest := future[len(future)-1]
	subject := fmt.Sprintf("session %d is dated", newest.Number)
	if len(future) > 1 {
		subject = fmt.Sprintf("%d sessions, from %d to %d, are dated up to", len(future), future[0].Number, newest.Number)
	}
	fault.Text = fmt.Sprintf("%s %s, but this computer's clock reads %s",
		subject, minute(newest.latest()), minute(h.store.now()))
	if previous != nil {
		// They were really written at some time after the log before them.
		fault.From = earlier(previous.links.Since, future[0].links.Since)
	}
	return fault
}

// misdated is about the last of some sessions. A later check makes up for a
// misplaced check, but not for a misplaced repair, which calls for more (8.6).
func misdated(code DoubtCode, sessions ...*Summary) Fault {
	fault := Fault{Code: code, Session: sessions[len(sessions)-1].Number}
	for _, session := range sessions {
		// A drift study may have gone on after the later sessions that it vouches for.
		for _, mark := range session.links.Marks {
			fault.through = max(fault.through, mark.Session)
		}
		if session.Kind == KindRepair {
			fault.through = untilMended
		}
	}
	return fault
}

// setback is a step back in the times of one log's lines.
type setback struct {
	From time.Time `json:"from"`
	To   time.Time `json:"to"`
}

// setbackIn lets pass a clock that is put right by an hour or so in mid-session.
func setbackIn(log Log) *setback {
	latest := log.State.Header.Time
	for _, event := range log.Events {
		if latest.Sub(event.Time) > workingDay {
			return &setback{From: latest, To: event.Time}
		}
		if event.Time.After(latest) {
			latest = event.Time
		}
	}
	return nil
}
