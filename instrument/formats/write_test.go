package formats_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/formats"
)

type writer func(io.Writer, formats.Header, []instrument.Spectrum) error

var header = formats.Header{
	Operator: "=Zoë", Instrument: "KE 9\nend of experiment",
	Comments: []string{"hv = 21.2 eV, kinetic energy", strings.Repeat("δ long ", 30), "1,2,3"},
}

func written(tb testing.TB, write writer, spectra ...instrument.Spectrum) string {
	tb.Helper()
	var text strings.Builder
	if err := write(&text, header, spectra); err != nil {
		tb.Fatal(err)
	}
	return text.String()
}

func oneOf[Value any](random *rand.Rand, values ...Value) Value {
	return values[random.IntN(len(values))]
}

func randomSpectrum(random *rand.Rand, even bool) instrument.Spectrum {
	awkward := []string{"", "Cu 2p", "=1+1", "Å, \"5\"; 7", "12", "Binding Energy", "end of experiment", strings.Repeat("BE′ = 1.0001 × BE − 0.05, ", 6) + "x"}
	s := instrument.Spectrum{
		Name: oneOf(random, awkward...), Sample: oneOf(random, awkward...), Correction: oneOf(random, awkward...),
		Unit:         oneOf(random, instrument.Counts, instrument.Rate, instrument.Arbitrary),
		PhotonEnergy: oneOf(random, 0, 1486.69, 1253.6), WorkFunction: oneOf(random, 0, -4.455),
		Acquired: oneOf(random, time.Time{}, time.Unix(1772619630, 0).In(time.FixedZone("", oneOf(random, 0, -8*3600, 19800)))),
		Warnings: oneOf(random, nil, []string{"simulated", awkward[7]}),
	}
	*oneOf(random, &s.PassEnergy, &s.RetardRatio) = oneOf(random, 0, 23.5)
	if s.Unit != instrument.Rate {
		s.Dwell = oneOf(random, 0, 0.123, 1)
	}
	start, step := 500+random.Float64(), oneOf(random, 0.1, -0.05, -0.10001234)
	for i := range 1 + random.IntN(300) {
		s.BE = append(s.BE, start+step*float64(i))
		s.Signal = append(s.Signal, oneOf(random, 0, 1.234, 1e-7, 44000, 1e6*random.NormFloat64()))
		if !even {
			s.BE[i] += 0.01 * random.Float64()
		}
	}
	return s
}

func within(tolerance float64) func(a, b float64) bool {
	return func(a, b float64) bool { return math.Abs(a-b) <= tolerance }
}

func TestSpectraSurviveARoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		spectra := []instrument.Spectrum{randomSpectrum(random, true), randomSpectrum(random, random.IntN(2) == 0)}
		for _, write := range []writer{formats.WriteVAMAS, formats.WriteCSV} {
			file := parse(t, written(t, write, spectra...), formats.Options{})
			if len(file.Regions) != 2 || file.Warnings != nil {
				t.Fatalf("%s: %d regions, %q", file.Format, len(file.Regions), file.Warnings)
			}
			for i, want := range spectra {
				got := file.Regions[i]
				same := slices.EqualFunc(got.BE, want.BE, within(2e-9)) && got.Acquired.Equal(want.Acquired)
				got.BE, got.Acquired, got.Origin = want.BE, want.Acquired, ""
				if !same || !reflect.DeepEqual(got, want) {
					t.Fatalf("%s gives\n%+v\nfor\n%+v", file.Format, file.Regions[i], want)
				}
			}
		}
	}
}

func TestACutCSVOfOursEndsEarly(t *testing.T) {
	text := written(t, formats.WriteCSV, instrument.Spectrum{BE: sampleBE, Signal: sampleCounts})
	refusesAs(t, formats.ErrTruncated, edit(text, "83,1100\n", ""), "4 of its 5 points")
}

func TestVAMASIsShortLinesOfASCII(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		for line := range strings.Lines(written(t, formats.WriteVAMAS, randomSpectrum(random, true))) {
			text, ok := strings.CutSuffix(line, "\r\n")
			if !ok || len(text) > 80 || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
				t.Fatalf("%q", line)
			}
		}
	}
}

func TestXyconvReadsTheSameNumbers(t *testing.T) {
	if _, err := exec.LookPath("xyconv"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("xyconv, from Debian's libxy-bin, is not installed")
	}
	random := rand.New(rand.NewPCG(5, 6))
	t.Chdir(t.TempDir())
	for i := range 12 {
		want, path := randomSpectrum(random, true), fmt.Sprint(i, ".vms")
		if err := formats.Create(path, header, []instrument.Spectrum{want}); err != nil {
			t.Fatal(err)
		}
		output, err := exec.Command("xyconv", "-t", "vamas", "-s", path, "-").CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		var energies, signal []float64
		for line := range strings.Lines(string(output)) {
			var x, y float64
			if _, err := fmt.Sscan(line, &x, &y); err == nil {
				if strings.Contains(string(output), "kinetic energy") {
					x = want.PhotonEnergy - x
				}
				energies, signal = append(energies, x), append(signal, y)
			}
		}
		// xyconv prints six decimals.
		if !slices.EqualFunc(energies, want.BE, within(1e-6)) || !slices.EqualFunc(signal, want.Signal, within(1e-6)) {
			t.Fatalf("xyconv gives\n%s\nfor %+v", output, want)
		}
	}
}

func TestCreateNeverOverwritesAndLeavesNothingBehind(t *testing.T) {
	t.Chdir(t.TempDir())
	good := []instrument.Spectrum{{BE: sampleBE, Signal: sampleCounts, Unit: instrument.Counts}}
	if err := formats.CheckCreate("a.CSV"); err != nil {
		t.Fatal(err)
	}
	var racers sync.WaitGroup
	var winners atomic.Int32
	for range 8 {
		racers.Go(func() {
			if err := formats.Create("a.CSV", header, good); err == nil {
				winners.Add(1)
			} else if !errors.Is(err, fs.ErrExist) {
				t.Error(err)
			}
		})
	}
	racers.Wait()
	for path, want := range map[string]string{"a.CSV": "never overwrites", "a.pdf": ".vms", "gone/a.vms": "cannot write gone/a.vms"} {
		says(t, []string{fmt.Sprint(formats.Create(path, header, good))}, want)
		says(t, []string{fmt.Sprint(formats.CheckCreate(path))}, want)
	}
	for _, bad := range [][]instrument.Spectrum{nil, {{Signal: sampleCounts}}, {{BE: sampleBE}}, {{BE: []float64{1}, Signal: []float64{math.NaN()}}}} {
		if formats.Create("b.vms", header, bad) == nil {
			t.Errorf("wrote %+v", bad)
		}
	}
	left, _ := os.ReadDir(".")
	got, err := formats.LoadOne("a.CSV", formats.Options{})
	if winners.Load() != 1 || len(left) != 1 || !slices.Equal(got.Signal, sampleCounts) {
		t.Errorf("%d writers won, leaving %v with %v, %v", winners.Load(), left, got.Signal, err)
	}
}
