package sessions

import (
	"fmt"
	"slices"
)

// Treatment is what a doubt does to a corrected energy.
type Treatment string

// The treatments, from the mildest to the gravest.
const (
	// Quote gives the energy with its uncertainty. The doubt is only mentioned.
	Quote Treatment = "quote"
	// Warn gives the energy with its uncertainty, but the verdict is bad.
	Warn Treatment = "warn"
	// Refuse states no uncertainty: the energy is not known to lie within δ.
	Refuse Treatment = "refuse"
)

// DoubtCode names a kind of doubt. The codes appear in JSON and do not change.
type DoubtCode string

// Doubts about the state of a setup.
const (
	DoubtRetired          DoubtCode = "retired"
	DoubtNotInCalibration DoubtCode = "not_in_calibration"
	DoubtWarningLimit     DoubtCode = "warning_limit"
	DoubtUnconfirmed      DoubtCode = "unconfirmed"
	DoubtAdjusted         DoubtCode = "adjusted"
)

// Doubts about the logs.
const (
	DoubtDamagedLog      DoubtCode = "damaged_log"
	DoubtMissingLog      DoubtCode = "missing_log"
	DoubtCutLog          DoubtCode = "cut_log"
	DoubtLostLog         DoubtCode = "lost_log"
	DoubtForkedLog       DoubtCode = "forked_log"
	DoubtCopiedLog       DoubtCode = "copied_log"
	DoubtStrayFile       DoubtCode = "stray_file"
	DoubtUnreadableLog   DoubtCode = "unreadable_log"
	DoubtFutureLog       DoubtCode = "future_log"
	DoubtBackwardLog     DoubtCode = "backward_log"
	DoubtOtherCorrection DoubtCode = "other_correction"
	DoubtSiblingLog      DoubtCode = "sibling_log"
)

// Doubts about a measurement of the foils.
const (
	DoubtDirtyFoil        DoubtCode = "not_clean"
	DoubtSuspectPeak      DoubtCode = "suspect_peak"
	DoubtEmissionAngle    DoubtCode = "emission_angle"
	DoubtUncertainPeak    DoubtCode = "uncertain_position"
	DoubtSuspectSlope     DoubtCode = "suspect_slope"
	DoubtLargeJump        DoubtCode = "large_jump"
	DoubtDatesApart       DoubtCode = "dates_apart"
	DoubtRepeatsDisagree  DoubtCode = "repeats_disagree"
	DoubtUsedBefore       DoubtCode = "used_before"
	DoubtTrendWithOrder   DoubtCode = "trend_with_order"
	DoubtCoarsePositions  DoubtCode = "coarse_positions"
	DoubtChangedMeanwhile DoubtCode = "changed_meanwhile"
	DoubtNotThisSetup     DoubtCode = "not_this_setup"
	DoubtNoPrecision      DoubtCode = "no_precision"
)

// Doubts about the spectrum or the energies that are to be corrected.
const (
	DoubtOtherSettings     DoubtCode = "other_settings"
	DoubtOtherPhotonEnergy DoubtCode = "other_photon_energy"
	DoubtOtherWorkFunction DoubtCode = "other_work_function"
	DoubtNoCorrection      DoubtCode = "no_correction"
	DoubtOutOfRange        DoubtCode = "out_of_range"
	DoubtChangedThatDay    DoubtCode = "changed_that_day"
	DoubtAlreadyCorrected  DoubtCode = "already_corrected"
	DoubtOldPhotonEnergy   DoubtCode = "old_photon_energy"
)

type doubtRule struct {
	treatment Treatment
	cure      string
}

const restoreLog = "Restore the log from a backup. If there is none, record the loss with xpscal lost."

