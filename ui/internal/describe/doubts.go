package describe

import (
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
)

// Doubt is one doubt with its cure.
func Doubt(doubt sessions.Doubt) string {
	if doubt.Cure == "" {
		return Sentence(doubt.Text)
	}
	return Sentence(doubt.Text) + " " + doubt.Cure
}

// Doubts gives a verdict for each doubt.
func Doubts(doubts []sessions.Doubt) []document.Block {
	var verdicts []document.Block
	for _, doubt := range doubts {
		tone := look.Caution
		if doubt.Treatment == sessions.Refuse {
			tone = look.Bad
		}
		verdicts = append(verdicts, document.Verdict{Tone: tone, Text: Doubt(doubt)})
	}
	return verdicts
}

// Troubles gives every doubt about a setup, for a page that has no line of Standing.
func Troubles(standing sessions.Standing) []document.Block { return Doubts(standing.Doubts) }

// Reasons gives the doubts about a setup that the line of Standing does not tell.
func Reasons(standing sessions.Standing) []document.Block {
	doubts := slices.Clone(standing.Doubts)
	if standing.State == sessions.Unconfirmed {
		doubts = doubts[1:]
	}
	return Doubts(slices.DeleteFunc(doubts, func(doubt sessions.Doubt) bool {
		return doubt.Is(sessions.DoubtNotInCalibration, sessions.DoubtWarningLimit, sessions.DoubtRetired)
	}))
}

// SessionDoubts says whether what a session found counts, and why not. It is
// empty for a session that raised no doubt.
func SessionDoubts(history sessions.History, number int) []document.Block {
	return sessionDoubts(history, number, Doubt)
}

// SessionFindings is SessionDoubts without their cures, for a record.
func SessionFindings(history sessions.History, number int) []document.Block {
	return sessionDoubts(history, number, func(doubt sessions.Doubt) string { return Sentence(doubt.Text) })
}

func sessionDoubts(history sessions.History, number int, tell func(sessions.Doubt) string) []document.Block {
	if withdrawal, isWithdrawn := history.Withdrawals()[number]; isWithdrawn {
		return []document.Block{document.Verdict{Tone: look.Bad, Text: Withdrawal(withdrawal)}}
	}
	doubts, counts := history.DoubtsOf(number)
	if len(doubts) == 0 {
		return nil
	}
	var list document.Bullets
	for _, doubt := range doubts {
		if counts {
			doubt.Cure = ""
		}
		list = append(list, tell(doubt))
	}
	lead := document.Verdict{
		Tone: look.Bad,
		Text: "Doubtful. A doubtful measurement renews no due date, and puts no correction in force.",
	}
	if counts {
		lead = document.Verdict{Tone: look.Caution, Text: "These doubts were raised."}
	}
	if acceptance := history.AcceptanceOf(number); counts && acceptance != nil {
		lead.Text = Acceptance(*acceptance)
	}
	return []document.Block{lead, list}
}

// Withdrawal says who took a session back, when and why.
func Withdrawal(withdrawal sessions.Withdrawal) string {
	text := fmt.Sprintf("Session %d was withdrawn by %s on %s: %s",
		withdrawal.Session, withdrawal.By, Date(withdrawal.At), Sentence(withdrawal.Reason))
	if withdrawal.WorkFunctionUntouched {
		text += " Its change of work function was never made."
	}
	return text
}

// Acceptance says who accepted some doubts, when and why.
func Acceptance(acceptance sessions.Acceptance) string {
	what := "The doubts"
	if acceptance.Session != 0 {
		what += fmt.Sprintf(" of session %d", acceptance.Session)
	}
	return fmt.Sprintf("%s were accepted by %s on %s: %s",
		what, acceptance.By, Date(acceptance.At), Sentence(acceptance.Reason))
}

// Loss says which logs are lost for good, and how.
func Loss(loss sessions.Loss) string {
	return Sentence(loss.String()) + " The reason given: " + Sentence(loss.Reason)
}

// SetupChange tells what a session changed about its setup.
func SetupChange(state sessions.State) string {
	change := *state.SetupChange
	var sentences []string
	if change.Retires {
		sentences = append(sentences, "The setup was taken out of use.")
	}
	if change.Before.Name != state.Setup.Name {
		sentences = append(sentences, fmt.Sprintf("The name was changed from %q to %q.",
			change.Before.Name, state.Setup.Name))
	}
	if was, is := change.Before.Connection.Instrument, state.Setup.Connection.Instrument; was != is {
		sentences = append(sentences, fmt.Sprintf("The connection was changed from %s to %s.", was, is))
	}
	before := Settings(change.Before)
	for _, fact := range Settings(state.Setup) {
		was := "not stated"
		if i := slices.IndexFunc(before, func(old document.Fact) bool { return old.Label == fact.Label }); i >= 0 {
			was = before[i].Value
		}
		if was != fact.Value {
			sentences = append(sentences, fmt.Sprintf("%s: changed from “%s” to “%s”.", fact.Label, was, fact.Value))
		}
	}
	sentences = append(sentences, spectrometerChanges(change.Before.Spectrometer, state.Setup.Spectrometer)...)
	if declared := state.Header.Precision; declared != nil {
		sentences = append(sentences, fmt.Sprintf("σR = %.4f eV and ε = %.4f eV were declared.",
			declared.SigmaR, declared.Epsilon))
	}
	if change.Reason != "" {
		sentences = append(sentences, "The reason given: "+Sentence(change.Reason))
	}
	return strings.Join(sentences, " ")
}

// Outcomes says in a few words how each session went, and whether it counts today.
func Outcomes(history sessions.History) map[int]document.Verdict {
	outcomes := map[int]document.Verdict{}
	for _, session := range history.Sessions {
		text, tone := Outcome(session)
		outcomes[session.Number] = document.Verdict{Tone: tone, Text: text}
	}
	for number, state := range history.Revised() {
		words, tone := State(state)
		outcomes[number] = document.Verdict{Tone: tone, Text: outcomes[number].Text + "; judged today: " + words}
	}
	for _, number := range history.Doubtful() {
		outcomes[number] = document.Verdict{Tone: look.Caution, Text: "doubtful; " + outcomes[number].Text}
	}
	for number := range history.Withdrawals() {
		outcomes[number] = document.Verdict{Tone: look.Faint, Text: "withdrawn; " + outcomes[number].Text}
	}
	return outcomes
}

// Lookalike says what could pass for clean copper in a session that has no survey of it.
func Lookalike(state sessions.State) []document.Block {
	hasScan := false
	for _, scan := range state.Scans {
		if scan.Line.Metal() == calc.Copper && scan.Cleanliness != nil {
			return nil
		}
		hasScan = hasScan || scan.Line == calc.Cu2p3 && scan.Spectrum != nil
	}
	if !hasScan {
		return nil
	}
	return []document.Block{document.Note(peak.Lookalike(calc.Cu2p3))}
}
