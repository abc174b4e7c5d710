package table

import (
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument/internal/content"
)

// DateOrder says how to read a date such as 03/04/26.
type DateOrder string

// The orders of day, month and year.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

// Decimal is the mark before a number's fraction.
type Decimal string

// The decimal marks.
const (
	Point Decimal = "point"
	Comma Decimal = "comma"
)

// Take says which values count in a table that has them from before and after
// an adjustment.
type Take string

// The values to take.
const (
	AsFound  Take = "as-found"
	AsLeft   Take = "as-left"
	TakeBoth Take = "both"
)

// BlankDates says what a row with no date means among rows that have one.
type BlankDates string

// The meanings of a blank date.
const (
	DateAbove   BlankDates = "above"
	SkipUndated BlankDates = "skip"
)

// The names of the command-line flags that settle an Ambiguity.
const (
	FlagDateOrder  = "date-order"
	FlagDecimal    = "decimal"
	FlagEncoding   = "encoding"
	FlagSheet      = "sheet"
	FlagColumn     = "column"
	FlagRow        = "row"
	FlagTake       = "take"
	FlagBlankDates = "blank-dates"
)

// Options answers what a table leaves open. The zero value reads every table
// that is not ambiguous.
type Options struct {
	DateOrder DateOrder
	Decimal   Decimal
	// Encoding names the code page of a file that is not Unicode.
	Encoding string
	// Sheet is the name or number of a workbook's sheet.
	Sheet string
	// Columns and Rows name those that are to be used or left out.
	Columns, Rows Picks
	Take          Take
	BlankDates    BlankDates
}

// Set applies the value of a flag, or the answer to an Ambiguity.
func (o *Options) Set(flag, value string) error {
	word := strings.ToLower(strings.TrimSpace(value))
	switch flag {
	case FlagDateOrder:
		if !slices.Contains([]DateOrder{DayFirst, MonthFirst, YearFirst}, DateOrder(word)) {
			return fmt.Errorf("unknown date order %s: use dmy, mdy or ymd", content.Quote(value))
		}
		o.DateOrder = DateOrder(word)
	case FlagDecimal:
		mark, ok := map[string]Decimal{"point": Point, ".": Point, "comma": Comma, ",": Comma}[word]
		if !ok {
			return fmt.Errorf("unknown decimal mark %s: use point or comma", content.Quote(value))
		}
		o.Decimal = mark
	case FlagEncoding:
		if _, err := content.CodePage(word); err != nil {
			return err
		}
		o.Encoding = word
	case FlagSheet:
		o.Sheet = value
	case FlagColumn:
		return o.Columns.add(value)
	case FlagRow:
		return o.Rows.add(value)
	case FlagTake:
		if !slices.Contains([]Take{AsFound, AsLeft, TakeBoth}, Take(word)) {
			return fmt.Errorf("unknown values %s: use as-found, as-left or both", content.Quote(value))
		}
		o.Take = Take(word)
	case FlagBlankDates:
		if !slices.Contains([]BlankDates{DateAbove, SkipUndated}, BlankDates(word)) {
			return fmt.Errorf("unknown meaning %s of a blank date: use above or skip", content.Quote(value))
		}
		o.BlankDates = BlankDates(word)
	default:
		return fmt.Errorf("no option is called %s", content.Quote(flag))
	}
	return nil
}

// Ambiguity is the error for a file that can be read in more than one way.
// Find it with errors.As, ask its question, pass Flag and the answer to
// Options.Set, and read the file again.
type Ambiguity struct {
	// Place is the file, with the line and column where there is one.
	Place    string
	Question string
	// Flag is the flag that settles it, without dashes.
	Flag    string
	Choices []Choice
	// Other, when not empty, labels a typed answer that may stand for a choice.
	Other string
}

// Choice is one answer: the flag's value, and what it means.
type Choice struct{ Value, Meaning string }

func (a *Ambiguity) Error() string {
	answers := make([]string, len(a.Choices))
	for i, choice := range a.Choices {
		value := choice.Value
		if strings.ContainsAny(value, " '&()[]#*?;<>|") {
			value = `"` + value + `"`
		}
		answers[i] = fmt.Sprintf("--%s %s (%s)", a.Flag, value, choice.Meaning)
	}
	if a.Other != "" {
		answers = append(answers, "another "+strings.ToLower(a.Other[:1])+a.Other[1:])
	}
	return fmt.Sprintf("%s: %s Add %s", a.Place, a.Question, strings.Join(answers, " or "))
}
