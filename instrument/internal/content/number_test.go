package content

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestTheFastPathRoundsAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		text := make([]byte, 1+random.IntN(17))
		for i := range text {
			text[i] = "0123456789012345678901234567890123456789..-e"[random.IntN(44)]
		}
		want, err := strconv.ParseFloat(string(text), 64)
		if got, ok := Float(string(text)); ok != (err == nil) || ok && got != want {
			t.Fatalf("%s is %v, %v; want %v, %v", text, got, ok, want, err)
		}
	}
}
