package connection

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

// try tests a spec outside the loop.
func (s *screen) try(doing, spec string, settings instrument.Settings, then func(connect.Trial) kit.Next) (kit.Next, error) {
	if err := connect.Check(spec); err != nil {
		return kit.Stay(), err
	}
	var trial connect.Trial
	return s.start(doing, func(ctx context.Context) (err error) {
		trial, err = connect.Try(ctx, spec, settings)
		return err
	}, func() kit.Next { return then(trial) }), nil
}

func connected(trial connect.Trial, name string) string {
	if trial.Simulated {
		return "✓ Connected to " + name + ". It is a simulator, so this is a rehearsal."
	}
	return "✓ Connected to " + name + "."
}

func (s *screen) askFolder() kit.Next {
	const stated = "as the file says"
	form := newSheet(s.current("folder"))
	dir := form.add(kit.Field{Label: "Folder", Value: form.spec.Target, Required: true, Path: kit.FolderPath,
		Hint: "As this computer sees it. Files that are there already are left alone."})
	form.key("axis", stated, kit.Field{Label: "Energies", Choices: []string{stated, "binding", "kinetic"},
		Hint: "Only for files of bare columns, which do not say what they hold."})
	form.key("signal", stated, kit.Field{Label: "Values", Choices: []string{stated, "counts", "cps"},
		Hint: "Only for files of bare columns: counts, or counts per second."})
	form.rest("settle=5 for a slow share")
	return s.ask("watched folder", "Which folder will you export the scans to?", "use this folder", form.fields, func() (kit.Next, error) {
		spec, err := form.text("folder", path(dir))
		if err != nil {
			return kit.Stay(), err
		}
		return s.try("Looking at "+path(dir), spec, s.settings, func(connect.Trial) kit.Next { return s.finish(spec) })
	})
}

func (s *screen) askProdigy() kit.Next {
	host := &kit.Field{Label: "Computer", Value: cmp.Or(s.current("prodigy").Target, "localhost"), Required: true,
		Hint: "The name or IP address of the computer that runs Prodigy; localhost is this one. Add :PORT if it is not 7010."}
	intro := "In Prodigy, open Remote Control, pick a template and allow remote connections. " +
		"Whenever xpscal disconnects, as it does after this test, Prodigy puts its devices in their safe state, which may switch the X-rays off."
	return s.ask("SPECS Prodigy", intro, "test", []*kit.Field{host}, func() (kit.Next, error) {
		// Without the old settings, which may be just what needs changing.
		return s.try("Calling Prodigy on "+host.Text(), "prodigy:"+host.Text(), s.settings, func(trial connect.Trial) kit.Next {
			reached, _ := connect.Split("prodigy:" + host.Text())
			spec := s.current("prodigy")
			spec.Target = reached.Target
			maps.Copy(spec.Keys, reached.Keys)
			return s.askOptics(spec, trial)
		})
	})
}

func (s *screen) askOptics(spec connect.Spec, trial connect.Trial) kit.Next {
	form := newSheet(spec)
	offer := func(key, label, usual string, offered []string, hint string) {
		field := kit.Field{Label: label, Value: usual, Choices: offered, Required: true, Hint: hint}
		if slices.Contains(offered, spec.Keys[key]) {
			field.Value = spec.Keys[key]
		}
		form.key(key, "", field)
	}
	offer("lens", "Lens mode", trial.Lens, trial.Lenses, "The one that you use for your samples: the calibration holds for it alone.")
	offer("range", "Scan range", trial.Range, trial.Ranges, "One range serves for all the peaks, so it must reach the photon energy.")
	if s.settings.PassEnergy > 0 || s.settings.RetardRatio > 0 {
		delete(spec.Keys, "pass") // the setup's own rules
		delete(spec.Keys, "ratio")
	} else if spec.Keys["ratio"] == "" {
		form.key("pass", "", kit.Field{Label: "Pass energy, eV", Value: "20", Required: true, Hint: "The one that you use for your samples."})
	}
	nominal := fmt.Sprint(s.settings.Source.PhotonEnergy())
	form.key("hv", nominal, kit.Field{Label: "Photon energy, eV", Value: nominal,
		Hint: "The excitation energy that Prodigy uses for your samples. Any difference shifts every peak by as much."})
	form.key("signal", "counts", kit.Field{Label: "Prodigy sends", Choices: []string{"counts", "rate"},
		Hint: "Most likely counts. If doubling the dwell leaves a peak's height the same, it is a rate."})
	form.rest("safe=end to keep the voltages up between scans")
	server, _, _ := strings.Cut(trial.Name, " ("+trial.Lens+",")
	return s.ask("SPECS Prodigy", connected(trial, server), "use these settings", form.fields, func() (kit.Next, error) {
		text, err := form.text("prodigy", spec.Target)
		if err != nil {
			return kit.Stay(), err
		}
		return s.finish(text), nil
	})
}

func (s *screen) askRig() kit.Next {
	spec := s.current("rig")
	file := &kit.Field{Label: "Profile", Value: spec.Target, Required: true, Path: kit.FilePath,
		Hint: "To make one, run xpscal profiles " + connect.Profiles()[0] + " > my-rig.toml in another terminal, and edit the lines marked CHECK."}
	intro := "Which file describes the rig? xpscal profiles lists those to start from."
	return s.ask("rig", intro, "continue", []*kit.Field{file}, func() (kit.Next, error) {
		var profile connect.Profile
		name := path(file)
		return s.start("Reading "+name, func(context.Context) (err error) {
			profile, err = connect.ReadProfile(name)
			return err
		}, func() kit.Next {
			if name != spec.Target {
				spec = connect.Spec{Kind: "rig", Target: name}
			}
			return s.withPorts(func(ports []string) kit.Next { return s.askRigPorts(spec, profile, ports) })
		}), nil
	})
}

func (s *screen) askRigPorts(spec connect.Spec, profile connect.Profile, ports []string) kit.Next {
	form, missing := newSheet(spec), ""
	for i, port := range profile.Ports {
		current, offered := cmp.Or(spec.Keys[port.Name], port.Address), ports
		switch {
		case port.TCP:
			offered = nil
		case current == "" && len(ports) == 0:
			missing = noPorts(ports)
		case current == "":
			current = ports[min(i, len(ports)-1)]
		}
		address := form.port("Port "+port.Name, current, offered, nil)
		form.values[port.Name] = func() string {
			if address() == port.Address {
				return "" // so that a later change to the profile counts
			}
			return address()
		}
	}
	form.rest("hv=1486.7")
	intro := profile.Name + ": where is each device plugged in? The test runs the profile's opening and closing steps." + missing
	return s.ask("rig", intro, "test", form.fields, func() (kit.Next, error) {
		text, err := form.text("rig", spec.Target)
		if err != nil {
			return kit.Stay(), err
		}
		return s.try("Trying the rig", text, s.settings, func(trial connect.Trial) kit.Next { return s.confirmRig(text, trial) })
	})
}

func (s *screen) confirmRig(spec string, trial connect.Trial) kit.Next {
	page := kit.NewReader("Connection · rig", func(c kit.Canvas) []string {
		return slices.Concat(c.Wrap(look.Good, connected(trial, trial.Name), c.Width), []string{""},
			c.Wrap(look.Plain, fmt.Sprintf("Its finest step is %g eV.", trial.FinestStep), c.Width))
	})
	page.More = []kit.Key{{Press: "enter", Help: "use this rig", Do: func() kit.Next { return s.finish(spec) }}, s.back()}
	s.pages = append(s.pages, page)
	return kit.Stay()
}
