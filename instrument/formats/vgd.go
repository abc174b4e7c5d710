package formats

import (
	"cmp"
	"fmt"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/compound"
)

// The streams of a Thermo Avantage .vgd file.
const (
	vgdValues   = "VGData"
	vgdAxes     = "VGSpaceAxes"
	vgdSettings = "Q5nw4m3lIjudbfwyAayojlptCa"
	vgdSummary  = "SummaryInformation"
)

// The properties of the summary.
const (
	vgdTitle   = 2
	vgdSubject = 3
)

// The properties of the settings. Most are named in the stream's own dictionary.
const (
	vgdModel        = 6
	vgdValueLabel   = 13
	vgdSerialNumber = 20
	vgdMono         = 104
	vgdSourceEnergy = 105
	vgdStart        = 303
	vgdDwell        = 305
	vgdSweeps       = 306
	vgdEnergyScale  = 316
	vgdAnalyserMode = 403
	vgdPassEnergy   = 404
	vgdWorkFunction = 406
	vgdCalibration  = 981
)

const avantageAdvice = "export its spectra from Avantage as .avg, as an Excel workbook or as VAMAS"

// vgdAxis is the first axis of a .vgd file, along which the values change fastest.
type vgdAxis struct {
	points      int64
	start, step float64
	isEnergy    bool
}

func (r *reading) vgd(file *compound.File) error {
	r.file.Format = AvantageVGD
	values, valuesErr := file.Stream(vgdValues)
	axes, axesErr := file.Stream(vgdAxes)
	rawSettings, settingsErr := file.Stream(vgdSettings)
	if err := cmp.Or(valuesErr, axesErr, settingsErr); err != nil {
		return r.containerError(err)
	}
	axis, isWhole := readVGDAxis(axes)
	if !isWhole {
		return fmt.Errorf("%s: its energy axis is damaged", r.name)
	}
	if err := r.checkVGD(axis, int64(len(values))); err != nil {
		return err
	}
	settings := readProperties(rawSettings)
	g := describeVGD(settings)
	// Only the names come from the summary, so it may be missing.
	if rawSummary, err := file.Stream(vgdSummary); err == nil {
		summary := readProperties(rawSummary)
		g.Name = summary.text(vgdTitle)
		g.Sample = summary.text(vgdSubject)
	}
	g.place = r.name
	g.energy = evenAxis(axis.start, axis.step, int(axis.points))
	g.Signal = float64Type.values(little, values, int(axis.points))
	r.file.MakersCalibration = readMakersCalibration(settings)
	return r.add(g)
}

func readVGDAxis(data []byte) (axis vgdAxis, isWhole bool) {
	const energyKind = 1
	c := cursor{rest: data}
	c.skip(8) // the version and the number of axes
	for range 3 {
		c.skip(c.uint32()) // the label, symbol and unit
	}
	axis.points = int64(c.uint32())
	axis.start = c.float64()
	axis.step = c.float64()
	isLinear := c.take(1)[0] != 0
	axis.isEnergy = isLinear && c.uint32() == energyKind
	return axis, !c.short
}

func (r *reading) checkVGD(axis vgdAxis, bytes int64) error {
	spectrumBytes := axis.points * int64(float64Type.size)
	switch {
	case !axis.isEnergy || axis.points == 0:
		return r.refuse("it is a .vgd file with no energy scale, such as an image or a table; " + avantageAdvice)
	case axis.points > MaxPoints:
		return fmt.Errorf("%s: more than the limit of %d points in a region", r.name, MaxPoints)
	case bytes < spectrumBytes:
		return fmt.Errorf("%s: %w: it has %d of its %d points", r.name, ErrTruncated, bytes/8, axis.points)
	case bytes > spectrumBytes:
		return r.refuse("it is a .vgd file of several spectra, such as a profile or a map; " + avantageAdvice)
	}
	return nil
}

func describeVGD(settings properties) region {
	const kineticScale, fixedPassEnergy = 1, 1
	var g region
	g.PhotonEnergy = settings.number(vgdSourceEnergy)
	g.Monochromated = vgdMonochromated(settings)
	g.WorkFunction = settings.number(vgdWorkFunction)
	g.Dwell = settings.number(vgdDwell) * settings.number(vgdSweeps)
	g.Acquired = settings.time(vgdStart)
	// No real file has shown another mode or scale, so those are not guessed at.
	if settings.number(vgdAnalyserMode) <= fixedPassEnergy {
		g.PassEnergy = settings.number(vgdPassEnergy)
	}
	if settings.number(vgdEnergyScale) <= kineticScale {
		g.axis = Kinetic
	}
	g.Unit = instrument.Counts
	if label := settings.text(vgdValueLabel); label != "" {
		g.Unit = cmp.Or(unitNamed(label, ""), instrument.Arbitrary)
	}
	return g
}

func vgdMonochromated(settings properties) *bool {
	if settings[vgdMono] == nil {
		return nil
	}
	return new(settings.number(vgdMono) != 0)
}
