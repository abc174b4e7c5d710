package sessions

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/sessions/internal/journal"
)

// Request describes a session to begin.
type Request struct {
	Kind Kind
	// Setup needs a name. What it leaves open comes from the stored setup.
	Setup    Setup
	Operator string
	// Precision is for a setup that was characterised elsewhere.
	Precision *calc.Precision
	// Date is when files or typed positions were measured, if not now.
	Date time.Time
	// Simulated asks for the simulated setup of that name. A simulator implies it.
	Simulated bool
	// ExactGauge makes an empty gauge mean none, not the one of last time.
	ExactGauge bool
	// Unattended refuses a setup that has no instrument to drive.
	Unattended bool
}

// Begin connects to the setup's instrument, if it has one, and starts a log.
// After an error nothing has been stored.
func (st *Store) Begin(ctx context.Context, request Request) (*Session, error) {
	return st.open(ctx, request, func(*Session) error { return nil })
}

// whole stores a session in one piece or not at all, and returns it closed.
func (st *Store) whole(request Request, fill func(*Session) error) (*Session, error) {
	session, err := st.open(context.Background(), request, fill)
	if err == nil {
		session.Close()
	}
	return session, err
}

// open puts a new session on disk once fill has done its part.
func (st *Store) open(ctx context.Context, request Request, fill func(*Session) error) (*Session, error) {
	session, err := st.draft(ctx, request)
	if err == nil {
		err = fill(session)
	}
	if err == nil {
		err = session.commit()
	}
	if err != nil {
		session.Close()
		return nil, err
	}
	return session, nil
}

// HistoryFor is the history that a request most likely continues: the simulated
// one if it asks for that, or else the real one. It is empty for a new setup.
func (st *Store) HistoryFor(request Request) (History, error) {
	if request.Simulated || connect.Simulated(request.Setup.Connection.Instrument) {
		if history, err := st.HistoryOf(request.Setup.Name, true); err != nil || len(history.Sessions) > 0 {
			return history, err
		}
	}
	history, err := st.History(request.Setup.Name)
	if errors.Is(err, ErrNoSetup) {
		err = nil
	}
	return history, err
}

// draft prepares a session that is not on disk until it is committed.
func (st *Store) draft(ctx context.Context, request Request) (*Session, error) {
	session := newSession(st)
	if err := CheckName(request.Setup.Name); err != nil {
		return session, err
	}
	known, err := st.HistoryFor(request)
	if err != nil {
		return session, err
	}
	setup, err := request.Setup.over(known.Setup())
	if err != nil && (request.Setup.Connection.Instrument == "" || !known.Simulated) {
		return session, err
	}
	if err != nil {
		// A rehearsal under this name does not bind the real setup.
		if setup, err = request.Setup.over(Setup{}); err != nil {
			return session, err
		}
	}
	if request.ExactGauge {
		setup.Connection.Gauge = request.Setup.Connection.Gauge
	}
	link := Link{Connection: setup.Connection, Feed: FeedManual}
	simulated := request.Simulated
	if request.Kind.measures() {
		if link, simulated, err = session.bench.open(ctx, setup, known, st.now(), st.Now); err != nil {
			return session, err
		}
		if request.Unattended && link.Feed == FeedManual {
			return session, errNoInstrument
		}
		if request.Simulated && !simulated && link.Feed == FeedLive {
			return session, errors.New("a real instrument cannot be driven for a simulated setup")
		}
		simulated = simulated || request.Simulated
	}
	return session, session.start(request, link, simulated)
}

func (k Kind) measures() bool { return k == KindCalibration || k == KindCheck || k == KindStudy }

