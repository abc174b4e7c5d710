package compare

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// table7 has both transfer SRGs and NMIJ's two check gauges. PTB's ratio of SRG-1 is made up.
func table7() []Reading {
	readings := append(table8(), threeRuns(ptb, "SRG-1", 9e-4, 1.01, 0.001, 2.3e-6)...)
	for _, gauge := range []struct {
		name        string
		first, last float64
	}{{"SRG-1", 0.9900, 1.0247}, {"SRG-C1", 1.0192, 1.0191}, {"SRG-C2", 1.0051, 1.0039}} {
		readings = append(readings, threeRuns(ces2, gauge.name, 9e-4, gauge.last, 0.001, 1.1e-5)...)
		readings = append(readings, threeRuns(ces1, gauge.name, 9e-4, gauge.first, 0.001, 1.1e-5)...)
	}
	return readings
}

// The report prints the check gauges' shifts without their signs.
func TestTable7ShowsTheShiftOfEveryGauge(t *testing.T) {
	study := analyse(t, table7(), Options{Reference: "SRG-2"})
	for i, want := range []struct {
		gauge             string
		shift             float64
		stable, travelled bool
	}{
		{gauge: "SRG-2", shift: -0.0028, stable: true, travelled: true},
		{gauge: "SRG-1", shift: 0.0347, travelled: true},
		{gauge: "SRG-C1", shift: -0.0001, stable: true},
		{gauge: "SRG-C2", shift: -0.0012, stable: true},
	} {
		got := study.Changes[i]
		near(t, "shift of "+want.gauge, got.Targets[0].Shift, want.shift, 0.00005)
		if got.Gauge != want.gauge || *got.Stable != want.stable || got.Travelled != want.travelled {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	if said := strings.Join(study.Warnings, " "); !strings.Contains(said, "SRG-1 changed by 3.51 %") || !study.Good {
		t.Errorf("good %v, warnings %q", study.Good, said)
	}
}

func TestShiftsHelpToChooseTheReference(t *testing.T) {
	if _, err := Gauges(
		table7(),
		Options{},
	); err == nil ||
		!strings.Contains(err.Error(), "SRG-1, which changed by 3.51 %") {
		t.Error(err)
	}
	said := strings.Join(analyse(t, table7(), Options{Reference: "SRG-1"}).Warnings, " ")
	if !strings.Contains(said, "It is the reference gauge") {
		t.Error(said)
	}
}

// observed makes one cycle, with a ratio for each of the targets 1e-6, 1e-5 and so on.
func observed(cycle int, like Observation, ratios ...float64) []Observation {
	var observations []Observation
	target := 1e-6
	for _, ratio := range ratios {
		for _, reading := range threeRuns(Visit{Laboratory: "NMIJ", Cycle: fmt.Sprint(cycle)}, "G", target, ratio, 0.001*ratio, 0) {
			o := like
			o.Reading = reading
			o.Background = like.Background
			o.Shown += like.Background
			observations = append(observations, o)
		}
		target *= 10
	}
	return observations
}

func follow(t *testing.T, limit float64, cycles ...[]Observation) Stability {
	t.Helper()
	found, err := Follow(slices.Concat(cycles...), limit)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// Section 2.2: SRG-1 rose by 2.7 % at its first bake-out, and fell by 0.31 % in air.
func TestStepsFollowTheEvents(t *testing.T) {
	cycles := [][]Observation{
		observed(10, Observation{Event: "air"}, 1.027*0.9969),
		observed(1, Observation{}, 1),
		observed(2, Observation{Event: "bake-out"}, 1.027),
	}
	found := follow(t, 0.02, cycles...)
	gauge := found.Gauges[0]
	near(t, "after the bake-out", gauge.Cycles[1].Step, 0.027, 1e-9)
	near(t, "after air", gauge.Cycles[2].Step, -0.0031, 1e-9)
	near(t, "peak to peak", *gauge.PeakToPeak, 0.027/1.01694, 1e-6)
	near(t, "repeatability", *gauge.Cycles[0].Repeatability, 0.001, 1e-9)
	if gauge.Cycles[2].Event != "air" || found.Good || !follow(t, 0.03, cycles...).Good {
		t.Errorf("%+v", found)
	}
	if follow(t, 0.03, cycles[0]).Good {
		t.Error("one cycle passed a limit")
	}
}

func TestNonLinearityIsNotTakenForAChange(t *testing.T) {
	gauge := follow(t, 0, observed(1, Observation{}, 0.99, 0.99, 1.02), observed(2, Observation{}, 0.99, 0.99)).Gauges[0]
	near(t, "non-linearity", *gauge.Cycles[0].NonLinearity, 0.02, 1e-9)
	near(t, "peak to peak", *gauge.PeakToPeak, 0, 1e-12)
}

func TestDriftOverTheYears(t *testing.T) {
	start := time.Date(2010, 1, 1, 0, 0, 0, 0, time.UTC)
	on := func(days int) Observation { return Observation{Date: start.AddDate(0, 0, days)} }
	gauge := follow(t, 0, observed(1, on(0), 1), observed(2, on(300), 0.97), observed(3, on(1200), 0.88)).Gauges[0]
	near(t, "days", *gauge.Days, 1200, 0)
	near(t, "drift", *gauge.DriftPerYear, -0.12*365.25/1200, 1e-9)
	said := strings.Join(follow(t, 0, observed(1, on(9), 1), observed(2, on(0), 1)).Warnings, " ")
	if !strings.Contains(said, "order of their dates") {
		t.Error(said)
	}
}

// Section 2.1.4: the EXG's background rose from 3.0e-9 Pa at 22 °C to 3.5e-9 Pa at 38 °C, or 0.03e-9 Pa/K.
func TestTemperatureCoefficients(t *testing.T) {
	at := func(temperature, background float64) Observation {
		return Observation{Reading: Reading{Background: background}, Temperature: &temperature}
	}
	gauge := follow(t, 0, observed(1, at(22, 3e-9), 1.024, 2.048), observed(2, at(38, 3.5e-9), 0.976, 1.952)).Gauges[0]
	near(t, "background", *gauge.BackgroundPerKelvin, 0.03e-9, 0.005e-9)
	near(t, "ratio", *gauge.RatioPerKelvin, -0.003, 1e-9)
	if steady := follow(t, 0, observed(1, at(23, 3e-9), 1), observed(2, at(23.4, 4e-9), 1)).Gauges[0]; steady.BackgroundPerKelvin != nil {
		t.Errorf("0.4 K gave a coefficient of %g", *steady.BackgroundPerKelvin)
	}
}
