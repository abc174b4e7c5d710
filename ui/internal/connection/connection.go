// Package connection is the screen that asks where spectra come from, and tests
// the answer.
package connection

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// Choice is a pair of specs. Gauge is empty when there is none.
type Choice struct{ Instrument, Gauge string }

// screen holds its pages itself, so that to its caller it is one screen.
type screen struct {
	choice   Choice
	settings instrument.Settings
	chosen   func(Choice) (kit.Next, error)
	// listPorts is connect.Ports, unless a test has ports of its own.
	listPorts func() ([]string, error)

	menu *kit.Menu
	// pages is the way from the menu to the page on show.
	pages []kit.Screen
	err   error
	// job is the latest slow work. While busy, it is shown in place of the page.
	job  *job
	busy bool
}

// Screen asks for a Choice, starting from the current one. A test opens the
// instrument and the gauge, so the caller must not hold them meanwhile. An error
// from chosen is shown; its Next is relative to this screen.
func Screen(current Choice, settings instrument.Settings, chosen func(Choice) (kit.Next, error)) kit.Screen {
	s := &screen{choice: current, settings: settings, chosen: chosen, listPorts: connect.Ports}
	s.menu = s.newMenu()
	s.pages = []kit.Screen{s.menu}
	return s
}

var kinds = []string{connect.Manual, "folder", "prodigy", "rig", "sim"}

func (s *screen) newMenu() *kit.Menu {
	simulator := "sim"
	if connect.Simulated(s.choice.Instrument) {
		simulator = s.choice.Instrument
	}
	menu := kit.NewMenu("Connection",
		kit.Item{Label: "Files or typed positions", Detail: "any instrument", Do: func() kit.Next { return s.finish(connect.Manual) },
			Hint: "You measure with the instrument's own software. For each scan you then pick the exported file, or type the peak's position. Nothing needs connecting."},
		kit.Item{Label: "A watched folder", Detail: "any instrument that exports files", Do: s.askFolder,
			Hint: "You measure with the instrument's own software and export into one folder, which may be on a network share. xpscal takes each file as it lands."},
		kit.Item{Label: "SPECS Prodigy", Detail: "xpscal runs the scans, over the network", Do: s.askProdigy,
			Hint: "For a SPECS analyser run by SpecsLab Prodigy with Remote Control. You only position the foils."},
		kit.Item{Label: "A home-built rig", Detail: "xpscal drives a voltage source and a counter", Do: s.askRig,
			Hint: "For an analyser whose energy is set by a programmable source. A profile file describes the devices."},
		kit.Item{Label: "The simulator", Detail: "for practice", Do: func() kit.Next { return s.finish(simulator) },
			Hint: "A made-up instrument. Its results are marked as simulated, and never count as a calibration."},
		kit.Item{Label: "Vacuum gauge (optional)", Detail: cmp.Or(s.choice.Gauge, "none"), Do: s.askGauge,
			Hint: "Shows the pressure at the top of the screen and logs it with each scan. Set it first, then choose above."},
	)
	menu.Intro, menu.Selected, menu.Numbered = "Where do the spectra come from?", s.currentKind(), true
	for i := range menu.Items {
		menu.Items[i].Tone = look.Faint
	}
	if kind := kinds[menu.Selected]; kind != connect.Manual && kind != "sim" {
		menu.Items[menu.Selected].Detail = "now " + s.current(kind).Target
	}
	return menu
}

func (s *screen) currentKind() int {
	kind, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(s.choice.Instrument)), ":")
	return max(slices.Index(kinds, kind), 0)
}

// current is the spec to start from for a kind of instrument.
func (s *screen) current(kind string) connect.Spec {
	if spec, err := connect.Split(s.choice.Instrument); err == nil && spec.Kind == kind {
		return spec
	}
	return connect.Spec{Kind: kind, Keys: map[string]string{}}
}

func (s *screen) finish(spec string) (next kit.Next) {
	if spec, s.err = connect.Absolute(spec); s.err == nil {
		next, s.err = s.chosen(Choice{spec, s.choice.Gauge})
	}
	if s.err != nil {
		return kit.Stay()
	}
	return next
}

func (s *screen) page() kit.Screen { return s.pages[len(s.pages)-1] }

// ask shows a form as the next page.
func (s *screen) ask(title, intro, action string, fields []*kit.Field, submit func() (kit.Next, error)) kit.Next {
	form := kit.NewForm("Connection · "+title, fields, submit)
	form.Intro, form.Action, form.Cancel = intro, action, s.back()
	s.pages = append(s.pages, form)
	return kit.Stay()
}

func (s *screen) back() kit.Key {
	return kit.Key{Press: "esc", Help: "back", Do: kit.Act(func() { s.pages = s.pages[:len(s.pages)-1] })}
}

func (s *screen) Title() string { return s.page().Title() }

func (s *screen) Keys() []kit.Key {
	if s.busy {
		return []kit.Key{{Press: "esc", Help: "cancel", Do: kit.Act(func() {
			s.job.cancel()
			s.busy = false
		})}}
	}
	keys := slices.Clone(s.page().Keys())
	for i, key := range keys {
		// A fault stays in view while it is being put right.
		if key.Press == "enter" || key.Press == "esc" || s.page() == kit.Screen(s.menu) {
			keys[i].Do = func() kit.Next {
				s.err = nil
				return key.Do()
			}
		}
	}
	return keys
}

func (s *screen) Update(msg tea.Msg) kit.Next {
	done, ok := msg.(doneMsg)
	switch {
	case ok && s.busy && done.job == s.job:
		s.busy = false
		if s.err = s.job.err; s.err == nil {
			return s.job.then()
		}
	case !s.busy:
		return s.page().Update(msg)
	}
	return kit.Stay()
}

func (s *screen) View(c kit.Canvas) []string {
	if s.busy {
		return c.Wrap(look.Plain, s.job.doing+"…", c.Width)
	}
	if s.err == nil {
		return s.page().View(c)
	}
	problem := kit.Problem(c, s.err)
	c.Height -= min(len(problem), c.Height/3) + 1
	return slices.Concat(s.page().View(c), []string{""}, problem)
}

// job is work that runs outside the loop. It must not touch the screen; then
// runs in the loop afterwards, if there was no error.
type job struct {
	doing  string
	then   func() kit.Next
	cancel context.CancelFunc
	done   chan struct{}
	err    error
}

type doneMsg struct{ job *job }

func (s *screen) start(doing string, work func(context.Context) error, then func() kit.Next) kit.Next {
	ctx, cancel := context.WithCancel(context.Background())
	before, j := s.job, &job{doing: doing, then: then, cancel: cancel, done: make(chan struct{})}
	s.job, s.busy = j, true
	go func() {
		defer close(j.done)
		defer cancel()
		if before != nil {
			<-before.done // a cancelled test may still hold the port
		}
		j.err = work(ctx)
	}()
	return kit.Await(func() tea.Msg {
		<-j.done
		return doneMsg{j}
	})
}

// Close gives a test that is under way the time to leave its hardware safe.
func (s *screen) Close() {
	if s.job == nil {
		return
	}
	s.job.cancel()
	select {
	case <-s.job.done:
	case <-time.After(2 * time.Second):
	}
}