// start makes the header, now that it is known whether the session is simulated.
func (s *Session) start(request Request, link Link, simulated bool) (err error) {
	if s.history, err = s.store.HistoryOf(request.Setup.Name, simulated); err != nil {
		return err
	}
	basis := s.history
	if simulated && len(basis.Sessions) == 0 {
		// A rehearsal may lean on the real setup, but never the other way round.
		if basis, err = s.store.HistoryOf(request.Setup.Name, false); err != nil {
			return err
		}
	}
	now := s.store.now()
	standing := basis.At(now)
	if basis.Setup().Name == "" {
		standing.Setup = Setup{}
	}
	setup, err := request.Setup.over(standing.Setup)
	if err != nil {
		return s.explainSimulated(err, request.Setup.Name, simulated)
	}
	if request.Kind.measures() {
		setup.Connection = link.Connection
	}
	header := Header{
		Format: FormatVersion, Program: "xpscal " + version, Standard: Standard, Time: now, Number: s.history.nextNumber(),
		Kind: request.Kind, Simulated: simulated, Operator: cmp.Or(request.Operator, DefaultOperator()),
		Setup: setup, Feed: link.Feed, IntervalKnown: standing.Interval != nil, Date: request.Date.UTC(),
	}
	if header.Date.After(now) {
		return fmt.Errorf("the date %s has not come yet", request.Date.Format(time.DateOnly))
	}
	if previous := last(s.history.Sessions); previous != nil {
		header.Follows = previous.Hash
	}
	if err := header.rest(request.Precision, standing); err != nil {
		return s.explainSimulated(err, request.Setup.Name, simulated)
	}
	return s.head(header, link, standing)
}

// rest gives the header the σR and ε that the session rests on (8.6).
func (h *Header) rest(declared *calc.Precision, standing Standing) error {
	if h.Kind == KindCalibration || h.Kind == KindRepair {
		return nil
	}
	h.Precision = cmp.Or(declared, standing.Precision)
	if h.Precision == nil {
		why := "has no σR and ε yet"
		if standing.State == Unfit {
			why = "failed its last seven rounds"
		} else if standing.Repair != nil {
			why = "was repaired or moved on " + standing.Repair.Time.Local().Format(time.DateOnly)
		}
		return fmt.Errorf("the setup %q %s, so it needs a full calibration (8.6): run xpscal calibrate, or give --sigma-r and --epsilon if they were found elsewhere",
			h.Setup.Name, why)
	}
	h.Declared = standing.Rounds == nil || standing.Rounds.Precision != *h.Precision
	return h.Precision.Check(h.Setup.Delta)
}

func (s *Session) explainSimulated(err error, name string, simulated bool) error {
	if twin, _ := s.store.HistoryOf(name, true); !simulated && len(s.history.Sessions) == 0 && len(twin.Sessions) > 0 {
		return fmt.Errorf("%w (its sessions so far are simulated, and never count towards a real setup; --simulated adds to them)", err)
	}
	return err
}

// DefaultOperator is the name that the user is logged in with.
func DefaultOperator() string {
	if name := cmp.Or(os.Getenv("USER"), os.Getenv("USERNAME")); name != "" {
		return name
	}
	if account, err := user.Current(); err == nil {
		return account.Username
	}
	return "not given"
}

// head opens a draft with its header.
func (s *Session) head(header Header, link Link, standing Standing) error {
	object, err := json.Marshal(header)
	if err != nil {
		return err
	}
	line := journal.Seal("", object)
	s.state, s.held, s.holding = newState(header), []journal.Line{line}, true
	s.dated = header.Date
	s.state.Hash, s.path = line.Hash, filepath.Join(s.history.Dir, logName(header))
	var events []Event
	if link.Name != "" {
		events = append(events, Event{Type: EventConnection, Connection: &link})
	}
	if before := standing.Setup.Delta; before != 0 && before != header.Setup.Delta {
		events = append(events, Event{Type: EventDelta, Delta: &DeltaChange{before, header.Setup.Delta}})
	}
	for _, damage := range standing.Damage {
		events = append(events, Event{Type: EventNote, Text: "An earlier log cannot be read whole: " + damage})
	}
	return s.write(events...)
}
