package connect_test

import (
	"context"
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/connect"
)

func ExampleOpen() {
	ctx := context.Background()
	options := connect.Options{Settings: instrument.Settings{Source: calc.MonoAl, PassEnergy: 20}}
	device, err := connect.Open(ctx, "sim:speed=0", options)
	if err != nil {
		panic(err)
	}
	defer device.Close()

	scan := instrument.Scan{
		Purpose: instrument.Measure,
		Line:    calc.Au4f7,
		Window:  calc.Window{Low: 82, High: 86, Step: 0.05, Dwell: 0.5},
	}
	spectrum, err := device.Acquire(ctx, scan, func(instrument.Progress) {})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%d channels, simulated: %t\n", len(spectrum.BE), device.Info().Simulated)
	// Output: 81 channels, simulated: true
}
