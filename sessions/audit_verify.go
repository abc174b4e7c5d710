package sessions

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/instrument"
)

// Audit is what Verify found in one log.
type Audit struct {
	Path      string `json:"path"`
	Setup     string `json:"setup"`
	Session   int    `json:"session"`
	Simulated bool   `json:"simulated"`
	Hash      string `json:"hash"`
	// Spectra and Verdicts count what was recomputed; Typed what has no spectrum.
	Spectra  int `json:"spectra"`
	Typed    int `json:"typed"`
	Verdicts int `json:"verdicts"`
	// Torn is true when the last line was cut short, which is no fault.
	Torn     bool     `json:"torn"`
	Problems []string `json:"problems"`
	// Remarks name what is no failure: copies of logs, and losses that are on the record.
	Remarks []string `json:"remarks,omitempty"`
}

// Verify checks the hash chain of each of the setup's logs and the links
// between them, and works out every figure again from the raw spectra. It does
// not use the index.
func (h History) Verify() ([]Audit, error) {
	_, audits, err := h.verify()
	return audits, err
}

// verify also returns the history as the logs have it. There is one audit for each of its sessions.
func (h History) verify() (History, []Audit, error) {
	// A drift study can be judged by a correction that a later session adopted, so all are read first.
	fresh, err := h.reread()
	if err != nil {
		return fresh, nil, err
	}
	name := fresh.Name()
	known := fresh.auditGrounds()
	var audits []Audit
	var previous Log
	for i, summary := range fresh.Sessions {
		if err := fresh.store.watch(Progress{Work: Verifying, Done: i, Total: len(fresh.Sessions)}); err != nil {
			return fresh, nil, err
		}
		// Any damage is among the faults.
		log, _ := ReadLog(fresh.Path(summary))
		audit := Audit{
			Path: log.Path, Setup: name, Session: summary.Number, Simulated: h.Simulated,
			Hash: summary.Hash, Torn: summary.Torn, Problems: []string{},
		}
		if header := log.State.Header; header.Format != 0 {
			if !fresh.isLinked(header, previous) {
				audit.fault(0, "the log of session %d, which this one follows, is missing, cut short or changed", header.Number-1)
			}
			audit.replay(log, known)
		}
		audits = append(audits, audit)
		previous = log
	}
	fresh.enterFaults(audits)
	return fresh, audits, nil
}

// isLinked reports whether the log before has the line that a header follows, or is excused.
func (h History) isLinked(header Header, previous Log) bool {
	number := header.Number - 1
	isExcused := h.isLost(number) || h.has(DoubtUnreadableLog, number)
	return header.Follows == "" || isExcused || previous.contents.Holds(header.Follows)
}

// enterFaults gives each fault to the audit of its session, or else of the next one that has a log.
func (h History) enterFaults(audits []Audit) {
	if len(audits) == 0 {
		return
	}
	for _, fault := range h.Faults() {
		i, _ := slices.BinarySearchFunc(audits, fault.Session, func(a Audit, number int) int { return a.Session - number })
		i = min(i, len(audits)-1)
		audit := &audits[i]
		switch {
		case fault.Code == DoubtDamagedLog:
			audit.Problems = slices.Insert(audit.Problems, 0, h.Sessions[i].Damage)
		case fault.Code == DoubtLostLog:
			audit.Remarks = append(audit.Remarks, fault.Text)
		case !fault.doubt().Grave:
			audit.Remarks = append(audit.Remarks, fault.withCure())
		default:
			audit.Problems = append(audit.Problems, fault.withCure())
		}
	}
}

// auditGrounds is what a log may rest on that other logs hold.
type auditGrounds struct {
	History
	// isPartial is true when such a log may be one that is excused.
	isPartial bool
}

func (h History) auditGrounds() auditGrounds {
	isExcused := func(fault Fault) bool { return fault.Code == DoubtLostLog || fault.Code == DoubtUnreadableLog }
	return auditGrounds{History: h, isPartial: slices.ContainsFunc(h.faults, isExcused)}
}

