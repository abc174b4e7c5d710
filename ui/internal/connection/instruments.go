package connection

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/firstuse"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// askDriver asks what can be asked before connecting.
func (s *screen) askDriver(driver connect.Driver) kit.Next {
	current := s.current(driver.Kind)
	if len(driver.Questions) == 0 {
		if kindOf(s.choice.Instrument) == driver.Kind {
			return s.finish(s.choice.Instrument)
		}
		return s.finish(driver.Kind)
	}
	form := newSheet(current)
	target := form.add(fieldFor(driver.Questions[0]))
	target.Value = cmp.Or(current.Target, target.Value)
	for _, question := range driver.Questions[1:] {
		form.question(question)
	}
	if !driver.Live {
		form.rest(driver.OtherKeys)
	}
	return s.ask(driver.Title, driver.Intro, "continue", form.fields, func() (kit.Next, error) {
		spec, err := form.answers(path(target))
		if err != nil {
			return kit.Stay(), err
		}
		if driver.Live {
			return s.reach(driver, spec), nil
		}
		return s.try("Looking at "+spec.Target, spec.String(), func(connect.Trial) kit.Next {
			return s.finish(spec.String())
		})
	})
}

// reach finds out what is left to ask about a live instrument.
func (s *screen) reach(driver connect.Driver, answered connect.Spec) kit.Next {
	spec := s.current(driver.Kind)
	// The ports of another profile may have other names.
	if driver.Questions[0].File && spec.Target != answered.Target {
		clear(spec.Keys)
	}
	spec.Target = answered.Target
	maps.Copy(spec.Keys, answered.Keys)
	settings := s.settings
	var offer connect.Offer
	return s.start("Trying "+spec.Target, func(ctx context.Context) (err error) {
		offer, err = connect.Ask(ctx, spec, settings)
		return err
	}, func() kit.Next {
		if offer.Reached {
			return s.askSettings(driver, offer)
		}
		return s.withPorts(func(ports []string) kit.Next { return s.askPorts(driver, offer, ports) })
	})
}

func connected(name string, simulated bool) string {
	if simulated {
		return "✓ Connected to " + name + ". It is a simulator, so this is a rehearsal."
	}
	return "✓ Connected to " + name + "."
}

// askSettings offers the lists of an instrument that has answered.
func (s *screen) askSettings(driver connect.Driver, offer connect.Offer) kit.Next {
	const run, skip = "run it next", "skip it"
	form := newSheet(offer.Spec)
	for _, question := range offer.Questions {
		form.question(question)
	}
	test := form.add(kit.Field{Label: "First-use test", Choices: []string{run, skip}, Hint: firstUseHint})
	if offer.Simulated || firstuse.WasRun(offer.Spec) {
		test.Value = skip
	}
	form.rest(driver.OtherKeys)
	intro := connected(offer.Name, offer.Simulated)
	return s.ask(driver.Title, intro, "use these settings", form.fields, func() (kit.Next, error) {
		spec, err := form.answers(offer.Spec.Target)
		if err == nil {
			err = connect.Check(spec.String())
		}
		switch {
		case err != nil:
			return kit.Stay(), err
		case test.Value == run:
			return s.offerFirstUse(spec.String()), nil
		}
		return s.finish(spec.String()), nil
	})
}

// askPorts asks the way to an instrument's devices, and then tries it.
func (s *screen) askPorts(driver connect.Driver, offer connect.Offer, ports []string) kit.Next {
	form := newSheet(offer.Spec)
	missing := ""
	for i, question := range offer.Questions {
		current := cmp.Or(offer.Spec.Keys[question.Key], question.Usual)
		offered := ports
		switch {
		case !question.SerialPort:
			offered = nil
		case current == "" && len(ports) == 0:
			missing = noPorts(ports)
		case current == "":
			current = ports[min(i, len(ports)-1)]
		}
		address := form.port(question.Label, current, offered, nil)
		form.values[question.Key] = func() (string, error) {
			if address() == question.Unsaid {
				return "", nil
			}
			return address(), nil
		}
	}
	form.rest(driver.OtherKeys)
	intro := offer.Name + ": where is each device plugged in? " +
		"The test runs the profile's opening and closing steps." + missing
	return s.ask(driver.Title, intro, "test", form.fields, func() (kit.Next, error) {
		spec, err := form.answers(offer.Spec.Target)
		if err != nil {
			return kit.Stay(), err
		}
		return s.try("Trying the devices", spec.String(), func(trial connect.Trial) kit.Next {
			return s.confirm(driver, spec.String(), trial)
		})
	})
}

// try opens a spec and closes it again, outside the loop.
func (s *screen) try(doing, spec string, then func(connect.Trial) kit.Next) (kit.Next, error) {
	if err := connect.Check(spec); err != nil {
		return kit.Stay(), err
	}
	settings := s.settings
	var trial connect.Trial
	return s.start(doing, func(ctx context.Context) (err error) {
		trial, err = connect.Try(ctx, spec, settings)
		return err
	}, func() kit.Next { return then(trial) }), nil
}

func (s *screen) confirm(driver connect.Driver, spec string, trial connect.Trial) kit.Next {
	page := kit.NewReader("Connection · "+driver.Title, func(c kit.Canvas) []string {
		return slices.Concat(
			c.Wrap(look.Good, connected(trial.Name, trial.Simulated), c.Width), []string{""},
			c.Wrap(look.Plain, fmt.Sprintf("Its finest step is %g eV.", trial.FinestStep), c.Width), []string{""},
			c.Wrap(look.Plain, "If it is new, press t for the first-use test. "+firstUseHint, c.Width))
	})
	page.More = []kit.Key{
		{Press: "enter", Help: "use it", Do: func() kit.Next { return s.finish(spec) }},
		{Press: "t", Help: "first-use test", Do: func() kit.Next { return s.offerFirstUse(spec) }},
		s.back(),
	}
	return s.show(page)
}
