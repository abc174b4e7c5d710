//go:build unix

package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

func TestANamedDataFolderThatDoesNotExistIsBadInput(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	for _, command := range []string{
		"status", "status --setup K", "status --simulated", "verify", "verify --setup K", "log", "log 1", "chart", "report",
		"budget", "correct 284.8", "interval", "history export",
	} {
		l.run(2, strings.Fields(command)...).says("the data folder " + l.data + " does not exist")
		l.run(2, strings.Fields("--data nothere "+command)...).says("the data folder nothere does not exist")
	}
	l.open().sees("Your data folder does not exist yet")
	if _, err := os.Stat(l.data); err == nil {
		t.Error("reading made the folder")
	}
	// A first-time user has named nothing, and has no folder yet.
	l.env = []string{"XPSCAL_DATA="}
	l.run(0, "status").says("no setups yet")
}

// checkedAt logs a check of the setup K on a computer whose clock reads a given time.
func (l *lab) checkedAt(clock time.Time, offset float64) {
	l.tb.Helper()
	store := &sessions.Store{Dir: l.data, Now: func() time.Time { return clock }}
	request := sessions.Request{
		Kind:      sessions.KindCheck,
		Setup:     sessions.Setup{Name: "K", Source: calc.MonoAl, Delta: 0.2},
		Precision: &calc.Precision{SigmaR: 0.02, Epsilon: 0.01},
	}
	items := []sessions.Item{{Line: calc.Au4f7, BE: 83.96 + offset}, {Line: calc.Cu2p3, BE: 932.62 + offset}}
	if _, err := store.RunItems(request, items, sessions.Choices{}); err != nil {
		l.tb.Fatal(err)
	}
}

func TestALogFromAClockThatWasAheadIsNamedAndWithdrawn(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.checkK(0, 83.96, 932.62)
	l.checkedAt(time.Now().AddDate(1, 0, 0), 0.3)
	l.run(1, "status").says("session 2 is dated", "withdraw")
	l.run(1, "verify").says("session 2 is dated", "withdraw")
	check := []string{"check", "--setup", "K", "--positions", "positions.csv"}
	l.run(2, check...).says("which is before the newest log", "withdraw session 2", "--clock-is-right")
	l.run(0, "withdraw", "--setup", "K", "--session", "2", "--reason", "wrong clock")
	l.run(0, check...)
	l.run(0, "status").says("In calibration")
	l.run(0, "verify")
}

func TestAClockFarBeyondTheNewestLogIsQueried(t *testing.T) {
	t.Parallel()
	idle := func() *lab {
		l := newLab(t)
		l.checkedAt(time.Now().AddDate(-1, 0, 0), 0)
		l.write("pair.csv", "Au 4f7/2,Cu 2p3/2\n83.96,932.62\n")
		return l
	}
	const query = "more than six months after the newest log"
	check := []string{"check", "--setup", "K", "--positions", "pair.csv"}

	l := idle()
	l.open(check...).sees(query, "Is the clock right?").press(enter).sees("nothing was stored").exits(2)
	l.open(check...).sees("Is the clock right?").press(ctrlC).exits(2)
	l.onlyLog()
	l.open(check...).sees("Is the clock right?").press("yes", enter).exits(0)
	l.run(0, "log", "2").says(query)

	idle().run(0, check...).says(query)
	if said := idle().run(0, append(check, "--clock-is-right")...).stderr; holds(said, query) {
		t.Errorf("said %q", said)
	}

	screen := idle().open("check", "--setup", "K").sees(query, "do this again")
	screen.press(enter).sees("(8.")
}

// tenThousandChecks writes a table of daily checks that ends yesterday.
func (l *lab) tenThousandChecks() []string {
	const rows = 10_000
	var table strings.Builder
	table.WriteString("Date,Au 4f7/2,Cu 2p3/2\n")
	for i := range rows {
		date := time.Now().UTC().AddDate(0, 0, i-rows).Format(time.DateOnly)
		offset := 0.001 * float64(i%30)
		fmt.Fprintf(&table, "%s,%.3f,%.3f\n", date, 83.96+offset, 932.62+offset)
	}
	return append([]string{"history", "import", l.write("history.csv", table.String())}, declaredK...)
}

func BenchmarkImportOfTenThousandRows(b *testing.B) {
	binary(b)
	var processor time.Duration
	for b.Loop() {
		l := newLab(b)
		cmd := l.command(l.tenThousandChecks()...)
		l.runCommand(0, cmd).says("Imported 10000 checks")
		processor += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	}
	b.ReportMetric(processor.Seconds()/float64(b.N), "cpu-s/op")
}

func TestALostLogIsRecordedByCommandAndOnScreen(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	for range 5 {
		l.checkK(0, 83.96, 932.62)
	}
	for _, session := range []int{2, 4} {
		if err := os.Remove(l.logOf("setups", "K", session)); err != nil {
			t.Fatal(err)
		}
	}
	l.run(1, "verify").says("xpscal lost")
	l.run(2, "lost", "--session", "2").says("give --session and --reason")
	l.run(2, "lost", "--session", "3", "--reason", "none").says("no line of session 3 is lost")
	l.run(0, "lost", "--session", "2", "--reason", "the disk failed").says("The log of session 2 is lost for good")

	// The two faults leave no room for the end of the menu.
	screen := l.setupPage().press(down, down, down, down, down, down, down, down).sees("▶ Audit")
	screen.openRecord("Audit").openRecord("Record a lost log").sees("How it was lost")
	screen.press(tab, "deleted by mistake", enter).sees("The log of session 4 is lost for good")

	l.run(0, "verify").says("the disk failed", "deleted by mistake")
	l.run(0, "status").says("In calibration", "lost for good")
	l.run(0, "report", "--session", "5").says("Summary")
}

func TestAConflictedCopyIsNamedAndAForkGivesNoReport(t *testing.T) {
	t.Parallel()
	l, other := newLab(t), newLab(t)
	l.checkK(0, 83.96, 932.62)
	if err := os.CopyFS(other.data, os.DirFS(l.data)); err != nil {
		t.Fatal(err)
	}
	l.checkK(0, 83.97, 932.63)
	other.checkK(1, 84.26, 932.92)
	path := l.logOf("setups", "K", 2)
	twin := strings.TrimSuffix(path, ".jsonl") + " (conflicted copy).jsonl"

	l.replaceLog(twin, l.textOf(path))
	l.run(0, "status").says("In calibration", "only a copy", "You can delete")
	l.run(0, "verify").says("2 logs whole", "only a copy")

	l.replaceLog(twin, other.textOf(other.logOf("setups", "K", 2)))
	l.run(1, "status").says("two logs that differ", "add .aside to its name")
	l.run(1, "verify").says("two logs that differ", "add .aside to its name")
	l.run(2, "report").says("two logs that differ")
	l.run(2, "correct", "284.8").says("two logs that differ")
}
