package guide

import (
	"cmp"
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
	"example.com/xpscal/ui/internal/kit"
)

// Demo is a first calibration on the simulator. What setup leaves open is
// filled in. An unfinished demo is offered again; a finished one is kept, and
// the next gets a name of its own so that it starts uncalibrated.
func (g *Guide) Demo(setup sessions.Setup) kit.Screen {
	setup.Source, setup.Delta = cmp.Or(setup.Source, calc.MonoAl), cmp.Or(setup.Delta, calc.SuggestedDelta)
	setup.PassEnergy, setup.EmissionAngle = 20, new(0.0)
	setup.Lens, setup.Positioning = "simulated", "simulated"
	setup.Connection.Instrument = cmp.Or(setup.Connection.Instrument, "sim")
	request := sessions.Request{Kind: sessions.KindCalibration, Setup: setup, Simulated: true}
	var latest sessions.History
	for number := 1; ; number++ {
		request.Setup.Name = "Demo"
		if number > 1 {
			request.Setup.Name = fmt.Sprintf("Demo %d", number)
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
