package epma

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc/epma"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/tools/internal/rounded"
)

const limits = "Every ± is one standard uncertainty. The model is XPP, for a flat bulk sample under a normal beam. " +
	"Fluorescence by the continuum, and the model's own error, are not in the budget."

const credit = "X-ray data from XrayDB (Chantler; Elam, Ravel and Sieber)."

// figure writes a value with its uncertainty. Without one, it has five digits.
func figure(value, u float64) string {
	if u <= 1e-9*math.Abs(value) {
		return fmt.Sprintf("%.5g", value)
	}
	return rounded.PlusMinus(value, u)
}

func percent(fraction, u float64) string { return figure(100*fraction, 100*u) }

func cautions(warnings []string) []document.Block {
	var blocks []document.Block
	for _, warning := range warnings {
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: warning})
	}
	return blocks
}

func describePrediction(r request, sample epma.Material, a epma.Analysis, p epma.Prediction) document.Document {
	doc := document.Document{
		Title:    "Predicted k-ratios",
		Subtitle: fmt.Sprintf("%s by mass, at %g keV", sample, a.Beam),
		Footer:   credit,
	}
	ratios := document.Table{Header: []string{"Line", "Standard", "k", "u(k)/k"}}
	var budgets []budgetRow
	var corrections []epma.Correction
	var names []string
	for _, line := range p.Lines {
		ratios.Rows = append(
			ratios.Rows,
			[]string{line.Line, line.Standard, figure(line.K, line.UK), fmt.Sprintf("%.1f %%", 100*line.UK/line.K)},
		)
		budgets = append(budgets, budgetRow{line.Line, line.UK, 100 / line.K, line.Budget})
		corrections, names = append(corrections, line.Correction), append(names, line.Line)
	}
	doc.Add(ratios)
	doc.Add(cautions(p.Warnings)...)
	doc.Add(describeCorrections(corrections)...)
	doc.Add(describeBudgets("Budget of k, in % of k", budgets)...)
	doc.Add(describeCorrelations(names, p.Correlations)...)
	if r.matrix {
		doc.Add(describeInfluence(p.Influence)...)
	}
	doc.Add(describeConditions(a)...)
	return doc
}

func describeComposition(r request, a epma.Analysis, c epma.Composition) document.Document {
	doc := document.Document{
		Title:    "Composition",
		Subtitle: fmt.Sprintf("%s, at %g keV", r.subject(), a.Beam),
		Footer:   credit,
	}
	amounts := document.Table{Header: []string{"Element", "mass %", "normalised %", "atom %", "From"}}
	var budgets []budgetRow
	var corrections []epma.Correction
	var names []string
	for _, e := range c.Elements {
		from := "stoichiometry"
		if e.Correction != nil {
			from, corrections = "k = "+figure(e.Correction.K, e.Correction.UK), append(corrections, *e.Correction)
		}
		amounts.Rows = append(
			amounts.Rows,
			[]string{
				e.Element,
				percent(e.Mass, e.UMass),
				percent(e.Normalised, e.UNormalised),
				percent(e.Atomic, e.UAtomic),
				from,
			},
		)
		budgets, names = append(budgets, budgetRow{e.Element, e.UMass, 100, e.Budget}), append(names, e.Element)
	}
	amounts.Rows = append(amounts.Rows, []string{"Total", percent(c.Total, c.UTotal)})
	doc.Add(amounts)
	if c.Oxides != nil {
		doc.Add(document.Paragraph("Oxygen is counted from " + strings.Join(c.Oxides, ", ") + "."))
	}
	doc.Add(cautions(c.Warnings)...)
	doc.Add(describeCorrections(corrections)...)
	doc.Add(describeBudgets("Budget, in mass %", budgets)...)
	doc.Add(describeCorrelations(names, c.Correlations)...)
	if r.matrix {
		doc.Add(describeInfluence(c.Influence)...)
	}
	doc.Add(describeConditions(a)...)
	return doc
}

func describeCorrections(corrections []epma.Correction) []document.Block {
	t := document.Table{Header: []string{"Line", "Standard", "E0/edge", "Z", "A", "F", "μ, cm²/g"}}
	for _, c := range corrections {
		t.Rows = append(t.Rows, []string{
			c.Line, c.Standard, fmt.Sprintf("%.2f", c.Overvoltage),
			figure(c.Z, c.UZ), figure(c.A, c.UA), fluorescenceFactor(c), figure(c.MAC, c.UMAC),
		})
	}
	return []document.Block{document.Heading("Matrix correction: k = Z × A × F × C / C(standard)"), t}
}

