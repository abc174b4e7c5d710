package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
)

// since is empty unless later sessions have changed whether this one counts, or what it rests on.
func since(record sessions.Record) []document.Block {
	blocks := append(standingSince(record), groundsSince(record)...)
	if len(blocks) == 0 {
		return nil
	}
	return section("Since this session", append(blocks, document.Note("The rest of this record is as the "+
		"session left it."))...)
}

func standingSince(record sessions.Record) []document.Block {
	number := record.Log.State.Header.Number
	_, counted := record.History.DoubtsOf(number)
	_, counts := record.Today.DoubtsOf(number)
	_, isWithdrawn := record.Today.Withdrawals()[number]
	if counts == counted && !isWithdrawn {
		return nil
	}
	if blocks := describe.SessionFindings(record.Today, number); blocks != nil {
		return blocks
	}
	return []document.Block{
		document.Paragraph("The doubts named below have been laid to rest by later sessions, so this session counts."),
	}
}

// groundsSince names the earlier sessions that were withdrawn afterwards, and today's verdict if that differs.
func groundsSince(record sessions.Record) []document.Block {
	number := record.Log.State.Header.Number
	then := record.History.Withdrawals()
	today := record.Today.Withdrawals()
	var blocks []document.Block
	for _, earlier := range slices.Sorted(maps.Keys(today)) {
		if _, wasWithdrawn := then[earlier]; earlier < number && !wasWithdrawn {
			blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: describe.Withdrawal(today[earlier])})
		}
	}
	if state, isRevised := record.Today.Revised()[number]; isRevised {
		words, tone := describe.State(state)
		blocks = append(blocks, document.Verdict{
			Tone: tone,
			Text: "By what is known today, this check found the scale: " + words + ".",
		})
	}
	return blocks
}

// summary is what a reader of the first page alone has to know.
func summary(record sessions.Record) []document.Block {
	state := record.Log.State
	blocks := []document.Block{document.Heading("Summary")}
	if ending := Ending(state); ending != nil {
		blocks = append(blocks, *ending)
	}
	for _, point := range state.Secondaries {
		if point.Linearity == calc.NonLinear {
			blocks = append(blocks, SecondaryVerdict(point, state.Setup.Delta))
		}
	}
	blocks = append(blocks, asFound(record)...)
	blocks = append(blocks, asLeft(record.Standing))
	blocks = append(blocks, describe.SessionFindings(record.History, state.Header.Number)...)
	if check := state.LastCheck(); check != nil && check.Botched() {
		blocks = append(blocks, describe.Confirmation(*check))
	}
	for _, session := range record.History.Sessions {
		if session.Damage != "" {
			text := fmt.Sprintf(
				"The log of session %d fails verification. Its figures are left out of the chart and the due date.",
				session.Number,
			)
			blocks = append(blocks, document.Verdict{Tone: look.Bad, Text: text})
		}
	}
	return append(blocks, schedule(record))
}

func schedule(record sessions.Record) document.Facts {
	state, standing := record.Log.State, record.Standing
	facts := describe.Schedule(standing)
	if !standing.Due.IsZero() {
		facts = append(facts, document.Fact{Label: "Next check due", Value: describe.Date(standing.Due)})
	}
	if len(describe.Deviations(state)) > 0 {
		facts = append(facts, document.Fact{Label: "Deviations", Value: "those from the standard are listed below"})
	}
	return facts
}

// asFound is the first check of the session, before any correction of its own.
func asFound(record sessions.Record) []document.Block {
	state := record.Log.State
	if len(state.Scans) == 0 {
		return nil
	}
	if len(state.Checks) == 0 {
		return []document.Block{
			document.Verdict{Tone: look.Caution, Text: "As found: the calibration error was not determined."},
		}
	}
	check := *cmp.Or(state.Calibration(), &state.Checks[0])
	if state.Header.Kind == sessions.KindStudy {
		check = state.Checks[0]
	}
	_, tone := describe.State(check.State)
	finding := ledger.Finding(check)
	if _, counts := record.History.DoubtsOf(state.Header.Number); !counts {
		tone = look.Bad
		finding = "not known, because the measurement is doubtful"
	}
	against := "with no correction in force"
	if check.InForce != (calc.Correction{}) {
		against = "after the correction then in force"
	}
	text := fmt.Sprintf(
		"As found on %s: %s. Gold read %s eV and copper %s eV from their reference energies, %s. "+
			"Drift + U95 was %.3f eV; the warning limit is %.3f eV, and δ is %s eV.",
		describe.Date(
			check.Measured,
		),
		finding,
		describe.Signed(check.Drift.Gold),
		describe.Signed(check.Drift.Copper),
		against,
		check.D(),
		calc.WarningLimit(check.Delta),
		describe.Delta(check.Delta),
	)
	return []document.Block{document.Verdict{Tone: tone, Text: text}}
}

func asLeft(standing sessions.Standing) document.Verdict {
	words, tone := describe.State(standing.State)
	switch standing.State {
	case calc.InCalibration:
		words += fmt.Sprintf(" to ±%s eV, with U95 = %.3f eV", describe.Delta(standing.Setup.Delta), standing.Check.U95)
		if standing.Correction != nil {
			words += ", once the correction below is added"
		}
	case sessions.Due:
		words += " since " + describe.Date(standing.Due)
	case sessions.Unconfirmed, sessions.Retired, sessions.InDoubt, sessions.Damaged:
		words += ", because " + standing.Doubts[0].Text
	}
	return document.Verdict{
		Tone: tone,
		Text: "As left on " + describe.Date(standing.At) + ": " + strings.TrimSuffix(words, ".") + ".",
	}
}
