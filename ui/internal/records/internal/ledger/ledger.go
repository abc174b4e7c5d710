// Package ledger is what the commands and screens of a setup's records share:
// finding the setup, reading a date, and the charts.
package ledger

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
)

// NoSetups is the hint for an empty data folder.
const NoSetups = "There are no setups yet. " +
	"Run xpscal to calibrate an instrument, or xpscal demo to try it on the simulator."

// Store is the data folder, with the environment's clock.
func Store(env *command.Env) *sessions.Store { return env.Store() }

// Choice holds --setup and --simulated.
type Choice struct {
	Name      string
	simulated bool
}

// Add adds the flags. fallback says what happens without them.
func (c *Choice) Add(cmd *cobra.Command, fallback string) {
	cmd.Flags().StringVar(&c.Name, "setup", "", "the setup's `name` (default: "+fallback+")")
	cmd.Flags().BoolVar(&c.simulated, "simulated", false, "take the simulated setup, where a real one has the same name")
}

// Named reports whether the flags ask for something in particular.
func (c *Choice) Named() bool { return c.Name != "" || c.simulated }

// All is the setup that was named, or else every one that is listed.
func (c *Choice) All(env *command.Env) ([]sessions.History, error) {
	if err := env.NeedData(); err != nil {
		return nil, err
	}
	store := Store(env)
	switch {
	case c.Name != "" && c.simulated:
		history, err := store.HistoryOf(c.Name, true)
		if err == nil && len(history.Sessions) == 0 {
			err = fmt.Errorf("%q: %w among the simulated ones", c.Name, sessions.ErrNoSetup)
		}
		return []sessions.History{history}, err
	case c.Name != "":
		history, err := store.History(c.Name)
		return []sessions.History{history}, err
	case c.simulated:
		all, err := store.Histories()
		return slices.DeleteFunc(all, func(h sessions.History) bool { return !h.Simulated }), err
	}
	return store.Listed()
}

// One is the setup that was named, or else the only one. Simulated setups
// count only when there is no real one.
func (c *Choice) One(env *command.Env) (sessions.History, error) {
	all, err := c.All(env)
	if err != nil {
		return sessions.History{}, err
	}
	if len(all) == 0 {
		return sessions.History{}, fmt.Errorf("there are no setups in %s yet: run xpscal calibrate first", env.DataDir)
	}
	var names []string
	for _, history := range all {
		if history.Simulated == all[0].Simulated {
			names = append(names, fmt.Sprintf("%q", history.Name()))
		}
	}
	if len(names) > 1 {
		return sessions.History{}, errors.New("say which setup with --setup: there are " + describe.List(names))
	}
	return all[0], nil
}

// Page starts a document about a setup.
func Page(title string, history sessions.History) document.Document {
	return document.Document{Title: Title(title, history), Banner: describe.Banner(history.Simulated)}
}

// Request asks for a session that records something about a setup.
func Request(history sessions.History, operator string) sessions.Request {
	return sessions.Request{Setup: sessions.Setup{Name: history.Name()}, Simulated: history.Simulated, Operator: operator}
}

// Day is a date for JSON: YYYY-MM-DD, or null for the zero time.
func Day(moment time.Time) *string {
	if moment.IsZero() {
		return nil
	}
	return new(describe.Date(moment))
}

// Opener makes a screen for a setup.
type Opener func(*command.Env, sessions.History) (kit.Screen, error)

// Item is a line of a menu that opens a screen on the setup's history as it is by then.
func Item(env *command.Env, history sessions.History, label, hint string, open Opener) kit.Item {
	return kit.Item{Label: label, Hint: hint, Do: func() kit.Next {
		var screen kit.Screen
		current, err := history.Reload()
		if err == nil {
			screen, err = open(env, current)
		}
		if err != nil {
			screen = kit.ShowError(Title(strings.TrimSuffix(label, "…"), history), err)
		}
		return kit.Push(screen)
	}}
}

// Title is that of a screen about a setup.
func Title(what string, history sessions.History) string {
	return what + " · " + describe.Name(history)
}

// OperatorField asks who is making a record.
func OperatorField(env *command.Env) *kit.Field {
	return &kit.Field{Label: "Your name", Value: env.Operator, Hint: "It goes into the log."}
}

// OperatorFlag adds --operator.
func OperatorFlag(cmd *cobra.Command, operator *string) {
	cmd.Flags().StringVar(operator, "operator", "", "who is recording this, as a `name` for the log (default: your login)")
}

// DateField asks when something was measured or done.
func DateField(label string) *kit.Field {
	return &kit.Field{Label: label, Value: "today", Required: true, Hint: "Such as 2026-03-31, or 2026-03-31 14:30."}
}
