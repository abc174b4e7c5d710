package labtable

import (
	"context"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
)

// Check is one check from a lab's records, with one or two positions of gold and of copper.
type Check struct {
	Measured            time.Time
	Origin              string
	Gold, Copper, Auger []float64
	// Adjusted means that the instrument was changed afterwards.
	Adjusted  bool
	Simulated bool
	MakersOwn bool
	Stated    instrument.Settings
}

// MakersOwn stands in the row of a calibration that the instrument's own software made.
const MakersOwn = "maker's own"

// ReadHistory reads dated checks, and gives them in order of time.
func ReadHistory(ctx context.Context, request Request) ([]Check, table.Account, error) {
	return read(ctx, request, (*reader).history)
}

// draft is a check while its positions are gathered.
type draft struct {
	Check
	first *value
	rows  round
	// deniesAdjustment is true when its row says "no" under Adjusted.
	deniesAdjustment bool
}

func (d *draft) isWhole() bool { return len(d.Gold) > 0 && len(d.Gold) == len(d.Copper) }

func (r *reader) history() ([]Check, error) {
	if err := r.fillDates(); err != nil {
		return nil, err
	}
	if err := r.takeStages(); err != nil {
		return nil, err
	}
	r.dropSilver()
	drafts, err := r.gather()
	if err != nil {
		return nil, err
	}
	if len(drafts) == 0 {
		return nil, lacking("%s: the table has no checks of gold and copper", r.place)
	}
	r.enterRecords()
	if drafts, err = r.joinRepeats(drafts); err != nil {
		return nil, err
	}
	drafts = r.markAdjustments(drafts)
	checks := make([]Check, len(drafts))
	for i, d := range drafts {
		checks[i] = d.Check
		if d.rows.tellsOfAdjustment() && !d.Adjusted && d.first.stage == "" {
			r.warn(d.Origin + `: a remark tells of an adjustment; to record it, put "yes" in a column headed Adjusted`)
		}
	}
	return checks, nil
}

// fillDates settles the rows that have no date.
func (r *reader) fillDates() error {
	values := r.values()
	if !slices.ContainsFunc(values, func(v *value) bool { return !v.date.IsZero() }) {
		return lacking("%s: the table has no dates: expected the columns Date, Au 4f7/2 and Cu 2p3/2", r.place)
	}
	if r.Options.BlankDates == table.SkipUndated {
		r.keep(func(v *value) bool { return !v.date.IsZero() }, "no date")
		return nil
	}
	// A date that is written once serves one position of each line and stage.
	served := map[string]*record{}
	for i, v := range values {
		key := string(v.line) + string(v.stage)
		isRepeat := served[key] != nil && served[key] != v.record
		switch {
		case !v.date.IsZero():
			if i == 0 || values[i-1].record != v.record && !values[i-1].date.Equal(v.date) {
				clear(served)
			}
		case i == 0:
			return v.ask("This has no date, and none stands above it.", "")
		case isRepeat && r.Options.BlankDates == "" && v.pick != use:
			return &table.Ambiguity{
				Place: v.row.Place(), Question: "This has no date. What does a blank date mean?", Flag: table.FlagBlankDates,
				Choices: []table.Choice{
					{Value: string(table.DateAbove), Meaning: "the same date as above"},
					{Value: string(table.SkipUndated), Meaning: "leave it out"},
				},
			}
		default:
			if err := v.inheritDate(values[i-1]); err != nil {
				return err
			}
		}
		served[key] = v.record
	}
	return nil
}

// takeStages asks about values "after correction", which may never have been measured.
func (r *reader) takeStages() error {
	values := r.values()
	isComputed := func(v *value) bool { return v.stage == asLeft && (v.computed || v.field.computed) }
	at := slices.IndexFunc(values, isComputed)
	switch {
	case r.Options.Take == table.AsFound:
		r.markAdjusted(func(left *value) bool { return !isComputed(left) && !left.isLoose })
		r.dropStage(asLeft)
	case r.Options.Take == table.AsLeft:
		r.dropStage(asFound)
	case r.Options.Take == "" && at >= 0:
		return &table.Ambiguity{
			Place:    values[at].row.Place(),
			Question: "Were the values after correction measured, or worked out?",
			Flag:     table.FlagTake,
			Choices: []table.Choice{
				{Value: string(table.TakeBoth), Meaning: "measured, after the instrument was adjusted"},
				{Value: string(table.AsFound), Meaning: "worked out, so leave them out"},
			},
		}
	}
	return nil
}

