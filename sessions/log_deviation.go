package sessions

import (
	"fmt"

	"example.com/xpscal/calc/peak"
)

// The codes of the deviations that a session logs. Those that come from the
// shape of a scan are in package peak, and a doubt is logged under its own code.
const (
	deviationNotClean        = "not_clean"
	deviationNoSurvey        = "no_survey"
	deviationNotCleanedAgain = "not_cleaned_again"
	deviationRoundsReused    = "rounds_reused"
	deviationNotConfirmed    = "not_confirmed"
	deviationTyped           = "typed"
	deviationFileWarning     = "file_warning"
	deviationOtherDate       = "other_date"
	deviationOldSpectrum     = "old_spectrum"
	deviationOldCheck        = "old_check"
	deviationOtherSettings   = string(DoubtOtherSettings)
)

// departure is the deviation from the standard that an answer makes, if any.
func (s State) departure(answer Answer) (peak.Deviation, bool) {
	metal := answer.Metal.Name()
	switch {
	case answer.Reuse > 0:
		return peak.Deviation{
			Code: deviationRoundsReused,
			Text: fmt.Sprintf("the last %d of the seven rounds also served for the calibration error (8.10)", answer.Reuse),
			Cure: "Measure gold and copper afresh after the seven rounds.",
		}, true
	case answer.Reply != Skip:
		return peak.Deviation{}, false
	case answer.Step == StepUnclean:
		return peak.Deviation{
			Code: deviationNotClean,
			Text: fmt.Sprintf("the %s foil was not shown to be clean %s the measurements (8.3.1)", metal, answer.Stage),
			Cure: "Sputter the foil and measure again.",
		}, true
	case answer.Step == StepOvernight:
		return peak.Deviation{
			Code: deviationNotCleanedAgain,
			Text: "the work ran past one working day, and the foils were not cleaned again (8.3.2)",
			Cure: "Sputter the foils on each day of the work.",
		}, true
	case answer.Stage != "":
		return peak.Deviation{
			Code: deviationNoSurvey,
			Text: fmt.Sprintf("no survey of %s was judged %s the measurements (8.3.1)", metal, answer.Stage),
			Cure: "Give a survey of each foil.",
		}, true
	case answer.Step == StepPlace || answer.Step == StepScan:
		return peak.Deviation{
			Code: deviationNotConfirmed,
			Text: "the correction was not confirmed by measuring again (8.11.3)",
			Cure: "Run a check soon.",
		}, true
	}
	return peak.Deviation{}, false
}
