package epma

import (
	"context"
	"fmt"
	"math"

	"example.com/xpscal/calc/epma"
	"example.com/xpscal/ui/internal/document"
)

// task works out one kind of result, as JSON and as a document.
type task[Result any] func(context.Context, request) (Result, document.Document, error)

type prediction struct {
	// K and UK are those of the line, when there is just one.
	K  *float64 `json:"k"`
	UK *float64 `json:"u_k"`
	epma.Prediction
	Conditions epma.Conditions `json:"conditions"`
}

func predict(ctx context.Context, r request) (prediction, document.Document, error) {
	sample, a, err := r.design()
	if err != nil {
		return prediction{}, document.Document{}, err
	}
	if len(a.Measurements) == 0 {
		addUsualLines(sample, &a)
	}
	p := prediction{Conditions: a.Conditions}
	if err = r.assignStandards(a.Measurements); err == nil {
		p.Prediction, err = epma.Predict(ctx, sample, a.Measurements, a.Conditions)
	}
	if err != nil {
		return prediction{}, document.Document{}, err
	}
	if p.Warnings = r.notes(p.Warnings); len(p.Lines) == 1 {
		p.K, p.UK = &p.Lines[0].K, &p.Lines[0].UK
	}
	return p, describePrediction(r, sample, a, p.Prediction), nil
}

type composition struct {
	epma.Composition
	Conditions epma.Conditions `json:"conditions"`
}

func quantify(ctx context.Context, r request) (composition, document.Document, error) {
	a, err := r.analysis(ctx)
	if err != nil {
		return composition{}, document.Document{}, err
	}
	found, err := epma.Quantify(ctx, a)
	if err != nil {
		return composition{}, document.Document{}, err
	}
	found.Warnings = r.notes(found.Warnings)
	return composition{found, a.Conditions}, describeComposition(r, a, found), nil
}

func (r request) plan(ctx context.Context) (*epma.Plan, epma.Analysis, error) {
	a, err := r.analysis(ctx)
	if err != nil {
		return nil, a, err
	}
	plan, err := epma.NewPlan(ctx, a)
	return plan, a, err
}

// sweepRange is what to sweep, and how far.
type sweepRange struct {
	roughness bool
	from, to  float64
	points    int
	aim       string
}

func usualBeams() sweepRange { return sweepRange{from: 5, to: 30, points: 26} }

func usualRoughnesses() sweepRange { return sweepRange{roughness: true, from: 1, to: 1000, points: 13} }

// settings spaces beam energies evenly, and roughnesses by equal factors.
func (s *sweepRange) settings() ([]float64, error) {
	const mostPoints = 200
	switch {
	case !(s.from > 0 && s.to > s.from) || math.IsInf(s.to, 0):
		return nil, fmt.Errorf("cannot sweep from %g to %g: the range must rise, from above 0", s.from, s.to)
	case s.points < 2 || s.points > mostPoints:
		return nil, fmt.Errorf("cannot sweep %d points: use 2 to %d", s.points, mostPoints)
	}
	settings := make([]float64, s.points)
	for i := range settings {
		settings[i] = s.from + (s.to-s.from)*float64(i)/float64(s.points-1)
		if s.roughness {
			settings[i] = s.from * math.Pow(s.to/s.from, float64(i)/float64(s.points-1))
		}
	}
	settings[s.points-1] = s.to
	return settings, nil
}

type sweep struct {
	// Setting is "kv" or "roughness_nm".
	Setting string `json:"swept"`
	epma.Sweep
	Conditions epma.Conditions `json:"conditions"`
}

func (s *sweepRange) run(ctx context.Context, r request) (sweep, document.Document, error) {
	settings, err := s.settings()
	if err != nil {
		return sweep{}, document.Document{}, err
	}
	plan, a, err := r.plan(ctx)
	if err != nil {
		return sweep{}, document.Document{}, err
	}
	result, across := sweep{Setting: "kv", Conditions: a.Conditions}, plan.SweepBeam
	if s.roughness {
		result.Setting, across = "roughness_nm", plan.SweepRoughness
	}
	if result.Sweep, err = across(ctx, settings, s.aim); err != nil {
		return sweep{}, document.Document{}, err
	}
	result.Warnings = r.notes(result.Warnings)
	return result, describeSweep(r, a, result.Sweep, s.roughness), nil
}

type ranking struct {
	epma.Ranking
	Conditions epma.Conditions `json:"conditions"`
}

func rank(ctx context.Context, r request) (ranking, document.Document, error) {
	plan, a, err := r.plan(ctx)
	if err != nil {
		return ranking{}, document.Document{}, err
	}
	ranked, err := plan.Rank(ctx, r.library.standards)
	if err != nil {
		return ranking{}, document.Document{}, fmt.Errorf("%s: %w", r.library.path, err)
	}
	ranked.Warnings = r.notes(ranked.Warnings)
	return ranking{ranked, a.Conditions}, describeRanking(r, a, ranked), nil
}
