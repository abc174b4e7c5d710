package formats

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/newfile"
	"example.com/xpscal/instrument/table"
)

// Header is what a written file says of itself.
type Header struct {
	Operator, Instrument string
	Comments             []string
}

func checkWritable(spectra []instrument.Spectrum) error {
	if len(spectra) == 0 {
		return errors.New("there is no spectrum to write")
	}
	for i, s := range spectra {
		switch {
		case len(s.BE) == 0:
			return fmt.Errorf("spectrum %d has no binding energy", i+1)
		case len(s.BE) != len(s.Signal):
			return fmt.Errorf("spectrum %d has %d energies but %d values", i+1, len(s.BE), len(s.Signal))
		case slices.ContainsFunc(slices.Concat(s.BE, s.Signal), func(value float64) bool { return !(math.Abs(value) < largest) }):
			return fmt.Errorf("spectrum %d holds a value that is not a number", i+1)
		}
	}
	return nil
}

// WriteCSV writes each spectrum as columns under a header. What else is
// known of it stands above, in rows that begin with #.
func WriteCSV(w io.Writer, header Header, spectra []instrument.Spectrum) error {
	if err := checkWritable(spectra); err != nil {
		return err
	}
	var rows [][]table.Value
	fact := func(key string, values ...table.Value) {
		for _, value := range values {
			if value != (table.Value{}) && value != table.Number(0) {
				rows = append(rows, []table.Value{table.Text("# " + key), value})
			}
		}
	}
	fact("Operator", table.Text(header.Operator))
	fact("Instrument", table.Text(header.Instrument))
	fact("Comment", table.Texts(header.Comments...)...)
	for _, s := range spectra {
		fact("Name", table.Text(s.Name))
		fact("Sample", table.Text(s.Sample))
		fact("Origin", table.Text(s.Origin))
		fact("Acquired", table.Time(s.Acquired))
		fact("Photon energy (eV)", table.Number(s.PhotonEnergy))
		if s.Monochromated != nil {
			fact("xpscal monochromated", table.Text(strconv.FormatBool(*s.Monochromated)))
		}
		fact("Pass energy (eV)", table.Number(s.PassEnergy))
		fact("Retard ratio", table.Number(s.RetardRatio))
		fact("Work function (eV)", table.Number(s.WorkFunction))
		fact("Time per channel (s)", table.Number(s.Dwell))
		if s.EmissionAngle != nil {
			rows = append(rows, []table.Value{table.Text("# xpscal emission angle (deg)"), table.Number(*s.EmissionAngle)})
		}
		fact("xpscal correction", table.Text(s.Correction))
		fact("xpscal warning", table.Texts(s.Warnings...)...)
		fact("xpscal points", table.Number(float64(len(s.BE))))
		signal, ok := map[instrument.Unit]string{instrument.Counts: "Counts", instrument.Rate: "Intensity (cps)"}[s.Unit]
		if !ok {
			signal = "Intensity (arb. units)"
		}
		rows = append(rows, channelRows(s, signal)...)
	}
	return table.Write(w, rows)
}

// ownTransmission heads a column by which the signal has not been divided. A
// plain "Transmission" in another program's table leaves that open.
const ownTransmission = "Transmission not applied"

func channelRows(s instrument.Spectrum, signalHeading string) [][]table.Value {
	headings := []string{"Binding Energy (eV)", signalHeading}
	if hasTransmission(s) {
		headings = append(headings, ownTransmission)
	}
	rows := [][]table.Value{table.Texts(headings...)}
	for i, energy := range s.BE {
		row := []table.Value{table.Number(energy), table.Number(s.Signal[i])}
		if hasTransmission(s) {
			row = append(row, table.Number(s.Transmission[i]))
		}
		rows = append(rows, row)
	}
	return rows
}

func isVAMASName(path string) bool {
	return slices.Contains([]string{".vms", ".vamas", ".npl"}, strings.ToLower(filepath.Ext(path)))
}

func writerFor(path string) (func(io.Writer, Header, []instrument.Spectrum) error, error) {
	switch {
	case isVAMASName(path):
		return WriteVAMAS, nil
	case strings.EqualFold(filepath.Ext(path), ".csv"):
		return WriteCSV, nil
	}
	return nil, fmt.Errorf("%s: end the name in .vms for VAMAS or in .csv", instrument.Printable(path))
}

// CheckCreate reports what would plainly stop Create, so that a caller can
// find out before measuring.
func CheckCreate(path string) error {
	if _, err := writerFor(path); err != nil {
		return err
	}
	return newfile.Check(path)
}

// Create writes a new file: VAMAS for .vms, .vamas and .npl, CSV for .csv. The
// file appears whole or not at all. If it exists, the error is fs.ErrExist.
func Create(path string, header Header, spectra []instrument.Spectrum) error {
	write, err := writerFor(path)
	if err != nil {
		return err
	}
	return newfile.Create(path, func(w io.Writer) error { return write(w, header, spectra) })
}
