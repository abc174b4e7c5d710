package sessions

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/user"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/connect"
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
	// Accept, when not empty, is the operator's reason for taking the session's
	// measurements to be sound, whatever doubts they raise.
	Accept string

	// measured is the date that files or a table give. edits are those of EditSetup.
	measured time.Time
	edits    Setup
	// run and group are set for a part of a run of several setups.
	run   *JointRun
	group *Group
}

// Begin connects to the setup's instrument, if it has one, and starts a log.
// After an error nothing has been stored.
func (st *Store) Begin(ctx context.Context, request Request) (*Session, error) {
	return st.open(ctx, request, func(*Session) error { return nil })
}

// storeWhole stores a session in one piece or not at all, and returns it closed.
func (st *Store) storeWhole(request Request, fill func(*Session) error) (*Session, error) {
	session, err := st.open(context.Background(), request, fill)
	if err != nil {
		return nil, err
	}
	session.Close()
	return session, nil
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
		history, err := st.HistoryOf(request.Setup.Name, true)
		if err != nil || len(history.Sessions) > 0 {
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
	if request.group != nil {
		request.group.enrol(session)
	}
	if err := CheckName(request.Setup.Name); err != nil {
		return session, err
	}
	known, err := st.HistoryFor(request)
	if err != nil {
		return session, err
	}
	if request.Kind.amends() {
		return session, session.start(request, Link{Feed: FeedManual}, request.Simulated)
	}
	setup, err := st.completeSetup(request, known)
	if err != nil {
		return session, err
	}
	known, err = st.withSimulatedKin(known, setup)
	if err != nil {
		return session, err
	}
	if request.ExactGauge {
		setup.Connection.Gauge = request.Setup.Connection.Gauge
	}
	if !request.Kind.measures() {
		link := Link{Connection: setup.Connection, Feed: FeedManual}
		return session, session.start(request, link, request.Simulated)
	}
	return session, session.connectAndStart(ctx, request, setup, known)
}

// connectAndStart connects first, since only the instrument can say whether it is a simulator.
func (s *Session) connectAndStart(ctx context.Context, request Request, setup Setup, known History) error {
	link, isSimulator, err := s.bench.open(ctx, setup, known, s.store.now(), s.store.Now)
	if err != nil {
		return err
	}
	if request.Unattended && link.Feed == FeedManual {
		return ErrNoInstrument
	}
	if request.Simulated && !isSimulator && link.Feed == FeedLive {
		return errors.New("a real instrument cannot be driven for a simulated setup")
	}
	return s.start(request, link, isSimulator || request.Simulated)
}

// completeSetup fills what a request leaves open about its setup.
func (st *Store) completeSetup(request Request, known History) (Setup, error) {
	setup, err := request.Setup.completedFrom(known.Setup())
	switch {
	case err == nil:
		return setup, nil
	case len(known.Sessions) == 0:
		return setup, fmt.Errorf("%w%s", err, st.renamedHint(request.Setup.Name))
	case request.Setup.Connection.Instrument != "" && known.Simulated:
		// A rehearsal under this name does not bind the real setup.
		return request.Setup.completedFrom(Setup{})
	}
	return setup, err
}

// withSimulatedKin lets a setup that is about to join a simulated spectrometer
// find its work function as the other setups left it.
func (st *Store) withSimulatedKin(known History, setup Setup) (History, error) {
	if setup.Spectrometer.Name == "" || !connect.Simulated(setup.Connection.Instrument) {
		return known, nil
	}
	simulated, err := st.HistoryOf(setup.Name, true)
	if err == nil {
		simulated, err = simulated.linkedTo(setup.Spectrometer)
	}
	known.kin = simulated.kin
	return known, err
}

func (k Kind) amends() bool {
	return k == KindWithdrawal || k == KindAcceptance || k == KindSetup || k == KindLoss
}

func (k Kind) measures() bool { return k == KindCalibration || k == KindCheck || k == KindStudy }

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
