package sessions

import (
	"cmp"
	"slices"
	"sync"

	"example.com/xpscal/instrument"
)

// JointRun ties together the sessions that were measured in one run.
type JointRun struct {
	ID string `json:"id"`
	// Setups names them all, in the order that they were given.
	Setups []string `json:"setups"`
}

// Group is one run of several setups of a spectrometer. Each has a Session with
// its own log and verdicts. They share the connection, each positioning of a
// foil, the surveys and one change of work function.
//
// A group keeps nothing but the logs. The session that is furthest behind always
// goes next, so after any interruption they fall back into step by themselves.
// Answer, Acquire, Run and Close of any one session act for the whole group.
type Group struct {
	members []*Session
	station *station
	turn    *sync.Mutex
	changed chan struct{}
}

func newGroup(store *Store) *Group {
	group := &Group{turn: new(sync.Mutex), changed: make(chan struct{}, 1)}
	group.station = &station{
		group: group,
		bench: bench{changed: group.changed, parted: store.Parted, seenByOthers: group.seen},
	}
	return group
}

// enrol must come before the session is used.
func (g *Group) enrol(session *Session) {
	session.group = g
	session.turn = g.turn
	session.bench.changed = g.changed
	session.bench.station = g.station
	session.bench.parted = nil
	g.members = append(g.members, session)
}

// Group is the run that the session is part of, or nil when it runs alone.
func (s *Session) Group() *Group { return s.group }

// Sessions lists the group's sessions, finished or not, in the order of its setups.
func (g *Group) Sessions() []*Session { return slices.Clone(g.members) }

// Close is Session.Close for all.
func (g *Group) Close() {
	g.turn.Lock()
	defer g.turn.Unlock()
	for _, member := range g.members {
		member.closeAlone()
	}
}

// Current is the session whose step comes next, or the first once all are done.
// It may be called from any goroutine.
func (g *Group) Current() *Session { return cmp.Or(g.next(), g.members[0]) }

// next is nil when no session has anything left to do.
func (g *Group) next() *Session {
	active := g.active()
	if len(active) == 0 {
		return nil
	}
	return slices.MinFunc(
		active,
		func(a, b *Session) int { return slices.Compare(a.State().place(), b.State().place()) },
	)
}

func (g *Group) active() []*Session {
	return slices.DeleteFunc(g.Sessions(), func(member *Session) bool {
		return member.State().Outcome != "" || member.LeftOut() != nil
	})
}

// stepOrder is that of Fig. 1, with what must be settled at once before it.
// StepScan stands for all the measuring after the seven rounds, and StepPlace for the rounds.
var stepOrder = []StepKind{
	StepJudge,
	StepOvernight,
	StepUnclean,
	StepSamples,
	StepMount,
	StepClean,
	stepFirstSurveys,
	StepSettings,
	StepOperate,
	StepRoute,
	StepPrepare,
	StepPlace,
	StepRepeatability,
	StepLinearity,
	StepRepeats,
	StepScan,
	StepResult,
	StepCorrect,
	StepAdjust,
	StepInterval,
}

const stepFirstSurveys StepKind = "first surveys"

// place says how far a session has come, for comparing it with another of its run.
func (s State) place() []float64 {
	step := s.Step()
	kind := step.Kind
	switch {
	case kind != StepPlace && kind != StepScan:
		return []float64{float64(slices.Index(stepOrder, kind))}
	case s.phase != PhaseRounds:
		kind = StepScan
	case s.answered[StepRoute]:
		kind = StepPlace
	default:
		kind = stepFirstSurveys
	}
	place := []float64{float64(slices.Index(stepOrder, kind)), float64(len(s.Measurements()))}
	if step.Stage == "" {
		return append(place, float64(len(s.Foils())))
	}
	// The highest pass energy counts fastest, so it takes the survey for all.
	return append(place, float64(slices.Index(s.Foils(), step.Line.Metal())), -s.Setup.PassEnergy)
}

// LeftOut says why the run went on without this session, which is then still
// open. It is nil otherwise.
func (s *Session) LeftOut() error {
	if cause := s.leftOut.Load(); cause != nil {
		return *cause
	}
	return nil
}

// LeaveOut lets the run go on without this session. It can be resumed later.
func (s *Session) LeaveOut(cause error) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	s.leftOut.Store(&cause)
	return s.group.settle()
}

// due is the session whose step comes next: this one, or one of its group.
func (s *Session) due() (*Session, error) {
	if s.group == nil {
		return s, nil
	}
	err := s.group.settle()
	return s.group.Current(), err
}

// everyOpen is the session, or all of its group that have not ended.
func (s *Session) everyOpen() []*Session {
	if s.group == nil {
		return []*Session{s}
	}
	return slices.DeleteFunc(s.group.Sessions(), func(member *Session) bool { return member.state.Outcome != "" })
}

// doForAll is do for what concerns every open session of the group.
func (s *Session) doForAll(event Event) error {
	if s.state.Outcome != "" {
		return s.do(event)
	}
	for _, session := range s.everyOpen() {
		if err := session.do(event); err != nil {
			return err
		}
	}
	return nil
}

// seen holds the fingerprints of the exports that any of the setups has used.
func (g *Group) seen() []string {
	var seen []string
	for _, member := range g.members {
		if member.shown.Load() == nil {
			continue
		}
		for _, session := range member.History().standingSessions() {
			seen = append(seen, session.Seen...)
		}
	}
	return seen
}

// shareSurvey gives a survey to every other session that waits for it (8.3.1).
func (g *Group) shareSurvey(
	taker *Session,
	survey Step,
	spectrum instrument.Spectrum,
	closeups []instrument.Spectrum,
) error {
	for _, member := range g.active() {
		step := member.state.Step()
		if member == taker || !step.isSameSurvey(survey) {
			continue
		}
		step.Purpose = instrument.Survey
		if err := member.keepAlone(step, spectrum, closeups...); err != nil {
			return err
		}
	}
	return nil
}

func (s Step) isScanning() bool { return s.Kind == StepPlace || s.Kind == StepScan }

func (s Step) isSameSurvey(other Step) bool {
	return s.isScanning() && s.Stage != "" && s.Stage == other.Stage && s.Line == other.Line
}
