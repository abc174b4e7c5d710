package sessions

import (
	"sync"
	"sync/atomic"
	"time"

	"example.com/xpscal/sessions/internal/journal"
)

// Session adds to one log. State, Live, History and Standing may be called from
// any goroutine and never wait for the disk or the instrument; the other
// methods take turns.
type Session struct {
	store  *Store
	notice string
	bench  bench
	beacon *beacon
	shown  atomic.Pointer[snapshot]

	// group is nil for a session that runs alone. Its sessions share one turn.
	group   *Group
	leftOut atomic.Pointer[error]

	turn    *sync.Mutex
	history History
	state   State
	path    string
	lock    *setupLock
	writer  *journal.Writer
	// held gathers lines while a draft or a transaction is open; holding says that one is.
	held    []journal.Line
	holding bool
	resumed resumption
	// unsaved is a finished scan that the disk had no room for.
	unsaved []Event
	// dated is when the operator says that files and positions were measured, or zero.
	dated time.Time
	// accepting is the reason for accepting each verdict in advance, or "".
	accepting string
	// mover is nil when the operator positions the foils.
	mover Mover
	// placement is the last of its group's positionings that the session took up.
	placement int
}

// snapshot is what other goroutines see of a session.
type snapshot struct {
	state   State
	history History
	path    string
}

func newSession(store *Store) *Session {
	return &Session{
		store: store,
		turn:  new(sync.Mutex),
		bench: bench{changed: make(chan struct{}, 1), parted: store.Parted},
	}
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
	return shown.history.including(shown.state, shown.path)
}

// Standing is how the setup stands now.
func (s *Session) Standing() Standing { return s.History().At(s.store.now()) }

// Close leaves the instrument safe and lets go of the log. Any Acquire must have
// been cancelled. An open session can be resumed later.
func (s *Session) Close() {
	if s.group != nil {
		s.group.Close()
		return
	}
	s.turn.Lock()
	defer s.turn.Unlock()
	s.closeAlone()
}

func (s *Session) closeAlone() {
	s.disconnect()
	s.stopAnnouncing()
	s.releaseLog()
}

func (s *Session) publish() {
	s.shown.Store(&snapshot{state: s.state, history: s.history, path: s.path})
	s.bench.signal()
	s.announce()
}
