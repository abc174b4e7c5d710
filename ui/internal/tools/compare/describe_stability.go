package compare

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc/compare"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/plot"
	"example.com/xpscal/ui/internal/tools/internal/rounded"
)

// describeChanges shows the shift of every gauge of a comparison.
func describeChanges(changes []compare.Change) []document.Block {
	if len(changes) == 0 {
		return nil
	}
	t := document.Table{Header: []string{"Gauge", "Standard", "Target, Pa", "First", "Last", "Shift", "%", "Stable"}}
	for _, c := range changes {
		name := c.Gauge
		if !c.Travelled {
			name += " (check)"
		}
		stable := yesOrNo(c.Stable)
		for _, at := range c.Targets {
			t.Rows = append(t.Rows, []string{
				name, c.Standard, target(at.Target), fmt.Sprintf("%.4f", at.First), fmt.Sprintf("%.4f", at.Last),
				rounded.Fixed(at.Shift, 4), rounded.Fixed(100*at.Shift/at.First, 2), stable,
			})
			name, stable = "", ""
		}
	}
	heading := document.Heading("Shift of each gauge's ratio, from the first cycle to the last")
	return []document.Block{heading, t, document.Note(
		"A gauge is stable when half its mean shift is within the uncertainty of the pressure standard. " +
			"For a gauge that is normalised, only the part of the shift that differs between pressures enters U(d). " +
			"A check gauge stayed in one laboratory, so its shift tests that laboratory's standard.")}
}

func yesOrNo(answer *bool) string {
	switch {
	case answer == nil:
		return ""
	case *answer:
		return "yes"
	}
	return "no"
}

// percentOf is empty for a figure that is not known.
func percentOf(fraction *float64) string {
	if fraction == nil {
		return ""
	}
	return rounded.Fixed(100**fraction, 2)
}

func describeStability(paths []string, s compare.Stability) document.Document {
	doc := document.Document{
		Title: "Stability of gauges", Subtitle: "From " + strings.Join(paths, ", "),
		Footer: "Method: Yoshida et al., report of pilot study CCM.P-P1, section 2.",
	}
	if s.Limit != nil {
		doc.Add(stabilityVerdict(s))
	}
	for _, warning := range s.Warnings {
		doc.Add(document.Verdict{Tone: look.Caution, Text: warning})
	}
	summary := document.Table{Header: []string{"Gauge", "Standard", "Cycles", "Peak to peak, %", "Days", "Drift, %/year"}}
	for _, g := range s.Gauges {
		row := []string{
			g.Gauge,
			g.Standard,
			fmt.Sprint(len(g.Cycles)),
			percentOf(g.PeakToPeak),
			"",
			percentOf(g.DriftPerYear),
		}
		if g.Days != nil {
			row[4] = fmt.Sprintf("%.0f", *g.Days)
		}
		summary.Rows = append(summary.Rows, row)
	}
	doc.Add(summary.WithoutEmptyColumns(), document.Note("The changes are those of the gauge and the pressure standard "+
		"together. If all the gauges move alike, suspect the standard."))
	for _, g := range s.Gauges {
		doc.Add(describeGauge(g)...)
	}
	return doc
}

func stabilityVerdict(s compare.Stability) document.Verdict {
	if s.Good {
		return document.Verdict{Tone: look.Good, Text: fmt.Sprintf("Every gauge stays within %.4g %%.", 100**s.Limit)}
	}
	var failing []string
	for _, g := range s.Gauges {
		if g.Within == nil || !*g.Within {
			failing = append(failing, g.Gauge+" on "+g.Standard)
		}
	}
	text := fmt.Sprintf("Not shown to stay within %.4g %%: %s.", 100**s.Limit, strings.Join(failing, ", "))
	return document.Verdict{Tone: look.Bad, Text: text}
}

func describeGauge(g compare.GaugeStability) []document.Block {
	t := document.Table{Header: []string{
		"Cycle", "Date", "After", "Ratio", "Step, %", "Change, %", "Non-linearity, %", "Type A, %", "Background, Pa",
	}}
	curve := plot.Series{Style: plot.Points, Tone: look.Accent}
	for i, c := range g.Cycles {
		row := []string{
			c.Cycle, "", c.Event, fmt.Sprintf("%.4f", c.Ratio), percentOf(&c.Step), percentOf(&c.Change),
			percentOf(c.NonLinearity), percentOf(c.Repeatability), "",
		}
		if !c.Date.IsZero() {
			row[1] = c.Date.Format(time.DateOnly)
		}
		if c.Background != nil {
			row[8] = fmt.Sprintf("%.2e", *c.Background)
		}
		t.Rows = append(t.Rows, row)
		curve.X = append(curve.X, float64(i+1))
		curve.Y = append(curve.Y, 100*c.Change)
	}
	blocks := []document.Block{document.Heading(g.Gauge + " on " + g.Standard), t.WithoutEmptyColumns()}
	var facts document.Facts
	if perKelvin := g.BackgroundPerKelvin; perKelvin != nil {
		facts = append(
			facts,
			document.Fact{Label: "Background with temperature", Value: fmt.Sprintf("%.2g Pa/K", *perKelvin)},
		)
	}
	if perKelvin := g.RatioPerKelvin; perKelvin != nil {
		facts = append(
			facts,
			document.Fact{Label: "Ratio with temperature", Value: rounded.Fixed(100**perKelvin, 3) + " %/K"},
		)
	}
	if facts != nil {
		blocks = append(blocks, facts, document.Note("These hold only if nothing but the temperature changed."))
	}
	if len(g.Cycles) > 2 && slices.Max(curve.Y)-slices.Min(curve.Y) > 1e-6 {
		blocks = append(blocks, document.Figure{Chart: plot.Chart{
			X: plot.Axis{Label: "cycles, in order"}, Y: plot.Axis{Label: "change, %"},
			Series: []plot.Series{curve}, Rules: []plot.Rule{{Tone: look.Faint}},
		}})
	}
	return blocks
}
