package compare

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.com/xpscal/calc/compare"
	"example.com/xpscal/instrument/table"
)

// The headings of a table of readings.
var (
	laboratoryNames = []string{"laboratory", "lab", "institute", "participant"}
	systemNames     = []string{"system"}
	cycleNames      = []string{"cycle"}
	runNames        = []string{"run"}
	gaugeNames      = []string{"gauge", "gage"}
	targetNames     = []string{"target", "target pressure", "nominal"}
	generatedNames  = []string{"generated", "generated pressure"}
	uNames          = []string{"u_generated", "u generated pressure", "u_standard", "u_std"}
	readingNames    = []string{"reading", "gauge reading", "indicated"}
	backgroundNames = []string{"background", "background reading", "offset"}
	resolutionNames = []string{"resolution", "display resolution"}
	unitNames       = []string{"unit", "units"}
)

// pascals is keyed in lower case, and so cannot hold mPa beside MPa.
var pascals = map[string]float64{
	"pa":    1,
	"hpa":   100,
	"kpa":   1e3,
	"mbar":  100,
	"torr":  101325.0 / 760,
	"mtorr": 101.325 / 760,
}

// brokenCell would otherwise become a cycle or a run of its own.
var brokenCell = regexp.MustCompile(`^(#[A-Z/0]+[!?]|NaN|nan|-?[Ii]nf)$`)

// entry is one row of a table.
type entry struct {
	compare.Reading
	place string
	// hasU says that the row gives the standard's uncertainty.
	hasU bool
	// unit is that of the gauge's display, in Pa.
	unit float64
	// cells are the whole row, for the columns that only some analyses read.
	cells cells
}

// sheet is the rows of one or more tables.
type sheet struct {
	paths    []string
	readings []entry
	warnings []string
}

func readTable(path string, options table.Options) (*table.Table, error) {
	return table.Read(
		path,
		options,
		table.Columns(
			laboratoryNames,
			cycleNames,
			runNames,
			gaugeNames,
			targetNames,
			generatedNames,
			readingNames,
			backgroundNames,
		),
	)
}

// add reads one more table. After an error the sheet is as it was.
func (s *sheet) add(path string, options table.Options) error {
	if err := s.checkNew(path); err != nil {
		return err
	}
	read, err := readTable(path, options)
	if err != nil {
		return err
	}
	var readings []entry
	for _, row := range read.Rows {
		c := cells{row: row, header: read.Header}
		if c.backgroundOnly() {
			continue
		}
		e := c.entry()
		if c.err != nil {
			return c.err
		}
		if err := e.Check(); err != nil {
			return row.Errorf("%w; put # before the line to leave it out", err)
		}
		readings = append(readings, e)
	}
	if readings == nil {
		return fmt.Errorf("%s: the table has no readings", path)
	}
	s.paths, s.readings, s.warnings = append(
		s.paths,
		path,
	), append(
		s.readings,
		readings...), append(
		s.warnings,
		read.Warnings...)
	s.unifyLabels()
	return nil
}

// unifyLabels gives "ptb" and "PTB", or cycles "1" and "1.0", their first spelling.
func (s *sheet) unifyLabels() {
	var first [5]map[string]string
	for i := range first {
		first[i] = map[string]string{}
	}
	for i := range s.readings {
		e := &s.readings[i]
		for kind, label := range []*string{&e.Laboratory, &e.System, &e.Cycle, &e.Run, &e.Gauge} {
			key := labelKey(*label)
			*label = cmp.Or(first[kind][key], *label)
			first[kind][key] = *label
		}
	}
}

func labelKey(label string) string {
	key := strings.ToLower(norm.NFKC.String(label))
	if whole, err := strconv.Atoi(strings.TrimSuffix(key, ".0")); err == nil {
		return strconv.Itoa(whole)
	}
	return key
}

func (s *sheet) checkNew(path string) error {
	for _, known := range s.paths {
		a, errA := os.Stat(known)
		b, errB := os.Stat(path)
		if errA == nil && errB == nil && os.SameFile(a, b) {
			return fmt.Errorf("%s is given twice", path)
		}
	}
	return nil
}

// cells reads one row, and keeps the first error.
type cells struct {
	row    table.Row
	header table.Header
	err    error
}

func (c *cells) column(names []string) table.Column {
	found, _ := c.header.Find(names...)
	return found
}

func (c *cells) empty(names []string) bool { return c.row.Empty(c.column(names)) }

// backgroundOnly reports whether the row records a background before the gas is let in.
func (c *cells) backgroundOnly() bool {
	return c.empty(targetNames) && c.empty(generatedNames) && c.empty(readingNames) && !c.empty(backgroundNames)
}

func (c *cells) text(names []string) string {
	if c.empty(names) {
		return ""
	}
	text, err := c.row.Text(c.column(names))
	if err == nil && brokenCell.MatchString(text) {
		err = c.row.Fault(c.column(names), fmt.Errorf("%q is the result of a failed formula, not a name", text))
	}
	c.err = cmp.Or(c.err, err)
	return text
}

func (c *cells) number(names []string) float64 {
	value, err := c.row.Number(c.column(names))
	c.err = cmp.Or(c.err, err)
	return value
}

// unit is a column's, in Pa. Without one in its heading it is the row's, or Pa.
func (c *cells) unit(names []string) float64 {
	column := c.column(names)
	name := cmp.Or(column.Unit, c.text(unitNames))
	if name == "" || column.Is("u("+name+")") {
		for _, other := range c.header {
			if factor, known := pascals[strings.ToLower(other.Unit)]; known && factor != 1 {
				c.err = cmp.Or(
					c.err,
					c.row.Fault(column, errors.New("other columns are in "+other.Unit+", so this heading needs its unit too")),
				)
			}
		}
		return 1
	}
	factor, known := pascals[strings.ToLower(name)]
	if !known {
		c.err = cmp.Or(c.err, c.row.Fault(column, fmt.Errorf("unknown unit %q: use Pa, hPa, mbar or Torr", name)))
	}
	return factor
}

func (c *cells) pressure(names []string) float64 { return c.number(names) * c.unit(names) }

func (c *cells) labels() compare.Reading {
	return compare.Reading{
		Visit: compare.Visit{Laboratory: c.text(laboratoryNames), System: c.text(systemNames), Cycle: c.text(cycleNames)},
		Run:   c.text(runNames), Gauge: c.text(gaugeNames),
	}
}

func (c *cells) entry() entry {
	e := entry{Reading: c.labels(), place: c.row.Place(), hasU: !c.empty(uNames), unit: c.unit(readingNames)}
	e.cells = *c
	e.Target, e.Generated, e.Shown = c.pressure(targetNames), c.pressure(generatedNames), c.pressure(readingNames)
	if e.NoBackground = c.empty(backgroundNames); !e.NoBackground {
		e.Background = c.pressure(backgroundNames)
	}
	if !c.empty(resolutionNames) {
		e.Resolution = c.pressure(resolutionNames)
	}
	switch u := c.column(uNames); {
	case !e.hasU:
	case strings.Contains(u.Heading+u.Unit, "%"):
		e.UGenerated = c.number(uNames) / 100 * e.Generated
	default:
		e.UGenerated = c.pressure(uNames)
	}
	return e
}
