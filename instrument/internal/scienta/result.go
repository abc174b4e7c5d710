package scienta

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/remote"
	"example.com/xpscal/instrument/internal/sweep"
	"example.com/xpscal/instrument/internal/wire"
)

// measured is the answer to GetMeasuredSpectrum.
type measured struct {
	AcquisitionTime  float64
	SpectrumChannels collection[channel]
}

type channel struct {
	SpectrumChannelSettings struct {
		// RequestedAxes are the axes of the data, and AcquiredAxes the steps taken.
		RequestedAxes, AcquiredAxes axes
	}
	CountByteData attachment
}

type axes struct{ X, Y, Z axis }

// axis puts point i at Offset + i × Delta. Its Minimum and Maximum are not read:
// they are the edges of the outer bins.
type axis struct {
	Offset, Delta float64
	Count         int
	Unit, Label   string
}

// timing is how long a sweep was to take by PEAK's dry run, and how long it took.
type timing struct{ expected, took time.Duration }

// collect fills in the spectrum of the sweep that has just ended.
func (a *Analyser) collect(
	ctx context.Context, asked definition, clock timing, spectrum *instrument.Spectrum,
) error {
	var result measured
	if err := a.analyser.call(ctx, &result, "GetMeasuredSpectrum", a.owed.spectrumID); err != nil {
		return err
	}
	if len(result.SpectrumChannels) == 0 {
		return errors.New("PEAK sent a spectrum with no channel in it")
	}
	data := result.SpectrumChannels[0]
	shape := data.SpectrumChannelSettings.RequestedAxes
	if err := shape.X.checkEnergies(asked.SweepAxes.X); err != nil {
		return err
	}
	if err := a.readBack(ctx, asked, spectrum); err != nil {
		return err
	}
	if err := result.checkTime(spectrum.Dwell, clock); err != nil {
		return err
	}
	signal, err := a.client.fetch(ctx, data.CountByteData, shape)
	if err != nil {
		return err
	}
	if spectrum.Unit == instrument.Counts && slices.Min(signal) < 0 {
		return fmt.Errorf("PEAK sent %g where a count should be", slices.Min(signal))
	}
	if missing := unswept(signal); missing > 0 {
		return fmt.Errorf("the sweep was cancelled in PEAK, or ended early: it stops after %d of %d points",
			len(signal)-missing, len(signal))
	}
	spectrum.Signal = signal
	for i := range signal {
		spectrum.BE = append(spectrum.BE, a.config.Binding(shape.X.Offset+float64(i)*shape.X.Delta))
	}
	return nil
}

// checkEnergies lets PEAK adjust the axis, but not put another in its place.
func (x axis) checkEnergies(asked sweptAxis) error {
	middle := x.Offset + float64(x.Count-1)*x.Delta/2
	reach := float64(asked.Count) * asked.Delta / 2
	isKinetic := cmp.Or(x.Unit, "eV") == "eV" && !strings.Contains(strings.ToLower(x.Label), "binding")
	isNear := math.Abs(middle-asked.Offset-reach) <= reach+1
	if !isKinetic || !isNear || x.Delta == 0 || x.Count < 2 || x.Count > sweep.MostChannels {
		return fmt.Errorf("PEAK sent an axis that makes no sense: %d points of %s from %g in steps of %g, "+
			"for a sweep from a kinetic energy of %g eV",
			x.Count, wire.Quote(strings.TrimSpace(x.Label+" "+x.Unit)), x.Offset, x.Delta, asked.Offset)
	}
	return nil
}

// readBack records the settings that PEAK used, which may not be those asked for.
func (a *Analyser) readBack(ctx context.Context, asked definition, spectrum *instrument.Spectrum) error {
	var answer struct {
		AnalyserSettings struct {
			LensModeName, AcquisitionMode string
			PassEnergy, DwellTime         float64
		}
	}
	const mask = `{"AnalyserSettings":{"LensModeName":{},"PassEnergy":{},"DwellTime":{},"AcquisitionMode":{}}}`
	if err := optional(a.analyser.query(ctx, &answer, mask)); err != nil {
		return err
	}
	used := answer.AnalyserSettings
	spectrum.WorkFunction = a.config.WorkFunction
	spectrum.Dwell = cmp.Or(max(used.DwellTime, 0), asked.DwellTime)
	spectrum.PassEnergy = cmp.Or(max(used.PassEnergy, 0), asked.PassEnergy)
	remote.NoteChange(spectrum, software, "pass energy", fmt.Sprint(asked.PassEnergy), fmt.Sprint(spectrum.PassEnergy))
	remote.NoteChange(spectrum, software, "lens mode", asked.LensModeName, used.LensModeName)
	remote.NoteChange(spectrum, software, "detector mode", asked.AcquisitionMode, used.AcquisitionMode)
	// A camera's brightness is not a number of electrons.
	if !strings.HasPrefix(strings.ToLower(cmp.Or(used.AcquisitionMode, asked.AcquisitionMode)), modeEvent) {
		spectrum.Unit = instrument.Arbitrary
	}
	return nil
}

// checkTime refuses a sweep that counted for less than its steps need. The
// detector is many steps wide, so one that is cancelled late leaves no zeros,
// only last points that are too low.
func (m measured) checkTime(dwell float64, clock timing) error {
	const tolerance = 0.01
	settings := m.SpectrumChannels[0].SpectrumChannelSettings
	points := settings.RequestedAxes.X.Count
	steps := max(settings.AcquiredAxes.X.Count, points)
	needed := min(float64(steps)*dwell, clock.expected.Seconds())
	counted := m.AcquisitionTime
	// No source says what that time covers. When it is missing, or may be that of
	// one point or of the points asked for, this computer's clock must serve.
	isOf := func(points int) bool { return math.Abs(counted/(float64(points)*dwell)-1) < tolerance/10 }
	if counted == 0 || isOf(1) || isOf(points) {
		counted = max(counted, clock.took.Seconds())
	}
	if counted >= (1-tolerance)*needed {
		return nil
	}
	return fmt.Errorf("the sweep was cancelled in PEAK, or ended early: it counted for %.3g of %.3g s", counted, needed)
}

// unswept is the number of zeros at the end of a sweep, when there are too many
// to be chance. A brief search may well end in empty channels.
func unswept(signal []float64) int {
	const (
		neighbours = 5
		// Three neighbours with 5 counts or more, and 20 that are missing.
		leastLevel, leastMissing = 5, 20
	)
	end := len(signal)
	for end > 0 && signal[end-1] == 0 {
		end--
	}
	zeros := len(signal) - end
	if zeros == 0 || end < neighbours {
		return 0
	}
	before := slices.Sorted(slices.Values(signal[end-neighbours : end]))
	level := before[len(before)/2] / oneCount(signal[:end])
	if level >= leastLevel && level*float64(zeros) >= leastMissing {
		return zeros
	}
	return 0
}

// oneCount is what a single electron adds: 1, or for rates the smallest gap
// between two values.
func oneCount(signal []float64) float64 {
	values := slices.Sorted(slices.Values(signal))
	gap := math.Inf(1)
	for i := 1; i < len(values); i++ {
		if rise := values[i] - values[i-1]; rise >= 0.5 {
			gap = min(gap, rise)
		}
	}
	if math.IsInf(gap, 1) {
		return 1
	}
	return gap
}
