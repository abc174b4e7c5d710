package labtable

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/instrument/table"
)

// verdict is the operator's word on a row or a column.
type verdict int

const (
	unsaid verdict = iota
	use
	skip
)

const asAsked = "as you asked"

// axis is the rows or the columns of the file.
type axis struct {
	noun, flag string
	name       func(number int) string
}

var (
	rowAxis    = axis{noun: "row", flag: table.FlagRow, name: strconv.Itoa}
	columnAxis = axis{noun: "column", flag: table.FlagColumn, name: letterOf}
)

func letterOf(number int) string { return table.Column{Number: number}.Letter() }

func (b *block) fieldAxis() axis {
	if b.turned != nil {
		return rowAxis
	}
	return columnAxis
}

func (b *block) recordAxis() axis {
	if b.turned != nil {
		return columnAxis
	}
	return rowAxis
}

// answer is one pick, and whether anything in the table has matched it.
type answer struct {
	table.Pick
	flag    string
	matched bool
}

type answers []*answer

func newAnswers(options table.Options) (list answers) {
	for _, pick := range options.Columns.List() {
		list = append(list, &answer{Pick: pick, flag: table.FlagColumn})
	}
	for _, pick := range options.Rows.List() {
		list = append(list, &answer{Pick: pick, flag: table.FlagRow})
	}
	return list
}

// find gives the last word on something.
func (list answers) find(on axis, matches func(name string) bool) verdict {
	said := unsaid
	for _, a := range list {
		if a.flag != on.flag || !matches(a.Name) {
			continue
		}
		a.matched = true
		if said = use; a.Skip {
			said = skip
		}
	}
	return said
}

func (list answers) onRow(on axis, row table.Row) verdict {
	return list.find(on, func(name string) bool { return on.lists(name, row.Line) })
}

// onField matches a whole heading, one level of it, or a letter. A short
// heading such as "BE" could be a letter too, but only in a very wide table.
func (list answers) onField(b *block, f *field) verdict {
	on := b.fieldAxis()
	return list.find(on, func(name string) bool {
		isNamed := func(text string) bool {
			return table.Key(name) != "" && table.NewHeader(text)[0].Is(name)
		}
		isLetter := len(name) == 1 && on.flag == table.FlagColumn && !hasDigit(name)
		if !isLetter && (isNamed(f.heading.String()) || slices.ContainsFunc(f.heading, isNamed)) {
			return true
		}
		return on.lists(name, f.Number)
	})
}

// lists reports whether a list such as "B,D" or "2,5-7" has a number.
func (a axis) lists(list string, number int) bool {
	for item := range strings.SplitSeq(list, ",") {
		item = strings.TrimSpace(item)
		first, last, _ := strings.Cut(item, "-")
		from, _ := strconv.Atoi(first)
		to, _ := strconv.Atoi(last)
		inRange := a.flag == table.FlagRow && from > 0 && from <= number && number <= to
		if inRange || strings.EqualFold(item, a.name(number)) {
			return true
		}
	}
	return false
}

// checkMatched refuses a pick that names nothing, since it was meant to change the reading.
func (list answers) checkMatched(place string) error {
	for _, a := range list {
		if !a.matched {
			return fmt.Errorf("%s: the table has no %s %q", place, a.flag, clip(a.Name))
		}
	}
	return nil
}

func (b *block) askField(question string) *table.Ambiguity {
	return &table.Ambiguity{Place: b.place(), Question: question, Flag: b.fieldAxis().flag}
}

// choice picks some fields by their letters.
func (b *block) choice(fields []*field, meaning string) table.Choice {
	var names []string
	for _, f := range slices.SortedFunc(slices.Values(fields), byNumber) {
		names = append(names, b.fieldAxis().name(f.Number))
	}
	return table.Choice{Value: strings.Join(names, ","), Meaning: meaning}
}

// askRows asks whether some rows count. An empty meaning is a choice not offered.
func askRows(on axis, rows []table.Row, question, ifUsed, ifSkipped string) *table.Ambiguity {
	ask := &table.Ambiguity{Place: rows[0].Place(), Question: question, Flag: on.flag}
	pick := table.Pick{Name: strings.Join(runsOf(rows, on), ","), Skip: true}
	ask.Choices = append(ask.Choices, table.Choice{Value: pick.String(), Meaning: ifSkipped})
	if pick.Skip = false; ifUsed != "" {
		ask.Choices = append(ask.Choices, table.Choice{Value: pick.String(), Meaning: ifUsed})
	}
	return ask
}

// runsOf names rows that are in order, with a range for those that follow one another.
func runsOf(rows []table.Row, on axis) (runs []string) {
	for start := 0; start < len(rows); {
		end := start
		for on.flag == table.FlagRow && end+1 < len(rows) && rows[end+1].Line <= rows[end].Line+1 {
			end++
		}
		run := on.name(rows[start].Line)
		if rows[end].Line != rows[start].Line {
			run += "-" + on.name(rows[end].Line)
		}
		runs = append(runs, run)
		start = end + 1
	}
	return runs
}

// checkPicks refuses to read other columns in place of those that were named.
func (b *block) checkPicks() error {
	picked := filter(b.fields, isPicked)
	isUnused := func(f *field) bool { return f.use == table.LeftOut || f.use == table.SetAside }
	if len(picked) == 0 || !all(picked, isUnused) {
		return nil
	}
	return fmt.Errorf("%s: %s cannot be used: %s", b.place(), b.describe(picked[0]), picked[0].meaning)
}
