package guide

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"example.com/xpscal/instrument"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// fateOf says in a few words what has become of a file or region.
func fateOf(delivery sessions.Delivery) (string, look.Tone) {
	switch delivery.Fate {
	case instrument.FateUsed:
		return useOf(delivery.Scan)
	case instrument.FateWaiting:
		return "waiting: it is " + delivery.Reason, look.Plain
	case instrument.FateHeld:
		return "held: " + delivery.Reason, look.Caution
	case instrument.FateQuestion:
		return "needs an answer: " + delivery.Reason, look.Bad
	case instrument.FateUnreadable:
		return "unreadable: " + delivery.Reason, look.Bad
	case instrument.FateUnusable:
		return "not used: " + delivery.Reason, look.Caution
	case instrument.FateDropped:
		return "dropped", look.Faint
	}
	return "not used: " + delivery.Reason, look.Faint
}

func useOf(scan *sessions.Scan) (string, look.Tone) {
	switch {
	case scan == nil:
		return "used by an earlier session", look.Faint
	case scan.Problem != "":
		return "refused as " + scan.Label() + ": " + scan.Problem, look.Bad
	case scan.Aside != "":
		return "set aside as " + scan.Label() + ": " + scan.Aside, look.Caution
	}
	return "used as " + scan.Label(), look.Good
}

// inboxNews tells of what has arrived since the last export that was used, and of
// any question that is still open. The inbox itself has the rest.
func inboxNews(inbox []sessions.Delivery, watched bool) messages {
	const mostNamed = 2
	toAnswer, toDrop := "Press i to answer.", " Press i to drop a mistake."
	if watched {
		toAnswer, toDrop = "", ""
	}
	var news messages
	var waiting []string
	hasOld := false
	for _, delivery := range inbox {
		words, tone := fateOf(delivery)
		text := delivery.Name + " · " + describe.Sentence(words) + " "
		switch {
		case delivery.Fate == instrument.FateQuestion:
			news.add(tone, strings.TrimSpace(text+toAnswer))
		case !delivery.Recent:
		case delivery.NeedsOperator() || delivery.Fate == instrument.FateHeld:
			news.add(tone, strings.TrimSpace(text+delivery.Cure))
		case delivery.Fate == instrument.FateWaiting:
			waiting = append(waiting, delivery.Name+" is "+delivery.Reason)
		case delivery.Fate == instrument.FateOld:
			hasOld = true
		}
	}
	if hasOld {
		news.add(look.Caution, "Files from before this session are not used. If one is meant, export it again.")
	}
	if len(waiting) > mostNamed {
		waiting = append(waiting[:mostNamed], fmt.Sprintf("and %d more", len(waiting)-mostNamed))
	}
	if len(waiting) > 0 {
		news.add(look.Caution, "Kept for a later step: "+strings.Join(waiting, "; ")+"."+toDrop)
	}
	return news
}

func inboxItem(delivery sessions.Delivery) kit.Item {
	words, tone := fateOf(delivery)
	return kit.Item{Label: delivery.Name, Detail: words, Tone: tone, Hint: delivery.Cure, Do: kit.Stay}
}

// inboxLines is the top of the inbox, for a window that has room to spare.
func inboxLines(c kit.Canvas, inbox []sessions.Delivery, rows int) []string {
	title := "Inbox"
	if len(inbox) > rows {
		title = fmt.Sprintf("Inbox, %d of %d", rows, len(inbox))
		inbox = inbox[:rows]
	}
	nameWidth := 0
	for _, delivery := range inbox {
		nameWidth = max(nameWidth, look.Width(c.Text(delivery.Name)))
	}
	lines := []string{"", c.Paint(look.Strong, title)}
	for _, delivery := range inbox {
		words, tone := fateOf(delivery)
		lines = append(lines, look.Pad(c.Text(delivery.Name), nameWidth+gutter)+c.Paint(tone, words))
	}
	return lines
}

func (r *run) inboxKey() kit.Key {
	help := "inbox"
	waiting := 0
	for _, delivery := range r.session.Inbox() {
		if delivery.Fate == instrument.FateWaiting {
			waiting++
		}
	}
	if waiting > 0 {
		help = fmt.Sprintf("inbox (%d waiting)", waiting)
	}
	return kit.Key{Press: "i", Help: help, Do: func() kit.Next {
		return kit.Push(&inboxScreen{run: r, menu: kit.NewMenu("")})
	}}
}

