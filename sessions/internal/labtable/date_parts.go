package labtable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/instrument/table"
)

// dateParts are the columns of a date that is split up. With no month, the
// day's column holds both, as in "15 Jan".
type dateParts struct {
	year, month, day *field
	// above holds what each column said last, since a year or a month is often written once.
	above map[*field]string
}

//nolint:misspell // German, French and Spanish
const (
	yearWords  = "year yr yyyy yy jahr annee ano"
	monthWords = "month mon mm monat mois mes"
	dayWords   = "day dd tag jour dia"
)

// headed finds a column that has one of some words for its heading, and no whole dates.
func (b *block) headed(words string) *field {
	for _, f := range b.fields {
		if len(f.heading) == 0 || f.filled == 0 || f.dates > 0 || f.pick == skip {
			continue
		}
		if slices.Contains(strings.Fields(words), fold(f.heading[len(f.heading)-1])) {
			return f
		}
	}
	return nil
}

// chooseDateParts reads a split date where no column has a whole one. A year or
// a month alone is a question, since the table would otherwise pass for today's.
func (r *reader) chooseDateParts(b *block) error {
	hasDates := func(f *field) bool { return f.role == roleDate && f.dates > 0 && f.pick != skip || f.date != "" }
	parts := &dateParts{
		year:  b.headed(yearWords),
		month: b.headed(monthWords),
		day:   cmp.Or(b.headed(dayWords), b.headed("date datum fecha")),
		above: map[*field]string{},
	}
	fields := filter([]*field{parts.year, parts.month, parts.day}, func(f *field) bool { return f != nil })
	switch {
	case slices.ContainsFunc(b.fields, hasDates) || parts.year == nil && parts.month == nil:
		return nil
	case parts.year != nil && parts.day != nil:
	case r.facts.date != nil:
		return nil
	default:
		ask := b.askField(fmt.Sprintf("The table gives only a part of the date, in %s. "+
			"Write the whole date there, or leave it out.", b.describe(fields[0])))
		pick := table.Pick{Name: b.choice(fields, "").Value, Skip: true}
		ask.Choices = []table.Choice{{Value: pick.String(), Meaning: "read the table as one with no date"}}
		return ask
	}
	for _, f := range fields {
		f.role = roleDate
		f.set(table.UsedAsFact, "a part of the date")
	}
	b.dateParts = parts
	return nil
}

// isDated reports whether a row has a date of its own.
func (b *block) isDated(row table.Row) bool {
	if b.dateParts != nil {
		year := row.Raw(b.dateParts.year.Column)
		return hasDigit(row.Raw(b.dateParts.day.Column)) && (year == "" || hasDigit(year) || isDitto(year))
	}
	return slices.ContainsFunc(b.stamps[roleDate], func(f *field) bool { return row.IsDate(f.Column) })
}

// partAt drops the ".0" that a program may put after a whole number.
func partAt(row table.Row, f *field) string { return strings.TrimSuffix(textAt(row, f.Column), ".0") }

// remember takes a row's year and month, which hold for the rows below, measured or not.
func (p *dateParts) remember(row table.Row) {
	if year := partAt(row, p.year); isWhole(year) {
		p.above[p.year] = year
	}
	if p.month == nil {
		return
	}
	if month := partAt(row, p.month); month != "" && !isDitto(month) {
		p.above[p.month] = month
	}
}

// read gives a row's date, or zero if it has no day.
func (p *dateParts) read(row table.Row) (time.Time, error) {
	day := partAt(row, p.day)
	if day == "" || isDitto(day) {
		return time.Time{}, nil
	}
	year := p.above[p.year]
	if own := partAt(row, p.year); own != "" && !isDitto(own) {
		year = own
	}
	if short, err := time.Parse("06", year); err == nil {
		year = short.Format("2006")
	}
	switch {
	case len(year) != len("2006"):
		return time.Time{}, row.Fault(p.year.Column, fmt.Errorf("%q is not a year such as 2026", clip(year)))
	case p.month == nil:
		return row.DateIn(p.day.Column, day+" "+year)
	}
	return row.DateIn(p.day.Column, year+"-"+p.above[p.month]+"-"+day)
}

var (
	yearPattern      = pattern(`\b(?:19[89]|20\d)\d\b`)
	monthYearPattern = pattern(`(?i)\b` + monthPattern + `,?[ -](?:19|20)\d\d\b`)
)

// doubtPartDate looks for a title such as "March 2024" in a table that has no date.
func (r *reader) doubtPartDate() error {
	for _, b := range r.blocks {
		for _, row := range b.above {
			text := row.String()
			said := r.labels.of(text)
			switch {
			case said.has(roleOtherDate) || r.answers.onRow(rowAxis, row) == skip:
			case said.has(roleDate) && said.unknown <= 1 && yearPattern().MatchString(text):
				question := fmt.Sprintf("%q is no whole date. Write one such as 2026-03-04, or leave it out.", clip(text))
				return askRows(rowAxis, []table.Row{row}, question, "", "read the table as one with no date")
			case monthYearPattern().MatchString(text):
				r.warn(row.Place() + ": this names a month but no day, so it does not date the measurement")
			}
		}
	}
	return nil
}
