package guide

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/kit"
)

const (
	no  = "no"
	yes = "yes"

	passMode   = "fixed pass energy"
	retardMode = "fixed retard ratio"
)

// setupFields is the form that defines a setup (8.4).
type setupFields struct {
	name, operator, source, mode, pass, ratio, delta kit.Field
	lens, resolution, angle, positioning             kit.Field
	method, smooth, middle, known, sigma, epsilon    kit.Field
}

func number(value float64) string {
	if value == 0 {
		return ""
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

func newSetupFields(setup sessions.Setup, operator string) *setupFields {
	f := &setupFields{
		name:        kit.Field{Label: "Name", Value: setup.Name, Required: true, Hint: "Something you will recognise, such as K-Alpha PE20."},
		operator:    kit.Field{Label: "Your name", Value: operator, Required: true, Hint: "It goes into the log and onto the report."},
		source:      kit.Field{Label: "X-ray source", Value: setup.Source.Name(), Choices: []string{""}, Required: true, Hint: "Choose mono Al if there is a monochromator; it needs a silver foil too."},
		mode:        kit.Field{Label: "Analyser mode", Choices: []string{passMode, retardMode}, Hint: "Fixed pass energy (FAT or CAE) is the usual mode."},
		pass:        kit.Field{Label: "Pass energy, eV", Value: number(setup.PassEnergy), Required: true, Hint: "The one that you use for narrow scans. It must be under 200 eV."},
		ratio:       kit.Field{Label: "Retard ratio", Value: number(setup.RetardRatio), Required: true, Hint: "It must be at least 10."},
		delta:       kit.Field{Label: "Tolerance δ, eV", Value: number(cmp.Or(setup.Delta, calc.SuggestedDelta)), Required: true, Hint: "How far off you can allow an energy to be; above 0.03. Start with 0.1: you can raise it if the instrument cannot meet it."},
		lens:        kit.Field{Label: "Lens and apertures", Value: setup.Lens, Hint: "Optional, but the calibration holds only for these."},
		resolution:  kit.Field{Label: "Resolution, eV", Value: number(setup.Resolution), Hint: "Optional. It must be 1.5 eV or better."},
		angle:       kit.Field{Label: "Emission angle, °", Hint: "From the surface normal. It must be 0° to 56°."},
		positioning: kit.Field{Label: "Positioning routine", Value: setup.Positioning, Hint: "The name of the written routine by which you position every sample."},
		method:      kit.Field{Label: "Peak method", Value: string(setup.Method), Hint: "How the top of a peak is found (8.8.1). The parabola is the usual choice."},
		smooth:      kit.Field{Label: "Smooth first", Choices: []string{no, yes}, Hint: "Savitzky–Golay, over no more than half the peak's width."},
		middle:      kit.Field{Label: "Middle line", Choices: []string{calc.CuLVV.Name(), calc.Ag3d5.Name()}, Hint: "It tests linearity. Cu L3VV needs no third foil."},
		known:       kit.Field{Label: "σR and ε known", Choices: []string{no, yes}, Hint: "Say yes only if seven rounds were already done for these very settings."},
		sigma:       kit.Field{Label: "σR, eV", Required: true, Hint: "The repeatability standard deviation (8.8)."},
		epsilon:     kit.Field{Label: "ε, eV", Required: true, Hint: "The linearity error (8.9)."},
	}
	for _, source := range calc.Sources() {
		f.source.Choices = append(f.source.Choices, source.Name())
	}
	for _, method := range peak.Methods() {
		f.method.Choices = append(f.method.Choices, string(method))
	}
	if setup.RetardRatio != 0 {
		f.mode.Value = retardMode
	}
	if setup.EmissionAngle != nil {
		f.angle.Value = fmt.Sprint(*setup.EmissionAngle)
	}
	f.pass.Hidden = func() bool { return f.mode.Value == retardMode }
	f.ratio.Hidden = func() bool { return f.mode.Value != retardMode }
	f.smooth.Hidden = func() bool { return f.method.Value != string(peak.Chords) }
	f.middle.Hidden = func() bool { return f.source.Value == "" || f.source.Value == calc.MonoAl.Name() }
	f.sigma.Hidden = func() bool { return f.known.Value != yes }
	f.epsilon.Hidden = f.sigma.Hidden
	return f
}

func (f *setupFields) list() []*kit.Field {
	return []*kit.Field{
		&f.name, &f.source, &f.mode, &f.pass, &f.ratio, &f.delta, &f.operator, &f.lens, &f.resolution, &f.angle, &f.positioning,
		&f.method, &f.smooth, &f.middle, &f.known, &f.sigma, &f.epsilon,
	}
}

// read fills in a request, and blames the first field that is out of scope.
func (f *setupFields) read(request *sessions.Request) error {
	setup := &request.Setup
	setup.Name, setup.Lens, setup.Positioning = f.name.Text(), f.lens.Text(), f.positioning.Text()
	setup.Source, setup.Method = calc.Sources()[f.source.Choice()-1], peak.Method(f.method.Value)
	setup.Smooth, setup.Middle = !f.smooth.Hidden() && f.smooth.Value == yes, setup.Source.MiddleLine()
	if f.middle.Value == calc.Ag3d5.Name() {
		setup.Middle = calc.Ag3d5
	}
	var angle float64
	var precision calc.Precision
	checked := func(field *kit.Field, into *float64, check func(float64) error) (err error) {
		if *into, err = field.Number(); err != nil || check == nil {
			return err
		}
		return field.Fault(check(*into))
	}
	err := cmp.Or(f.name.Fault(sessions.CheckName(setup.Name)),
		checked(&f.pass, &setup.PassEnergy, calc.CheckPassEnergy), checked(&f.ratio, &setup.RetardRatio, calc.CheckRetardRatio),
		checked(&f.delta, &setup.Delta, calc.CheckDelta), checked(&f.resolution, &setup.Resolution, calc.CheckResolution),
		checked(&f.angle, &angle, calc.CheckEmissionAngle), checked(&f.sigma, &precision.SigmaR, nil), checked(&f.epsilon, &precision.Epsilon, nil))
	if setup.EmissionAngle = nil; f.angle.Text() != "" {
		setup.EmissionAngle = &angle
	}
	if request.Kind, request.Precision = sessions.KindCalibration, nil; err == nil && f.known.Value == yes {
		request.Kind, request.Precision = sessions.KindCheck, &precision
		err = f.sigma.Fault(precision.Check(setup.Delta))
	}
	return err
}

func (g *Guide) setupForm(request sessions.Request) kit.Screen {
	// A form that was left with Esc comes back as it was.
	if g.draft == nil || len(g.history(sessions.Request{Setup: sessions.Setup{Name: g.draft.name.Text()}}).Sessions) > 0 {
		g.draft = newSetupFields(request.Setup, cmp.Or(request.Operator, g.Env.Operator))
	}
	fields := g.draft
	if known := request.Precision; known != nil {
		fields.known.Value, fields.sigma.Value, fields.epsilon.Value = yes, fmt.Sprint(known.SigmaR), fmt.Sprint(known.Epsilon)
	}
	var form *kit.Form
	form = kit.NewForm("New setup (8.4)", fields.list(), func() (kit.Next, error) {
		if err := fields.read(&request); err != nil {
			return kit.Stay(), err
		}
		if taken, _ := g.Store.HistoryOf(request.Setup.Name, false); len(taken.Sessions) > 0 {
			return kit.Stay(), fields.name.Fault(errors.New("there is a setup of that name already"))
		}
		request.Operator = fields.operator.Text()
		return kit.Push(review(request, form, fields, func() kit.Next {
			g.Env.Operator = request.Operator
			if request.Setup.Connection.Instrument != "" {
				return kit.Replace(g.begin(request))
			}
			return kit.Push(g.connectThen(request, kit.Pop()))
		})), nil
	})
	form.Intro = "A setup is one instrument with one X-ray source and one set of analyser settings. Each setup is calibrated on its own."
	return form
}
