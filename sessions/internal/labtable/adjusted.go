package labtable

import (
	"slices"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

// markAdjusted marks the positions that values as left show to be of a scale
// that was then changed. It is for when those values are not taken themselves.
func (r *reader) markAdjusted(isMeasured func(left *value) bool) {
	type occasion struct {
		day  string
		line calc.Line
	}
	values := r.values()
	found := map[occasion]*value{}
	for _, v := range values {
		if v.stage != asLeft {
			found[occasion{day: v.day(), line: v.line}] = v
		}
	}
	above := map[calc.Line]*value{}
	for _, v := range values {
		if v.stage != asLeft {
			above[v.line] = v
			continue
		}
		before := found[occasion{day: v.day(), line: v.line}]
		if before == nil {
			before = above[v.line]
		}
		if before == nil || before.be == v.be || !isMeasured(v) {
			continue
		}
		yes, isSaid, _ := before.block.says(roleAdjusted, before.row)
		before.isAdjusted = yes || !isSaid
	}
}

// warnOfWorkFunction tells of a column that shows an adjustment which no row marks.
func (r *reader) warnOfWorkFunction(b *block) {
	for _, f := range b.fields {
		heading := fold(f.Heading)
		isWorkFunction := heading == "wf" || containsAny(heading, "work function", "wf (")
		if !isWorkFunction || f.pick == skip || f.stage != "" || len(b.stamps[roleAdjusted]) > 0 {
			continue
		}
		rows := slices.DeleteFunc(slices.Clone(b.body), func(row table.Row) bool { return !row.IsNumber(f.Column) })
		differs := func(row table.Row) bool { return row.Raw(f.Column) != rows[0].Raw(f.Column) }
		if at := slices.IndexFunc(rows, differs); at >= 0 {
			r.warn(rows[at].Place() + ": the work function changes here, but no adjustment is recorded; " +
				`put "yes" in a column headed Adjusted, in the last row before each change`)
		}
	}
}
