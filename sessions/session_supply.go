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
	if own := item.ownDate(s.store.now()); !s.dated.IsZero() && !own.IsZero() && own.Sub(s.dated).Abs() > day {
		scan.Doubts = append(scan.Doubts, peak.Deviation{
			Code: "other_date",
			Text: fmt.Sprintf("it is dated %s, but was entered as measured on %s", dayOf(own), dayOf(s.dated)),
			Cure: "If its own date is right, withdraw this session and enter it without another date.",
		})
	}
	return s.do(Event{Type: EventScan, Scan: &scan})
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
		Code: "typed",
		Text: "the position was typed, so the counts, step and fit are unchecked",
		Cure: "Give the spectrum itself.",
	}}}
	now := s.store.now()
	if own := item.ownDate(now); !own.IsZero() && s.dated.IsZero() && step.Phase != PhaseConfirm {
		scan.Measured = own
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
		if acquired, _ := i.Spectrum.Taken(); !acquired.IsZero() && now.Sub(acquired) >= day {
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

// contradiction holds a position against the series' earlier ones. In the seven
// rounds any scatter is a result, and is left to σR.
func (s State) contradiction(scan Scan) (err error) {
	if scan.Position == nil {
		return nil
	}
	latest := func(line calc.Line) *float64 { return last(s.positions(s.series, line)) }
	if copper := latest(calc.Cu2p3); scan.Line == calc.Au4f7 && copper != nil {
		err = calc.CheckPair(s.Setup.Source, scan.Position.BE, *copper)
	} else if gold := latest(calc.Au4f7); scan.Line == calc.Cu2p3 && gold != nil {
		err = calc.CheckPair(s.Setup.Source, *gold, scan.Position.BE)
	}
	if repeat := latest(scan.Line); err == nil && repeat != nil && s.phase != PhaseRounds {
		err = calc.CheckRepeats(scan.Position.BE-*repeat, s.Setup.Delta)
	}
	return err
}

// checkNew refuses a spectrum that the session has used for this line already,
// and remarks on one that an earlier session used.
func (s *Session) checkNew(scan *Scan) error {
	for _, earlier := range s.state.Scans {
		if earlier.Spectrum != nil && earlier.Line == scan.Line && earlier.Purpose == scan.Purpose &&
			slices.Equal(earlier.Spectrum.Signal, scan.Spectrum.Signal) && slices.Equal(earlier.Spectrum.BE, scan.Spectrum.BE) {
			return fmt.Errorf("this is the same spectrum as %s (%s); each measurement needs a scan of its own", earlier.Origin, earlier.Label())
		}
	}
	fingerprint := scan.Spectrum.Fingerprint()
	for _, session := range s.history.standingSessions() {
		if session.Number != s.state.Header.Number && slices.Contains(session.Seen, fingerprint) {
			scan.Doubts = append(scan.Doubts, peak.Deviation{
				Code: string(DoubtUsedBefore), Text: fmt.Sprintf("session %d has already used this spectrum", session.Number), Cure: "Measure afresh.",
			})
			break
		}
	}
	return nil
}

// date dates a scan by its file.
func (s *Session) date(scan *Scan) {
	acquired := Item{Spectrum: scan.Spectrum}.ownDate(scan.Measured)
	// An export follows its request, and the folder itself warns of an old one.
	if s.state.Link.Feed != FeedManual || !s.dated.IsZero() || acquired.IsZero() {
		return
	}
	text := "the file says that it was measured on " + scan.Spectrum.Acquired.Format(time.DateOnly)
	// A confirming scan follows its correction.
	if scan.Phase != PhaseConfirm {
		scan.Measured = acquired
		text += ", so the result is dated then"
	}
	scan.Doubts = append(scan.Doubts, peak.Deviation{Code: "old_spectrum", Text: text, Cure: "If that clock is wrong, set it, or give --date."})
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
		for step := s.state.Step(); step.Kind == StepScan; step = s.state.Step() {
			item, ok := queue.take(step)
			if !ok && (step.Purpose != instrument.Survey || queue.empty()) {
				break
			}
			var err error
			if ok {
				err = s.supply(item)
			} else {
				err = s.answer(Answer{Reply: Skip})
			}
			if err != nil {
				return err
			}
		}
		if left := queue.left(); len(left) > 0 {
			return fmt.Errorf("%s: that is one value of %s too many, so none of the table was taken; give only the positions that are still missing", left[0].Origin, left[0].Line.Name())
		}
		return nil
	})
}

// admitAll passes through the gate what only a whole set of measurements can show.
func (s *Session) admitAll(items []Item) error {
	isRounds := s.state.phase == PhaseRounds
	if err := checkOneDate(items, isRounds); err != nil || !isRounds {
		return err
	}
	return s.do(s.state.orderDeviation(linesAsGiven(items))...)
}
