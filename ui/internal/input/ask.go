package input

import (
	"example.com/xpscal/instrument/table"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// ask puts an ambiguity to the operator. answer applies the reply, and its
// Next is relative to the question as one screen.
func ask(title string, doubt *table.Ambiguity, answer func(value string) (kit.Next, error)) kit.Screen {
	menu := kit.NewMenu(title)
	menu.Intro = doubt.Place + ": " + doubt.Question
	for _, choice := range doubt.Choices {
		menu.Items = append(menu.Items, kit.Item{Label: choice.Meaning, Detail: "--" + doubt.Flag + " " + choice.Value, Tone: look.Faint, Do: func() kit.Next {
			next, err := answer(choice.Value)
			if err != nil {
				return kit.Push(kit.ShowError(title, err))
			}
			return next
		}})
	}
	if doubt.Other == "" {
		return menu
	}
	menu.Items = append(menu.Items, kit.Item{Label: "Another value…", Do: func() kit.Next {
		field := &kit.Field{Label: doubt.Other, Required: true}
		form := kit.NewForm(title, []*kit.Field{field}, func() (kit.Next, error) {
			next, err := answer(field.Text())
			return kit.Pop().Then(next), field.Fault(err)
		})
		form.Intro = menu.Intro
		return kit.Push(form)
	}})
	return menu
}
