package kit

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"pgregory.net/rapid"

	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/ui/internal/document/documenttest"
	"example.com/xpscal/ui/internal/look"
)

var namedKeys = map[string]tea.KeyType{
	"enter": tea.KeyEnter, "esc": tea.KeyEsc, "up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight,
	"home": tea.KeyHome, "end": tea.KeyEnd, "pgdown": tea.KeyPgDown, "backspace": tea.KeyBackspace, "ctrl+c": tea.KeyCtrlC,
	"tab": tea.KeyTab,
}

func opened(first Screen) *stack {
	s := &stack{screens: []Screen{first}, width: MinWidth, height: MinHeight}
	s.Init()
	return s
}

// press sends named keys, and any other word as letters that arrive together.
func (s *stack) press(keys ...string) (last tea.Cmd) {
	for _, key := range keys {
		msg := tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(key)}
		if named, ok := namedKeys[key]; ok {
			msg = tea.KeyMsg{Type: named}
		}
		_, last = s.Update(msg)
	}
	return last
}

func (s *stack) shows(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(s.View(), text) {
			t.Fatalf("no %q in\n%s", text, s.View())
		}
	}
}

func quits(cmd tea.Cmd) bool { return cmd != nil && cmd() == tea.QuitMsg{} }

// probe records its life, and makes the move that is sent to it by name.
type probe struct {
	name   string
	events *[]string
}

type moveMsg struct {
	name string
	next Next
}

func (p probe) note(event string) Next {
	*p.events = append(*p.events, event+" "+p.name)
	return Stay()
}
func (p probe) Title() string        { return p.name }
func (p probe) Keys() []Key          { return []Key{Back()} }
func (p probe) View(Canvas) []string { return nil }
func (p probe) Start() Next          { return p.note("start") }
func (p probe) Returned() Next       { return p.note("return") }
func (p probe) Close()               { p.note("close") }

func (p probe) Update(msg tea.Msg) Next {
	if move, ok := msg.(moveMsg); ok && move.name == p.name {
		return move.next
	}
	return Stay()
}

func TestStackMoves(t *testing.T) {
	var events []string
	a, b, c, d := probe{"a", &events}, probe{"b", &events}, probe{"c", &events}, probe{"d", &events}
	for want, move := range map[string]moveMsg{
		"start d":                    {"c", Push(d)},
		"close c, start d":           {"c", Replace(d)},
		"close c, return b":          {"c", Pop()},
		"close c, close b, return a": {"c", Pop().Then(Pop())},
		"close c, close b, start d":  {"b", Replace(d)},
		"close c, close b, close a":  {"a", Pop()},
	} {
		s := opened(a)
		s.follow(Push(b))
		s.follow(Push(c))
		events = nil
		_, cmd := s.Update(move)
		if got := strings.Join(events, ", "); got != want || quits(cmd) != (len(s.screens) == 0) {
			t.Errorf("got %q, want %q; quits: %v", got, want, quits(cmd))
		}
	}
}

func TestLettersTypedAheadReachTheNextScreen(t *testing.T) {
	name := &Field{Label: "Name"}
	menu := NewMenu("menu")
	menu.More = []Key{{Press: "n", Do: func() Next { return Push(NewForm("form", []*Field{name}, nil)) }}}
	opened(menu).press("nquartz")
	if name.Value != "quartz" {
		t.Errorf("the form got %q", name.Value)
	}
}

func TestSmallWindowTakesOnlyCtrlC(t *testing.T) {
	s := opened(NewMenu("menu"))
	s.Update(tea.WindowSizeMsg{Width: 79, Height: 24})
	s.shows(t, "80 × 24", "79 × 24")
	if quits(s.press("esc")) || !quits(s.press("ctrl+c")) {
		t.Error("Esc must wait, and Ctrl-C must quit")
	}
}

func TestWorkGivesWayToItsResultAndEscCancelsIt(t *testing.T) {
	for want, err := range map[string]error{"xpscal · result": nil, "✗ no signal": errors.New("no signal")} {
		s := opened(NewMenu("menu"))
		cmd := s.follow(Push(Work("work", "Fitting", func(context.Context) (Screen, error) { return NewMenu("result"), err })))
		s.shows(t, "Fitting…")
		s.Update(cmd())
		s.shows(t, want)
	}
	s, cancelled := opened(NewMenu("menu")), false
	cmd := s.follow(Push(Work("work", "Fitting", func(ctx context.Context) (Screen, error) {
		cancelled = ctx.Err() != nil
		return NewMenu("late"), nil
	})))
	s.press("esc")
	s.Update(cmd())
	if s.shows(t, "xpscal · menu"); !cancelled {
		t.Error("Esc did not cancel the work")
	}
}

func anyScreen(t *rapid.T) Screen {
	var items []Item
	var fields []*Field
	for range rapid.IntRange(1, 30).Draw(t, "rows") {
		label, value, hint := documenttest.Text(t), documenttest.Text(t), documenttest.Text(t)
		items, fields = append(items, Item{Label: label, Detail: value, Hint: hint, Do: Stay}), append(fields, &Field{Label: label, Value: value, Hint: hint})
	}
	title := documenttest.Text(t)
	return []Screen{
		NewMenu(title, items...), NewForm(title, fields, func() (Next, error) { return Stay(), errors.New(title) }), Show(documenttest.Document(t)),
	}[rapid.IntRange(0, 2).Draw(t, "screen")]
}

func TestAnyScreenFillsTheWindowSafely(t *testing.T) {
	instrumenttest.Property(t, func(t *rapid.T) {
		s := opened(anyScreen(t))
		s.look = documenttest.Look(t)
		s.Update(tea.WindowSizeMsg{Width: rapid.IntRange(80, 140).Draw(t, "width"), Height: rapid.IntRange(24, 50).Draw(t, "height")})
		s.press(rapid.SliceOfN(rapid.SampledFrom([]string{"up", "down", "left", "end", "pgdown", "backspace", "δ東"}), 0, 8).Draw(t, "keys")...)
		lines := strings.Split(strings.NewReplacer("\x1b[7m", "", "\x1b[27m", "").Replace(s.View()), "\n")
		if documenttest.CheckLines(t, s.look, lines, s.width); len(lines) != s.height {
			t.Fatalf("%d lines", len(lines))
		}
	})
}

func TestBarIsAlwaysItsWidth(t *testing.T) {
	var got []string
	for _, fraction := range []float64{-1, 0.5, 7} {
		got = append(got, Bar(look.Look{ASCII: true}, fraction, 4))
	}
	if !slices.Equal(got, []string{"....", "##..", "####"}) {
		t.Errorf("got %q", got)
	}
}
