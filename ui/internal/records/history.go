package records

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/instrument/newfile"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/records/internal/report"
	"example.com/xpscal/ui/internal/setupflags"
)

func historyCommand(env *command.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "history",
		Short:   "Import a lab's earlier checks, or export the control chart's data",
		Long:    "Moves dated positions of gold and copper between a setup and a spreadsheet.",
		Example: "  xpscal history import --setup K-Alpha checks.xlsx\n  xpscal history export --setup K-Alpha --out checks.csv",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("say history import or history export; xpscal log lists past sessions")
		},
	}
	cmd.AddCommand(importCommand(env), exportCommand(env))
	return cmd
}

type importResult struct {
	recorded
	Checks []sessions.Check `json:"checks"`
}

func importCommand(env *command.Env) *cobra.Command {
	var setup setupflags.Flags
	var tables input.Flags
	var simulated bool
	cmd := &cobra.Command{
		Use:   "import TABLE",
		Short: "Bring in a spreadsheet of dated gold and copper positions",
		Long: `Reads CSV, TSV or .xlsx with the columns Date, Au 4f7/2 and Cu 2p3/2, as measured.
Two rows of one date are one check with m = 2. An Adjusted column marks with
"yes" the rows after which the instrument was changed. Rows that the setup
already has are left out. A new setup needs --source, --delta, --sigma-r and
--epsilon. A log is never edited, so try a new table with --dry-run first.`,
		Example: `  xpscal history import --setup K-Alpha checks.xlsx
  xpscal history import --setup Axis --source mono-al --delta 0.2 --sigma-r 0.02 --epsilon 0.01 checks.csv`,
		Args: cobra.ExactArgs(1),
	}
	dry := cmd.Flags().Bool("dry-run", false, "show what would be imported, and store nothing")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request, err := setup.Request(cmd)
		if err != nil {
			return err
		}
		request.Simulated = simulated
		r, doc, notices, err := importTable(env, request, args[0], tables.Tables(), *dry)
		for _, notice := range notices {
			env.Notice(notice)
		}
		if err != nil {
			return err
		}
		return command.Emit(env, r, doc)
	}
	setup.Add(cmd)
	setup.AddSettings(cmd)
	setup.AddPrecision(cmd)
	tables.AddTables(cmd)
	cmd.Flags().BoolVar(&simulated, "simulated", false, "import into the simulated setup of that name")
	return cmd
}

func importTable(env *command.Env, request sessions.Request, path string, options table.Options, dry bool) (importResult, document.Document, []string, error) {
	run, title, outcome := ledger.Store(env).ImportHistory, "History imported", "Imported %s from %s."
	if dry {
		run, title, outcome = ledger.Store(env).PreviewHistory, "History to import", "Nothing is stored yet. The import would add %s from %s."
	}
	session, notices, err := run(request, path, options)
	if err != nil {
		return importResult{}, document.Document{}, notices, err
	}
	state := session.State()
	r, doc := recordedOf(session, title, fmt.Sprintf(outcome, ledger.Count(len(state.Checks), "check"), filepath.Base(path)), report.Results(state)...)
	if dry {
		r.Session, r.Log, doc.Footer = nil, nil, ""
	}
	return importResult{r, state.Checks}, doc, notices, nil
}

func importScreen(env *command.Env, history sessions.History) (kit.Screen, error) {
	title, request := ledger.Title("Import: Date, Au 4f7/2, Cu 2p3/2", history), ledger.Request(history, "")
	return input.PickTable(title, ".", func(path string, options table.Options) (kit.Next, error) {
		_, doc, notices, err := importTable(env, request, path, options, true)
		doc.Add(document.Bullets(notices))
		preview := kit.Show(doc)
		preview.More = []kit.Key{{Press: "enter", Help: "import these", Do: func() kit.Next {
			_, doc, _, err := importTable(env, request, path, options, false)
			if err != nil {
				return kit.Replace(kit.ShowError(title, err))
			}
			return kit.Pop().Then(kit.Replace(kit.Show(doc)))
		}}, kit.Back()}
		return kit.Push(preview), err
	}), nil
}

type exportResult struct {
	Setup     string `json:"setup"`
	Simulated bool   `json:"simulated"`
	Out       string `json:"out"`
	Rows      int    `json:"rows"`
}

func exportCommand(env *command.Env) *cobra.Command {
	var setup ledger.Choice
	var out string
	cmd := &cobra.Command{
		Use:     "export",
		Short:   "Write the control chart's data as CSV",
		Long:    "Writes one row for each check, with its positions as measured, its drift and its\nlimits. History import reads the file back.",
		Example: "  xpscal history export --setup K-Alpha --out checks.csv",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			history, err := setup.One(env)
			if err != nil {
				return err
			}
			damage := history.At(env.Now()).Damage
			for _, text := range damage {
				env.Notice("checks may be missing: " + text)
			}
			switch {
			case out != "":
				r, doc, err := exportTo(history, out)
				if err != nil {
					return err
				}
				return cmp.Or(command.Emit(env, r, doc), command.Judge(len(damage) == 0))
			case env.JSON:
				return errors.New("--json needs --out; xpscal chart --all --json gives the points as JSON")
			}
			return cmp.Or(table.Write(env.Stdout, history.Sheet()), command.Judge(len(damage) == 0))
		},
	}
	setup.Add(cmd, "the only one")
	cmd.Flags().StringVar(&out, "out", "", "new `FILE.csv` (default: standard output)")
	return cmd
}

func exportTo(history sessions.History, path string) (exportResult, document.Document, error) {
	rows, doc := history.Sheet(), ledger.Page("History exported", history)
	r := exportResult{history.Name(), history.Simulated, path, len(rows) - 1}
	if !strings.EqualFold(filepath.Ext(path), ".csv") {
		return r, doc, fmt.Errorf("%q: end the name in .csv", path)
	}
	doc.Add(document.Verdict{Tone: look.Good, Text: "Wrote " + ledger.Count(r.Rows, "check") + " to " + path})
	return r, doc, newfile.Create(path, func(w io.Writer) error { return table.Write(w, rows) })
}

func exportForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	file := &kit.Field{Label: "New file", Value: "checks-" + describe.Date(env.Now()) + ".csv", Required: true, Path: kit.FilePath,
		Hint: "No file is ever overwritten."}
	form := kit.NewForm(ledger.Title("Export the checks", history), []*kit.Field{file}, func() (kit.Next, error) {
		path, err := ledger.Path(file.Text())
		if err != nil {
			return kit.Stay(), err
		}
		_, doc, err := exportTo(history, path)
		doc.Add(ledger.Damage(history.At(env.Now()))...)
		return kit.Replace(kit.Show(doc)), err
	})
	form.Intro, form.Action = "Every point of the control chart goes into a CSV file, which a spreadsheet opens.", "write"
	return form, nil
}
