package quantify

import (
	"fmt"
	"strings"

	"example.com/xpscal/calc/quant"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/analysis"
)

func (r result) document() document.Document {
	doc := document.Document{Title: "Quantification", Subtitle: strings.Join(r.Spectra, ", ")}
	doc.Add(analysis.Cautions(r.MonteCarlo, r.Noise, r.Warnings)...)
	areas := document.Table{Header: []string{"region", "range, eV", "RSF", "area, " + r.AreaUnit, analysis.PercentHeader(r.Atomic), "detected"}}
	var gallery document.Gallery
	for _, m := range r.Regions {
		rsf := "–"
		if m.RSF != nil {
			rsf = analysis.Optional(*m.RSF)
		}
		areas.Rows = append(areas.Rows, []string{
			m.Name, fmt.Sprintf("%g to %g", m.Low, m.High), rsf,
			analysis.Figure(r.MonteCarlo.Find(m.Name + ".area")), analysis.Figure(r.MonteCarlo.Find(m.Name + ".percent")), detected(m.Detection),
		})
		gallery = append(gallery, r.figure(m))
	}
	doc.Add(areas)
	doc.Add(analysis.Combinations(r.MonteCarlo, r.Sums, r.Ratios)...)
	doc.Add(analysis.Method(r.MonteCarlo, r.Noise)...)
	doc.Add(r.limits()...)
	doc.Add(gallery)
	return doc
}

func detected(d *quant.Detection) string {
	switch {
	case d == nil:
		return "unknown"
	case d.Detected:
		return "yes"
	}
	return "no"
}

func (r result) limits() []document.Block {
	if !r.Noise.Known() {
		return nil
	}
	formula := fmt.Sprintf("%.3g√(B×N)", r.Factor*r.Noise.Factor)
	table := document.Table{Header: []string{"region", "B", "N", formula, "limit", "net counts", "detected"}}
	add := func(name string, d *quant.Detection) {
		whole := func(x float64) string { return fmt.Sprintf("%.0f", x) }
		table.Rows = append(table.Rows, []string{
			name, analysis.Plain(d.Background), fmt.Sprint(d.Channels), whole(d.CountingLimit), whole(d.Limit), whole(d.Area), detected(d),
		})
	}
	for _, region := range r.Regions {
		add(region.Name, region.Detection)
	}
	for _, window := range r.Windows {
		add(window.Name+" (window)", window.Detection)
	}
	return []document.Block{document.Heading("Limits of detection"), table, document.Note(
		"B is the background of one channel and N the number of channels. The limit is " + formula + ", widened by the uncertainty of the background.")}
}

func (r result) figure(m quant.Measurement) document.Figure {
	caption := fmt.Sprintf("%s: %s, %d + %d end channels", m.Name, m.Background, m.Averaged[0], m.Averaged[1])
	if len(r.Spectra) > 1 {
		caption += fmt.Sprintf(", spectrum %d", m.Scan)
	}
	return document.Figure{Caption: caption, Chart: plot.Chart{X: plot.BindingEnergy(), Series: []plot.Series{
		{X: m.BE, Y: m.Signal}, {Style: plot.Dotted, Tone: look.Accent, X: m.BE, Y: m.Curve},
	}}}
}
