package labtable

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"example.com/xpscal/instrument/table"
)

// facts is what the rows outside the columns state. They hold for the rows below.
type facts struct {
	settings settings
	// date is where the date stands. It is read only if no column gives one.
	date  *dateCell
	stage stage
	// title is what a heading such as "Corrected values" says of the next block.
	title kind
}

type dateCell struct {
	row    table.Row
	column table.Column
	text   string
	// rival is another date that was stated with no measurement between.
	rival   *dateCell
	isNoted bool
}

func (d *dateCell) read() (time.Time, error) {
	date, err := d.row.DateIn(d.column, d.text)
	if err != nil || d.rival == nil {
		return date, err
	}
	if other, err := d.rival.read(); err != nil || sameDay(date, other) {
		return date, err
	}
	return date, askEither(d.rival.row, d.row, "Two dates are stated. Which is that of the measurement?")
}

func askEither(first, second table.Row, question string) error {
	ask := &table.Ambiguity{Place: second.Place(), Question: question, Flag: table.FlagRow}
	for _, pair := range [][2]table.Row{{first, second}, {second, first}} {
		pick := table.Pick{Name: rowAxis.name(pair[1].Line), Skip: true}
		ask.Choices = append(ask.Choices, table.Choice{Value: pick.String(), Meaning: clip(pair[0].String())})
	}
	return ask
}

func sameDay(a, b time.Time) bool { return a.Format(time.DateOnly) == b.Format(time.DateOnly) }

var datePattern = pattern(`(?i)(?:\b\d{4}[-/.]\d\d?[-/.]\d\d?|\b\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d\b)|` +
	`\b\d\d?(?:st|nd|rd|th|\.)?[ -]` + monthPattern + `[ -]\d{4}|\b` + monthPattern + ` \d\d?(?:st|nd|rd|th)?,? \d{4})` +
	`(?:[ T,]+\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?(?:z|[+-]\d\d:\d\d)?)?`)

const monthPattern = `(?:jan|feb|mar|mär|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])\pL*\.?`

// dateIn finds the date of a measurement in a title or beside a label, and
// passes over such as "printed on" and "next check due".
func (r *reader) dateIn(row table.Row, labels map[int]string) *dateCell {
	before := ""
	for column := range row.Filled() {
		text := row.Raw(column)
		at := datePattern().FindStringIndex(text)
		if row.IsDate(column) && !row.IsNumber(column) {
			at = []int{0, len(text)}
		}
		if at == nil {
			before = text
			continue
		}
		if !r.labels.of(cmp.Or(labels[column.Number], before) + " " + text[:at[0]]).has(roleOtherDate) {
			return &dateCell{row: row, column: column, text: text[at[0]:at[1]]}
		}
		before = ""
	}
	return nil
}

// isNamedValue is true of a row such as "Pass energy | 20" or "Date: | 2026-03-04".
func (r *reader) isNamedValue(row table.Row) bool {
	first := row.First()
	name := row.Raw(first)
	next := table.Column{Number: first.Number + 1}
	said := r.labels.of(name)
	isName := (said.isStamp() || said.has(roleOperator) || said.has(roleOtherDate)) && !hasDigit(name)
	return strings.HasSuffix(name, ":") || isName && (row.IsNumber(next) || row.IsDate(next))
}

// isFact reports whether a row states a setting or a date, and so is no heading.
func (r *reader) isFact(row table.Row) bool {
	stated, _ := settingsIn(row.String())
	return stated != settings{} || r.isNamedValue(row)
}

// readFacts reads rows that are no measurements into the facts in force.
func (r *reader) readFacts(rows []table.Row) error {
	var labels map[int]string
	for _, row := range rows {
		if err := r.ctx.Err(); err != nil {
			return err
		}
		if err := r.readFact(row, labels); err != nil {
			return err
		}
		// A row of names may have its values in the row below.
		labels = nil
		if row.Count() > 1 && !hasDigit(row.String()) {
			labels = map[int]string{}
			for column := range row.Filled() {
				labels[column.Number] = row.Raw(column)
			}
		}
	}
	return nil
}

func (r *reader) readFact(row table.Row, labels map[int]string) error {
	if r.answers.onRow(rowAxis, row) == skip {
		r.note(rowAxis, row, table.LeftOut, asAsked)
		return nil
	}
	meanings, err := r.readSettings(row, labels)
	if err != nil {
		return err
	}
	if hasPosition(row) && len(meanings) == 0 {
		r.note(rowAxis, row, table.SetAside, "outside the table")
		return nil
	}
	said := r.labels.of(row.String())
	if said.isPlain() && said.stage != "" {
		r.facts.stage = said.stage
		meanings = append(meanings, string(said.stage))
	}
	if said.isPlain() && said.kind != "" {
		r.facts.title = said.kind
	}
	r.note(rowAxis, row, table.LeftOut, "a title or a remark")
	if date := r.dateIn(row, labels); date != nil && !hasPosition(row) {
		if r.facts.date != nil && r.facts.date.row.Line > r.lastRecord && r.facts.date.rival == nil {
			date.rival = r.facts.date
		}
		r.facts.date = date
	}
	if len(meanings) > 0 {
		r.note(rowAxis, row, table.UsedAsFact, strings.Join(meanings, ", "))
	}
	return nil
}

// readSettings takes the settings that a row states, and gives them in words.
func (r *reader) readSettings(row table.Row, labels map[int]string) ([]string, error) {
	text := row.String()
	for column := range row.Filled() {
		if name := labels[column.Number]; r.labels.of(name).isStamp() {
			text += "; " + name + " " + row.Raw(column)
		}
	}
	stated, err := settingsIn(text)
	if errors.Is(err, errTwoSettings) {
		return nil, askRows(rowAxis, []table.Row{row}, "This row states two different settings.", "", "leave the row out")
	}
	if err != nil || stated == (settings{}) {
		return nil, row.Fault(row.First(), err)
	}
	before := r.facts.settings
	r.facts.settings = stated.over(before)
	isUnused := r.lastSettings.Line > r.lastRecord
	if isUnused && before.over(stated) != r.facts.settings {
		return nil, askEither(r.lastSettings, row, "Two different settings are stated. Which is that of the measurement?")
	}
	r.lastSettings = row
	return []string{stated.String()}, nil
}
