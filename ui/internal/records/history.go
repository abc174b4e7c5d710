package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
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
	"example.com/xpscal/ui/internal/typed"
)

func historyCommand(env *command.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "history",
		Short: "Import a lab's earlier checks, or export the control chart's data",
		Long:  "Moves dated positions of gold and copper between a setup and a spreadsheet.",
		Example: "  xpscal history import --setup K-Alpha checks.xlsx\n" +
			"  xpscal history export --setup K-Alpha --out checks.csv",
		Args: cobra.NoArgs,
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
	Table  table.Account    `json:"table"`
	// Doubtful is true when a row does not count.
	Doubtful bool `json:"doubtful"`
}

func importCommand(env *command.Env) *cobra.Command {
	var setup setupflags.Flags
	var tables input.Flags
	var simulated bool
	cmd := &cobra.Command{
		Use:   "import TABLE | FILE.vgd...",
		Short: "Bring in a spreadsheet of dated gold and copper positions",
		Long: `Reads CSV, TSV, .xlsx, .xls or .ods with dates and the positions of Au 4f7/2
and Cu 2p3/2, as measured. Two rows of one date are one check with m = 2. An
Adjusted column marks with "yes" the rows after which the instrument was changed.
Values as found and as left are two checks with an adjustment between. Rows that
the setup already has are left out. A new setup needs --source, --delta,
--sigma-r and --epsilon. Try a new table with --dry-run first: it shows what
becomes of every row and column. Exit status 1 means that a row is doubtful.

Given Thermo .vgd files, it imports the maker's own calibration that each records.
Files that record the same one count once.`,
		Example: `  xpscal history import --setup K-Alpha checks.xlsx
  xpscal history import --setup Axis --source mono-al --delta 0.2 --sigma-r 0.02 --epsilon 0.01 checks.csv`,
		Args: cobra.MinimumNArgs(1),
	}
	dry := cmd.Flags().Bool("dry-run", false, "show what would be imported, and store nothing")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request, err := setup.Request(cmd)
		if err != nil {
			return err
		}
		request.Simulated = simulated
		r, doc, err := importTable(cmd.Context(), env, request, args, tables.Tables(), *dry)
		if !*dry || err != nil {
			for _, line := range input.Summary(r.Table) {
				env.Notice(line)
			}
		}
		if errors.Is(err, context.Canceled) {
			return command.ErrStopped
		}
		if err != nil {
			return err
		}
		return cmp.Or(command.Emit(env, r, doc), command.Judge(!r.Doubtful))
	}
	setup.Add(cmd)
	setup.AddAccept(cmd)
	setup.AddSettings(cmd)
	setup.AddPrecision(cmd)
	tables.AddPositions(cmd)
	cmd.Flags().BoolVar(&simulated, "simulated", false, "import into the simulated setup of that name")
	return cmd
}

// importTable gives the table's account even when the import is refused.
func importTable(
	ctx context.Context, env *command.Env, request sessions.Request, paths []string, options table.Options, dry bool,
) (r importResult, doc document.Document, err error) {
	title := "History imported"
	outcome := "Imported %s from %s."
	source := filepath.Base(paths[0])
	if len(paths) > 1 {
		source = describe.Count(len(paths), "file")
	}
	run := func(store *sessions.Store) error {
		session, account, err := store.ImportFiles(ctx, request, paths, options)
		if r.Table = account; err != nil {
			return err
		}
		state := session.State()
		r.Checks = state.Checks
		what := fmt.Sprintf(outcome, describe.Count(len(state.Checks), "check"), source)
		_, counts := session.Doubts()
		r.Doubtful = !counts
		details := append(describe.SessionDoubts(session.History(), state.Header.Number), report.Results(state)...)
		if dry {
			details = append(input.Account(account), details...)
		}
		r.recorded, doc = recordedOf(session, title, what, details...)
		return nil
	}
	if !dry {
		err = run(ledger.Store(env))
		return r, doc, err
	}
	title = "History to import"
	outcome = "Nothing is stored yet. The import would add %s from %s."
	err = ledger.Store(env).Preview(request.Setup.Name, run)
	r.Session = nil
	r.Log = nil
	doc.Footer = ""
	return r, doc, err
}

func importScreen(env *command.Env, history sessions.History) (kit.Screen, error) {
	title := ledger.Title("Import: Date, Au 4f7/2, Cu 2p3/2", history)
	request := ledger.Request(history, "")
	return input.PickTable(title, ".", func(path string, options table.Options) (kit.Next, error) {
		seen := version(path)
		_, doc, err := importTable(context.Background(), env, request, []string{path}, options, true)
		store := func(ctx context.Context) (kit.Screen, error) {
			if version(path) != seen {
				return nil, errors.New("the file has changed since it was shown, so nothing was imported; pick it again")
			}
			_, doc, err := importTable(ctx, env, request, []string{path}, options, false)
			return kit.Show(doc), err
		}
		confirm := func() kit.Next { return kit.Pop().Then(kit.Replace(kit.Work(title, "Importing", store))) }
		preview := kit.Show(doc)
		preview.More = []kit.Key{{Press: "enter", Help: "import these", Do: confirm}, kit.Back()}
		return kit.Push(preview), err
	}), nil
}

// version changes when a file is saved again.
func version(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	return fmt.Sprint(info.Size(), info.ModTime())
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
		Use:   "export",
		Short: "Write the control chart's data as CSV",
		Long: "Writes one row for each check, with its positions as measured, its drift and its\nlimits. " +
			"History import reads the file back.",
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
	doc.Add(document.Verdict{Tone: look.Good, Text: "Wrote " + describe.Count(r.Rows, "check") + " to " + path})
	return r, doc, newfile.Create(path, func(w io.Writer) error { return table.Write(w, rows) })
}

func exportForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	file := &kit.Field{Label: "New file", Value: "checks-" + describe.Date(env.Now()) + ".csv", Required: true,
		Path: kit.FilePath,
		Hint: "No file is ever overwritten."}
	form := kit.NewForm(ledger.Title("Export the checks", history), []*kit.Field{file}, func() (kit.Next, error) {
		path, err := typed.Path(file.Text())
		if err != nil {
			return kit.Stay(), err
		}
		_, doc, err := exportTo(history, path)
		doc.Add(describe.Troubles(history.At(env.Now()))...)
		return kit.Replace(kit.Show(doc)), err
	})
	form.Intro, form.Action = "Every point of the control chart goes into a CSV file, which a spreadsheet opens.", "write"
	return form, nil
}
