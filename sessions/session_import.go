package sessions

import (
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
)

// pastCheck is a check from a lab's earlier records, not judged yet.
type pastCheck struct {
	Check
	// Stated holds the settings that the records give for it.
	Stated instrument.Settings
}

// importChecks judges and stores checks that are in order of time. It leaves
// out, with a notice, those that the setup already has.
func (s *Session) importChecks(checks []pastCheck, origin string) (notices []string, err error) {
	known := s.history.Entries()
	for _, check := range checks {
		if slices.ContainsFunc(known, check.repeats) {
			notices = append(notices, check.Origin+": the setup already has this check")
		} else if err := s.do(s.judge(check.Check)...); err != nil {
			return notices, err
		}
	}
	if len(s.state.Checks) == 0 {
		return notices, fmt.Errorf("%s: the table has no rows that the setup lacks", origin)
	}
	return notices, nil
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
