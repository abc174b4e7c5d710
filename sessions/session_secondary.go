package sessions

import (
	"errors"
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

// ForSecondaries refuses spectra that were not taken with the setup's settings,
// and dates an undated request by its spectra, so that the points are held
// against the check of their own time.
func (h History) ForSecondaries(request Request, points []Secondary) (Request, error) {
	dated := !request.Date.IsZero()
	for _, point := range points {
		if point.Spectrum == nil {
			continue
		}
		if mismatches := formats.Mismatches(*point.Spectrum, h.Setup().Settings()); len(mismatches) > 0 {
			return request, fmt.Errorf("%s: %s", point.Spectrum.Origin, mismatches[0])
		}
		switch acquired, _ := point.Spectrum.Taken(); {
		case dated || acquired.IsZero():
		case request.Date.IsZero():
			request.Date = acquired
		case acquired.Sub(request.Date).Abs() > day:
			return request, fmt.Errorf("%s was measured on another day than the spectra before it: "+
				"record each day's points by themselves", point.Spectrum.Origin)
		}
	}
	return request, nil
}

// Locate finds a secondary standard's peak again, with its fitted curve.
func (p Secondary) Locate(setup Setup) (peak.Position, error) {
	if p.Spectrum == nil {
		return peak.Position{}, errors.New("the position was typed")
	}
	return peak.Locate(p.Spectrum.Trace(), peak.Request{
		Source: setup.Source,
		Near:   p.Reference + p.Ends.Mean(),
		Method: setup.Method,
		Smooth: setup.Smooth,
	})
}

// Secondary is a further test of linearity, on a secondary standard (Note 22).
type Secondary struct {
	Name      string  `json:"name"`
	Reference float64 `json:"reference"`
	Measured  float64 `json:"measured"`
	// Spectrum, when there is one, gives Measured and Deviations.
	Spectrum   *instrument.Spectrum `json:"spectrum,omitempty"`
	Deviations []peak.Deviation     `json:"deviations,omitempty"`
	// Ends are the offsets of gold and copper that it is held against.
	Ends      calc.Offsets   `json:"ends"`
	Epsilon   float64        `json:"epsilon"`
	Linearity calc.Linearity `json:"linearity"`
}

// RecordSecondaries holds points against the setup's latest check. Each needs
// Name, Reference, and Measured or Spectrum. They do not change ε or U95.
func (st *Store) RecordSecondaries(request Request, points []Secondary) (*Session, error) {
	if len(points) == 0 {
		return nil, errors.New("give at least one point")
	}
	return st.record(request, KindLinearity, func(s *Session) error {
		standing := s.history.At(s.state.Header.dated())
		if err := s.history.checkBaseline(standing); err != nil {
			return err
		}
		ends, _ := standing.expectedOffsets()
		checked := standing.basis.latest.Time
		if age := s.state.Header.dated().Sub(checked); age > day {
			if err := s.do(Event{Type: EventDeviation, Deviation: &peak.Deviation{
				Code: deviationOldCheck,
				Cure: "Measure secondary standards on the day of a check.",
				Text: "gold and copper were last measured on " + dayOf(checked) + ", so drift may pass for non-linearity",
			}}); err != nil {
				return err
			}
		}
		for _, point := range points {
			point.Ends = ends
			point, err := point.judge(s.state)
			if err == nil {
				err = s.do(Event{Type: EventSecondary, Secondary: &point})
			}
			if err != nil {
				return fmt.Errorf("%s: %w", point.Name, err)
			}
		}
		return nil
	})
}

// checkBaseline refuses a standing whose offsets of gold and copper are not known.
func (h History) checkBaseline(standing Standing) error {
	if standing.Check == nil {
		return fmt.Errorf("the setup %q had no check on %s to hold the points against%s",
			h.Name(), minute(standing.At), h.whyNone(standing))
	}
	if _, isKnown := standing.expectedOffsets(); !isKnown {
		return fmt.Errorf("the setup %q was adjusted after its check of %s: run a check before the secondary standards",
			h.Name(), minute(standing.basis.latest.Time))
	}
	return nil
}

func (p Secondary) judge(state State) (Secondary, error) {
	setup := state.Setup
	if !calc.InRange(p.Reference) {
		return p, fmt.Errorf("the reference energy, %g eV, is outside 0 to %g eV", p.Reference, calc.HighestEnergy)
	}
	if p.Spectrum != nil {
		if p.Spectrum.Correction != "" {
			return p, fmt.Errorf("%s is already corrected; give the scan as measured", p.Spectrum.Origin)
		}
		position, err := peak.Locate(p.Spectrum.Trace(), peak.Request{
			Source: setup.Source, Near: p.Reference + p.Ends.Mean(), Method: setup.Method, Smooth: setup.Smooth, Reach: 0.5,
		})
		if err != nil {
			return p, fmt.Errorf("%s: %w", p.Spectrum.Origin, err)
		}
		p.Measured, p.Deviations = position.BE, position.Deviations
	}
	if offset := p.Measured - p.Reference; !(offset >= -calc.LargestOffset && offset <= calc.LargestOffset) {
		return p, fmt.Errorf("%g eV is too far from the reference energy, %g eV, to be the same line",
			p.Measured, p.Reference)
	}
	p.Epsilon = calc.LinearityError(setup.Source, p.Ends, p.Reference, p.Measured)
	p.Linearity = calc.Precision{SigmaR: state.Precision().SigmaR, Epsilon: p.Epsilon}.Linearity(setup.Delta)
	return p, nil
}
