package sessions

import (
	"fmt"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// StepKind is a place in the procedure.
type StepKind string

// The steps, in the order of Fig. 1.
const (
	StepSamples       StepKind = "samples"       // 8.1
	StepMount         StepKind = "mount"         // 8.2
	StepClean         StepKind = "clean"         // 8.3
	StepSettings      StepKind = "settings"      // 8.4
	StepOperate       StepKind = "operate"       // 8.5
	StepPrepare       StepKind = "prepare"       // 8.2 to 8.5 in one, on the routine path
	StepRoute         StepKind = "route"         // 8.6
	StepPlace         StepKind = "place"         // position a foil for the next scan
	StepScan          StepKind = "scan"          // a spectrum or a position is needed
	StepUnclean       StepKind = "unclean"       // a survey failed
	StepOvernight     StepKind = "overnight"     // 8.3.2
	StepRepeatability StepKind = "repeatability" // 8.8
	StepLinearity     StepKind = "linearity"     // 8.9
	StepRepeats       StepKind = "repeats"       // 8.10.2
	StepResult        StepKind = "result"        // 8.10.3, or the outcome of 8.11.3
	StepCorrect       StepKind = "correct"       // 8.11.1
	StepAdjust        StepKind = "adjust"        // change the work function
	StepPair          StepKind = "pair"          // wait for the next pair of 8.13
	StepConclude      StepKind = "conclude"      // the drift study has no more pairs
	StepInterval      StepKind = "interval"      // 8.12, or the end of 8.13
	StepDone          StepKind = "done"          // 8.14 and 8.15
	// StepJudge means that a verdict has yet to be written. It is only seen
	// when the log cannot be written; Session.Acquire tries again.
	StepJudge StepKind = "judge"
)

// Step is what comes next.
type Step struct {
	Kind  StepKind
	Phase Phase
	// The rest describes the scan that is due, or that a placing is for.
	Purpose   instrument.Purpose
	Line      calc.Line
	Stage     Stage
	Round, Of int
}

// Step says what comes next.
func (s State) Step() Step {
	step := s.next()
	step.Phase = s.phase
	return step
}

func (s State) next() Step {
	switch kind := s.Header.Kind; {
	case s.Outcome != "":
		return Step{Kind: StepDone}
	case s.overnight:
		return Step{Kind: StepOvernight}
	case kind == KindCalibration:
		return s.calibrationStep()
	case kind != KindCheck && kind != KindStudy:
		return Step{Kind: StepDone}
	case !s.answered[StepPrepare]:
		return Step{Kind: StepPrepare}
	case kind == KindStudy:
		return s.studyStep()
	}
	return s.errorStep()
}

// unanswered is the first of the steps that has had no answer.
func (s State) unanswered(kinds ...StepKind) (Step, bool) {
	if i := slices.IndexFunc(kinds, func(kind StepKind) bool { return !s.answered[kind] }); i >= 0 {
		return Step{Kind: kinds[i]}, true
	}
	return Step{}, false
}

func (s State) calibrationStep() Step {
	if step, due := s.unanswered(StepSamples, StepMount, StepClean); due {
		return step
	}
	if step, due := s.unanswered(StepSettings, StepOperate, StepRoute); due {
		for _, metal := range s.Foils() {
			if survey, due := s.surveyStep(metal, Before); due {
				return survey
			}
		}
		return step
	}
	switch {
	case s.phase != PhaseRounds && s.repeats == 0:
		return Step{Kind: StepRepeats}
	case s.phase != PhaseRounds:
		return s.errorStep()
	case s.Rounds == nil:
		return s.seriesStep()
	case !s.answered[StepRepeatability]:
		return Step{Kind: StepRepeatability}
	}
	return Step{Kind: StepLinearity}
}

func (s State) errorStep() Step {
	switch {
	case !s.judged:
		return s.seriesStep()
	case !s.answered[StepResult]:
		return Step{Kind: StepResult}
	case s.Pending != nil && s.Pending.TouchesInstrument():
		return Step{Kind: StepAdjust}
	case s.Pending != nil:
		return Step{Kind: StepJudge}
	case !s.answered[StepCorrect] && (s.phase != PhaseConfirm || s.LastCheck().Botched()):
		return Step{Kind: StepCorrect}
	case s.Header.Kind == KindCalibration && !s.Header.IntervalKnown && !s.answered[StepInterval]:
		return Step{Kind: StepInterval}
	}
	return Step{Kind: StepJudge}
}

func (s State) studyStep() Step {
	switch {
	case s.answered[StepConclude] && s.Study != nil && !s.answered[StepInterval]:
		return Step{Kind: StepInterval}
	case s.answered[StepConclude]:
		return Step{Kind: StepJudge}
	case !s.answered[StepPair]:
		return Step{Kind: StepPair}
	}
	return s.seriesStep()
}

// seriesStep is the first scan that the current series lacks.
func (s State) seriesStep() Step {
	lines, length := s.Lines(), s.seriesLength()
	counts := make([]int, len(lines))
	for i, line := range lines {
		counts[i] = len(s.Positions(line))
	}
	for round := 1; round <= length; round++ {
		for i, line := range lines {
			metal := line.Metal()
			if counts[i] < round {
				if survey, due := s.surveyStep(metal, Before); due {
					return survey
				}
				return s.approach(Step{Purpose: instrument.Measure, Line: line, Round: round, Of: length})
			}
			leaving := round == length && (i == len(lines)-1 || lines[i+1].Metal() != metal)
			if survey, due := s.surveyStep(metal, After); due && leaving && s.endsWithSurvey(metal) {
				return survey
			}
		}
	}
	return Step{Kind: StepJudge}
}

// endsWithSurvey reports whether a foil's last scan in this series is followed
// by the 3 % test. Gold and copper have theirs after 8.10. A check with one
// scan of each foil has just surveyed it.
func (s State) endsWithSurvey(metal calc.Metal) bool {
	switch {
	case s.foils[metal].before == waived:
		return false
	case s.phase == PhaseRounds:
		return metal == calc.Silver
	}
	return s.phase == PhaseError && (s.Header.Kind == KindCalibration || s.repeats > 1 || s.closing)
}

func (s State) surveyStep(metal calc.Metal, stage Stage) (Step, bool) {
	known := s.foils[metal]
	step := Step{Kind: StepUnclean, Purpose: instrument.Survey, Line: metal.MainLine(), Stage: stage}
	switch *known.at(stage) {
	case unsurveyed:
		return s.approach(step), true
	case unclean:
		return step, true
	}
	return Step{}, false
}

// approach puts before a live scan what it needs: the foil in place, and the peak found.
func (s State) approach(scan Step) Step {
	scan.Kind = StepScan
	if s.Link.Feed != FeedLive {
		return scan
	}
	_, found := s.peaks[scan.Line]
	switch stale := scan.Purpose == instrument.Measure && slices.Contains(s.measuredHere, scan.Line); {
	case s.placed != scan.Line.Metal() || stale:
		scan.Kind = StepPlace
	case !found:
		scan.Purpose = instrument.Search
	}
	return scan
}

// allows reports whether the step takes a reply.
func (s State) allows(step Step, reply Reply) bool {
	switch step.Kind {
	case StepPlace, StepScan:
		skippable := step.Stage != "" || step.Phase == PhaseConfirm
		return reply == Done && step.Kind == StepPlace || reply == Skip && skippable || reply == Again && step.Stage == ""
	case StepUnclean:
		return reply != Done
	case StepRepeatability:
		return reply == Again || reply == Done && s.Rounds.Repeatable || reply == Stop && !s.Rounds.Passed()
	case StepLinearity:
		return reply == Again || reply == Done && s.Rounds.Passed() || reply == Stop && !s.Rounds.Passed()
	case StepResult:
		return reply == Done || reply == Again
	case StepOvernight, StepCorrect:
		return reply == Done || reply == Skip
	case StepAdjust, StepInterval:
		return reply == Skip
	case StepPair:
		return reply == Done || reply == Stop && len(s.Checks) > 1
	case StepJudge, StepDone:
		return false
	}
	return reply == Done
}

// Allows reports whether the current step takes a reply.
func (s State) Allows(reply Reply) bool { return s.allows(s.Step(), reply) }

// Clause is the box of Fig. 1 that the step belongs to.
func (s Step) Clause() string {
	if clause, ok := clauses[s.Kind]; ok {
		return clause
	}
	switch {
	case s.Kind == StepInterval && s.Phase != PhaseStudy:
		return "8.12"
	case s.Kind == StepUnclean || s.Stage == Before:
		return "8.3"
	case s.Phase == PhaseRounds:
		return "8.7"
	case s.Phase == PhaseConfirm:
		return "8.11"
	case s.Phase == PhaseStudy:
		return "8.13"
	}
	return "8.10"
}

var clauses = map[StepKind]string{
	StepSamples: "8.1", StepMount: "8.2", StepPrepare: "8.2", StepClean: "8.3", StepOvernight: "8.3",
	StepSettings: "8.4", StepOperate: "8.5", StepRoute: "8.6", StepRepeatability: "8.8", StepLinearity: "8.9",
	StepCorrect: "8.11", StepAdjust: "8.11", StepDone: "8.14",
}

// String says in a few words where a session stands.
func (s Step) String() string {
	switch {
	case s.Stage != "":
		return Scan{Purpose: instrument.Survey, Line: s.Line, Stage: s.Stage}.Label()
	case s.Line != "":
		return Scan{Purpose: instrument.Measure, Line: s.Line, Phase: s.Phase, Round: s.Round}.Label()
	}
	return fmt.Sprintf("%s (%s)", s.Kind, s.Clause())
}
