package epma

import (
	"regexp"
	"slices"
	"strings"

	"example.com/xpscal/calc/epma"
	"example.com/xpscal/instrument/table"
)

var (
	oxideHeading = regexp.MustCompile(`^([a-z]{1,2}?)(\d*)o(\d*)$`)
	// allIronHeading is FeOT, FeO*, TFe2O3 and the like: all the iron, counted as one oxide.
	allIronHeading = regexp.MustCompile(`^(?:(?:t|total|σ)(feo|fe2o3)|(feo|fe2o3)[_(-]?(?:t|tot|total|\*)\)?)$`)
	// notFound is what analysts write for an amount too small to measure.
	notFound = regexp.MustCompile(`^(?:n\.?/?[da]\.?|b\.?/?d\.?(?:l\.?)?|b?lod|tr\.?|trace|<.+)$`)

	subscripts = strings.NewReplacer("₂", "2", "₃", "3", "₄", "4", "₅", "5")
)

// amountColumn is a column of a table of standards that holds mass fractions.
type amountColumn struct {
	table.Column
	formula   string
	isAllIron bool
}

func amountColumns(header table.Header) []amountColumn {
	var columns []amountColumn
	for _, c := range header {
		name := subscripts.Replace(strings.Join(strings.Fields(c.Name), ""))
		next := amountColumn{Column: c}
		for _, spelling := range []string{name, name + c.Unit} {
			if match := allIronHeading.FindStringSubmatch(strings.ToLower(spelling)); match != nil {
				name = match[1] + match[2]
				next.isAllIron = true
			}
		}
		if next.formula = formulaOf(name); next.formula != "" {
			columns = append(columns, next)
		}
	}
	return columns
}

// formulaOf reads a heading as an element or an oxide in any capitals, or as any
// formula in its usual ones. It is empty for any other heading.
func formulaOf(heading string) string {
	lower := strings.ToLower(heading)
	// A lone n or s, and No, are more often a count, a deviation and a number.
	if lower == "no" || lower == "" {
		return ""
	}
	capitalised := func(symbol string) string { return strings.ToUpper(symbol[:1]) + symbol[1:] }
	var spellings []string
	if len(lower) == 2 {
		spellings = append(spellings, capitalised(lower))
	}
	if match := oxideHeading.FindStringSubmatch(lower); match != nil {
		spellings = append(spellings, capitalised(match[1])+match[2]+"O"+match[3])
	}
	for _, spelling := range append(spellings, heading) {
		if _, err := epma.ParseMaterial(spelling); err == nil && !strings.Contains(spelling, "=") {
			return spelling
		}
	}
	return ""
}

// filledAmounts are the columns that count in one row. No iron counts twice: FeO
// and Fe2O3 are taken when the row has both, and otherwise its first total is.
func filledAmounts(row table.Row, columns []amountColumn) []amountColumn {
	filled := slices.DeleteFunc(slices.Clone(columns), func(c amountColumn) bool {
		return row.Empty(c.Column) || notFound.MatchString(strings.ToLower(strings.ReplaceAll(row.Raw(c.Column), " ", "")))
	})
	total := slices.IndexFunc(filled, func(c amountColumn) bool { return c.isAllIron })
	if total < 0 {
		return filled
	}
	has := func(formula string) bool {
		return slices.ContainsFunc(filled, func(c amountColumn) bool {
			amount, _ := row.Number(c.Column)
			return c.formula == formula && !c.isAllIron && amount > 0
		})
	}
	if has("FeO") && has("Fe2O3") {
		return slices.DeleteFunc(filled, func(c amountColumn) bool { return c.isAllIron })
	}
	kept := filled[total].Number
	return slices.DeleteFunc(filled, func(c amountColumn) bool {
		return (c.formula == "FeO" || c.formula == "Fe2O3") && c.Number != kept
	})
}

// countedTwice names the elements that a row gives both alone and as an oxide.
// Tables of analyses often list the cations per formula after the oxides.
func countedTwice(filled []amountColumn) []string {
	var symbols []string
	for _, oxide := range filled {
		match := oxideHeading.FindStringSubmatch(strings.ToLower(oxide.formula))
		if match == nil || !strings.Contains(oxide.formula, "O") {
			continue
		}
		for _, c := range filled {
			if strings.EqualFold(c.formula, match[1]) {
				symbols = append(symbols, c.formula)
			}
		}
	}
	return symbols
}
