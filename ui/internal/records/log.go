package records

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/records/internal/report"
)

type sessionRow struct {
	Setup     string        `json:"setup"`
	Session   int           `json:"session"`
	Kind      sessions.Kind `json:"kind"`
	Simulated bool          `json:"simulated"`
	Started   *time.Time    `json:"started"`
	Operator  string        `json:"operator"`
	// Outcome is "unfinished", "damaged" or "unreadable" when the log has none.
	Outcome string `json:"outcome"`
	Log     string `json:"log"`
	Hash    string `json:"hash"`
	Torn    bool   `json:"torn"`
	Damage  string `json:"damage,omitempty"`
	// Measured is the date that the session is about, which may be long before it was started.
	Measured   *time.Time           `json:"measured,omitempty"`
	Withdrawal *sessions.Withdrawal `json:"withdrawal,omitempty"`
}

func rowOf(setup, path string, session sessions.Summary) sessionRow {
	row := sessionRow{
		Setup: setup, Session: session.Number, Kind: session.Kind, Simulated: session.Simulated, Operator: session.Operator,
		Outcome: cmp.Or(string(session.Outcome), "unfinished"),
		Log:     path,
		Hash:    session.Hash,
		Torn:    session.Torn,
		Damage:  session.Damage,
	}
	if session.Unreadable {
		row.Outcome = "unreadable"
	} else if session.Damage != "" {
		row.Outcome = "damaged"
	}
	if !session.Started.IsZero() {
		row.Started = &session.Started
	}
	if measured := session.Measured(); !measured.IsZero() {
		row.Measured = &measured
	}
	return row
}

func logCommand(env *command.Env) *cobra.Command {
	var setup ledger.Choice
	cmd := &cobra.Command{
		Use:   "log [SESSION | FILE]",
		Short: "List past sessions, or show one line by line",
		Long: `Without an argument, lists the sessions. With a session's number, or the path of
a log, shows its results and every line in plain words. A damaged log is shown
up to the damage, with exit status 1.`,
		Example: `  xpscal log
  xpscal log --setup K-Alpha 3
  xpscal log 0003-20260331-check.jsonl`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listSessions(env, &setup)
			}
			history, path, err := findLog(env, &setup, args[0])
			if err != nil {
				return err
			}
			return showLog(env, history, path)
		},
	}
	setup.Add(cmd, "all, or the only one")
	return cmd
}

func listSessions(env *command.Env, setup *ledger.Choice) error {
	histories, err := setup.All(env)
	if err != nil {
		return err
	}
	var doc document.Document
	rows, whole := []sessionRow{}, true
	for _, history := range histories {
		name := history.Name()
		withdrawals := history.Withdrawals()
		for _, session := range history.Sessions {
			row := rowOf(name, history.Path(session), session)
			if withdrawal, isWithdrawn := withdrawals[session.Number]; isWithdrawn {
				row.Withdrawal = &withdrawal
			}
			rows = append(rows, row)
			whole = whole && session.Damage == ""
		}
		doc.Add(document.Heading(describe.Name(history)))
		doc.Add(sessionTable(history)...)
		standing := history.At(env.Now())
		if standing.State == sessions.Unconfirmed {
			doc.Add(describe.Standing(standing))
		}
		doc.Add(describe.Reasons(standing)...)
	}
	if len(histories) == 0 {
		doc.Add(document.Paragraph(ledger.NoSetups))
	}
	return cmp.Or(command.Emit(env, struct {
		Sessions []sessionRow `json:"sessions"`
	}{rows}, doc), command.Judge(whole))
}

func sessionTable(history sessions.History) []document.Block {
	table := document.Table{Header: []string{"Session", "Date", "Kind", "Operator", "Result"}}
	outcomes := describe.Outcomes(history)
	withdrawals := history.Withdrawals()
	var notes document.Bullets
	for i, session := range history.Sessions {
		table.Rows = append(table.Rows, []string{
			strconv.Itoa(session.Number),
			dated(session),
			describe.Kind(session.Kind),
			session.Operator,
			outcomes[session.Number].Text,
		})
		if withdrawal, isWithdrawn := withdrawals[session.Number]; isWithdrawn {
			table.Struck = append(table.Struck, i)
			notes = append(notes, describe.Withdrawal(withdrawal))
		}
	}
	if notes == nil {
		return []document.Block{table}
	}
	return []document.Block{table, notes}
}

// dated is the day of a session's measurements.
func dated(session sessions.Summary) string {
	if session.Started.IsZero() {
		return "not known"
	}
	return describe.Date(session.Measured())
}