// doubtRules is the one table that says what each doubt does. A doubt about a
// measurement is only mentioned, because that measurement is not used. Where
// using it would have mattered, the judge adds DoubtUnconfirmed.
var doubtRules = map[DoubtCode]doubtRule{
	DoubtRetired:          {Refuse, ""},
	DoubtNotInCalibration: {Refuse, ""},
	DoubtWarningLimit:     {Warn, ""},
	DoubtUnconfirmed:      {Refuse, ""},
	DoubtAdjusted:         {Refuse, "Measure gold and copper again."},

	DoubtDamagedLog:      {Refuse, restoreLog},
	DoubtMissingLog:      {Refuse, restoreLog},
	DoubtCutLog:          {Refuse, restoreLog},
	DoubtLostLog:         {Refuse, "The dates that it was about stay in doubt, up to the next sound check."},
	DoubtForkedLog:       {Refuse, ""},
	DoubtCopiedLog:       {Quote, ""},
	DoubtStrayFile:       {Quote, ""},
	DoubtUnreadableLog:   {Refuse, "Check that its drive is connected, and that no other program holds the file."},
	DoubtFutureLog:       {Refuse, "If this clock is wrong, set it. Otherwise withdraw what is wrongly dated, and enter it again."},
	DoubtBackwardLog:     {Refuse, "Withdraw the session that is wrongly dated, and enter it again with its true date."},
	DoubtSiblingLog:      {Refuse, "Restore that log from a backup, or run a check of this setup."},
	DoubtOtherCorrection: {Refuse, "Restore the log from a backup, or run a check and adopt a correction."},

	DoubtDirtyFoil:        {Quote, "Sputter the foil, and measure again."},
	DoubtSuspectPeak:      {Quote, "Look at the peak, mend the cause, and measure again."},
	DoubtEmissionAngle:    {Quote, "Tilt the foil back, and measure again."},
	DoubtUncertainPeak:    {Quote, "Count longer, to more than 40 000 counts at the peak."},
	DoubtSuspectSlope:     {Quote, "Look for a typing slip or a wrong peak. If it is real, a new measurement will confirm it."},
	DoubtLargeJump:        {Quote, "Look for a wrong table or a changed setting. If it is real, a new measurement will confirm it."},
	DoubtDatesApart:       {Quote, "Measure both foils on one day."},
	DoubtRepeatsDisagree:  {Quote, "Check the positioning and the warm-up, and measure again."},
	DoubtUsedBefore:       {Quote, "Measure afresh, or withdraw the session that should not have used it."},
	DoubtTrendWithOrder:   {Quote, "Let the instrument warm up, and measure the seven rounds again."},
	DoubtCoarsePositions:  {Quote, "Give the positions with three decimals, or give the spectra."},
	DoubtChangedMeanwhile: {Quote, "Measure again."},
	DoubtNotThisSetup:     {Quote, "Enter it under the setup that it belongs to."},
	DoubtNoPrecision:      {Quote, "Run a full calibration."},

	DoubtOtherSettings:     {Refuse, ""},
	DoubtOtherPhotonEnergy: {Refuse, "Run a check with the photon energy that your files have."},
	DoubtOtherWorkFunction: {Refuse, "Give the connection the work function that your files have, and run a check."},
	DoubtNoCorrection:      {Quote, ""},
	DoubtOutOfRange:        {Quote, ""},
	DoubtChangedThatDay:    {Quote, ""},
	DoubtAlreadyCorrected:  {Quote, ""},
	DoubtOldPhotonEnergy:   {Quote, "Add the Cu L3VV scan to each check."},
}

// Doubt is a reason to trust a measurement, or corrected energies, less.
type Doubt struct {
	// Code holds a DoubtCode.
	Code string `json:"code"`
	Text string `json:"text"`
	// Grave is true when the treatment is Warn or Refuse.
	Grave     bool      `json:"grave"`
	Treatment Treatment `json:"treatment"`
	// Session is the one that the doubt is about, or 0.
	Session int    `json:"session,omitempty"`
	Cure    string `json:"cure,omitempty"`
}

// Is reports whether the doubt has any of the codes.
func (d Doubt) Is(codes ...DoubtCode) bool { return slices.Contains(codes, DoubtCode(d.Code)) }

// raise words a doubt. A code without a rule is refused, never passed.
func (c DoubtCode) raise(format string, args ...any) Doubt {
	rule, known := doubtRules[c]
	if !known {
		rule.treatment = Refuse
	}
	return Doubt{
		Code:      string(c),
		Text:      fmt.Sprintf(format, args...),
		Grave:     rule.treatment != Quote,
		Treatment: rule.treatment,
		Cure:      rule.cure,
	}
}

func (d Doubt) about(session int) Doubt {
	d.Session = session
	return d
}

// mentioned is a doubt that does not bear on the date asked about.
func (d Doubt) mentioned() Doubt {
	d.Treatment = Quote
	d.Grave = false
	return d
}

// Gravest is the treatment that some doubts call for together.
func Gravest(doubts []Doubt) Treatment {
	gravest := Quote
	for _, doubt := range doubts {
		if doubt.Treatment == Refuse {
			return Refuse
		}
		if doubt.Treatment == Warn {
			gravest = Warn
		}
	}
	return gravest
}
