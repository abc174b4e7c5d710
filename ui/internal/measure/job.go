package measure

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
)

// job is one run of calibrate, check or drift.
type job struct {
	env     *command.Env
	store   *sessions.Store
	flags   *sessionFlags
	request sessions.Request
}

func (j job) fromFiles(ctx context.Context, files []string) (*sessions.Session, error) {
	items, account, err := j.gather(ctx, files)
	if err != nil {
		return nil, err
	}
	j.tell(account)
	return j.runItems(items)
}

// gather reads the files, or the table of positions with its account.
func (j job) gather(ctx context.Context, files []string) ([]sessions.Item, table.Account, error) {
	if j.flags.positions != "" {
		return j.readTable(ctx)
	}
	items, notices, err := j.read(files)
	for _, notice := range notices {
		j.env.Notice(notice)
	}
	return items, table.Account{}, err
}

func (j job) runItems(items []sessions.Item) (*sessions.Session, error) {
	j.request.Setup.Connection.Instrument = sessions.Manual
	if j.request.Kind == sessions.KindStudy {
		if session, err := j.resume(); err != nil {
			return nil, err
		} else if session != nil {
			defer session.Close()
			return session, session.RunItems(items, j.request.Date, j.flags.choices)
		}
	}
	session, err := j.store.RunItems(j.request, items, j.flags.choices)
	if errors.Is(err, sessions.ErrCount) && j.flags.positions != "" {
		err = fmt.Errorf("%s: %w", j.flags.positions, err)
	}
	return session, err
}

func (j job) read(files []string) ([]sessions.Item, []string, error) {
	if err := sessions.CheckName(j.request.Setup.Name); err != nil {
		return nil, nil, err
	}
	history, err := j.store.History(j.request.Setup.Name)
	if err != nil && !errors.Is(err, sessions.ErrNoSetup) {
		return nil, nil, err
	}
	var source calc.Source
	if source = cmp.Or(j.request.Setup.Source, history.Setup().Source); source == "" {
		return nil, nil, j.request.Setup.Check()
	}
	return sessions.ReadItems(files, source, j.flags.files.Spectra())
}

func (j job) resume() (*sessions.Session, error) {
	if j.flags.fresh {
		return nil, nil
	}
	return j.store.ResumeLike(j.request)
}

func (j job) unattended(ctx context.Context) (*sessions.Session, error) {
	session, err := j.resume()
	switch {
	case err != nil:
		return nil, err
	case session != nil:
		j.tellResumed(session)
	case j.flags.choices.Finish:
		return nil, fmt.Errorf("the setup %q has no open drift study", j.request.Setup.Name)
	default:
		j.request.Unattended = true
		if session, err = j.store.Begin(ctx, j.request); err != nil {
			return nil, err
		}
	}
	defer session.Close()
	if err := j.equip(session); err != nil {
		return nil, err
	}
	return session, resumable(session.Run(ctx, j.flags.choices))
}

func (j job) tellResumed(session *sessions.Session) {
	state := session.State()
	text := fmt.Sprintf("resuming session %d at %s", state.Header.Number, state.Step())
	if run := state.Header.Run; run != nil {
		text = fmt.Sprintf(
			"resuming the run of %s at %s",
			describe.List(run.Setups),
			session.Group().Current().State().Step(),
		)
	}
	j.env.Notice(text)
	if session.Notice() != "" {
		j.env.Notice(session.Notice())
	}
}

// resumable adds to the error of a run that it can be taken up again.
func resumable(err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(err, sessions.ErrNotSaved) {
		return fmt.Errorf("%w\nOnce the cause is mended, run the command again to resume", err)
	}
	return fmt.Errorf("%w\nEvery finished scan is saved. Run the command again to resume", err)
}
