package correct

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/typed"
)

// Menu offers to correct typed energies or a file.
func Menu(env *command.Env, history sessions.History) (kit.Screen, error) {
	menu := kit.NewMenu(ledger.Title("Correct", history),
		ledger.Item(env, history, "Energies that you type…", "Peak positions as the instrument gave them.", energiesForm),
		ledger.Item(env, history, "A file…",
			"Each region is corrected by its own date, and goes into a new VAMAS or CSV file.", filePicker))
	menu.Intro = "Apply the correction that was in force when something was measured."
	return menu, nil
}

func energiesForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	energies := &kit.Field{
		Label:    "Binding energies, eV",
		Required: true,
		Hint:     "As measured, with spaces between them: 284.92 532.10",
	}
	date := ledger.DateField("Measured on")
	form := kit.NewForm(ledger.Title("Correct energies", history), []*kit.Field{energies, date}, func() (kit.Next, error) {
		var measured []float64
		for word := range strings.FieldsSeq(energies.Text()) {
			energy, err := typed.Number(strings.TrimRight(word, ",;"))
			if err != nil {
				return kit.Stay(), energies.Fault(err)
			}
			measured = append(measured, energy)
		}
		when, err := typed.Past(date.Text(), env.Now())
		if err != nil {
			return kit.Stay(), date.Fault(err)
		}
		_, doc, err := correctEnergies(history, when, measured)
		return kit.Push(export.Show(doc, doc.Title)), date.Fault(err)
	})
	form.Action = "correct"
	return form, nil
}

func filePicker(env *command.Env, history sessions.History) (kit.Screen, error) {
	return input.PickFile(ledger.Title("Correct a file", history), ".",
		func(ref string, original formats.Original) (kit.Next, error) {
			from := sources{originals: []formats.Original{original}}
			_, err := prepare(history, from, dating{now: env.Now()})
			if undated := errors.Is(err, errNoDate); err == nil || undated {
				return kit.Push(fileForm(env, history, ref, from, undated)), nil
			}
			if len(original.Regions) > 1 {
				err = fmt.Errorf("%w. For one region alone, type %s#N", err, filepath.Base(ref))
			}
			return kit.Stay(), err
		}), nil
}

func fileForm(env *command.Env, history sessions.History, ref string, from sources, undated bool) kit.Screen {
	date := ledger.DateField("Measured on")
	date.Value = ""
	date.Hint = "The file does not say. " + date.Hint
	date.Hidden = func() bool { return !undated }
	out := &kit.Field{Label: "New file", Value: outName(ref), Required: true, Path: kit.FilePath,
		Hint: "End the name in .vms for VAMAS, or in .csv. No file is ever overwritten."}
	form := kit.NewForm(ledger.Title("Correct a file", history), []*kit.Field{date, out}, func() (kit.Next, error) {
		dates := dating{now: env.Now()}
		if undated {
			when, err := typed.Past(date.Text(), dates.now)
			if err != nil {
				return kit.Stay(), date.Fault(err)
			}
			dates.given = &when
		}
		f, err := prepare(history, from, dates)
		if err == nil {
			f.Out, err = typed.Path(out.Text())
		}
		if err != nil {
			return kit.Stay(), err
		}
		if err := f.write(history, env.Operator, dates.now); err != nil {
			return kit.Stay(), out.Fault(err)
		}
		doc := ledger.Page("Corrected spectra", history)
		doc.Add(f.blocks()...)
		return kit.Replace(kit.Show(doc)), nil
	})
	form.Intro = fmt.Sprintf("%s: %s. It stays as it is.", ref, describe.Count(len(from.measured()), "region"))
	form.Action = "write"
	return form
}
