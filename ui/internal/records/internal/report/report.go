// Package report lays out the record of a session: what a lab signs, files and
// hands to an auditor.
package report

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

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
	record = record.AsLeft()
	state := record.Log.State
	doc := document.Document{
		Title: "XPS binding-energy calibration record",
		Subtitle: fmt.Sprintf(
			"%s · %s · session %d · %s",
			state.Setup.Name,
			describe.Kind(state.Header.Kind),
			state.Header.Number,
			describe.Date(state.Measured()),
		),
		Banner: Banner(state),
		Footer: fmt.Sprintf("%s · session %d · log hash %s", state.Setup.Name, state.Header.Number, state.Hash[:16]),
	}
	if _, isWithdrawn := record.Today.Withdrawals()[state.Header.Number]; isWithdrawn {
		doc.Banner = strings.TrimSuffix(withdrawnBanner+". "+doc.Banner, ". ")
	}
	doc.Add(since(record)...)
	doc.Add(document.Heading("Instrument and references"), identity(record))
	doc.Add(summary(record)...)
	doc.Add(document.Heading("Setup and method"), slices.Concat(settings(state), conditions(state)))
	_, counted := record.History.DoubtsOf(state.Header.Number)
	doc.Add(results(state, counted)...)
	doc.Add(budget(record)...)
	doc.Add(Departures(state)...)
	doc.Add(charts(record)...)
	doc.Add(integrity(record)...)
	doc.Add(document.Signatures{"Operator", "Approved by"})
	doc.Add(measurements(state)...)
	doc.Blocks = document.WithoutOrders(doc.Blocks)
	return doc
}

// FileName is the name to suggest for a session's record.
func FileName(state sessions.State) string {
	name := fmt.Sprintf("%s-%s-session-%d", state.Setup.Name, describe.Date(state.Measured()), state.Header.Number)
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

// Ending says how a session fell short of its end. It is nil for a complete one.
func Ending(state sessions.State) *document.Verdict {
	switch state.Outcome {
	case "":
		return &document.Verdict{
			Tone: look.Caution,
			Text: "This session is unfinished: it stands at " + state.Step().String() + ".",
		}
	case sessions.Failed:
		return &document.Verdict{
			Tone: look.Bad,
			Text: "The seven rounds failed on σR or ε, so this session gave no calibration.",
		}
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
	if limits := state.StudyLimits(); state.Header.Kind == sessions.KindStudy && limits != nil &&
		(rate == nil || *rate == limits.Rate) {
		table.Intervals = limits
	}
	return []document.Block{
		document.Heading("Uncertainty budget (Table 2)"),
		describe.Table2(table),
		document.Note(provenance(record)),
	}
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
		return fmt.Sprintf(
			"σR and ε are those of the seven rounds of %s (session %d).",
			describe.Date(entry.Time),
			entry.Session,
		)
	}
	return "σR and ε are those of an earlier calibration."
}

func charts(record sessions.Record) []document.Block {
	history, moment := record.History, record.Standing.At
	from := ledger.YearTo(history, moment)
	var blocks []document.Block
	if checks := ledger.Checks(history, from, moment); len(checks) > 0 {
		caption := fmt.Sprintf(
			"%s since %s, as found against the correction then in force.",
			describe.Count(len(checks), "check"),
			describe.Date(checks[0].Time),
		)
		blocks = append(blocks, document.Heading("Control chart (8.14)"), document.Figure{
			Caption: caption, Chart: ledger.ControlChart(history, from, moment),
		})
		blocks = append(blocks, ledger.Uncounted(checks)...)
	}
	if len(history.Photons(moment)) > 1 {
		blocks = append(
			append(blocks, document.Heading("Effective photon energy (X2.5)")),
			ledger.Photon(history, moment)...)
	}
	return blocks
}

func integrity(record sessions.Record) []document.Block {
	state := record.Log.State
	return []document.Block{
		document.Heading("Log and signatures"),
		document.Facts{
			{
				Label: "Log",
				Value: fmt.Sprintf(
					"%s, %s, begun by %s",
					filepath.Base(record.Log.Path),
					describe.Count(state.Seq+1, "line"),
					state.Header.Program,
				),
			},
			{Label: "SHA-256", Value: state.Hash},
			{Label: "Verified", Value: "the hash chain is whole" + ledger.Recomputed(record.Audit)},
			{Label: "To check it later", Value: "xpscal verify --hash " + state.Hash[:16]},
		},
		document.Note("A signed copy of this record fixes the hash, and with it the log and the logs before it."),
	}
}
