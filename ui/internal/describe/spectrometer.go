package describe

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// Spectrometer lists what is stated about an instrument and its foils, and nothing else.
func Spectrometer(spectrometer sessions.Spectrometer) document.Facts {
	return slices.DeleteFunc(Particulars(spectrometer), func(fact document.Fact) bool { return fact.Value == "" })
}

// Particulars is Spectrometer with an empty value for all that is not stated.
func Particulars(spectrometer sessions.Spectrometer) document.Facts {
	purity := ""
	if spectrometer.Purity != 0 {
		purity = fmt.Sprintf("%g %%", spectrometer.Purity)
	}
	return document.Facts{
		{Label: "Laboratory", Value: spectrometer.Laboratory},
		{Label: "Spectrometer", Value: spectrometer.Name},
		{Label: "Model", Value: spectrometer.Model},
		{Label: "Serial number", Value: spectrometer.Serial},
		{Label: "Foils", Value: spectrometer.Foils},
		{Label: "Purity of the foils", Value: purity},
	}
}

// spectrometerChanges tells how what is stated about the instrument was changed.
func spectrometerChanges(before, after sessions.Spectrometer) []string {
	var sentences []string
	was := Particulars(before)
	for i, fact := range Particulars(after) {
		if fact.Value != was[i].Value {
			sentences = append(sentences, fmt.Sprintf("%s: changed from “%s” to “%s”.",
				fact.Label, cmp.Or(was[i].Value, "not stated"), cmp.Or(fact.Value, "not stated")))
		}
	}
	return sentences
}

// Tuning is what tells a setup from the others of its spectrometer.
func Tuning(setup sessions.Setup) string {
	switch {
	case setup.PassEnergy != 0:
		return fmt.Sprintf("pass energy %g eV", setup.PassEnergy)
	case setup.RetardRatio != 0:
		return fmt.Sprintf("retard ratio %g", setup.RetardRatio)
	}
	return "pass energy not stated"
}

// SharedChange tells what a setup has noted of another's log.
func SharedChange(change sessions.SharedChange) string {
	var what string
	switch {
	case change.Fault != "" && change.Void:
		return Capital(change.Origin()) + " can be read again."
	case change.Fault != "":
		return Capital(change.Origin()) + " cannot be read, and may hide a change of the spectrometer."
	case change.Repair != "":
		what = "a repair or move: " + change.Repair
	case change.Asked == 0:
		what = "an adjustment of the instrument"
	default:
		what = fmt.Sprintf("a change of work function by %s eV", Signed(change.Made))
	}
	text := Sentence(fmt.Sprintf("%s records, on %s, %s", change.Origin(), Moment(change.Time), what))
	if change.Void {
		return "This no longer counts: " + text
	}
	return text
}

// Siblings says how the other setups of a spectrometer stand. It is empty when there are none.
func Siblings(history sessions.History, standing sessions.Standing, except ...string) []document.Block {
	var list document.Bullets
	for _, sibling := range history.Siblings() {
		if state := sibling.At(
			standing.At,
		).State; state != sessions.Retired &&
			!slices.Contains(except, sibling.Name()) {
			words, _ := State(state)
			list = append(list, sibling.Name()+": "+words)
		}
	}
	if list == nil {
		return nil
	}
	return []document.Block{document.Heading("The other setups of " + standing.Setup.Spectrometer.Name), list}
}

// RunOutcome is RunVerdicts with the state that each setup is left in.
func RunOutcome(group *sessions.Group) document.Table {
	table := RunVerdicts(group)
	table.Header = append(table.Header, "Now")
	for i, session := range group.Sessions() {
		words, _ := State(session.Standing().State)
		table.Rows[i] = append(table.Rows[i], words)
	}
	return table
}

// RunVerdicts is the one table of a run of several setups.
func RunVerdicts(group *sessions.Group) document.Table {
	table := document.Table{Header: []string{"Setup", "σR", "ε", "ΔE Au", "ΔE Cu", "U95", "Found"}}
	for _, session := range group.Sessions() {
		state := session.State()
		row := []string{state.Setup.Name, "", "", "", "", "", runFinding(session)}
		precision := state.Header.Precision
		if state.Rounds != nil {
			precision = &state.Rounds.Precision
		}
		if precision != nil {
			row[1] = fmt.Sprintf("%.4f", precision.SigmaR)
			row[2] = signed(precision.Epsilon, 4)
		}
		if check := state.Calibration(); check != nil {
			row[3] = Signed(check.Drift.Gold)
			row[4] = Signed(check.Drift.Copper)
			row[5] = fmt.Sprintf("%.3f", check.U95)
		}
		table.Rows = append(table.Rows, row)
	}
	return table.WithoutEmptyColumns()
}

func runFinding(session *sessions.Session) string {
	state := session.State()
	_, counts := session.Doubts()
	switch check := state.Calibration(); {
	case session.LeftOut() != nil:
		return "unfinished"
	case state.Outcome == sessions.Unclean:
		return "foil not clean"
	case state.Rounds != nil && !state.Rounds.Repeatable:
		return "σR fails"
	case state.Rounds != nil && !state.Rounds.Passed():
		return "ε fails"
	case !counts:
		return "doubtful"
	case check != nil:
		words, _ := State(check.State)
		return words
	}
	return "unfinished"
}

// Proposal gives one change of work function, and what it leaves to each setup.
func Proposal(proposal sessions.Proposal) document.Table {
	table := document.Table{Header: []string{"Setup", "Own change, eV", "Remains, eV", "Then add to each energy E"}}
	for _, share := range proposal.Shares {
		row := []string{share.Session.State().Setup.Name, "", "", Formula(share.Correction)}
		if share.Correction.TouchesInstrument() {
			row[1] = Signed(proposal.Change + share.Remainder)
			row[2] = Signed(share.Remainder)
		}
		table.Rows = append(table.Rows, row)
	}
	return table.WithoutEmptyColumns()
}

// RunTroubles gives, setup by setup, all that the table of a run cannot say.
func RunTroubles(group *sessions.Group) []document.Block {
	var blocks []document.Block
	for _, session := range group.Sessions() {
		state := session.State()
		own := SessionDoubts(session.History(), state.Header.Number)
		if cause := session.LeftOut(); cause != nil {
			own = append(
				own,
				document.Verdict{
					Tone: look.Bad,
					Text: "It was left out, and can be resumed: " + Sentence(cause.Error()),
				},
			)
		}
		if state.Rounds != nil && !state.Rounds.Passed() {
			own = append(own, Remedies(*state.Rounds))
		}
		if check := state.LastCheck(); check != nil && check.Botched() {
			own = append(own, Confirmation(*check))
		}
		if survey := state.LastScan(); state.Outcome == sessions.Unclean && survey.Cleanliness != nil {
			own = append(own, Cleanliness(survey.Line.Metal().Name(), *survey.Cleanliness))
		}
		if len(own) > 0 {
			blocks = append(append(blocks, document.Heading(state.Setup.Name)), own...)
		}
	}
	return blocks
}
