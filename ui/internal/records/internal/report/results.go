package report

import (
	"fmt"
	"math"
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
)

// section is nothing when it has no blocks.
func section(heading string, blocks ...document.Block) []document.Block {
	if len(blocks) == 0 {
		return nil
	}
	return append([]document.Block{document.Heading(heading)}, blocks...)
}

// Results gives what a session of any kind found or recorded.
func Results(state sessions.State) []document.Block { return results(state, true) }

// results does not present as in force a correction that came from a doubtful check.
func results(state sessions.State, counts bool) []document.Block {
	blocks := slices.Concat(section("Cleanliness (8.3)", describe.Surveys(state)...), rounds(state))
	switch state.Header.Kind {
	case sessions.KindRepair:
		blocks = section("Repair or move (8.6)", document.Paragraph(state.Repair),
			document.Note("The calibration, the correction and the interval end here. "+
				"The setup starts again from the seven rounds (8.7)."))
	case sessions.KindWithdrawal, sessions.KindAcceptance, sessions.KindSetup, sessions.KindLoss:
		blocks = section(describe.Capital(describe.Kind(state.Header.Kind)), amendment(state)...)
	case sessions.KindHistory:
		blocks = section("Imported checks", imported(state)...)
	case sessions.KindLinearity:
		blocks = section("Linearity at secondary standards (Note 22)", Secondaries(state)...)
	case sessions.KindStudy:
		blocks = append(blocks, section("Drift study (8.13)", study(state)...)...)
	default:
		blocks = append(blocks, checks(state, counts)...)
	}
	if interval := state.Interval; interval != nil {
		blocks = append(blocks, section("Interval (8.12)", document.Paragraph(Interval(*interval)))...)
	}
	return blocks
}

func amendment(state sessions.State) []document.Block {
	var blocks []document.Block
	if state.Loss != nil {
		blocks = append(blocks, document.Paragraph(describe.Loss(*state.Loss)))
	}
	if state.Withdrawal != nil {
		blocks = append(blocks, document.Paragraph(describe.Withdrawal(*state.Withdrawal)))
	}
	for _, acceptance := range state.Acceptances {
		blocks = append(blocks, document.Paragraph(describe.Acceptance(acceptance)))
	}
	if state.SetupChange != nil {
		blocks = append(blocks, document.Paragraph(describe.SetupChange(state)))
	}
	return blocks
}

// Interval is a choice of interval in a sentence.
func Interval(interval sessions.Interval) string {
	return fmt.Sprintf(
		"The interval between checks was set to %s, for a drift of %.4f eV per month.",
		describe.Months(interval.Months),
		interval.Rate,
	)
}

func rounds(state sessions.State) []document.Block {
	if state.Rounds == nil {
		return nil
	}
	verdict := *state.Rounds
	blocks := slices.Concat(
		[]document.Block{describe.Positions(state.Setup.Source, verdict)},
		describe.Repeatability(verdict),
		describe.Linearity(verdict),
	)
	if !verdict.Passed() {
		text := fmt.Sprintf("For this σR and ε, the smallest δ that would work is %.3f eV.", verdict.SmallestDelta)
		blocks = append(blocks, document.Paragraph(text))
	}
	for _, earlier := range state.Verdicts {
		if earlier.Precision != verdict.Precision || earlier.Delta != verdict.Delta {
			blocks = append(blocks, document.Note("Earlier in this session: "+Gates(earlier)))
		}
	}
	return section("Repeatability and linearity (8.8, 8.9)", blocks...)
}

// Gates is the verdict on seven rounds in a sentence.
func Gates(rounds sessions.Rounds) string {
	outcome := "passed"
	if !rounds.Passed() {
		outcome = "failed"
	}
	return fmt.Sprintf(
		"σR = %.4f eV and |ε| = %.4f eV %s the limit δ/4 = %.4f eV.",
		rounds.SigmaR,
		math.Abs(rounds.Epsilon),
		outcome,
		calc.GateLimit(rounds.Delta),
	)
}

// checks tells each check, and each correction that followed one, in order.
func checks(state sessions.State, counts bool) []document.Block {
	var blocks []document.Block
	source, corrections := state.Setup.Source, state.Corrections
	for i, check := range state.Checks {
		if check.Phase == sessions.PhaseConfirm {
			blocks = append(blocks, section("Confirming measurement (8.11.3)", confirmation(source, check)...)...)
		} else {
			blocks = append(blocks, section("Calibration error, as found (8.10)", describe.Check(source, check)...)...)
		}
		switch {
		case len(corrections) > 0 && corrections[0].Offsets == check.Offsets:
			heading := "Correction (8.11)"
			if len(corrections) > 1 {
				heading = "Correction, replaced below (8.11)"
			} else if !counts {
				heading = "Correction, not in force (8.11)"
			}
			blocks = append(
				blocks,
				section(heading, describe.Correction(corrections[0].Correction, corrections[0].U95, check.Delta))...)
			if corrections[0].Joint != "" {
				blocks = append(blocks, document.Note("One change of work function served all the setups of the run. "+
					"What it left to this one is part of the correction above."))
			}
			corrections = corrections[1:]
		case i == len(state.Checks)-1 && len(state.Corrections) == 0 && state.Outcome != "":
			blocks = append(blocks, section("Correction (8.11)", noCorrection(check))...)
		}
	}
	return blocks
}

