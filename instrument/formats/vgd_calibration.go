package formats

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"sync"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/compound"
	"example.com/xpscal/instrument/internal/content"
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

// ErrNotVGD means that a file is not a Thermo .vgd file.
var ErrNotVGD = errors.New("this is not a .vgd file")

// ReadMakersCalibration reads the record in a .vgd file, also in one whose data
// Read refuses. It is nil when the file has none.
func ReadMakersCalibration(path string) (*MakersCalibration, error) {
	own, err := readMakersFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", instrument.Printable(path), err)
	}
	return own, nil
}

func readMakersFile(path string) (*MakersCalibration, error) {
	if !beginsAsCompound(path) {
		return nil, ErrNotVGD
	}
	data, err := content.Read(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	file, err := compound.Open(data)
	if err != nil {
		return nil, err
	}
	if !file.Has(vgdValues) {
		return nil, ErrNotVGD
	}
	settings, err := file.Stream(vgdSettings)
	return readMakersCalibration(readProperties(settings)), err
}

// beginsAsCompound leaves a pipe unread, since the caller may go on to read it
// as a table. It is true where reading will fail, so that the cause is told.
func beginsAsCompound(path string) bool {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	start := make([]byte, len(compound.Mark))
	_, err = io.ReadFull(file, start)
	return err == nil && compound.Is(start)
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
