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
		entry{
			applies: checked,
			label:   "Control chart",
			hint:    "The drift at each check against the limits, with a forecast.",
			open:    chartScreen,
		},
		entry{
			applies: logged,
			label:   "Past sessions and reports",
			hint:    "Results, scans and logs. Save a record to sign, as PDF, HTML or text.",
			open:    sessionsMenu,
		},
		entry{
			applies: checked,
			label:   "Correct energies or a file…",
			hint:    "Apply the calibration that was in force when they were measured.",
			open:    correct.Menu,
		},
		entry{
			applies: checked || characterised,
			label:   "Uncertainty and Auger energies…",
			hint:    "What to quote in a paper, Table 2, the photon energy and more tests of linearity.",
			open:    budget.Menu,
		},
		entry{
			applies: checked || characterised,
			label:   "Interval, repairs and history…",
			hint:    "Set the time between checks, record a repair, import or export checks.",
			open:    upkeepMenu,
		},
		entry{
			applies: logged,
			label:   "Audit…",
			hint:    "Was it in calibration on a date? Are the logs whole?",
			open:    auditMenu,
		},
		entry{
			applies: logged,
			label:   "Put something right…",
			hint:    "Withdraw a mistake, accept a doubt, or edit, rename or retire the setup.",
			open:    amendMenu,
		},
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
			entry{
				applies: standing.Check != nil,
				label:   "Set the interval…",
				hint:    "The time between checks, within what the drift allows.",
				open:    intervalForm,
			},
			entry{
				applies: standing.Precision != nil,
				label:   "Import earlier checks…",
				hint: "From a spreadsheet with the columns Date, Au 4f7/2 and Cu 2p3/2. " +
					"You see the rows before they are stored.",
				open: importScreen,
			},
			entry{
				applies: everChecked(env, history),
				label:   "Export the checks…",
				hint:    "The control chart's data, as CSV.",
				open:    exportForm,
			},
			entry{
				applies: true,
				label:   "Record a repair or move…",
				hint:    "After one, the setup needs a full calibration.",
				open:    repairForm,
			},
		)
	}
	menu := kit.NewMenu(ledger.Title("Interval, repairs and history", history), list(history)...)
	return liveMenu{Menu: menu, history: history, list: list}, nil
}

func auditMenu(env *command.Env, history sessions.History) (kit.Screen, error) {
	return kit.NewMenu(ledger.Title("Audit", history), items(env, history,
		entry{
			applies: everChecked(env, history),
			label:   "Was it in calibration on a date?",
			hint:    "The answer, with the checks before and after.",
			open:    answerForm,
		},
		entry{
			applies: true,
			label:   "Verify the logs",
			hint:    "Check the hash chains, and work out every figure again from the spectra.",
			open:    verifyScreen,
		},
		entry{
			applies: true,
			label:   "Check a report's hash…",
			hint:    "See that the log behind a signed report has not changed.",
			open:    hashForm,
		},
		entry{
			applies: len(history.Losable()) > 0,
			label:   "Record a lost log…",
			hint:    "For a missing or damaged log that no backup has.",
			open:    lostForm,
		},
	)...), nil
}
