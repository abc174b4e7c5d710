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
	var comments []string
	for _, comment := range header.Comments {
		for line := range slices.Chunk([]byte(toASCII(comment)), lineLength) {
			comments = append(comments, string(line))
		}
	}
	out.list(comments)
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
		axisLabel, axis = "kinetic energy", make([]float64, len(s.BE))
		for i, energy := range s.BE {
			axis[i] = s.PhotonEnergy - energy
		}
	}
	variables := [][]float64{s.Signal}
	if w.regular {
		w.put(axisLabel, "eV", vamasReal(significant(axis[0])), vamasReal(significant(meanStep(axis))), "1")
	} else {
		w.put("2", axisLabel, "eV")
		variables = [][]float64{axis, s.Signal}
	}
	switch s.Unit {
	case instrument.Counts:
		w.put("counts", "d", "pulse counting")
	case instrument.Rate:
		w.put("intensity", "c/s", "pulse counting")
	default:
		w.put("intensity", "n", "analogue")
	}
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

// significant keeps 13 digits, so that a step of 0.1 is written 0.1.
func significant(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 12, 64), 64)
	return rounded
}