func (a *Audit) fault(seq int, format string, args ...any) {
	a.Problems = append(a.Problems, fmt.Sprintf("%s: line %d: ", a.Path, seq+1)+fmt.Sprintf(format, args...))
}

func (a *Audit) replay(log Log, history auditGrounds) {
	state := newState(log.State.Header)
	if header := state.Header; header.Precision != nil && !header.Declared && !header.Simulated &&
		!history.isPartial && history.RoundsOf(*header.Precision) == nil {
		a.fault(0, "no seven rounds of this setup gave the σR and ε that the session rests on")
	}
	for _, event := range log.Events {
		if err := a.recompute(state, event, history); err != nil {
			a.fault(event.Seq, "%v", err)
		}
		// ReadLog has already applied these events without an error.
		_ = state.apply(event)
	}
}

func (a *Audit) recompute(state State, event Event, history auditGrounds) error {
	if event.Scan != nil {
		return a.recomputeScan(state, *event.Scan)
	}
	var err error
	switch {
	case event.Rounds != nil:
		var rounds Rounds
		if state.phase != PhaseRounds {
			return fmt.Errorf("a verdict on seven rounds in a session of the kind %q", state.Header.Kind)
		} else if rounds, err = state.judgeRounds(); err == nil {
			err = agree("the verdict on the seven rounds", *event.Rounds, rounds)
		}
	case event.Check != nil:
		err = recomputeCheck(state, *event.Check, history)
	case event.Correction != nil && state.Pending == nil:
		err = errors.New("a correction that was never chosen")
	case event.Correction != nil:
		err = recomputeAdoption(state, event)
	case event.Study != nil:
		err = agree("the drift study", *event.Study, state.Findings())
	case event.Secondary != nil:
		var point Secondary
		if point, err = event.Secondary.judge(state); err == nil {
			err = agree(point.Name, [2]float64{event.Secondary.Measured, event.Secondary.Epsilon}, [2]float64{point.Measured, point.Epsilon})
		}
	default:
		return nil
	}
	a.Verdicts++
	return err
}

func (a *Audit) recomputeScan(state State, logged Scan) error {
	switch {
	case logged.Spectrum == nil:
		a.Typed++
		return nil
	case logged.Problem != "" || logged.Purpose == instrument.Search:
		return nil
	}
	a.Spectra++
	again := logged
	again.Position, again.Cleanliness = nil, nil
	if err := again.read(state.Setup, state.format().survey); err != nil {
		return fmt.Errorf("%s: %w", logged.Label(), err)
	}
	if logged.Position != nil && again.Position != nil {
		// The wording of a deviation may change between versions; the figures may not.
		again.Position.Deviations = logged.Position.Deviations
	}
	if err := agree(logged.Label(), logged.Position, again.Position); err != nil {
		return err
	}
	return agree(logged.Label(), logged.Cleanliness, again.Cleanliness)
}

func recomputeAdoption(state State, event Event) error {
	logged := *event.Correction
	again := state.adopt(logged.Since)
	again.Unproven, again.Knob = logged.Unproven, logged.Knob
	// The minute allows for a clock that was set while the line was being written.
	if state.isAdjustedNow() && event.Time.Sub(logged.Since).Abs() > time.Minute {
		return errors.New("a change of work function is dated otherwise than its line")
	}
	return agree("the correction", logged, again)
}

func recomputeCheck(state State, logged Check, history auditGrounds) error {
	again := logged
	if logged.Phase != PhaseImported {
		again = state.gather()
		again.InForce, again.Before = logged.InForce, logged.Before
	}
	if len(again.Gold) == 0 || len(again.Copper) == 0 {
		return errors.New("a check without measurements")
	}
	if err := agree("the check", logged, again.assess(state.Setup.Source, state.Setup.Delta, state.Precision())); err != nil {
		return err
	}
	if !history.isPartial && !history.adopts(logged.InForce, logged.Measured) {
		return errors.New("the check is judged by a correction that no log of this setup adopts")
	}
	return nil
}
