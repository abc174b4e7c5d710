package sessions

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

// BeginGroup connects once, and starts a calibration or a check of each setup.
// Those that have no spectrometer are joined to that of the others, or else to a
// new one with the first setup's name.
func (st *Store) BeginGroup(ctx context.Context, requests []Request) (*Group, error) {
	requests, setups, err := st.together(requests)
	if err != nil {
		return nil, err
	}
	connection, err := commonConnection(setups)
	if err != nil {
		return nil, err
	}
	for i := range requests {
		requests[i].Setup.Connection = connection
	}
	return st.openGroup(ctx, requests, func(*Group) error { return nil })
}

// openGroup puts the sessions on disk once fill has done its part.
func (st *Store) openGroup(ctx context.Context, requests []Request, fill func(*Group) error) (*Group, error) {
	group := newGroup(st)
	err := st.draftGroup(ctx, group, requests)
	if err == nil {
		err = fill(group)
	}
	if err == nil {
		err = group.commit()
	}
	if err != nil {
		group.Close()
		return nil, err
	}
	return group, nil
}

func (st *Store) draftGroup(ctx context.Context, group *Group, requests []Request) error {
	for _, request := range requests {
		request.group = group
		if _, err := st.draft(ctx, request); err != nil {
			return err
		}
	}
	return nil
}

// commit takes every lock before it writes any log.
func (g *Group) commit() error {
	for _, member := range g.members {
		if err := member.lockDraft(); err != nil {
			return member.named(err)
		}
	}
	for i, member := range g.members {
		if err := member.storeDraft(); err != nil && i > 0 {
			return fmt.Errorf("%w; only the setups named before it were stored", member.named(err))
		} else if err != nil {
			return member.named(err)
		}
	}
	return g.hearEachOther()
}

// together refuses setups that cannot share a run. It returns their requests as
// parts of one, and the setups as they will be.
func (st *Store) together(requests []Request) ([]Request, []Setup, error) {
	if len(requests) < 2 {
		return nil, nil, errors.New("a run of several setups needs at least two")
	}
	run := &JointRun{ID: strings.ToLower(rand.Text()[:12])}
	var setups []Setup
	var spectrometer Spectrometer
	for _, request := range requests {
		if request.Kind != requests[0].Kind || request.Kind != KindCalibration && request.Kind != KindCheck {
			return nil, nil, errors.New(
				"only calibrations or routine checks can share a run; a drift study takes one setup",
			)
		}
		setup, err := st.setupFor(request)
		if err != nil {
			return nil, nil, err
		}
		for _, earlier := range setups {
			if err := earlier.checkBeside(setup); err != nil {
				return nil, nil, err
			}
		}
		setups = append(setups, setup)
		run.Setups = append(run.Setups, setup.Name)
		spectrometer.Name = cmp.Or(spectrometer.Name, setup.Spectrometer.Name)
	}
	requests = slices.Clone(requests)
	for i, setup := range setups {
		requests[i].run = run
		if setup.Spectrometer.Name == "" {
			requests[i].Setup.Spectrometer.Name = cmp.Or(spectrometer.Name, setups[0].Name)
		}
	}
	return requests, setups, nil
}

func (st *Store) setupFor(request Request) (Setup, error) {
	if err := CheckName(request.Setup.Name); err != nil {
		return Setup{}, err
	}
	known, err := st.HistoryFor(request)
	if err != nil {
		return Setup{}, err
	}
	setup, err := st.completeSetup(request, known)
	if err == nil && !setup.statesAnalyser() {
		err = fmt.Errorf("the setup %q states no pass energy or retard ratio, "+
			"so its scans could not be told from those of the others", setup.Name)
	}
	return setup, err
}

// checkBeside refuses two setups that differ in more than the analyser's tuning, or not even in that.
func (s Setup) checkBeside(other Setup) error {
	var reason string
	switch {
	case sameName(s.Name, other.Name):
		return fmt.Errorf("the setup %q is named twice", s.Name)
	case s.Spectrometer.Name != "" && other.Spectrometer.Name != "" && !s.Spectrometer.Is(other.Spectrometer):
		reason = fmt.Sprintf(
			"they belong to different spectrometers, %s and %s",
			s.Spectrometer.Name,
			other.Spectrometer.Name,
		)
	case s.Source != other.Source:
		reason = fmt.Sprintf("they have different X-ray sources, %s and %s", s.Source.Name(), other.Source.Name())
	case s.takes(other.Settings()):
		reason = "they have the same pass energy or retard ratio, so their scans could not be told apart"
	default:
		return nil
	}
	return fmt.Errorf("the setups %q and %q cannot share a run: %s", s.Name, other.Name, reason)
}

