package sessions

import (
	"example.com/xpscal/calc"
)

// Forecast is how the seven rounds stand while they are being measured.
type Forecast struct {
	// Scatter is the worst prospect of any line's σ, and SigmaR the largest σ so far.
	Scatter calc.Prospect
	SigmaR  float64
	// Linearity has no rounds until the first is complete.
	Linearity calc.RunningLinearity
}

// Prospect is the worse of the two.
func (f Forecast) Prospect() calc.Prospect { return max(f.Scatter, f.Linearity.Prospect) }

// Precision is σR and ε as they stand.
func (f Forecast) Precision() calc.Precision {
	return calc.Precision{SigmaR: f.SigmaR, Epsilon: f.Linearity.Epsilon}
}

// Forecast looks ahead to the verdicts of 8.8 and 8.9. Outside the rounds it is zero.
func (s State) Forecast() Forecast {
	if s.phase != PhaseRounds {
		return Forecast{}
	}
	series := s.Running()
	forecast := Forecast{
		Linearity: calc.ForecastLinearity(s.Setup.Source, s.Setup.Delta, series[0], series[1], series[2]),
	}
	for _, line := range series {
		forecast.Scatter = max(forecast.Scatter, line.Prospect(s.Setup.Delta))
		forecast.SigmaR = max(forecast.SigmaR, line.Sigma)
	}
	return forecast
}
