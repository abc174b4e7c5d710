package sessions

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"example.com/xpscal/sessions/internal/access"
)

// A running session tells other logins about itself through a file beside its
// log. They only read it, so they need no lock and cannot disturb the run. It is
// no part of the record, and can be deleted at any time.
const (
	presenceName = "running.cache"
	// presencePeriod is how often the file is written while something changes,
	// and heartbeat how often otherwise.
	presencePeriod = 400 * time.Millisecond
	heartbeat      = 10 * time.Second
	// presenceLife is how long the file is believed after its last heartbeat.
	presenceLife    = 45 * time.Second
	largestPresence = 8 << 20
)

// Presence is a session that is running now, as another login sees it.
type Presence struct {
	Session  int       `json:"session"`
	Kind     Kind      `json:"kind"`
	Operator string    `json:"operator"`
	Step     string    `json:"step"`
	Host     string    `json:"host"`
	Process  int       `json:"process"`
	Time     time.Time `json:"time"`
	// Live is what its instrument is doing.
	Live Live `json:"live"`
}

// Running finds the setup's session that an xpscal has open now, if any.
func (h History) Running() (Presence, bool) {
	if h.Dir == "" {
		return Presence{}, false
	}
	return presenceIn(h.Dir)
}

func presenceIn(dir string) (Presence, bool) {
	path := filepath.Join(dir, presenceName)
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return Presence{}, false
	}
	file, err := os.Open(path)
	if err != nil {
		return Presence{}, false
	}
	defer file.Close()
	var presence Presence
	if json.NewDecoder(io.LimitReader(file, largestPresence)).Decode(&presence) != nil {
		return Presence{}, false
	}
	// The writer's clock or the share's may differ from ours, but seldom both.
	isFresh := time.Since(presence.Time).Abs() < presenceLife || time.Since(info.ModTime()).Abs() < presenceLife
	if !isFresh || presence.hasDied() {
		return Presence{}, false
	}
	if !presence.Live.isDrawable() {
		presence.Live = Live{}
	}
	return presence, true
}

// hasDied can be told only on the same computer.
func (p Presence) hasDied() bool {
	if host, _ := os.Hostname(); host != p.Host {
		return false
	}
	process, err := os.FindProcess(p.Process)
	if err != nil {
		return true
	}
	defer func() { _ = process.Release() }()
	return errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}

// isDrawable guards against a file that is not as xpscal wrote it.
func (l Live) isDrawable() bool {
	return len(l.BE) == len(l.Signal) && (l.Scan == nil || l.Scan.Step > 0 && l.Scan.Channels() > 0)
}

// beacon keeps a session's Presence up to date.
type beacon struct{ stop, stopped chan struct{} }

// announce starts the beacon, once the session is open and on disk.
func (s *Session) announce() {
	if s.beacon != nil || s.writer == nil || s.state.Outcome != "" {
		return
	}
	s.beacon = &beacon{stop: make(chan struct{}), stopped: make(chan struct{})}
	go s.beacon.run(s)
}

func (s *Session) stopAnnouncing() {
	if s.beacon != nil {
		close(s.beacon.stop)
		<-s.beacon.stopped
		s.beacon = nil
	}
}

// run ignores every failure to write: the session must not depend on being seen.
func (b *beacon) run(session *Session) {
	defer close(b.stopped)
	var path string
	var written []byte
	var writtenAt time.Time
	for {
		select {
		case <-b.stop:
			_ = os.Remove(path)
			return
		case <-time.After(presencePeriod):
		}
		// A rehearsal moves the log to another folder.
		if current := filepath.Join(filepath.Dir(session.Path()), presenceName); current != path {
			_ = os.Remove(path)
			path = current
		}
		presence := session.presence()
		undated, _ := json.Marshal(presence)
		if bytes.Equal(undated, written) && time.Since(writtenAt) < heartbeat {
			continue
		}
		written = undated
		writtenAt = time.Now()
		presence.Time = writtenAt
		if dated, err := json.Marshal(presence); err == nil {
			_ = access.ReplaceUnsynced(path, dated)
		}
	}
}

func (s *Session) presence() Presence {
	state := s.State()
	host, _ := os.Hostname()
	live := s.Live()
	if live.Scan == nil {
		// The log has the finished scan.
		live.BE = nil
		live.Signal = nil
	}
	return Presence{
		Session:  state.Header.Number,
		Kind:     state.Header.Kind,
		Operator: state.Operator(),
		Step:     state.Step().String(),
		Host:     host,
		Process:  os.Getpid(),
		Live:     live,
	}
}
