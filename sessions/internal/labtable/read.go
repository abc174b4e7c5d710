package labtable

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

// Limits on a sheet of positions, which no lab fills in a lifetime.
const (
	maxRows    = 200_000
	maxColumns = 1 << 14
	maxBlocks  = 10_000
)

// Request says what to read.
type Request struct {
	Input   table.Input
	Options table.Options
	// Source is the setup's, or "". It only settles a bare "Al", which may mean
	// either aluminium source.
	Source calc.Source
}

// lackError means that a sheet is not the table that is wanted.
type lackError struct{ error }

func lacking(format string, args ...any) error { return lackError{fmt.Errorf(format, args...)} }

func isLack(err error) bool { return errors.As(err, new(lackError)) }

// reader is one sheet on its way in.
type reader struct {
	ctx context.Context //nolint:containedctx // it lives for one call
	Request
	place   string
	labels  labels
	notes   map[string]settings
	answers answers
	ledger

	blocks  []*block
	records []*record
	// adjustments are the dated rows that say "adjusted" and have no positions.
	adjustments []adjustment

	// The rest is what holds at the row being read.
	facts facts
	// carried holds the settings last given in a column, for the blanks below.
	carried      settings
	lastRecord   int
	lastSettings table.Row
	lastDate     time.Time
	// isDateHeading is true below a row that holds a date alone.
	isDateHeading bool
	// subtitle is what a row such as "Mean", among the positions, says of those below.
	subtitle   kind
	setupNames map[string]string
}

type adjustment struct {
	row  table.Row
	on   axis
	date time.Time
}

func newReader(ctx context.Context, request Request) *reader {
	return &reader{
		ctx:        ctx,
		Request:    request,
		place:      request.Input.Name(),
		labels:     labels{},
		notes:      map[string]settings{},
		answers:    newAnswers(request.Options),
		ledger:     ledger{rows: map[int]fate{}, columns: map[int]fate{}},
		setupNames: map[string]string{},
	}
}

// score rates a way to split text into cells, by the positions and lines that it shows.
func (known labels) score(rows []table.Row) int {
	const ofPosition = 1000
	points := 0
	for _, row := range rows[:min(len(rows), 1200)] {
		for column := range row.Filled() {
			value, isNumber := peek(row, column)
			switch {
			case lineAt(value) != "":
				points += ofPosition
			case isNumber, points < ofPosition && known.of(row.Raw(column)).namesLine():
				points++
			}
		}
	}
	return points
}

// read finds the one sheet that has the table wanted, and gives it to finish.
func read[Result any](
	ctx context.Context, request Request, finish func(*reader) (Result, error),
) (Result, table.Account, error) {
	type outcome struct {
		result  Result
		account table.Account
		err     error
	}
	var chosen outcome
	sheets, err := table.Load(ctx, request.Input, request.Options, labels{}.score)
	if err != nil {
		return chosen.result, chosen.account, err
	}
	chosen.err = lacking("%s: the file is empty: expected %s", request.Input.Name(), expected)
	var fitting []table.Sheet
	isFirst := true
	for _, sheet := range sheets {
		if len(sheet.Rows) == 0 {
			continue
		}
		var this outcome
		r := newReader(ctx, request)
		if this.err = r.readSheet(sheet); this.err == nil {
			this.result, this.err = finish(r)
			this.account = r.account()
		}
		if ctx.Err() != nil {
			return chosen.result, chosen.account, ctx.Err()
		}
		if !isLack(this.err) {
			fitting = append(fitting, sheet)
		}
		// Of sheets that all lack something, one with a table explains it best.
		if !isLack(this.err) || len(fitting) == 0 && (isFirst || len(r.blocks) > 0) {
			chosen = this
		}
		isFirst = false
	}
	if len(fitting) > 1 {
		chosen = outcome{err: table.WhichSheet(request.Input.Name(), fitting)}
	}
	return chosen.result, chosen.account, chosen.err
}

const expected = "a column for each line, such as Au 4f7/2 and Cu 2p3/2, or the columns line and be"

func (r *reader) readSheet(sheet table.Sheet) error {
	r.place = sheet.Rows[0].SheetPlace()
	if err := r.checkSize(sheet); err != nil {
		return err
	}
	blocks, after, err := r.findBlocks(sheet.Rows)
	r.blocks = blocks
	switch {
	case err != nil:
		return err
	case len(blocks) > maxBlocks:
		return fmt.Errorf("%s: more than the limit of %d tables on a sheet", r.place, maxBlocks)
	case len(blocks) == 0:
		return r.whyNoBlocks(sheet)
	}
	r.facts.settings, _ = settingsIn(sheet.Name)
	for _, b := range blocks {
		if err := r.readBlock(b); err != nil {
			return err
		}
	}
	if err := r.readFooter(after); err != nil {
		return err
	}
	if len(r.records) == 0 {
		return r.whyNoRecords()
	}
	if err := r.answers.checkMatched(r.place); err != nil {
		return err
	}
	r.settleAluminium()
	r.settleLooseStages()
	if err := r.doubtHiddenRows(); err != nil {
		return err
	}
	if err := r.doubtRows(); err != nil {
		return err
	}
	return r.doubtCustomary()
}

