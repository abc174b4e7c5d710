package kit

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/ui/internal/look"
)

// work is the screen that stands while something slow runs.
type work struct {
	title, doing string
	run          func(context.Context) (Screen, error)
	cancel       context.CancelFunc
	// shown is closed when run's screen has been opened.
	shown chan struct{}
}

type workDoneMsg struct {
	from   *work
	screen Screen
	err    error
}

// Work says what it is doing while run works outside the loop, and then gives
// way to run's screen or error. Esc cancels it. Give run copies, not the model.
func Work(title, doing string, run func(context.Context) (Screen, error)) Screen {
	return &work{title: title, doing: doing, run: run, shown: make(chan struct{})}
}

func (w *work) Title() string          { return w.title }
func (w *work) Keys() []Key            { return []Key{{Press: "esc", Help: "cancel", Do: Pop}} }
func (w *work) View(c Canvas) []string { return c.Wrap(look.Plain, w.doing+"…", c.Width) }
func (w *work) Close()                 { w.cancel() }

func (w *work) Start() Next {
	ctx, cancel := context.WithCancel(context.Background())
	w.cancel = cancel
	return Await(func() tea.Msg {
		screen, err := w.run(ctx)
		if closer, ok := screen.(Closer); ok && err == nil {
			context.AfterFunc(ctx, func() {
				select {
				case <-w.shown:
				default:
					// Cancelled as it finished: nothing else will release what it holds.
					closer.Close()
				}
			})
		}
		return workDoneMsg{w, screen, err}
	})
}

func (w *work) Update(msg tea.Msg) Next {
	done, ok := msg.(workDoneMsg)
	switch {
	case !ok || done.from != w:
		return Stay()
	case done.err != nil:
		return Replace(ShowError(w.title, done.err))
	}
	close(w.shown)
	return Replace(done.screen)
}