// fluorescenceFactor leaves out an uncertainty too small to matter, which would only add digits.
func fluorescenceFactor(c epma.Correction) string {
	if c.UF < 1e-4 {
		return fmt.Sprintf("%.4f", c.F)
	}
	return figure(c.F, c.UF)
}

// budgetRow is the budget of one result, with the factor to the unit shown.
type budgetRow struct {
	name     string
	u, scale float64
	epma.Budget
}

func describeBudgets(heading string, rows []budgetRow) []document.Block {
	sources := document.Table{Header: []string{"Source"}}
	for i, part := range rows[0].Sources {
		if slices.ContainsFunc(rows, func(row budgetRow) bool { return row.Sources[i].Share > 1e-12 }) {
			sources.Rows = append(
				sources.Rows,
				budgetLine(sourceName(part.Name), rows, func(row budgetRow) float64 { return row.Sources[i].U }),
			)
		}
	}
	sources.Rows = append(
		sources.Rows,
		budgetLine("All, in quadrature", rows, func(row budgetRow) float64 { return row.u }),
	)
	if rows[0].MonteCarlo != nil {
		sources.Rows = append(
			sources.Rows,
			budgetLine("All, by Monte Carlo", rows, func(row budgetRow) float64 { return *row.MonteCarlo }),
		)
	}
	var largest document.Facts
	for _, row := range rows {
		sources.Header = append(sources.Header, row.name)
		fact := document.Fact{Label: row.name, Value: "none"}
		if top := row.Largest[0]; top.Share > 0 {
			fact.Value = fmt.Sprintf("%s (%.0f %%)", top.Name, 100*top.Share)
		}
		largest = append(largest, fact)
	}
	return []document.Block{
		document.Heading(heading),
		sources,
		document.Heading("Largest single input, with its share of the variance"),
		largest,
	}
}

func budgetLine(label string, rows []budgetRow, pick func(budgetRow) float64) []string {
	line := []string{label}
	for _, row := range rows {
		line = append(line, fmt.Sprintf("%.*f", min(rounded.Decimals(row.u*row.scale)+1, 8), pick(row)*row.scale))
	}
	return line
}

func sourceName(id string) string {
	switch id {
	case "J":
		return "stopping power, J"
	case "m":
		return "cross-section, m"
	case "beam":
		return "beam energy"
	case "take-off":
		return "take-off angle"
	}
	return id
}

func describeCorrelations(names []string, matrix [][]float64) []document.Block {
	if len(names) < 2 {
		return nil
	}
	t := document.Table{Header: append([]string{""}, names[:len(names)-1]...)}
	for i := 1; i < len(names); i++ {
		row := []string{names[i]}
		for _, correlation := range matrix[i][:i] {
			row = append(row, rounded.Fixed(correlation, 2))
		}
		t.Rows = append(t.Rows, row)
	}
	return []document.Block{document.Heading("Correlations"), t}
}

func describeConditions(a epma.Analysis) []document.Block {
	layers := func(coatings []epma.Coating) string {
		if len(coatings) == 0 {
			return "none"
		}
		var texts []string
		for _, coating := range coatings {
			texts = append(texts, coating.String())
		}
		return strings.Join(texts, "; ")
	}
	onStandards := layers(a.StandardCoatings)
	if a.CoatedTogether {
		onStandards = "coated together with the sample"
	}
	beam := fmt.Sprintf("%g ± %g keV", a.Beam, a.UBeam)
	if a.UBeamShared > 0 {
		beam += fmt.Sprintf(" on each specimen, and ± %g keV on all alike", a.UBeamShared)
	}
	fluorescence := "of K and L lines by other elements' lines, after Reed"
	if a.NoFluorescence {
		fluorescence = "left out"
	}
	facts := document.Facts{
		{Label: "Beam", Value: beam},
		{Label: "Fluorescence", Value: fluorescence},
		{Label: "Take-off angle", Value: fmt.Sprintf("%g° ± %g°", a.TakeOff, a.UTakeOff)},
		{
			Label: "Roughness",
			Value: fmt.Sprintf("sample %g nm, standards %g nm, at %g g/cm³", a.Roughness, a.StandardRoughness, a.Density),
		},
		{Label: "Coating", Value: fmt.Sprintf("sample: %s; standards: %s", layers(a.Coatings), onStandards)},
	}
	for _, m := range a.Measurements {
		if fact := (document.Fact{Label: m.Standard.Name, Value: m.Standard.String()}); fact.Label != "" &&
			fact.Value != fact.Label+" 100 %" &&
			!slices.Contains(facts, fact) {
			facts = append(facts, fact)
		}
	}
	return []document.Block{document.Heading("Conditions and standards"), facts, document.Note(limits)}
}