func (r *reader) dropSilver() {
	const why = "silver is no part of a check"
	r.keep(func(v *value) bool { return v.line != calc.Ag3d5 }, why)
	for _, b := range r.blocks {
		for _, f := range b.values {
			if f.line == calc.Ag3d5 {
				f.set(table.LeftOut, why)
			}
		}
	}
}

// gather makes a check of each row that has gold and copper, and pairs the rest
// of the positions with others of their day.
func (r *reader) gather() (drafts []*draft, err error) {
	type pool struct {
		day   string
		stage stage
	}
	pools := map[pool][]*draft{}
	for _, rec := range r.records {
		if err := r.ctx.Err(); err != nil {
			return nil, err
		}
		own := map[pool]*draft{}
		for _, v := range rec.values {
			key := pool{day: v.day(), stage: v.stage}
			d := own[key]
			if d == nil && !v.isPaired() {
				d = awaiting(pools[key], v.line)
			}
			if d == nil {
				d = &draft{first: v, Check: Check{Measured: v.date, Origin: rec.row.Place(), Stated: v.stated()}}
				drafts = append(drafts, d)
				if !v.isPaired() {
					pools[key] = append(pools[key], d)
				}
			}
			own[key] = d
			if err := d.add(v); err != nil {
				return nil, err
			}
		}
	}
	for _, d := range drafts {
		if !d.isWhole() || len(d.Gold) > 2 {
			return nil, d.first.ask("A check needs one position of gold and one of copper, or two of each.", "")
		}
	}
	return drafts, nil
}

// isPaired reports whether a position has both gold and copper in its own row.
func (v *value) isPaired() bool {
	has := func(line calc.Line) bool {
		return slices.ContainsFunc(v.values, func(other *value) bool {
			return other.line == line && other.stage == v.stage
		})
	}
	return has(calc.Au4f7) && has(calc.Cu2p3)
}

// awaiting finds the first of a day's last few checks that still lacks a line.
func awaiting(drafts []*draft, line calc.Line) *draft {
	for _, d := range drafts[max(len(drafts)-2*calc.Rounds, 0):] {
		if len(*d.positions(line)) == 0 {
			return d
		}
	}
	return nil
}

func (d *draft) positions(line calc.Line) *[]float64 {
	switch line {
	case calc.Au4f7:
		return &d.Gold
	case calc.Cu2p3:
		return &d.Copper
	}
	return &d.Auger
}

func (d *draft) add(v *value) error {
	known := settings(d.Stated)
	if v.settings.over(known) != known.over(v.settings) {
		return v.row.Errorf("one check cannot have both %s and %s", known, v.settings)
	}
	d.Stated = instrument.Settings(known.over(v.settings))
	*d.positions(v.line) = append(*d.positions(v.line), v.be)
	d.rows = append(d.rows, v.record)
	simulated, _, _ := v.block.says(roleSimulated, v.row)
	adjusted, isSaid, err := v.block.says(roleAdjusted, v.row)
	d.Simulated = d.Simulated || simulated
	d.MakersOwn = d.MakersOwn || v.isMakersOwn()
	// Beside values as left, "adjusted" tells of the adjustment that led to them.
	d.Adjusted = d.Adjusted || v.isAdjusted || adjusted && v.stage != asLeft
	d.deniesAdjustment = d.deniesAdjustment || isSaid && !adjusted && v.stage != asLeft
	return err
}

// isMakersOwn looks for the mark in any column, which then counts as used.
func (rec *record) isMakersOwn() bool {
	for column := range rec.row.Filled() {
		text := strings.Replace(rec.row.Raw(column), "’", "'", 1)
		if f := rec.block.field(column); strings.EqualFold(text, MakersOwn) && f.pick != skip {
			f.set(table.UsedAsFact, "whether the "+MakersOwn)
			return true
		}
	}
	return false
}
