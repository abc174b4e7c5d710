package epma

import (
	"math"

	"example.com/xpscal/calc/epma"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/tools/internal/rounded"
)

// weakest is the least correlation that is shown.
const weakest = 0.05

// describeInfluence is the matrix of inputs against results, as one table for each kind of result.
func describeInfluence(influence epma.Influence) []document.Block {
	blocks := []document.Block{document.Heading("Inputs against results"), document.Note(
		"Each figure is the correlation of an input with a result. Its square is the input's share of that result's " +
			"variance, and its sign says which way the result moves. Figures under 0.05 are left out.")}
	for _, kind := range []struct {
		quantity epma.Quantity
		heading  string
	}{
		{quantity: epma.MassFraction, heading: "Mass fraction"},
		{quantity: epma.KRatio, heading: "k-ratio"},
		{quantity: epma.FactorZAF, heading: "Z × A × F"},
		{quantity: epma.FactorZ, heading: "Z"},
		{quantity: epma.FactorA, heading: "A"},
		{quantity: epma.FactorF, heading: "F"},
	} {
		if t := influenceTable(influence, kind.quantity, kind.heading); t.Rows != nil {
			blocks = append(blocks, t)
		}
	}
	return blocks
}

func influenceTable(influence epma.Influence, quantity epma.Quantity, heading string) document.Table {
	t := document.Table{Header: []string{heading}}
	var outputs []epma.Affected
	for _, output := range influence.Outputs {
		if output.Quantity == quantity {
			outputs = append(outputs, output)
			t.Header = append(t.Header, output.Of)
		}
	}
	for i, input := range influence.Inputs {
		row := []string{input}
		matters := false
		for _, output := range outputs {
			cell := ""
			if math.Abs(output.Correlations[i]) >= weakest {
				cell = rounded.Fixed(output.Correlations[i], 2)
				matters = true
			}
			row = append(row, cell)
		}
		if matters {
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}
