package quantify

import (
	"fmt"
	"strings"

	"example.com/xpscal/calc/noise"
	"example.com/xpscal/calc/quant"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/analysis"
	"example.com/xpscal/ui/internal/tools/fit"
)

func (r result) document() document.Document {
	doc := document.Document{Title: "Quantification", Subtitle: strings.Join(r.Spectra, ", ")}
	doc.Add(analysis.Cautions(r.MonteCarlo, r.Noise, r.Warnings)...)
	doc.Add(analysis.BothWays(r.Intensity, r.MonteCarlo)...)
	doc.Add(r.areas(), analysis.IntensityFacts(r.Intensity))
	doc.Add(analysis.Divisors(r.Intensity)...)
	doc.Add(analysis.Combinations(r.MonteCarlo, r.Sums, r.Ratios)...)
	doc.Add(analysis.Method(r.MonteCarlo, r.Noise)...)
	for _, found := range r.Fits {
		if found.Noise.Basis == noise.Residuals && r.MonteCarlo.Withheld == "" {
			const scaled = "For %s, the simulated noise is scaled to %.3g × √signal, to allow roughly for the misfit."
			doc.Add(document.Note(fmt.Sprintf(scaled, strings.Join(fit.Names(found.Model), ", "), found.Noise.Factor)))
		}
	}
	doc.Add(r.limits()...)
	doc.Add(document.Heading("Backgrounds and fits"), r.backgrounds())
	var gallery document.Gallery
	for _, m := range r.Regions {
		gallery = append(gallery, r.figure(m))
	}
	for _, found := range r.Fits {
		chart := fit.Chart(found)
		for i := range chart.Series {
			chart.Series[i].Name = ""
		}
		gallery = append(gallery, document.Figure{Caption: strings.Join(fit.Names(found.Model), ", "), Chart: chart})
	}
	doc.Add(gallery)
	return doc
}

func (r result) areas() document.Table {
	table := document.Table{Header: []string{
		"region",
		"scan",
		"range, eV",
		"RSF",
		"area, " + r.AreaUnit,
		analysis.PercentHeader(r.Atomic, r.Intensity),
		"detected",
	}}
	add := func(name string, scan int, place string, rsf *float64, isDetected *bool) {
		area := r.MonteCarlo.Find(name + ".area")
		percent := r.MonteCarlo.Find(name + ".percent")
		row := []string{name, "", place, "–", analysis.Figure(area), analysis.Figure(percent), detected(isDetected)}
		if len(r.Spectra) > 1 {
			row[1] = fmt.Sprint(scan)
		}
		if rsf != nil {
			row[3] = analysis.Optional(*rsf)
		}
		if area.Unit != r.AreaUnit {
			row[4] += " " + area.Unit
		}
		table.Rows = append(table.Rows, row)
	}
	for _, m := range r.Regions {
		add(m.Name, m.Scan, fmt.Sprintf("%g to %g", m.Low, m.High), m.RSF, m.Detected)
	}
	for _, c := range r.Components {
		place := "fitted"
		if c.BE != nil {
			place = fmt.Sprintf("fit at %.2f", *c.BE)
		}
		add(c.Name, c.Scan, place, c.RSF, c.Detected)
	}
	return table.WithoutEmptyColumns()
}

func (r result) backgrounds() document.Facts {
	var facts document.Facts
	for _, m := range r.Regions {
		p := m.Parameters
		text := fmt.Sprintf("%s, from %s at %g eV to %s at %g eV",
			m.Background, analysis.Plain(p.LowLevel), m.Low, analysis.Plain(p.HighLevel), m.High)
		if p.Step != nil {
			text += fmt.Sprintf("; step %.3g /eV", *p.Step)
		}
		if p.B != nil {
			text += fmt.Sprintf("; B %.4g eV²; C %g eV²", *p.B, *p.C)
		}
		facts = append(facts, document.Fact{Label: m.Name, Value: text})
	}
	for _, found := range r.Fits {
		text := fit.Background(found) + ". Fit: " + fit.Quality(found)
		facts = append(facts, document.Fact{Label: strings.Join(fit.Names(found.Model), ", "), Value: text})
	}
	return facts
}

func detected(is *bool) string {
	switch {
	case is == nil:
		return "unknown"
	case *is:
		return "yes"
	}
	return "no"
}

func (r result) limits() []document.Block {
	if !r.Noise.Known() || len(r.Regions) == 0 {
		return nil
	}
	formula := fmt.Sprintf("%.3g√(B×N)", r.Factor*r.Noise.Factor)
	table := document.Table{Header: []string{"region", "B", "N", formula, "limit", "net counts", "detected"}}
	add := func(name string, d *quant.Detection) {
		whole := func(x float64) string { return fmt.Sprintf("%.0f", x) }
		table.Rows = append(table.Rows, []string{
			name,
			analysis.Plain(d.Background),
			fmt.Sprint(d.Channels),
			whole(d.CountingLimit),
			whole(d.Limit),
			whole(d.Area),
			detected(&d.Detected),
		})
	}
	for _, region := range r.Regions {
		add(region.Name, region.Detection)
	}
	for _, window := range r.Windows {
		add(window.Name+" (window)", window.Detection)
	}
	return []document.Block{document.Heading("Limits of detection"), table, document.Note(
		"B is the background of one channel and N the number of channels. " +
			"The limit is " + formula + ", widened by the uncertainty of the background. " +
			fmt.Sprintf("In each plot, the upper dotted line lies %.3g√B above the background: ", r.Factor*r.Noise.Factor) +
			"a single channel above it stands out of the noise.")}
}

func (r result) figure(m quant.Measurement) document.Figure {
	caption := fmt.Sprintf("%s: %s, %d + %d end channels", m.Name, m.Background, m.Averaged[0], m.Averaged[1])
	if len(r.Spectra) > 1 {
		caption += fmt.Sprintf(", spectrum %d", m.Scan)
	}
	chart := plot.Chart{X: plot.BindingEnergy(), Series: []plot.Series{
		{X: m.BE, Y: m.Signal}, {Style: plot.Dotted, Tone: look.Accent, X: m.BE, Y: m.Curve},
	}}
	if m.LimitCurve != nil {
		chart.Series = append(chart.Series, plot.Series{Style: plot.Dotted, Tone: look.Caution, X: m.BE, Y: m.LimitCurve})
	}
	return document.Figure{Caption: caption, Chart: chart}
}
