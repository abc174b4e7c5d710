package sessions

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"

	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/sessions/internal/journal"
)

// Resume takes up an open session where it stopped. It does not connect until a
// scan is needed.
func (st *Store) Resume(history History, number int) (_ *Session, err error) {
	session := newSession(st)
	defer func() {
		if err != nil {
			session.Close()
		}
	}()
	if session.lock, err = lock(history.Dir); err != nil {
		return nil, err
	}
	if session.history, err = readHistory(history.Dir, history.Simulated); err != nil {
		return nil, err
	}
	for _, summary := range session.history.Open() {
		if summary.Number == number {
			return session, session.reopen(history.Path(summary))
		}
	}
	return nil, fmt.Errorf("session %d of %q has ended, or a later one has overtaken it", number, history.Name())
}

// ResumeLike resumes the open session that a request without an operator would
// repeat: one of its kind, with its settings and instrument, begun this working
// day. An open drift study is resumed at any age, and may be given files. It
// returns nil when there is none.
func (st *Store) ResumeLike(request Request) (*Session, error) {
	spec, err := connect.Absolute(cmp.Or(request.Setup.Connection.Instrument, Manual))
	if err != nil {
		return nil, err
	}
	unstated := request.Setup.Connection.Instrument == ""
	for _, simulated := range []bool{request.Simulated, true} {
		history, err := st.HistoryOf(request.Setup.Name, simulated)
		if err != nil {
			return nil, err
		}
		for _, open := range history.Open() {
			study := open.Kind == KindStudy
			sameFeed := unstated || spec == open.Setup.Connection.Instrument && spec != Manual || study && spec == Manual && simulated == request.Simulated
			if open.Kind == request.Kind && sameFeed && (study || st.now().Sub(open.Started) < workingDay) && request.agreesWith(history.Path(open)) {
				session, err := st.Resume(history, open.Number)
				if err != nil {
					return nil, err
				}
				session.accepting = strings.TrimSpace(request.Accept)
				if err := session.HandOver(cmp.Or(request.Operator, session.State().Operator())); err != nil {
					session.Close()
					return nil, err
				}
				return session, nil
			}
		}
		if unstated && len(history.Sessions) > 0 {
			break
		}
	}
	return nil, nil
}

// agreesWith reports whether all that the request states is so in a log.
func (r Request) agreesWith(path string) bool {
	log, readErr := ReadLog(path)
	merged, err := r.Setup.over(log.State.Setup)
	merged.Connection = log.State.Setup.Connection
	return cmp.Or(readErr, err) == nil && reflect.DeepEqual(merged, log.State.Setup) && (r.Precision == nil || *r.Precision == log.State.Precision())
}

func (s *Session) reopen(path string) error {
	log, err := ReadLog(path)
	if err != nil {
		return err
	}
	if s.writer, err = journal.Open(path, log.contents); err != nil {
		return err
	}
	s.path, s.state = path, log.State
	if s.state.Header.Kind != KindStudy {
		s.dated = s.state.Header.Date
	}
	s.publish()
	if log.Torn() {
		s.notice = "The last line of the log was cut short. It had not been shown as saved, and is set aside in " + journal.TornPath(path, log.contents) + "."
		return s.do(Event{Type: EventNote, Text: s.notice})
	}
	return s.do()
}