// inboxScreen lists every file and region of the watched folder, as they arrive.
type inboxScreen struct {
	run   *run
	menu  *kit.Menu
	inbox []sessions.Delivery
}

func (s *inboxScreen) Title() string { return simulatedTitle(s.run.session.State(), "inbox") }

func (s *inboxScreen) Start() kit.Next { return s.Update(nil) }

// Update keeps the selection on the same file while the list changes, so that a
// key never acts on another than the one that was seen.
func (s *inboxScreen) Update(tea.Msg) kit.Next {
	before, had := s.selected()
	s.inbox = s.run.session.Inbox()
	s.menu.Items = nil
	for _, delivery := range s.inbox {
		s.menu.Items = append(s.menu.Items, inboxItem(delivery))
	}
	s.menu.Selected = max(slices.IndexFunc(s.inbox, func(delivery sessions.Delivery) bool {
		return had && delivery.ID == before.ID
	}), 0)
	s.menu.Intro = "The folder is " + s.run.session.State().Folder()
	return kit.Stay()
}

func (s *inboxScreen) selected() (sessions.Delivery, bool) {
	if len(s.inbox) == 0 {
		return sessions.Delivery{}, false
	}
	return s.inbox[s.menu.Selected], true
}

func (s *inboxScreen) View(c kit.Canvas) []string {
	var problem []string
	if s.run.err != nil {
		problem = kit.Problem(c, s.run.err)
	}
	c.Height -= len(problem)
	lines := slices.Concat(problem, s.menu.View(c))
	if len(s.inbox) == 0 {
		lines = append(lines, "Nothing has arrived yet.")
	}
	return lines
}

func (s *inboxScreen) Keys() []kit.Key {
	keys := slices.DeleteFunc(slices.Clone(s.menu.Keys()), func(key kit.Key) bool { return key.Press == "enter" })
	keys = append(keys, kit.Key{Press: "i", Do: kit.Pop})
	delivery, ok := s.selected()
	if !ok {
		return keys
	}
	var actions []kit.Key
	if question := delivery.Question; question != nil && delivery.Fate != instrument.FateDropped {
		help := "answer again"
		if delivery.Fate == instrument.FateQuestion {
			help = "answer"
		}
		actions = append(actions, kit.Key{Press: "enter", Help: help, Do: func() kit.Next {
			return kit.Push(s.questionScreen(delivery.Name, *question))
		}})
	}
	if delivery.CanBeDropped() {
		actions = append(actions, s.dropKey(delivery))
	}
	return append(actions, keys...)
}

func (s *inboxScreen) dropKey(delivery sessions.Delivery) kit.Key {
	drop := sessions.Drop{ID: delivery.ID, Name: delivery.Name, Undone: delivery.Fate == instrument.FateDropped}
	help := "drop"
	if drop.Undone {
		help = "use after all"
	}
	return kit.Key{Press: "d", Help: help, Do: func() kit.Next {
		return s.run.between(func() error { return s.run.session.Drop(drop) })
	}}
}

// questionScreen goes back to the scan once it is answered, where the result shows.
func (s *inboxScreen) questionScreen(name string, question instrument.Question) kit.Screen {
	title := simulatedTitle(s.run.session.State(), name)
	answer := func(value string) kit.Next {
		answered := s.run.between(func() error { return s.run.session.AnswerInbox(question.Key, value) })
		return kit.Pop().Then(kit.Pop()).Then(answered)
	}
	options := kit.NewMenu(title)
	options.Intro = question.Text + " The answer also holds for later files in this folder that do not say."
	for _, option := range question.Options {
		options.Items = append(options.Items, kit.Item{
			Label: describe.Capital(option.Meaning),
			Do:    func() kit.Next { return answer(option.Value) },
		})
	}
	if question.Other != "" {
		options.Items = append(options.Items, kit.Item{Label: "Another value…", Do: func() kit.Next {
			field := &kit.Field{Label: question.Other, Required: true}
			return kit.Push(kit.NewForm(title, []*kit.Field{field}, func() (kit.Next, error) {
				return kit.Pop().Then(answer(field.Text())), nil
			}))
		}})
	}
	options.Numbered = true
	return options
}
