package guide

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/setupflags"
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

	spectrometer *setupflags.SpectrometerFields
	// spectrometers are those that other setups belong to.
	spectrometers []sessions.Spectrometer
}

func (f *setupFields) list() []*kit.Field {
	return slices.Concat(
		[]*kit.Field{&f.name, &f.source, &f.mode, &f.pass, &f.ratio, &f.delta, &f.operator},
		[]*kit.Field{&f.lens, &f.resolution, &f.angle, &f.positioning},
		[]*kit.Field{&f.method, &f.smooth, &f.middle, &f.known, &f.sigma, &f.epsilon},
		f.spectrometer.List())
}

func number(value float64) string {
	if value == 0 {
		return ""
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

func required(label, hint string) kit.Field {
	return kit.Field{Label: label, Hint: hint, Required: true}
}

func optional(label, hint string) kit.Field { return kit.Field{Label: label, Hint: hint} }

func oneOf(label, hint string, choices ...string) kit.Field {
	return kit.Field{Label: label, Hint: hint, Choices: choices}
}

func newSetupFields() *setupFields {
	f := &setupFields{
		name:     required("Name", "Something you will recognise, such as K-Alpha PE20."),
		operator: required("Your name", "It goes into the log and onto the report."),
		source:   required("X-ray source", "Choose mono Al if there is a monochromator; it needs a silver foil too."),
		mode:     oneOf("Analyser mode", "Fixed pass energy (FAT or CAE) is the usual mode.", passMode, retardMode),
		pass:     required("Pass energy, eV", "The one that you use for narrow scans. It must be under 200 eV."),
		ratio:    required("Retard ratio", "It must be at least 10."),
		delta: required("Tolerance δ, eV", "How far off you can allow an energy to be; above 0.03. "+
			"Start with 0.1: you can raise it if the instrument cannot meet it."),

		lens:        optional("Lens and apertures", "Optional, but the calibration holds only for these."),
		resolution:  optional("Resolution, eV", "Optional. It must be 1.5 eV or better."),
		angle:       optional("Emission angle, °", "From the surface normal. It must be 0° to 56°."),
		positioning: optional("Positioning routine", "The name of the written routine by which you position every sample."),

		method: oneOf("Peak method", "How the top of a peak is found (8.8.1). The parabola is the usual choice."),
		smooth: oneOf("Smooth first", "Savitzky–Golay, over no more than half the peak's width.", no, yes),
		middle: oneOf("Middle line", "It tests linearity. Cu L3VV needs no third foil.", calc.CuLVV.Name(), calc.Ag3d5.Name()),

		known:   oneOf("σR and ε known", "Say yes only if seven rounds were already done for these very settings.", no, yes),
		sigma:   required("σR, eV", "The repeatability standard deviation (8.8)."),
		epsilon: required("ε, eV", "The linearity error (8.9)."),
	}
	// The source has no default, so that it cannot be passed over.
	f.source.Choices = []string{""}
	for _, source := range calc.Sources() {
		f.source.Choices = append(f.source.Choices, source.Name())
	}
	for _, method := range peak.Methods() {
		f.method.Choices = append(f.method.Choices, string(method))
	}
	f.pass.Hidden = func() bool { return f.mode.Value == retardMode }
	f.ratio.Hidden = func() bool { return f.mode.Value != retardMode }
	f.smooth.Hidden = func() bool { return f.method.Value != string(peak.Chords) }
	f.middle.Hidden = func() bool { return f.source.Value == "" || f.source.Value == calc.MonoAl.Name() }
	f.sigma.Hidden = func() bool { return f.known.Value != yes }
	f.epsilon.Hidden = f.sigma.Hidden
	return f
}

// offer fills in what a request has stated already.
func (f *setupFields) offer(request sessions.Request) {
	setup := request.Setup
	f.name.Value = setup.Name
	f.operator.Value = request.Operator
	f.source.Value = setup.Source.Name()
	f.pass.Value = number(setup.PassEnergy)
	f.ratio.Value = number(setup.RetardRatio)
	f.delta.Value = number(cmp.Or(setup.Delta, calc.SuggestedDelta))
	f.lens.Value = setup.Lens
	f.resolution.Value = number(setup.Resolution)
	f.positioning.Value = setup.Positioning
	f.method.Value = string(setup.Method)
	if setup.RetardRatio != 0 {
		f.mode.Value = retardMode
	}
	if setup.EmissionAngle != nil {
		f.angle.Value = fmt.Sprint(*setup.EmissionAngle)
	}
	if setup.Smooth {
		f.smooth.Value = yes
	}
	if setup.Middle != "" {
		f.middle.Value = setup.Middle.Name()
	}
	if known := request.Precision; known != nil {
		f.known.Value = yes
		f.sigma.Value = fmt.Sprint(known.SigmaR)
		f.epsilon.Value = fmt.Sprint(known.Epsilon)
	}
}

// readNumber stores a field's number, and blames the field if check refuses it.
func readNumber(field *kit.Field, into *float64, check func(float64) error) error {
	value, err := field.Number()
	if err != nil {
		return err
	}
	*into = value
	return field.Fault(check(value))
}

// readSetup blames the first field that is out of scope.
func (f *setupFields) readSetup(setup *sessions.Setup) error {
	setup.Name = f.name.Text()
	setup.Source = calc.Sources()[f.source.Choice()-1]
	setup.Lens = f.lens.Text()
	setup.Positioning = f.positioning.Text()
	setup.Method = peak.Method(f.method.Value)
	setup.Smooth = !f.smooth.Hidden() && f.smooth.Value == yes
	setup.Middle = setup.Source.MiddleLine()
	if f.middle.Value == calc.Ag3d5.Name() {
		setup.Middle = calc.Ag3d5
	}
	var angle float64
	setup.EmissionAngle = nil
	if f.angle.Text() != "" {
		setup.EmissionAngle = &angle
	}
	spectrometer, spectrometerErr := f.spectrometer.Read()
	setup.Spectrometer = spectrometer
	return cmp.Or(
		f.name.Fault(sessions.CheckName(setup.Name)),
		readNumber(&f.pass, &setup.PassEnergy, calc.CheckPassEnergy),
		readNumber(&f.ratio, &setup.RetardRatio, calc.CheckRetardRatio),
		readNumber(&f.delta, &setup.Delta, calc.CheckDelta),
		readNumber(&f.resolution, &setup.Resolution, calc.CheckResolution),
		readNumber(&f.angle, &angle, calc.CheckEmissionAngle),
		spectrometerErr)
}

// read fills in a request: for a full calibration, or for a check when σR and ε are known.
func (f *setupFields) read(request *sessions.Request) error {
	request.Kind = sessions.KindCalibration
	request.Precision = nil
	request.Operator = f.operator.Text()
	if err := f.readSetup(&request.Setup); err != nil || f.known.Value != yes {
		return err
	}
	sigma, sigmaErr := f.sigma.Number()
	epsilon, epsilonErr := f.epsilon.Number()
	request.Kind = sessions.KindCheck
	request.Precision = &calc.Precision{SigmaR: sigma, Epsilon: epsilon}
	return cmp.Or(sigmaErr, epsilonErr, f.sigma.Fault(request.Precision.Check(request.Setup.Delta)))
}

// draftFor brings back a form that was left with Esc, unless its setup has been made since.
func (g *Guide) draftFor(request sessions.Request) *setupFields {
	if g.draft != nil {
		made := g.history(sessions.Request{Setup: sessions.Setup{Name: g.draft.name.Text()}})
		if len(made.Sessions) == 0 {
			return g.draft
		}
	}
	request.Operator = cmp.Or(request.Operator, g.Env.Operator)
	g.draft = newSetupFields()
	g.draft.offer(request)
	// Begin reports a folder that cannot be read.
	g.draft.spectrometers, _ = g.Store.Spectrometers()
	g.draft.spectrometer = setupflags.NewSpectrometerFields(request.Setup.Spectrometer, g.draft.spectrometers)
	return g.draft
}

func (g *Guide) setupForm(request sessions.Request) kit.Screen {
	fields := g.draftFor(request)
	create := func() kit.Next {
		g.Env.Operator = request.Operator
		if request.Setup.Connection.Instrument != "" {
			return kit.Replace(g.begin(request))
		}
		return kit.Push(g.connectThen(request, kit.Pop()))
	}
	var form *kit.Form
	form = kit.NewForm("New setup (8.4)", fields.list(), func() (kit.Next, error) {
		if err := fields.read(&request); err != nil {
			return kit.Stay(), err
		}
		if taken, _ := g.Store.HistoryOf(request.Setup.Name, false); len(taken.Sessions) > 0 {
			return kit.Stay(), fields.name.Fault(errors.New("there is a setup of that name already"))
		}
		return kit.Push(review(request, form, fields, create)), nil
	})
	form.Intro = "A setup is one instrument with one X-ray source and one set of analyser settings. " +
		"Each setup is calibrated on its own."
	return form
}
