package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/records/internal/ledger"
)

type verifyResult struct {
	OK   bool             `json:"ok"`
	Logs []sessions.Audit `json:"logs"`
	// Hash is null unless one was asked about.
	Hash *hashResult `json:"hash"`
}

type hashResult struct {
	Given string             `json:"given"`
	Found *sessions.Sighting `json:"found"`
}

// verify audits setups. hash comes from ParseHash, or is empty.
func verify(ctx context.Context, histories []sessions.History, hash string) (verifyResult, document.Document, error) {
	r := verifyResult{Logs: []sessions.Audit{}}
	doc := document.Document{Title: "Verification of the logs"}
	var found *sessions.Sighting
	for _, history := range histories {
		audits, err := history.Verify()
		if ctx.Err() != nil {
			return r, doc, ctx.Err()
		}
		if err != nil {
			audits = []sessions.Audit{{
				Path: history.Dir, Setup: history.Name(), Simulated: history.Simulated, Problems: []string{err.Error()},
			}}
		}
		r.Logs = append(r.Logs, audits...)
		doc.Add(auditBlocks(history, audits)...)
		if hash != "" && found == nil {
			found = history.FindHash(hash)
		}
	}
	r.OK = !slices.ContainsFunc(r.Logs, failed) && (hash == "" || found != nil)
	if hash != "" {
		r.Hash = &hashResult{hash, found}
		doc.Add(r.hashVerdict())
	}
	switch {
	case len(histories) == 0:
		doc.Add(document.Paragraph("There are no logs to verify."))
	case !r.OK:
		doc.Add(document.Paragraph("Do not edit or delete a log that fails. " +
			"If lines are changed or gone, put back a copy from a backup. If there is none, record the loss with xpscal lost."))
	default:
		doc.Add(meaning()...)
	}
	return r, doc, nil
}

func failed(audit sessions.Audit) bool { return len(audit.Problems) > 0 }

func auditBlocks(history sessions.History, audits []sessions.Audit) []document.Block {
	var total sessions.Audit
	var problems document.Bullets
	var remarks []document.Block
	failures := 0
	for _, audit := range audits {
		total.Spectra += audit.Spectra
		total.Typed += audit.Typed
		total.Verdicts += audit.Verdicts
		for _, remark := range audit.Remarks {
			remarks = append(remarks, document.Verdict{Tone: look.Caution, Text: describe.Sentence(remark)})
		}
		for _, problem := range audit.Problems {
			problems = append(problems, strings.TrimPrefix(problem, filepath.Dir(audit.Path)+string(filepath.Separator)))
		}
		if failed(audit) {
			failures++
		}
		if audit.Torn {
			remarks = append(remarks, document.Verdict{Tone: look.Caution, Text: fmt.Sprintf(
				"Session %d ends in a line that was cut short, as by a power cut. That line is left out.", audit.Session)})
		}
	}
	logs := describe.Count(len(audits), "log")
	if failures > 0 {
		text := fmt.Sprintf("%s: %d of %s failed.", describe.Name(history), failures, logs)
		return append(remarks, document.Verdict{Tone: look.Bad, Text: text}, problems, document.Note("In "+history.Dir))
	}
	text := fmt.Sprintf("%s: %s whole%s", describe.Name(history), logs, ledger.Recomputed(total))
	return append([]document.Block{document.Verdict{Tone: look.Good, Text: text + "."}}, remarks...)
}

func (r verifyResult) hashVerdict() document.Verdict {
	found := r.Hash.Found
	if found == nil {
		return document.Verdict{Tone: look.Bad, Text: "No log here has the hash " + r.Hash.Given +
			". Unless it is mistyped or belongs to another folder, " +
			"the log that the report was made from has been changed, cut short or removed."}
	}
	text := fmt.Sprintf("The hash is that of line %d of session %d of %s, so that log is unchanged up to there.",
		found.Line, found.Session, found.Setup)
	if found.Later > 0 {
		text += " It has gained " + describe.Count(found.Later, "line") + " since."
	}
	return document.Verdict{Tone: look.Good, Text: text}
}

