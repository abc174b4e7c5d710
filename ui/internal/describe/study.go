package describe

import (
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
)

// Study describes what a drift study shows so far.
func Study(state sessions.State) document.Facts {
	study, points := state.Findings(), state.StudyPoints()
	facts := document.Facts{{Label: "Pairs", Value: fmt.Sprint(len(points))}}
	add := func(label, value string) { facts = append(facts, document.Fact{Label: label, Value: value}) }
	if trend := study.Trend; trend != nil {
		add("Drift", Rates(*trend))
	} else {
		add("Drift", "not known until the study has run past its first day")
	}
	switch {
	case study.Unsettled:
		add("Warm-up", "the scale was still moving at the end of the first day, "+
			"as it does until the electronics are warm")
	case study.WarmUp > 0:
		add("Warm-up", fmt.Sprintf("the scale settled %.1f hours after the first pair, "+
			"so the warm-up was that much too short", study.WarmUp))
	case study.WarmUpTested:
		add("Warm-up", "none seen")
	default:
		add("Warm-up", "not known: it takes four pairs on the first day")
	}
	switch {
	case study.PerDegree != nil:
		add("Temperature", fmt.Sprintf("the scale follows the room by %+.4f eV/°C, "+
			"so it is only as steady as the room", *study.PerDegree))
	case study.TemperatureTested:
		add("Temperature", "no link seen")
	default:
		add("Temperature", "not known: it takes four on the first day, not all alike")
	}
	if limits := state.StudyLimits(); limits != nil {
		add("Proposed interval", Months(limits.Proposed)+", and never longer than the study has run")
	}
	return facts
}

// Rates gives a trend's two drift rates with their standard uncertainties.
func Rates(trend calc.Trend) string {
	text := fmt.Sprintf("Au %+.4f ± %.4f, Cu %+.4f ± %.4f eV per month",
		trend.Rates.Gold, trend.U.Gold, trend.Rates.Copper, trend.U.Copper)
	if !trend.Significant() {
		text += " (not clear of the noise)"
	}
	return text
}
