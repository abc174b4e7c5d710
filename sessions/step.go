package sessions

import (
	"fmt"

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
	StepSamples:       "8.1",
	StepMount:         "8.2",
	StepPrepare:       "8.2",
	StepClean:         "8.3",
	StepOvernight:     "8.3",
	StepSettings:      "8.4",
	StepOperate:       "8.5",
	StepRoute:         "8.6",
	StepRepeatability: "8.8",
	StepLinearity:     "8.9",
	StepCorrect:       "8.11",
	StepAdjust:        "8.11",
	StepDone:          "8.14",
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
