package analysis

import (
	"fmt"
	"strings"

	"example.com/xpscal/ui/internal/kit"
)

// Work is what the analyst has marked on a plot, which no single key may throw away.
type Work struct {
	// What is "regions" or "peaks".
	What  string
	Names []string
	// Carry opens a picker for another spectrum, on which the marks are kept.
	Carry   func() kit.Next
	Discard func()
}

// BackKey closes the plot, but asks first when anything is marked on it.
func (w Work) BackKey() kit.Key {
	key := kit.Back()
	if len(w.Names) > 0 {
		key.Do = w.ask
	}
	return key
}

func (w Work) ask() kit.Next {
	menu := kit.NewMenu("Leave this spectrum?",
		kit.Item{Label: "Stay here", Do: kit.Pop},
		kit.Item{Label: "Use the " + w.What + " on another sample", Do: func() kit.Next {
			return kit.Pop().Then(w.Carry())
		}},
		kit.Item{Label: "Discard the " + w.What + " and go back", Do: func() kit.Next {
			w.Discard()
			return kit.Pop().Then(kit.Pop())
		}})
	menu.Numbered = true
	menu.Intro = fmt.Sprintf("You have marked these %s: %s.", w.What, strings.Join(w.Names, ", "))
	return kit.Push(menu)
}

// MoveTo ends the picker that Carry opened, and calls move. When that would lose
// marks, because the new spectrum does not cover them, it asks first.
func MoveTo(bench *Bench, lost []string, move func()) kit.Next {
	if len(lost) == 0 {
		move()
		return kit.Pop()
	}
	names := strings.Join(lost, ", ")
	menu := kit.NewMenu("Another sample",
		kit.Item{Label: "Stay with the present spectrum", Do: kit.Pop},
		kit.Item{Label: "Go on, and discard " + names, Do: func() kit.Next {
			move()
			return kit.Pop()
		}})
	menu.Numbered = true
	menu.Intro = fmt.Sprintf("These cannot be kept on %s, which covers other energies: %s.", bench.Name(), names)
	return kit.Pop().Then(kit.Push(menu))
}
