package sessions

import (
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

var dateHeadings = []string{"date", "measured", "day", "time", "date time", "timestamp", "datum", "when"}

// ImportHistory brings in a lab's earlier records: a table with a date and the
// positions of gold and copper as measured. Two rows of one date are a check
// with m = 2. An "adjusted" column marks rows after which the instrument was
// changed. Rows that the setup already has are left out, with a notice.
func (st *Store) ImportHistory(request Request, path string, options table.Options) (*Session, []string, error) {
	sheet, err := table.Read(path, options, table.Want{
		Describe: "the columns date, Au 4f7/2 and Cu 2p3/2",
		Match: func(header table.Header) bool {
			_, lines := lineColumns(header)
			return header.Has(dateHeadings...) && slices.Contains(lines, calc.Au4f7) && slices.Contains(lines, calc.Cu2p3)
		},
	})
	if err != nil {
		return nil, nil, err
	}
	notices := sheet.Warnings
	session, err := st.record(request, KindHistory, func(s *Session) error {
		checks, err := s.readChecks(sheet)
		if err != nil {
			return err
		}
		known := s.history.Entries()
		for _, check := range checks {
			if slices.ContainsFunc(known, check.repeats) {
				notices = append(notices, check.Origin+": the setup already has this check")
			} else if err := s.do(s.judge(check)); err != nil {
				return err
			}
		}
		if len(s.state.Checks) == 0 {
			return fmt.Errorf("%s: the table has no rows that the setup lacks", path)
		}
		return nil
	})
	return session, notices, err
}

// repeats reports whether an entry is this very check, perhaps exported and read back.
func (c Check) repeats(entry Entry) bool {
	if entry.Check == nil || entry.Time.Sub(c.Measured).Abs() >= time.Second {
		return false
	}
	mean := func(positions []float64) float64 { return calc.Summarise("", positions).Mean }
	apart := calc.Offsets{Gold: mean(c.Gold) - mean(entry.Check.Gold), Copper: mean(c.Copper) - mean(entry.Check.Copper)}
	return apart.Largest() < 1e-6
}

func (s *Session) readChecks(sheet *table.Table) ([]Check, error) {
	var rows []Check
	for _, row := range sheet.Rows {
		check, err := s.readCheck(sheet.Header, row)
		if err != nil {
			return nil, err
		}
		rows = append(rows, check)
	}
	slices.SortStableFunc(rows, func(a, b Check) int { return a.Measured.Compare(b.Measured) })
	var checks []Check
	for _, row := range rows {
		if n := len(checks) - 1; n >= 0 && checks[n].Measured.Equal(row.Measured) && len(checks[n].Gold) == 1 && len(row.Gold) == 1 && !checks[n].Adjusted {
			first := &checks[n]
			first.Gold, first.Copper, first.Auger = append(first.Gold, row.Gold...), append(first.Copper, row.Copper...), append(first.Auger, row.Auger...)
			first.Adjusted = row.Adjusted
		} else {
			checks = append(checks, row)
		}
	}
	return checks, nil
}

func (s *Session) readCheck(header table.Header, row table.Row) (Check, error) {
	dateColumn, _ := header.Find(dateHeadings...)
	date, err := row.Date(dateColumn)
	if err != nil {
		return Check{}, err
	}
	if date.After(s.store.now()) {
		return Check{}, row.Fault(dateColumn, fmt.Errorf("%s has not come yet", date.Format(time.DateOnly)))
	}
	items, err := wideRow(header, row)
	if err != nil {
		return Check{}, err
	}
	source, positions := s.state.Setup.Source, map[calc.Line][]float64{}
	for _, item := range items {
		if err := calc.CheckPosition(source, item.Line, item.BE); err != nil {
			return Check{}, row.Errorf("%w", err)
		}
		positions[item.Line] = append(positions[item.Line], item.BE)
	}
	check := Check{Phase: PhaseImported, Measured: date.UTC(), Origin: row.Place(), Gold: positions[calc.Au4f7], Copper: positions[calc.Cu2p3]}
	if count := len(check.Gold); count != len(check.Copper) || count < 1 || count > 2 {
		return Check{}, row.Errorf("a row needs one position of gold and one of copper, or two of each")
	}
	if source == calc.MonoAl {
		check.Auger = positions[calc.CuLVV]
	}
	adjusted, _ := header.Find("adjusted", "corrected", "recalibrated")
	switch table.Key(row.Raw(adjusted)) {
	case "yes", "y", "x", "true", "1":
		check.Adjusted = true
	case "", "no", "n", "false", "0", "na":
	default:
		return Check{}, row.Fault(adjusted, fmt.Errorf("%q is neither yes nor no", row.Raw(adjusted)))
	}
	return check, nil
}
