package labtable

import (
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/instrument/table"
)

// joinRepeats puts the checks in order, and makes one of two that share a date,
// a stage and their settings.
func (r *reader) joinRepeats(drafts []*draft) (joined []*draft, err error) {
	byDate := func(a, b *draft) int { return a.Measured.Compare(b.Measured) }
	inOrder := slices.IsSortedFunc(drafts, byDate)
	slices.SortStableFunc(drafts, byDate)
	orderStages(drafts)
	for _, d := range drafts {
		if len(joined) == 0 || byDate(joined[len(joined)-1], d) != 0 {
			joined = append(joined, d)
			continue
		}
		first := joined[len(joined)-1]
		isAlike := first.first.stage == d.first.stage && first.Stated == d.Stated && first.MakersOwn == d.MakersOwn
		isAlike = isAlike && !first.rows.tellsOfAdjustment() && !d.rows.tellsOfAdjustment()
		switch {
		case !inOrder && first.Adjusted != d.Adjusted && first.first.stage == d.first.stage:
			return nil, fmt.Errorf("%s: the instrument was adjusted on this date, "+
				"and nothing shows which of its rows came first; put the oldest row at the top, or add times to the dates", d.Origin)
		case !isAlike || len(first.Gold) > 1 || len(d.Gold) > 1 || first.Adjusted && d.first.stage != asFound:
			joined = append(joined, d)
		default:
			if err := r.doubtLabels(first.rows, d.rows); err != nil {
				return nil, err
			}
			if first.hasPositionsOf(d) {
				r.warn(d.Origin + ": this row is taken as a second measurement, but has the very positions of the first")
			}
			first.Gold = append(first.Gold, d.Gold...)
			first.Copper = append(first.Copper, d.Copper...)
			first.Auger = append(first.Auger, d.Auger...)
			first.Adjusted = first.Adjusted || d.Adjusted
			first.Simulated = first.Simulated || d.Simulated
		}
	}
	return joined, nil
}

func (d *draft) hasPositionsOf(other *draft) bool {
	return slices.Equal(d.Gold, other.Gold) && slices.Equal(d.Copper, other.Copper)
}

// orderStages puts what was found before what was left, among checks of one
// moment. Rows that take turns, from found to left, are in order as they are.
func orderStages(drafts []*draft) {
	rank := map[stage]int{asFound: 0, "": 1, asLeft: 2}
	byStage := func(a, b *draft) int { return rank[a.first.stage] - rank[b.first.stage] }
	for start := 0; start < len(drafts); {
		end := start + 1
		for end < len(drafts) && drafts[end].Measured.Equal(drafts[start].Measured) {
			end++
		}
		if first := drafts[start].first; first.field.stage != "" || first.stage != asFound {
			slices.SortStableFunc(drafts[start:end], byStage)
		}
		start = end
	}
}

// markAdjustments puts an adjustment before each check as left, and after the
// check that precedes a row which only says "adjusted".
func (r *reader) markAdjustments(drafts []*draft) (checks []*draft) {
	for _, d := range drafts {
		if len(checks) == 0 {
			checks = append(checks, d)
			continue
		}
		before := checks[len(checks)-1]
		isSameDay := sameDay(before.Measured, d.Measured)
		isPair := d.first.stage == asLeft && (before.first.stage == asFound || before.first.stage == "" && isSameDay) ||
			d.first.stage == "" && before.first.stage == asFound && isSameDay
		switch {
		case !isPair || d.first.isLoose || before.first.isLoose:
		case isSameDay && before.hasPositionsOf(d) && !before.Adjusted:
			r.warn(d.Origin + ": the values as left are those as found, so they count as one check with no adjustment")
			continue
		case !before.deniesAdjustment:
			before.Adjusted = true
		}
		checks = append(checks, d)
	}
	for _, a := range r.adjustments {
		next, _ := slices.BinarySearchFunc(checks, a, func(d *draft, a adjustment) int {
			if d.Measured.Equal(a.date) {
				return d.first.row.Line - a.row.Line
			}
			return d.Measured.Compare(a.date)
		})
		if next > 0 {
			checks[next-1].Adjusted = true
			day := checks[next-1].Measured.Format(time.DateOnly)
			r.note(a.on, a.row, table.UsedAsFact, "adjusted after the check of "+day)
		}
	}
	return checks
}
