package peak_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
)

var annexA1 = calc.Trace{
	BE:       []float64{83.76, 83.86, 83.96, 84.06, 84.16, 84.26},
	Signal:   []float64{43804, 49259, 52958, 53889, 51903, 47812},
	IsCounts: true,
}

func ExampleLocate() {
	position, err := peak.Locate(annexA1, peak.Request{Source: calc.Al, Line: calc.Au4f7})
	fmt.Printf("%.4f eV, %d deviations, %v\n", position.BE, len(position.Deviations), err)
	// Output: 84.0428 eV, 0 deviations, <nil>
}

func TestParabolaIsEquationA11(t *testing.T) {
	const p, q, r = 299625.0, 164264.0, 916284.0 // Table A1.1
	want := 83.96 + 0.1/2*(r-47*q/15-8*p/5)/(r-q-8*p/3)
	for _, trace := range []calc.Trace{annexA1, scaled(annexA1, 1e-3)} {
		got, err := peak.Locate(trace, peak.Request{Source: calc.Al, Line: calc.Au4f7})
		if err != nil || math.Abs(got.BE-want) > 1e-9 || got.FitLow != 83.76 || got.FitHigh != 84.26 {
			t.Errorf("got %+v, %v; want %.6f", got, err, want)
		}
	}
}

func TestPositionKeepsItsStoredForm(t *testing.T) {
	stored, err := json.Marshal(peak.Position{BE: 1, U: 2, Height: 3, FWHM: 4, FitLow: 5, FitHigh: 6,
		Deviations: []peak.Deviation{{Code: "a", Text: "b", Cure: "c"}}, Curve: annexA1})
	want := `{"be":1,"u":2,"height":3,"fwhm":4,"fit_low":5,"fit_high":6,"deviations":[{"code":"a","text":"b","cure":"c"}]}`
	if err != nil || string(stored) != want {
		t.Errorf("got %s, %v", stored, err)
	}
}

func TestEveryMethodFindsTheCentreOnAnyAxis(t *testing.T) {
	const centre = 932.637
	signal := sum(line(centre, 0.9, 50000), level(3000))
	even := signal.scan(930, 935, 0.05)
	falling, uneven := signal.scan(930, 935, 0.05), signal.scan(930, 935, 0.05)
	slices.Reverse(falling.BE)
	slices.Reverse(falling.Signal)
	for i := range uneven.BE {
		uneven.BE[i] += 0.015 * math.Sin(float64(i*i))
		uneven.Signal[i] = signal(uneven.BE[i])
	}
	for name, trace := range map[string]calc.Trace{"even": even, "falling": falling, "uneven": uneven, "tiny": scaled(even, 1e-15), "fine": signal.scan(930, 935, 0.005)} {
		for _, request := range everyMethod(calc.Cu2p3) {
			got, err := peak.Locate(trace, request)
			if err != nil || math.Abs(got.BE-centre) > 0.002 || math.Abs(got.FWHM-0.9) > 0.02 {
				t.Errorf("%s, %+v: %.4f, %.3f wide, %v", name, request, got.BE, got.FWHM, err)
				continue
			}
			if top := slices.Max(got.Curve.Signal); math.Abs(top/got.Height-1) > 0.01 || got.Curve.BE[0] != got.FitLow {
				t.Errorf("%s, %+v: the curve peaks at %g, the data at %g", name, request, top, got.Height)
			}
		}
	}
}

func everyMethod(l calc.Line) (requests []peak.Request) {
	for _, method := range peak.Methods() {
		requests = append(requests, peak.Request{Source: calc.MonoAl, Line: l, Method: method})
	}
	return append(requests, peak.Request{Source: calc.MonoAl, Line: l, Method: peak.Chords, Smooth: true})
}

// The chords of a triangle have their midpoints on its median, which ends at the apex.
func TestChordsFollowALeaningPeak(t *testing.T) {
	triangle := shape(func(energy float64) float64 { return 50000 - max(30000*(100-energy), 12000*(energy-100)) })
	got, err := peak.Locate(triangle.scan(99, 102, 0.05), peak.Request{Near: 100, Method: peak.Chords})
	if err != nil || math.Abs(got.BE-100) > 1e-6 {
		t.Errorf("got %.6f, %v", got.BE, err)
	}
}

