package sessions

import (
	"context"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions/internal/labtable"
)

// ReadTable reads the positions of one check or calibration from a file or from
// pasted text, with any dates and settings that the table states. The account
// says what became of every row and column; show it before anything is stored.
//
// source is the setup's, or "" if that is not known. It only settles a bare "Al".
func ReadTable(
	ctx context.Context, input table.Input, options table.Options, source calc.Source,
) ([]Item, table.Account, error) {
	positions, account, err := labtable.ReadSeries(ctx, labtable.Request{Input: input, Options: options, Source: source})
	var items []Item
	for _, p := range positions {
		items = append(items, Item{
			Line:     p.Line,
			BE:       p.BE,
			Origin:   p.Origin,
			Measured: p.Measured,
			Stated:   p.Stated,
			Adjusted: p.Adjusted,
		})
	}
	return items, account, err
}

// ReadPositions is ReadTable for a file, with only the notices of its account.
func ReadPositions(path string, options table.Options) (items []Item, notices []string, err error) {
	items, account, err := ReadTable(context.Background(), table.File(path), options, "")
	if err != nil {
		return nil, nil, err
	}
	return items, account.Notices(), nil
}
