package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/calc/compare"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/internal/rounded"
)

// en never rounds a failing value down to 1.00.
func en(d compare.Difference) string {
	if text := fmt.Sprintf("%.2f", d.En); d.Agree || text != "1.00" {
		return text
	}
	return "> 1.00"
}

func verdict(d compare.Difference) document.Verdict {
	if d.Agree {
		return document.Verdict{Tone: look.Good, Text: fmt.Sprintf("The two agree: En is %s, and the limit is 1.", en(d))}
	}
	return document.Verdict{
		Tone: look.Bad,
		Text: fmt.Sprintf(
			"The two do not agree: En is %s, and the limit is 1. One has a bias, or an uncertainty is too small.",
			en(d),
		),
	}
}

func describeValues(d compare.Difference, correlation float64) document.Document {
	doc := document.Document{Title: "Comparison of two values"}
	doc.Add(verdict(d), document.Facts{
		{Label: "First ± u", Value: fmt.Sprintf("%g ± %g", d.First.Value, d.First.U)},
		{Label: "Second ± u", Value: fmt.Sprintf("%g ± %g", d.Second.Value, d.Second.U)},
		{Label: "Correlation", Value: fmt.Sprint(correlation)},
		{Label: "d ± U(d)", Value: rounded.PlusMinus(d.D, d.ExpandedU)},
	}, document.Note("d is the first value minus the second. U(d) is twice its standard uncertainty, and En = |d| / U(d)."))
	return doc
}

func target(pa float64) string {
	mantissa, exponent, _ := strings.Cut(fmt.Sprintf("%.3e", pa), "e")
	return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + exponent
}

func describeStudy(paths []string, s compare.Study) document.Document {
	doc := document.Document{
		Title:    "Comparison of " + s.First + " and " + s.Second,
		Subtitle: fmt.Sprintf("d = %s − %s, from %s", s.First, s.Second, strings.Join(paths, ", ")),
		Footer:   "Method: Yoshida et al., report of pilot study CCM.P-P1.",
	}
	doc.Add(agreement(s)...)
	for _, check := range s.Checks {
		if len(check.Faults) == 0 {
			doc.Add(document.Verdict{Tone: look.Good, Text: "Protocol: " + check.Requirement + "."})
		} else {
			doc.Add(
				document.Verdict{
					Tone: look.Bad,
					Text: fmt.Sprintf("Protocol not met: %s. See the %d listed below.", check.Requirement, len(check.Faults)),
				},
			)
		}
	}
	for _, warning := range s.Warnings {
		doc.Add(document.Verdict{Tone: look.Caution, Text: warning})
	}
	doc.Add(
		differences(s),
		document.Note(
			"U(d) has k = 2. The published method takes a pressure standard's error to be independent for each gauge and cycle, "+
				"so it shrinks in the mean. The columns marked corr. "+
				"keep it common to them, and are the ones to quote as an uncertainty.",
		),
	)
	doc.Add(
		document.Figure{Caption: "d with the published U(d), and the correlated U(d) as dots about 0", Chart: chart(s)},
	)
	for _, check := range s.Checks {
		if len(check.Faults) > 0 {
			doc.Add(document.Heading("Not met: "+check.Requirement), document.Bullets(check.Faults))
		}
	}
	doc.Add(describeChanges(s.Changes)...)
	doc.Add(document.Heading("Mean gauge readings in Pa, with standard uncertainties"), means(s))
	doc.Add(document.Heading("Budget of the correlated u(d), in % of the target"), budget(s))
	doc.Add(document.Heading("Normalisation and long-term shift"), stability(s))
	doc.Add(
		document.Heading("Calibration ratios"),
		ratios(s),
		document.Note("Type A is the standard deviation of the runs' means. "+
			"Scatter is what the noise within runs would give alone; the rest is drift. The display's step counts only where it exceeds type A."),
	)
	return doc
}

func agreement(s compare.Study) []document.Block {
	var failing, rescued []string
	for _, p := range s.Points {
		if !p.Agree {
			if failing = append(failing, target(p.Target)); p.Correlated.Agree {
				rescued = append(rescued, target(p.Target))
			}
		}
	}
	var all []compare.Difference
	for _, p := range s.Points {
		all = append(all, p.Published, p.Correlated)
	}
	worst := slices.MaxFunc(all, func(a, b compare.Difference) int { return cmp.Compare(a.En, b.En) })
	largest := fmt.Sprintf("The largest En is %s, and the limit is 1.", en(worst))
	if failing == nil {
		return []document.Block{
			document.Verdict{Tone: look.Good, Text: "The laboratories agree at every pressure. " + largest},
		}
	}
	blocks := []document.Block{
		document.Verdict{
			Tone: look.Bad,
			Text: fmt.Sprintf("The laboratories disagree at %s Pa. %s", strings.Join(failing, ", "), largest),
		},
	}
	if rescued != nil {
		blocks = append(
			blocks,
			document.Verdict{
				Tone: look.Caution,
				Text: "With the correlation kept, they agree at " + strings.Join(rescued, ", ") + " Pa.",
			},
		)
	}
	return blocks
}

