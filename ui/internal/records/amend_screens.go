package records

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/describe"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/records/internal/ledger"
	"example.com/xpscal/ui/internal/setupflags"
)

func amendMenu(env *command.Env, history sessions.History) (kit.Screen, error) {
	list := func(history sessions.History) []kit.Item {
		isInUse := history.At(env.Now()).State != sessions.Retired
		return items(env, history,
			entry{
				applies: true,
				label:   "Withdraw a session…",
				hint:    "Take back a check, correction, import or repair that was a mistake. Nothing is erased.",
				open:    withdrawMenu,
			},
			entry{
				applies: len(history.Doubtful()) > 0,
				label:   "Accept a doubtful measurement…",
				hint:    "Let it count, with your reason on the record.",
				open:    acceptMenu,
			},
			entry{
				applies: true,
				label:   "Edit the setup…",
				hint:    "Add what was left unstated, or put right what was mistyped.",
				open:    editForm,
			},
			entry{
				applies: true,
				label:   "Rename the setup…",
				hint:    "It keeps all its records.",
				open:    renameForm,
			},
			entry{
				applies: isInUse,
				label:   "Retire the setup…",
				hint:    "For an instrument or a setting that is out of use.",
				open:    retireForm,
			},
			entry{
				applies: true,
				label:   "Spectrometer and foils…",
				hint:    "Join the setup to the others of its instrument, and state what the record prints.",
				open:    spectrometerForm,
			},
		)
	}
	return liveMenu{kit.NewMenu(ledger.Title("Put something right", history), list(history)...), history, list}, nil
}

// chooseSession lists the sessions that are offered, the latest first.
func chooseSession(
	title string, history sessions.History, isOffered func(int) bool, open func(sessions.Summary) kit.Screen,
) kit.Screen {
	menu := kit.NewMenu(ledger.Title(title, history))
	outcomes := describe.Outcomes(history)
	for _, session := range slices.Backward(history.Sessions) {
		if isOffered(session.Number) {
			outcome := outcomes[session.Number]
			menu.Items = append(menu.Items, kit.Item{
				Label:  sessionLabel(session),
				Detail: outcome.Text,
				Tone:   outcome.Tone,
				Hint:   "By " + session.Operator + ".",
				Do:     func() kit.Next { return kit.Replace(open(session)) },
			})
		}
	}
	return menu
}

func withdrawMenu(env *command.Env, history sessions.History) (kit.Screen, error) {
	withdrawals := history.Withdrawals()
	isStanding := func(number int) bool {
		_, isWithdrawn := withdrawals[number]
		return !isWithdrawn
	}
	return chooseSession("Withdraw a session", history, isStanding, func(target sessions.Summary) kit.Screen {
		return withdrawForm(env, history, target)
	}), nil
}

func reasonField(hint string) *kit.Field {
	return &kit.Field{Label: "Reason", Required: true, Hint: hint}
}

func withdrawForm(env *command.Env, history sessions.History, target sessions.Summary) kit.Screen {
	reason := reasonField("Such as: 84.97 was typed for 84.097.")
	operator := ledger.OperatorField(env)
	workFunction := &kit.Field{
		Label:    "Work function",
		Choices:  []string{"", wasChanged, wasUntouched},
		Required: true,
		Hint:     workFunctionQuestion + " If you are not sure, choose changed: the setup will then need a check.",
		Hidden:   func() bool { return !target.ChangesWorkFunction() },
	}
	title := ledger.Title(fmt.Sprintf("Withdraw session %d", target.Number), history)
	form := kit.NewForm(title, []*kit.Field{reason, workFunction, operator}, func() (kit.Next, error) {
		_, doc, err := withdraw(env, history, operator.Text(), sessions.Withdrawal{
			Session:               target.Number,
			Reason:                reason.Text(),
			WorkFunctionUntouched: workFunction.Value == wasUntouched,
		})
		return kit.Replace(kit.Show(doc)), err
	})
	form.Intro = fmt.Sprintf("The %s of %s will no longer count. It stays in the log, with your name and reason.",
		describe.Kind(target.Kind), dated(target))
	form.Action = "withdraw it"
	return form
}

func acceptMenu(env *command.Env, history sessions.History) (kit.Screen, error) {
	doubtful := history.Doubtful()
	isDoubtful := func(number int) bool { return slices.Contains(doubtful, number) }
	return chooseSession("Accept a doubtful measurement", history, isDoubtful, func(target sessions.Summary) kit.Screen {
		reason := reasonField("Why the measurement can be trusted all the same. The record prints it.")
		operator := ledger.OperatorField(env)
		title := ledger.Title(fmt.Sprintf("Accept session %d", target.Number), history)
		form := kit.NewForm(title, []*kit.Field{reason, operator}, func() (kit.Next, error) {
			_, doc, err := accept(env, history, operator.Text(), target.Number, reason.Text())
			return kit.Replace(kit.Show(doc)), err
		})
		form.Lead = describe.SessionDoubts(history, target.Number)
		form.Action = "accept it"
		return form
	}), nil
}

