package formats

import (
	"cmp"
	"slices"
	"strings"

	"example.com/xpscal/instrument/internal/content"
	"example.com/xpscal/instrument/table"
)

// columns reads plain columns, and the makers' exports that are tables.
func (r *reading) columns(sheets []table.Sheet, unended bool) error {
	r.file.Format = Columns
	sheets = slices.DeleteFunc(sheets, func(sheet table.Sheet) bool { return len(sheet.Rows) == 0 })
	fromProgram := slices.ContainsFunc(sheets, isProgramsSheet)
	var skipped []string
	for _, sheet := range sheets {
		before := len(r.file.Regions)
		// A program's other sheets hold its results, unless they are headed as spectra.
		if !fromProgram || isProgramsSheet(sheet) || isHeadedSpectrum(sheet) {
			if err := r.sheet(sheet, unended, len(sheets) > 1); err != nil {
				return err
			}
		}
		if len(r.file.Regions) == before {
			skipped = append(skipped, sheet.Name)
		}
	}
	if len(r.file.Regions) == 0 {
		return r.refuse("it has neither a maker's header nor columns of energy and intensity; export the spectrum as VAMAS (.vms) or as text")
	}
	if len(skipped) > 0 {
		r.warn("sheets with no spectrum were skipped: %s", content.Clip(strings.Join(skipped, ", "), 200))
	}
	return nil
}

func isProgramsSheet(sheet table.Sheet) bool {
	_, isKherve := kherveColumn(sheet)
	return isKherve || avantageHeaderAt(sheet.Rows) >= 0
}

func isHeadedSpectrum(sheet table.Sheet) bool {
	first := slices.IndexFunc(sheet.Rows, isData)
	if first < 0 {
		return false
	}
	at := headerAt(sheet.Rows[:first])
	return at >= 0 && axisOf(headings(sheet.Rows[at])[0]) != ""
}

func (r *reading) sheet(sheet table.Sheet, unended, oneOfSeveral bool) error {
	if avantageHeaderAt(sheet.Rows) >= 0 {
		return r.avantageSheet(sheet)
	}
	if signal, ok := kherveColumn(sheet); ok {
		return r.kherveSheet(sheet, signal)
	}
	stretches, below := findStretches(sheet.Rows)
	if len(stretches) == 0 {
		return explainNoValues(below, unended, oneOfSeveral)
	}
	if oneOfSeveral && !stretches[0].isSpectrum() {
		return nil
	}
	stretches[len(stretches)-1].unended = unended && len(below) == 0
	isTitled := len(stretches) > 1 && headerAt(stretches[0].above) < 0
	for i, s := range stretches {
		beginsSpectrum := i == 0 || headerAt(s.above) >= 0 || isTitled && s.standsApartFrom(stretches[i-1])
		if !beginsSpectrum {
			return notData(s.above[slices.IndexFunc(s.above, isNoComment)])
		}
		r.dropDoubledLastRow(&s)
		regions, err := r.readStretch(s)
		if err != nil {
			return err
		}
		for _, g := range regions {
			if isTitled {
				g.Name = cmp.Or(g.Name, s.title())
			}
			if oneOfSeveral {
				g.Name = cmp.Or(g.Name, sheet.Name)
			}
			if err := r.add(g); err != nil {
				return err
			}
		}
	}
	return r.checkFooter(below)
}

// explainNoValues says what is wrong with a table that has a header but no row
// of energy and intensity. A workbook's other sheets are simply skipped.
func explainNoValues(rows []table.Row, unended, oneOfSeveral bool) error {
	at := slices.IndexFunc(rows[:min(len(rows), 100)], isHeader)
	switch {
	case at < 0 || oneOfSeveral:
		return nil
	case at == len(rows)-1 || unended && at == len(rows)-2 && startsAsNumber(rows[at+1]):
		return rows[len(rows)-1].Errorf("%w: there are no values under the header", ErrTruncated)
	}
	return rows[at+1].Errorf("%w: expected columns of energy and intensity, found %s", ErrNotSpectrum, content.Quote(rows[at+1].String()))
}

// checkFooter tells a remark under the data from a row that is cut or damaged.
func (r *reading) checkFooter(below []table.Row) error {
	if at := headerAt(below); at >= 0 {
		return below[at].Errorf("%w: there are no values under the header", ErrTruncated)
	}
	for _, row := range below {
		if r.file.Format == CasaText || isNote(row) && row.Width() == 2 {
			return row.Errorf("%w: the block that begins here has no values", ErrTruncated)
		}
		if startsAsNumber(row) || row.IsNumber(secondColumn) && !row.IsComment() && len(table.Key(row.Raw(firstColumn))) < len("sum") {
			return row.Errorf("%w or is damaged: expected an energy and an intensity, found %s", ErrTruncated, content.Quote(row.String()))
		}
	}
	if at := slices.IndexFunc(below, isNoComment); at >= 0 {
		r.warn("the text under the values, from line %d on, was ignored: %s", below[at].Line, content.Quote(below[at].String()))
	}
	return nil
}
