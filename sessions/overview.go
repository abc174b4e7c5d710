package sessions

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// Task is the one thing to do next for a setup.
type Task string

// The tasks.
const (
	TaskWatch     Task = "watch"     // a session is running
	TaskResume    Task = "resume"    // a session is unfinished
	TaskVerify    Task = "verify"    // something is wrong with a log
	TaskCalibrate Task = "calibrate" // it needs seven rounds
	TaskCheck     Task = "check"     // it needs gold and copper now
	TaskWait      Task = "wait"      // nothing, until its next check is due
	TaskNone      Task = "none"      // it is retired
)

// soon is how long before its due date a check is advised.
const soon = 3 * day

// Overview is a setup at a glance.
type Overview struct {
	History  History
	Standing Standing
	// Running is nil unless an xpscal has one of its sessions open now.
	Running *Presence
	// Unfinished lists the sessions that can be resumed, the latest first.
	Unfinished []Summary
}

// Overview sums the setup up at a moment.
func (h History) Overview(now time.Time) Overview {
	overview := Overview{History: h, Standing: h.At(now), Unfinished: h.Open()}
	if presence, ok := h.Running(); ok {
		overview.Running = &presence
		overview.Unfinished = slices.DeleteFunc(overview.Unfinished, func(open Summary) bool {
			return open.Number == presence.Session
		})
	}
	return overview
}

// Overviews lists every setup by spectrometer, the most urgent first. Simulated
// setups come after the real ones.
func (st *Store) Overviews() ([]Overview, error) {
	histories, err := st.Histories()
	var overviews []Overview
	for _, history := range histories {
		overviews = append(overviews, history.Overview(st.now()))
	}
	slices.SortStableFunc(overviews, moreUrgent)
	return bySpectrometer(overviews), err
}

// bySpectrometer moves each setup up to the first of its group.
func bySpectrometer(overviews []Overview) []Overview {
	var grouped []Overview
	for len(overviews) > 0 {
		first := overviews[0]
		for _, overview := range overviews {
			if overview.IsGroupedWith(first) {
				grouped = append(grouped, overview)
			}
		}
		overviews = slices.DeleteFunc(overviews, first.IsGroupedWith)
	}
	return grouped
}

// IsGroupedWith is true for setups of one spectrometer, and for those that name none.
func (o Overview) IsGroupedWith(other Overview) bool {
	return o.History.Simulated == other.History.Simulated &&
		sameName(o.Standing.Setup.Spectrometer.Name, other.Standing.Setup.Spectrometer.Name)
}

// urgency lists the states, the most urgent first. Those in which people may be
// quoting wrong energies come before those in which nobody would quote any.
var urgency = []calc.State{
	calc.OutOfTolerance, Damaged, Unconfirmed, InDoubt, Unfit, calc.Warning, Due, Uncalibrated,
	calc.InCalibration, Retired,
}

func moreUrgent(a, b Overview) int {
	if a.History.Simulated != b.History.Simulated {
		if b.History.Simulated {
			return -1
		}
		return 1
	}
	// A state that is not listed comes first.
	byState := cmp.Compare(slices.Index(urgency, a.Standing.State), slices.Index(urgency, b.Standing.State))
	return cmp.Or(byState, a.Standing.Due.Compare(b.Standing.Due))
}

// Next is the one thing to do next.
func (o Overview) Next() Task {
	standing := o.Standing
	_, resumable := o.ToResume()
	switch {
	case o.Running != nil:
		return TaskWatch
	case standing.State == Retired:
		return TaskNone
	case standing.HasLogToMend():
		return TaskVerify
	case resumable:
		return TaskResume
	case standing.Precision == nil || standing.State == Unfit:
		return TaskCalibrate
	case standing.State != calc.InCalibration || standing.Due.Sub(standing.At) < soon:
		return TaskCheck
	}
	return TaskWait
}

// ToResume is the unfinished session that wants the operator now. A drift study
// does not, until its next pair is due.
func (o Overview) ToResume() (Summary, bool) {
	for _, open := range o.Unfinished {
		if !open.NextPair.After(o.Standing.At) {
			return open, true
		}
	}
	return Summary{}, false
}

// DaysLeft counts the calendar days until the next check is due, and is negative
// once that day is past. It is false in a state that no due date can mend or end.
func (s Standing) DaysLeft() (int, bool) {
	if s.State != calc.InCalibration && s.State != Due {
		return 0, false
	}
	midnight := func(t time.Time) time.Time {
		year, month, date := t.Local().Date()
		return time.Date(year, month, date, 0, 0, 0, 0, time.UTC)
	}
	return int(math.Round(midnight(s.Due).Sub(midnight(s.At)).Hours() / 24)), true
}

// Stamp changes whenever Overviews may have: when a log changes, when a session
// starts or stops running, and each minute, since time alone makes a check due.
// It reads no log.
func (st *Store) Stamp() uint64 {
	stamp := fnv.New64a()
	fmt.Fprint(stamp, st.now().Truncate(time.Minute).Unix())
	for _, simulated := range []bool{false, true} {
		root := filepath.Join(st.Dir, folderFor(simulated))
		// What cannot be listed adds nothing, and that changes the stamp too.
		setups, _ := os.ReadDir(root)
		for _, setup := range setups {
			dir := filepath.Join(root, setup.Name())
			presence, _ := presenceIn(dir)
			fmt.Fprintln(stamp, dir, presence.Session, presence.Operator, presence.Step)
			files, _ := logFiles(dir)
			for _, file := range files {
				if info, err := os.Stat(filepath.Join(dir, file)); err == nil {
					fmt.Fprintln(stamp, file, info.Size(), info.ModTime().UnixNano())
				}
			}
		}
	}
	return stamp.Sum64()
}
