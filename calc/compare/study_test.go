package compare

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var (
	before, after = Visit{"A", "high", "1"}, Visit{"A", "high", "2"}
	low, away     = Visit{"A", "low", "1"}, Visit{"B", "", "1"}
)

// madeUp has B's true pressure too high by bias at 3e-7 and 3e-5 Pa. The ion
// gauges are not linear, and have another sensitivity in every visit.
func madeUp(bias, noise float64, random *rand.Rand) []Reading {
	var readings []Reading
	for _, v := range []Visit{before, low, away, after} {
		targets := map[string][]float64{"high": {3e-6, 3e-5, 9e-4}, "low": {3e-7, 3e-6}, "": {3e-7, 3e-6, 3e-5, 9e-4}}[v.System]
		for g, gauge := range []string{"SRG", "ATG", "EXG"} {
			sensitivity := 0.8 + 0.4*random.Float64()
			for _, target := range targets {
				response := sensitivity * math.Pow(target, 0.002*float64(g))
				if gauge == "SRG" {
					if response = 1.07; target != 9e-4 {
						continue
					}
				}
				if v == away && (target == 3e-7 || target == 3e-5) {
					response *= 1 + bias
				}
				for i := range 6 {
					generated := target * (0.95 + 0.1*random.Float64())
					readings = append(readings, Reading{
						Visit: v, Run: fmt.Sprint(i / 2), Gauge: gauge, Target: target, Generated: generated, UGenerated: 0.01 * generated,
						Shown: 1e-7 + generated*response*(1+noise*random.NormFloat64()), Background: 1e-7,
					})
				}
			}
		}
	}
	return readings
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(3, 4)) }

func TestAKnownBiasIsFoundInAnyOrderOfRows(t *testing.T) {
	random := seeded()
	for range 20 {
		bias := 0.05 + 0.05*random.Float64()
		readings := madeUp(bias, 0, random)
		random.Shuffle(len(readings), func(i, j int) { readings[i], readings[j] = readings[j], readings[i] })
		study := analyse(t, readings, Options{})
		for i, want := range []float64{bias, 0, bias, 0} {
			p := study.Points[i]
			near(t, fmt.Sprint("bias at ", p.Target), p.Published.D/p.Published.Second.Value, want, 1e-9)
			within(t, "correlated U(d)", p.Correlated.ExpandedU, 2*0.01*math.Hypot(1, 1+want)*p.Published.Second.Value, 1e-6)
			if p.Published.Agree != (want == 0) {
				t.Errorf("%+v", p)
			}
		}
		// Four readings from A and two from B.
		within(t, "published U(d)", study.Points[2].Published.ExpandedU, 2*math.Sqrt(1.0/4+1.0/2)*0.01*3e-5, 1e-6)
		if study.Good || len(study.Warnings) > 0 {
			t.Error(study.Good, study.Warnings)
		}
	}
}

// When each standard really is off by its stated uncertainty, only the
// correlated U(d) covers 95 % of the differences.
func TestOnlyTheCorrelatedResultHasItsCoverage(t *testing.T) {
	const trials = 2000
	random, published, correlated := seeded(), 0.0, 0.0
	for range trials {
		readings := madeUp(0.01*math.Sqrt2*random.NormFloat64(), 0, random)
		point := analyse(t, without(readings, func(r Reading) bool { return r.Target < 3e-5 || r.Run != "0" }), Options{}).Points[0]
		published += float64(map[bool]int{true: 1}[point.Published.Agree]) / trials
		correlated += float64(map[bool]int{true: 1}[point.Correlated.Agree]) / trials
	}
	t.Logf("coverage: published %.3f, correlated %.3f", published, correlated)
	near(t, "correlated coverage", correlated, 0.954, 0.02)
	near(t, "published coverage", published, 0.75, 0.05)
}

