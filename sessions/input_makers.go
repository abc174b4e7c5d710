package sessions

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions/internal/labtable"
)

// ImportFiles is ImportTable for one table, or for any number of .vgd files.
// Of those it takes the maker's own calibrations, each once however many files
// record it.
func (st *Store) ImportFiles(
	ctx context.Context, request Request, paths []string, options table.Options,
) (*Session, table.Account, error) {
	records, err := readMakersRecords(ctx, paths)
	switch {
	case errors.Is(err, formats.ErrNotVGD) && len(paths) == 1:
		return st.ImportTable(ctx, request, table.File(paths[0]), options)
	case errors.Is(err, formats.ErrNotVGD):
		return nil, table.Account{}, fmt.Errorf("%w; import one table at a time, or only .vgd files", err)
	case err != nil:
		return nil, table.Account{}, err
	}
	account := accountOfMakers(records)
	session, err := st.record(request, KindHistory, func(s *Session) error {
		checks, err := s.makersChecks(records)
		if err != nil {
			return err
		}
		notices, err := s.importChecks(checks, account.Name)
		account.Warnings = append(account.Warnings, notices...)
		return cmp.Or(ctx.Err(), err)
	})
	return session, account, err
}

// makersRecord is what one file says of the maker's last calibration.
type makersRecord struct {
	formats.MakersCalibration
	file string
	// leftOut says why it is not imported, or is empty.
	leftOut string
}

func readMakersRecords(ctx context.Context, paths []string) ([]makersRecord, error) {
	var records []makersRecord
	seen := map[string]bool{}
	for _, path := range paths {
		own, err := formats.ReadMakersCalibration(path)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
		record := makersRecord{file: instrument.Printable(path)}
		if own != nil {
			record.MakersCalibration = *own
		}
		switch key := record.instrument() + record.Text; {
		case own == nil:
			record.leftOut = "it records no calibration"
		case own.Date.IsZero() || own.Positions[calc.Au4f7] == 0 || own.Positions[calc.Cu2p3] == 0:
			record.leftOut = "its calibration lacks a readable date, gold or copper"
		case seen[key]:
			record.leftOut = "the same calibration as in another file"
		default:
			seen[key] = true
		}
		records = append(records, record)
	}
	return records, nil
}

func (r makersRecord) instrument() string { return strings.TrimSpace(r.Model + " " + r.SerialNumber) }

func accountOfMakers(records []makersRecord) table.Account {
	account := table.Account{Name: "the .vgd files", Columns: []table.Part{}}
	if len(records) == 1 {
		account.Name = "the .vgd file"
	}
	for _, record := range records {
		part := table.Part{Where: "file " + record.file, Use: table.LeftOut, Meaning: record.leftOut}
		if record.leftOut == "" {
			part.Use = table.UsedAsValues
			part.Meaning = "the maker's own calibration of " + dayOf(record.Date)
		}
		account.Rows = append(account.Rows, part)
	}
	account.Warnings = []string{
		"a .vgd file does not say at which pass energy the maker's calibration was made; " +
			"it is taken to hold for this setup",
	}
	return account
}

// makersChecks gives the calibrations in order of time. They must be one instrument's.
func (s *Session) makersChecks(records []makersRecord) ([]pastCheck, error) {
	used := slices.DeleteFunc(slices.Clone(records), func(record makersRecord) bool { return record.leftOut != "" })
	if len(used) == 0 {
		return nil, errors.New("no file holds a calibration that can be imported")
	}
	slices.SortStableFunc(used, func(a, b makersRecord) int { return a.Date.Compare(b.Date) })
	checks := make([]pastCheck, len(used))
	for i, record := range used {
		if first := used[0]; record.SerialNumber != first.SerialNumber {
			const text = "%s is from %s, but %s from %s; import each instrument's files into its own setup"
			return nil, fmt.Errorf(text, first.file, first.instrument(), record.file, record.instrument())
		}
		check, err := s.makersCheck(record)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", record.file, err)
		}
		checks[i] = check
	}
	return checks, nil
}

func (s *Session) makersCheck(record makersRecord) (pastCheck, error) {
	stated := Conditions{PhotonEnergy: record.PhotonEnergy, Monochromated: record.Monochromated}
	if err := admitConditions(stated, s.state.Setup, ""); err != nil {
		return pastCheck{}, err
	}
	var row labtable.Check
	row.Measured = record.Date
	row.Origin = record.file
	row.Gold = []float64{record.Positions[calc.Au4f7]}
	row.Copper = []float64{record.Positions[calc.Cu2p3]}
	if auger, ok := record.Positions[calc.CuLVV]; ok {
		row.Auger = []float64{auger}
	}
	row.MakersOwn = true
	return s.pastCheckOf(row)
}
