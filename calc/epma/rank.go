package epma

import (
	"cmp"
	"context"
	"errors"
	"slices"
)

// Ranking orders a laboratory's standards for each line.
type Ranking struct {
	Lines []Choice `json:"lines"`
	// Warnings are those of the analysis with the best standard for every line.
	Warnings []string `json:"warnings"`
}

// Choice holds the standards that contain a line's element, the best first.
type Choice struct {
	Line      string      `json:"line"`
	Standards []Candidate `json:"standards"`
}

// Candidate is what one standard would give, with the other lines' unchanged.
type Candidate struct {
	Standard string  `json:"standard"`
	UMass    float64 `json:"u_mass_fraction"`
	Z        float64 `json:"z"`
	A        float64 `json:"a"`
	F        float64 `json:"f"`

	material Material
}

// Rank tries each standard for each line whose element it contains.
func (p *Plan) Rank(ctx context.Context, standards []Material) (Ranking, error) {
	var ranking Ranking
	for i, m := range p.analysis.Measurements {
		choice := Choice{m.Line.String(), []Candidate{}}
		for _, standard := range standards {
			if !standard.Has(m.Line) {
				continue
			}
			found, err := p.try(ctx, func(a *Analysis) { a.Measurements[i].Standard = standard })
			if err = cmp.Or(ctx.Err(), err); err != nil {
				return Ranking{}, err
			}
			amount := found.Elements[i]
			choice.Standards = append(choice.Standards, Candidate{
				Standard: standard.Name, UMass: amount.UMass, material: standard,
				Z: amount.Correction.Z, A: amount.Correction.A, F: amount.Correction.F,
			})
		}
		slices.SortStableFunc(choice.Standards, func(a, b Candidate) int { return cmp.Compare(a.UMass, b.UMass) })
		ranking.Lines = append(ranking.Lines, choice)
	}
	if !slices.ContainsFunc(ranking.Lines, func(c Choice) bool { return len(c.Standards) > 0 }) {
		return Ranking{}, errors.New("none of the standards contains a measured element")
	}
	best, err := p.try(ctx, func(a *Analysis) {
		for i, choice := range ranking.Lines {
			if len(choice.Standards) > 0 {
				a.Measurements[i].Standard = choice.Standards[0].material
			}
		}
	})
	ranking.Warnings = best.Warnings
	return ranking, err
}
