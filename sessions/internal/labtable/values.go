package labtable

import (
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/table"
)

// settleAluminium says which source a bare "Al" is. Beside "mono Al" it is the
// plain anode. Alone it is the setup's, if that is aluminium.
func (r *reader) settleAluminium() {
	values := r.values()
	meant := r.Source
	isMono := func(v *value) bool { return v.settings.Source == calc.MonoAl }
	if r.Source == calc.Mg || slices.ContainsFunc(values, isMono) {
		meant = calc.Al
	}
	for _, v := range values {
		if v.settings.Source == aluminium {
			v.settings.Source = meant
		}
	}
}

func (v *value) stated() instrument.Settings { return instrument.Settings(v.settings) }

// settleLooseStages drops the stage of a remark such as "after bake-out", unless
// a row of the same day says "before".
func (r *reader) settleLooseStages() {
	type dayStage struct {
		day   string
		stage stage
	}
	seen := map[dayStage]bool{}
	values := r.values()
	for _, v := range values {
		seen[dayStage{day: v.day(), stage: v.stage}] = true
	}
	for _, v := range values {
		isPaired := seen[dayStage{day: v.day(), stage: asFound}] && seen[dayStage{day: v.day(), stage: asLeft}]
		if v.isLoose && v.field.stage == "" && !isPaired {
			v.stage = ""
		}
	}
}

func (v *value) day() string { return v.date.Format(time.DateOnly) }

// keep drops the positions that fail a test, and enters the rest in the account.
func (r *reader) keep(test func(*value) bool, why string) {
	for _, rec := range r.records {
		rec.values = slices.DeleteFunc(rec.values, func(v *value) bool { return !test(v) })
		if len(rec.values) == 0 {
			r.note(rec.block.recordAxis(), rec.row, table.SetAside, why)
		}
	}
	r.records = slices.DeleteFunc(r.records, func(rec *record) bool { return len(rec.values) == 0 })
}

// enterRecords enters the rows that are used in the account.
func (r *reader) enterRecords() {
	for _, rec := range r.records {
		meaning := "measured"
		if first := rec.values[0]; first.stage != "" && first.field.stage == "" {
			meaning += " " + string(first.stage)
		}
		r.enter(rec.block.recordAxis(), rec.row.Line, fate{use: table.UsedAsValues, meaning: meaning})
	}
}
