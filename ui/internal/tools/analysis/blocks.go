package analysis

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"example.com/xpscal/calc/intensity"
	"example.com/xpscal/calc/montecarlo"
	"example.com/xpscal/calc/noise"
	"example.com/xpscal/instrument"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/tools/internal/rounded"
)

// Plain writes a figure that has no uncertainty to round it by.
func Plain(value float64) string {
	if math.Abs(value) >= 1e5 {
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.5g", value)
}

// Figure writes a quantity with its standard uncertainty, if it has one.
func Figure(q *montecarlo.Quantity) string {
	switch {
	case q == nil:
		return "–"
	case q.U != nil && *q.U > 0:
		return rounded.PlusMinus(q.Value, *q.U)
	case q.Unit == "%":
		return rounded.Fixed(q.Value, 2)
	case q.Unit == "eV":
		return fmt.Sprintf("%.3f", q.Value)
	}
	return Plain(q.Value)
}

// PercentHeader names a column of per cents for what they are.
func PercentHeader(atomic bool, applied intensity.Applied) string {
	switch {
	case applied.Undecided:
		return "%, no transmission"
	case atomic:
		return "atomic %"
	case applied.Transmission == intensity.FromFile || applied.Exponent != 0:
		return "% of corrected area"
	}
	return "% of area"
}

// Describe names a spectrum by its origin, and its name if it has one.
func Describe(spectrum instrument.Spectrum) string {
	if spectrum.Name == "" {
		return spectrum.Origin
	}
	return spectrum.Origin + " (" + spectrum.Name + ")"
}

// Doubts are the reader's warnings about a spectrum. The list is never nil.
func Doubts(spectrum instrument.Spectrum) []string {
	doubts := []string{}
	for _, warning := range spectrum.Warnings {
		doubts = append(doubts, filepath.Base(spectrum.Origin)+": "+warning)
	}
	return doubts
}

// Cautions are what the analyst must read before any figure.
func Cautions(report montecarlo.Report, model noise.Model, warnings []string) []document.Block {
	var blocks []document.Block
	switch {
	case report.Unsound:
		blocks = append(blocks, document.Verdict{Tone: look.Bad, Text: "No uncertainty can be given. " + report.Withheld})
	case report.Withheld != "":
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: "No uncertainty can be given. " + report.Withheld})
	case model.Scaled:
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: model.Reason})
	}
	for _, warning := range warnings {
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: warning})
	}
	return blocks
}

// Method says how the uncertainties were found, and why any one is missing.
func Method(report montecarlo.Report, model noise.Model) []document.Block {
	if report.Withheld != "" {
		return nil
	}
	text := fmt.Sprintf(
		"± is one standard deviation (68.3 %%) over %d simulated spectra, seed %d. It leaves out systematic errors.",
		report.Trials-report.Failed,
		report.Seed,
	)
	if !model.Scaled {
		text += " " + model.Reason
	}
	var missing document.Bullets
	for _, quantity := range report.Quantities {
		if quantity.Withheld != "" {
			missing = append(missing, quantity.Name+" has no uncertainty. "+quantity.Withheld)
		}
	}
	return []document.Block{missing, document.Note(text)}
}

// Combinations is the table of sums and ratios, or nothing.
func Combinations(report montecarlo.Report, sums, ratios []*montecarlo.Quantity) []document.Block {
	table := document.Table{Header: []string{"sum or ratio", "of corrected areas", "unit", "u without covariance", "%"}}
	for _, q := range slices.Concat(sums, ratios) {
		row := []string{q.Name, Figure(q), q.Unit, "", ""}
		if u := q.UIndependent; u != nil && *u > 0 {
			row[3] = rounded.Uncertainty(*u)
		}
		if percent := report.Find(q.Name + ".percent"); percent != nil {
			row[4] = Figure(percent)
		}
		table.Rows = append(table.Rows, row)
	}
	if table.Rows == nil {
		return nil
	}
	return []document.Block{table}
}

// Details are the intervals, the error matrix and the principal axes.
func Details(report montecarlo.Report) []document.Block {
	e := report.Ellipsoid
	if e == nil {
		return []document.Block{document.Paragraph("There is no error matrix, because no uncertainty can be given.")}
	}
	axes := document.Table{Header: []string{"quantity"}, Rows: [][]string{{"standard deviation"}}}
	for _, name := range e.Names {
		axes.Rows = append(axes.Rows, []string{name})
	}
	for i, axis := range e.Axes {
		axes.Header = append(axes.Header, fmt.Sprint(i+1))
		for row, value := range slices.Concat([]float64{axis.SD}, axis.Direction) {
			axes.Rows[row] = append(axes.Rows[row], fmt.Sprintf("%.3f", value))
		}
	}
	return []document.Block{
		document.Heading("68.3 % intervals"),
		intervals(report),
		document.Note(
			fmt.Sprintf(
				"Each interval alone holds 68.3 %% of the outcomes. The joint ones are "+
					"the projections of the ellipsoid that holds "+
					"68.3 %% of them in all %d free quantities at once; its radius is %.2f standard deviations.",
				len(e.Names),
				e.Radius,
			),
		),
		document.Heading("Error matrix"),
		matrix(e.Names, e.ErrorMatrix, "%.4g"),
		document.Heading("Correlation"),
		matrix(e.Names, e.Correlation, "%.2f"),
		document.Heading("Principal axes"),
		axes,
		document.Note("Each quantity is divided by its standard deviation first, because their units differ."),
	}
}

func intervals(report montecarlo.Report) document.Table {
	table := document.Table{Header: []string{"quantity", "value ± u", "alone", "joint"}}
	for _, q := range report.Quantities {
		if q.U == nil || q.Joint == nil {
			continue
		}
		span := func(i *montecarlo.Interval) string {
			return rounded.Fixed(i.Low, rounded.Decimals(*q.U)) + " to " + rounded.Fixed(i.High, rounded.Decimals(*q.U))
		}
		table.Rows = append(table.Rows, []string{q.Name, Figure(q), span(q.Interval), span(q.Joint)})
	}
	return table
}

func matrix(names []string, cells [][]float64, format string) document.Table {
	table := document.Table{Header: slices.Concat([]string{"quantity"}, names)}
	for i, name := range names {
		row := []string{name}
		for _, cell := range cells[i] {
			row = append(row, fmt.Sprintf(format, cell))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// varying lists the quantities that have a distribution to show, even an unsound one.
func varying(report montecarlo.Report) []*montecarlo.Quantity {
	return slices.DeleteFunc(slices.Clone(report.Quantities), func(q *montecarlo.Quantity) bool { return !q.Varies() })
}

func namesOf(quantities []*montecarlo.Quantity) []string {
	names := make([]string, len(quantities))
	for i, quantity := range quantities {
		names[i] = quantity.Name
	}
	return names
}

func withUnit(name, unit string) string { return strings.TrimSuffix(name+", "+unit, ", ") }
