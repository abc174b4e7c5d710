package labtable

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
)

// Position is one peak position, with what the table states about it.
type Position struct {
	Line   calc.Line
	BE     float64
	Origin string
	// Measured and the fields of Stated are zero where the table does not give them.
	Measured time.Time
	Stated   instrument.Settings
	// Adjusted means that the instrument was changed afterwards.
	Adjusted bool
}

// ReadSeries reads the positions of one check or calibration, in the order measured.
func ReadSeries(ctx context.Context, request Request) ([]Position, table.Account, error) {
	return read(ctx, request, (*reader).series)
}

func (r *reader) series() ([]Position, error) {
	if err := r.takeOneStage(); err != nil {
		return nil, err
	}
	if err := r.doubtSeries(); err != nil {
		return nil, err
	}
	if r.Options.BlankDates == table.SkipUndated {
		r.keep(func(v *value) bool { return !v.date.IsZero() }, "no date")
	}
	values := r.values()
	if len(values) == 0 {
		return nil, r.whyNoRecords()
	}
	if !slices.ContainsFunc(values, func(v *value) bool { return !v.date.IsZero() }) {
		if err := r.doubtPartDate(); err != nil {
			return nil, err
		}
	}
	// A date that is written once holds for the rows below.
	for i := 1; i < len(values); i++ {
		if err := values[i].inheritDate(values[i-1]); err != nil {
			return nil, err
		}
	}
	if b := values[0].block; b.isLong && len(r.rounds()) == 1 {
		// With a row for each line, the columns are the rounds.
		slices.SortStableFunc(values, func(x, y *value) int { return cmp.Compare(x.field.Number, y.field.Number) })
	}
	positions := make([]Position, len(values))
	for i, v := range values {
		positions[i] = Position{Line: v.line, BE: v.be, Origin: v.row.Place(), Measured: v.date, Stated: v.stated()}
		// Beside values as left, "adjusted" tells of the adjustment that led to them.
		adjusted, _, _ := v.block.says(roleAdjusted, v.row)
		positions[i].Adjusted = v.isAdjusted || adjusted && v.stage != asLeft
	}
	r.enterRecords()
	return positions, nil
}

// inheritDate gives a position with no date that of another, with its own time of day if it has one.
func (v *value) inheritDate(above *value) (err error) {
	if !v.date.IsZero() || above.date.IsZero() {
		return nil
	}
	year, month, day := above.date.Date()
	midnight := time.Date(year, month, day, 0, 0, 0, 0, above.date.Location())
	if v.date, err = v.block.withTime(midnight, v.row, v.field); v.date.Equal(midnight) {
		v.date = above.date
	}
	return err
}

// takeOneStage keeps the values from before an adjustment apart from those after it.
func (r *reader) takeOneStage() error {
	r.stageByAdjusted()
	values := r.values()
	hasStage := func(wanted stage) bool {
		return slices.ContainsFunc(values, func(v *value) bool { return v.stage == wanted })
	}
	// Beside values that are marked as one stage, the unmarked ones are of the other.
	unmarked := asFound
	if hasStage(asFound) && !hasStage(asLeft) {
		unmarked = asLeft
	}
	if hasStage(asFound) || hasStage(asLeft) {
		for _, v := range values {
			v.stage = cmp.Or(v.stage, unmarked)
		}
	}
	isMixed := hasStage(asFound) && hasStage(asLeft)
	switch take := r.Options.Take; {
	case take == table.TakeBoth && isMixed:
		return errors.New(r.place + ": values as found and as left are two checks, and are never averaged; " +
			"import the table as history")
	case take == table.AsFound && hasStage(asLeft):
		r.markAdjusted(func(*value) bool { return true })
		r.dropStage(asLeft)
		r.warn(r.place + ": the values as left are not recorded; " +
			"if they differ from those found, enter them next, as a check of their own")
	case take == table.AsLeft && hasStage(asFound):
		r.dropStage(asFound)
		r.warn(r.place + ": the values as found and the adjustment are not recorded by this check; " +
			"they need a check of their own, or import the table as history")
	case isMixed:
		return &table.Ambiguity{
			Place: r.place,
			Question: "The table has values as found and as left. " +
				"Importing it as history records both, with the adjustment between. Which are to count here?",
			Flag: table.FlagTake,
			Choices: []table.Choice{
				{Value: string(table.AsFound), Meaning: "those before the adjustment"},
				{Value: string(table.AsLeft), Meaning: "those after it"},
			},
		}
	}
	return nil
}

// stageByAdjusted takes the rows under one marked "adjusted" as left by that adjustment.
func (r *reader) stageByAdjusted() {
	isAfter := false
	wasAdjusted := false
	for _, rec := range r.records {
		adjusted, _, _ := rec.block.says(roleAdjusted, rec.row)
		beginsRound := !rec.block.isLong || rec.values[0].line == r.records[0].values[0].line
		if wasAdjusted && !adjusted && beginsRound {
			isAfter = true
		}
		wasAdjusted = wasAdjusted || adjusted
		for _, v := range rec.values {
			if isAfter {
				v.stage = cmp.Or(v.stage, asLeft)
			}
		}
	}
}

func (r *reader) dropStage(unwanted stage) {
	why := string(unwanted) + ", " + asAsked
	r.keep(func(v *value) bool { return v.stage != unwanted }, why)
	for _, b := range r.blocks {
		for _, f := range b.values {
			if f.stage == unwanted {
				f.leaveOut(why)
			}
		}
	}
}
