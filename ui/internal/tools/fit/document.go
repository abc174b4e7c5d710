package fit

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/analysis"
)

func (r result) document() document.Document {
	doc := document.Document{Title: "Peak fit", Subtitle: r.Spectrum}
	// A slight misfit is what a good model of a strong line has, so it goes with the method and is no caution.
	noise := r.Noise
	noise.Scaled = noise.Scaled && r.Misfit.Grade != fit.Slight
	doc.Add(analysis.Cautions(r.MonteCarlo, noise, r.Warnings)...)
	doc.Add(analysis.BothWays(r.Intensity, r.MonteCarlo)...)
	position := "position, eV"
	if r.Calibration != nil {
		doc.Banner, position = describe.Banner(r.Calibration.Simulated), "as fitted, eV"
		doc.Add(r.Calibration.blocks()...)
	}
	percent := analysis.PercentHeader(r.Atomic, r.Intensity)
	table := document.Table{Header: []string{"peak", position, "FWHM, eV", "area, " + r.AreaUnit, percent}}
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
	doc.Add(analysis.Divisors(r.Intensity)...)
	doc.Add(analysis.Combinations(r.MonteCarlo, r.Sums, r.Ratios)...)
	doc.Add(analysis.Method(r.MonteCarlo, noise)...)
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
			facts = append(
				facts,
				document.Fact{Label: r.Peaks[i+1].Name + " − " + r.Peaks[0].Name, Value: analysis.Figure(spacing) + " eV"},
			)
		}
	}
	var shapes document.Facts
	for _, peak := range r.Peaks {
		shapes = append(shapes, document.Fact{Label: "shape of " + peak.Name, Value: r.shape(peak)})
	}
	if !slices.ContainsFunc(shapes, func(shape document.Fact) bool { return shape.Value != shapes[0].Value }) {
		shapes = document.Facts{{Label: "shape", Value: shapes[0].Value}}
	}
	overall := document.Facts{{Label: "background", Value: Background(r.Result)}, {Label: "fit", Value: Quality(r.Result)}}
	return slices.Concat(facts, shapes, overall, analysis.IntensityFacts(r.Intensity))
}

func (r result) shape(peak fit.Fitted) string {
	parts := []string{string(peak.Shape)}
	add := func(label string, role fit.Role, value *float64) {
		if value != nil {
			parts = append(parts, label+" "+r.figure(peak.Name, role.String()))
		}
	}
	add("Lorentzian mix", fit.Mix, peak.Mix)
	add("asymmetry", fit.Asymmetry, peak.Asymmetry)
	add("alpha", fit.Alpha, peak.Alpha)
	add("beta", fit.Beta, peak.Beta)
	if peak.LorentzianFWHM != nil {
		parts = append(parts, "Lorentzian FWHM "+analysis.Figure(peak.LorentzianFWHM)+" eV",
			"Gaussian FWHM "+analysis.Figure(peak.GaussianFWHM)+" eV")
	}
	return strings.Join(parts, ", ")
}

// Quality says how well a model fits.
func Quality(r fit.Result) string {
	quality := fmt.Sprintf("%d channels, %d free parameters", r.Channels, r.FreeParameters)
	if r.ReducedChi2 != nil {
		quality += fmt.Sprintf(", reduced χ² %.2f", *r.ReducedChi2)
	}
	if r.Misfit.Grade != fit.WithinNoise {
		quality += fmt.Sprintf(", misfit %.1f %% (%s)", 100*r.Misfit.Share, r.Misfit.Grade)
	}
	return quality
}

// Background describes the fitted background, with its parameters.
func Background(r fit.Result) string {
	parts := []string{fmt.Sprintf("%s, from %.2f to %.2f eV", r.Background, r.Low, r.High)}
	for _, q := range r.BackgroundParameters {
		name := strings.TrimPrefix(q.Name, "background.")
		if name == "b" {
			name = "B"
		}
		parts = append(parts, name+" "+analysis.Figure(q)+" "+q.Unit)
	}
	if r.TougaardC != nil {
		parts = append(parts, fmt.Sprintf("C %g eV²", *r.TougaardC))
	}
	return strings.Join(parts, "; ")
}

// Chart draws the spectrum with the fit, each peak and the background.
func Chart(r fit.Result) plot.Chart {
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
	return chart
}

func (r result) charts() []document.Block {
	chart := Chart(r.Result)
	residuals := plot.Chart{
		X:     chart.X,
		Y:     plot.Axis{Label: "spectrum − fit"},
		Rules: []plot.Rule{{Dashed: true}},
		Series: []plot.Series{
			{Style: plot.Points, X: r.BE, Y: floats.SubTo(make([]float64, len(r.BE)), r.Signal, r.Envelope)},
		},
	}
	return []document.Block{document.Figure{Chart: chart}, document.Figure{Chart: residuals}}
}
