// Package home is the first screen, a dashboard of the setups, and each setup's page.
package home

import (
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/guide"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

const (
	// refreshPeriod is how often the data folder is looked at.
	refreshPeriod = time.Second
	// wideWindow is the least width at which the details stand beside the list.
	wideWindow = 132
	listWidth  = 78
	gutter     = 3

	welcome = "xpscal leads you through the calibration of a binding-energy scale by ASTM E2108 and ISO 15472, " +
		"and keeps the records. There are no setups yet."
	noFolder = "Your data folder does not exist yet. If it is on a share, connect that first."
)

// reading is the data folder at one time.
type reading struct {
	stamp     uint64
	overviews []sessions.Overview
	err       error
}

// follow waits until the data folder is no longer as it was at stamp, and reads it.
func follow(poller *kit.Poller[reading], store *sessions.Store, stamp uint64) kit.Next {
	return poller.Start(refreshPeriod, func() (reading, bool) {
		latest := reading{stamp: store.Stamp()}
		if latest.stamp == stamp {
			return latest, false
		}
		latest.overviews, latest.err = store.Overviews()
		return latest, true
	})
}

// dashboard lists the setups, the most urgent first, with the details of the selected one.
type dashboard struct {
	guide  *guide.Guide
	tools  []kit.Item
	poller kit.Poller[reading]
	list   list
	err    error
	// lacksFolder is true when a data folder was named and is not there.
	lacksFolder bool
}

// Screen is the home screen. tools are the entries of its Tools menu.
func Screen(g *guide.Guide, tools []kit.Item) kit.Screen { return &dashboard{guide: g, tools: tools} }

func (d *dashboard) Title() string { return "energy-scale calibration for XPS" }

// Start leaves the first stamp to the poller, so that the first frame does not wait for it.
func (d *dashboard) Start() kit.Next {
	var first reading
	first.overviews, first.err = d.guide.Store.Overviews()
	return d.take(first)
}

func (d *dashboard) Returned() kit.Next {
	before := len(d.list.rows)
	next := d.Start()
	// A new offer to resume, or a new setup, is where the eye should go.
	if last := d.guide.Last; last != nil && len(d.list.rows) != before {
		dir := last.History().Dir
		d.list.selected = max(slices.IndexFunc(d.list.rows, func(r row) bool { return r.belongsTo(dir) }), 0)
	}
	return next
}

func (d *dashboard) Covered() { d.poller.Stop() }
func (d *dashboard) Close()   { d.poller.Stop() }

func (d *dashboard) Update(msg tea.Msg) kit.Next {
	if latest, found := d.poller.News(msg); found {
		return d.take(latest)
	}
	return kit.Stay()
}

func (d *dashboard) take(latest reading) kit.Next {
	d.err = latest.err
	d.lacksFolder = len(latest.overviews) == 0 && d.guide.Env.NeedData() != nil
	var sessionRows, setupRows []row
	for _, overview := range latest.overviews {
		setup := &details{Overview: overview}
		sessionRows = append(sessionRows, d.sessionRows(setup)...)
		setupRows = append(setupRows, d.setupRow(setup))
	}
	d.list.replace(slices.Concat(sessionRows, setupRows, d.otherRows()))
	return follow(&d.poller, d.guide.Store, latest.stamp)
}

func (d *dashboard) sessionRows(setup *details) []row {
	rows := sessionRows(d.guide, setup.Overview, setup.name()+": watch", setup.name()+": resume")
	for i := range rows {
		rows[i].setup = setup
	}
	return rows
}

func (d *dashboard) setupRow(setup *details) row {
	return row{
		id:      setup.History.Dir,
		setup:   setup,
		isSetup: true,
		Item: kit.Item{
			Label: setup.name(),
			Do:    func() kit.Next { return kit.Push(&setupPage{guide: d.guide, setup: setup}) },
		},
	}
}

func (d *dashboard) otherRows() []row {
	g := d.guide
	return rowsOf(
		kit.Item{
			Label: "Calibrate a new setup",
			Hint: "Describe your instrument, then be led through it step by step. " +
				"You need gold and copper foils, silver too with a monochromator, and a few hours.",
			Do: func() kit.Next { return kit.Push(g.Fresh(sessions.Request{Kind: sessions.KindCalibration})) },
		},
		kit.Item{
			Label: "Try the demo",
			Hint:  "The whole calibration on a simulated instrument, in a few minutes.",
			Do:    func() kit.Next { return kit.Push(g.Demo(sessions.Setup{})) },
		},
		kit.Item{
			Label: "Tools",
			Hint:  "Uncertainties for what you measure next: concentrations, peak fits, microprobe analysis, comparisons.",
			Do:    func() kit.Next { return kit.Push(kit.NewMenu("Tools", d.tools...)) },
		})
}

func (d *dashboard) Keys() []kit.Key {
	keys := d.list.keys()
	if setup := d.list.current().setup; setup != nil {
		keys = append(keys, setup.nextKey(d.guide), setup.moreKey())
	}
	return append(keys, kit.Key{Press: "q", Help: "quit", Do: kit.Pop})
}

func (d *dashboard) View(c kit.Canvas) []string {
	var top []string
	switch unsafe := d.guide.Env.Unsafe(); {
	case unsafe != nil:
		top = append(kit.Problem(c, unsafe), "")
	case d.err != nil:
		top = append(c.Hang(c.Paint(look.Bad, "✗ "), look.Bad, "The data folder cannot be read: "+d.err.Error(), c.Width), "")
	case !slices.ContainsFunc(d.list.rows, func(r row) bool { return r.isSetup }):
		top = c.Wrap(look.Plain, welcome, min(c.Width, 100))
		if d.lacksFolder {
			top = append(top, c.Wrap(look.Caution, noFolder, c.Width)...)
		}
		top = append(top, "")
	}
	c.Height -= len(top)
	if c.Width >= wideWindow {
		return append(top, d.sideBySide(c)...)
	}
	return append(top, d.stacked(c)...)
}

// stacked gives the list at most half of a narrow window.
func (d *dashboard) stacked(c kit.Canvas) []string {
	lines := d.list.draw(resized(c, c.Width, c.Height/2+1))
	lines = append(lines, rule(c, c.Width))
	lines = append(lines, d.list.explanation(c)...)
	if setup := d.list.current().setup; setup != nil {
		lines = append(lines, setup.draw(resized(c, c.Width, c.Height-len(lines)))...)
	}
	return lines
}

// sideBySide fills the room below the list with the selected setup's sessions.
func (d *dashboard) sideBySide(c kit.Canvas) []string {
	left := resized(c, listWidth, c.Height)
	hint := d.list.explanation(left)
	lines := d.list.draw(resized(c, listWidth, c.Height-len(hint)-1))
	lines = slices.Concat(lines, []string{rule(c, listWidth)}, hint)
	setup := d.list.current().setup
	if setup == nil {
		return lines
	}
	lines = append(lines, setup.latestSessions(resized(c, listWidth, c.Height-len(lines)))...)
	right := resized(c, c.Width-listWidth-gutter, c.Height-1)
	return look.Beside(lines, listWidth+gutter, append([]string{setup.heading(right)}, setup.draw(right)...))
}

func resized(c kit.Canvas, width, height int) kit.Canvas {
	return kit.Canvas{Look: c.Look, Width: width, Height: height}
}
