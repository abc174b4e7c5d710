package labtable

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/instrument/table"
)

var clockPattern = pattern(`(?i)^\d\d?[:h]\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]\.?m\.?|z|utc|uhr|h|[+-]\d\d:?\d\d)?$|` +
	`^\d\d? ?[ap]m$`)

// bareClockPattern is 9.30 or 0930, which are times only under such a heading.
var bareClockPattern = pattern(`^([01]?\d|2[0-3])\.([0-5]\d)$|^([01]\d|2[0-3])([0-5]\d)$`)

func isClock(text string) bool {
	mayBe := len(text) < 30 && text != "" && text[0] <= '9' && strings.ContainsAny(text, ":hmM")
	return mayBe && clockPattern().MatchString(text)
}

func isDitto(text string) bool {
	return slices.Contains([]string{`"`, "''", "〃", "same", "ditto", "dito", "idem"}, strings.ToLower(text))
}

// stampFields gives the columns of a role that serve a column of positions.
func (b *block) stampFields(of role, value *field) []*field {
	fields := b.stamps[of]
	if len(fields) < 2 {
		return fields
	}
	return filter(fields, func(f *field) bool {
		return (f.line == "" || f.line == value.line) && (f.stage == "" || f.stage == value.stage)
	})
}

// dateOf reads a row's own date and time, or gives zero.
func (r *reader) dateOf(b *block, row table.Row, value *field) (date time.Time, err error) {
	if b.dateParts != nil {
		return b.dateParts.read(row)
	}
	for _, f := range b.stampFields(roleDate, value) {
		origin := row
		column := f.Column
		if row.Empty(column) {
			origin, column, _ = row.Merged(column)
		}
		switch {
		case isDitto(origin.Raw(column)):
			date = r.lastDate
		case !origin.Empty(column):
			date, err = origin.Date(column)
		}
	}
	return date, err
}

// withTime adds the time of day from its own column to a date that has none.
func (b *block) withTime(date time.Time, row table.Row, value *field) (time.Time, error) {
	for _, f := range b.stampFields(roleTime, value) {
		text := strings.ToLower(textAt(row, f.Column))
		if date.IsZero() || text == "" || row.Raw(f.Column) != "" && row.Empty(f.Column) || date.Hour()+date.Minute() > 0 {
			continue
		}
		clock := strings.Replace(strings.TrimRight(strings.TrimSuffix(text, "uhr"), "h "), "h", ":", 1)
		if isWhole(clock) || strings.Contains(clock, ".") {
			clock = bareClockPattern().ReplaceAllString(clock, "$1$3:$2$4")
		}
		if hour := strings.TrimRight(clock, " apm"); isWhole(hour) && hour != clock {
			clock = hour + ":00" + clock[len(hour):]
		}
		timed, err := row.DateIn(f.Column, date.Format(time.DateOnly)+" "+clock)
		if err != nil || !strings.Contains(clock, ":") {
			return date, row.Fault(f.Column, fmt.Errorf("%q is not a time such as 09:30", clip(text)))
		}
		date = timed
	}
	return date, nil
}

// settingsOf reads the settings that a row's own columns give.
func (r *reader) settingsOf(b *block, row table.Row, value *field) (stated settings, err error) {
	for _, role := range []role{rolePass, roleRetard} {
		for _, f := range b.stampFields(role, value) {
			text := textAt(row, f.Column)
			if text == "" || isDitto(text) || row.Raw(f.Column) != "" && row.Empty(f.Column) {
				continue
			}
			analyser, err := parseAnalyser(text, role)
			if err != nil {
				return stated, row.Fault(f.Column, err)
			}
			stated = stated.over(analyser)
		}
	}
	var words []string
	sources := b.stampFields(roleSource, value)
	for _, f := range sources {
		text := textAt(row, f.Column)
		if yes, err := parseYesNo(text); err == nil && text != "" && strings.Contains(fold(f.Heading), "mono") {
			text = map[bool]string{true: "mono", false: "non-mono"}[yes]
		}
		if source, _ := parseSource(text); source == "" && row.IsNumber(f.Column) && f.isHeadedEnergy() {
			return stated, row.Fault(f.Column, outsideStandard(text+" eV"))
		}
		words = append(words, text)
	}
	if stated.Source, err = parseSource(strings.Join(words, " ")); err != nil {
		return stated, row.Fault(sources[0].Column, err)
	}
	return stated, nil
}

