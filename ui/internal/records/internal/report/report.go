// Package report lays out the record of a session: what a lab signs, files and
// hands to an auditor.
package report

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
)

const unfinishedBanner = "UNFINISHED: this session has not ended, and its figures may change"

const withdrawnBanner = "WITHDRAWN: this session no longer counts"

// Build makes the record. From after the session's last line it holds only
// what has changed whether the session counts.
func Build(record sessions.Record) document.Document {
	state := record.Log.State
	doc := document.Document{
		Title:    "XPS binding-energy calibration record",
		Subtitle: fmt.Sprintf("%s · %s · session %d · %s", state.Setup.Name, describe.Kind(state.Header.Kind), state.Header.Number, describe.Date(state.Header.Time)),
		Banner:   Banner(state),
		Footer:   fmt.Sprintf("%s · session %d · log hash %s", state.Setup.Name, state.Header.Number, state.Hash[:16]),
	}
	if _, isWithdrawn := record.Today.Withdrawals()[state.Header.Number]; isWithdrawn {
		doc.Banner = strings.TrimSuffix(withdrawnBanner+". "+doc.Banner, ". ")
	}
	doc.Add(since(record)...)
	doc.Add(summary(record)...)
	doc.Add(document.Heading("Setup and method"), slices.Concat(particulars(state), settings(state)))
	doc.Add(Results(state)...)
	doc.Add(budget(record)...)
	doc.Add(Departures(state)...)
	doc.Add(charts(record)...)
	doc.Add(integrity(record)...)
	doc.Add(document.Signatures{"Operator", "Approved by"})
	doc.Add(measurements(state)...)
	return doc
}

// FileName is the name to suggest for a session's record.
func FileName(state sessions.State) string {
	name := fmt.Sprintf("%s-%s-session-%d", state.Setup.Name, describe.Date(state.Header.Time), state.Header.Number)
	if state.Header.Simulated {
		return "simulated-" + name
	}
	return name
}

// Banner marks a session that is simulated, unfinished or both.
func Banner(state sessions.State) string {
	switch {
	case state.Outcome != "":
		return describe.Banner(state.Header.Simulated)
	case state.Header.Simulated:
		return "SIMULATED and UNFINISHED: no real instrument was calibrated"
	}
	return unfinishedBanner
}

// since is empty unless later sessions have changed whether this one counts.
func since(record sessions.Record) []document.Block {
	number := record.Log.State.Header.Number
	_, counted := record.History.DoubtsOf(number)
	_, counts := record.Today.DoubtsOf(number)
	_, isWithdrawn := record.Today.Withdrawals()[number]
	if counts == counted && !isWithdrawn {
		return nil
	}
	blocks := describe.SessionDoubts(record.Today, number)
	if blocks == nil {
		blocks = append(blocks, document.Paragraph("The doubts named below have been laid to rest by later sessions, so this session counts."))
	}
	return section("Since this session", blocks...)
}

// summary is what a reader of the first page alone has to know.
func summary(record sessions.Record) []document.Block {
	state, standing := record.Log.State, record.Standing
	blocks := []document.Block{document.Heading("Summary")}
	if ending := Ending(state); ending != nil {
		blocks = append(blocks, *ending)
	}
	blocks = append(blocks, describe.SessionDoubts(record.History, state.Header.Number)...)
	if !state.Good() && state.Outcome != sessions.Failed && state.Outcome != sessions.Unclean && state.Header.Kind != sessions.KindHistory {
		blocks = append(blocks, document.Verdict{Tone: look.Caution, Text: asFound(state)})
	}
	for _, point := range state.Secondaries {
		if point.Linearity == calc.NonLinear {
			blocks = append(blocks, SecondaryVerdict(point, state.Setup.Delta))
		}
	}
	left := describe.Standing(standing)
	left.Text = "As left on " + describe.Date(standing.At) + ": " + strings.ToLower(left.Text[:1]) + left.Text[1:]
	blocks = append(blocks, left)
	for _, session := range record.History.Sessions {
		if session.Damage != "" {
			blocks = append(blocks, document.Verdict{Tone: look.Bad, Text: fmt.Sprintf("The log of session %d fails verification. Its figures are left out of the chart and the due date.", session.Number)})
		}
	}
	facts := describe.Schedule(standing)
	if !standing.Due.IsZero() {
		facts = append(facts, document.Fact{Label: "Next check due", Value: describe.Date(standing.Due)})
	}
	if len(describe.Deviations(state)) > 0 {
		facts = append(facts, document.Fact{Label: "Deviations", Value: "those from the standard are listed below"})
	}
	return append(blocks, facts)
}

