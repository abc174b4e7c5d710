package describe

import (
	"fmt"
	"math"

	"example.com/xpscal/calc"
	"example.com/xpscal/ui/internal/document"
)

// Table2 sets budgets side by side, as the standard's Table 2 does.
func Table2(budgets ...calc.Budget) document.Table {
	table := document.Table{Header: []string{"Table 2"}}
	labels := []string{
		"Tolerance δ, eV",
		"Repeatability σR, eV",
		"Linearity error |ε|, eV",
		"Ucl95 (straight scale), eV",
		"U95, eV",
		"Room for drift δ − U95, eV",
	}
	if budgets[0].Intervals != nil {
		labels = append(labels, "Drift, eV per month", "Months until δ", "Months until 0.7 δ (8.13.2)",
			"Interval proposed, months", "Longest allowed, months")
	}
	for _, label := range labels {
		table.Rows = append(table.Rows, []string{label})
	}
	for _, b := range budgets {
		table.Header = append(table.Header, fmt.Sprintf("m = %d", b.M))
		cells := []string{fmt.Sprintf("%.3f", b.Delta)}
		for _, energy := range []float64{b.SigmaR, math.Abs(b.Epsilon), b.Ucl95, b.U95, b.Room} {
			cells = append(cells, fmt.Sprintf("%.3f", energy))
		}
		if limits := b.Intervals; limits != nil {
			cells = append(cells,
				fmt.Sprintf("%.4f", limits.Rate),
				monthsCell(limits.ToTolerance),
				monthsCell(limits.ToWarning),
				monthsCell(limits.Proposed),
				monthsCell(limits.Longest))
		}
		for i, cell := range cells[:min(len(cells), len(labels))] {
			table.Rows[i] = append(table.Rows[i], cell)
		}
	}
	return table
}

func monthsCell(months float64) string {
	switch {
	case months <= 0:
		return "none"
	case months > 120:
		return "> 120"
	}
	return fmt.Sprintf("%.2f", months)
}
