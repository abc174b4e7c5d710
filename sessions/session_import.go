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
func (s *Session) importChecks(past []pastCheck, origin string) (notices []string, err error) {
	checks, err := s.state.gatePast(past)
	if err != nil {
		return nil, err
	}
	known := s.history.checksBySecond()
	var fresh []Check
	for _, check := range checks {
		if known.has(check) {
			notices = append(notices, check.Origin+": the setup already has this check")
		} else {
			fresh = append(fresh, check)
		}
	}
	if len(fresh) == 0 {
		return notices, fmt.Errorf("%s: the table has no rows that the setup lacks", origin)
	}
	return notices, s.writeImported(s.judge(fresh...), len(fresh))
}

// writeImported adds the events of so many checks to a draft, and can be stopped at each check.
func (s *Session) writeImported(events []Event, checks int) error {
	for _, event := range events {
		if event.Type == EventCheck {
			if err := s.store.watch(Progress{Work: Importing, Done: len(s.state.Checks), Total: checks}); err != nil {
				return err
			}
		}
		if err := s.write(event); err != nil {
			return err
		}
	}
	return nil
}

// gatePast refuses the rows that a check would refuse.
func (s State) gatePast(past []pastCheck) ([]Check, error) {
	setup, origin := s.Setup, ""
	checks := make([]Check, len(past))
	for i, row := range past {
		check := row.Check
		check.Stated = statedIn(row.Stated)
		if err := admitSource(row.Stated.Source, setup); err != nil {
			return nil, fmt.Errorf("%s: %w", check.Origin, err)
		}
		if check.Stated != nil {
			if err := admitConditions(*check.Stated, setup, origin); err != nil {
				return nil, fmt.Errorf("%s: %w", check.Origin, err)
			}
			if adopted := setup.adopting(*check.Stated); adopted.Settings() != setup.Settings() {
				setup = adopted
				origin = check.Origin
			}
		}
		if err := calc.CheckRepeats(check.spread(), setup.Delta); err != nil {
			return nil, fmt.Errorf("%s: %w", check.Origin, err)
		}
		checks[i] = check
	}
	return checks, nil
}

// knownChecks holds checks by their time in whole seconds.
type knownChecks map[int64][]Check

func (h History) checksBySecond() knownChecks {
	known := knownChecks{}
	for _, session := range h.standingSessions() {
		for _, entry := range session.Entries {
			if entry.Check != nil {
				known[entry.Time.Unix()] = append(known[entry.Time.Unix()], *entry.Check)
			}
		}
	}
	return known
}

// has allows for the rounding of a time that was exported and read back.
func (k knownChecks) has(check Check) bool {
	for second := check.Measured.Unix() - 1; second <= check.Measured.Unix()+1; second++ {
		if slices.ContainsFunc(k[second], check.repeats) {
			return true
		}
	}
	return false
}

func (c Check) repeats(other Check) bool {
	mean := func(positions []float64) float64 { return calc.Summarise("", positions).Mean }
	apart := calc.Offsets{Gold: mean(c.Gold) - mean(other.Gold), Copper: mean(c.Copper) - mean(other.Copper)}
	return other.Measured.Sub(c.Measured).Abs() < time.Second && apart.Largest() < 1e-6
}