func noCorrection(check sessions.Check) document.Paragraph {
	side := "is not under"
	if check.MaySkip() {
		side = "is under"
	}
	return document.Paragraph(fmt.Sprintf(
		"No new correction was adopted. Drift + U95 = %.3f eV %s δ/4 = %.3f eV, "+
			"below which the standard lets one be skipped (Note 27).",
		check.D(), side, calc.GateLimit(check.Delta)))
}

func confirmation(source calc.Source, check sessions.Check) []document.Block {
	blocks := []document.Block{describe.Drift(check), describe.Offsets(source, check)}
	if check.Confirmation != "" {
		return append([]document.Block{describe.Confirmation(check)}, blocks...)
	}
	return blocks
}

func study(state sessions.State) []document.Block {
	if len(state.Checks) == 0 {
		return []document.Block{document.Paragraph("No pair was measured.")}
	}
	table := pairs(
		state.Checks,
		"Measured",
		func(check sessions.Check) string { return check.Measured.Local().Format("2006-01-02 15:04") },
	)
	if slices.ContainsFunc(state.Checks, func(check sessions.Check) bool { return check.Temperature != nil }) {
		table.Header = append(table.Header, "Room, °C")
		for i, check := range state.Checks {
			if check.Temperature != nil {
				table.Rows[i] = append(table.Rows[i], fmt.Sprintf("%.1f", *check.Temperature))
			}
		}
	}
	return []document.Block{describe.Study(state), table}
}

func imported(state sessions.State) []document.Block {
	table := pairs(state.Checks, "Date", func(check sessions.Check) string { return describe.Date(check.Measured) })
	source := "These positions come from the lab's own table, with no spectra. "
	if slices.ContainsFunc(state.Checks, func(check sessions.Check) bool { return check.MakersOwn }) {
		source = "These positions are the maker's own: the instrument's software found them, at a pass energy that " +
			"it does not state, and may have set the scale then. "
	} else {
		table.Header = append(table.Header, "Adjusted")
	}
	for i, check := range state.Checks {
		if check.Adjusted {
			table.Rows[i] = append(table.Rows[i], "yes")
		}
	}
	return []document.Block{table, document.Note("In eV. " + source +
		"Each is judged by the session's σR, ε and δ, " +
		"and by any correction that this setup's logs had in force on its date.")}
}

func pairs(checks []sessions.Check, heading string, when func(sessions.Check) string) document.Table {
	table := document.Table{Header: []string{heading, calc.Au4f7.Name(), calc.Cu2p3.Name(), "ΔE Au", "ΔE Cu", "Found"}}
	positions := func(values []float64) string {
		text := fmt.Sprintf("%.3f", values[0])
		for _, value := range values[1:] {
			text += fmt.Sprintf(", %.3f", value)
		}
		return text
	}
	for _, check := range checks {
		table.Rows = append(table.Rows, []string{
			when(
				check,
			),
			positions(check.Gold),
			positions(check.Copper),
			describe.Signed(check.Drift.Gold),
			describe.Signed(check.Drift.Copper),
			ledger.Finding(check),
		})
	}
	return table
}

// Secondaries gives the points of a further test of linearity, with their verdicts.
func Secondaries(state sessions.State) []document.Block {
	table := document.Table{Header: []string{"eV", "Reference", "Measured", "ε"}}
	var verdicts []document.Block
	for _, point := range state.Secondaries {
		table.Rows = append(
			table.Rows,
			[]string{
				point.Name,
				fmt.Sprintf("%.3f", point.Reference),
				fmt.Sprintf("%.3f", point.Measured),
				describe.Signed(point.Epsilon),
			},
		)
		verdicts = append(verdicts, SecondaryVerdict(point, state.Setup.Delta))
	}
	return slices.Concat([]document.Block{table}, verdicts, []document.Block{document.Note(
		"The reference energies were typed by the operator, " +
			"and any error in them shows as ε. These points do not change the setup's ε or U95.")})
}

// SecondaryVerdict holds one point's ε against δ/4.
func SecondaryVerdict(point sessions.Secondary, delta float64) document.Verdict {
	tone, side := look.Good, "within"
	if point.Linearity == calc.NonLinear {
		tone, side = look.Bad, "over"
	}
	return document.Verdict{
		Tone: tone,
		Text: fmt.Sprintf(
			"%s: |ε| = %.3f eV, %s the limit δ/4 = %.3f eV.",
			point.Name,
			math.Abs(point.Epsilon),
			side,
			calc.GateLimit(delta),
		),
	}
}

// Departures lists deviations, scans set aside, changes of δ and notes. A
// session with scans says so when it has none of the first two.
func Departures(state sessions.State) []document.Block {
	notes := document.Bullets(slices.Clone(state.Notes))
	for _, change := range state.DeltaChanges {
		notes = append(notes, DeltaChange(change))
	}
	for _, change := range state.Shared {
		notes = append(notes, describe.SharedChange(change))
	}
	list := func(heading string, items document.Bullets, sayNone bool) []document.Block {
		if len(items) > 0 {
			return section(heading, items)
		} else if sayNone {
			return section(heading, document.Paragraph("None."))
		}
		return nil
	}
	measured := len(state.Scans) > 0
	return slices.Concat(
		list("Deviations from the standard", describe.DeviationsFound(state), measured),
		list("Scans set aside", describe.SetAside(state), measured),
		list("Notes", notes, false),
	)
}

// DeltaChange is a new tolerance limit in a sentence.
func DeltaChange(change sessions.DeltaChange) string {
	return fmt.Sprintf("δ was changed from %s to %s eV.", describe.Delta(change.From), describe.Delta(change.To))
}
