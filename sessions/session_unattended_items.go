package sessions

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
)

// ErrCount means that files or a table hold too few or too many measurements.
var ErrCount = errors.New("the wrong number of measurements")

// RunItems runs a new session on measurements that were made elsewhere. If any
// is missing or will not do, nothing is stored. The session comes back closed.
func (st *Store) RunItems(request Request, items []Item, choices Choices) (*Session, error) {
	request = request.forItems(items, st.now())
	return st.storeWhole(request, func(s *Session) error { return s.RunItems(items, request.Date, choices) })
}

// forItems takes from some measurements what they say about their session.
func (r Request) forItems(items []Item, now time.Time) Request {
	r.Setup.Connection = Connection{Instrument: Manual}
	r.ExactGauge = true
	r.Simulated = r.Simulated || anySimulated(items)
	if r.Kind == KindCalibration && r.Setup.Middle == "" {
		r.Setup.Middle = middleOf(items)
	}
	for _, item := range items {
		measured := item.ownDate(now)
		if !item.Survey && measured.After(r.measured) {
			r.measured = measured
		}
	}
	return r
}

// RunItems is Run on measurements that were made elsewhere. It stores all or
// nothing. date is when they were measured, or zero.
func (s *Session) RunItems(items []Item, date time.Time, choices Choices) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if err := checkPast(date, s.store.now()); err != nil {
		return err
	}
	s.dated = date.UTC()
	return s.atomically(func() error {
		if s.state.Link.Feed != FeedManual {
			if err := s.connect(context.Background(), Connection{Instrument: Manual}); err != nil {
				return err
			}
		}
		pilot, err := s.pilotFor(items, choices)
		if err != nil {
			return err
		}
		return pilot.run(context.Background())
	})
}

// pilotFor refuses measurements that do not fill the session.
func (s *Session) pilotFor(items []Item, choices Choices) (*autopilot, error) {
	if err := s.admitAll(items); err != nil {
		return nil, err
	}
	pilot := &autopilot{Session: s, choices: choices, queue: newQueue(items)}
	return pilot, pilot.fitItems()
}

// middleOf lets silver serve any source, when it is all that there is (7.2).
func middleOf(items []Item) calc.Line {
	given := newQueue(items)
	if given.count(calc.Ag3d5) > 0 && given.count(calc.CuLVV) == 0 {
		return calc.Ag3d5
	}
	return ""
}

// fitItems checks up front that the items fill the session exactly, and notes
// those that it has no use for.
func (p *autopilot) fitItems() error {
	if err := p.checkCounts(); err != nil {
		return err
	}
	pairs := p.queue.count(calc.Au4f7)
	if p.state.Header.Kind == KindCalibration {
		pairs -= calc.Rounds
	}
	eachPairHasAuger := pairs > 0 && p.queue.count(calc.CuLVV) == pairs
	if eachPairHasAuger && p.state.Setup.Source == calc.MonoAl {
		p.choices.Auger = true
	}
	return p.dropUnused(pairs)
}

func (p *autopilot) checkCounts() error {
	if p.state.Header.Kind == KindCalibration {
		for _, line := range p.state.Setup.Lines() {
			if count := p.queue.count(line); count < calc.Rounds {
				return fmt.Errorf("%w: too few rounds, with %d of %s; a calibration needs %d of each line (8.7)",
					ErrCount, count, line.Name(), calc.Rounds)
			}
		}
	}
	gold := p.queue.count(calc.Au4f7)
	copper := p.queue.count(calc.Cu2p3)
	least, most, rule := p.state.pairsTaken()
	if gold != copper || gold < least || gold > most {
		return fmt.Errorf("%w: there are %d of %s and %d of %s, but %s",
			ErrCount, gold, calc.Au4f7.Name(), copper, calc.Cu2p3.Name(), rule)
	}
	return nil
}

// pairsTaken is how many pairs of gold and copper the session takes, with that rule in words.
func (s State) pairsTaken() (least, most int, rule string) {
	switch s.Header.Kind {
	case KindCalibration:
		rule = "a calibration takes seven rounds and at most two more pairs (8.7, 8.10)"
		return calc.Rounds, calc.Rounds + mostRepeats, rule
	case KindStudy:
		return 1, 1, "a drift study takes one pair at a time"
	}
	rule = fmt.Sprintf("σR = %.4f eV and δ = %g eV need m = %d of each, and 2 at the most (8.10.2)",
		s.Precision().SigmaR, s.Setup.Delta, s.leastRepeats())
	return s.leastRepeats(), mostRepeats, rule
}

// dropUnused takes out of the queue what no step will ask for, and notes each in the log.
func (p *autopilot) dropUnused(pairs int) error {
	wanted := p.positionsWanted(pairs)
	surveys := map[calc.Metal]int{}
	var used []Item
	var notes []Event
	for _, item := range p.queue.items {
		var isUsed bool
		if item.Survey {
			metal := item.Line.Metal()
			surveys[metal]++
			isUsed = surveys[metal] <= p.surveysWanted(metal)
			if isUsed && surveys[metal] == 2 {
				p.closing = true
			}
		} else {
			isUsed = wanted[item.Line] > 0
			wanted[item.Line]--
		}
		if isUsed {
			used = append(used, item)
			continue
		}
		note := fmt.Sprintf("%s (%s) was given but is not needed, and is not used.", item.Origin, item.Line.Name())
		notes = append(notes, Event{Type: EventNote, Text: note})
	}
	p.queue.items = used
	return p.do(notes...)
}

func (p *autopilot) positionsWanted(pairs int) map[calc.Line]int {
	wanted := map[calc.Line]int{
		calc.Au4f7: p.queue.count(calc.Au4f7),
		calc.Cu2p3: p.queue.count(calc.Cu2p3),
	}
	if p.state.Header.Kind == KindCalibration {
		wanted[p.state.Setup.Middle] = calc.Rounds
	}
	if p.choices.Auger {
		wanted[calc.CuLVV] = pairs
	}
	return wanted
}

// surveysWanted counts one survey before the measurements, and one after them unless it is a drift study.
func (p *autopilot) surveysWanted(metal calc.Metal) int {
	switch {
	case !slices.Contains(p.state.Foils(), metal):
		return 0
	case p.state.Header.Kind == KindStudy:
		return 1
	}
	return 2
}
