package serve_test

import (
	"context"
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
	"example.com/xpscal/instrument/serve"
	"example.com/xpscal/instrument/sim"
)

// The real driver connects to the stand-in, and knows it for a simulator.
func ExampleProdigy() {
	const anyFreePort = 0
	settings := instrument.Settings{Source: calc.MonoAl, PassEnergy: 20}
	server, err := serve.Prodigy(anyFreePort, serve.Options{Config: sim.Default(), Settings: settings})
	if err != nil {
		panic(err)
	}
	defer server.Close()

	device, err := connect.Open(context.Background(), server.Spec, connect.Options{Settings: settings})
	if err != nil {
		panic(err)
	}
	defer device.Close()
	fmt.Println("simulated:", device.Info().Simulated)
	// Output: simulated: true
}
