package calc

import (
	"fmt"
	"math"
)

// Window is the energy range and timing of one sweep.
type Window struct {
	Low   float64 `json:"low"`   // binding energy of the first channel
	High  float64 `json:"high"`  // binding energy of the last channel
	Step  float64 `json:"step"`  // eV
	Dwell float64 `json:"dwell"` // seconds per channel
}

// Channels counts the channels, both ends included.
func (w Window) Channels() int { return int(math.Round((w.High-w.Low)/w.Step)) + 1 }

// Seconds is the counting time of the sweep.
func (w Window) Seconds() float64 { return float64(w.Channels()) * w.Dwell }

// String gives the window as an operator would set it up.
func (w Window) String() string {
	return fmt.Sprintf("%.2f to %.2f eV, step %.3g eV, dwell %.3g s", w.Low, w.High, w.Step, w.Dwell)
}