func meaning() []document.Block {
	return []document.Block{
		document.Heading("What a pass shows"),
		document.Paragraph("No line was damaged, or edited by someone who did not also rebuild the hashes. " +
			"Apart from any loss named above, nothing is missing that a later line vouches for. " +
			"Positions and verdicts follow from the stored spectra."),
		document.Heading("What it does not show"),
		document.Bullets{
			"The chain has no secret key. Whoever can write to the folder can rebuild it, " +
				"or remove all that was written after some moment. " +
				"Only a hash kept elsewhere, as on a signed report, shows that: compare it with xpscal verify --hash.",
			"It cannot tell that the spectra came from this instrument, " +
				"that names, dates and typed or imported figures are true, or that every measurement was logged.",
		},
	}
}

func verifyCommand(env *command.Env) *cobra.Command {
	var setup ledger.Choice
	var hash string
	cmd := &cobra.Command{
		Use:   "verify [FOLDER]",
		Short: "Check that the logs are whole, and work out their figures again",
		Long: `Checks each log's hash chain, its links to the other logs and its dates, and
recomputes every position and verdict from the raw spectra. FOLDER is a copy of a
data folder or of one setup's logs. The exit status is 1 when anything fails.

Whoever can write to the folder can rebuild a chain, or cut the end off the last
log. --hash catches that, by looking for the hash that a signed report shows.`,
		Example: `  xpscal verify
  xpscal verify --setup K-Alpha --hash 3f9c2a71d04be658
  xpscal verify /media/audit/k-alpha-logs`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if cmd.Flags().Changed("hash") {
				if hash, err = sessions.ParseHash(hash); err != nil {
					return err
				}
			}
			histories, err := toVerify(env, &setup, args)
			if err != nil {
				return err
			}
			r, doc, err := verify(cmd.Context(), histories, hash)
			if err != nil {
				return err
			}
			return cmp.Or(command.Emit(env, r, doc), command.Judge(r.OK))
		},
	}
	setup.Add(cmd, "all")
	cmd.Flags().StringVar(&hash, "hash", "", "also look for this `hash` from a report, or its first 12 or more characters")
	return cmd
}

func toVerify(env *command.Env, setup *ledger.Choice, args []string) ([]sessions.History, error) {
	switch {
	case len(args) == 0 && setup.Named():
		return setup.All(env)
	case len(args) == 0:
		if err := env.NeedData(); err != nil {
			return nil, err
		}
		return env.Store().Histories()
	case setup.Named():
		return nil, errors.New("give a folder or --setup, not both")
	}
	info, err := os.Stat(args[0])
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return nil, fmt.Errorf("%s: a log is verified with the ones before it, so give its folder, %s",
			args[0], filepath.Dir(args[0]))
	}
	histories, err := env.Store().Copies(args[0])
	if err == nil && len(histories) == 0 {
		err = fmt.Errorf("%s holds no logs (files that end in .jsonl)", args[0])
	}
	return histories, err
}

func verifying(history sessions.History, hash string) kit.Screen {
	const doing = "Working out every figure again from the logs"
	return kit.Work(ledger.Title("Verify", history), doing, func(ctx context.Context) (kit.Screen, error) {
		watched := history.Watched(func(sessions.Progress) error { return ctx.Err() })
		_, doc, err := verify(ctx, []sessions.History{watched}, hash)
		doc.Title = ledger.Title(doc.Title, history)
		return export.Show(doc, describe.Name(history)+" verification"), err
	})
}

func verifyScreen(_ *command.Env, history sessions.History) (kit.Screen, error) {
	return verifying(history, ""), nil
}

func hashForm(_ *command.Env, history sessions.History) (kit.Screen, error) {
	field := &kit.Field{Label: "Hash", Required: true, Hint: "The 16 characters at the foot of each page are enough."}
	form := kit.NewForm(ledger.Title("Check a report's hash", history), []*kit.Field{field}, func() (kit.Next, error) {
		hash, err := sessions.ParseHash(field.Text())
		return kit.Push(verifying(history, hash)), field.Fault(err)
	})
	form.Intro, form.Action = "Type the log hash from a signed report, to see that its log is still the same.", "verify"
	return form, nil
}
