package sessions_test

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/sessions"
)

// BenchmarkLabs runs one simulated lab for two years in each iteration:
//
//	go test ./sessions -run '^$' -bench Labs -benchtime 1000x
//
// It uses only what the first release exported, so that releases can be compared.
func BenchmarkLabs(b *testing.B) {
	for _, kind := range []struct {
		name     string
		slipRate float64
	}{{"with slips", 0.15}, {"without slips", 0}} {
		b.Run(kind.name, func(b *testing.B) {
			var total labScore
			for seed := uint64(1); b.Loop(); seed++ {
				newHiddenLab(b, seed, kind.slipRate, &total).live()
			}
			b.ReportMetric(100*total.trueDays/total.greenDays, "%-of-green-days-within-δ")
			b.ReportMetric(100*total.greenDays/total.days, "%-of-days-green")
			b.ReportMetric(100*total.doubted/total.checks, "%-of-checks-doubted")
			b.ReportMetric(total.checks/float64(b.N), "checks/lab")
		})
	}
}

type labScore struct{ days, greenDays, trueDays, checks, doubted float64 }

// hiddenLab is an instrument whose true scale is known, and its operator.
type hiddenLab struct {
	*lab
	random   *rand.Rand
	score    *labScore
	slipRate float64

	// The scale reads true + offset + slope × true + bow at mid-scale.
	offset, slope, bow float64
	// steady is in eV per month, and wander in eV per √month.
	steady, wander  float64
	sigma, delta    float64
	strategy        calc.Strategy
	hasSpectra      bool
	hasJustAdjusted bool
	// known is the history as the last session left it.
	known sessions.History
	// earlier holds the scans of past checks.
	earlier [][]sessions.Item
}

func newHiddenLab(b *testing.B, seed uint64, slipRate float64, score *labScore) *hiddenLab {
	random := rand.New(rand.NewPCG(seed, 2108))
	h := &hiddenLab{lab: newLab(b), random: random, score: score, slipRate: slipRate}
	h.delta = []float64{0.1, 0.2}[random.IntN(2)]
	h.sigma = h.delta * (0.02 + 0.06*random.Float64())
	h.offset = 0.2 * random.NormFloat64()
	h.slope = 1e-4 * random.NormFloat64()
	h.bow = 0.04 * h.delta * random.NormFloat64()
	h.steady = 0.15 * h.delta * random.NormFloat64()
	h.wander = float64(seed%2) * 0.2 * h.delta
	h.strategy = []calc.Strategy{calc.Post, calc.WorkFunction}[random.IntN(2)]
	h.hasSpectra = random.IntN(2) == 0
	return h
}

func (h *hiddenLab) errorAt(energy float64) float64 {
	share := energy / calc.HighestEnergy
	return h.offset + h.slope*energy + 4*h.bow*share*(1-share)
}

// live has the operator look at the state each morning, and scores it each evening.
func (h *hiddenLab) live() {
	defer os.RemoveAll(h.Dir)
	morning := h.now
	h.tend()
	for range 730 {
		morning = morning.Add(day)
		h.now = morning
		step := h.wander / math.Sqrt(calc.DaysPerMonth)
		h.offset += h.steady/calc.DaysPerMonth + step*h.random.NormFloat64()
		h.slope += step / 2000 * h.random.NormFloat64()
		evening := morning.Add(8 * time.Hour)
		standing := h.known.At(evening)
		if standing.State != calc.InCalibration {
			h.tend()
			standing = h.known.At(evening)
		}
		h.scoreDay(standing)
	}
}

func (h *hiddenLab) scoreDay(standing sessions.Standing) {
	h.score.days++
	if standing.State != calc.InCalibration {
		return
	}
	h.score.greenDays++
	var correction calc.Correction
	if standing.Correction != nil {
		correction = standing.Correction.Correction
	}
	isOff := func(energy float64) bool {
		return math.Abs(correction.Apply(energy+h.errorAt(energy))-energy) > standing.Setup.Delta
	}
	if !slices.ContainsFunc([]float64{0, 260, 520, 780, 1040}, isOff) {
		h.score.trueDays++
	}
}

// tend follows the advice, up to three times a day.
func (h *hiddenLab) tend() {
	for range 3 {
		h.now = h.now.Add(2 * time.Hour)
		if h.known.At(h.now).Precision == nil {
			h.calibrate()
		} else {
			h.check()
		}
		standing := h.known.At(h.now)
		if standing.State != calc.InCalibration {
			continue
		}
		// An operator takes a longer interval gladly. A shorter one must come by itself.
		if proposal := standing.Proposal(); proposal != nil && proposal.Proposed > 1.25*standing.Months {
			h.keep(h.RecordInterval(sessions.Request{Setup: sessions.Setup{Name: "lab"}}, sessions.Interval{Months: proposal.Proposed, Rate: proposal.Rate}))
		}
		return
	}
}

// keep reports whether a session was stored, and not refused.
func (h *hiddenLab) keep(session *sessions.Session, refusal error) bool {
	if refusal == nil {
		h.known = session.History()
	}
	return refusal == nil
}

func (h *hiddenLab) measure(line calc.Line, shift, exposure float64, isSpectrum bool) sessions.Item {
	reference := calc.MonoAl.Expected(line)
	offset := h.errorAt(reference) + shift + h.sigma*h.random.NormFloat64()
	if !isSpectrum {
		return typed(line, math.Round(1000*(reference+offset))/1000)[0]
	}
	return narrowScan(h.tb, h.random.Uint64(), line, offset, exposure)
}

func (h *hiddenLab) pairs(count int, shift, exposure float64, isSpectrum bool) []sessions.Item {
	var items []sessions.Item
	for range count {
		items = append(items, h.measure(calc.Au4f7, shift, exposure, isSpectrum), h.measure(calc.Cu2p3, shift, exposure, isSpectrum))
	}
	return items
}

