package sessions

import (
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument/formats"
)

// consequence is what the program itself has to record next, if anything.
func (s *Session) consequence() ([]Event, error) {
	state := s.state
	step := state.Step()
	isScanning := step.Kind == StepPlace || step.Kind == StepScan
	isConcluded := state.answered[StepConclude]
	switch {
	case isScanning && s.store.now().Sub(state.dayStart) > workingDay:
		return []Event{{Type: EventOvernight}}, nil
	case step.Kind != StepJudge:
		return nil, nil
	case state.phase == PhaseRounds:
		return s.judgeRounds()
	case isConcluded && state.Study == nil:
		return []Event{{Type: EventStudy, Study: new(state.Findings())}}, nil
	case !isConcluded && !state.judged:
		return s.judgeSeries()
	case state.Pending != nil:
		return []Event{s.adoption(0)}, nil
	}
	return []Event{{Type: EventEnd, End: Complete}}, nil
}

// judgeSeries first hears of any change that was made under another setup meanwhile.
func (s *Session) judgeSeries() ([]Event, error) {
	news, err := s.hearSiblings()
	if err != nil {
		return nil, err
	}
	return append(news, s.judge(s.state.gather())...), nil
}

func (s *Session) judgeRounds() ([]Event, error) {
	rounds, err := s.state.judgeRounds()
	if err != nil {
		return nil, err
	}
	events := []Event{{Type: EventRounds, Rounds: &rounds}}
	events = append(events, s.state.orderDeviation(s.state.linesByTime())...)
	return append(events, s.standingAcceptance()...), nil
}

// linesByTime is the order in which files say that the rounds were measured.
// It is empty unless each has a time of its own.
func (s State) linesByTime() []calc.Line {
	var items []Item
	for _, scan := range s.measurements(s.roundsSeries) {
		items = append(items, Item{Line: scan.Line, Spectrum: scan.Spectrum})
	}
	if s.Link.Feed == FeedLive || !haveOwnTimes(items) {
		return nil
	}
	slices.SortFunc(items, func(a, b Item) int { return a.Spectrum.Acquired.Compare(b.Spectrum.Acquired) })
	return linesOf(items)
}

func haveOwnTimes(items []Item) bool {
	seen := map[int64]bool{}
	for _, item := range items {
		if item.Spectrum == nil || item.Spectrum.Acquired.IsZero() || seen[item.Spectrum.Acquired.UnixNano()] {
			return false
		}
		seen[item.Spectrum.Acquired.UnixNano()] = true
	}
	return true
}

func linesOf(items []Item) []calc.Line {
	lines := make([]calc.Line, len(items))
	for i, item := range items {
		lines[i] = item.Line
	}
	return lines
}

// linesAsGiven is the order of one table or one file. That of several files
// means nothing, since a shell sorts them by name.
func linesAsGiven(items []Item) []calc.Line {
	items = slices.DeleteFunc(slices.Clone(items), func(item Item) bool { return item.Survey })
	if haveOwnTimes(items) {
		return nil
	}
	for _, item := range items {
		if item.file() != items[0].file() {
			return nil
		}
	}
	return linesOf(items)
}

// file is "" for a position that has no spectrum.
func (i Item) file() string {
	if i.Spectrum == nil {
		return ""
	}
	path, _, _ := formats.SplitRef(i.Origin)
	return path
}

// orderDeviation is nothing for lines that were taken in turn, and is made only once.
func (s State) orderDeviation(lines []calc.Line) []Event {
	deviation, isBlocked := inBlocks(lines)
	if !isBlocked || slices.Contains(s.Deviations, deviation) {
		return nil
	}
	return []Event{{Type: EventDeviation, Deviation: &deviation}}
}

// standingAcceptance repeats, after a verdict, an acceptance that was given in advance.
func (s *Session) standingAcceptance() []Event {
	if s.accepting == "" {
		return nil
	}
	return []Event{s.acceptance(s.accepting)}
}

// judge asks the setup's judge what it makes of new checks, and logs that as it is shown.
func (s *Session) judge(checks ...Check) []Event {
	var events []Event
	for i, fact := range s.trial(checks) {
		check := checks[i]
		check.InForce = fact.Check.InForce
		check.Carried = fact.Check.Carried
		check.Before = fact.Check.Before
		check.Doubtful = fact.Weight != Sound
		check = s.state.assess(check)
		events = append(events, Event{Type: EventCheck, Check: &check})
		events = append(events, deviationsOf(check, fact.Doubts)...)
		events = append(events, s.standingAcceptance()...)
	}
	return events
}

func (s State) assess(check Check) Check {
	return check.assess(s.Setup.Source, s.Setup.Delta, s.Precision())
}

// trial gives the facts that some checks would be if they were logged now.
func (s *Session) trial(checks []Check) []Fact {
	state := s.state.detached()
	state.Checks = slices.Clip(state.Checks)
	first := state.Seq + 1
	for _, check := range checks {
		state.Seq++
		state.applyCheck(state.assess(check))
	}
	facts := make([]Fact, len(checks))
	for _, fact := range s.history.including(state, s.path).Timeline() {
		if fact.Session == state.Header.Number && fact.Check != nil && fact.Seq >= first {
			facts[fact.Seq-first] = fact
		}
	}
	return facts
}

// deviationsOf logs the doubts about a check that no line of its scans shows.
func deviationsOf(check Check, doubts []Doubt) []Event {
	isLogged := func(doubt Doubt) bool {
		return doubt.Is(DoubtDirtyFoil, DoubtSuspectPeak, DoubtEmissionAngle, DoubtUsedBefore)
	}
	doubts = slices.DeleteFunc(slices.Clone(doubts), isLogged)
	isDisagreement := func(doubt Doubt) bool { return doubt.Is(DoubtRepeatsDisagree) }
	if len(check.Gold) > 1 && !check.Explains(check.spread()) && !slices.ContainsFunc(doubts, isDisagreement) {
		// Too small beside δ to be a doubt, it is still a deviation.
		doubts = append(doubts, check.disagreement())
	}
	var events []Event
	for _, doubt := range doubts {
		if check.Phase == PhaseImported {
			doubt.Text = dayOf(check.Measured) + ": " + doubt.Text
		}
		deviation := peak.Deviation{Code: doubt.Code, Text: doubt.Text, Cure: doubt.Cure}
		events = append(events, Event{Type: EventDeviation, Deviation: &deviation})
	}
	return events
}

// adoption records the pending correction, and whether it has to be confirmed.
func (s *Session) adoption(knob float64) Event { return s.adoptionAt(s.store.now(), knob) }

func (s *Session) adoptionAt(now time.Time, knob float64) Event {
	history := s.history.including(s.state, s.path)
	_, isSound := history.DoubtsOf(s.state.Header.Number)
	adoption := s.state.adopt(now)
	adoption.Knob = knob
	adoption.Unproven = adoption.TouchesInstrument() || !isSound || !history.At(now).basis.postConfirmed
	return Event{Type: EventCorrection, Correction: &adoption}
}

// Doubts lists the doubts about what the session has found, and reports whether it counts.
func (s *Session) Doubts() (doubts []Doubt, counts bool) {
	return s.History().DoubtsOf(s.State().Header.Number)
}

// Good reports whether every verdict of the session is good, and none is doubtful.
func (s *Session) Good() bool {
	_, counts := s.Doubts()
	return counts && s.State().Good()
}
