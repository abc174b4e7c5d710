package formats

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/xpscal/instrument"
)

const (
	vamasSignature = "VAMAS Surface Chemical Analysis Standard Data Transfer Format 1988 May 4"
	unknown        = "1E37"
	// evenWithin is how far, in eV, a channel may lie from an even axis.
	evenWithin = 1e-8
)

// WriteVAMAS writes spectra as one ISO 14976 experiment. If any axis is uneven
// the whole file is IRREGULAR, which some other programs do not read.
func WriteVAMAS(w io.Writer, header Header, spectra []instrument.Spectrum) error {
	if err := checkWritable(spectra); err != nil {
		return err
	}
	out := vamasWriter{bufio.NewWriter(w), !slices.ContainsFunc(spectra, func(s instrument.Spectrum) bool { return !isEven(s.BE) })}
	out.put(vamasSignature, "Not specified", cmp.Or(vamasText(header.Instrument), "Not specified"), cmp.Or(vamasText(header.Operator), "Not specified"), "xpscal")
	out.list(vamasComments(header.Comments))
	scanMode, count := "IRREGULAR", strconv.Itoa(len(spectra))
	if out.regular {
		scanMode = "REGULAR"
	}
	out.put("NORM", scanMode, count, "0", "0", "0", "0", "0", count)
	for _, spectrum := range spectra {
		out.conditions(spectrum)
		out.values(spectrum)
	}
	out.put(vamasEnd)
	return out.Flush()
}

// vamasComments cuts texts into lines that VAMAS allows.
func vamasComments(texts []string) []string {
	var lines []string
	for _, text := range texts {
		for line := range slices.Chunk([]byte(toASCII(text)), lineLength) {
			lines = append(lines, string(line))
		}
	}
	return lines
}

func kineticAxis(s instrument.Spectrum) []float64 {
	axis := make([]float64, len(s.BE))
	for i, energy := range s.BE {
		axis[i] = s.PhotonEnergy - energy
	}
	return axis
}

func hasTransmission(s instrument.Spectrum) bool { return len(s.Transmission) == len(s.Signal) }

func meanStep(axis []float64) float64 {
	return (axis[len(axis)-1] - axis[0]) / float64(max(len(axis)-1, 1))
}

func isEven(axis []float64) bool {
	step := meanStep(axis)
	for i, energy := range axis {
		if math.Abs(axis[0]+float64(i)*step-energy) > evenWithin {
			return false
		}
	}
	return true
}

// vamasWriter leaves errors to Flush, which reports the first.
type vamasWriter struct {
	*bufio.Writer
	regular bool
}

func (w vamasWriter) put(lines ...string) {
	for _, line := range lines {
		_, _ = w.WriteString(line + "\r\n")
	}
}

func (w vamasWriter) list(lines []string) {
	w.put(strconv.Itoa(len(lines)))
	w.put(lines...)
}

func vamasReal(value float64) string { return strings.ToUpper(strconv.FormatFloat(value, 'g', -1, 64)) }

func vamasSetting(value float64) string {
	if setting(math.Abs(value)) == 0 {
		return unknown
	}
	return vamasReal(value)
}

func (w vamasWriter) conditions(s instrument.Spectrum) {
	w.put(vamasText(s.Name), vamasText(s.Sample))
	if s.Acquired.IsZero() {
		w.put("-1", "-1", "-1", "-1", "-1", "-1", "0")
	} else {
		// Other readers take the zone as whole hours.
		when := s.Acquired
		if _, offset := when.Zone(); offset%3600 != 0 {
			when = when.UTC()
		}
		_, offset := when.Zone()
		w.put(strings.Fields(when.Format("2006 1 2"))...)
		w.put(strconv.Itoa(when.Hour()), strconv.Itoa(when.Minute()), strconv.Itoa(when.Second()), strconv.Itoa(offset/3600))
	}
	w.list(notes(s))
	source := cmp.Or(map[float64]string{1486: "Al", 1253: "Mg"}[math.Floor(s.PhotonEnergy)], "Not specified")
	if mono := s.Monochromated; mono != nil {
		source += map[bool]string{true: " mono", false: " non-mono"}[*mono]
	}
	w.put("XPS", source, vamasSetting(s.PhotonEnergy), unknown, unknown, unknown, unknown, unknown)
	if s.RetardRatio > 0 {
		w.put("FRR", vamasSetting(s.RetardRatio))
	} else {
		w.put("FAT", vamasSetting(s.PassEnergy))
	}
	species, transition, _ := strings.Cut(vamasText(s.Name), " ")
	takeOff := unknown
	if s.EmissionAngle != nil {
		takeOff = vamasReal(*s.EmissionAngle)
	}
	w.put(unknown, vamasSetting(s.WorkFunction), "0", unknown, unknown, takeOff, unknown, species, transition, "-1")
}

// values keeps the order of the channels and a positive step, which every
// reader takes: falling binding energy is written as rising kinetic energy.
func (w vamasWriter) values(s instrument.Spectrum) {
	axisLabel, axis := "binding energy", s.BE
	if setting(s.PhotonEnergy) > 0 && meanStep(s.BE) < 0 {
		axisLabel, axis = "kinetic energy", kineticAxis(s)
	}
	signalLabel, signalUnit, mode := signalLabels(s.Unit)
	variables := [][]float64{s.Signal}
	labels := []string{signalLabel, signalUnit}
	if hasTransmission(s) {
		variables = append(variables, s.Transmission)
		labels = append(labels, "Transmission", "d")
	}
	if w.regular {
		w.put(axisLabel, "eV", vamasReal(significant(axis[0])), vamasReal(significant(meanStep(axis))))
	} else {
		variables = slices.Insert(variables, 0, axis)
		labels = slices.Insert(labels, 0, axisLabel, "eV")
	}
	w.put(strconv.Itoa(len(variables)))
	w.put(labels...)
	w.put(mode)
	w.put(vamasSetting(s.Dwell), "1", "0", unknown, unknown, unknown, "0", strconv.Itoa(len(variables)*len(axis)))
	for _, values := range variables {
		w.put(vamasReal(slices.Min(values)), vamasReal(slices.Max(values)))
	}
	for i := range axis {
		for _, values := range variables {
			w.put(vamasReal(values[i]))
		}
	}
}

func signalLabels(unit instrument.Unit) (label, vamasUnit, mode string) {
	switch unit {
	case instrument.Counts:
		return "counts", "d", "pulse counting"
	case instrument.Rate:
		return "intensity", "c/s", "pulse counting"
	}
	return "intensity", "n", "analogue"
}

// significant keeps 13 digits, so that a step of 0.1 is written 0.1.
func significant(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 12, 64), 64)
	return rounded
}
