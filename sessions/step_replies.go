package sessions

// A condition says whether a step takes a reply in some state.
type condition func(State, Step) bool

// replies lists what each step takes, and when. A step that is not here takes
// Done alone. Work that needs more than a reply has a method of its own, such as
// Session.Supply, Session.Adjusted and Session.SetInterval.
var replies = map[StepKind]map[Reply]condition{
	StepPlace:         {Done: always, Again: isNoSurvey, Skip: isOptionalScan},
	StepScan:          {Again: isNoSurvey, Skip: isOptionalScan},
	StepUnclean:       {Again: always, Skip: always, Stop: always},
	StepOvernight:     {Done: always, Skip: always},
	StepRepeatability: {Done: roundsAreRepeatable, Again: always, Stop: roundsFailed},
	StepLinearity:     {Done: roundsPassed, Again: always, Stop: roundsFailed},
	StepResult:        {Done: always, Again: always},
	StepCorrect:       {Done: always, Skip: always},
	StepAdjust:        {Skip: always},
	StepPair:          {Done: always, Stop: hasTwoPairs},
	StepInterval:      {Skip: always},
	StepJudge:         {},
	StepDone:          {},
}

func always(State, Step) bool                  { return true }
func isNoSurvey(_ State, step Step) bool       { return step.Stage == "" }
func roundsAreRepeatable(s State, _ Step) bool { return s.Rounds.Repeatable }
func roundsPassed(s State, _ Step) bool        { return s.Rounds.Passed() }
func roundsFailed(s State, _ Step) bool        { return !s.Rounds.Passed() }
func hasTwoPairs(s State, _ Step) bool         { return len(s.Checks) >= 2 }

// isOptionalScan is true for a survey and for a confirming measurement. Skipping either is a deviation.
func isOptionalScan(_ State, step Step) bool { return step.Stage != "" || step.Phase == PhaseConfirm }

// Allows reports whether the current step takes a reply.
func (s State) Allows(reply Reply) bool { return s.allows(s.Step(), reply) }

func (s State) allows(step Step, reply Reply) bool {
	conditions, isListed := replies[step.Kind]
	if !isListed {
		return reply == Done
	}
	holds, isTaken := conditions[reply]
	return isTaken && holds(s, step)
}
