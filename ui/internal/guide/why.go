package guide

import (
	"strings"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
)

// whyScreen explains the step, and lists the keys that the footer has no room for.
func (r *run) whyScreen() kit.Screen {
	doc := document.Document{Title: "Why this step (" + r.session.State().Step().Clause() + ")"}
	for paragraph := range strings.SplitSeq(r.page.why, "\n") {
		doc.Add(document.Paragraph(paragraph))
	}
	doc.Add(document.Note("Clause numbers are those of "+sessions.Standard+"."), document.Heading("More keys"), moreKeys)
	return kit.Show(doc)
}

var moreKeys = document.Facts{
	{Label: "Esc", Value: "Stops a scan, or goes back a step. Where it cannot go back, it offers to discard the session."},
	{Label: "o", Value: "Hands the session over to another operator."},
	{Label: "m", Value: "At a scan, shows every message in full."},
	{Label: "Ctrl-G", Value: "Turns the bell off, or on again."},
}

// The answers to "?". A line end starts a new paragraph.
const (
	whySamples = "A scale is calibrated by measuring something whose value is known. Gold has a sharp line near " +
		"the bottom of the scale and copper one near the top, and both are known to about 0.01 eV.\n" +
		"A third line between them shows whether the scale is straight: silver with a monochromator, or copper's " +
		"Auger line without one. Impurities and single crystals can shift these lines."

	whyMount = "Electrons leave the foil all the time. Unless they can flow back through a metal contact, it " +
		"charges up and every peak moves. Tape conducts too poorly, and it gives off gas."

	whyClean = "The reference energies are those of bare metal. Oxide and carbon change the shape and place of a " +
		"line, above all on copper, and they weaken the signal."

	whySurvey = "A survey shows that the foil is the right metal, and that it is clean. C 1s and O 1s must each " +
		"be under 2 % of the strongest metal peak before measuring, and at most 3 % at the end. Heights are taken " +
		"above the local background."

	whySettings = "Each pass energy, lens mode, aperture and X-ray source has errors of its own, so a calibration " +
		"does not carry over to other settings. Calibrate the ones that you quote energies from."

	whyOperate = "Power supplies and monochromators drift until they are warm, and a detector that is driven too " +
		"hard bends the top of a peak. The temperature and pressure are logged so that an odd result can be " +
		"explained later."

	whyPrepare = "σR and ε are already known for this setup, so only gold and copper are measured. That is valid " +
		"only if the foils are as clean, the settings the same and the instrument as warm as they were then.\n" +
		"If it has been repaired, moved or modified since, quit and record that on the setup's page: it needs a " +
		"full calibration."

	whyRoute = "The uncertainty of every later calibration is worked out from two numbers: σR, the scatter when a " +
		"measurement is repeated, and ε, how far the scale bows in the middle. They are measured once for each " +
		"setup, and again after a repair or a move."

	whyRounds = "Most of the scatter in a peak's position comes from placing the sample. Seven fresh placings of " +
		"each foil measure that scatter. The foils take turns so that drift touches all three lines alike.\n" +
		"The table shows each line's standard deviation σ so far, and the bow ε of the scale. \"Likely to fail\" " +
		"means that one is further over δ/4 than chance explains. \"Cannot pass\" means that no later values could " +
		"bring σ under it."

	whyMeasure = "With more than 40 000 counts at its top, noise moves a peak by only a few meV. On a connected " +
		"instrument a quick search first finds the peak, and sets the window, step and dwell from its width and " +
		"rate.\n" +
		"The position comes from the channels near the top, which the plot marks. No background is taken off, " +
		"because the reference energies were found without doing so."

	whyOvernight = "Even in a good vacuum the foils pick up carbon and oxygen within hours. Half a pair from " +
		"another day is measured again, since the scale may have drifted in between."

	whyRepeatability = "σR is the largest standard deviation of the three lines. A calibration is uncertain by " +
		"about three times σR, so σR must be within δ/4 to leave room for drift.\n" +
		"A steady trend from round to round is not scatter. It usually means that the instrument was still warming " +
		"up."

	whyLinearity = "The correction is a straight line through gold and copper. ε is how far the middle line lies " +
		"from it. It cannot be corrected, so it is added to the uncertainty, and it must be within δ/4."

	whyError = "The standard calls this the calibration error. It is no fault: every scale has one.\n" +
		"The offsets of gold and copper from their reference energies fix a straight line: a is its slope and b its " +
		"value at zero. U95 is the uncertainty of the corrected scale at 95 % confidence, and comes from σR and ε.\n" +
		"Table 2 is the budget: what U95 leaves of δ is the room for drift until the next check."

	whyLimits = "The scale is in calibration while its drift plus U95 is under 0.7 δ. From there to δ is the " +
		"warning zone: results still hold, but it is time to correct. Beyond δ, results since the last good check " +
		"are in doubt."

	whyCorrect = "Changing the work function shifts the whole scale, which removes most of the error at the " +
		"instrument. It cannot stretch the scale, so a small correction is left to add afterwards.\n" +
		"All three ways give the same corrected energies. They differ in where the raw readings are already right."

	whyAdjust = "Binding energy is hν less the kinetic energy less the work function, so a larger work function " +
		"moves every peak down. Some makers store it as a negative number, which is why the effect is what counts."

	whyConfirm = "The first time that a way of correcting is used, gold and copper are measured once more to " +
		"catch a slip. If the error has doubled, the sign was the wrong way round, and xpscal remembers that for " +
		"this setup."

	whyInterval = "The next check must come before drift has used up the room that U95 leaves. Two limits follow " +
		"from the drift rate: the time to reach 0.7 δ, and 70 % of the time to reach δ. The shorter is proposed. " +
		"Four months is the most in any case."

	whyStudy = "Hourly pairs through one working day show warm-up and any link to room temperature. Pairs at " +
		"growing intervals then show the slow drift, which sets how often to calibrate.\n" +
		"End the study when the drift is clear of the noise, or when it has run as long as the interval that you " +
		"want."

	whyChart = "Each check adds its drift to the chart, with U95 as the error bar. The chart is the evidence that " +
		"the scale stayed within ±δ between calibrations."
)
