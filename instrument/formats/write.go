package formats

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/xpscal/instrument"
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

// WriteCSV writes each spectrum as two columns under a header. What else is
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
		fact("Pass energy (eV)", table.Number(s.PassEnergy))
		fact("Retard ratio", table.Number(s.RetardRatio))
		fact("Work function (eV)", table.Number(s.WorkFunction))
		fact("Time per channel (s)", table.Number(s.Dwell))
		fact("xpscal correction", table.Text(s.Correction))
		fact("xpscal warning", table.Texts(s.Warnings...)...)
		fact("xpscal points", table.Number(float64(len(s.BE))))
		signal, ok := map[instrument.Unit]string{instrument.Counts: "Counts", instrument.Rate: "Intensity (cps)"}[s.Unit]
		if !ok {
			signal = "Intensity (arb. units)"
		}
		rows = append(rows, table.Texts("Binding Energy (eV)", signal))
		for i, energy := range s.BE {
			rows = append(rows, []table.Value{table.Number(energy), table.Number(s.Signal[i])})
		}
	}
	return table.Write(w, rows)
}

func writerFor(path string) (func(io.Writer, Header, []instrument.Spectrum) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".vms", ".vamas", ".npl":
		return WriteVAMAS, nil
	case ".csv":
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
	if _, err := os.Lstat(path); err == nil {
		return createError(path, fs.ErrExist)
	}
	trial := temporaryBeside(path)
	if err := writeNew(trial, nil); err != nil {
		return createError(path, err)
	}
	return os.Remove(trial)
}

// Create writes a new file: VAMAS for .vms, .vamas and .npl, CSV for .csv. The
// file appears whole or not at all. If it exists, the error is fs.ErrExist.
func Create(path string, header Header, spectra []instrument.Spectrum) error {
	write, err := writerFor(path)
	if err != nil {
		return err
	}
	var data bytes.Buffer
	if err := write(&data, header, spectra); err != nil {
		return createError(path, err)
	}
	temporary := temporaryBeside(path)
	if err := writeNew(temporary, data.Bytes()); err != nil {
		return createError(path, err)
	}
	defer os.Remove(temporary)
	// A link, unlike a rename, never replaces a file.
	if err = os.Link(temporary, path); err != nil && !errors.Is(err, fs.ErrExist) {
		// FAT and some network shares have no links: claim the name, then fill it.
		if err = writeNew(path, nil); err == nil {
			if err = os.Rename(temporary, path); err != nil {
				os.Remove(path)
			}
		}
	}
	return createError(path, err)
}

func temporaryBeside(path string) string {
	return filepath.Join(filepath.Dir(path), ".xpscal-"+rand.Text()+".tmp")
}

func writeNew(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		os.Remove(path)
	}
	return err
}

// createError names the file that was asked for, not the temporary one.
func createError(path string, err error) error {
	switch pathErr := (*fs.PathError)(nil); {
	case err == nil:
		return nil
	case errors.Is(err, fs.ErrExist):
		return fmt.Errorf("%s: %w, and xpscal never overwrites one: choose another name", instrument.Printable(path), fs.ErrExist)
	case errors.As(err, &pathErr):
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", instrument.Printable(path), err)
}
