package sessions

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/xpscal/calc"
	"example.com/xpscal/calc/peak"
	"example.com/xpscal/instrument"
)

// Item is a measurement made elsewhere: a spectrum, or a position without one.
type Item struct {
	// Line is the line measured. For a survey it is the foil's main line.
	Line     calc.Line
	Survey   bool
	Spectrum *instrument.Spectrum
	BE       float64
	Origin   string
	// Measured and Stated are the date and the settings that a table gives for
	// a position. A zero field is one that it does not give.
	Measured time.Time
	Stated   instrument.Settings
	// Adjusted is true when the table shows that the instrument was changed afterwards.
	Adjusted bool
}

// Supply gives the current step its spectrum or position. One that is not what
// the step needs is refused, and nothing is stored.
func (s *Session) Supply(item Item) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	return s.supply(item)
}

func (s *Session) supply(item Item) error {
	step := s.state.Step()
	if step.Kind != StepScan || s.state.Link.Feed == FeedLive {
		return errors.New("no file or position is asked for at this step")
	}
	read := s.typedScan
	if item.Spectrum != nil {
		read = s.filedScan
	}
	scan, err := read(step, item)
	if err == nil {
		err = s.state.contradiction(scan)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", scan.Origin, err)
	}
	s.noteOtherDate(&scan, item)
	return s.do(Event{Type: EventScan, Scan: &scan})
}

// noteOtherDate remarks on an item whose own date is not the one that the operator gave.
func (s *Session) noteOtherDate(scan *Scan, item Item) {
	stated := item.ownDate(s.store.now())
	if s.dated.IsZero() || stated.IsZero() || stated.Sub(s.dated).Abs() <= day {
		return
	}
	scan.Doubts = append(scan.Doubts, peak.Deviation{
		Code: deviationOtherDate,
		Text: fmt.Sprintf("it is dated %s, but was entered as measured on %s", dayOf(stated), dayOf(s.dated)),
		Cure: "If its own date is right, withdraw this session and enter it without another date.",
	})
}

func (s *Session) filedScan(step Step, item Item) (Scan, error) {
	scan, err := s.scanOf(step, *item.Spectrum)
	if err != nil {
		return scan, err
	}
	err = s.checkNew(&scan)
	return scan, err
}

func (s *Session) typedScan(step Step, item Item) (Scan, error) {
	scan := s.blankScan(step, item.Origin)
	if step.Purpose == instrument.Survey {
		return scan, errors.New("a survey cannot be typed")
	}
	scan.Stated = statedIn(item.Stated)
	scan.Adjusted = item.Adjusted
	scan.Position = &peak.Position{BE: item.BE, Deviations: []peak.Deviation{{
		Code: deviationTyped,
		Text: "the position was typed, so the counts, step and fit are unchecked",
		Cure: "Give the spectrum itself.",
	}}}
	now := s.store.now()
	stated := item.ownDate(now)
	if !stated.IsZero() && s.dated.IsZero() && step.Phase != PhaseConfirm {
		scan.Measured = stated
	}
	return scan, cmp.Or(
		admitSource(item.Stated.Source, s.state.Setup),
		s.state.gate(scan),
		checkPast(scan.Measured, now),
		calc.CheckPosition(s.state.Setup.Source, step.Line, item.BE))
}

// ownDate is when a table or a file says that the item was measured, or zero.
// A file is believed only when it is over a day old. Closer to now, an unknown
// time zone could put it on the wrong side of a correction.
func (i Item) ownDate(now time.Time) time.Time {
	if i.Spectrum != nil {
		acquired, _ := i.Spectrum.Taken()
		if !acquired.IsZero() && now.Sub(acquired) >= day {
			return acquired.UTC()
		}
		return time.Time{}
	}
	measured, isTimed := instrument.Spectrum{Acquired: i.Measured}.Taken()
	if !isTimed && measured.After(now) && !i.Measured.After(now) {
		// The table gives today's date.
		return now
	}
	return measured.UTC()
}

func (s Scan) hasSpectrumOf(other Scan) bool {
	if s.Spectrum == nil || s.Line != other.Line || s.Purpose != other.Purpose {
		return false
	}
	return slices.Equal(s.Spectrum.Signal, other.Spectrum.Signal) && slices.Equal(s.Spectrum.BE, other.Spectrum.BE)
}

// checkNew refuses a spectrum that the session has used for this line already,
// and remarks on one that an earlier session used.
func (s *Session) checkNew(scan *Scan) error {
	for _, earlier := range s.state.Scans {
		if earlier.hasSpectrumOf(*scan) {
			return fmt.Errorf("this is the same spectrum as %s (%s); each measurement needs a scan of its own",
				earlier.Origin, earlier.Label())
		}
	}
	fingerprint := scan.Spectrum.Fingerprint()
	for _, session := range s.history.standingSessions() {
		if session.Number != s.state.Header.Number && slices.Contains(session.Seen, fingerprint) {
			scan.Doubts = append(scan.Doubts, peak.Deviation{
				Code: string(DoubtUsedBefore),
				Text: fmt.Sprintf("session %d has already used this spectrum", session.Number),
				Cure: "Measure afresh.",
			})
			break
		}
	}
	return nil
}

// SupplyAll gives the current series its measurements, such as a table of
// positions. They are all taken, or none is.
func (s *Session) SupplyAll(items []Item) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	return s.atomically(func() error {
		if err := s.admitAll(items); err != nil {
			return err
		}
		queue := newQueue(items)
		if err := s.supplyFrom(queue); err != nil {
			return err
		}
		if queue.empty() {
			return nil
		}
		extra := queue.left()[0]
		return fmt.Errorf("%s: that is one value of %s too many, so none of the table was taken; "+
			"give only the positions that are still missing", extra.Origin, extra.Line.Name())
	})
}

// supplyFrom answers the scan steps for as long as the queue has what they ask
// for. It skips a survey that stands in the way of the rest.
func (s *Session) supplyFrom(queue *queue) error {
	for {
		step := s.state.Step()
		if step.Kind != StepScan {
			return nil
		}
		item, isGiven := queue.take(step)
		var err error
		switch {
		case isGiven:
			err = s.supply(item)
		case step.Purpose == instrument.Survey && !queue.empty():
			err = s.answer(Answer{Reply: Skip})
		default:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// admitAll passes through the gate what only a whole set of measurements can show.
func (s *Session) admitAll(items []Item) error {
	isRounds := s.state.phase == PhaseRounds
	if err := checkOneDate(items, isRounds); err != nil {
		return err
	}
	if !isRounds {
		return nil
	}
	return s.do(s.state.orderDeviation(linesAsGiven(items))...)
}
