package describe

import (
	"fmt"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// Settings lists what defines a setup (8.4).
func Settings(setup sessions.Setup) document.Facts { return SettingsWith(setup, nil) }

// SettingsWith adds the pass energies that spectra give, where the setup states none.
func SettingsWith(setup sessions.Setup, passEnergies []string) document.Facts {
	facts := document.Facts{{Label: "X-ray source", Value: setup.Source.Name()}}
	add := func(stated bool, label, value string) {
		if !stated {
			value = "not stated"
		}
		facts = append(facts, document.Fact{Label: label, Value: value})
	}
	switch {
	case setup.RetardRatio != 0:
		add(true, "Retard ratio", fmt.Sprintf("%g", setup.RetardRatio))
	case setup.PassEnergy == 0 && len(passEnergies) > 0:
		add(true, "Pass energy", "not stated; the spectra give "+List(passEnergies))
	default:
		add(setup.PassEnergy != 0, "Pass energy", fmt.Sprintf("%g eV", setup.PassEnergy))
	}
	add(setup.Lens != "", "Lens and apertures", setup.Lens)
	if setup.Resolution != 0 {
		add(true, "Resolution", fmt.Sprintf("%g eV", setup.Resolution))
	}
	if setup.EmissionAngle != nil {
		add(true, "Emission angle", fmt.Sprintf("%g°", *setup.EmissionAngle))
	} else {
		add(true, "Emission angle", "not stated; it must be 0° to 56°")
	}
	add(setup.Positioning != "", "Positioning routine", setup.Positioning)
	method := string(setup.Method)
	if setup.Smooth {
		method += ", smoothed"
	}
	add(true, "Peak method", method+" (8.8.1)")
	add(true, "Tolerance δ", "±"+Delta(setup.Delta)+" eV")
	return facts
}

// Session gives a session's results, without its spectra. history and standing
// are the setup's, with the session counted.
func Session(state sessions.State, history sessions.History, standing sessions.Standing) document.Document {
	doc := document.Document{
		Title: fmt.Sprintf("%s of %s", Capital(Kind(state.Header.Kind)), Setup(state.Setup)),
		Subtitle: fmt.Sprintf("Session %d, %s, by %s",
			state.Header.Number, Moment(state.Header.Time), List(state.Operators())),
		Banner: Banner(state.Header.Simulated),
	}
	section := func(heading string, blocks ...document.Block) {
		doc.Add(document.Heading(heading))
		doc.Add(blocks...)
	}
	doc.Add(SessionDoubts(history, state.Header.Number)...)
	if surveys := Surveys(state); surveys != nil {
		section("Cleanliness (8.3)", surveys...)
	}
	if rounds := state.Rounds; rounds != nil {
		section("Repeatability and linearity (8.8, 8.9)", Positions(state.Setup.Source, *rounds))
		doc.Add(Repeatability(*rounds)...)
		doc.Add(Linearity(*rounds)...)
		doc.Add(Remedies(*rounds))
	}
	if state.Header.Kind == sessions.KindStudy {
		section("Drift study (8.13)", Study(state))
	}
	if check := state.Calibration(); check != nil && state.Header.Kind != sessions.KindHistory {
		found := Check(state.Setup.Source, *check)
		if _, counts := history.DoubtsOf(state.Header.Number); !counts {
			found = document.WithoutOrders(found)
		}
		section("Calibration error, as found (8.10)", found...)
		doc.Add(Lookalike(state)...)
		doc.Add(corrections(state, standing, history.CorrectionCounts(state.Header.Number))...)
	}
	for _, list := range []struct {
		heading string
		items   document.Bullets
	}{{"Deviations", Deviations(state)}, {"Scans set aside", SetAside(state)}, {"Notes", state.Notes}} {
		if len(list.items) > 0 {
			section(list.heading, list.items)
		}
	}
	section("The setup now", Standing(standing), Schedule(standing))
	if adopted := state.LastCorrection(); adopted != nil && adopted.TouchesInstrument() {
		doc.Add(Siblings(history, standing)...)
	}
	return doc
}

// Surveys gives the verdict on each survey of a session.
func Surveys(state sessions.State) []document.Block {
	var verdicts []document.Block
	for _, scan := range state.Scans {
		if scan.Cleanliness != nil {
			foil := scan.Line.Metal().Name()
			if scan.Stage == sessions.After {
				foil += ", at the end,"
			}
			verdicts = append(verdicts, Cleanliness(foil, *scan.Cleanliness))
		}
	}
	return verdicts
}

// Skippable says when Note 27 lets a new correction be left out.
func Skippable(check sessions.Check) string {
	if check.IsAsFound() {
		return "The instrument was adjusted afterwards, so enter the values as left next."
	}
	if check.MaySkip() {
		return fmt.Sprintf("A new correction may be skipped: %.3f eV is under δ/4 = %.3f eV (Note 27).",
			check.D(), check.Delta/4)
	}
	return fmt.Sprintf("A new correction is advised: "+
		"it may be skipped only when drift + U95 is under δ/4 = %.3f eV (Note 27).", check.Delta/4)
}

func corrections(state sessions.State, standing sessions.Standing, counts bool) []document.Block {
	if state.Header.Kind == sessions.KindStudy {
		return nil
	}
	blocks := []document.Block{document.Heading("Correction (8.11)")}
	adopted := state.LastCorrection()
	if adopted == nil && !counts {
		return append(blocks, document.Paragraph("No new correction was adopted. None can rest on a doubtful measurement."))
	}
	if adopted == nil {
		return append(blocks, document.Paragraph("No new correction was adopted. "+Skippable(*state.Calibration())))
	}
	if !counts {
		return append(blocks, document.Verdict{Tone: look.Bad, Text: "The correction rests on a doubtful measurement, " +
			"so it is not in force. Do not change the instrument on its word. Measure again."})
	}
	blocks = append(blocks, Correction(adopted.Correction, adopted.U95, state.Setup.Delta))
	for _, check := range state.Checks {
		if check.Phase == sessions.PhaseConfirm && check.Confirmation != "" {
			blocks = append(blocks, Confirmation(check))
		}
	}
	if state.Unattended && adopted.TouchesInstrument() && !state.HasKnobs() {
		blocks = append(blocks, document.Verdict{
			Tone: look.Caution,
			Text: "Change the instrument now, then run a check. " + Adjustment(adopted.WorkFunctionChange, standing.Reversed),
		})
	}
	return blocks
}
