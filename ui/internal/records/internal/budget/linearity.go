package budget

import (
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/records/internal/report"
	"example.com/xpscal/ui/internal/typed"
)

type linearityResult struct {
	Setup      string               `json:"setup"`
	Simulated  bool                 `json:"simulated"`
	Session    int                  `json:"session"`
	Limit      float64              `json:"limit"`
	Points     []sessions.Secondary `json:"points"`
	Deviations []peak.Deviation     `json:"deviations"`
}

func (r linearityResult) good() bool {
	return !slices.ContainsFunc(r.Points, func(point sessions.Secondary) bool { return point.Linearity == calc.NonLinear })
}

// parsePoint reads NAME:REFERENCE:POSITION, where the position may be FILE#N.
func parsePoint(text string, options formats.Options) (sessions.Secondary, error) {
	parts := strings.SplitN(text, ":", 3)
	if len(parts) < 3 || strings.TrimSpace(parts[0]) == "" {
		return sessions.Secondary{}, fmt.Errorf("%q is not a point: write NAME:REFERENCE:POSITION or NAME:REFERENCE:FILE#N",
			text)
	}
	point := sessions.Secondary{Name: strings.TrimSpace(parts[0])}
	var err error
	if point.Reference, err = typed.Number(parts[1]); err != nil {
		return point, fmt.Errorf("%q in %q is not a reference energy", parts[1], text)
	}
	if point.Measured, err = typed.Number(parts[2]); err == nil {
		return point, nil
	}
	spectrum, err := formats.LoadOne(parts[2], options)
	point.Spectrum = &spectrum
	return point, err
}

// linearity records points. A zero request.Date is taken from their files.
func linearity(
	env *command.Env, history sessions.History, request sessions.Request, points []sessions.Secondary,
) (linearityResult, document.Document, error) {
	doc := ledger.Page("Linearity at secondary standards", history)
	request, err := history.ForSecondaries(request, points)
	if err != nil {
		return linearityResult{}, doc, err
	}
	session, err := ledger.Store(env).RecordSecondaries(request, points)
	if err != nil {
		return linearityResult{}, doc, err
	}
	state := session.State()
	r := linearityResult{
		Setup:      history.Name(),
		Simulated:  history.Simulated,
		Session:    state.Header.Number,
		Limit:      calc.GateLimit(state.Setup.Delta),
		Points:     slices.Clone(state.Secondaries),
		Deviations: append([]peak.Deviation{}, state.Deviations...),
	}
	for i := range r.Points {
		r.Points[i].Spectrum = nil
	}
	doc.Add(report.Secondaries(state)...)
	doc.Add(report.Departures(state)...)
	doc.Footer = fmt.Sprintf("Recorded as session %d.", r.Session)
	return r, doc, nil
}
