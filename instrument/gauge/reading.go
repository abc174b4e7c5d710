package gauge

import (
	"fmt"
	"strings"
)

// Status says whether a gauge gave a pressure, and if not, why.
type Status string

// The statuses. Only OK comes with a pressure.
const (
	OK          Status = "ok"
	Off         Status = "off"
	UnderRange  Status = "under_range"
	OverRange   Status = "over_range"
	NoSensor    Status = "no_sensor"
	SensorError Status = "sensor_error"
	// NoReading is for a controller that gives no pressure and no known reason.
	NoReading Status = "no_reading"
)

// Pascals in each unit that a controller may be set to.
const (
	pascal = 1
	mbar   = 100
	torr   = 101325.0 / 760
	micron = torr / 1000
)

// Reading is what a gauge showed. Its JSON form is part of the log format.
type Reading struct {
	// Pascal is nil unless Status is OK.
	Pascal *float64 `json:"pressure_pa"`
	Status Status   `json:"status"`
}

// String is short enough for a header: "2.0e-09 mbar", "gauge off".
func (r Reading) String() string {
	switch {
	case r.Pascal != nil:
		return fmt.Sprintf("%.1e mbar", *r.Pascal/mbar)
	case r.Status == Off || r.Status == UnderRange || r.Status == OverRange || r.Status == SensorError:
		return "gauge " + strings.ReplaceAll(string(r.Status), "_", " ")
	case r.Status == NoSensor:
		return "no gauge sensor"
	}
	return "no gauge reading"
}

// measured makes a reading from a number that the controller vouches for. No
// gauge can measure zero, or hundreds of atmospheres.
func measured(value, unit float64) Reading {
	switch pressure := value * unit; {
	case pressure <= 0:
		return Reading{Status: UnderRange}
	case pressure > 1e7:
		return Reading{Status: OverRange}
	default:
		return Reading{Pascal: &pressure, Status: OK}
	}
}
