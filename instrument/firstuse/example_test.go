package firstuse_test

import (
	"context"
	"fmt"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/firstuse"
)

// Without an export from the maker's software, the energy scale cannot be compared.
func ExampleRun() {
	settings := instrument.Settings{Source: calc.MonoAl, PassEnergy: 20}
	result, err := firstuse.Run(context.Background(), firstuse.Request{Spec: "sim:speed=0", Settings: settings})
	if err != nil {
		panic(err)
	}
	for _, check := range result.Checks {
		if check.Topic == firstuse.Direction || check.Topic == firstuse.EnergyScale {
			fmt.Println(check.Topic, check.Outcome)
		}
	}
	// Output:
	// direction passed
	// energy_scale not_checked
}
