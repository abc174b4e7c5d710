package plan_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
)

const fleetSize = 200

func TestCountingTimeIsNearTheLeast(t *testing.T) {
	for _, source := range calc.Sources() {
		result := fleet(t, source, fleetSize, "")
		if least, most := slices.Min(result.ratios), slices.Max(result.ratios); least < 1 || most > 1.3 {
			t.Errorf("%s: counting time is %.3f to %.3f times the least, want 1 to 1.3", source, least, most)
		}
		if result.deviatingScans > result.scans/1000 || result.short > result.scans/1000 {
			t.Errorf("%s: of %d scans, %d fall short of the true peak's reach; deviations %v", source, result.scans, result.short, result.deviations)
		}
	}
}

func TestPositionErrorIsUnder4meV(t *testing.T) {
	for _, source := range calc.Sources() {
		if rms := fleet(t, source, fleetSize, "jitter=0").rmsMilli(); rms > 4 {
			t.Errorf("%s: %.2f meV rms", source, rms)
		}
	}
}

// BenchmarkCountingTime reports the counting time of the seven rounds,
// searches included, over the least that 8.7 allows.
func BenchmarkCountingTime(b *testing.B) {
	for _, source := range calc.Sources() {
		b.Run(string(source), func(b *testing.B) {
			var result *tally
			for b.Loop() {
				result = fleet(b, source, fleetSize, "")
			}
			b.ReportMetric(stat.Mean(result.ratios, nil), "mean/least")
			b.ReportMetric(slices.Max(result.ratios), "worst/least")
			b.ReportMetric(100*float64(result.deviatingScans)/float64(result.scans), "%deviating")
		})
	}
}

// BenchmarkPositionError reports the parabola's error on planned scans, with
// no jitter, against the simulator's hidden truth.
func BenchmarkPositionError(b *testing.B) {
	for _, source := range calc.Sources() {
		b.Run(string(source), func(b *testing.B) {
			var result *tally
			for b.Loop() {
				result = fleet(b, source, fleetSize, "jitter=0")
			}
			b.ReportMetric(result.rmsMilli(), "meV-rms")
		})
	}
}
