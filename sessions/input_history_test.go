package sessions_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/sessions"
)

func storeForImport(t *testing.T) *sessions.Store {
	return &sessions.Store{Dir: t.TempDir(), Now: func() time.Time { return time.Date(2026, 10, 1, 0, 0, 0, 0, time.UTC) }}
}

// importedChecks imports a table, and writes out the checks that it added.
func importedChecks(store *sessions.Store, path string, simulated bool) (string, []string, error) {
	request := sessions.Request{
		Setup: sessions.Setup{Name: "Axis", Source: calc.MonoAl, Delta: 0.2}, Operator: "tester",
		Precision: &calc.Precision{SigmaR: 0.02, Epsilon: 0.01}, Simulated: simulated,
	}
	session, notices, err := store.ImportHistory(request, path, table.Options{})
	if err != nil {
		return "", notices, err
	}
	var text strings.Builder
	for _, check := range session.State().Checks {
		fmt.Fprint(&text, check.Measured.Local().Format("Jan 2 "), check.Gold, check.Copper, check.Adjusted, ";")
	}
	return text.String(), notices, nil
}

func TestTablesOfEarlierChecks(t *testing.T) {
	const (
		head            = "Date,Au 4f7/2,Cu 2p3/2,Adjusted\n"
		march, may      = "2026-03-04,83.97,932.63,", "2026-05-20,84.01,932.68,"
		marchAgain      = "2026-03-04,83.95,932.61,"
		read, readTwice = "Mar 4 [83.97] [932.63] false;May 20 [84.01] [932.68] true;", "Mar 4 [83.97 83.95] [932.63 932.61] false;"
	)
	for _, c := range []tableCase{
		{"clean", head + march + "no\n" + may + "yes", read, ""},
		{"newest first", head + may + "✓\n" + march + "-", read, ""},
		{"German Excel", "Datum;Au 4f;Cu 2p;Adjusted?\r\n04.03.2026;83,97;932,63;nein\r\n20.05.2026;84,01;932,68;ja", read, ""},
		{"American dates", head + "3/4/2026,83.97,932.63\n5/20/2026,84.01,932.68,x", read, ""},
		{"an instrument's name", "Instrument," + head + "Sigma Probe," + march + "\n," + may + "y", read, ""},
		{"two rows of a date", head + march + "\n" + marchAgain, readTwice, ""},
		{"two pairs in a row", "Date,Au 1,Au 2,Cu 1,Cu 2\n2026-03-04,83.97,83.95,932.63,932.61", readTwice, ""},
		{"before and after", head + march + "yes\n" + marchAgain, "Mar 4 [83.97] [932.63] true;Mar 4 [83.95] [932.61] false;", ""},
		{"references", head + "Reference,83.96,932.62\n" + march + "\n" + may + "yes", read, `left out row 2 "Reference`},
		{"corrected columns", "Date,Au,Cu,Au (corrected),Cu (corrected)\n" + march + "83.96,932.62", "Mar 4 [83.97] [932.63] false;", `left out column D "Au (corrected)"`},
		{"pasted twice", head + march + "\n" + march, "Mar 4 [83.97 83.97] [932.63 932.63] false;", "line 3: this row is taken as a second"},
		{"after and before", head + may + "\n" + marchAgain + "\n" + march + "yes", "", "oldest row at the top"},
		{"doubtful date", head + "03/04/2026,83.97,932.63", "", "--date-order dmy"},
		{"doubtful mark", head + march + "?", "", `line 2, column "Adjusted"`},
		{"no copper", head + "2026-03-04,83.97,", "", "line 2: A check needs"},
		{"swapped", head + "2026-03-04,932.63,83.97", "", "cannot be Au 4f7/2"},
		{"to come", head + "2027-03-04,83.97,932.63", "", "has not come yet"},
		{"no rows", head, "", "no positions"},
	} {
		t.Run(c.name, func(t *testing.T) {
			store := storeForImport(t)
			got, notices, err := importedChecks(store, savedTable(t, c.text), false)
			c.judge(t, got, notices, err)
			if logs, _ := filepath.Glob(filepath.Join(store.Dir, "*", "*", "*.jsonl")); (len(logs) == 0) != (err != nil) {
				t.Errorf("error %v, with the logs %q", err, logs)
			}
		})
	}
}

func TestAnExportedHistoryReadsBackButNeverBecomesReal(t *testing.T) {
	const want = "Mar 4 [83.97 83.95] [932.63 932.61] true;May 20 [84.01] [932.68] false;"
	store := storeForImport(t)
	path := savedTable(t, "Date,Au,Cu,Adjusted\n2026-03-04,83.97,932.63\n2026-03-04,83.95,932.61,yes\n2026-05-20 14:30,84.01,932.68\n")
	if _, _, err := importedChecks(store, path, true); err != nil {
		t.Fatal(err)
	}
	history, err := store.History("Axis")
	if err != nil {
		t.Fatal(err)
	}
	var exported strings.Builder
	if err := table.Write(&exported, history.Sheet()); err != nil {
		t.Fatal(err)
	}
	path = savedTable(t, exported.String())

	got, notices, err := importedChecks(storeForImport(t), path, true)
	tableCase{want: want}.judge(t, got, notices, err)
	got, notices, err = importedChecks(store, path, true)
	tableCase{phrase: "no rows that the setup lacks"}.judge(t, got, notices, err)
	got, notices, err = importedChecks(storeForImport(t), path, false)
	tableCase{phrase: "cannot count towards a real setup"}.judge(t, got, notices, err)
}
