package epma

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc/epma"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/internal/rounded"
)

func describeSweep(r request, a epma.Analysis, s epma.Sweep, roughness bool) document.Document {
	aim, score := "all elements in quadrature", rounded.Uncertainty(100*s.Advised.Score)
	if s.Aim != "" {
		aim = s.Aim
	}
	doc := document.Document{Title: "Uncertainty against beam energy", Footer: credit}
	axis, y, unit := plot.Axis{Label: "beam energy, keV"}, plot.Axis{Label: "u, mass %"}, "keV"
	advice := fmt.Sprintf("Least uncertainty at %.4g keV: %s mass %% for %s.", s.Advised.Setting, score, aim)
	if roughness {
		doc.Title, axis, unit = "Uncertainty against roughness", plot.Axis{
			Label: "roughness of the sample, nm",
			Scale: plot.Log,
		}, "nm"
		advice = fmt.Sprintf(
			"Polish to %.3g nm or better. That gives %s mass %% for %s, within a tenth of the least in this range.",
			s.Advised.Setting,
			score,
			aim,
		)
	} else if s.Advised.Setting == s.Points[0].Setting || s.Advised.Setting == s.Points[len(s.Points)-1].Setting {
		advice += " That is an end of the range."
	}
	curve := plot.Series{Name: aim, Tone: look.Accent}
	values := document.Table{Header: slices.Concat([]string{unit}, s.Elements, []string{"Aim"})}
	for _, point := range s.Points {
		curve.X, curve.Y = append(curve.X, point.Setting), append(curve.Y, 100*point.Score)
		row := []string{fmt.Sprintf("%.4g", point.Setting)}
		for _, u := range append(slices.Clone(point.U), point.Score) {
			row = append(row, fmt.Sprintf("%.*f", min(rounded.Decimals(100*u)+1, 8), 100*u))
		}
		values.Rows = append(values.Rows, row)
	}
	if low, high := slices.Min(curve.Y), slices.Max(curve.Y); roughness && low > 0 && high > 10*low {
		y.Scale, y.Min, y.Max = plot.Log, math.Pow(10, math.Floor(math.Log10(low))), math.Pow(10, math.Ceil(math.Log10(high)))
	}
	chart := plot.Chart{
		X:      axis,
		Y:      y,
		Series: []plot.Series{curve},
		Marks:  []plot.Mark{{X: s.Advised.Setting, Label: "advised"}},
	}
	doc.Add(document.Verdict{Tone: look.Good, Text: advice})
	doc.Add(cautions(s.Warnings)...)
	doc.Add(document.Figure{Chart: chart}, document.Heading("Standard uncertainties, in mass %"), values)
	doc.Add(describePlan(r, a)...)
	return doc
}

func describeRanking(r request, a epma.Analysis, ranked epma.Ranking) document.Document {
	doc := document.Document{
		Title:    "Standards, ranked",
		Subtitle: "From " + r.library.path + ", the least uncertainty first",
		Footer:   credit,
	}
	t := document.Table{Header: []string{"Line", "Rank", "Standard", "u, mass %", "Z", "A", "F"}}
	for _, choice := range ranked.Lines {
		if len(choice.Standards) == 0 {
			t.Rows = append(t.Rows, []string{choice.Line, "", "none has the element"})
		}
		for i, c := range choice.Standards {
			u := fmt.Sprintf("%.*f", min(rounded.Decimals(100*choice.Standards[0].UMass)+1, 8), 100*c.UMass)
			t.Rows = append(t.Rows, []string{
				choice.Line, fmt.Sprint(i + 1), c.Standard, u,
				fmt.Sprintf("%.3f", c.Z), fmt.Sprintf("%.3f", c.A), fmt.Sprintf("%.3f", c.F),
			})
			choice.Line = ""
		}
	}
	doc.Add(t)
	doc.Add(cautions(ranked.Warnings)...)
	doc.Add(
		document.Note(
			"A standard whose composition has no stated uncertainty counts as exact. " +
				"Stability under the beam and overlapping peaks are not judged.",
		),
	)
	doc.Add(describePlan(r, a)...)
	return doc
}

// describePlan says what a sweep or a ranking started from.
func describePlan(r request, a epma.Analysis) []document.Block {
	var lines []string
	for _, m := range a.Measurements {
		if m.Standard.Name == "" {
			m.Standard.Name = m.Line.Element()
		}
		lines = append(lines, fmt.Sprintf("%s (%s)", m.Line, m.Standard.Name))
	}
	if a.Oxygen != nil {
		lines = append(lines, "O by stoichiometry")
	}
	counting := "as measured"
	if r.ratios == nil {
		counting = fmt.Sprintf("%g %% of each k-ratio", r.counting)
	}
	return append([]document.Block{document.Heading("Starting point"), document.Facts{
		{Label: "Sample", Value: r.subject()}, {Label: "Lines", Value: strings.Join(lines, ", ")},
		{Label: "Counting", Value: counting + ", and from there scaled at the same dose, without background"},
	}}, describeConditions(a)...)
}
