package records

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/records/internal/report"
)

type reportResult struct {
	sessionRow
	// State and Due are those of the setup as the session left it.
	State  calc.State       `json:"state"`
	Due    *string          `json:"due"`
	Doubts []sessions.Doubt `json:"doubts"`
	// StateNow is that of the setup today, with all that was recorded since.
	StateNow calc.State `json:"state_now"`
	Files    []string   `json:"files"`
}

func reportCommand(env *command.Env) *cobra.Command {
	var setup ledger.Choice
	var number int
	var files []string
	cmd := &cobra.Command{
		Use:   "report [--out FILE...]",
		Short: "Write a session's calibration record as PDF, HTML or text",
		Long: `Makes the record to sign and file: setup, method, spectra, positions, verdicts,
correction, Table 2, deviations, control chart, due date and the log's hash. It
shows the setup as that session left it, so it does not change later. The log is
verified first, and one that fails gives no record.`,
		Example: `  xpscal report --setup K-Alpha --out record.pdf
  xpscal report --setup K-Alpha --session 3 --out record.pdf record.html`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 && len(files) == 0 {
				return fmt.Errorf("%q: name a session with --session, and a file with --out", args[0])
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			history, err := setup.One(env)
			if err != nil {
				return err
			}
			if !cmd.Flags().Changed("session") {
				number = history.Reportable()
			}
			return runReport(env, history, number, slices.Concat(files, args))
		},
	}
	setup.Add(cmd, "the only one")
	cmd.Flags().IntVar(&number, "session", 0,
		"the session's `number`, as xpscal log lists it (default: the last that measured)")
	cmd.Flags().StringArrayVar(&files, "out", nil, "new `FILE`s: .pdf, .html or .txt (default: text on standard output)")
	return cmd
}

func runReport(env *command.Env, history sessions.History, number int, files []string) error {
	for i, path := range files {
		if slices.Contains(files[:i], path) {
			return fmt.Errorf("%s is named twice", path)
		}
		if err := export.CheckCreate(path); err != nil {
			return err
		}
	}
	record, err := history.Record(number)
	if err != nil {
		return err
	}
	doc := report.Build(record)
	saved := document.Document{Title: doc.Title, Subtitle: doc.Subtitle, Banner: doc.Banner}
	for _, path := range files {
		if err := export.Create(path, doc); err != nil {
			return err
		}
		saved.Add(document.Verdict{Tone: look.Good, Text: "Wrote " + path})
	}
	summary, err := record.History.Session(number)
	r := reportResult{
		sessionRow: rowOf(history.Name(), record.Log.Path, summary),
		State:      record.Standing.State,
		Due:        ledger.Day(record.Standing.Due),
		Doubts:     record.Standing.Doubts,
		StateNow:   history.At(env.Now()).State,
		Files:      append([]string{}, files...),
	}
	if withdrawal, isWithdrawn := history.Withdrawals()[number]; isWithdrawn {
		r.Withdrawal = &withdrawal
	}
	if r.StateNow != r.State {
		words, _ := describe.State(r.StateNow)
		env.Notice(fmt.Sprintf("the record shows the setup as session %d left it; today its state is: %s", number, words))
	}
	if len(files) > 0 {
		doc = saved
	}
	return cmp.Or(err, command.Emit(env, r, doc))
}

// ReportKey is the key s, which saves the record of one of a setup's sessions.
// The history is read again when it is pressed.
func ReportKey(_ *command.Env, history sessions.History, session int) kit.Key {
	return kit.Key{Press: "s", Help: "save the report", Do: func() kit.Next {
		var record sessions.Record
		current, err := history.Reload()
		if err == nil {
			record, err = current.Record(session)
		}
		if err != nil {
			return kit.Push(kit.ShowError("Save a report", err))
		}
		return export.SaveKey(report.FileName(record.Log.State),
			func() document.Document { return report.Build(record) }).Do()
	}}
}
