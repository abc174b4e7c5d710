package measure

import (
	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
)

// result is the JSON of calibrate, check and drift. A part that the session did
// not reach is left out.
type result struct {
	Setup     string           `json:"setup"`
	Source    calc.Source      `json:"source"`
	Delta     float64          `json:"delta"`
	Session   int              `json:"session"`
	Simulated bool             `json:"simulated"`
	Outcome   sessions.Outcome `json:"outcome"`
	Log       string           `json:"log"`
	Hash      string           `json:"hash"`

	*calc.Precision
	*roundsResult
	*checkResult
	CountingSeconds    *float64          `json:"counting_seconds"`
	WorkFunctionChange *float64          `json:"work_function_change"`
	Correction         *calc.Correction  `json:"correction"`
	Confirmation       calc.Confirmation `json:"confirmation,omitempty"`
	Study              *studyResult      `json:"study,omitempty"`

	Surveys    []surveyResult    `json:"surveys"`
	Deviations []deviationResult `json:"deviations"`
	// Doubts are about this session's measurements. Doubtful is true when they keep it from counting.
	Doubts   []sessions.Doubt `json:"doubts"`
	Doubtful bool             `json:"doubtful"`
	// SetupState and Due are those of the setup afterwards.
	SetupState calc.State `json:"setup_state"`
	Due        *string    `json:"due"`
}

type roundsResult struct {
	LinearityU95  float64        `json:"u95_linearity"`
	Repeatability string         `json:"repeatability"`
	Linearity     calc.Linearity `json:"linearity"`
	SmallestDelta float64        `json:"smallest_delta"`
	Lines         []calc.Series  `json:"lines"`
	Trending      []calc.Line    `json:"trending"`
}

type checkResult struct {
	Offsets calc.Offsets `json:"offsets"`
	Drift   calc.Offsets `json:"drift"`
	M       int          `json:"m"`
	A       float64      `json:"a"`
	B       float64      `json:"b"`
	U95     float64      `json:"u95"`
	State   calc.State   `json:"state"`
	MaySkip bool         `json:"may_skip_correction"`
	Photon  *calc.Photon `json:"photon,omitempty"`
}

type studyResult struct {
	calc.Study
	Pairs     int             `json:"pairs"`
	Intervals *calc.Intervals `json:"intervals"`
	NextPair  string          `json:"next_pair,omitempty"`
}

type surveyResult struct {
	Metal calc.Metal     `json:"metal"`
	Stage sessions.Stage `json:"stage,omitempty"`
	Clean bool           `json:"clean"`
	peak.Cleanliness
}

type deviationResult struct {
	// Scan is empty for a deviation of the whole session.
	Scan string `json:"scan,omitempty"`
	peak.Deviation
}

// report prints a session's results, and returns its verdict.
func report(env *command.Env, session *sessions.Session) error {
	state, standing := session.State(), session.Standing()
	doc := describe.Session(state, session.History(), standing)
	if state.Header.Kind == sessions.KindStudy && state.Outcome == "" {
		doc.Add(document.Paragraph("The next pair is due at " + describe.Moment(state.NextPair()) + "."))
	}
	doc.Footer = "Log: " + session.Path()
	if err := command.Emit(env, newResult(session), doc); err != nil {
		return err
	}
	return command.Judge(session.Good())
}

func newResult(session *sessions.Session) result {
	state := session.State()
	standing := session.Standing()
	r := result{
		Setup:      state.Setup.Name,
		Source:     state.Setup.Source,
		Delta:      state.Setup.Delta,
		Session:    state.Header.Number,
		Simulated:  state.Header.Simulated,
		Outcome:    state.Outcome,
		Log:        session.Path(),
		Hash:       state.Hash,
		Precision:  state.Header.Precision,
		SetupState: standing.State,
		Surveys:    []surveyResult{},
		Deviations: []deviationResult{},
	}
	if !standing.Due.IsZero() {
		r.Due = new(describe.Date(standing.Due))
	}
	if rounds := state.Rounds; rounds != nil {
		r.Precision = &rounds.Precision
		r.roundsResult = &roundsResult{
			LinearityU95:  rounds.LinearityU95,
			Repeatability: "fail",
			Linearity:     rounds.Linearity,
			SmallestDelta: rounds.SmallestDelta,
			Lines:         rounds.Series,
			Trending:      append([]calc.Line{}, rounds.Trending...),
		}
		if rounds.Repeatable {
			r.Repeatability = "pass"
		}
		r.CountingSeconds = state.CountingSeconds()
	}
	if check := state.Calibration(); check != nil {
		r.checkResult = newCheckResult(*check)
		r.Confirmation = state.LastCheck().Confirmation
	}
	doubts, counts := session.Doubts()
	r.Doubts = doubts
	r.Doubtful = !counts
	// A script must not turn a knob on the word of a doubtful measurement.
	if adopted := state.LastCorrection(); adopted != nil && session.History().CorrectionCounts(state.Header.Number) {
		r.Correction = &adopted.Correction
		r.WorkFunctionChange = &adopted.WorkFunctionChange
	}
	if state.Header.Kind == sessions.KindStudy {
		r.Study = &studyResult{Study: state.Findings(), Pairs: len(state.Checks), Intervals: state.StudyLimits()}
		if state.Outcome == "" {
			r.Study.NextPair = state.NextPair().Format("2006-01-02T15:04:05Z07:00")
		}
	}
	r.addScans(state)
	return r
}

func (r *result) addScans(state sessions.State) {
	for _, deviation := range state.Deviations {
		r.Deviations = append(r.Deviations, deviationResult{Deviation: deviation})
	}
	for _, scan := range state.Scans {
		if found := scan.Cleanliness; found != nil {
			r.Surveys = append(r.Surveys, surveyResult{scan.Line.Metal(), scan.Stage, found.Verdict == peak.Clean, *found})
		}
		for _, deviation := range scan.Deviations() {
			if scan.Aside == "" {
				r.Deviations = append(r.Deviations, deviationResult{scan.Label(), deviation})
			}
		}
	}
}

func newCheckResult(check sessions.Check) *checkResult {
	return &checkResult{
		Offsets: check.Offsets,
		Drift:   check.Drift,
		M:       check.M,
		A:       check.A,
		B:       check.B,
		U95:     check.U95,
		State:   check.State,
		MaySkip: check.MaySkip(),
		Photon:  check.Photon,
	}
}
