package sessions

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions/internal/journal"
)

// start makes the header, now that it is known whether the session is simulated.
func (s *Session) start(request Request, link Link, simulated bool) (err error) {
	name := request.Setup.Name
	if s.history, err = s.store.HistoryOf(name, simulated); err != nil {
		return err
	}
	notes, err := s.store.admitWriter(s.history, request.Kind)
	if err != nil {
		return err
	}
	known := s.history
	if simulated && len(known.Sessions) == 0 {
		// A rehearsal may lean on the real setup, but never the other way round.
		if known, err = s.store.HistoryOf(name, false); err != nil {
			return err
		}
	}
	now := s.store.now()
	if err := checkPast(request.Date, now); err != nil {
		return err
	}
	// A session that is entered late rests on what held at its own date.
	standing := known.At(cmp.Or(request.Date, request.measured, now))
	header := Header{
		Format:        FormatVersion,
		Program:       "xpscal " + version,
		Standard:      Standard,
		Time:          now,
		Number:        s.history.nextNumber(),
		Kind:          request.Kind,
		Simulated:     simulated,
		Operator:      cmp.Or(request.Operator, DefaultOperator()),
		Feed:          link.Feed,
		IntervalKnown: known.At(now).Interval != nil,
		Date:          request.Date.UTC(),
		Run:           request.run,
	}
	s.history.link(&header)
	if err := header.describe(request, standing, link); err != nil {
		return s.explainSimulated(err, name, simulated)
	}
	// What the spectrometer's other setups say about it need not be asked again.
	if header.Setup.Spectrometer, err = s.history.particularsWith(header); err != nil {
		return err
	}
	if err := header.setPrecision(request.Precision, standing, known); err != nil {
		return s.explainSimulated(err, name, simulated)
	}
	s.accepting = strings.TrimSpace(request.Accept)
	if err := s.openDraft(header, link, standing); err != nil {
		return err
	}
	return s.write(notes...)
}

// describe gives the header its setup, and the part of it that the request states.
func (h *Header) describe(request Request, standing Standing, link Link) (err error) {
	switch h.Kind {
	case KindWithdrawal, KindAcceptance, KindLoss:
		// These must work on whatever the logs hold.
		h.Setup = standing.Setup
		h.Setup.Name = cmp.Or(h.Setup.Name, request.Setup.Name)
		return nil
	case KindSetup:
		h.Given = request.edits
		if source := h.Given.Source; source != "" && source.CheckMiddle(standing.Setup.Middle) != nil {
			h.Given.Middle = source.MiddleLine()
		}
		h.Setup = standing.Setup.edited(h.Given)
		h.Setup.Connection.Instrument = cmp.Or(h.Given.Connection.Instrument, h.Setup.Connection.Instrument)
		return h.Setup.Check()
	}
	h.Given = request.Setup
	h.Given.Name = ""
	h.Given.Connection = Connection{}
	h.Setup, err = request.Setup.completedFrom(standing.Setup)
	if err != nil || !h.Kind.measures() {
		return err
	}
	h.Setup.Connection = link.Connection
	return standing.checkInUse()
}

// setPrecision gives the header the σR and ε that the session rests on (8.6).
func (h *Header) setPrecision(declared *calc.Precision, standing Standing, known History) error {
	switch h.Kind {
	case KindCalibration, KindRepair, KindWithdrawal, KindAcceptance, KindLoss:
		return nil
	case KindSetup:
		if declared == nil {
			return nil
		}
	}
	// The session may bring a δ of its own, which failed rounds may meet.
	basis := standing.basis
	basis.setup.Delta = h.Setup.Delta
	if basis.hasFailed() {
		return fmt.Errorf("the setup %q failed its last seven rounds, so it needs a full calibration that passes, "+
			"or a δ of at least %.3f eV (8.8.5, 8.9.4)", h.Setup.Name, basis.failure.SmallestDelta)
	}
	if declared != nil && !basis.believes(*declared) {
		return fmt.Errorf("σR = %g eV and ε = %g eV are far under the %.4f and %.4f eV of this setup's own seven rounds; "+
			"leave them out, or calibrate again",
			declared.SigmaR, declared.Epsilon, basis.measured.SigmaR, math.Abs(basis.measured.Epsilon))
	}
	h.Precision = cmp.Or(declared, basis.precision, basis.borrowed)
	if h.Precision == nil {
		return fmt.Errorf("the setup %q %s, so %w", h.Setup.Name, standing.whyNoPrecision(), ErrNoPrecision)
	}
	h.Declares = declared != nil
	h.Declared = known.RoundsOf(*h.Precision) == nil
	if err := h.Precision.Check(h.Setup.Delta); err != nil {
		return err
	}
	if h.Precision.SigmaR < leastSigma {
		return fmt.Errorf("σR = %g eV cannot be: every measurement scatters, and no uncertainty of zero is quoted; "+
			"give σR as it was measured, at least %g eV", h.Precision.SigmaR, leastSigma)
	}
	return nil
}

func (s Standing) whyNoPrecision() string {
	for _, fact := range s.basis.open {
		if fact.Rounds != nil && fact.Weight == Doubtful {
			return fmt.Sprintf("has only the doubtful seven rounds of session %d, which nobody has accepted", fact.Session)
		}
	}
	if s.Repair != nil {
		return "was repaired or moved on " + dayOf(s.Repair.Time)
	}
	return "has no σR and ε yet"
}

func (s *Session) explainSimulated(err error, name string, simulated bool) error {
	if simulated || len(s.history.Sessions) > 0 {
		return err
	}
	if twin, _ := s.store.HistoryOf(name, true); len(twin.Sessions) > 0 {
		return fmt.Errorf("%w (%w)", err, ErrOnlySimulated)
	}
	return err
}

// openDraft opens a draft with its header.
func (s *Session) openDraft(header Header, link Link, standing Standing) error {
	object, err := json.Marshal(header)
	if err != nil {
		return err
	}
	line := journal.Seal("", object)
	s.state = newState(header)
	s.state.Hash = line.Hash
	s.held = []journal.Line{line}
	s.holding = true
	s.dated = header.Date
	s.path = filepath.Join(s.history.Dir, logName(header))
	var events []Event
	if link.Name != "" {
		events = append(events, Event{Type: EventConnection, Connection: &link})
	}
	if before := standing.Setup.Delta; before != 0 && before != header.Setup.Delta {
		events = append(events, Event{Type: EventDelta, Delta: &DeltaChange{From: before, To: header.Setup.Delta}})
	}
	for _, damage := range standing.Damage {
		events = append(events, Event{Type: EventNote, Text: "An earlier log cannot be read whole: " + damage})
	}
	news, err := s.hearSiblings()
	if err != nil {
		return err
	}
	return s.write(append(events, news...)...)
}
