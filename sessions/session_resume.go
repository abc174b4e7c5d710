package sessions

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/sessions/internal/journal"
)

// Resume takes up an open session where it stopped. It does not connect until a
// scan is needed. One that shared its run with other setups brings its Group with it.
func (st *Store) Resume(history History, number int) (*Session, error) {
	if open, _ := history.Session(number); open.Run != nil {
		return st.resumeGroup(history, open)
	}
	session := newSession(st)
	if err := session.resume(history, number); err != nil {
		session.Close()
		return nil, err
	}
	return session, nil
}

// resumption is what the first line after resuming says of the setup's other logs.
type resumption struct {
	seq     int
	vouches *Marks
}

func (s *Session) resume(history History, number int) (err error) {
	s.lock, err = lock(history.Dir)
	if err != nil {
		return err
	}
	s.history, err = s.store.readHistory(history.Dir, history.Simulated)
	if err != nil {
		return err
	}
	open := s.history.Open()
	i := slices.IndexFunc(open, func(summary Summary) bool { return summary.Number == number })
	if i < 0 {
		return errNotOpen(history, number)
	}
	notes, err := s.store.admitWriter(s.history, open[i].Kind)
	if err != nil {
		return err
	}
	return s.reopen(s.history.Path(open[i]), notes)
}

func errNotOpen(history History, number int) error {
	return fmt.Errorf("session %d of %q has ended, or a later one has overtaken it", number, history.Name())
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
	for _, simulated := range []bool{request.Simulated, true} {
		history, err := st.HistoryOf(request.Setup.Name, simulated)
		if err != nil {
			return nil, err
		}
		for _, open := range history.Open() {
			isRecent := open.Kind == KindStudy || st.now().Sub(open.Started) < workingDay
			isAlike := open.Kind == request.Kind && request.feeds(open, spec)
			if isRecent && isAlike && request.agreesWith(history.Path(open)) {
				return st.resumeFor(request, history, open.Number)
			}
		}
		if request.Setup.Connection.Instrument == "" && len(history.Sessions) > 0 {
			break
		}
	}
	return nil, nil
}

// resumeFor resumes a session with the request's operator and acceptance.
func (st *Store) resumeFor(request Request, history History, number int) (*Session, error) {
	session, err := st.Resume(history, number)
	if err != nil {
		return nil, err
	}
	for _, resumed := range session.everyOpen() {
		resumed.accepting = strings.TrimSpace(request.Accept)
	}
	if err := session.HandOver(cmp.Or(request.Operator, session.State().Operator())); err != nil {
		session.Close()
		return nil, err
	}
	return session, nil
}

// feeds reports whether the request's instrument, whose full spec is given, can go on with an open session.
func (r Request) feeds(open Summary, spec string) bool {
	switch {
	case r.Setup.Connection.Instrument == "":
		return true
	case spec == Manual:
		return open.Kind == KindStudy && open.Simulated == r.Simulated
	}
	return spec == open.Setup.Connection.Instrument
}

// agreesWith reports whether all that the request states is so in a log.
func (r Request) agreesWith(path string) bool {
	log, err := ReadLog(path)
	if err != nil {
		return false
	}
	merged, err := r.Setup.completedFrom(log.State.Setup)
	if err != nil {
		return false
	}
	merged.Connection = log.State.Setup.Connection
	isSamePrecision := r.Precision == nil || *r.Precision == log.State.Precision()
	return isSamePrecision && reflect.DeepEqual(merged, log.State.Setup)
}

func (s *Session) reopen(path string, notes []Event) error {
	log, err := ReadLog(path)
	if err != nil {
		return err
	}
	writer, err := journal.Open(path, log.contents)
	if err != nil {
		return explainAccess(err)
	}
	s.writer = writer
	s.path = path
	s.state = log.State
	s.resumed = resumption{seq: s.state.Seq + 1, vouches: s.history.unvouched(s.state.Header.Number)}
	if s.state.Header.Kind != KindStudy {
		s.dated = s.state.Header.Date
	}
	s.publish()
	if log.Torn() {
		s.notice = "The last line of the log was cut short. It had not been shown as saved, and is set aside in " +
			journal.TornPath(path, log.contents) + "."
		notes = append(notes, Event{Type: EventNote, Text: s.notice})
	}
	return s.do(notes...)
}