func (r *reader) checkSize(sheet table.Sheet) error {
	widest := 0
	for _, row := range sheet.Rows {
		widest = max(widest, row.Width())
	}
	if len(sheet.Rows) > maxRows || widest > maxColumns {
		const limits = "%s: a table of positions may have %d rows and %d columns at the most"
		return lacking(limits, r.place, maxRows, maxColumns)
	}
	return nil
}

func (r *reader) readBlock(b *block) error {
	if err := r.readFacts(b.above); err != nil {
		return err
	}
	for _, row := range b.headings {
		r.enter(b.recordAxis(), row.Line, fate{use: table.UsedAsHeading, meaning: "headings"})
	}
	steps := []func(*block) error{
		r.readFields, r.chooseValues, (*block).doubtHiddenFields, r.chooseStamps, (*block).checkPicks, (*block).checkCommas,
	}
	for _, step := range steps {
		if err := step(b); err != nil {
			return err
		}
	}
	for _, row := range b.body {
		if err := r.ctx.Err(); err != nil {
			return err
		}
		if b.lack != nil {
			r.note(b.recordAxis(), row, table.LeftOut, "no positions as measured")
		} else if err := r.readRow(b, row); err != nil {
			return err
		}
	}
	r.facts.title = ""
	r.subtitle = ""
	r.warnOfWorkFunction(b)
	return nil
}

func (b *block) checkCommas() error {
	for _, row := range b.turned {
		if err := row.Fits(b.turned[0].Span()); err != nil && hasPosition(row) && row.Separator() == ',' {
			return err
		}
	}
	for _, f := range b.values {
		if err := checkCommas(b.body, f.Column); err != nil && b.turned == nil {
			return err
		}
	}
	return nil
}

// readFooter lets facts under the last measurement hold for those that have none.
func (r *reader) readFooter(rows []table.Row) error {
	if err := r.readFacts(rows); err != nil {
		return err
	}
	isFooter := r.facts.date != nil && r.facts.date.row.Line > r.lastRecord
	for _, v := range r.values() {
		if r.lastSettings.Line > r.lastRecord && !r.isDatedRemark(r.lastSettings) {
			v.settings = v.settings.over(r.facts.settings)
		}
		if isFooter && v.date.IsZero() && len(v.block.stamps[roleDate]) == 0 {
			date, err := r.readStatedDate()
			if err != nil {
				return err
			}
			v.date = date
		}
	}
	return nil
}

// isDatedRemark is true of a row such as "2026-03-04 | pass energy now 40", which says nothing of the past.
func (r *reader) isDatedRemark(row table.Row) bool { return row.IsDate(row.First()) }

func (r *reader) values() (values []*value) {
	for _, rec := range r.records {
		values = append(values, rec.values...)
	}
	return values
}

func (r *reader) whyNoBlocks(sheet table.Sheet) error {
	for _, row := range sheet.Rows[:min(len(sheet.Rows), 100)] {
		if text := crowdedPattern().FindString(row.String()); text != "" {
			return lacking("%s: %q is not one number; give each position a cell of its own", row.Place(), clip(text))
		}
	}
	for _, row := range sheet.Rows {
		seen := r.glance(row)
		// With no figures, a separator may have gone unnoticed.
		isNames := r.labels.of(row.String()).has(roleLine) && r.labels.of(row.String()).energy
		if (seen.lines > 1 || isNames) && !seen.hasPosition {
			return lacking("%s: the table has no positions of Au 4f7/2, Ag 3d5/2, Cu L3VV or Cu 2p3/2 under its headings",
				r.place)
		}
	}
	return lacking("%s: found no header row: expected %s, but it begins %q",
		r.place, expected, clip(sheet.Rows[0].String()))
}

// crowdedPattern is a position that shares its cell, as in "84.05 ± 0.02".
var crowdedPattern = pattern(`\b(?:8\d|93\d)[.,]\d+ ?(?:±|\+/?-|\(|->|→|/) ?[\d.]+\)?`)

func (r *reader) whyNoRecords() error {
	for _, b := range r.blocks {
		if b.lack != nil {
			return b.lack
		}
	}
	if notices := r.account().Notices(); len(notices) > 0 {
		return lacking("%s; so the table has no positions", notices[0])
	}
	return lacking("%s: the table has no positions", r.place)
}
