package budget

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/export"
	"example.com/xpscal/ui/internal/input"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/typed"
)

// Menu offers what applies to a setup. Without σR and ε that is the form alone.
func Menu(env *command.Env, history sessions.History) (kit.Screen, error) {
	now := env.Now()
	standing, ownErr := standingOf(history, now)
	menu := kit.NewMenu(ledger.Title("Uncertainty", history))
	add := func(applies bool, label, hint string, open ledger.Opener) {
		if applies {
			menu.Items = append(menu.Items, ledger.Item(env, history, label, hint, open))
		}
	}
	_, lightErr := history.Light(now)
	checked := ownErr == nil && standing.Check != nil
	add(ownErr == nil, "Budget, and what to quote",
		"This setup's Table 2, and a sentence for your paper in each of four cases.", ownBudget)
	add(true, "Budget for other figures…", "Try another δ, m or drift rate, or give the scatter of your own peak.",
		budgetForm)
	add(len(history.Photons(now)) > 0, "Photon energy",
		"The monochromator's effective hν, its chart and its uncertainty.", PhotonScreen)
	add(checked && lightErr == nil, "Auger energies…",
		"An Auger kinetic energy and a modified Auger parameter, from measured peaks.", augerForm)
	add(checked, "Test linearity on another metal…", "Hold a secondary standard against the last check.", linearityForm)
	if checked && errors.Is(lightErr, sessions.ErrNoPhoton) {
		menu.Intro = "Auger energies need the monochromator's photon energy: add the Cu L3VV scan to a routine check."
	}
	return menu, nil
}

func ownBudget(env *command.Env, history sessions.History) (kit.Screen, error) {
	standing, err := standingOf(history, env.Now())
	if err != nil {
		return nil, err
	}
	return inputsOf(standing).screen()
}

func (in inputs) screen() (kit.Screen, error) {
	r, err := in.work()
	if err != nil {
		return nil, err
	}
	doc := in.document(r)
	return export.Show(doc, doc.Title), nil
}

// figureField shows a figure rounded, and keeps all of it unless it is retyped.
type figureField struct {
	*kit.Field
	shown string
	into  *float64
}

func figure(label, hint string, into *float64, known bool) figureField {
	field := figureField{Field: &kit.Field{Label: label, Hint: hint, Required: true}, into: into}
	if known {
		field.shown = strconv.FormatFloat(math.Round(*into*1e4)/1e4, 'f', -1, 64)
		field.Value = field.shown
	}
	return field
}

func budgetForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	start := inputs{delta: history.Setup().Delta}
	standing, err := standingOf(history, env.Now())
	if err == nil {
		start = inputsOf(standing)
	}
	in := start
	figures := []figureField{
		figure("Tolerance δ, eV", "How far from true the scale may ever be.", &in.delta, true),
		figure("Repeatability σR, eV", "The scatter of one measurement of a foil.", &in.SigmaR, err == nil),
		figure("Linearity error ε, eV", "How far the middle line is from a straight scale.", &in.Epsilon, err == nil),
	}
	m := &kit.Field{
		Label:   "m",
		Choices: []string{"least allowed", "1", "2"},
		Hint:    "How often each line is measured in a check.",
	}
	if start.m > start.Repeats(start.delta) {
		m.Value = m.Choices[start.m]
	}
	rate := &kit.Field{Label: "Drift, eV per month", Hint: "Leave it empty if it is not known."}
	if start.rate != nil {
		rate.Value = fmt.Sprintf("%.4f", *start.rate)
	}
	observed := rate.Value
	sigma := &kit.Field{
		Label: "Your peak's σRnew, eV",
		Hint:  "The scatter of the peak that you will quote. Leave it empty to take σR.",
	}
	count := &kit.Field{Label: "Measurements of it", Required: true, Hidden: func() bool { return sigma.Text() == "" }}
	fields := []*kit.Field{figures[0].Field, figures[1].Field, figures[2].Field, m, rate, sigma, count}
	return kit.NewForm(ledger.Title("Budget for other figures", history), fields, func() (kit.Next, error) {
		in = start
		var rateErr, peakErr error
		in.m = m.Choice()
		if rate.Text() != observed {
			in.rate, rateErr = rate.OptionalNumber()
		}
		in.peak, peakErr = readPeak(sigma, count)
		if err := cmp.Or(readFigures(figures), rateErr, peakErr); err != nil {
			return kit.Stay(), err
		}
		screen, err := in.screen()
		return kit.Push(screen), err
	}), nil
}

