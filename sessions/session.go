package sessions

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"

	"example.com/xpscal/calc/peak"
	"example.com/xpscal/sessions/internal/journal"
)

// ErrNotSaved means that the log could not be written, as on a full disk. The
// state is as it was, and the action can be tried again.
var ErrNotSaved = errors.New("the log cannot be written, so this step is not saved")

// Session adds to one log. State, Live, History and Standing may be called from
// any goroutine and never wait for the disk or the instrument; the other
// methods take turns.
type Session struct {
	store  *Store
	notice string
	bench  bench
	shown  atomic.Pointer[snapshot]

	turn    sync.Mutex
	history History
	state   State
	path    string
	lock    *flock.Flock
	writer  *journal.Writer
	// held gathers lines while a draft or a transaction is open; holding says that one is.
	held    []journal.Line
	holding bool
	// unsaved is a finished scan that the disk had no room for.
	unsaved []Event
	// dated is when the operator says that files and positions were measured, or zero.
	dated time.Time
}

// snapshot is what other goroutines see of a session.
type snapshot struct {
	state   State
	history History
	path    string
}

func newSession(store *Store) *Session {
	return &Session{store: store, bench: bench{changed: make(chan struct{}, 1)}}
}

// State is the state of what is safely on disk.
func (s *Session) State() State { return s.shown.Load().state }

// Path is where the log is.
func (s *Session) Path() string { return s.shown.Load().path }

// Notice is something that the operator should be told on resuming, or "".
func (s *Session) Notice() string { return s.notice }

// History is the setup's history, with this session as it stands.
func (s *Session) History() History {
	shown := s.shown.Load()
	return shown.history.with(shown.state, shown.path)
}

// Standing is how the setup stands now.
func (s *Session) Standing() Standing { return s.History().At(s.store.now()) }

// Close leaves the instrument safe and lets go of the log. Any Acquire must have
// been cancelled. An open session can be resumed later.
func (s *Session) Close() {
	s.turn.Lock()
	defer s.turn.Unlock()
	s.bench.close()
	if s.writer != nil {
		// Every line was synced when it was written.
		_ = s.writer.Close()
		_, _ = readHistory(s.history.Dir, s.history.Simulated) // refreshes the index
	}
	if s.lock != nil {
		_ = s.lock.Unlock()
	}
	s.writer, s.lock, s.holding = nil, nil, false
}

func (s *Session) publish() {
	s.shown.Store(&snapshot{s.state, s.history, s.path})
	s.bench.signal()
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

// commit puts a draft on disk in one piece.
func (s *Session) commit() (err error) {
	if s.lock, err = lock(s.history.Dir); err != nil {
		return err
	}
	current, err := readHistory(s.history.Dir, s.history.Simulated)
	if err != nil {
		return err
	}
	if current.nextNumber() != s.state.Header.Number {
		return errors.New("another xpscal has just added to this setup; try again")
	}
	if s.writer, err = journal.Create(s.path, s.held); err != nil {
		return fmt.Errorf("%w: %w", ErrNotSaved, err)
	}
	s.held, s.holding = nil, false
	s.publish()
	return nil
}

// atomically stores all that work writes, or none of it.
func (s *Session) atomically(work func() error) error {
	if s.holding {
		return work()
	}
	before := s.state
	s.holding = true
	err := work()
	lines := s.held
	s.held, s.holding = nil, false
	if err == nil {
		err = s.save(lines)
	}
	if err != nil {
		s.state = before
		return err
	}
	s.publish()
	return nil
}

func (s *Session) save(lines []journal.Line) error {
	if len(lines) == 0 {
		return nil
	}
	if s.writer == nil {
		return fmt.Errorf("%w: the session is closed", ErrNotSaved)
	}
	if err := s.writer.Append(lines); err != nil {
		return fmt.Errorf("%w: %w", ErrNotSaved, err)
	}
	return nil
}

// write folds events into the state and holds their lines for saving.
func (s *Session) write(events ...Event) error {
	s.state = s.state.detached()
	for _, event := range events {
		event.Seq, event.Time = s.state.Seq+1, s.store.now()
		object, err := json.Marshal(event)
		if err == nil {
			err = s.state.apply(event)
		}
		if err != nil {
			return err
		}
		line := journal.Seal(s.state.Hash, object)
		s.held, s.state.Hash = append(s.held, line), line.Hash
	}
	return nil
}

// do saves events together with the verdicts that follow from them.
func (s *Session) do(events ...Event) error {
	return s.atomically(func() error {
		for err := s.write(events...); ; err = s.write(events...) {
			if err == nil {
				events, err = s.consequence()
			}
			if err != nil || events == nil {
				return err
			}
		}
	})
}

// consequence is what the program itself has to record next, if anything.
func (s *Session) consequence() ([]Event, error) {
	state := s.state
	switch step := state.Step(); {
	case (step.Kind == StepPlace || step.Kind == StepScan) && s.store.now().Sub(state.dayStart) > workingDay:
		return []Event{{Type: EventOvernight}}, nil
	case step.Kind != StepJudge:
		return nil, nil
	case state.phase == PhaseRounds:
		rounds, err := state.judgeRounds()
		return []Event{{Type: EventRounds, Rounds: &rounds}}, err
	case state.answered[StepConclude] && state.Study == nil:
		study := state.Findings()
		return []Event{{Type: EventStudy, Study: &study}}, nil
	case !state.judged && !state.answered[StepConclude]:
		return s.judge(state.gather()), nil
	case state.Pending != nil:
		return []Event{s.adoption(0)}, nil
	}
	return []Event{{Type: EventEnd, End: Complete}}, nil
}

// judge assesses positions against the correction in force when they were measured.
func (s *Session) judge(check Check) []Event {
	history, setup := s.history.with(s.state, s.path), s.state.Setup
	check = check.against(history.At(check.Measured), setup.Delta).assess(setup.Source, setup.Delta, s.state.Precision())
	events := []Event{{Type: EventCheck, Check: &check}}
	if check.Suspect() {
		events = append(events, Event{Type: EventDeviation, Deviation: &peak.Deviation{
			Code: "suspect_slope", Cure: "Look for a typing slip or a wrong peak.",
			Text: fmt.Sprintf("gold is off by %+.3f eV but copper by %+.3f eV", check.Drift.Gold, check.Drift.Copper),
		}})
	}
	if apart := check.spread(); !check.Explains(apart) {
		events = append(events, Event{Type: EventDeviation, Deviation: &peak.Deviation{
			Code: "repeats_disagree", Cure: "Check the positioning and the warm-up, and measure again.",
			Text: fmt.Sprintf("two repeats of a line are %.3f eV apart, far more than σR = %.4f eV allows, so U95 may be too small", apart, check.SigmaR),
		}})
	}
	return events
}

// adoption records the pending correction, and whether it has to be confirmed.
func (s *Session) adoption(knob float64) Event {
	now := s.store.now()
	adoption := s.state.adopt(now)
	proven := s.history.with(s.state, s.path).At(now).proven[adoption.TouchesInstrument()]
	adoption.Unproven, adoption.Knob = !proven || s.state.LastCheck().Suspect(), knob
	return Event{Type: EventCorrection, Correction: &adoption}
}