func sessionLabel(session sessions.Summary) string {
	return fmt.Sprintf("%3d  %s  %s", session.Number, dated(session), describe.Kind(session.Kind))
}

// findLog gives an empty history for a log that is named by its file.
func findLog(env *command.Env, setup *ledger.Choice, arg string) (history sessions.History, path string, err error) {
	if number, notNumber := strconv.Atoi(arg); notNumber == nil {
		if history, err = setup.One(env); err != nil {
			return history, "", err
		}
		session, err := history.Session(number)
		return history, history.Path(session), err
	}
	if info, err := os.Stat(arg); err != nil || !info.Mode().IsRegular() {
		return history, "", fmt.Errorf("%q is neither a session's number nor a log's file; a setup is named with --setup",
			arg)
	}
	if setup.Named() {
		return history, "", errors.New("a log's file names its own setup: leave out --setup")
	}
	return history, arg, nil
}

type logResult struct {
	sessionRow
	// The results are left empty for a damaged log, whose lost lines may have withdrawn them.
	Rounds     *sessions.Rounds `json:"rounds"`
	Checks     []sessions.Check `json:"checks"`
	Correction *calc.Correction `json:"correction"`
	Lines      []logLine        `json:"lines"`
}

func showLog(env *command.Env, history sessions.History, path string) error {
	log, damage := sessions.ReadLog(path)
	state, header := log.State, log.State.Header
	if header.Format == 0 {
		if filepath.Ext(path) != ".jsonl" {
			return fmt.Errorf("%s is not a log of xpscal; for spectra use xpscal inspect", path)
		}
		return damage
	}
	summary := sessions.Summary{
		Number:    header.Number,
		Kind:      header.Kind,
		Simulated: header.Simulated,
		Started:   header.Time,
		Operator:  header.Operator,
		Outcome:   state.Outcome, Hash: state.Hash, Torn: log.Torn(),
	}
	r := logResult{Checks: []sessions.Check{}}
	if damage != nil {
		summary.Damage = damage.Error()
	} else {
		r.Rounds, r.Checks = state.Rounds, append(r.Checks, state.Checks...)
		if adopted := state.LastCorrection(); adopted != nil {
			r.Correction = &adopted.Correction
		}
	}
	var table document.Table
	doc := resultsPage(history, log, damage)
	r.sessionRow = rowOf(state.Setup.Name, path, summary)
	if withdrawal, isWithdrawn := history.Withdrawals()[header.Number]; isWithdrawn {
		r.Withdrawal = &withdrawal
	}
	r.Lines, table = narrate(log)
	doc.Add(document.Heading("Line by line"), table)
	doc.Add(endOfLog(log, damage)...)
	doc.Footer = "Log: " + path
	return cmp.Or(command.Emit(env, r, doc), command.Judge(damage == nil))
}

// sessionPage heads a document about a session.
func sessionPage(state sessions.State) document.Document {
	header := state.Header
	return document.Document{
		Title: fmt.Sprintf("Session %d · %s", header.Number, describe.Marked(state.Setup.Name, header.Simulated)),
		Subtitle: fmt.Sprintf("%s, %s, by %s",
			describe.Capital(describe.Kind(header.Kind)), describe.Moment(header.Time), header.Operator),
		Banner: describe.Banner(header.Simulated),
	}
}

func resultsPage(history sessions.History, log sessions.Log, damage error) document.Document {
	doc := sessionPage(log.State)
	if damage != nil {
		doc.Add(document.Verdict{
			Tone: look.Bad,
			Text: fmt.Sprintf("This log is damaged after line %d. "+
				"Its lines up to there can be read, but they give no results to rely on.", len(log.Events)+1),
		})
		return doc
	}
	doc.Add(describe.SessionDoubts(history, log.State.Header.Number)...)
	if ending := report.Ending(log.State); ending != nil {
		doc.Add(*ending)
	}
	doc.Add(report.Results(log.State)...)
	doc.Add(report.Departures(log.State)...)
	return doc
}

func endOfLog(log sessions.Log, damage error) []document.Block {
	switch {
	case damage != nil:
		return []document.Block{document.Verdict{Tone: look.Bad, Text: damage.Error()}}
	case log.Torn():
		return []document.Block{
			document.Verdict{
				Tone: look.Caution,
				Text: "The last line was cut short, as by a power cut, and is left out. It was never shown as saved.",
			},
		}
	}
	return nil
}
