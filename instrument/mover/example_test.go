//go:build unix

package mover_test

import (
	"context"
	"fmt"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/mover"
)

// The program is given the foil's symbol, and says by its exit status whether the foil is in place.
func ExampleProgram_Move() {
	for _, name := range []string{"true", "false"} {
		program, err := mover.Find(name, time.Minute)
		if err != nil {
			panic(err)
		}
		err = program.Move(context.Background(), calc.Gold)
		fmt.Println("in place:", err == nil)
	}
	// Output:
	// in place: true
	// in place: false
}