// changeForm asks for a change of the setup, and who makes it.
func changeForm(env *command.Env, history sessions.History, title string, fields []*kit.Field,
	record func(sessions.Request, string) (*sessions.Session, error),
) *kit.Form {
	reason := &kit.Field{Label: "Reason", Hint: "It goes on the record."}
	operator := ledger.OperatorField(env)
	return kit.NewForm(ledger.Title(title, history), append(fields, reason, operator), func() (kit.Next, error) {
		session, err := record(ledger.Request(history, operator.Text()), reason.Text())
		if err != nil {
			return kit.Stay(), err
		}
		_, doc := changeOf(session)
		return kit.Replace(kit.Show(doc)), nil
	})
}

func numberField(label string, value float64) *kit.Field {
	field := &kit.Field{Label: label}
	if value != 0 {
		field.Value = strconv.FormatFloat(value, 'f', -1, 64)
	}
	return field
}

// editFields hold what a setup says about itself.
type editFields struct {
	was                                  sessions.Setup
	source, lens, positioning            *kit.Field
	delta, pass, ratio, resolution, tilt *kit.Field
}

func newEditFields(setup sessions.Setup) editFields {
	f := editFields{
		was:         setup,
		source:      &kit.Field{Label: "X-ray source", Value: string(setup.Source)},
		delta:       numberField("Tolerance δ, eV", setup.Delta),
		pass:        numberField("Pass energy, eV", setup.PassEnergy),
		ratio:       numberField("Retard ratio", setup.RetardRatio),
		resolution:  numberField("Resolution, eV", setup.Resolution),
		tilt:        &kit.Field{Label: "Emission angle, °"},
		lens:        &kit.Field{Label: "Lens and apertures", Value: setup.Lens},
		positioning: &kit.Field{Label: "Positioning routine", Value: setup.Positioning},
	}
	for _, source := range calc.Sources() {
		f.source.Choices = append(f.source.Choices, string(source))
	}
	if setup.EmissionAngle != nil {
		f.tilt.Value = strconv.FormatFloat(*setup.EmissionAngle, 'f', -1, 64)
	}
	f.delta.Hint = "A new δ holds from now on."
	return f
}

func (f editFields) list() []*kit.Field {
	return []*kit.Field{f.source, f.delta, f.pass, f.ratio, f.lens, f.resolution, f.tilt, f.positioning}
}

func (f editFields) changes() (sessions.Setup, error) {
	changes := sessions.Setup{Source: calc.Source(f.source.Value), Lens: f.lens.Text(), Positioning: f.positioning.Text()}
	var errs [5]error
	changes.Delta, errs[0] = f.delta.Number()
	changes.PassEnergy, errs[1] = f.pass.Number()
	changes.RetardRatio, errs[2] = f.ratio.Number()
	changes.Resolution, errs[3] = f.resolution.Number()
	changes.EmissionAngle, errs[4] = f.tilt.OptionalNumber()
	if changes.Delta == f.was.Delta {
		// A δ that is stated again would outlast the withdrawal of the session that set it.
		changes.Delta = 0
	}
	return changes, cmp.Or(errs[:]...)
}

func editForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	fields := newEditFields(history.At(env.Now()).Setup)
	form := changeForm(env, history, "Edit the setup", fields.list(),
		func(request sessions.Request, reason string) (*sessions.Session, error) {
			changes, err := fields.changes()
			if err != nil {
				return nil, err
			}
			return ledger.Store(env).EditSetup(request, changes, reason)
		})
	form.Intro = "Put right what was mistyped. For other settings on the instrument, make a new setup."
	form.Action = "save"
	return form, nil
}

func spectrometerForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	store := ledger.Store(env)
	known, err := store.Spectrometers()
	if err != nil {
		return nil, err
	}
	fields := setupflags.NewSpectrometerFields(history.Setup().Spectrometer, known)
	record := func(request sessions.Request, reason string) (*sessions.Session, error) {
		changes, err := fields.Changes()
		if err != nil {
			return nil, err
		}
		return store.EditSetup(request, sessions.Setup{Spectrometer: changes}, reason)
	}
	form := changeForm(env, history, "Spectrometer and foils", fields.List(), record)
	form.Intro = "What you state here holds for every setup of that spectrometer."
	form.Action = "save"
	return form, nil
}

func renameForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	name := &kit.Field{Label: "New name", Required: true, Hint: "Scripts that use the old name must be changed too."}
	form := changeForm(env, history, "Rename the setup", []*kit.Field{name},
		func(request sessions.Request, reason string) (*sessions.Session, error) {
			return ledger.Store(env).EditSetup(request, sessions.Setup{Name: name.Text()}, reason)
		})
	form.Action = "rename"
	return form, nil
}

func retireForm(env *command.Env, history sessions.History) (kit.Screen, error) {
	sure := &kit.Field{
		Label:    "Take it out of use",
		Choices:  []string{"", "yes"},
		Required: true,
		Hint:     "Choose yes, or press Esc.",
	}
	form := changeForm(env, history, "Retire the setup", []*kit.Field{sure}, ledger.Store(env).RetireSetup)
	form.Intro = "A retired setup asks for no more checks. Its records stay, and earlier spectra can still be corrected."
	form.Action = "retire it"
	return form, nil
}
