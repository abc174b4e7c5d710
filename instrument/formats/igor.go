package formats

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/xpscal/instrument/internal/content"
)

// A packed Igor experiment is a run of records, each with a header of its type,
// a version and the length of its body (WaveMetrics Technical Note PTN003).
const (
	recordHeaderSize = 8
	recordLengthAt   = 4
	recordTypeMask   = 0x7fff
	waveRecord       = 3
	lastRecordType   = 63
)

// nextRecord splits off the first record. isWhole is false when data ends inside it.
func nextRecord(data []byte) (kind uint16, body, rest []byte, isWhole bool) {
	if len(data) < recordHeaderSize {
		return 0, nil, nil, false
	}
	kind = little.Uint16(data) & recordTypeMask
	length := int64(little.Uint32(data[recordLengthAt:]))
	data = data[recordHeaderSize:]
	if length > int64(len(data)) {
		return kind, data, nil, false
	}
	return kind, data[:length], data[length:], true
}

// isPacked follows the records to a wave, since the format has no mark of its own.
func isPacked(data []byte) bool {
	const mostBeforeAWave = 1000
	for range mostBeforeAWave {
		kind, body, rest, isWhole := nextRecord(data)
		if kind == waveRecord && isWave(body) {
			return true
		}
		if !isWhole || kind > lastRecordType {
			return false
		}
		data = rest
	}
	return false
}

func (r *reading) loneWave(data []byte) error {
	r.file.Format = IgorWave
	return r.wave(data, r.name, true)
}

func (r *reading) packedWaves(data []byte) error {
	r.file.Format = IgorPacked
	waves := 0
	for rest := data; len(rest) > 0; {
		at := len(data) - len(rest)
		kind, body, after, isWhole := nextRecord(rest)
		if !isWhole {
			return fmt.Errorf("%s, byte %d: %w: a record is not whole", r.name, at, ErrTruncated)
		}
		rest = after
		if kind != waveRecord {
			continue
		}
		waves++
		if waves > MaxRegions {
			return fmt.Errorf("%s: more than the limit of %d regions", r.name, MaxRegions)
		}
		if !isWave(body) {
			r.warn("a wave in a form other than version 5 was skipped")
			continue
		}
		if err := r.wave(body, fmt.Sprintf("%s, byte %d", r.name, at), false); err != nil {
			return err
		}
	}
	return nil
}

// wave adds the spectra of one wave. An experiment also holds waves of other things.
func (r *reading) wave(data []byte, place string, isAlone bool) error {
	w, err := readWave(data)
	switch {
	case errors.Is(err, errNotNumbers):
		r.warn("the wave %s was skipped: %v", content.Quote(w.name), err)
		return nil
	case err != nil:
		return fmt.Errorf("%s: %w", place, err)
	}
	info := waveNote(w.note)
	label := w.energyLabel(info, isAlone)
	if label == "" {
		r.warn("the wave %s has no energy scale and was skipped", content.Quote(w.name))
		return nil
	}
	g := describeScienta(cmp.Or(info["Region Name"], w.name), label, info)
	g.place = place
	return r.addRows(w, g)
}

// waveNote reads the key=value lines that SES also writes in its text export.
func waveNote(note string) map[string]string {
	info := map[string]string{}
	for line := range strings.FieldsFuncSeq(note, func(r rune) bool { return r == '\r' || r == '\n' }) {
		key, value, ok := strings.Cut(line, "=")
		if _, repeated := info[key]; ok && !repeated {
			info[key] = keyValue(value)
		}
	}
	return info
}

// energyLabel names the first axis as SES would, or is empty when that is no energy.
func (w *wave) energyLabel(info map[string]string, isAlone bool) string {
	axis := w.axes[0]
	isScaled := axis.start != 0 || axis.step != 1
	switch {
	case axis.size == 0:
		return ""
	case axisNamed(axis.unit) != "" || containsFold(axis.unit, "energy"):
		return axis.unit
	case strings.EqualFold(axis.unit, "eV") || axis.unit == "" && isScaled && (isAlone || info["Pass Energy"] != ""):
		// The wave has been through Igor, where its scale may have been changed, so the note does not settle it.
		return "Energy"
	}
	return ""
}

// addRows sums the slices of the detector. Any other row is a spectrum of its own.
func (r *reading) addRows(w *wave, described region) error {
	rows := w.axes[1].size * w.axes[2].size * w.axes[3].size
	summed := 1
	if isDetectorAxis(w.axes[1].unit) {
		summed = w.axes[1].size
	}
	for first := 0; first < rows; first += summed {
		g := described
		g.Warnings = slices.Clone(described.Warnings)
		g.energy = evenAxis(w.axes[0].start, w.axes[0].step, w.axes[0].size)
		g.Signal = w.sum(first, summed)
		if summed < rows {
			g.Sample = withPart(g.Sample, fmt.Sprint("row ", first/summed+1))
			g.warn("this is one row of %d in its wave, and may be no repeat with the foil moved", rows/summed)
		}
		if err := r.add(g); err != nil {
			return err
		}
	}
	return nil
}

// isDetectorAxis knows SES's "Y-Scale [mm]" and "Thetax [deg]".
func isDetectorAxis(unit string) bool {
	unit = strings.ToLower(unit)
	return strings.HasPrefix(unit, "y-scale") || strings.HasPrefix(unit, "thetax")
}