func TestUncertaintyCoversTheTruth(t *testing.T) {
	const trials = 600
	for _, c := range []struct {
		fwhm, step, height float64
		isCounts           bool
	}{
		{0.6, 0.05, 42e3, true}, {0.9, 0.05, 42e3, true}, {1.4, 0.1, 42e3, true}, {0.7, 0.02, 42e3, true},
		{0.7, 0.05, 5e3, true}, {0.7, 0.05, 4e5, true}, {0.6, 0.05, 42e3, false}, {1.4, 0.1, 42e3, false},
	} {
		for _, request := range everyMethod(calc.Cu2p3) {
			random, covered, errorSquares, uSquares := rand.NewPCG(1, 2), 0.0, 0.0, 0.0
			for i := range trials {
				centre := 932.6 + c.step*float64(i)/trials
				trace := counted(sum(line(centre, c.fwhm, c.height), level(c.height/10)).scan(931.6, 933.6, c.step), random)
				if !c.isCounts {
					trace = scaled(trace, 0.037)
				}
				got, err := peak.Locate(trace, request)
				if err != nil {
					t.Fatalf("%+v, %+v: %v", c, request, err)
				}
				if math.Abs(got.BE-centre) <= 2*got.U {
					covered++
				}
				errorSquares, uSquares = errorSquares+(got.BE-centre)*(got.BE-centre), uSquares+got.U*got.U
			}
			widest := map[bool]float64{true: 1.3, false: 2}[c.isCounts]
			if ratio := math.Sqrt(uSquares / errorSquares); covered/trials < 0.92 || ratio > widest {
				t.Errorf("%+v, %s, smooth %v: 2U covers %.1f %%, and U is %.2f times the error", c, request.Method, request.Smooth, 100*covered/trials, ratio)
			}
		}
	}
}

func TestUncertaintyAdmitsACoarseStep(t *testing.T) {
	for _, step := range []float64{0.1, 0.2, 0.3, 0.5} {
		for centre := 932.5; centre < 933; centre += 0.03 {
			trace := counted(sum(line(centre, 0.9, 4e5), level(2e4)).scan(850, 1000, step), rand.NewPCG(1, 2))
			for _, request := range everyMethod(calc.Cu2p3) {
				if got, err := peak.Locate(trace, request); err != nil || math.Abs(got.BE-centre) > 3*got.U {
					t.Errorf("step %g, %s: %.4f ± %.4f, want %.2f; %v", step, request.Method, got.BE, got.U, centre, err)
				}
			}
		}
	}
}

func TestUncertaintyGrowsWithNoiseBeyondCounting(t *testing.T) {
	trace := scaled(counted(sum(line(932.6, 0.9, 5000), level(500)).scan(920, 945, 0.05), rand.NewPCG(1, 2)), 9)
	trace.IsCounts = true // nine counts for each electron, so three times the noise
	noisy, err := peak.Locate(trace, mono(calc.Cu2p3))
	quiet, errQuiet := peak.Locate(sum(line(932.6, 0.9, 45000), level(4500)).scan(931, 934, 0.05), mono(calc.Cu2p3))
	if ratio := noisy.U / quiet.U; err != nil || errQuiet != nil || ratio < 2 || ratio > 5 {
		t.Errorf("U is %.2f times that of counting; %v, %v", ratio, err, errQuiet)
	}
}

func TestDeviations(t *testing.T) {
	copper := func(fwhm, height float64) shape { return line(932.62, fwhm, height) }
	ragged := copper(0.8, 5e4).scan(931.6, 933.6, 0.05)
	ragged.Signal[19] *= 0.9
	for name, c := range map[string]struct {
		trace calc.Trace
		reach float64
		want  []string
	}{
		"none":               {copper(0.8, 5e4).scan(931.6, 933.6, 0.05), 1, nil},
		"exactly 40 000":     {copper(0.8, 4e4).scan(931.62, 933.62, 0.05), 0, []string{peak.LowCounts}},
		"a rate":             {scaled(copper(0.8, 5e4).scan(931.6, 933.6, 0.05), 10), 0, []string{peak.CountsUnchecked}},
		"0.1 eV, wide peak":  {copper(1.2, 5e4).scan(930, 935, 0.1), 0, nil},
		"0.1 eV, sharp peak": {copper(0.7, 5e4).scan(930, 935, 0.1), 0, []string{peak.CoarseStep, peak.EndsLow}},
		"0.2 eV":             {copper(2.2, 5e4).scan(925.1, 940, 0.2), 0, []string{peak.CoarseStep}},
		"short":              {copper(0.8, 5e4).scan(931.9, 933.6, 0.05), 1, []string{peak.ShortScan}},
		"short will do":      {copper(0.8, 5e4).scan(931.9, 933.6, 0.05), 0.5, nil},
		"top only":           {copper(1.5, 5e5).scan(932.47, 933.2, 0.02), 0, []string{peak.EndsHigh}},
		"work function":      {line(928.2, 0.8, 5e4).scan(925, 940, 0.05), 0, []string{peak.LargeOffset}},
		"oxide":              {copper(3.2, 5e4).scan(925, 940, 0.1), 0, []string{peak.BroadPeak}},
		"ragged":             {ragged, 0, []string{peak.RaggedTop}},
	} {
		got, err := peak.Locate(c.trace, peak.Request{Source: calc.MonoAl, Line: calc.Cu2p3, Reach: c.reach})
		if err != nil || !slices.Equal(codes(got), c.want) {
			t.Errorf("%s: %v, %v; want %v", name, got.Deviations, err, c.want)
		}
	}
}

