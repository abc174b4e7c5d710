package instrumenttest_test

import (
	"fmt"
	"testing"

	"example.com/xpscal/instrument/instrumenttest"
)

// printer stands in for a test's *testing.T, to show what a failure says.
type printer struct{ testing.TB }

func (printer) Helper()                           {}
func (printer) Errorf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

func ExampleNear() {
	t := printer{}
	instrumenttest.Near(t, "gold", 83.97, 83.96, 0.02)
	instrumenttest.Near(t, "copper", 932.7, 932.62, 0.02)
	// Output: copper = 932.7, want 932.62 ± 0.02
}
