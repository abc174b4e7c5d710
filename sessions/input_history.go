package sessions

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions/internal/labtable"
)

// ImportTable brings in a lab's earlier records: a table of dates, with the
// positions of gold and copper as measured. It stores all or nothing, and
// nothing once ctx is cancelled. The account says what became of every row and
// column, and warns of rows that the setup already has.
func (st *Store) ImportTable(
	ctx context.Context, request Request, input table.Input, options table.Options,
) (*Session, table.Account, error) {
	var account table.Account
	session, err := st.record(request, KindHistory, func(s *Session) error {
		wanted := labtable.Request{Input: input, Options: options, Source: s.state.Setup.Source}
		rows, read, err := labtable.ReadHistory(ctx, wanted)
		if err != nil {
			return err
		}
		account = read
		checks := make([]pastCheck, len(rows))
		for i, row := range rows {
			if checks[i], err = s.pastCheckOf(row); err != nil {
				return fmt.Errorf("%s: %w", row.Origin, err)
			}
		}
		notices, err := s.importChecks(checks, input.Name())
		account.Warnings = append(account.Warnings, notices...)
		return cmp.Or(ctx.Err(), err)
	})
	return session, account, err
}

// ImportHistory is ImportTable for a file, with only the notices of its account.
func (st *Store) ImportHistory(request Request, path string, options table.Options) (*Session, []string, error) {
	session, account, err := st.ImportTable(context.Background(), request, table.File(path), options)
	return session, account.Notices(), err
}

var errSimulatedRow = errors.New("a simulated check cannot count towards a real setup; import it into a simulated one")

// pastCheckOf refuses a row that cannot be a check of this setup's foils.
func (s *Session) pastCheckOf(row labtable.Check) (pastCheck, error) {
	if row.Simulated && !s.state.Header.Simulated {
		return pastCheck{}, errSimulatedRow
	}
	if row.Measured.After(s.store.now()) {
		return pastCheck{}, fmt.Errorf("%s has not come yet", row.Measured.Format(time.DateOnly))
	}
	source := s.state.Setup.Source
	check := Check{
		Phase:     PhaseImported,
		Measured:  row.Measured.UTC(),
		Origin:    row.Origin,
		Gold:      row.Gold,
		Copper:    row.Copper,
		Adjusted:  row.Adjusted,
		MakersOwn: row.MakersOwn,
	}
	if source == calc.MonoAl {
		check.Auger = row.Auger
	}
	err := cmp.Or(
		checkPositions(source, calc.Au4f7, check.Gold),
		checkPositions(source, calc.Cu2p3, check.Copper),
		checkPositions(source, calc.CuLVV, check.Auger),
		calc.CheckPair(source, slices.Max(check.Gold), check.Copper[0]),
	)
	return pastCheck{Check: check, Stated: row.Stated}, err
}

func checkPositions(source calc.Source, line calc.Line, positions []float64) error {
	for _, position := range positions {
		if err := calc.CheckPosition(source, line, position); err != nil {
			return err
		}
	}
	return nil
}
