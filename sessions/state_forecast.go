package sessions

import (
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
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

// TimeLeftInAll estimates all the measuring that the session still has to do, from
// its pace so far, changes of sample included. It is 0 until there is a pace.
func (s State) TimeLeftInAll() time.Duration {
	narrowPace := s.pace(instrument.Measure)
	if narrowPace == 0 || s.Outcome != "" {
		return 0
	}
	return narrowPace*time.Duration(s.narrowScansLeft()) + s.pace(instrument.Survey)*time.Duration(s.surveysLeft())
}

// pace is the usual time from the scan before to a scan of this purpose. The
// median leaves out a break for lunch.
func (s State) pace(purpose instrument.Purpose) time.Duration {
	var gaps []time.Duration
	var previous time.Time
	for _, scan := range s.Scans {
		// A file from before the session says nothing about its pace.
		if scan.Purpose == instrument.Search || scan.Measured.Before(s.Header.Time) {
			continue
		}
		gap := scan.Measured.Sub(previous)
		if previous.IsZero() {
			gap = scan.countingTime()
		}
		// The rows of a table arrive together, and say nothing either.
		isTabled := scan.Spectrum == nil && gap < time.Second
		if scan.Purpose == purpose && gap > 0 && !isTabled {
			gaps = append(gaps, gap)
		}
		previous = scan.Measured
	}
	if len(gaps) == 0 {
		return 0
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}

func (s Scan) countingTime() time.Duration {
	if s.Spectrum == nil {
		return 0
	}
	return time.Duration(s.Spectrum.Dwell * float64(len(s.Spectrum.Signal)) * float64(time.Second))
}

func (s State) narrowScansLeft() int {
	const pair = 2
	left := 0
	if !s.judged {
		for _, line := range s.Lines() {
			left += max(s.seriesLength()-len(s.Positions(line)), 0)
		}
	}
	if s.phase == PhaseRounds {
		left += pair // 8.10
	}
	if s.Header.Kind == KindCalibration && s.phase != PhaseConfirm {
		left += pair // 8.11.3
	}
	return left
}

func (s State) surveysLeft() int {
	left := 0
	for _, metal := range s.Foils() {
		known := s.foils[metal]
		if known.before == unsurveyed {
			left++
		}
		// Gold and copper have their last survey after 8.10, which follows the rounds.
		closes := s.endsWithSurvey(metal) || s.phase == PhaseRounds && known.before != waived
		if closes && known.after == unsurveyed {
			left++
		}
	}
	return left
}

// TimeLeft estimates the rest of the sweep under way from its pace. It is 0 until
// there is a pace, and for an instrument that does not report each channel.
func (l Live) TimeLeft() time.Duration {
	if l.Scan == nil || len(l.BE) < 2 {
		return 0
	}
	perChannel := l.LatestChannel.Sub(l.FirstChannel) / time.Duration(len(l.BE)-1)
	return perChannel * time.Duration(max(l.Scan.Channels()-len(l.BE), 0))
}
