package epma

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/xpscal/calc/epma"
	"example.com/xpscal/instrument/table"
)

// The headings of the two tables.
var (
	kNames           = []string{"k", "k-ratio", "k-ratios", "k measured", "k value"}
	uNames           = []string{"u_k", "u", "uncertainty", "sigma", "σ", "sigma k", "sd", "dk"}
	relativeNames    = []string{"u(k)/k", "relative u", "u rel", "rsd", "relative uncertainty"}
	lineNames        = []string{"line", "x-ray", "x-ray line", "transition"}
	elementNames     = []string{"element", "el", "symbol"}
	standardNames    = []string{"standard", "std", "name"}
	compositionNames = []string{"composition", "formula", "material"}
	beamNames        = []string{"kv", "e0", "beam", "beam energy"}
	takeOffNames     = []string{"takeoff", "take-off angle", "toa"}
)

func column(header table.Header, names []string) table.Column {
	found, _ := header.Find(names...)
	return found
}

func inPercent(c table.Column) bool { return strings.Contains(c.Heading+c.Unit, "%") }

// library is a laboratory's standards.
type library struct {
	path      string
	standards []epma.Material
	warnings  []string
}

// find takes a name from the library, or else reads a composition.
func (l library) find(text string) (epma.Material, error) {
	if at := l.index(text); at >= 0 {
		return l.standards[at], nil
	}
	material, err := epma.ParseMaterial(text)
	if err != nil && l.path != "" {
		err = fmt.Errorf("%q is not in %s, and is no composition: %w. The table has %s", text, l.path, err, l.names())
	}
	return material, err
}

func (l library) names() string {
	const most = 12
	var names []string
	for _, standard := range l.standards[:min(len(l.standards), most)] {
		names = append(names, standard.Name)
	}
	if len(l.standards) > most {
		names = append(names, "and more")
	}
	return strings.Join(names, ", ")
}

func (l library) index(name string) int {
	return slices.IndexFunc(
		l.standards,
		func(m epma.Material) bool { return strings.EqualFold(m.Name, strings.TrimSpace(name)) },
	)
}

func readLibrary(path string, options table.Options) (library, error) {
	read, err := table.Read(path, options, table.Want{
		Describe: `a header with "name", and "composition" or a column for each element`,
		Match:    func(h table.Header) bool { return h.Has(standardNames...) && len(h) > 1 },
	})
	if err != nil {
		return library{}, err
	}
	l := library{path: path, warnings: read.Warnings}
	amounts := amountColumns(read.Header)
	unread := unreadColumns(read, amounts)
	switch {
	case !read.Header.Has(compositionNames...) && amounts == nil:
		return library{}, fmt.Errorf("%s: no column is headed composition, or with an element or oxide such as SiO2", path)
	case unread != "" && amounts != nil:
		const leftOut = "In %s, these columns are no element or oxide, and are left out: %s."
		l.warnings = append(l.warnings, fmt.Sprintf(leftOut, path, unread))
	}
	var twice []string
	for _, row := range read.Rows {
		standard, err := readStandard(row, read.Header, amounts)
		if err != nil && unread != "" && amounts != nil {
			err = fmt.Errorf("%w; these columns are no element or oxide, and were left out: %s", err, unread)
		}
		if err != nil {
			return library{}, err
		}
		twice = append(twice, countedTwice(filledAmounts(row, amounts))...)
		if l.index(standard.Name) >= 0 {
			return library{}, row.Errorf("%q stands twice", standard.Name)
		}
		l.standards = append(l.standards, standard)
	}
	if l.standards == nil {
		return library{}, fmt.Errorf("%s: the table has no standards", path)
	}
	if twice != nil {
		slices.Sort(twice)
		l.warnings = append(l.warnings, fmt.Sprintf("In %s, these are counted both as an element and as an oxide: %s. "+
			"If their columns hold cations per formula, remove them.", path, strings.Join(slices.Compact(twice), ", ")))
	}
	return l, nil
}

// unreadColumns names the columns of numbers that might have been meant as fractions.
func unreadColumns(read *table.Table, amounts []amountColumn) string {
	var names []string
	for _, c := range read.Header {
		numeric := slices.ContainsFunc(read.Rows, func(row table.Row) bool { return row.IsNumber(c) })
		isAmount := slices.ContainsFunc(amounts, func(amount amountColumn) bool { return amount.Number == c.Number })
		if numeric && !isAmount && !c.Is(standardNames...) && !c.Is("total", "sum") {
			names = append(names, c.Heading)
		}
	}
	return strings.Join(names, ", ")
}

