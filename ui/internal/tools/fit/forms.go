package fit

import (
	"cmp"
	"path/filepath"
	"slices"

	"example.com/xpscal/calc/fit"
	"example.com/xpscal/ui/internal/document"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
	"example.com/xpscal/ui/internal/tools/analysis"
	"example.com/xpscal/ui/internal/typed"
)

const (
	dateHint  = "YYYY-MM-DD, or YYYY-MM-DD HH:MM. It chooses the calibration."
	shapeHint = "Sum, product and voigt mix a Gaussian with a Lorentzian. Asymmetric and la suit metals."
)

var roleLabels = map[fit.Role]string{
	fit.BE: "Position, eV", fit.FWHM: "FWHM, eV", fit.Area: "Area", fit.Mix: "Lorentzian mix, 0 to 1",
	fit.Asymmetry: "Asymmetry", fit.Alpha: "Alpha, high-energy side", fit.Beta: "Beta, low-energy side",
}

func (e *editor) editPeak() kit.Next {
	index := e.bench.Selected
	peak := e.model.Peaks[index]
	name := &kit.Field{Label: "Name", Value: peak.Name, Required: true, Hint: "Links, sums and ratios use it."}
	shape := &kit.Field{Label: "Shape", Value: string(peak.Shape), Choices: analysis.Choices(fit.Shapes()), Hint: shapeHint}
	rsf, readRSF := analysis.RSFField(peak.RSF)
	var parameters []*kit.Field
	for _, role := range fit.Roles() {
		parameters = append(parameters, &kit.Field{
			Label: roleLabels[role], Value: formatParameter(*peak.Parameter(role)), Hint: parameterHelp,
			Required: role == fit.BE,
			Hidden:   func() bool { return !slices.Contains(fit.Shape(shape.Value).Roles(), role) },
		})
	}
	return kit.Push(kit.NewForm(title+" · peak", slices.Concat([]*kit.Field{name, shape}, parameters, []*kit.Field{rsf}), func() (_ kit.Next, err error) {
		edited := fit.Peak{Name: name.Text(), Shape: fit.Shape(shape.Value)}
		if edited.RSF, err = readRSF(); err != nil {
			return kit.Stay(), err
		}
		for _, role := range edited.Shape.Roles() {
			if *edited.Parameter(role), err = parseParameter(parameters[role].Text(), Names(e.model)); err != nil {
				return kit.Stay(), parameters[role].Fault(err)
			}
		}
		model := replaced(e.model, index, edited)
		if err := check(model); err != nil {
			return kit.Stay(), err
		}
		e.model = model
		return kit.Pop(), nil
	}))
}

// replaced swaps in an edited peak. Links follow its name, and a shared
// form is given up when the shapes no longer agree.
func replaced(model fit.Model, index int, edited fit.Peak) fit.Model {
	old := model.Peaks[index]
	model.Peaks = slices.Clone(model.Peaks)
	model.Peaks[index] = edited
	for i := range model.Peaks {
		peak := &model.Peaks[i]
		for _, role := range fit.Roles() {
			p := peak.Parameter(role)
			if p.Link == old.Name {
				p.Link = edited.Name
			}
			leader := model.Index(p.Link)
			reshaped := old.Shape != edited.Shape && (i == index || leader == index)
			if role >= fit.Mix && reshaped && leader >= 0 && model.Peaks[leader].Shape != peak.Shape {
				*p = fit.Parameter{}
			}
		}
	}
	return model
}

func (e *editor) options() kit.Next {
	background := &kit.Field{Label: "Background", Value: string(e.model.Background), Choices: analysis.Choices(fit.Backgrounds()), Hint: "It is fitted together with the peaks."}
	constant := analysis.TougaardField(e.model.TougaardC, func() bool { return background.Value == string(fit.Tougaard) })
	limits := &kit.Field{Label: "Range, eV", Value: analysis.Range(e.model.Low, e.model.High), Hint: "LOW:HIGH. Empty: 5 eV or 4 FWHM beyond the peaks."}
	setup := e.scale.field(e.env)
	date := &kit.Field{Label: "Taken on", Value: e.scale.date, Hint: dateHint + " Empty: as the file says.", Hidden: func() bool { return setup.Choice() == 0 }}
	shared, readShared := e.settings.Fields(Names(e.model))
	return kit.Push(kit.NewForm(title+" · options", append([]*kit.Field{background, constant, limits, setup, date}, shared...), func() (kit.Next, error) {
		var scale scaleChoice
		if setup.Choice() > 0 {
			scale = scaleChoice{setup: setup.Value, date: date.Text()}
		}
		low, high, err := analysis.RangeField(limits)
		if _, dateErr := typed.Date(scale.date, e.env.Now()); scale.date != "" {
			err = cmp.Or(err, date.Fault(dateErr))
		}
		tougaardC, constantErr := constant.Number()
		if err = cmp.Or(err, constantErr, readShared()); err != nil {
			return kit.Stay(), err
		}
		e.model.Background = fit.Background(background.Value)
		e.model.TougaardC = tougaardC
		e.model.Low, e.model.High = low, high
		e.scale = scale
		return kit.Pop(), nil
	}))
}

func (e *editor) askDate() kit.Next {
	date := &kit.Field{Label: "Taken on", Required: true, Hint: dateHint}
	form := kit.NewForm(title+" · date", []*kit.Field{date}, func() (kit.Next, error) {
		if _, err := typed.Date(date.Text(), e.env.Now()); err != nil {
			return kit.Stay(), date.Fault(err)
		}
		e.scale.date = date.Text()
		return kit.Pop().Then(e.run()), nil
	})
	form.Intro = "The file does not say when the spectrum was taken."
	return kit.Push(form)
}

func saveKey(model fit.Model) kit.Key {
	return kit.Key{Press: "w", Help: "save model", Do: func() kit.Next {
		name := &kit.Field{Label: "File", Value: "model.toml", Required: true, Path: kit.FilePath,
			Hint: "A new file. Load it here, or give it to xpscal fit --model."}
		form := kit.NewForm(title+" · save the model", []*kit.Field{name}, func() (kit.Next, error) {
			path, err := filepath.Abs(name.Text())
			if err == nil {
				err = saveModel(path, model)
			}
			if err != nil {
				return kit.Stay(), name.Fault(err)
			}
			return kit.Replace(kit.Show(document.Document{Title: title, Blocks: []document.Block{document.Verdict{Tone: look.Good, Text: "Saved as " + path}}})), nil
		})
		form.Action = "save"
		return kit.Push(form)
	}}
}
