// Package watch is the command that shows a running session from another login.
package watch

import (
	"fmt"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/spf13/cobra"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/guide"
	"example.com/xpscal/ui/internal/kit"
)

const (
	lookPeriod     = 500 * time.Millisecond
	nothingRunning = "No session is running now."
)

// Command is the watch command.
func Command(env *command.Env) *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use:   "watch",
		Short: "Follow a running session from another login",
		Long: `Show the step, the live plot and the table of a session that is running in the
same data folder. Watching takes no lock, and no key reaches the session.
If nothing is running, it waits. Without a terminal, or with --json, it says
once what is running.`,
		Example: "  xpscal watch\n  xpscal watch --setup PE20 --json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := env.NeedData(); err != nil {
				return err
			}
			search := search{store: env.Store(), name: name}
			found, err := search.running()
			if err != nil {
				return err
			}
			if env.JSON || !command.HasTerminal() {
				return list(env, found)
			}
			return env.Open(cmd.Context(), &lobby{search: search, found: found})
		},
	}
	cmd.Flags().StringVar(&name, "setup", "", "watch only the setup of this `name`")
	return cmd
}

// session is one that is running.
type session struct {
	history  sessions.History
	presence sessions.Presence
}

// search looks for the running sessions of one setup, or with no name, of all.
type search struct {
	store *sessions.Store
	name  string
}

func (s search) running() ([]session, error) {
	histories, err := s.histories()
	var found []session
	for _, history := range histories {
		if presence, ok := history.Running(); ok {
			found = append(found, session{history: history, presence: presence})
		}
	}
	return found, err
}

func (s search) histories() ([]sessions.History, error) {
	if s.name == "" {
		return s.store.Histories()
	}
	named, err := s.store.History(s.name)
	if err != nil || named.Simulated {
		return []sessions.History{named}, err
	}
	// A rehearsal may be running under the name of a real setup.
	rehearsed, err := s.store.HistoryOf(s.name, true)
	return []sessions.History{named, rehearsed}, err
}

type runningJSON struct {
	Setup     string        `json:"setup"`
	Simulated bool          `json:"simulated"`
	Session   int           `json:"session"`
	Kind      sessions.Kind `json:"kind"`
	Operator  string        `json:"operator"`
	Step      string        `json:"step"`
}

func list(env *command.Env, found []session) error {
	var result struct {
		Running []runningJSON `json:"running"`
	}
	result.Running = []runningJSON{}
	var doc document.Document
	for _, one := range found {
		result.Running = append(result.Running, runningJSON{
			Setup:     one.history.Name(),
			Simulated: one.history.Simulated,
			Session:   one.presence.Session,
			Kind:      one.presence.Kind,
			Operator:  one.presence.Operator,
			Step:      one.presence.Step,
		})
		doc.Add(document.Paragraph(fmt.Sprintf("%s: %s.", describe.Name(one.history), describe.Running(one.presence))))
	}
	if len(found) == 0 {
		doc.Add(document.Paragraph(nothingRunning))
	}
	return command.Emit(env, result, doc)
}

// lobby waits for a session to begin, or asks which of several to watch.
type lobby struct {
	*kit.Menu
	search search
	found  []session
	poller kit.Poller[[]session]
}

func (l *lobby) Start() kit.Next {
	if len(l.found) == 1 {
		return kit.Replace(l.watch(l.found[0]))
	}
	l.Menu = kit.NewMenu("watch")
	l.More = []kit.Key{{Press: "q esc", Help: "quit", Do: kit.Pop}}
	l.Intro = "Which session?"
	if len(l.found) == 0 {
		l.Intro = nothingRunning + " The next one that begins in " + l.search.store.Dir + " is shown here."
	}
	for _, one := range l.found {
		l.Items = append(l.Items, kit.Item{
			Label:  describe.Name(one.history),
			Detail: describe.Running(one.presence),
			Do:     func() kit.Next { return kit.Replace(l.watch(one)) },
		})
	}
	search, known := l.search, l.found
	return l.poller.Start(lookPeriod, func() ([]session, bool) {
		found, err := search.running()
		same := slices.EqualFunc(found, known, func(a, b session) bool { return a.history.Dir == b.history.Dir })
		return found, err == nil && !same
	})
}

func (l *lobby) watch(one session) kit.Screen {
	return guide.Watch(one.history, one.presence, l.search.store.Now)
}

func (l *lobby) Close() { l.poller.Stop() }

func (l *lobby) Update(msg tea.Msg) kit.Next {
	found, changed := l.poller.News(msg)
	if !changed {
		return kit.Stay()
	}
	l.found = found
	return l.Start()
}
