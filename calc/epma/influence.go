package epma

// Influence is the correlation of each uncertain input with each result (Ritchie's Fig. 3).
type Influence struct {
	// Inputs are in the order of the lines of a budget.
	Inputs  []string   `json:"inputs"`
	Outputs []Affected `json:"outputs"`
}

// Quantity is a kind of result.
type Quantity string

// The kinds of result. FactorZAF is the whole matrix correction.
const (
	MassFraction Quantity = "mass_fraction"
	KRatio       Quantity = "k"
	FactorZ      Quantity = "z"
	FactorA      Quantity = "a"
	FactorF      Quantity = "f"
	FactorZAF    Quantity = "zaf"
)

// Affected is one result's row of an Influence.
type Affected struct {
	Quantity Quantity `json:"quantity"`
	// Of is the element or the line.
	Of string `json:"of"`
	// Correlations has one coefficient for each input. Their squares add up to 1,
	// unless the result has no uncertainty.
	Correlations []float64 `json:"correlations"`
}

// influence covers a model whose first outputs are one kind of result for each
// name, and whose factors start at output first.
func (e *experiment) influence(s solution, kind Quantity, names []string, first int) Influence {
	inputs := e.inputs.All()
	var order []int
	var found Influence
	for _, source := range sourceOrder {
		for i, input := range inputs {
			if input.Source == source && input.U > 0 {
				order = append(order, i)
				found.Inputs = append(found.Inputs, input.Name)
			}
		}
	}
	add := func(kind Quantity, of string, output int) {
		row := Affected{Quantity: kind, Of: of, Correlations: make([]float64, len(order))}
		// What cancels exactly leaves only rounding, which correlates with nothing.
		if s.U(output) > 1e-12*max(s.Values[output], 1e-3) {
			all := s.InputCorrelations(output)
			for i, input := range order {
				row.Correlations[i] = all[input]
			}
		}
		found.Outputs = append(found.Outputs, row)
	}
	for i, name := range names {
		add(kind, name, i)
	}
	for place, factor := range []Quantity{atZ: FactorZ, atA: FactorA, atF: FactorF, atZAF: FactorZAF} {
		for i, c := range e.channels {
			add(factor, c.Line.String(), first+factorCount*i+place)
		}
	}
	return found
}