var errNeither = errors.New("is neither yes nor no")

func parseYesNo(text string) (bool, error) {
	word := strings.ToLower(text)
	yes := []string{"yes", "y", "x", "true", "1", "✓", "✔", "ja", "wahr", "oui", "vrai", "sí", "si", "adjusted"}
	no := []string{"", "no", "n", "false", "0", "none", "nein", "falsch", "non", "faux"}
	if !slices.Contains(yes, word) && !slices.Contains(no, word) {
		return false, fmt.Errorf("%q %w", clip(text), errNeither)
	}
	return slices.Contains(yes, word), nil
}

// says reads a row's yes or no in the column of a role. It is unsaid where the cell is empty.
func (b *block) says(of role, row table.Row) (yes, isSaid bool, err error) {
	for _, f := range b.stamps[of] {
		if !row.Empty(f.Column) {
			yes, err = parseYesNo(row.Raw(f.Column))
			return yes, true, row.Fault(f.Column, err)
		}
	}
	return false, false, nil
}

// checkOneSetup keeps the rows of two instruments from passing for one's.
func (r *reader) checkOneSetup(b *block, row table.Row) error {
	for _, f := range b.stamps[roleSetup] {
		if row.Empty(f.Column) {
			continue
		}
		name := row.Raw(f.Column)
		first := cmp.Or(r.setupNames[f.Heading], name)
		r.setupNames[f.Heading] = first
		if name != first && table.Key(name) != table.Key(first) {
			const advice = "the table has both %q and %q; give each setup a table of its own, " +
				"or leave this column out if they are one"
			return row.Fault(f.Column, fmt.Errorf(advice, clip(first), clip(name)))
		}
	}
	return nil
}

// stamp gives a position its date and settings. A row's own go before those of
// its heading, of the row above and of the title.
func (r *reader) stamp(v *value) error {
	b := v.block
	own, err := r.settingsOf(b, v.row, v.field)
	if err != nil {
		return err
	}
	if r.lastSettings.Line > r.lastRecord {
		r.carried = settings{}
	}
	if len(b.stamps[rolePass]) < 2 {
		r.carried = own.over(r.carried)
	}
	v.settings = own.over(v.noted).over(v.field.stated).over(r.carried).over(r.facts.settings)
	if own.Source != "" {
		v.settings.Source = own.over(r.facts.settings).Source
	}

	if v.date, err = r.dateOf(b, v.row, v.field); err != nil {
		return err
	}
	switch {
	case !v.date.IsZero():
		r.lastDate = v.date
	case v.field.date != "":
		if v.date, err = v.row.DateIn(v.field.Column, v.field.date); err != nil {
			return err
		}
	case r.isDateHeading:
		v.date = r.lastDate
	case len(b.stamps[roleDate]) == 0 && r.facts.date != nil:
		if v.date, err = r.readStatedDate(); err != nil {
			return err
		}
	}
	v.date, err = b.withTime(v.date, v.row, v.field)
	return err
}

func (r *reader) readStatedDate() (time.Time, error) {
	cell := r.facts.date
	date, err := cell.read()
	what := r.rows[cell.row.Line]
	meaning := "measured on " + date.Format(time.DateOnly)
	if what.use != table.UsedAsFact {
		r.note(rowAxis, cell.row, table.UsedAsFact, meaning)
	} else if !cell.isNoted {
		r.note(rowAxis, cell.row, table.UsedAsFact, what.meaning+", "+meaning)
	}
	cell.isNoted = true
	return date, err
}