// readStandard takes the composition from its own cell, or from the columns that
// are headed with an element or an oxide.
func readStandard(row table.Row, header table.Header, amounts []amountColumn) (epma.Material, error) {
	name, err := row.Text(column(header, standardNames))
	if err != nil {
		return epma.Material{}, err
	}
	var entries []string
	for _, amount := range filledAmounts(row, amounts) {
		c := amount.Column
		if strings.HasPrefix(strings.ToLower(c.Unit), "at") || strings.HasPrefix(strings.ToLower(c.Unit), "mol") {
			return epma.Material{}, row.Fault(c, errors.New("give mass fractions, or a formula in a column headed composition"))
		}
		fraction, err := row.Number(c)
		if err != nil {
			return epma.Material{}, err
		}
		if strings.EqualFold(c.Unit, "ppm") {
			return epma.Material{}, row.Fault(c, errors.New("give every amount in per cent by mass"))
		}
		entries = append(entries, fmt.Sprint(amount.formula, "=", fraction))
	}
	standard, err := epma.ParseMaterial(cmp.Or(strings.Join(entries, ","), row.Raw(column(header, compositionNames))))
	if err != nil {
		return epma.Material{}, row.Errorf("%w", err)
	}
	standard.Name = cmp.Or(name, standard.Name)
	return standard, nil
}

// ratios is a table of k-ratios whose standards have not been looked up yet.
type ratios struct {
	path     string
	header   table.Header
	rows     []ratio
	warnings []string
}

type ratio struct {
	epma.Measurement
	row      table.Row
	standard string
}

func readRatios(path string, options table.Options) (*ratios, error) {
	read, err := table.Read(path, options, table.Columns(slices.Concat(lineNames, elementNames), kNames))
	if err != nil {
		return nil, err
	}
	r := &ratios{path: path, header: read.Header, warnings: read.Warnings}
	for _, row := range read.Rows {
		next, err := readRatio(row, read.Header)
		if err != nil {
			return nil, err
		}
		r.rows = append(r.rows, next)
	}
	if r.rows == nil {
		return nil, fmt.Errorf("%s: the table has no k-ratios", path)
	}
	if !read.Header.Has(standardNames[:2]...) {
		r.warnings = append(
			r.warnings,
			path+" has no column headed standard, so every standard is taken to be the pure element.",
		)
	}
	return r, nil
}

func readRatio(row table.Row, header table.Header) (ratio, error) {
	element, line := row.Raw(column(header, elementNames)), row.Raw(column(header, lineNames))
	if !strings.HasPrefix(line, element+" ") && !strings.HasPrefix(line, element+":") {
		line = element + " " + line
	}
	r, k := ratio{row: row}, column(header, kNames)
	var err error
	if r.Line, err = epma.ParseLine(line); err != nil {
		return r, row.Errorf("%w", err)
	}
	if r.K, err = row.Number(k); err != nil {
		return r, err
	}
	if inPercent(k) {
		r.K /= 100
	}
	if r.UK, err = readCounting(row, header, r.K); err != nil {
		return r, err
	}
	if standard := column(header, standardNames[:2]); !row.Empty(standard) {
		r.standard, err = row.Text(standard)
	}
	return r, err
}

// readCounting gives u(k). A column in per cent is relative to k.
func readCounting(row table.Row, header table.Header, k float64) (float64, error) {
	c := column(header, slices.Concat(relativeNames, uNames))
	if row.Empty(c) {
		return 0, nil
	}
	percent, relative := inPercent(c), c.Is(relativeNames...)
	switch u, err := row.Number(c); {
	case err != nil:
		return 0, err
	case u < 0:
		return 0, row.Fault(c, errors.New("an uncertainty cannot be negative"))
	case !relative && inPercent(column(header, kNames)):
		return 0, row.Fault(
			c,
			errors.New(`with k in per cent this could be absolute or relative: give "u(k)/k (%)", or k as a plain ratio`),
		)
	case percent:
		return u / 100 * math.Abs(k), nil
	case relative:
		return u * math.Abs(k), nil
	default:
		return u, nil
	}
}

// measurements looks up the standards, and refuses a table that states other
// conditions than those given.
func (r *ratios) measurements(standards library, c epma.Conditions) ([]epma.Measurement, error) {
	var all []epma.Measurement
	for _, next := range r.rows {
		if err := cmp.Or(r.agrees(next.row, beamNames, c.Beam), r.agrees(next.row, takeOffNames, c.TakeOff)); err != nil {
			return nil, err
		}
		if next.standard != "" {
			var err error
			if next.Standard, err = standards.find(next.standard); err != nil {
				return nil, next.row.Errorf("standard: %w", err)
			}
		}
		all = append(all, next.Measurement)
	}
	return all, nil
}

func (r *ratios) agrees(row table.Row, names []string, given float64) error {
	c := column(r.header, names)
	if row.Empty(c) {
		return nil
	}
	stated, err := row.Number(c)
	if err == nil && stated != given {
		err = row.Fault(c, fmt.Errorf("the table says %g, but the analysis uses %g for every line", stated, given))
	}
	return err
}
