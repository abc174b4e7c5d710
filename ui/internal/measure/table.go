package measure

import (
	"cmp"
	"context"
	"errors"

	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/look"
)

// readTable reads --positions.
func (j job) readTable(ctx context.Context) ([]sessions.Item, table.Account, error) {
	if err := sessions.CheckName(j.request.Setup.Name); err != nil {
		return nil, table.Account{}, err
	}
	history, err := j.store.HistoryFor(j.request)
	if err != nil {
		return nil, table.Account{}, err
	}
	source := cmp.Or(j.request.Setup.Source, history.Setup().Source)
	return sessions.ReadTable(ctx, table.File(j.flags.positions), j.flags.files.Tables(), source)
}

// dryResult is result for a session that was not stored, so it has no log.
type dryResult struct {
	result
	DryRun bool           `json:"dry_run"`
	Table  *table.Account `json:"table,omitempty"`
}

// dryRun shows how the input is read and what would come of it, and stores nothing.
func (j job) dryRun(ctx context.Context, files []string) error {
	if len(files) == 0 && j.flags.positions == "" {
		return errors.New("--dry-run goes with files or --positions")
	}
	items, account, err := j.gather(ctx, files)
	if err != nil {
		return err
	}
	var shown dryResult
	var doc document.Document
	var isGood bool
	err = j.store.Preview(j.request.Setup.Name, func(scratch *sessions.Store) error {
		j.store = scratch
		session, err := j.runItems(items)
		if err != nil {
			return err
		}
		state := session.State()
		shown = dryResult{result: newResult(session), DryRun: true}
		doc = describe.Session(state, session.History(), session.Standing())
		isGood = session.Good()
		return nil
	})
	if err != nil {
		j.tell(account)
		return err
	}
	shown.Log = ""
	shown.Hash = ""
	blocks := []document.Block{document.Verdict{Tone: look.Caution, Text: "This is a dry run. Nothing is stored."}}
	if account.Name != "" {
		shown.Table = &account
		blocks = append(blocks, input.Account(account)...)
		blocks = append(blocks, input.PositionsRead(items), document.Heading("What would be recorded"))
	}
	doc.Blocks = append(blocks, doc.Blocks...)
	doc.Footer = "Nothing is stored. Leave out --dry-run to record this."
	return cmp.Or(command.Emit(j.env, shown, doc), command.Judge(isGood))
}

func (j job) tell(account table.Account) {
	for _, line := range input.Summary(account) {
		j.env.Notice(line)
	}
}
