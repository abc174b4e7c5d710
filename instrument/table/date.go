package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"example.com/xpscal/instrument/internal/content"
)

// clockPattern matches a time of day, with its zone, at the end of a date.
var clockPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:^|t|[\s,_]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap])?(?:\.?m\.?)?\s*(z|utc|gmt)?\s*(?:([+-]\d\d?):?(\d\d)?)?$`)
})

// Date reads a date with an optional time of day. Without a time it is
// midnight, and without a zone it is in the computer's own.
func (r Row) Date(column Column) (time.Time, error) { return r.DateIn(column, r.cell(column).Text) }

// IsDate reports whether a cell is a date, in any order of day and month.
func (r Row) IsDate(column Column) bool {
	text := r.cell(column).Text
	return len(text) >= len("1/1/26") && strings.ContainsAny(text, "0123456789") && len(r.sheet.readDate(text)) > 0
}

// DateIn is Date for a part of a cell's text, such as the date in a title.
func (r Row) DateIn(column Column, text string) (time.Time, error) {
	dates := r.sheet.readDate(text)
	if len(text) == 5 && isDigits(text) {
		return time.Time{}, r.isNot(column, "a date: if it is a spreadsheet's count of days, format the column as dates and save it again")
	}
	if len(dates) == 0 {
		return time.Time{}, r.isNot(column, "a date such as 2026-03-04")
	}
	if date, ok := dates[""]; ok {
		return date, nil
	}
	order := r.sheet.options.DateOrder
	switch {
	case order != "":
	case text == r.cell(column).Text:
		order = r.sheet.dateOrder(column)
	case strings.Contains(text[:3], "."):
		order = DayFirst
	}
	if date, ok := dates[order]; ok {
		return date, nil
	}
	if r.sheet.options.DateOrder != "" {
		return time.Time{}, r.isNot(column, "a date in the order "+string(order))
	}
	ask := &Ambiguity{Place: r.at(column), Question: fmt.Sprintf("Which date is %s?", content.Quote(text)), Flag: FlagDateOrder}
	for _, order := range []DateOrder{DayFirst, MonthFirst, YearFirst} {
		if date, ok := dates[order]; ok {
			ask.Choices = append(ask.Choices, Choice{string(order), date.Format("2 January 2006")})
		}
	}
	if day, month := dates[DayFirst], dates[MonthFirst]; len(ask.Choices) == 1 || day.Equal(month) && !day.IsZero() {
		return dates[DateOrder(ask.Choices[0].Value)], nil
	}
	return time.Time{}, ask
}

// dateOrder is the one order that fits a whole column, or "". The year is
// taken to come first only when it can come nowhere else.
func (s *source) dateOrder(column Column) DateOrder {
	if order, ok := s.habits.dates[column.Number]; ok {
		return order
	}
	fits, dotted := map[DateOrder]bool{DayFirst: true, MonthFirst: true, YearFirst: true}, true
	for _, row := range s.data {
		text := row.cell(column).Text
		dates := s.readDate(text)
		if _, plain := dates[""]; plain || len(dates) == 0 {
			continue
		}
		dotted = dotted && strings.Contains(text[:3], ".")
		for order := range fits {
			if _, ok := dates[order]; !ok {
				delete(fits, order)
			}
		}
	}
	var order DateOrder
	switch {
	case fits[DayFirst] && (dotted || !fits[MonthFirst]):
		// Wherever dates are written with dots, the day comes first.
		order = DayFirst
	case fits[MonthFirst] && !fits[DayFirst]:
		order = MonthFirst
	case fits[YearFirst] && len(fits) == 1:
		order = YearFirst
	}
	if s.habits.dates == nil {
		s.habits.dates = map[int]DateOrder{}
	}
	s.habits.dates[column.Number] = order
	return order
}

// readDate remembers its answers, since a cell is asked about several times.
func (s *source) readDate(text string) map[DateOrder]time.Time {
	const most = 100_000
	dates, known := s.habits.read[text]
	if known {
		return dates
	}
	if s.habits.read == nil || len(s.habits.read) == most {
		s.habits.read = map[string]map[DateOrder]time.Time{}
	}
	dates = readDate(text)
	s.habits.read[text] = dates
	return dates
}

// readDate gives the date for each order that makes one. A date whose spelling
// shows its order is under "".
func readDate(text string) map[DateOrder]time.Time {
	if len(text) > 80 {
		return nil
	}
	text, clock, ok := cutClock(strings.ToLower(strings.Join(strings.Fields(text), " ")))
	numbers, month := dateParts(text)
	if !ok || len(numbers) == 0 {
		return nil
	}
	dates := map[DateOrder]time.Time{}
	try := func(order DateOrder, year, month, day string) {
		if date, ok := makeDate(year, month, day, clock); ok {
			dates[order] = date
		}
	}
	switch {
	case month != "" && len(numbers) == 2 && len(numbers[0]) == 4:
		try("", numbers[0], month, numbers[1])
	case month != "" && len(numbers) == 2:
		try("", numbers[1], month, numbers[0])
	case month != "":
	case len(numbers) == 1 && len(numbers[0]) == 8:
		try("", numbers[0][:4], numbers[0][4:6], numbers[0][6:])
	case len(numbers) == 3 && len(numbers[0]) == 4:
		try("", numbers[0], numbers[1], numbers[2])
	case len(numbers) == 3:
		try(DayFirst, numbers[2], numbers[1], numbers[0])
		try(MonthFirst, numbers[2], numbers[0], numbers[1])
		try(YearFirst, numbers[0], numbers[1], numbers[2])
	}
	return dates
}

// cutClock takes the time of day off a date. Only clock's time and zone count.
func cutClock(text string) (date string, clock time.Time, ok bool) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return text, time.Date(2000, 1, 1, 0, 0, 0, 0, time.Local), true
	}
	// The pattern is slow, and need not see the date.
	tail := strings.TrimRight(text[:colon], "0123456789")
	match := clockPattern().FindStringSubmatch(text[max(len(strings.TrimRight(tail, " ,_"))-1, 0):])
	if match == nil {
		return text, clock, false
	}
	hour, minute, second, zone := whole(match[1]), whole(match[2]), whole(match[3]), time.Local
	ok = hour < 24 && minute < 60 && second < 60 && (match[4] == "" || hour <= 12) && max(whole(match[6]), -whole(match[6])) <= 14 && whole(match[7]) < 60
	switch match[4] {
	case "a":
		hour %= 12
	case "p":
		hour = hour%12 + 12
	}
	if match[6] != "" {
		zone = time.FixedZone("", whole(match[6])*3600+whole(match[6][:1]+match[7])*60)
	} else if match[5] != "" {
		zone = time.UTC
	}
	return strings.TrimSuffix(text, match[0]), time.Date(2000, 1, 1, hour, minute, second, 0, zone), ok
}

// fillers are the words that may stand in a date and say nothing.
const fillers = " st nd rd th of at de er mon monday tue tues tuesday wed wednesday thu thur thurs thursday fri friday sat saturday sun sunday "

// dateParts finds the numbers of a date and the number of any named month.
// A word that has no place in a date gives nothing.
func dateParts(text string) (numbers []string, month string) {
	for field := range strings.FieldsFuncSeq(text, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) || strings.ContainsRune("年月日", r)
	}) {
		word := strings.Trim(field, "0123456789")
		before, after, _ := strings.Cut(field, word)
		if word == "" {
			before, after = field, ""
		}
		for _, number := range []string{before, after} {
			if number != "" {
				numbers = append(numbers, number)
			}
		}
		if named := monthNumber(word); named > 0 && month == "" {
			month = strconv.Itoa(named)
		} else if word != "" && !strings.Contains(fillers, " "+word+" ") {
			return nil, ""
		}
	}
	return numbers, month
}

// monthNumber knows English, German, French and Spanish names, and any start
// of three letters or more that fits one month alone.
func monthNumber(word string) int {
	if len(word) < 3 {
		return 0
	}
	word, found := Key(word), 0
	for i, names := range []string{
		" january januar janvier enero", " february februar fevrier febrero", " march marz mrz mars marzo", " april avril abril",
		" may mai mayo", " june juni juin junio", " july juli juillet julio", " august aout agosto", " september septembre septiembre",
		" october oktober octobre octubre", " november novembre noviembre", " december dezember decembre diciembre", //nolint:misspell // French
	} {
		if len(word) >= 3 && strings.Contains(names, " "+word) {
			if found > 0 {
				return 0
			}
			found = i + 1
		}
	}
	return found
}

func makeDate(yearText, monthText, dayText string, clock time.Time) (time.Time, bool) {
	year, month, day := whole(yearText), time.Month(whole(monthText)), whole(dayText)
	if len(yearText) == 2 {
		year = 1970 + (year+30)%100
	}
	if year < 1900 || year > 2200 || len(monthText) > 2 || len(dayText) > 2 {
		return time.Time{}, false
	}
	if noon := time.Date(year, month, day, 12, 0, 0, 0, time.UTC); noon.Month() != month || noon.Day() != day {
		return time.Time{}, false
	}
	date := time.Date(year, month, day, clock.Hour(), clock.Minute(), clock.Second(), 0, clock.Location())
	if date.Day() != day {
		// Summer time began at midnight, so that day had no 00:00.
		date = date.Add(time.Hour)
	}
	return date, true
}

func whole(digits string) int {
	value, _ := strconv.Atoi(digits)
	return value
}
