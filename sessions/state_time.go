package sessions

import (
	"slices"
	"time"

	"example.com/xpscal/instrument"
)

// CountingSeconds is the dwell summed over the seven rounds and the searches
// that found and sized their peaks. It is nil when any dwell is not known.
func (s State) CountingSeconds() *float64 {
	seconds := 0.0
	for _, scan := range s.Scans {
		if scan.Phase != PhaseRounds || scan.Purpose == instrument.Survey {
			continue
		}
		if scan.Spectrum == nil || scan.Spectrum.Dwell == 0 {
			return nil
		}
		seconds += scan.Spectrum.Dwell * float64(len(scan.Spectrum.Signal))
	}
	return &seconds
}

// TimeLeft estimates the rest of the current series from the pace so far,
// changes of sample included. It is 0 until there is a pace.
func (s State) TimeLeft() time.Duration {
	done := s.Measurements()
	var gaps []time.Duration
	for i := 1; i < len(done); i++ {
		gaps = append(gaps, done[i].Measured.Sub(done[i-1].Measured))
	}
	pace := max(usualGap(gaps), 0)
	scansLeft := max(s.seriesLength()*len(s.Lines())-len(done), 0)
	return pace * time.Duration(scansLeft)
}

// usualGap is the median, which leaves out a break for lunch. It is 0 for no gaps.
func usualGap(gaps []time.Duration) time.Duration {
	if len(gaps) == 0 {
		return 0
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}

// TimeLeftInAll estimates all the measuring that the session still has to do, from
// its pace so far, changes of sample included. It is 0 until there is a pace.
func (s State) TimeLeftInAll() time.Duration {
	narrowPace := s.pace(instrument.Measure)
	if narrowPace == 0 || s.Outcome != "" {
		return 0
	}
	narrowScans := narrowPace * time.Duration(s.narrowScansLeft())
	surveys := s.pace(instrument.Survey) * time.Duration(s.surveysLeft())
	return narrowScans + surveys
}

// pace is the usual time from the scan before to a scan of this purpose.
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
	return usualGap(gaps)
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
		isSurveyedLater := s.phase == PhaseRounds && known.before != waived
		if known.after == unsurveyed && (isSurveyedLater || s.endsWithSurvey(metal)) {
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
