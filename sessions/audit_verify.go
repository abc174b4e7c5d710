package sessions

import (
	"fmt"
	"slices"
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
