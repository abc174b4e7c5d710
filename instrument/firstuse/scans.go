package firstuse

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument"
	"example.com/xpscal/instrument/internal/remote"
)

const (
	// briefest is the shortest dwell that is asked for, in seconds.
	briefest = 0.001
	// splitting is how far Au 4f5/2 lies above Au 4f7/2 in binding energy, in eV.
	splitting = 3.67
	// wideStep and wideReach lay out a scan that holds the doublet even with no
	// work function in the scale.
	wideStep, wideReach = 0.2, 12
)

// sweep scans gold about an energy.
func (t *test) sweep(ctx context.Context, centre, reach, step, dwell float64) (instrument.Spectrum, error) {
	step = max(step, t.from.Info().FinestStep)
	reach = max(math.Round(reach/step), 2) * step
	scan := instrument.Scan{
		Window:  calc.Window{Low: centre - reach, High: centre + reach, Step: step, Dwell: dwell},
		Purpose: instrument.Search,
		Line:    calc.Au4f7,
	}
	t.trace.Note("scanning " + scan.String())
	return t.from.Acquire(ctx, scan, func(progress instrument.Progress) {
		if progress.Remark != "" {
			t.say(progress.Remark)
		}
	})
}

func (t *test) findLeastDwell(ctx context.Context) error {
	t.say("finding the least dwell")
	spectrum, err := t.sweep(ctx, t.Settings.Source.Expected(calc.Au4f7), 0, wideStep, briefest)
	if err != nil {
		return err
	}
	if spectrum.Dwell <= briefest {
		t.find(LeastDwell, Passed, "The instrument takes a dwell of %g ms, the shortest that was tried.", 1000*briefest)
		return nil
	}
	t.find(LeastDwell, Passed, "The shortest dwell that the instrument took is %.3g ms.", 1000*spectrum.Dwell)
	if _, hasKey := t.from.(remote.Learner); hasKey {
		stated := t.spec.Read().Number(remote.KeyLeastDwell, 0, 0, math.Inf(1))
		microseconds := math.Ceil(spectrum.Dwell*1e6 - 1e-3)
		t.learn(remote.KeyLeastDwell, fmt.Sprint(max(stated, microseconds/1e6)))
	}
	return nil
}

// doublet is what a wide scan showed of Au 4f.
type doublet struct {
	// top is where a scan must look for Au 4f7/2.
	top float64
	// height is that of the top, after counting for dwell.
	height, dwell float64
	isMirrored    bool
}

// findDoublet checks the direction of the axis. It gives nil when there is no doublet.
func (t *test) findDoublet(ctx context.Context) (*doublet, error) {
	const firstDwell, longestDwell, enoughCounts = 0.02, 0.4, 500
	t.say("scanning the Au 4f doublet")
	centre := t.Settings.Source.Expected(calc.Au4f7) + splitting/2
	wide, err := t.sweep(ctx, centre, wideReach, wideStep, firstDwell)
	if err == nil && floats.Max(wide.Signal) < enoughCounts && wide.Dwell < longestDwell {
		dwell := min(2*wide.Dwell*enoughCounts/max(floats.Max(wide.Signal), 1), longestDwell)
		wide, err = t.sweep(ctx, centre, wideReach, wideStep, dwell)
	}
	if err != nil {
		return nil, err
	}
	t.result.Doublet = wide
	top, side := partnerOf(wide)
	found := &doublet{top: top, height: floats.Max(wide.Signal), dwell: wide.Dwell, isMirrored: side < 0}
	switch side {
	case 0:
		t.find(Direction, Failed, "There is no Au 4f doublet from %.0f to %.0f eV. Check that the X-rays and the "+
			"detector are on, that the gold foil is in place, and that the connection's energies are right.",
			floats.Min(wide.BE), floats.Max(wide.BE))
		return nil, nil
	case 1:
		t.find(Direction, Passed, "The weaker line of Au 4f lies at the higher binding energy, as it should.")
	default:
		t.find(Direction, Failed, "The axis is mirrored: the weaker line of Au 4f lies at the lower binding energy. "+
			"Do not calibrate through this connection.")
		found.top = wide.BE[0] + wide.BE[len(wide.BE)-1] - top
	}
	return found, nil
}

