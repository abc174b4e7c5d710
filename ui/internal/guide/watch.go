package guide

import (
	"fmt"
	"os"
	"reflect"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

const watchPeriod = 300 * time.Millisecond

// sight is a session as another login last saw it.
type sight struct {
	history  sessions.History
	presence sessions.Presence
	running  bool
	state    sessions.State
	// logSize is that of the log when state was read from it.
	logSize int64
	err     error
}

// lookAgain follows the setup's running session, or else stays with the last one seen.
func (s sight) lookAgain() (sight, bool) {
	before := s
	presence, running := s.history.Running()
	s.running = running
	if running {
		presence.Time = time.Time{}
		s.presence = presence
	}
	if size := s.currentLogSize(); size != s.logSize || s.presence.Session != s.state.Header.Number {
		s.logSize = size
		s.err = s.read()
	}
	changed := s.running != before.running || s.logSize != before.logSize ||
		!reflect.DeepEqual(s.presence, before.presence) || (s.err == nil) != (before.err == nil)
	return s, changed
}

func (s sight) currentLogSize() int64 {
	summary, err := s.history.Session(s.presence.Session)
	if err != nil {
		return -1
	}
	info, err := os.Stat(s.history.Path(summary))
	if err != nil {
		return -1
	}
	return info.Size()
}

func (s *sight) read() error {
	history, err := s.history.Reload()
	if err != nil {
		return err
	}
	summary, err := history.Session(s.presence.Session)
	if err != nil {
		return err
	}
	log, err := sessions.ReadLog(history.Path(summary))
	if err != nil {
		return err
	}
	s.history = history
	s.state = log.State
	return nil
}

// watcher shows a running session from another login. It only reads.
type watcher struct {
	sight
	now    func() time.Time
	poller kit.Poller[sight]
	// results is the body at a step that is no scan.
	results *kit.Reader
}

// Watch follows a setup's running session, and any that follow it.
func Watch(history sessions.History, presence sessions.Presence, now func() time.Time) kit.Screen {
	first, _ := sight{history: history, presence: presence}.lookAgain()
	if first.err != nil {
		return kit.ShowError(history.Name(), first.err)
	}
	w := &watcher{now: now}
	w.take(first)
	return w
}

func (w *watcher) take(latest sight) {
	if w.results == nil || latest.logSize != w.logSize {
		doc := describe.Session(latest.state, latest.history, latest.history.At(w.now()))
		w.results = kit.Show(document.Document{Blocks: doc.Blocks})
		w.results.More = nil
	}
	w.sight = latest
}

func (w *watcher) Title() string { return "watching " + describe.Setup(w.state.Setup) }

func (w *watcher) WindowTitle() string {
	return simulatedTitle(w.state, "Watching · "+w.state.Step().String()+" · "+w.state.Setup.Name)
}

func (w *watcher) Start() kit.Next { return w.poller.Start(watchPeriod, w.lookAgain) }

func (w *watcher) Close() { w.poller.Stop() }

func (w *watcher) Update(msg tea.Msg) kit.Next {
	latest, found := w.poller.News(msg)
	if !found {
		return kit.Stay()
	}
	w.take(latest)
	return w.Start()
}

func (w *watcher) live() sessions.Live {
	if !w.running {
		return sessions.Live{}
	}
	return w.presence.Live
}

func (w *watcher) atScan() bool {
	kind := w.state.Step().Kind
	return w.running && (kind == sessions.StepPlace || kind == sessions.StepScan)
}

func (w *watcher) scanView() scanView {
	live := w.live()
	return scanView{
		state:   w.state,
		live:    live,
		inbox:   w.state.Deliveries(live.Arrivals),
		busy:    live.Scan != nil,
		watched: true,
	}
}

func (w *watcher) Header(c kit.Canvas) (status, below string) { return header(c, w.state, w.live()) }

func (w *watcher) View(c kit.Canvas) []string {
	top := w.banner(c)
	if w.err != nil {
		top = append(top, kit.Problem(c, w.err)...)
	}
	c.Height -= len(top)
	if w.atScan() {
		return append(top, w.scanView().draw(c)...)
	}
	c.Height--
	return append(append(top, ""), w.results.View(c)...)
}

// banner says who runs the session, or that nobody does.
func (w *watcher) banner(c kit.Canvas) []string {
	step := w.state.Step()
	switch {
	case w.state.Outcome != "":
		return c.Wrap(look.Strong, "This session has ended.", c.Width)
	case !w.running:
		text := fmt.Sprintf("This session is not running. It stopped at %s, and can be resumed.", step)
		return c.Hang(c.Paint(look.Caution, "! "), look.Caution, text, c.Width)
	case w.atScan():
		return c.Wrap(look.Faint, w.presence.Operator+" is running this. You are only watching.", c.Width)
	}
	text := fmt.Sprintf("%s is running this, and is at: %s. You are only watching.", w.presence.Operator, step)
	return c.Wrap(look.Strong, text, c.Width)
}

func (w *watcher) Keys() []kit.Key {
	keys := w.results.Keys()
	if w.atScan() {
		keys = []kit.Key{newsKey(w.scanView)}
	}
	leave := kit.Key{Press: "q esc", Help: "stop watching", Do: kit.Pop}
	return append(keys, scansKey(w.state), flowchartKey(w.state), leave)
}
