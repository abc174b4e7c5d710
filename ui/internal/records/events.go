package records

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/records/internal/report"
)

// logLine is one line of a log in plain words.
type logLine struct {
	Line int    `json:"line"`
	Time string `json:"time"`
	Type string `json:"type"`
	Text string `json:"text"`
}

// narrate tells every line of a log that could be read.
func narrate(log sessions.Log) ([]logLine, document.Table) {
	header := log.State.Header
	opening := fmt.Sprintf("%s began a %s of %s, with %s.", header.Operator, describe.Kind(header.Kind), describe.Setup(header.Setup), header.Program)
	var lines []logLine
	table, day := document.Table{Header: []string{"Line", "Time", "What happened"}}, ""
	for i, event := range append([]sessions.Event{{Time: header.Time, Type: "header"}}, log.Events...) {
		text := opening
		if i > 0 {
			text = tell(event, log.State)
		}
		lines = append(lines, logLine{i + 1, event.Time.UTC().Format("2006-01-02T15:04:05Z"), string(event.Type), text})
		if date := describe.Date(event.Time); date != day {
			day, table.Rows = date, append(table.Rows, []string{"", date, ""})
		}
		table.Rows = append(table.Rows, []string{fmt.Sprint(i + 1), event.Time.Local().Format("15:04:05"), text})
	}
	return lines, table
}

func tell(event sessions.Event, state sessions.State) string {
	switch {
	case event.Answer != nil:
		return tellAnswer(*event.Answer)
	case event.Connection != nil:
		return "Connected to " + cmp.Or(event.Connection.Name, event.Connection.Instrument) + "."
	case event.Scan != nil:
		return tellScan(*event.Scan)
	case event.Found != nil && event.Found.Peak == nil:
		return "The search found no " + event.Found.Line.Name() + "."
	case event.Found != nil:
		return fmt.Sprintf("Found %s near %.2f eV.", event.Found.Line.Name(), event.Found.Peak.BE)
	case event.Aside != nil:
		return fmt.Sprintf("The scan of line %d was set aside: %s", event.Aside.Seq+1, describe.Sentence(event.Aside.Reason))
	case event.Drop != nil && event.Drop.Undone:
		return "The export " + event.Drop.Name + " may be used after all."
	case event.Drop != nil:
		return "The export " + event.Drop.Name + " was dropped, and is not used."
	case event.Delta != nil:
		return report.DeltaChange(*event.Delta)
	case event.Deviation != nil:
		return "Deviation: " + describe.Deviation(*event.Deviation)
	case event.End != "":
		return "The session ended: " + string(event.End) + "."
	case event.Type == sessions.EventOvernight:
		return "The work ran past one working day, so the foils may need cleaning again."
	}
	return tellResult(event, state.Setup)
}

func tellResult(event sessions.Event, setup sessions.Setup) string {
	switch {
	case event.Rounds != nil:
		return "Seven rounds: " + report.Gates(*event.Rounds)
	case event.Check != nil:
		return tellCheck(*event.Check)
	case event.Correction != nil:
		correction := event.Correction.Correction
		text := "Correction adopted: add " + describe.Formula(correction)
		if correction.TouchesInstrument() {
			text += ", with the work function changed so that peaks " + describe.Movement(correction.WorkFunctionChange)
		}
		return text + "."
	case event.Study != nil && event.Study.Trend != nil:
		return "The drift study found " + describe.Rates(*event.Study.Trend) + "."
	case event.Study != nil:
		return "The drift study ended without a drift rate."
	case event.Interval != nil:
		return report.Interval(*event.Interval)
	case event.Secondary != nil:
		point := *event.Secondary
		return fmt.Sprintf("Secondary standard at %.3f eV, against %.3f eV. %s", point.Measured, point.Reference, report.SecondaryVerdict(point, setup.Delta).Text)
	}
	return describe.Capital(string(event.Type)) + ": " + event.Text
}

func tellCheck(check sessions.Check) string {
	text := fmt.Sprintf("Drift Au %s, Cu %s eV with U95 = %.3f eV: %s.", describe.Signed(check.Drift.Gold), describe.Signed(check.Drift.Copper), check.U95, ledger.Finding(check))
	if check.Phase == sessions.PhaseImported {
		text = fmt.Sprintf("Imported the check of %s. %s", describe.Date(check.Measured), text)
	}
	if check.Confirmation != "" && check.Before != nil {
		text += " " + describe.Confirmation(check).Text
	}
	return text
}

func tellScan(scan sessions.Scan) string {
	text := describe.Capital(scan.Label())
	switch {
	case scan.Problem != "":
		return text + " gave no result: " + describe.Sentence(scan.Problem)
	case scan.Cleanliness != nil:
		return text + ". " + describe.Cleanliness(scan.Line.Metal().Name(), *scan.Cleanliness).Text
	case scan.Position != nil:
		text += fmt.Sprintf(": %.3f eV", scan.Position.BE)
	}
	if scan.Origin != "" {
		text += ", from " + scan.Origin
	}
	if count := len(scan.Deviations()); count > 0 {
		text += ", with " + ledger.Count(count, "deviation")
	}
	return text + "."
}

func tellAnswer(answer sessions.Answer) string {
	step := sessions.Step{Kind: answer.Step}.String()
	if answer.Step == sessions.StepPlace {
		step = "position the " + cmp.Or(answer.Metal, calc.Metal("foil")).Name()
	}
	parts := []string{describe.Capital(step) + ": " + cmp.Or(map[sessions.Reply]string{
		sessions.Again: "measure again", sessions.Skip: "skipped", sessions.Stop: "stop here",
	}[answer.Reply], string(answer.Reply))}
	add := func(given bool, text string) {
		if given {
			parts = append(parts, text)
		}
	}
	if answer.Temperature != nil {
		add(true, fmt.Sprintf("room at %g °C", *answer.Temperature))
	}
	if answer.Choice != nil {
		add(true, "chose "+describe.Strategy(*answer.Choice))
	}
	add(answer.Pressure != "", "pressure "+answer.Pressure)
	add(answer.Repeats != 0, fmt.Sprintf("m = %d", answer.Repeats))
	add(answer.Reuse != 0, "using the last "+ledger.Count(answer.Reuse, "round"))
	add(answer.Auger, "with Cu L3VV")
	add(answer.Unattended, "not confirmed by a person")
	return strings.Join(parts, "; ") + "."
}