func TestTypeAFollowsEq15And16(t *testing.T) {
	var readings []Reading
	for _, r := range []struct {
		v         Visit
		gauge     string
		target, s float64
	}{
		{before, "SRG", 9e-4, 0.001}, {before, "ATG", 9e-4, 0.002}, {before, "ATG", 3e-6, 0.003}, {low, "ATG", 3e-6, 0.004}, {low, "ATG", 3e-7, 0.005},
		{away, "SRG", 9e-4, 0}, {away, "ATG", 9e-4, 0}, {away, "ATG", 3e-6, 0}, {away, "ATG", 3e-7, 0},
	} {
		readings = append(readings, threeRuns(r.v, r.gauge, r.target, 2, 2*r.s, 0)...)
	}
	study := analyse(t, readings, Options{UTemperature: 0.3})
	thermometer := 0.3 / 296.15 / 2
	for i, squares := range []float64{55e-6, 14e-6, 1e-6} {
		side := study.Points[i].Published.Second
		within(t, "relative u", side.U/side.Value, math.Sqrt(squares+thermometer*thermometer), 1e-9)
	}
	if all := strings.Join(study.Warnings, " "); !strings.Contains(all, "long-term shift is not in U(d)") || !strings.Contains(all, "display resolution counts") {
		t.Error(all)
	}
}

func TestResolutionCountsOnlyWhereScatterDoesNotHoldIt(t *testing.T) {
	for _, c := range []struct {
		shown                  []float64
		typeA, scatter, counts float64
	}{
		{[]float64{1.0, 1.2, 1.1, 1.3, 1.2, 1.4}, 0.1, 0.1, 0},
		{[]float64{1.1, 1.1, 1.2, 1.2, 1.3, 1.3}, 0.1, 0, 0},
		{[]float64{1.2, 1.2, 1.2, 1.2, 1.2, 1.2}, 0, 0, 0.1 / math.Sqrt(12)},
	} {
		var readings []Reading
		for i, shown := range c.shown {
			readings = append(readings,
				Reading{Visit: before, Run: fmt.Sprint(i / 2), Gauge: "G", Target: 1, Generated: 1, Shown: shown, Resolution: 0.1},
				Reading{Visit: away, Run: fmt.Sprint(i / 2), Gauge: "G", Target: 1, Generated: 1, Shown: 1})
		}
		study := analyse(t, readings, Options{Reference: NoReference})
		got := study.Ratios[0]
		near(t, "type A", got.UTypeA, c.typeA, 1e-12)
		near(t, "scatter", *got.UScatter, c.scatter, 1e-12)
		near(t, "resolution", got.UResolution, c.counts, 1e-12)
		near(t, "U(d)", study.Points[0].Published.ExpandedU, 2*math.Hypot(c.typeA, c.counts), 1e-12)
	}
}

func without(readings []Reading, drop func(Reading) bool) []Reading {
	return slices.DeleteFunc(readings, drop)
}

func TestProtocolChecks(t *testing.T) {
	ion := func(r []Reading) *Reading {
		return &r[slices.IndexFunc(r, func(r Reading) bool { return r.Gauge == "ATG" })]
	}
	generate := func(times float64) func([]Reading) []Reading {
		return func(r []Reading) []Reading {
			r[0].Generated, r[0].Shown = r[0].Target*times, r[0].Target*times*1.07
			return r
		}
	}
	for _, c := range []struct {
		want   string
		change func([]Reading) []Reading
	}{
		{"", generate(1.1)}, {"", generate(0.9)}, {"SRG at 0.0009 Pa, run 0: 0.000801 Pa is 11.0 % off", generate(0.89)},
		{"B cycle 1, SRG at 0.0009 Pa: only 2", func(r []Reading) []Reading {
			return without(r, func(r Reading) bool { return r.Visit == away && r.Gauge == "SRG" && r.Run == "2" })
		}},
		{"ATG: 6e-06 Pa is not under 6e-06 Pa", func(r []Reading) []Reading { ion(r).Background, ion(r).Shown = 6e-6, ion(r).Shown+5.9e-6; return r }},
		{"ATG: a reading has no background", func(r []Reading) []Reading { ion(r).NoBackground = true; return r }},
		{"", func(r []Reading) []Reading { r[0].Background, r[0].Shown = 1e-4, r[0].Shown+1e-4; return r }},
	} {
		study := analyse(t, c.change(madeUp(0, 0.001, seeded())), Options{})
		faults := slices.Concat(study.Checks[0].Faults, study.Checks[1].Faults, study.Checks[2].Faults)
		if study.Good != (c.want == "") || !study.Good && (len(faults) != 1 || !strings.Contains(faults[0], c.want)) {
			t.Errorf("want %q, got %q", c.want, faults)
		}
	}
}

