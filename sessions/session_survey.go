package sessions

import (
	"context"
	"slices"

	"example.com/xpscal/calc/peak"
	"example.com/xpscal/calc/plan"
	"example.com/xpscal/instrument"
)

// inspection is the plan of a survey that xpscal sweeps itself. A log of
// format 1 has no place for close-ups, and so keeps to one long sweep.
func (s State) inspection(step Step, limits plan.Limits) (plan.Inspection, bool) {
	main, found := s.peaks[step.Line]
	if step.Purpose != instrument.Survey || !found || s.Link.Feed != FeedLive || s.Header.Format == 1 {
		return plan.Inspection{}, false
	}
	metal := step.Line.Metal()
	return plan.Inspection{
		Source:  s.Setup.Source,
		Metal:   metal,
		Stage:   step.Stage.ofSurvey(),
		Main:    main,
		Attempt: s.foils[metal].attempts + 1,
		Limits:  limits,
	}, true
}

// inspect takes a quick survey and its close-ups, and logs them as one scan.
func (s *Session) inspect(ctx context.Context, step Step, request instrument.Scan, inspection plan.Inspection) error {
	var taken []instrument.Spectrum
	for {
		window, more := inspection.Next(sweepsOf(taken))
		if !more {
			break
		}
		request.Window = window
		spectrum, err := s.take(ctx, step, request)
		if err != nil {
			return err
		}
		taken = append(taken, spectrum)
	}
	whole, closeups := taken[0], taken[1:]
	// The verdict rests on the close-ups, so their warnings are the survey's.
	for _, closeup := range closeups {
		for _, warning := range closeup.Warnings {
			if !slices.Contains(whole.Warnings, warning) {
				whole.Warnings = append(whole.Warnings, warning)
			}
		}
	}
	return s.keep(step, whole, closeups...)
}

func (s *Scan) readWithCloseups(setup Setup) error {
	inspection := plan.Inspection{Source: setup.Source, Metal: s.Line.Metal(), Stage: s.Stage.ofSurvey()}
	found, err := inspection.Judge(sweepsOf(append([]instrument.Spectrum{*s.Spectrum}, s.Closeups...)))
	if err != nil {
		return err
	}
	s.Cleanliness = &found.Cleanliness
	return nil
}

func sweepsOf(spectra []instrument.Spectrum) []plan.Sweep {
	sweeps := make([]plan.Sweep, len(spectra))
	for i, spectrum := range spectra {
		sweeps[i] = plan.Sweep{Trace: spectrum.Trace(), Dwell: spectrum.Dwell}
	}
	return sweeps
}

func (s Stage) ofSurvey() peak.Stage {
	if s == After {
		return peak.End
	}
	return peak.Start
}