func TestEachWayOfFailingHasItsOwnError(t *testing.T) {
	random := rand.NewPCG(3, 4)
	spiked := func(trace calc.Trace, channel int, by float64) calc.Trace {
		trace.Signal[channel] += by
		return trace
	}
	clipped := shape(func(energy float64) float64 { return min(line(84, 0.8, 9e4)(energy), 65535) })
	slope := shape(func(energy float64) float64 { return 5e4 + 500*(energy-84) })
	for name, c := range map[string]struct {
		trace calc.Trace
		want  error
	}{
		"elsewhere":         {line(285, 1, 5e4).scan(280, 290, 0.1), peak.ErrOutOfRange},
		"five channels":     {goldPair(84).scan(83.8, 84.2, 0.1), peak.ErrTooFew},
		"too far off":       {line(77, 0.8, 5e4).scan(70, 100, 0.1), peak.ErrNoPeak},
		"slope":             {counted(slope.scan(70, 100, 0.1), random), peak.ErrNoPeak},
		"noise":             {counted(level(5e4).scan(82, 86, 0.05), random), peak.ErrNoise},
		"zeros":             {level(0).scan(82, 86, 0.05), peak.ErrNoise},
		"spike":             {spiked(counted(level(500).scan(82, 86, 0.05), random), 40, 6e4), peak.ErrSpike},
		"spike on the peak": {spiked(goldPair(84).scan(83, 85, 0.05), 21, 2e4), peak.ErrSpike},
		"flank":             {goldPair(84).scan(82, 83.9, 0.05), peak.ErrEdge},
		"top at the edge":   {goldPair(84).scan(83.95, 85, 0.05), peak.ErrEdge},
		"saturated":         {clipped.scan(83, 85, 0.05), peak.ErrNotConcave},
	} {
		for _, request := range everyMethod(calc.Au4f7) {
			if got, err := peak.Locate(c.trace, request); !errors.Is(err, c.want) {
				t.Errorf("%s, %s: %.3f, %v; want %v", name, request.Method, got.BE, err, c.want)
			}
		}
	}
}

func TestASpikeBesideThePeakIsIgnored(t *testing.T) {
	trace := goldPair(84).scan(80, 90, 0.05)
	trace.Signal[30] = 1e6
	if got, err := peak.Locate(trace, mono(calc.Au4f7)); err != nil || math.Abs(got.BE-84) > 0.002 {
		t.Errorf("got %.4f, %v", got.BE, err)
	}
}

func TestNoiseIsNeverAPeak(t *testing.T) {
	random := rand.NewPCG(5, 6)
	for i := range 3000 {
		half := []float64{0.5, 1, 2, 8}[i%4]
		trace := counted(level([]float64{0.2, 3, 50, 1e3, 5e4}[i%5]).scan(932.6-half, 932.6+half, 0.05), random)
		if i%3 == 0 {
			trace = scaled(trace, 12.5)
		}
		if got, err := peak.Locate(trace, mono(calc.Cu2p3)); err == nil {
			t.Errorf("trial %d: a peak at %.3f", i, got.BE)
		}
	}
}

func TestBadRequests(t *testing.T) {
	for _, request := range []peak.Request{
		{Source: "cr", Line: calc.Au4f7}, {Source: calc.Al, Line: "c1s"},
		{Source: calc.Al, Line: calc.Au4f7, Method: "centroid"}, {Near: math.NaN()},
	} {
		if _, err := peak.Locate(annexA1, request); err == nil {
			t.Errorf("no error for %+v", request)
		}
	}
	if method, err := peak.ParseMethod(" Chords"); method != peak.Chords || err != nil {
		t.Errorf("got %q, %v", method, err)
	}
}

func BenchmarkLocate(b *testing.B) {
	trace := counted(goldPair(84).scan(75, 175, 0.1), rand.NewPCG(1, 2))
	for b.Loop() {
		if _, err := peak.Locate(trace, mono(calc.Au4f7)); err != nil {
			b.Fatal(err)
		}
	}
}
