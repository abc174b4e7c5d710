package formats

import (
	"regexp"
	"strings"
	"sync"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/table"
)

// MakersCalibration is the last energy calibration that an instrument's own
// software made, as each .vgd file records it. The file does not say at which
// pass energy that was, nor whether the scale was adjusted afterwards.
type MakersCalibration struct {
	// Date is by the instrument's clock, in no stated zone. It is zero when unreadable.
	Date time.Time `json:"date,omitzero"`
	// Positions are binding energies in eV.
	Positions map[calc.Line]float64 `json:"positions"`
	// Model and SerialNumber name the instrument.
	Model        string `json:"model,omitempty"`
	SerialNumber string `json:"serial_number,omitempty"`
	// PhotonEnergy and Monochromated are those of the spectrum in the same file.
	PhotonEnergy  float64 `json:"photon_energy,omitempty"`
	Monochromated *bool   `json:"monochromated,omitempty"`
	// Text is the record as the file words it.
	Text string `json:"text"`
}

var makersLines = map[string]calc.Line{
	"au4f":  calc.Au4f7,
	"ag3d":  calc.Ag3d5,
	"cu2p":  calc.Cu2p3,
	"culvv": calc.CuLVV,
	"culmm": calc.CuLVV,
}

// makersPosition matches "Ag3d = 368.211eV".
var makersPosition = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`([A-Z][a-z] ?\w+)\s*=\s*(\d+(?:[.,]\d+)?)\s*eV`)
})

// readMakersCalibration reads a text such as
// "07:38:45 September 10, 2025, Ag3d = 368.211eV, Cu2p = 932.619eV". It is nil without one.
func readMakersCalibration(settings properties) *MakersCalibration {
	text := settings.text(vgdCalibration)
	positions := map[calc.Line]float64{}
	for _, match := range makersPosition().FindAllStringSubmatch(text, -1) {
		line, known := makersLines[table.Key(match[1])]
		if position, _ := number(match[2]); known && setting(position) > 0 {
			positions[line] = position
		}
	}
	if len(positions) == 0 {
		return nil
	}
	date := strings.TrimRight(text[:makersPosition().FindStringIndex(text)[0]], ", ")
	return &MakersCalibration{
		Date:          parseTime(date, time.Local, "15:04:05 January 2, 2006", "15:04:05 Monday, January 2, 2006"),
		Positions:     positions,
		Model:         settings.text(vgdModel),
		SerialNumber:  settings.text(vgdSerialNumber),
		PhotonEnergy:  photonEnergy(settings.number(vgdSourceEnergy)),
		Monochromated: vgdMonochromated(settings),
		Text:          text,
	}
}