// takes reports whether a scan with this tuning of the analyser is the setup's.
func (s Setup) takes(stated instrument.Settings) bool {
	spectrum := instrument.Spectrum{PassEnergy: stated.PassEnergy, RetardRatio: stated.RetardRatio}
	return len(formats.Mismatches(spectrum, s.Settings())) == 0
}

// commonConnection also refuses what nobody changes between the scans of a positioning.
func commonConnection(setups []Setup) (Connection, error) {
	connection := Connection{Instrument: Manual}
	for i, setup := range setups {
		for _, earlier := range setups[:i] {
			if err := earlier.checkSameOptics(setup); err != nil {
				return connection, err
			}
		}
		switch own := setup.Connection.Instrument; {
		case connection.Instrument == Manual:
			connection.Instrument = own
		case own != Manual && own != connection.Instrument:
			return connection, fmt.Errorf(
				"the setups were last connected in different ways, %s and %s, so name the instrument for this run",
				connection.Instrument,
				own,
			)
		}
		connection.Gauge = cmp.Or(connection.Gauge, setup.Connection.Gauge)
	}
	if connection.Instrument == Manual {
		return connection, errGroupNeedsInstrument
	}
	return connection, nil
}

func (s Setup) checkSameOptics(other Setup) error {
	var what string
	switch {
	case s.Lens != "" && other.Lens != "" && !sameName(s.Lens, other.Lens):
		what = "lens settings"
	case s.EmissionAngle != nil && other.EmissionAngle != nil && *s.EmissionAngle != *other.EmissionAngle:
		what = "emission angles"
	default:
		return nil
	}
	return fmt.Errorf("the setups %q and %q cannot share a run: they have different %s, "+
		"and only the pass energy or retard ratio changes between scans",
		s.Name, other.Name, what)
}

// resumeGroup takes up every open session of the run that one belongs to, and returns that one.
func (st *Store) resumeGroup(history History, open Summary) (*Session, error) {
	history, err := history.Reload()
	if err != nil {
		return nil, err
	}
	family := append(history.Siblings(), history)
	order := func(h History) int { return slices.Index(open.Run.Setups, h.partIn(open.Run).Setup.Name) }
	family = slices.DeleteFunc(family, func(h History) bool { return order(h) < 0 })
	slices.SortFunc(family, func(a, b History) int { return order(a) - order(b) })
	group := newGroup(st)
	var asked *Session
	for _, member := range family {
		part := member.partIn(open.Run)
		session := newSession(st)
		isAsked := member.Dir == history.Dir
		switch isOpen := slices.ContainsFunc(member.Open(), func(s Summary) bool { return s.Number == part.Number }); {
		case isOpen || isAsked:
			group.enrol(session)
			err = session.resume(member, part.Number)
		case part.Outcome != "" && part.Damage == "":
			group.enrol(session)
			err = session.recall(member, part)
		}
		if err != nil {
			group.Close()
			return nil, fmt.Errorf("%s: %w", member.Name(), err)
		}
		if isAsked {
			asked = session
		}
	}
	if err := cmp.Or(group.catchUp(), group.settle()); err != nil || asked == nil {
		group.Close()
		return nil, cmp.Or(err, errNotOpen(history, open.Number))
	}
	return asked, nil
}

// partIn is the setup's session in a run. It is zero when there is none.
func (h History) partIn(run *JointRun) Summary {
	for _, session := range h.standingSessions() {
		if session.Run != nil && session.Run.ID == run.ID {
			return session
		}
	}
	return Summary{}
}

// recall shows a session that has ended, for the table of its run.
func (s *Session) recall(history History, ended Summary) error {
	log, err := ReadLog(history.Path(ended))
	s.history = history
	s.state = log.State
	s.path = log.Path
	s.publish()
	return err
}

// ResumeGroupLike is ResumeLike for an open run of just these setups. It returns nil when there is none.
func (st *Store) ResumeGroupLike(requests []Request) (*Group, error) {
	for _, request := range requests {
		session, err := st.ResumeLike(request)
		if err != nil {
			return nil, err
		}
		if session == nil {
			continue
		}
		if session.group != nil && session.group.agreesWith(requests) {
			return session.group, nil
		}
		session.Close()
	}
	return nil, nil
}

func (g *Group) agreesWith(requests []Request) bool {
	for _, request := range requests {
		isAsked := func(member *Session) bool {
			return sameName(member.history.Name(), request.Setup.Name) && request.agreesWith(member.path)
		}
		if !slices.ContainsFunc(g.members, isAsked) {
			return false
		}
	}
	return len(requests) == len(g.members)
}
