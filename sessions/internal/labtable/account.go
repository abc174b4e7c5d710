package labtable

import (
	"maps"
	"slices"

	"example.com/xpscal/instrument/table"
)

// fate is what became of a row or a column.
type fate struct {
	text    string
	use     table.Use
	meaning string
}

// ledger holds the fate of each row of the file, and of each column of a block
// that was turned. A later entry replaces an earlier one.
type ledger struct {
	rows, columns map[int]fate
	warnings      []string
}

func (l *ledger) enter(on axis, number int, what fate) {
	if on.flag == table.FlagRow {
		l.rows[number] = what
	} else {
		l.columns[number] = what
	}
}

// note enters a row that is no measurement, with its text.
func (l *ledger) note(on axis, row table.Row, use table.Use, meaning string) {
	l.enter(on, row.Line, fate{text: clip(row.String()), use: use, meaning: meaning})
}

func (l *ledger) warn(text string) {
	if !slices.Contains(l.warnings, text) && len(l.warnings) < 20 {
		l.warnings = append(l.warnings, text)
	}
}

func (r *reader) account() table.Account {
	account := table.Account{Name: r.place, Warnings: r.warnings}
	for _, b := range r.blocks {
		for _, f := range b.fields {
			what := fate{text: f.Heading, use: f.use, meaning: f.meaning}
			part := table.Part{Where: b.where(f), Text: what.text, Use: what.use, Meaning: what.meaning}
			if b.turned != nil {
				r.enter(rowAxis, f.Number, what)
			} else if len(r.blocks) == 1 || !slices.Contains(account.Columns, part) {
				account.Columns = append(account.Columns, part)
			}
		}
	}
	account.Columns = append(account.Columns, parts(r.columns, columnAxis)...)
	account.Rows = parts(r.rows, rowAxis)
	return account
}

// parts joins neighbours that had the same fate.
func parts(fates map[int]fate, on axis) (list []table.Part) {
	numbers := slices.Sorted(maps.Keys(fates))
	for start := 0; start < len(numbers); {
		first := fates[numbers[start]]
		isAlike := func(other fate) bool {
			// Each row that was set aside is shown with its own text.
			hidesText := first.use == table.SetAside && other.text != first.text
			return other.use == first.use && other.meaning == first.meaning && !hidesText
		}
		end := start
		for end+1 < len(numbers) && isAlike(fates[numbers[end+1]]) {
			end++
		}
		where := on.noun + " " + on.name(numbers[start])
		if end > start {
			where = on.noun + "s " + on.name(numbers[start]) + "-" + on.name(numbers[end])
		}
		list = append(list, table.Part{Where: where, Text: first.text, Use: first.use, Meaning: first.meaning})
		start = end + 1
	}
	return list
}
