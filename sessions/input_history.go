package sessions

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

var dateHeadings = []string{"date", "measured", "day", "time", "date time", "timestamp", "datum", "when", "date measured", "measurement date", "check date"}

// ImportHistory brings in a lab's earlier records: a table with a date and the
// positions of gold and copper as measured. Two rows of one date are a check
// with m = 2. An "adjusted" column marks rows after which the instrument was
// changed. Rows that the setup already has are left out, with a notice.
func (st *Store) ImportHistory(request Request, path string, options table.Options) (*Session, []string, error) {
	sheet, err := table.Read(path, options, table.Want{
		Describe: "the columns date, Au 4f7/2 and Cu 2p3/2",
		Match: func(header table.Header) bool {
			columns := lineColumns(header)
			has := func(line calc.Line) bool {
				return slices.ContainsFunc(columns, func(column lineColumn) bool { return column.line == line })
			}
			return has(calc.Au4f7) && has(calc.Cu2p3) && header.Has(dateHeadings...)
		},
	})
	if err != nil {
		return nil, nil, err
	}
	dates, _ := sheet.Header.Find(dateHeadings...)
	isDated := func(row table.Row) bool {
		_, err := row.Date(dates)
		return err == nil || errors.As(err, new(*table.Ambiguity))
	}
	if dropStatistics(sheet, isDated); len(sheet.Rows) == 0 {
		return nil, sheet.Warnings, fmt.Errorf("%s: the table has no checks under its header", path)
	}
	session, err := st.record(request, KindHistory, func(s *Session) error {
		checks, err := s.readChecks(sheet)
		if err != nil {
			return err
		}
		past := make([]pastCheck, len(checks))
		for i, check := range checks {
			past[i] = pastCheck{Check: check}
		}
		notices, err := s.importChecks(past, path)
		sheet.Warnings = append(sheet.Warnings, notices...)
		return err
	})
	return session, sheet.Warnings, err
}

func (s *Session) readChecks(sheet *table.Table) ([]Check, error) {
	columns, err := positionColumns(sheet)
	if err != nil {
		return nil, err
	}
	if err := s.checkOneSetup(sheet); err != nil {
		return nil, err
	}
	rows := make([]Check, len(sheet.Rows))
	for i, row := range sheet.Rows {
		if rows[i], err = s.readCheck(sheet.Header, columns, row); err != nil {
			return nil, err
		}
	}
	return joinRepeats(sheet, rows)
}

// checkOneSetup keeps other setups' rows, and the simulator's, out of a log that
// can never be edited.
func (s *Session) checkOneSetup(sheet *table.Table) error {
	for _, column := range sheet.Header {
		namesSetup, simulated := column.Is("setup", "instrument", "spectrometer", "source", "anode", "pass energy"), column.Is("simulated")
		first := ""
		for i := 0; i < len(sheet.Rows) && (namesSetup || simulated); i++ {
			row := sheet.Rows[i]
			switch first = cmp.Or(first, row.Raw(column)); {
			case simulated && !s.state.Header.Simulated && table.Key(row.Raw(column)) == "yes":
				return row.Fault(column, errors.New("a simulated check cannot count towards a real setup; --simulated imports it into a simulated one"))
			case namesSetup && !row.Empty(column) && table.Key(row.Raw(column)) != table.Key(first):
				return row.Fault(column, fmt.Errorf("the table has both %.40q and %.40q; give each setup a table of its own, or delete this column if they are one", first, row.Raw(column)))
			}
		}
	}
	return nil
}

// joinRepeats puts the rows in order, and makes one check of two with the same date.
func joinRepeats(sheet *table.Table, rows []Check) (checks []Check, err error) {
	byDate := func(a, b Check) int { return a.Measured.Compare(b.Measured) }
	inOrder := slices.IsSortedFunc(rows, byDate)
	slices.SortStableFunc(rows, byDate)
	for _, row := range rows {
		if len(checks) == 0 || byDate(checks[len(checks)-1], row) != 0 {
			checks = append(checks, row)
			continue
		}
		switch first := &checks[len(checks)-1]; {
		case !inOrder && first.Adjusted != row.Adjusted:
			return nil, fmt.Errorf("%s: the instrument was adjusted on this date, and nothing shows which of its rows came first; put the oldest row at the top, or add times to the dates", row.Origin)
		case len(first.Gold) > 1 || len(row.Gold) > 1 || first.Adjusted:
			checks = append(checks, row)
		default:
			if first.Gold[0] == row.Gold[0] && first.Copper[0] == row.Copper[0] {
				sheet.Warnings = append(sheet.Warnings, row.Origin+": this row is taken as a second measurement, but has the very positions of the first")
			}
			first.Gold, first.Copper, first.Auger = append(first.Gold, row.Gold...), append(first.Copper, row.Copper...), append(first.Auger, row.Auger...)
			first.Adjusted = row.Adjusted
		}
	}
	return checks, nil
}

func (s *Session) readCheck(header table.Header, columns []lineColumn, row table.Row) (Check, error) {
	dateColumn, _ := header.Find(dateHeadings...)
	date, err := row.Date(dateColumn)
	if err != nil {
		return Check{}, err
	}
	if date.After(s.store.now()) {
		return Check{}, row.Fault(dateColumn, fmt.Errorf("%s has not come yet", date.Format(time.DateOnly)))
	}
	items, err := wideRow(columns, row)
	if err != nil {
		return Check{}, err
	}
	source := s.state.Setup.Source
	for _, item := range items {
		if err := calc.CheckPosition(source, item.Line, item.BE); err != nil {
			return Check{}, row.Errorf("%w", err)
		}
	}
	check := Check{Phase: PhaseImported, Measured: date.UTC(), Origin: row.Place(), Gold: positionsOf(items, calc.Au4f7), Copper: positionsOf(items, calc.Cu2p3)}
	if count := len(check.Gold); count != len(check.Copper) || count < 1 || count > 2 {
		return Check{}, row.Errorf("a row needs one position of gold and one of copper, or two of each")
	}
	if err := calc.CheckPair(source, slices.Max(check.Gold), check.Copper[0]); err != nil {
		return Check{}, row.Errorf("%w", err)
	}
	if source == calc.MonoAl {
		check.Auger = positionsOf(items, calc.CuLVV)
	}
	check.Adjusted, err = wasAdjusted(header, row)
	return check, err
}

func wasAdjusted(header table.Header, row table.Row) (bool, error) {
	column, _ := header.Find("adjusted", "corrected", "recalibrated", "adjustment", "instrument adjusted")
	switch word := strings.ToLower(row.Raw(column)); {
	case slices.Contains([]string{"yes", "y", "x", "true", "1", "✓", "✔", "ja", "wahr", "oui", "vrai", "sí", "si"}, word):
		return true, nil
	case row.Empty(column) || slices.Contains([]string{"no", "n", "false", "0", "none", "nein", "falsch", "non", "faux"}, word):
		return false, nil
	}
	return false, row.Fault(column, fmt.Errorf("%.40q is neither yes nor no", row.Raw(column)))
}
