package kit

import (
	"os"
	"sync"
	"time"
)

// spoolLimit is several full frames of a large terminal.
const spoolLimit = 128 << 10

// spool stands between Bubble Tea and the terminal, and never blocks a writer.
// Without it a stalled SSH link freezes the loop, and Ctrl-C with it. When the
// terminal falls far behind, old frames are dropped and the screen is repainted.
type spool struct {
	terminal *os.File
	wake     chan struct{}
	drained  chan struct{}

	mu       sync.Mutex
	pending  []byte
	dropped  bool
	finished bool
}

func newSpool(terminal *os.File) *spool {
	return &spool{terminal: terminal, wake: make(chan struct{}, 1), drained: make(chan struct{})}
}

// Fd, Read and Close let Bubble Tea see that this is a terminal.
func (s *spool) Fd() uintptr                { return s.terminal.Fd() }
func (s *spool) Read(p []byte) (int, error) { return s.terminal.Read(p) }
func (s *spool) Close() error               { return nil }

func (s *spool) Write(p []byte) (int, error) {
	s.mu.Lock()
	if len(s.pending) > spoolLimit {
		s.pending, s.dropped = nil, true
	}
	s.pending = append(s.pending, p...)
	s.mu.Unlock()
	s.nudge()
	return len(p), nil
}

func (s *spool) nudge() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

func (s *spool) drain(repaint func()) {
	defer close(s.drained)
	for range s.wake {
		s.mu.Lock()
		pending, dropped, finished := s.pending, s.dropped, s.finished
		s.pending, s.dropped = nil, false
		s.mu.Unlock()
		// A terminal that has gone sends SIGHUP, which ends the program.
		_, _ = s.terminal.Write(pending)
		if finished {
			return
		}
		if dropped {
			repaint()
		}
	}
}

// finish waits for the last bytes, but not for a terminal that is not reading.
func (s *spool) finish(patience time.Duration) {
	s.mu.Lock()
	s.finished = true
	s.mu.Unlock()
	s.nudge()
	select {
	case <-s.drained:
	case <-time.After(patience):
	}
}
