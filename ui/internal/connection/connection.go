// Package connection is the screen that asks where spectra come from, and tests
// the answer.
package connection

import (
	"cmp"
	"slices"
	"strings"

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
	// notice stands below the page, where there is no err.
	notice string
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

func (s *screen) newMenu() *kit.Menu {
	menu := kit.NewMenu("Connection")
	for _, driver := range connect.Drivers() {
		item := kit.Item{
			Label: driver.Title, Detail: driver.Summary, Tone: look.Faint, Hint: driver.Help,
			Do: func() kit.Next { return s.askDriver(driver) },
		}
		if driver.Kind == kindOf(s.choice.Instrument) && len(driver.Questions) > 0 {
			item.Detail = "now " + s.current(driver.Kind).Target
		}
		menu.Items = append(menu.Items, item)
	}
	menu.Items = append(menu.Items, kit.Item{
		Label: "Vacuum gauge (optional)", Detail: cmp.Or(s.choice.Gauge, "none"), Tone: look.Faint, Do: s.askGauge,
		Hint: "Shows the pressure at the top of the screen and logs it with each scan. Set it first, then choose above.",
	})
	menu.Intro = "Where do the spectra come from?"
	menu.Selected = s.currentKind()
	menu.Numbered = true
	return menu
}

func kindOf(spec string) string {
	kind, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(spec)), ":")
	return kind
}

// currentKind is the place in the menu of the instrument that is chosen.
func (s *screen) currentKind() int {
	isChosen := func(driver connect.Driver) bool { return driver.Kind == kindOf(s.choice.Instrument) }
	return max(slices.IndexFunc(connect.Drivers(), isChosen), 0)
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
	return s.show(form)
}

func (s *screen) show(page kit.Screen) kit.Next {
	s.pages = append(s.pages, page)
	return kit.Stay()
}

func (s *screen) back() kit.Key {
	return kit.Key{Press: "esc", Help: "back", Do: kit.Act(func() { s.pages = s.pages[:len(s.pages)-1] })}
}

func (s *screen) Title() string { return s.page().Title() }

func (s *screen) Keys() []kit.Key {
	if s.busy {
		return []kit.Key{{Press: "esc", Help: "cancel", Do: kit.Act(s.cancel)}}
	}
	keys := slices.Clone(s.page().Keys())
	for i, key := range keys {
		// A fault stays in view while it is being put right.
		if key.Press == "enter" || key.Press == "esc" || s.page() == kit.Screen(s.menu) {
			keys[i].Do = func() kit.Next {
				s.err = nil
				s.notice = ""
				return key.Do()
			}
		}
	}
	return keys
}

func (s *screen) Update(msg tea.Msg) kit.Next {
	if done, ok := msg.(doneMsg); ok {
		return s.ended(done.job)
	}
	if s.busy {
		return kit.Stay()
	}
	return s.page().Update(msg)
}

func (s *screen) View(c kit.Canvas) []string {
	if s.busy {
		return c.Wrap(look.Plain, s.job.doing+"…", c.Width)
	}
	var remark []string
	switch {
	case s.err != nil:
		remark = kit.Problem(c, s.err)
	case s.notice != "":
		remark = c.Wrap(look.Good, s.notice, c.Width)
	default:
		return s.page().View(c)
	}
	c.Height -= min(len(remark), c.Height/3) + 1
	return slices.Concat(s.page().View(c), []string{""}, remark)
}
