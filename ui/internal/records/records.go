// Package records is the commands and screens that keep a setup in calibration
// over the years, and prove it: its state, chart, logs, reports and corrections.
package records

import (
	"time"

	"github.com/spf13/cobra"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/records/internal/budget"
	"example.com/xpscal/ui/internal/records/internal/correct"
	"example.com/xpscal/ui/internal/records/internal/ledger"
)

// Commands lists the package's commands.
func Commands() []func(*command.Env) *cobra.Command {
	return []func(*command.Env) *cobra.Command{
		statusCommand, chartCommand, logCommand, reportCommand, correct.Command, budget.Command,
		intervalCommand, repairCommand, withdrawCommand, acceptCommand, setupCommand, historyCommand, verifyCommand,
		lostCommand,
	}
}

type entry struct {
	applies     bool
	label, hint string
	open        ledger.Opener
}

func items(env *command.Env, history sessions.History, entries ...entry) []kit.Item {
	var items []kit.Item
	for _, entry := range entries {
		if entry.applies {
			items = append(items, ledger.Item(env, history, entry.label, entry.hint, entry.open))
		}
	}
	return items
}

func everChecked(env *command.Env, history sessions.History) bool {
	return len(ledger.Checks(history, time.Time{}, env.Now())) > 0
}

// Items are the lines of a setup's page: at most seven, without those that cannot
// apply yet. Each reads the history again when it is chosen.
func Items(env *command.Env, history sessions.History) []kit.Item {
	logged, checked := len(history.Sessions) > 0, everChecked(env, history)
	characterised := history.At(env.Now()).Precision != nil
	return items(env, history,
		entry{checked, "Control chart", "The drift at each check against the limits, with a forecast.", chartScreen},
		entry{logged, "Past sessions and reports", "Results, scans and logs. Save a record to sign, as PDF, HTML or text.", sessionsMenu},
		entry{checked, "Correct energies or a file…", "Apply the calibration that was in force when they were measured.", correct.Menu},
		entry{checked || characterised, "Uncertainty and Auger energies…", "What to quote in a paper, Table 2, the photon energy and more tests of linearity.", budget.Menu},
		entry{checked || characterised, "Interval, repairs and history…", "Set the time between checks, record a repair, import or export checks.", upkeepMenu},
		entry{logged, "Audit…", "Was it in calibration on a date? Are the logs whole?", auditMenu},
		entry{logged, "Put something right…", "Withdraw a mistake, accept a doubt, or edit, rename or retire the setup.", amendMenu},
	)
}

// liveMenu lists its items again on each return, since they change what applies.
type liveMenu struct {
	*kit.Menu
	history sessions.History
	list    func(sessions.History) []kit.Item
}

func (m liveMenu) Returned() kit.Next {
	if current, err := m.history.Reload(); err == nil {
		m.Items = m.list(current)
		m.Selected = max(min(m.Selected, len(m.Items)-1), 0)
	}
	return kit.Stay()
}

func upkeepMenu(env *command.Env, history sessions.History) (kit.Screen, error) {
	list := func(history sessions.History) []kit.Item {
		standing := history.At(env.Now())
		return items(env, history,
			entry{standing.Check != nil, "Set the interval…", "The time between checks, within what the drift allows.", intervalForm},
			entry{standing.Precision != nil, "Import earlier checks…", "From a spreadsheet with the columns Date, Au 4f7/2 and Cu 2p3/2. You see the rows before they are stored.", importScreen},
			entry{everChecked(env, history), "Export the checks…", "The control chart's data, as CSV.", exportForm},
			entry{true, "Record a repair or move…", "After one, the setup needs a full calibration.", repairForm},
		)
	}
	return liveMenu{kit.NewMenu(ledger.Title("Interval, repairs and history", history), list(history)...), history, list}, nil
}

func auditMenu(env *command.Env, history sessions.History) (kit.Screen, error) {
	return kit.NewMenu(ledger.Title("Audit", history), items(env, history,
		entry{everChecked(env, history), "Was it in calibration on a date?", "The answer, with the checks before and after.", answerForm},
		entry{true, "Verify the logs", "Check the hash chains, and work out every figure again from the spectra.", verifyScreen},
		entry{true, "Check a report's hash…", "See that the log behind a signed report has not changed.", hashForm},
		entry{len(history.Losable()) > 0, "Record a lost log…", "For a missing or damaged log that no backup has.", lostForm},
	)...), nil
}
