package kit

import (
	"fmt"
	"strings"
	"testing"
)

func TestFormWalksToWhatIsNeededAndKeepsEntries(t *testing.T) {
	source := &Field{Label: "Source", Choices: []string{"Al", "Mg"}}
	energy := &Field{Label: "Energy", Value: "20"}
	secret := &Field{Label: "Unseen", Required: true, Hidden: func() bool { return true }}
	name := &Field{Label: "Name", Required: true, Hint: "as on the door"}
	var got string
	s := opened(NewForm("setup", []*Field{source, energy, secret, name}, func() (Next, error) {
		value, err := energy.Number()
		got = fmt.Sprint(source.Choice(), value, " ", name.Text())
		return Pop(), err
	}))
	s.press("right", "down", "x", "enter")
	s.shows(t, "▶ Name", "as on the door", "Mg")
	s.press("enter")
	s.shows(t, "Name: this is needed")
	s.press("lab", "enter")
	s.shows(t, "▶ Energy", `"x" is not a number`, "lab")
	if !quits(s.press("11,5", "enter")) || got != "1 11.5 lab" {
		t.Errorf("submitted %q", got)
	}
}

func TestTypingReplacesADefaultUnlessItIsEditedFirst(t *testing.T) {
	for want, keys := range map[string][]string{"5": {"5"}, "25": {"backspace", "5"}, "250": {"left", "5"}} {
		field := &Field{Value: "20"}
		if opened(NewForm("", []*Field{field}, nil)).press(keys...); field.Value != want {
			t.Errorf("%q gave %q, want %q", keys, field.Value, want)
		}
	}
}

func TestFieldNumbers(t *testing.T) {
	for text, want := range map[string]float64{"1.5": 1.5, "−0,2": -0.2, "1e-9": 1e-9, "0": 0} {
		if got, err := (&Field{Value: " " + text + " "}).OptionalNumber(); err != nil || *got != want {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"NaN", "inf", "1e999", "1,234.5", "2 eV"} {
		if got, err := (&Field{Value: text}).Number(); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
	if got, err := (&Field{}).OptionalNumber(); got != nil || err != nil {
		t.Errorf("empty gave %v, %v", got, err)
	}
}

func TestMenuKeepsTheSelectionInSight(t *testing.T) {
	chosen := -1
	var items []Item
	for i := range 50 {
		items = append(items, Item{Label: fmt.Sprintf("item %02d", i), Hint: fmt.Sprintf("hint %02d", i), Do: Act(func() { chosen = i })})
	}
	s := opened(NewMenu("menu", items...))
	s.press("up")
	for i := range items {
		s.shows(t, fmt.Sprintf("▶ item %02d", i), fmt.Sprintf("hint %02d", i), "of 50")
		s.press("down")
	}
	if s.press("enter"); chosen != 49 {
		t.Errorf("past the end, chose %d", chosen)
	}
	if s.press("home", "pgdown", "enter"); chosen != 10 {
		t.Errorf("a page from the top, chose %d", chosen)
	}
}

func TestReaderPagesThroughEveryLine(t *testing.T) {
	var lines []string
	for i := range 100 {
		lines = append(lines, fmt.Sprintf("line %03d", i))
	}
	s, seen := opened(NewReader("text", func(Canvas) []string { return lines })), ""
	s.shows(t, "more below")
	for range 6 {
		seen += s.View()
		s.press("pgdown")
	}
	s.shows(t, "more above", "line 099")
	for _, line := range lines {
		if !strings.Contains(seen, line) {
			t.Errorf("%s was skipped", line)
		}
	}
}
