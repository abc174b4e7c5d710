package formats

import (
	"fmt"
	"math"
	"strings"
	"time"

	"example.com/xpscal/instrument/internal/content"
)

// lines walks through a text. After the first failure it gives empty values,
// so that a parser need check err only where it matters.
type lines struct {
	name, rest string
	// end is CR only in a text with no LF: some writers end comments CR CR LF.
	end byte
	// number is that of the line last read.
	number int
	// unended is true when that line was the last and had no line end.
	unended bool
	err     error
}

func (r *reading) lines(text string) *lines {
	l := &lines{name: r.name, rest: text, end: '\n'}
	if !strings.Contains(strings.TrimRight(text, "\r\n"), "\n") {
		l.end = '\r'
	}
	return l
}

func (l *lines) more() bool { return l.err == nil && l.rest != "" }

func (l *lines) place() string { return fmt.Sprintf("%s, line %d", l.name, l.number) }

// fail records the first failure. One in an unfinished last line is a cut.
func (l *lines) fail(format string, args ...any) {
	if l.unended {
		l.cut(format, args...)
	} else if l.err == nil {
		l.err = fmt.Errorf("%s: %s", l.place(), fmt.Sprintf(format, args...))
	}
}

func (l *lines) cut(format string, args ...any) {
	if l.err == nil {
		l.err = fmt.Errorf("%s: %w: %s", l.place(), ErrTruncated, fmt.Sprintf(format, args...))
	}
}

// text reads a line without the spaces around it. what names it for errors.
func (l *lines) text(what string) string {
	if !l.more() {
		l.cut("%s is missing", what)
		return ""
	}
	line := l.rest
	if at := strings.IndexByte(line, l.end); at >= 0 {
		line, l.rest = line[:at], line[at+1:]
	} else {
		l.rest, l.unended = "", !strings.HasSuffix(line, "\r")
	}
	l.number++
	return strings.TrimSpace(line)
}

// peek is the next line, left unread.
func (l *lines) peek() string {
	line, _, _ := strings.Cut(l.rest, string(l.end))
	return strings.TrimSpace(line)
}

// wrongCount fails for a table whose length is not the declared one.
func (l *lines) wrongCount(found int, declared float64) {
	if float64(found) < declared && l.rest == "" {
		l.cut("the region has %d of its %g points", found, declared)
	}
	l.fail("the region above has %d points, but declares %g", found, declared)
}

func (l *lines) skip(count int, what string) {
	for i := 0; i < count && l.err == nil; i++ {
		l.text(what)
	}
}

func (l *lines) parse(text, what string) float64 {
	value, ok := number(text)
	if !ok {
		l.fail("expected %s, found %s", what, content.Quote(text))
	}
	return value
}

func (l *lines) real(what string) float64 { return l.parse(l.text(what), what) }

// parseCount reads a whole number from 0 to most.
func (l *lines) parseCount(text, what string, most int) int {
	switch value := l.parse(text, what); {
	case value < 0 || value != math.Trunc(value):
		l.fail("expected %s, found %s", what, content.Quote(text))
	case value > float64(most):
		l.fail("%s is %s, past the limit of %d", what, content.Quote(text), most)
	default:
		return int(value)
	}
	return 0
}

func (l *lines) count(what string, most int) int { return l.parseCount(l.text(what), what, most) }

// room is a safe capacity for count values yet to be read.
func (l *lines) room(count int) int { return min(count, len(l.rest)/2+1) }

// keyValue tidies the value of a key. It is kept short because every region
// below may look at it again.
func keyValue(text string) string { return content.Clip(strings.TrimSpace(text), 200) }

// number reads a number from a program, which may follow its computer's
// decimal comma but never separates thousands.
func number(text string) (float64, bool) {
	if value, ok := content.Float(text); ok {
		return value, true
	}
	return content.Float(strings.Replace(text, ",", ".", 1))
}

// addEnding adds a region whose last value l has just read, unless l has failed.
func (r *reading) addEnding(g region, l *lines) error {
	if l.err != nil {
		return l.err
	}
	if l.unended {
		if err := checkLastValue(&g, l.place()); err != nil {
			return err
		}
	}
	return r.add(g)
}

// checkLastValue judges a region whose last value ends the file with no line
// end. A cut before the decimal point or in the exponent leaves it far too small.
func checkLastValue(g *region, place string) error {
	count := len(g.Signal)
	if count < 4 {
		return nil
	}
	last, least := math.Abs(g.Signal[count-1]), math.Inf(1)
	for _, value := range g.Signal[max(count-6, 0) : count-1] {
		least = min(least, math.Abs(value))
	}
	if least >= 20 && last < least/4 {
		return fmt.Errorf("%s: %w: the last line has no line end, and its value looks cut short", place, ErrTruncated)
	}
	return nil
}

// parseTime tries each layout, and gives the zero time when none fits.
func parseTime(text string, zone *time.Location, layouts ...string) time.Time {
	text = strings.Join(strings.Fields(content.Clip(text, 60)), " ")
	for _, layout := range layouts {
		if parsed, err := time.ParseInLocation(layout, text, zone); err == nil && parsed.Year() >= 1960 {
			return parsed
		}
	}
	return time.Time{}
}

// moment makes a time, or the zero time from parts that are no date.
func moment(year, month, day, hour, minute, second int, zone *time.Location) time.Time {
	made := time.Date(year, time.Month(month), day, hour, minute, second, 0, zone)
	if year < 1960 || year > 2200 || int(made.Month()) != month || made.Day() != day || made.Minute() != minute {
		return time.Time{}
	}
	return made
}
