package sessions

import (
	"errors"
	"fmt"

	"example.com/xpscal/calc/peak"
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
			return request, fmt.Errorf("%s was measured on another day than the spectra before it: record each day's points by themselves", point.Spectrum.Origin)
		}
	}
	return request, nil
}

// Locate finds a secondary standard's peak again, with its fitted curve.
func (p Secondary) Locate(setup Setup) (peak.Position, error) {
	if p.Spectrum == nil {
		return peak.Position{}, errors.New("the position was typed")
	}
	return peak.Locate(p.Spectrum.Trace(), peak.Request{Source: setup.Source, Near: p.Reference + p.Ends.Mean(), Method: setup.Method, Smooth: setup.Smooth})
}
