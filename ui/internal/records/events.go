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
	opening := fmt.Sprintf("%s began a %s of %s, with %s.",
		header.Operator, describe.Kind(header.Kind), describe.Setup(header.Setup), header.Program)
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
	// The fold has refused any event that lacks its member.
	//exhaustive:enforce
	switch event.Type {
	case sessions.EventAnswer:
		return tellAnswer(*event.Answer)
	case sessions.EventConnection:
		return "Connected to " + cmp.Or(event.Connection.Name, event.Connection.Instrument) + "."
	case sessions.EventScan:
		return tellScan(*event.Scan)
	case sessions.EventFound:
		return tellFound(*event.Found)
	case sessions.EventAside:
		return fmt.Sprintf("The scan of line %d was set aside: %s", event.Aside.Seq+1, describe.Sentence(event.Aside.Reason))
	case sessions.EventDrop:
		return tellDrop(*event.Drop)
	case sessions.EventBack:
		return fmt.Sprintf("Went back: the decision of line %d, and what followed from it, no longer counts.",
			event.Back.Seq+1)
	case sessions.EventHandover:
		return event.Handover.Operator + " took over."
	case sessions.EventShared:
		return describe.SharedChange(*event.Shared)
	case sessions.EventMoved:
		return "The foil may have been moved meanwhile, so it is positioned again."
	case sessions.EventDelta:
		return report.DeltaChange(*event.Delta)
	case sessions.EventDeviation:
		return "Deviation: " + describe.Deviation(*event.Deviation)
	case sessions.EventEnd:
		return "The session ended: " + string(event.End) + "."
	case sessions.EventOvernight:
		return "The work ran past one working day, so the foils may need cleaning again."
	case sessions.EventRounds:
		return "Seven rounds: " + report.Gates(*event.Rounds)
	case sessions.EventCheck:
		return tellCheck(*event.Check)
	case sessions.EventCorrection:
		return tellCorrection(event.Correction.Correction)
	case sessions.EventStudy:
		return tellStudy(*event.Study)
	case sessions.EventInterval:
		return report.Interval(*event.Interval)
	case sessions.EventSecondary:
		return tellSecondary(*event.Secondary, state.Setup)
	case sessions.EventWithdrawal:
		return describe.Withdrawal(*event.Withdrawal)
	case sessions.EventAcceptance:
		return describe.Acceptance(*event.Acceptance)
	case sessions.EventLoss:
		return describe.Loss(*event.Loss)
	case sessions.EventSetup:
		return describe.SetupChange(state)
	case sessions.EventRepair, sessions.EventFault, sessions.EventNote:
		return describe.Capital(string(event.Type)) + ": " + event.Text
	}
	return fmt.Sprintf("This xpscal cannot describe an event of the type %q.", event.Type)
}

func tellFound(found sessions.Found) string {
	if found.Peak == nil {
		return "The search found no " + found.Line.Name() + "."
	}
	return fmt.Sprintf("Found %s near %.2f eV.", found.Line.Name(), found.Peak.BE)
}

func tellDrop(drop sessions.Drop) string {
	if drop.Undone {
		return "The export " + drop.Name + " may be used after all."
	}
	return "The export " + drop.Name + " was dropped, and is not used."
}

func tellCorrection(correction calc.Correction) string {
	text := "Correction adopted: add " + describe.Formula(correction)
	if correction.TouchesInstrument() {
		text += ", with the work function changed so that peaks " + describe.Movement(correction.WorkFunctionChange)
	}
	return text + "."
}

func tellStudy(study calc.Study) string {
	if study.Trend == nil {
		return "The drift study ended without a drift rate."
	}
	return "The drift study found " + describe.Rates(*study.Trend) + "."
}

func tellSecondary(point sessions.Secondary, setup sessions.Setup) string {
	verdict := report.SecondaryVerdict(point, setup.Delta)
	return fmt.Sprintf("Secondary standard at %.3f eV, against %.3f eV. %s", point.Measured, point.Reference, verdict.Text)
}

func tellCheck(check sessions.Check) string {
	text := fmt.Sprintf("Drift Au %s, Cu %s eV with U95 = %.3f eV: %s.",
		describe.Signed(check.Drift.Gold), describe.Signed(check.Drift.Copper), check.U95, ledger.Finding(check))
	if check.MakersOwn {
		text = fmt.Sprintf("Imported the maker's own calibration of %s. %s", describe.Date(check.Measured), text)
	} else if check.Phase == sessions.PhaseImported {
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
		text += ", with " + describe.Count(count, "deviation")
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
	add(answer.Reuse != 0, "using the last "+describe.Count(answer.Reuse, "round"))
	add(answer.Auger, "with Cu L3VV")
	add(answer.MovedBy != "", "moved by the sample changer "+answer.MovedBy)
	add(answer.Joint != nil, "one change for all the setups of the run")
	add(answer.Unattended, "not confirmed by a person")
	return strings.Join(parts, "; ") + "."
}
