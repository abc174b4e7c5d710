package sessions_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/xpscal/calc"
	"example.com/xpscal/instrument/instrumenttest"
	"example.com/xpscal/sessions"
)

// happening is one dated fact. It draws from few values, so that dates tie and slips agree.
type happening struct {
	Kind         string
	Day          float64
	Gold, Copper float64
	Correct      string
	Delta, Sigma float64
	Accepts      bool
}

var anyHappening = rapid.Custom(func(t *rapid.T) happening {
	gold := rapid.SampledFrom([]float64{0, 0.03, 0.08, -0.15, 0.4}).Draw(t, "gold")
	return happening{
		Kind:    rapid.SampledFrom([]string{"check", "check", "pair", "repair", "rounds", "failed rounds", "rising rounds", "import", "interval"}).Draw(t, "kind"),
		Day:     20 * float64(rapid.IntRange(-1, 8).Draw(t, "day")),
		Gold:    gold,
		Copper:  gold + rapid.SampledFrom([]float64{0, 0.01, 0.7}).Draw(t, "slope"),
		Correct: rapid.SampledFrom([]string{"", "", "post", "work-function"}).Draw(t, "correct"),
		Delta:   rapid.SampledFrom([]float64{0, 0, 0, 0.15, 0.5}).Draw(t, "delta"),
		Sigma:   rapid.SampledFrom([]float64{0, 0, 0.005, 0.015}).Draw(t, "sigma"),
		Accepts: rapid.IntRange(0, 5).Draw(t, "accepts") == 5,
	}
})

func (h happening) options() []option {
	options := []option{withDelta(h.Delta)}
	if h.Sigma != 0 {
		options = append(options, withPrecision(calc.Precision{SigmaR: h.Sigma}))
	}
	if h.Correct != "" {
		options = append(options, func(e *entry) { e.choices.Correct = &calc.Choice{Strategy: calc.Strategy(h.Correct)} })
	}
	if h.Accepts {
		options = append(options, accepting)
	}
	return options
}

func (h happening) enterIn(l *lab) (*sessions.Session, error) {
	date := on(h.Day)
	switch h.Kind {
	case "repair":
		return l.RecordRepair(about(date), "lens replaced")
	case "import":
		adjusted := map[bool]string{true: "yes"}[h.Correct != ""]
		row := fmt.Sprintf("%s,%.3f,%.3f,%s,\n", date.Local().Format(time.DateTime), 83.96+h.Gold, 932.62+h.Copper, adjusted)
		return l.importRows(row, h.options()...)
	case "interval":
		return l.RecordInterval(about(date), sessions.Interval{Months: 0.5 + h.Copper, Rate: 0.02})
	case "pair":
		return l.enter(sessions.KindStudy, date, offsets(h.Gold, h.Copper), h.options()...)
	case "rounds":
		return l.enter(sessions.KindCalibration, date, sevenRounds(h.Gold, 0.01, 0), h.options()...)
	case "failed rounds":
		return l.enter(sessions.KindCalibration, date, sevenRounds(h.Gold, 0.15, 0), h.options()...)
	case "rising rounds":
		return l.enter(sessions.KindCalibration, date, sevenRounds(h.Gold, 0.001, 0.005), h.options()...)
	}
	return l.enter(sessions.KindCheck, date, offsets(h.Gold, h.Copper), h.options()...)
}

func foundedLab(t *testing.T) *lab {
	l := newLab(t)
	l.check(-5, 0, 0, founding)
	return l
}

// rulings are what the judge says of every tenth day.
func (l *lab) rulings() []string {
	history := l.history()
	var rulings []string
	for days := -30.0; days < 220; days += 10 {
		standing := history.At(on(days + 0.01))
		ruling := fmt.Sprintf("day %g: %s, %s, δ %g, %.9f months, due %v", days, standing.State, standing.Treatment(), standing.Setup.Delta, standing.Months, standing.Due)
		if standing.Check != nil {
			ruling += fmt.Sprintf(", U95 %.9f", standing.Check.U95)
		}
		if standing.Correction != nil {
			ruling += fmt.Sprintf(", %+v", standing.Correction.Correction)
		}
		rulings = append(rulings, ruling)
	}
	return rulings
}

func demandSame(t *rapid.T, one, other *lab) {
	others := other.rulings()
	for i, ruling := range one.rulings() {
		if ruling != others[i] {
			t.Fatalf("the rulings differ:\n%s\n%s", ruling, others[i])
		}
	}
}

func TestTheOrderOfEntryChangesNoState(t *testing.T) {
	compared, tried := 0, 0
	instrumenttest.Property(t, func(rt *rapid.T) {
		drawn := rapid.SliceOfN(anyHappening, 2, 6).Draw(rt, "facts")
		slices.SortStableFunc(drawn, func(a, b happening) int { return int(a.Day - b.Day) })
		inOrder := foundedLab(t)
		facts := slices.DeleteFunc(drawn, func(fact happening) bool {
			_, err := fact.enterIn(inOrder)
			return err != nil
		})
		shuffled := foundedLab(t)
		tried++
		for _, fact := range rapid.Permutation(facts).Draw(rt, "order") {
			if _, err := fact.enterIn(shuffled); err != nil {
				return
			}
		}
		compared++
		demandSame(rt, inOrder, shuffled)
	})
	if compared < tried/2 {
		t.Errorf("only %d of %d orders were not refused", compared, tried)
	}
}

func TestASessionThatIsEnteredAndWithdrawnChangesNothing(t *testing.T) {
	compared, tried := 0, 0
	instrumenttest.Property(t, func(rt *rapid.T) {
		facts := rapid.SliceOfN(anyHappening, 1, 5).Draw(rt, "facts")
		slices.SortStableFunc(facts, func(a, b happening) int { return int(a.Day - b.Day) })
		place := rapid.IntRange(0, len(facts)).Draw(rt, "place")
		mistake := anyHappening.Draw(rt, "mistake")
		spared, mistaken := foundedLab(t), foundedLab(t)
		enter := func(facts []happening) bool {
			for _, fact := range facts {
				// What the mistake kept out is no fact of either lab.
				if _, err := fact.enterIn(mistaken); err != nil {
					continue
				}
				if _, err := fact.enterIn(spared); err != nil {
					return false
				}
			}
			return true
		}
		tried++
		enter(facts[:place])
		session, err := mistake.enterIn(mistaken)
		if err != nil || !enter(facts[place:]) {
			return
		}
		target, _ := mistaken.history().Session(session.State().Header.Number)
		withdrawal := sessions.Withdrawal{Session: target.Number, Reason: "a mistake", WorkFunctionUntouched: target.ChangesWorkFunction()}
		_, err = mistaken.Withdraw(about(time.Time{}), withdrawal)
		mistaken.must(err)
		compared++
		demandSame(rt, spared, mistaken)
		mistaken.verifies()
	})
	if compared < tried/2 {
		t.Errorf("only %d of %d mistakes could be entered", compared, tried)
	}
}
