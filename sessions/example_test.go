package sessions_test

import (
	"fmt"
	"os"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

// A routine check from two typed positions. Its state is then asked for today, and for a year later.
func ExampleStore_RunItems() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	store := sessions.Open(dir)

	request := sessions.Request{
		Kind:      sessions.KindCheck,
		Setup:     sessions.Setup{Name: "Lab 2", Source: calc.MonoAl, Delta: 0.2},
		Precision: &calc.Precision{SigmaR: 0.02, Epsilon: 0.02},
	}
	positions := []sessions.Item{
		{Line: calc.Au4f7, BE: 83.97, Origin: "notebook"},
		{Line: calc.Cu2p3, BE: 932.64, Origin: "notebook"},
	}
	session, err := store.RunItems(request, positions, sessions.Choices{})
	if err != nil {
		panic(err)
	}
	fmt.Println(session.Standing().State)
	fmt.Println(session.History().At(time.Now().AddDate(1, 0, 0)).State)
	// Output:
	// in_calibration
	// due
}
