package fit

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/analysis"
)

func (r result) document() document.Document {
	doc := document.Document{Title: "Peak fit", Subtitle: r.Spectrum}
	doc.Add(analysis.Cautions(r.MonteCarlo, r.Noise, r.Warnings)...)
	position := "position, eV"
	if r.Calibration != nil {
		doc.Banner, position = describe.Banner(r.Calibration.Simulated), "as fitted, eV"
		doc.Add(r.Calibration.blocks()...)
	}
	table := document.Table{Header: []string{"peak", position, "FWHM, eV", "area, " + r.AreaUnit, analysis.PercentHeader(r.Atomic)}}
	for _, peak := range r.Peaks {
		row := []string{peak.Name, "–", "–", r.figure(peak.Name, "area"), r.figure(peak.Name, "percent")}
		if peak.BE != nil {
			row[1] = r.figure(peak.Name, "be")
		}
		if peak.FWHM != nil {
			row[2] = r.figure(peak.Name, "fwhm")
		}
		table.Rows = append(table.Rows, row)
	}
	doc.Add(table, r.facts())
	doc.Add(analysis.Combinations(r.MonteCarlo, r.Sums, r.Ratios)...)
	doc.Add(analysis.Method(r.MonteCarlo, r.Noise)...)
	doc.Add(r.charts()...)
	return doc
}

func (r result) figure(peak, part string) string {
	return analysis.Figure(r.MonteCarlo.Find(peak + "." + part))
}

func (r result) facts() document.Facts {
	var facts document.Facts
	for i, spacing := range r.Spacings {
		if spacing != nil {
			facts = append(facts, document.Fact{Label: r.Peaks[i+1].Name + " − " + r.Peaks[0].Name, Value: analysis.Figure(spacing) + " eV"})
		}
	}
	var shapes document.Facts
	for _, peak := range r.Peaks {
		text := string(peak.Shape)
		if peak.Mix != nil {
			text += ", Lorentzian mix " + r.figure(peak.Name, "mix")
		}
		if peak.Asymmetry != nil {
			text += ", asymmetry " + r.figure(peak.Name, "asymmetry")
		}
		shapes = append(shapes, document.Fact{Label: "shape of " + peak.Name, Value: text})
	}
	if !slices.ContainsFunc(shapes, func(shape document.Fact) bool { return shape.Value != shapes[0].Value }) {
		shapes = document.Facts{{Label: "shape", Value: shapes[0].Value}}
	}
	quality := fmt.Sprintf("%d channels, %d free parameters", r.Channels, r.FreeParameters)
	if r.ReducedChi2 != nil {
		quality += fmt.Sprintf(", reduced χ² %.2f", *r.ReducedChi2)
	}
	return slices.Concat(facts, shapes, document.Facts{
		{Label: "background", Value: fmt.Sprintf("%s, from %.2f to %.2f eV", r.Background, r.Low, r.High)}, {Label: "fit", Value: quality},
	})
}

func (r result) charts() []document.Block {
	axis := plot.BindingEnergy()
	axis.Min, axis.Max = r.Low, r.High
	chart := plot.Chart{X: axis, Series: []plot.Series{
		{Name: "spectrum", X: r.BE, Y: r.Signal},
		{Name: "fit, each peak and background", Style: plot.Dotted, Tone: look.Accent, X: r.BE, Y: r.Envelope},
		{Style: plot.Dotted, Tone: look.Accent, X: r.BE, Y: r.Baseline},
	}}
	for _, peak := range r.Peaks {
		curve := floats.AddTo(make([]float64, len(r.BE)), peak.Curve, r.Baseline)
		chart.Series = append(chart.Series, plot.Series{Style: plot.Dotted, Tone: look.Accent, X: r.BE, Y: curve})
		if peak.BE != nil {
			chart.Marks = append(chart.Marks, plot.Mark{X: *peak.BE, Label: peak.Name})
		}
	}
	residuals := plot.Chart{X: axis, Y: plot.Axis{Label: "spectrum − fit"}, Rules: []plot.Rule{{Dashed: true}}, Series: []plot.Series{
		{Style: plot.Points, X: r.BE, Y: floats.SubTo(make([]float64, len(r.BE)), r.Signal, r.Envelope)},
	}}
	return []document.Block{document.Figure{Chart: chart}, document.Figure{Chart: residuals}}
}