func (h *hiddenLab) calibrate() {
	slips := h.random.Float64() < 2*h.slipRate
	isCold := slips && h.random.IntN(2) == 0
	var items []sessions.Item
	for round := range calc.Rounds {
		warmUp := 0.0
		if isCold {
			warmUp = 0.1 * h.delta * float64(calc.Rounds+1-round)
		}
		for _, line := range []calc.Line{calc.Au4f7, calc.Cu2p3, calc.Ag3d5} {
			items = append(items, h.measure(line, warmUp, 1, h.hasSpectra && !slips))
		}
	}
	for i := range items {
		if slips && !isCold {
			items[i].BE = math.Round(10*items[i].BE) / 10
		}
	}
	h.run(sessions.KindCalibration, items, 1)
}

func (h *hiddenLab) check() {
	m := h.known.At(h.now).Precision.Repeats(h.delta)
	items := h.pairs(m, 0, 1, h.hasSpectra)
	if h.hasSpectra && h.random.IntN(8) == 0 {
		items = append(items, survey(h.tb, h.random.Uint64(), calc.Cu2p3, 0))
	}
	if h.random.Float64() < h.slipRate {
		h.slip(m)
		return
	}
	if h.hasSpectra {
		h.earlier = append(h.earlier, items)
	}
	h.run(sessions.KindCheck, items, 1)
}

// slip makes one of the mistakes that a tired operator makes in a check.
func (h *hiddenLab) slip(m int) {
	shift := math.Copysign(0.1+0.7*h.random.Float64(), h.random.NormFloat64())
	items := h.pairs(m, 0, 1, true)
	knob := 1.0
	switch kind := h.random.IntN(12); kind {
	case 0: // a typing slip
		items = h.pairs(m, 0, 1, false)
		items[h.random.IntN(2)].BE += shift
	case 1, 2: // another pass energy, or another source
		items = h.pairs(m, shift, 1, true)
		for _, item := range items {
			item.Spectrum.PassEnergy = []float64{160, 20}[kind-1]
			item.Spectrum.PhotonEnergy = []float64{1486.69, 1253.6}[kind-1]
		}
	case 3: // a dirty foil that charges
		items = append(h.pairs(m, math.Abs(shift), 1, true), survey(h.tb, h.random.Uint64(), calc.Cu2p3, 10))
	case 4: // copper oxide
		items[1] = h.measure(calc.Cu2p3, 1, 1, true)
		broaden(items[1].Spectrum.BE, items[1].Spectrum.Signal)
	case 5: // a burst
		burst(items[1].Spectrum.Signal)
	case 6: // far too few counts
		items = h.pairs(m, 0, 0.005, true)
	case 7: // repeats that disagree
		items = h.pairs(2, 0, 1, false)
		items[2].BE += 1.8 * h.delta
		items[3].BE += 1.8 * h.delta
	case 8, 9: // old files again, or old gold with new copper
		if len(h.earlier) > 0 {
			items = h.stale(items, kind == 9)
		}
	case 10: // the work function is changed the wrong way, or not at all
		knob = -float64(h.random.IntN(2))
	case 11: // a repair that is entered only after the check
		h.offset += shift
		h.run(sessions.KindCheck, h.pairs(m, 0, 1, h.hasSpectra), 1)
		h.keep(h.RecordRepair(sessions.Request{Setup: sessions.Setup{Name: "lab"}, Date: h.now.Add(-time.Hour)}, "lens replaced"))
		return
	}
	h.run(sessions.KindCheck, items, knob)
}

func (h *hiddenLab) stale(fresh []sessions.Item, isGoldOnly bool) []sessions.Item {
	old := h.earlier[h.random.IntN(len(h.earlier))]
	if !isGoldOnly {
		return old
	}
	gold := *old[0].Spectrum
	gold.Acquired = h.now.Add(-60 * day)
	fresh[0].Spectrum = &gold
	return fresh
}

// broaden turns a peak into one that is 3.2 eV wide, about the same centre.
func broaden(energies, signal []float64) {
	centre := energies[slices.Index(signal, slices.Max(signal))]
	for i, energy := range energies {
		widths := (energy - centre) / 3.2
		signal[i] = math.Round(10000 + 35000*math.Exp(-4*math.Ln2*widths*widths))
	}
}

// run enters a session. If its change of work function is in force, the knob is turned by that share of it.
func (h *hiddenLab) run(kind sessions.Kind, items []sessions.Item, knob float64) {
	request := sessions.Request{Kind: kind, Setup: sessions.Setup{Name: "lab", Source: calc.MonoAl, Delta: h.delta, PassEnergy: 20}}
	choices := sessions.Choices{Correct: &calc.Choice{Strategy: h.strategy}}
	if h.hasJustAdjusted {
		// The advice after a change of work function is a check, not another change.
		choices.Correct = nil
	}
	session, err := h.RunItems(request, items, choices)
	if !h.keep(session, err) {
		return
	}
	h.score.checks++
	if latest := session.State().LastCheck(); latest != nil && !isCounted(h.known, *latest) {
		h.score.doubted++
	}
	adopted := session.State().LastCorrection()
	standing := h.known.At(h.now)
	isInForce := adopted != nil && standing.Correction != nil && *adopted == *standing.Correction
	if isInForce {
		h.offset -= knob * adopted.WorkFunctionChange
	}
	h.hasJustAdjusted = isInForce && standing.State != calc.InCalibration
}

func isCounted(history sessions.History, check sessions.Check) bool {
	return slices.ContainsFunc(history.Entries(), func(entry sessions.Entry) bool {
		return entry.Check != nil && entry.Time.Equal(check.Measured)
	})
}
