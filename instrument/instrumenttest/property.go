package instrumenttest

import (
	"flag"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

var seed = sync.OnceFunc(func() {
	if given := flag.Lookup("rapid.seed").Value; given.String() == "0" {
		_ = given.Set("2108") // a valid number
	}
})

// Property is rapid.Check with a fixed seed, unless -rapid.seed gives another.
func Property(tb testing.TB, property func(*rapid.T)) {
	tb.Helper()
	seed()
	rapid.Check(tb, property)
}