// partnerOf finds the strongest line of a scan, and the side on which it has a
// partner like Au 4f5/2: 1 above, −1 below, or 0 for neither. That partner has
// three quarters of its area.
func partnerOf(wide instrument.Spectrum) (top float64, side int) {
	const halfBand = 0.55
	levelAt := func(energy float64) float64 {
		var band []float64
		for i, be := range wide.BE {
			if math.Abs(be-energy) <= halfBand {
				band = append(band, wide.Signal[i])
			}
		}
		if len(band) == 0 {
			return 0
		}
		return stat.Mean(band, nil)
	}
	levels := make([]float64, len(wide.BE))
	for i, be := range wide.BE {
		levels[i] = levelAt(be)
	}
	top = wide.BE[floats.MaxIdx(levels)]
	background := floats.Min(levels)
	rise := floats.Max(levels) - background
	const leastRise = 30
	if rise < max(leastRise, background) {
		return top, 0
	}
	share := func(distance float64) float64 { return (levelAt(top+distance) - background) / rise }
	for _, side := range []int{1, -1} {
		distance := float64(side) * splitting
		isLine := share(distance) > 0.5 && share(distance/2) < 0.8*share(distance)
		if isLine && share(-distance) < 0.4 {
			return top, side
		}
	}
	return top, 0
}

// checkSignal counts the top of the peak at two dwells.
func (t *test) checkSignal(ctx context.Context, gold doublet) error {
	const leastDwell = 0.1
	t.say("counting at two dwells")
	brief, err := t.sweep(ctx, gold.top, 0, wideStep, max(gold.dwell, leastDwell))
	if err != nil {
		return err
	}
	long, err := t.sweep(ctx, gold.top, 0, wideStep, remote.DwellRatio*brief.Dwell)
	if err != nil {
		return err
	}
	growth := fmt.Sprintf("%.2g times the dwell gave %.2g times the signal",
		long.Dwell/brief.Dwell, floats.Sum(long.Signal)/floats.Sum(brief.Signal))
	shown := remote.Tell(brief, long)
	analyser, isLearner := t.from.(remote.Learner)
	switch {
	case brief.Unit != instrument.Counts:
		t.find(Signal, NotChecked, "The detector gives brightness, not counts, "+
			"so the standard's 40 000 counts cannot be checked.")
	case shown == remote.Rate && !isLearner:
		t.find(Signal, Failed, `The counter sends rates: %s. In the profile, change into = "counts" to "rate".`, growth)
	case shown != remote.Counts:
		t.find(Signal, Failed, "The signal does not behave as counts do: %s. "+
			"Check that the X-ray source is steady, and run the test again.", growth)
	case isLearner:
		t.learnSignal(cmp.Or(analyser.Learnt().Signal, remote.Counts), growth)
	default:
		t.find(Signal, Passed, "The values are counts: %s.", growth)
	}
	return nil
}

func (t *test) learnSignal(sent remote.Signal, growth string) {
	stated := t.spec.Read().Choice(remote.KeySignal, string(remote.Counts), string(remote.Counts), string(remote.Rate))
	t.learn(remote.KeySignal, string(sent))
	text := "The instrument sends counts: " + growth + "."
	if sent == remote.Rate {
		text = "The instrument sends rates: its values do not grow with the dwell, so xpscal multiplies them by it."
	}
	if stated == string(sent) {
		t.find(Signal, Passed, "%s", text)
	} else {
		t.find(Signal, Corrected, "%s The connection needs signal=%s.", text, sent)
	}
}
