package peak_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument/formats"
	"example.com/xpscal/instrument/instrumenttest"
)

// shape is a signal against energy.
type shape func(energy float64) float64

// line is symmetric, so its centre is the truth for every method.
func line(centre, fwhm, height float64) shape {
	return func(energy float64) float64 {
		u := 2 * (energy - centre) / fwhm
		return height * (0.6*math.Exp(-math.Ln2*u*u) + 0.4/(1+u*u))
	}
}

func level(height float64) shape { return func(float64) float64 { return height } }

func goldPair(centre float64) shape {
	return sum(line(centre, 0.7, 50000), line(centre+3.67, 0.7, 38000), level(1000))
}

func silverPair(centre float64) shape {
	return sum(line(centre, 0.7, 50000), line(centre+6, 0.7, 34000), level(1000))
}

func sum(shapes ...shape) shape {
	return func(energy float64) (total float64) {
		for _, s := range shapes {
			total += s(energy)
		}
		return total
	}
}

func (s shape) scan(low, high, step float64) calc.Trace {
	trace := calc.Trace{IsCounts: true}
	for i := range int(math.Round((high-low)/step)) + 1 {
		energy := low + float64(i)*step
		trace.BE, trace.Signal = append(trace.BE, energy), append(trace.Signal, s(energy))
	}
	return trace
}

func counted(trace calc.Trace, random rand.Source) calc.Trace {
	trace.Signal = slices.Clone(trace.Signal)
	for i, expected := range trace.Signal {
		trace.Signal[i] = distuv.Poisson{Lambda: expected, Src: random}.Rand()
	}
	return trace
}

// scaled turns counts into a signal of unknown unit.
func scaled(trace calc.Trace, factor float64) calc.Trace {
	trace.Signal, trace.IsCounts = slices.Clone(trace.Signal), false
	for i := range trace.Signal {
		trace.Signal[i] *= factor
	}
	return trace
}

func cropped(trace calc.Trace, low, high float64) calc.Trace {
	part := calc.Trace{IsCounts: trace.IsCounts}
	for i, energy := range trace.BE {
		if low <= energy && energy <= high {
			part.BE, part.Signal = append(part.BE, energy), append(part.Signal, trace.Signal[i])
		}
	}
	return part
}

func codes(position peak.Position) []string {
	var list []string
	for _, deviation := range position.Deviations {
		list = append(list, deviation.Code)
	}
	return list
}

func mono(l calc.Line) peak.Request { return peak.Request{Source: calc.MonoAl, Line: l} }

// The files of measured foils.
const (
	helium   = "specs_AuAgCu_He.vms"
	nitrogen = "specs_AuAgCu_N2.vms"
	oxides   = "specs_Cu111_oxidation.vms"
)

func measured(t *testing.T, file string, region int) calc.Trace {
	t.Helper()
	spectrum, err := formats.LoadOne(instrumenttest.Shared(t, "spectra/vamas/"+file)+"#"+strconv.Itoa(region), formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return spectrum.Trace()
}