func TestWhatCannotBeComparedIsLeftOutAloud(t *testing.T) {
	for want, drop := range map[string]func(Reading) bool{
		"EXG is left out: only one":         func(r Reading) bool { return r.Gauge == "EXG" && r.Visit == away },
		"EXG is left out at 3e-05 Pa":       func(r Reading) bool { return r.Gauge == "EXG" && r.Visit == after && r.Target == 3e-5 },
		"3e-07 Pa is left out":              func(r Reading) bool { return r.Visit == low },
		"EXG is left out: it was read only": func(r Reading) bool { return r.Gauge == "EXG" && r.Target != 9e-4 },
	} {
		study := analyse(t, without(madeUp(0, 0, seeded()), drop), Options{Reference: "SRG"})
		if len(study.Warnings) == 0 || !strings.Contains(study.Warnings[0], want) {
			t.Errorf("want %q, got %q", want, study.Warnings)
		}
		for _, p := range study.Points {
			near(t, want, p.Published.D/p.Target, 0, 1e-9)
		}
	}
}

func TestIncompleteStudiesAreRefused(t *testing.T) {
	for _, c := range []struct {
		want    string
		options Options
		drop    func(Reading) bool
	}{
		{"no readings", Options{}, func(Reading) bool { return true }},
		{"needs two laboratories", Options{}, func(r Reading) bool { return r.Visit == away }},
		{"name the reference gauge (one of ATG, which changed", Options{}, func(r Reading) bool { return r.Gauge == "SRG" }},
		{"B has no reading of the reference gauge SRG at the reference pressure", Options{}, func(r Reading) bool { return r.Gauge == "SRG" && r.Visit == away }},
		{"A/high cycle 2 has no reading of SRG at the reference pressure", Options{}, func(r Reading) bool { return r.Gauge == "SRG" && r.Visit == after }},
		{"B cycle 1 has no reading of EXG at the reference pressure", Options{}, func(r Reading) bool { return r.Gauge == "EXG" && r.Visit == away && r.Target == 9e-4 }},
		{"nor a target in common", Options{}, func(r Reading) bool { return r.Visit == low && r.Target == 3e-6 }},
		{"A/low cycle 1 has no reading of EXG at 3e-06", Options{}, func(r Reading) bool { return r.Visit == low && r.Target == 3e-6 && r.Gauge == "EXG" }},
		{"A/high cycle 1 has no reading of EXG at 3e-06", Options{}, func(r Reading) bool { return r.Visit == before && r.Target == 3e-6 && r.Gauge == "EXG" }},
		{`"BAG" has no readings`, Options{Reference: "BAG"}, func(Reading) bool { return false }},
		{"reference pressure, 0.1 Pa", Options{ReferencePressure: 0.1}, func(Reading) bool { return false }},
		{"from 0 to 50 K", Options{UTemperature: -1}, func(Reading) bool { return false }},
	} {
		if _, err := Gauges(without(madeUp(0, 0, seeded()), c.drop), c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want %q, got %v", c.want, err)
		}
	}
}

func TestValues(t *testing.T) {
	if got, err := Values(Value{1.1, 0.03}, Value{1, 0.04}, 0); err != nil || !got.Agree {
		t.Errorf("En is exactly 1: %+v, %v", got, err)
	}
	got, err := Values(Value{1, 0.03}, Value{1.1, 0.04}, 0.5)
	near(t, "En", got.En, 0.1/2/math.Sqrt(0.0013), 1e-12)
	if err != nil || got.Agree || got.D >= 0 {
		t.Error(got, err)
	}
	for _, bad := range [][3]float64{{0, 0, 0}, {-1, 1, 0}, {1, 1, 1}, {1, 1, 2}, {math.NaN(), 1, 0}, {1e200, 1, 0}} {
		if got, err := Values(Value{1, bad[0]}, Value{2, bad[1]}, bad[2]); err == nil {
			t.Errorf("%v gave %+v", bad, got)
		}
	}
}
