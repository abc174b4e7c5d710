package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/xpscal/calc/compare"
	"example.com/xpscal/instrument/gauge"
	"example.com/xpscal/ui/internal/command"
	"example.com/xpscal/ui/internal/kit"
)

type recordFields struct {
	env                                              *command.Env
	spec, path, laboratory, system, cycle, name, run *kit.Field
	take, target, generated, u, count                *kit.Field
}

func newRecordFields(env *command.Env) recordFields {
	take := &kit.Field{Label: "Take", Choices: []string{"the background", "readings with gas"}, Hint: "Each run starts with its background, before the gas is let in."}
	noGas := func() bool { return take.Choice() == 0 }
	return recordFields{
		env:        env,
		spec:       &kit.Field{Label: "Controller", Required: true, Hint: "Such as tpg:/dev/ttyUSB0 or tpg:COM3."},
		path:       &kit.Field{Label: "Table", Value: "readings.csv", Required: true, Path: kit.FilePath, Hint: "Each reading is added to this file at once."},
		laboratory: &kit.Field{Label: "Laboratory", Required: true},
		system:     &kit.Field{Label: "System", Hint: "Only if the laboratory has several pressure standards."},
		cycle:      &kit.Field{Label: "Cycle", Value: "1", Required: true, Hint: "2 when the gauges have come back from the other laboratory."},
		name:       &kit.Field{Label: "Gauge", Required: true, Hint: "The transfer gauge's name, the same in both laboratories."},
		run:        &kit.Field{Label: "Run", Value: "1", Required: true, Hint: "The protocol needs three runs, on different days."},
		take:       take,
		target:     &kit.Field{Label: "Target, Pa", Required: true, Hidden: noGas, Hint: "Such as 3e-6."},
		generated:  &kit.Field{Label: "Generated, Pa", Required: true, Hidden: noGas, Hint: "What the standard generates. It must be within 10 % of the target."},
		u:          &kit.Field{Label: "u(generated), %", Hidden: noGas, Hint: "A standard uncertainty. It can also be given in the analysis."},
		count:      &kit.Field{Label: "Readings", Value: fmt.Sprint(usualCount), Required: true, Hint: "They are taken a second apart.", Hidden: noGas},
	}
}

func (f recordFields) form() kit.Screen {
	form := kit.NewForm("Take readings from a gauge",
		[]*kit.Field{f.spec, f.path, f.laboratory, f.system, f.cycle, f.name, f.run, f.take, f.target, f.generated, f.u, f.count},
		func() (kit.Next, error) {
			r, err := f.recording()
			r.now = f.env.Now
			return kit.Push(f.work(r)), err
		})
	form.Action = "read the gauge"
	return form
}

func (f recordFields) recording() (recording, error) {
	r := recording{path: f.path.Text(), spec: f.spec.Text(), background: f.take.Choice() == 0, count: 1, interval: usualInterval}
	r.Visit = compare.Visit{Laboratory: f.laboratory.Text(), System: f.system.Text(), Cycle: f.cycle.Text()}
	r.Run, r.Gauge = f.run.Text(), f.name.Text()
	var count float64
	var err error
	r.uPercent, err = f.u.OptionalNumber()
	err = cmp.Or(f.spec.Fault(gauge.Check(r.spec)), numbers([]*kit.Field{f.target, f.generated, f.count}, &r.Target, &r.Generated, &count), err)
	if !r.background {
		if r.count = int(count); float64(r.count) != count {
			err = cmp.Or(err, f.count.Fault(errors.New("give a whole number")))
		}
	}
	return r, cmp.Or(err, r.check())
}

func (f recordFields) work(r recording) kit.Screen {
	return kit.Work("Take readings from a gauge", "Reading the gauge, and saving each reading in "+r.path, func(ctx context.Context) (kit.Screen, error) {
		done, err := r.run(ctx)
		if err != nil {
			return nil, err
		}
		shown := kit.Show(r.describe(done))
		shown.More = []kit.Key{{Press: "enter esc q", Help: "next readings", Do: func() kit.Next {
			// The next readings are at another pressure, which must not be taken for the last.
			f.take.Value, f.generated.Value = f.take.Choices[1], ""
			return kit.Pop().Then(kit.Replace(f.form()))
		}}}
		return shown, nil
	})
}
