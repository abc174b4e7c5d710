package peak

// Contaminant is a line that a survey is searched for, with its window on a
// scale that has no offset.
type Contaminant struct {
	Name      string
	Low, High float64
}

// Contaminants lists C 1s and O 1s.
func Contaminants() []Contaminant {
	return []Contaminant{{carbon1s.name, carbon1s.low, carbon1s.high}, {oxygen1s.name, oxygen1s.low, oxygen1s.high}}
}
