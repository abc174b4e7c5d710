package connection

import (
	"context"
	"errors"
	"slices"
	"strings"

	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/gauge"
	"example.com/xpscal/ui/internal/kit"
	"example.com/xpscal/ui/internal/look"
)

var (
	gaugeKinds = []string{"", "tpg", "vgc", "xgs", "gp307", "gp350"}
	gaugeNames = []string{
		"none", "Pfeiffer TPG", "Inficon VGC", "Agilent XGS-600", "Granville-Phillips 307", "Granville-Phillips 350",
	}
)

func (s *screen) askGauge() kit.Next { return s.withPorts(s.askGaugePort) }

func (s *screen) askGaugePort(ports []string) kit.Next {
	const undecided = "choose"
	spec, _ := connect.Split(s.choice.Gauge)
	form := newSheet(spec)
	maker := form.add(kit.Field{
		Label: "Controller", Choices: gaugeNames, Value: gaugeNames[max(slices.Index(gaugeKinds, spec.Kind), 0)],
		Hint: "xpscal only reads it, and never switches a gauge on or off.",
	})
	kind := func() string { return gaugeKinds[maker.Choice()] }
	none := func() bool { return kind() == "" }
	address := form.port("Port", spec.Target, ports, none)
	channel := form.question(connect.Question{
		Key: "channel", Label: "Channel",
		Hint: "The sensor on the analysis chamber. Empty is the first. " +
			"Otherwise 2 on a TPG or VGC, I2 on an XGS-600, IG2 on a 307.",
	})
	channel.Hidden = none
	unit := form.question(connect.Question{
		Key: "unit", Label: "Unit shown", Choices: []string{undecided, "torr", "mbar", "pa"}, Unsaid: undecided,
		Hint: "Read it off the front panel: this controller does not send it.",
	})
	unit.Hidden = func() bool { return !strings.HasPrefix(kind(), "gp") }
	form.rest("baud=19200 or module=digital")
	form.more.Hidden = none
	intro := "Which gauge controller is connected?" + noPorts(ports)
	return s.ask("vacuum gauge", intro, "continue", form.fields, func() (kit.Next, error) {
		if none() {
			return s.setGauge("", "none", look.Faint), nil
		}
		if !unit.Hidden() && unit.Value == undecided {
			return kit.Stay(), unit.Fault(errors.New("choose the one on the front panel"))
		}
		form.spec.Kind = kind()
		answered, err := form.answers(address())
		if err != nil {
			return kit.Stay(), err
		}
		return s.tryGauge(answered.String(), maker.Value), nil
	})
}

func (s *screen) tryGauge(spec, name string) kit.Next {
	var found gauge.Found
	return s.start("Reading the gauge", func(ctx context.Context) (err error) {
		found, err = gauge.Find(ctx, spec)
		return err
	}, func() kit.Next {
		if found.Spec != spec {
			s.notice = "The gauge answered at " + found.Line.String() + ", and the connection keeps that."
		}
		return s.setGauge(found.Spec, "✓ "+name+": "+found.Reading.String(), look.Good)
	})
}

// setGauge returns to the menu, where choosing an instrument finishes.
func (s *screen) setGauge(spec, detail string, tone look.Tone) kit.Next {
	item := &s.menu.Items[len(s.menu.Items)-1]
	item.Detail, item.Tone = detail, tone
	s.choice.Gauge, s.pages, s.menu.Selected = spec, s.pages[:1], s.currentKind()
	s.menu.Intro = "Now choose where the spectra come from. That saves the gauge too."
	return kit.Stay()
}
