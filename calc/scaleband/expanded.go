package scaleband

import "example.com/xpscal/calc"

// Expanded is U at 95 %, for repeatabilities that came from the seven rounds.
func (b Band) Expanded() []float64 {
	factor, expanded := calc.StudentT95(calc.Rounds-1), make([]float64, len(b.U))
	for i, u := range b.U {
		expanded[i] = factor * u
	}
	return expanded
}