func differences(s compare.Study) document.Table {
	t := document.Table{Header: []string{"Target, Pa", "d, Pa", "d, %", "U(d), Pa", "En", "U(d) corr.", "En corr.", ""}}
	for _, p := range s.Points {
		mark := "✓"
		if !p.Agree {
			mark = "✗"
		}
		t.Rows = append(t.Rows, []string{
			target(p.Target),
			fmt.Sprintf("%.2e", p.Published.D),
			rounded.Fixed(100*p.Published.D/p.Target, 2),
			fmt.Sprintf(
				"%.1e",
				p.Published.ExpandedU,
			),
			en(p.Published),
			fmt.Sprintf("%.1e", p.Correlated.ExpandedU),
			en(p.Correlated),
			mark,
		})
	}
	return t
}

func chart(s compare.Study) plot.Chart {
	d := plot.Series{Style: plot.Points, Tone: look.Accent}
	above, below := plot.Series{Style: plot.Dotted, Tone: look.Faint}, plot.Series{Style: plot.Dotted, Tone: look.Faint}
	for _, p := range s.Points {
		scale := 100 / p.Target
		d.X, d.Y, d.Err = append(d.X, p.Target), append(d.Y, p.Published.D*scale), append(d.Err, p.Published.ExpandedU*scale)
		above.Y, below.Y = append(above.Y, p.Correlated.ExpandedU*scale), append(below.Y, -p.Correlated.ExpandedU*scale)
	}
	above.X, below.X = d.X, d.X
	return plot.Chart{
		X:      plot.Axis{Label: "target pressure, Pa", Scale: plot.Log, Min: d.X[0] / 2, Max: d.X[len(d.X)-1] * 2},
		Y:      plot.Axis{Label: "% of the target"},
		Series: []plot.Series{d, above, below}, Rules: []plot.Rule{{Y: 0, Tone: look.Faint}},
	}
}

func means(s compare.Study) document.Table {
	t := document.Table{Header: []string{"Target, Pa", s.First, "u corr.", s.Second, "u corr."}}
	for _, p := range s.Points {
		side := func(v compare.Value) string { return fmt.Sprintf("%.3e ± %.1e", v.Value, v.U) }
		t.Rows = append(t.Rows, []string{
			target(p.Target), side(p.Published.First), fmt.Sprintf("%.1e", p.Correlated.First.U),
			side(p.Published.Second), fmt.Sprintf("%.1e", p.Correlated.Second.U),
		})
	}
	return t
}

func budget(s compare.Study) document.Table {
	t := document.Table{Header: []string{"Target, Pa"}}
	for _, p := range s.Points {
		for _, part := range p.Sources {
			if part.U > 0 && !slices.Contains(t.Header, part.Name) {
				t.Header = append(t.Header, part.Name)
			}
		}
	}
	for _, p := range s.Points {
		row := make([]string, len(t.Header))
		row[0] = target(p.Target)
		for _, part := range p.Sources {
			if at := slices.Index(t.Header, part.Name); at > 0 {
				row[at] = fmt.Sprintf("%.3f", 100*part.U/p.Target)
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func stability(s compare.Study) document.Facts {
	facts := document.Facts{{Label: "Reference gauge", Value: "none: the ratios are compared as they are"}}
	if s.ReferencePressure != nil {
		facts[0].Value = fmt.Sprintf("%s at %s Pa", s.Reference, target(*s.ReferencePressure))
	}
	for _, shift := range s.Shifts {
		value := "not known"
		if shift.U != nil {
			value = fmt.Sprintf("%.3f %%", 100**shift.U)
		}
		facts = append(facts, document.Fact{Label: "u(shift) of " + shift.Gauge, Value: value})
	}
	return facts
}

func ratios(s compare.Study) document.Table {
	t := document.Table{
		Header: []string{"Standard", "Cycle", "Gauge", "Target", "Ratio", "Runs", "Type A", "Scatter", "Display"},
	}
	for _, r := range s.Ratios {
		row := []string{
			r.Standard(),
			r.Cycle,
			r.Gauge,
			target(r.Target),
			fmt.Sprintf("%.4f", r.Ratio),
			fmt.Sprint(r.Runs),
			fmt.Sprintf("%.5f", r.UTypeA),
			"",
			"",
		}
		if r.UScatter != nil {
			row[7] = fmt.Sprintf("%.5f", *r.UScatter)
		}
		if r.UResolution > 0 {
			row[8] = fmt.Sprintf("%.5f", r.UResolution)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
