package sessions

import (
	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
)

const version = "1.1.0"

// Version is the program's version, which every log records.
func Version() string { return version }

// FormatVersion is that of the logs that this program writes.
const FormatVersion = 2

// logFormat holds what differs between the versions of the log. A log is
// resumed and verified by the rules of the format that it was begun in.
type logFormat struct {
	// survey judges a survey.
	survey surveyJudge
	// flaws gives the judge the doubts about a scan.
	flaws func(Scan, Setup) []Doubt
	// precision is the σR and ε that a session's own check takes from its rounds.
	precision func(Rounds) calc.Precision
	// backdatesAdjustment is true when a change of work function that is
	// entered late holds from its measurement on.
	backdatesAdjustment bool
	// given is what the session stated about its setup, apart from what it took over.
	given func(Header) Setup
	// hidesDeclaring is true when the log does not say which session σR and ε were typed in for.
	hidesDeclaring bool
}

func (s State) format() logFormat {
	if s.Header.Format == 1 {
		return logFormat{
			survey:         peak.Survey,
			flaws:          flawsOfFormat1,
			precision:      func(rounds Rounds) calc.Precision { return rounds.Precision },
			given:          givenInFormat1,
			hidesDeclaring: true,
		}
	}
	return logFormat{
		survey:              peak.Inspect,
		flaws:               func(scan Scan, _ Setup) []Doubt { return scan.flaws() },
		precision:           Rounds.usable,
		backdatesAdjustment: true,
		given:               func(header Header) Setup { return header.Given },
	}
}

// flawsOfFormat1 looks at the spectrum again, since format 1 logged neither
// foreign peaks nor the shape of a peak.
func flawsOfFormat1(scan Scan, setup Setup) []Doubt {
	if scan.Spectrum == nil {
		return nil
	}
	again := scan
	if again.read(setup, peak.Inspect) != nil {
		return scan.flaws()
	}
	again.Doubts = again.suspicions(setup)
	return again.flaws()
}

// givenInFormat1 takes the whole setup as stated. A change of δ has a line of its own.
func givenInFormat1(header Header) Setup {
	given := header.Setup
	given.Delta = 0
	return given
}

type surveyJudge func(calc.Trace, calc.Source, calc.Metal, peak.Stage) (peak.Cleanliness, error)