func asFound(state sessions.State) string {
	check := state.Calibration()
	if check == nil || state.Header.Kind == sessions.KindCalibration || check.State == check.Corrected() {
		return "Not every verdict of this session is good: see the results below."
	}
	return fmt.Sprintf("As found on %s: %s. Drift + U95 was %.3f eV; the warning limit is %.3f eV, and δ is %s eV.",
		describe.Date(check.Measured), ledger.Finding(*check), check.D(), calc.WarningLimit(check.Delta), describe.Delta(check.Delta))
}

// Ending says how a session fell short of its end. It is nil for a complete one.
func Ending(state sessions.State) *document.Verdict {
	switch state.Outcome {
	case "":
		return &document.Verdict{Tone: look.Caution, Text: "This session is unfinished: it stands at " + state.Step().String() + "."}
	case sessions.Failed:
		return &document.Verdict{Tone: look.Bad, Text: "The seven rounds failed on σR or ε, so this session gave no calibration."}
	case sessions.Discarded:
		return &document.Verdict{Tone: look.Caution, Text: "This session was discarded, and counts for nothing."}
	case sessions.Unclean:
		return &document.Verdict{Tone: look.Bad, Text: "This session was stopped because a foil was not clean."}
	}
	return nil
}

func budget(record sessions.Record) []document.Block {
	state, standing := record.Log.State, record.Standing
	if state.Header.Precision == nil && (state.Rounds == nil || !state.Rounds.Passed()) {
		return nil
	}
	var rate *float64
	if state.Interval != nil {
		rate = &state.Interval.Rate
	} else if standing.Precision != nil && standing.Table2().Intervals != nil {
		rate = &standing.Table2().Intervals.Rate
	}
	table := standing.Watched(state.Table2(rate))
	if limits := state.StudyLimits(); state.Header.Kind == sessions.KindStudy && limits != nil && (rate == nil || *rate == limits.Rate) {
		table.Intervals = limits
	}
	return []document.Block{document.Heading("Uncertainty budget (Table 2)"), describe.Table2(table), document.Note(provenance(record))}
}

// provenance says where σR and ε come from.
func provenance(record sessions.Record) string {
	header := record.Log.State.Header
	switch {
	case header.Precision == nil:
		return "σR and ε are those of this session's seven rounds."
	case header.Declared:
		return "σR and ε were declared by the operator. No log of this setup holds the seven rounds that gave them."
	}
	if entry := record.History.RoundsOf(*header.Precision); entry != nil {
		return fmt.Sprintf("σR and ε are those of the seven rounds of %s (session %d).", describe.Date(entry.Time), entry.Session)
	}
	return "σR and ε are those of an earlier calibration."
}

func charts(record sessions.Record) []document.Block {
	history, moment := record.History, record.Standing.At
	from := ledger.YearTo(history, moment)
	var blocks []document.Block
	if checks := ledger.Checks(history, from, moment); len(checks) > 0 {
		caption := fmt.Sprintf("%s since %s, as found against the correction then in force.", describe.Count(len(checks), "check"), describe.Date(checks[0].Time))
		blocks = append(blocks, document.Heading("Control chart (8.14)"), document.Figure{
			Caption: caption, Chart: ledger.ControlChart(history, from, moment),
		})
		blocks = append(blocks, ledger.Uncounted(checks)...)
	}
	if len(history.Photons(moment)) > 1 {
		blocks = append(append(blocks, document.Heading("Effective photon energy (X2.5)")), ledger.Photon(history, moment)...)
	}
	return blocks
}

func integrity(record sessions.Record) []document.Block {
	state := record.Log.State
	return []document.Block{
		document.Heading("Log and signatures"),
		document.Facts{
			{Label: "Log", Value: fmt.Sprintf("%s, %s, begun by %s", filepath.Base(record.Log.Path), describe.Count(state.Seq+1, "line"), state.Header.Program)},
			{Label: "SHA-256", Value: state.Hash},
			{Label: "Verified", Value: "the hash chain is whole" + ledger.Recomputed(record.Audit)},
			{Label: "To check it later", Value: "xpscal verify --hash " + state.Hash[:16]},
		},
		document.Note("A signed copy of this record fixes the hash, and with it the log and the logs before it."),
	}
}
