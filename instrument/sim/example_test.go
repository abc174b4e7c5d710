package sim_test

import (
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/sim"
)

// The scale reads 0.3 eV too high, until the work function is raised by as much.
func ExampleSimulator_RaiseWorkFunction() {
	options := sim.Options{Settings: instrument.Settings{Source: calc.MonoAl, PassEnergy: 20}}
	simulator := sim.New(sim.Config{Offset: 0.3}, options)
	fmt.Printf("%.2f eV\n", simulator.Reading(83.96))
	simulator.RaiseWorkFunction(0.3)
	fmt.Printf("%.2f eV\n", simulator.Reading(83.96))
	// Output:
	// 84.26 eV
	// 83.96 eV
}