func readFigures(figures []figureField) (err error) {
	for _, figure := range figures {
		if figure.Text() != figure.shown && err == nil {
			*figure.into, err = figure.Number()
		}
	}
	return err
}

func readPeak(sigma, count *kit.Field) (calc.NewPeak, error) {
	scatter, sigmaErr := sigma.Number()
	times, err := count.Number()
	if err == nil && (times != math.Trunc(times) || times > 1e6) {
		err = count.Fault(errors.New("give a whole number"))
	}
	return calc.NewPeak{Sigma: scatter, Count: int(times)}, cmp.Or(sigmaErr, err)
}

// PhotonScreen shows the effective photon energy and its chart.
func PhotonScreen(env *command.Env, history sessions.History) (kit.Screen, error) {
	_, doc, err := photon(history, env.Now())
	return export.Show(doc, doc.Title), err
}

func augerForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	augerPeak := &kit.Field{
		Label:    "Auger peak, eV",
		Required: true,
		Hint:     "Its place on the binding-energy scale, not its kinetic energy.",
	}
	photoelectron := &kit.Field{
		Label: "Photoelectron peak, eV",
		Hint:  "Of the same element. It is needed for the modified Auger parameter.",
	}
	state := &kit.Field{
		Label:   "These energies are",
		Choices: []string{"as measured", "already corrected"},
		Hint:    "Energies as measured are corrected first.",
	}
	date := ledger.DateField("Measured on")
	fields := []*kit.Field{augerPeak, photoelectron, state, date}
	return kit.NewForm(ledger.Title("Auger energies", history), fields, func() (kit.Next, error) {
		first, firstErr := augerPeak.Number()
		second, secondErr := photoelectron.OptionalNumber()
		when, dateErr := typed.Past(date.Text(), env.Now())
		if err := cmp.Or(firstErr, secondErr, date.Fault(dateErr)); err != nil {
			return kit.Stay(), err
		}
		r, err := augerFor(history, when, 0, peaks{first, second}, state.Choice() == 1)
		doc := r.document()
		return kit.Push(export.Show(doc, doc.Title)), err
	}), nil
}

func linearityForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	title := ledger.Title("Test linearity", history)
	name := &kit.Field{Label: "Line", Required: true, Hint: "Such as Pd 3d5/2, on a clean foil of the pure metal."}
	reference := &kit.Field{
		Label:    "Reference energy, eV",
		Required: true,
		Hint:     "From a source that you trust. Any error in it shows as non-linearity.",
	}
	from := &kit.Field{Label: "Position", Choices: []string{"typed", "from a file"}}
	measured := &kit.Field{
		Label:    "Measured, eV",
		Required: true,
		Hint:     "As measured today, with no correction.",
		Hidden:   func() bool { return from.Choice() == 1 },
	}
	operator := ledger.OperatorField(env)
	record := func(point sessions.Secondary) (kit.Next, error) {
		_, doc, err := linearity(env, history, ledger.Request(history, operator.Text()), []sessions.Secondary{point})
		return kit.Replace(kit.Show(doc)), err
	}
	form := kit.NewForm(title, []*kit.Field{name, reference, from, measured, operator}, func() (kit.Next, error) {
		energy, referenceErr := reference.Number()
		position, err := measured.Number()
		if err = cmp.Or(referenceErr, err); err != nil {
			return kit.Stay(), err
		}
		point := sessions.Secondary{Name: name.Text(), Reference: energy, Measured: position}
		if from.Choice() == 0 {
			return record(point)
		}
		return kit.Push(input.Pick(title, ".", formats.Options{}, func(spectrum instrument.Spectrum) (kit.Next, error) {
			point.Spectrum = &spectrum
			next, err := record(point)
			return kit.Pop().Then(next), err
		})), nil
	})
	form.Intro = "Measure the line on the day of a check, so that drift does not pass for non-linearity. " +
		"The result is logged."
	return form, nil
}
