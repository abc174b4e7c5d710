package sessions

import (
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/gauge"
)

// Phase is the part of the procedure that a measurement serves.
type Phase string

// The phases.
const (
	PhaseRounds   Phase = "rounds"   // 8.7
	PhaseError    Phase = "error"    // 8.10
	PhaseConfirm  Phase = "confirm"  // 8.11.3
	PhaseStudy    Phase = "study"    // 8.13
	PhaseImported Phase = "imported" // a row of a lab's earlier records
)

// Stage says when a survey was taken, which sets its limit (8.3.1).
type Stage string

// The stages.
const (
	Before Stage = "before"
	After  Stage = "after"
)

// Scan is one spectrum with what was read from it, or one typed position.
type Scan struct {
	Purpose instrument.Purpose `json:"purpose"`
	Line    calc.Line          `json:"line"`
	Phase   Phase              `json:"phase"`
	// Series tells apart the sets of measurements that are judged together.
	Series int   `json:"series"`
	Round  int   `json:"round,omitempty"`
	Stage  Stage `json:"stage,omitempty"`
	// Measured is when it was taken, which for a file may be long before it was logged.
	Measured time.Time `json:"measured"`
	Origin   string    `json:"origin"`
	// Operator is who ran the session when it was taken.
	Operator string `json:"operator,omitempty"`
	// Seen is where a search had shown the line, or 0.
	Seen float64 `json:"seen,omitempty"`
	// Stated is what a table says about a typed position.
	Stated *Conditions `json:"stated,omitempty"`
	// Adjusted is true when the table shows that the instrument was changed afterwards.
	Adjusted bool `json:"adjusted,omitempty"`

	Position    *peak.Position    `json:"position,omitempty"`
	Cleanliness *peak.Cleanliness `json:"cleanliness,omitempty"`
	// Problem says why nothing could be read from the spectrum.
	Problem string `json:"problem,omitempty"`
	// Doubts are deviations that come from the file, not from the peak.
	Doubts   []peak.Deviation `json:"doubts,omitempty"`
	Pressure *gauge.Reading   `json:"pressure,omitempty"`
	// Spectrum is nil for a typed position.
	Spectrum *instrument.Spectrum `json:"spectrum,omitempty"`
	// Closeups are parts of a live survey that were counted again, for longer.
	Closeups []instrument.Spectrum `json:"closeups,omitempty"`

	// Seq is the scan's line in the log. Aside is the reason that it was set aside.
	Seq   int    `json:"-"`
	Aside string `json:"-"`
}

// Counts reports whether the scan's position is one of the results.
func (s Scan) Counts() bool { return s.Position != nil && s.Aside == "" }

// Deviations lists every condition that the scan missed.
func (s Scan) Deviations() []peak.Deviation {
	if s.Position == nil {
		return s.Doubts
	}
	return append(slices.Clip(s.Position.Deviations), s.Doubts...)
}

// Label names the scan for people.
func (s Scan) Label() string {
	switch {
	case s.Purpose == instrument.Survey && s.Stage == After:
		return "last survey of " + s.Line.Metal().Name()
	case s.Purpose == instrument.Survey:
		return "survey of " + s.Line.Metal().Name()
	case s.Purpose == instrument.Search:
		return "search for " + s.Line.Name()
	case s.Phase == PhaseRounds:
		return fmt.Sprintf("%s, round %d", s.Line.Name(), s.Round)
	case s.Phase == PhaseConfirm:
		return fmt.Sprintf("%s, confirming %d", s.Line.Name(), s.Round)
	case s.Phase == PhaseStudy:
		return fmt.Sprintf("%s, drift study", s.Line.Name())
	}
	return fmt.Sprintf("%s, measurement %d", s.Line.Name(), s.Round)
}

func (s Scan) sweep() plan.Sweep {
	return plan.Sweep{Trace: s.Spectrum.Trace(), Dwell: s.Spectrum.Dwell}
}

// Locate finds the peak again, with the fitted curve that the log leaves out.
func (s Scan) Locate(setup Setup) (peak.Position, error) {
	return peak.Locate(s.Spectrum.Trace(), s.request(setup))
}

func (s Scan) request(setup Setup) peak.Request {
	return peak.Request{
		Source: setup.Source,
		Line:   s.Line,
		Method: setup.Method,
		Smooth: setup.Smooth,
		Seen:   s.Seen,
		Reach:  plan.Reach(s.Round == 1),
	}
}

// read fills in what the spectrum shows.
func (s *Scan) read(setup Setup, survey surveyJudge) error {
	if s.Spectrum.Correction != "" {
		return fmt.Errorf("its energies are already corrected (%s); a calibration needs the scan as measured",
			s.Spectrum.Correction)
	}
	if len(s.Closeups) > 0 {
		return s.readWithCloseups(setup)
	}
	switch s.Purpose {
	case instrument.Measure:
		position, err := s.Locate(setup)
		if err != nil {
			return err
		}
		position.Curve = calc.Trace{}
		s.Position = &position
	case instrument.Survey:
		cleanliness, err := survey(s.Spectrum.Trace(), setup.Source, s.Line.Metal(), s.Stage.ofSurvey())
		if err != nil {
			return err
		}
		s.Cleanliness = &cleanliness
	}
	return nil
}

// noteWarnings turns a reader's warnings, and settings that are not the setup's, into deviations.
func (s *Scan) noteWarnings(setup Setup) {
	for _, warning := range s.Spectrum.Warnings {
		s.Doubts = append(s.Doubts, peak.Deviation{Code: deviationFileWarning, Text: warning})
	}
	if mismatch := s.conditions().mismatch(setup); mismatch != nil {
		s.Doubts = append(s.Doubts, peak.Deviation{
			Code: deviationOtherSettings,
			Text: mismatch.Error(),
			Cure: "Measure with the setup's own settings.",
		})
	}
}

// Mismatches says, once each, how scans that count were not taken with the
// setup's settings. Only a log of format 1 can have such scans.
func (s State) Mismatches() (found []string) {
	for _, scan := range s.Scans {
		for _, doubt := range scan.Doubts {
			if doubt.Code == deviationOtherSettings && scan.Counts() && !slices.Contains(found, doubt.Text) {
				found = append(found, doubt.Text)
			}
		}
	}
	return found
}
