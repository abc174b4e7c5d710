package compare

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/kit"
)

const energiesTitle = "Compare a binding energy"

func energiesScreen(env *command.Env) kit.Screen {
	return kit.Work(energiesTitle, "Reading the setups", func(context.Context) (kit.Screen, error) {
		store := sessions.Open(env.DataDir)
		histories, err := store.Histories()
		if err != nil {
			return nil, err
		}
		var names []string
		for _, history := range histories {
			if !slices.Contains(names, history.Name()) {
				names = append(names, history.Name())
			}
		}
		if len(names) < 2 {
			return nil, errors.New("this needs two calibrated setups in the data folder; for a result from elsewhere, go back and choose Two values")
		}
		return energiesForm(env, store, names), nil
	})
}

func energiesForm(env *command.Env, store *sessions.Store, names []string) kit.Screen {
	var sides [2][]*kit.Field
	for i, label := range []string{"First setup", "Second setup"} {
		sides[i] = []*kit.Field{
			{Label: label, Choices: names, Value: names[i]},
			{Label: "  Energy, eV", Required: true, Hint: "The position as the instrument gave it. The setup's correction is added for you."},
			{Label: "  Measured on", Value: "today", Hint: "Such as 2026-03-31, or 2026-03-31 14:30."},
		}
	}
	fresh := &kit.Field{Label: "Freshly calibrated", Choices: []string{"no", "yes"}, Hint: "Yes, if " + freshMeans + ". The uncertainty is then smaller."}
	form := kit.NewForm(energiesTitle, slices.Concat(sides[0], sides[1], []*kit.Field{fresh}), func() (kit.Next, error) {
		var peaks [2]peak
		for i, fields := range sides {
			measured, errEnergy := fields[1].Number()
			entered, errDate := newPeak(fields[0].Value, measured, fields[2].Text(), env.Now())
			if err := cmp.Or(errEnergy, fields[2].Fault(errDate)); err != nil {
				return kit.Stay(), err
			}
			peaks[i] = entered
		}
		_, doc, err := compareEnergies(store, peaks, fresh.Choice() == 1)
		if err != nil {
			return kit.Stay(), err
		}
		return kit.Push(export.Show(doc, "comparison")), nil
	})
	form.Action = "compare"
	return form
}
