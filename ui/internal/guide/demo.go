package guide

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/kit"
)

const (
	demoName     = "Demo"
	afterTheDemo = "Next, for your own instrument: run xpscal and choose \"Calibrate a new setup\". " +
		"You need gold and copper foils, and silver with a monochromator."
)

func isDemo(state sessions.State) bool {
	return state.Header.Simulated && strings.HasPrefix(state.Setup.Name, demoName)
}

// Demo is a first calibration on the simulator. What setup leaves open is
// filled in. An unfinished demo is offered again; a finished one is kept, and
// the next gets a name of its own so that it starts uncalibrated.
func (g *Guide) Demo(setup sessions.Setup) kit.Screen {
	setup.Source = cmp.Or(setup.Source, calc.MonoAl)
	setup.Delta = cmp.Or(setup.Delta, calc.SuggestedDelta)
	setup.PassEnergy = 20
	setup.EmissionAngle = new(0.0)
	setup.Lens = "simulated"
	setup.Positioning = "simulated"
	setup.Connection.Instrument = cmp.Or(setup.Connection.Instrument, "sim")
	request := sessions.Request{Kind: sessions.KindCalibration, Setup: setup, Simulated: true}
	var latest sessions.History
	for number := 1; ; number++ {
		request.Setup.Name = demoName
		if number > 1 {
			request.Setup.Name = fmt.Sprintf("%s %d", demoName, number)
		}
		history, _ := g.Store.HistoryOf(request.Setup.Name, true)
		if len(history.Sessions) == 0 {
			break
		}
		latest = history
	}
	for _, open := range latest.Open() {
		if open.Kind == sessions.KindCalibration {
			return g.offerResume(request, latest, open)
		}
	}
	return g.begin(request)
}
