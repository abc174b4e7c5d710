package sessions

import (
	"errors"
	"fmt"
	"time"

	"example.com/xpscal/instrument"
)

// replay works out every figure of a log again, line by line.
func (a *Audit) replay(log Log, history auditGrounds) {
	state := newState(log.State.Header)
	if header := state.Header; header.Precision != nil && !header.Declared && !header.Simulated &&
		!history.isPartial && history.RoundsOf(*header.Precision) == nil {
		a.fault(0, "no seven rounds of this setup gave the σR and ε that the session rests on")
	}
	for _, event := range log.Events {
		if err := a.recompute(state, event, history); err != nil {
			a.fault(event.Seq, "%v", err)
		}
		// ReadLog has already applied these events without an error.
		_ = state.apply(event)
	}
}

// recompute works an event's figures out again from the state before it.
func (a *Audit) recompute(state State, event Event, history auditGrounds) error {
	var err error
	//exhaustive:enforce
	switch event.Type {
	case EventScan:
		return a.recomputeScan(state, *event.Scan)
	case EventRounds:
		err = recomputeRounds(state, *event.Rounds)
	case EventCheck:
		err = recomputeCheck(state, *event.Check, history)
	case EventCorrection:
		err = recomputeAdoption(state, event)
	case EventStudy:
		err = agree("the drift study", *event.Study, state.Findings())
	case EventSecondary:
		err = recomputeSecondary(state, *event.Secondary)
	case EventAnswer, EventConnection, EventFound, EventAside, EventDelta, EventInterval, EventDeviation,
		EventEnd, EventRepair, EventOvernight, EventFault, EventNote, EventWithdrawal, EventAcceptance,
		EventSetup, EventLoss, EventBack, EventHandover, EventDrop, EventMoved, EventShared:
		// These record what a person or the instrument said, and hold no result.
		return nil
	default:
		return fmt.Errorf("an event of type %q cannot be verified", event.Type)
	}
	a.Verdicts++
	return err
}

func recomputeRounds(state State, logged Rounds) error {
	if state.phase != PhaseRounds {
		return fmt.Errorf("a verdict on seven rounds in a session of the kind %q", state.Header.Kind)
	}
	again, err := state.judgeRounds()
	if err != nil {
		return err
	}
	return agree("the verdict on the seven rounds", logged, again)
}

func recomputeSecondary(state State, logged Secondary) error {
	again, err := logged.judge(state)
	if err != nil {
		return err
	}
	figures := func(point Secondary) [2]float64 { return [2]float64{point.Measured, point.Epsilon} }
	return agree(again.Name, figures(logged), figures(again))
}

func (a *Audit) recomputeScan(state State, logged Scan) error {
	switch {
	case logged.Spectrum == nil:
		a.Typed++
		return nil
	case logged.Problem != "" || logged.Purpose == instrument.Search:
		return nil
	}
	a.Spectra++
	again := logged
	again.Position, again.Cleanliness = nil, nil
	if err := again.read(state.Setup, state.format().survey); err != nil {
		return fmt.Errorf("%s: %w", logged.Label(), err)
	}
	if logged.Position != nil && again.Position != nil {
		// The wording of a deviation may change between versions; the figures may not.
		again.Position.Deviations = logged.Position.Deviations
	}
	if err := agree(logged.Label(), logged.Position, again.Position); err != nil {
		return err
	}
	return agree(logged.Label(), logged.Cleanliness, again.Cleanliness)
}

func recomputeAdoption(state State, event Event) error {
	if state.Pending == nil {
		return errors.New("a correction that was never chosen")
	}
	logged := *event.Correction
	again := state.adopt(logged.Since)
	again.Unproven, again.Knob = logged.Unproven, logged.Knob
	// A run that was cut off notes its change in the remaining logs when it is resumed.
	isCaughtUp := logged.Joint != "" && logged.Since.Before(event.Time)
	// The minute allows for a clock that was set while the line was being written.
	if state.isAdjustedNow() && !isCaughtUp && event.Time.Sub(logged.Since).Abs() > time.Minute {
		return errors.New("a change of work function is dated otherwise than its line")
	}
	return agree("the correction", logged, again)
}

func recomputeCheck(state State, logged Check, history auditGrounds) error {
	again := logged
	if logged.Phase != PhaseImported {
		again = state.gather()
		again.InForce = logged.InForce
		again.Carried = logged.Carried
		again.Before = logged.Before
		again.Doubtful = logged.Doubtful
	}
	if len(again.Gold) == 0 || len(again.Copper) == 0 {
		return errors.New("a check without measurements")
	}
	if err := agree("the check", logged, state.assess(again)); err != nil {
		return err
	}
	if logged.Carried != nil {
		if err := agree("the correction carried over", logged.InForce, logged.Carried.correction()); err != nil {
			return err
		}
	}
	if !history.isPartial && !history.adopts(logged.adopted(), logged.Measured) {
		return errors.New("the check is judged by a correction that no log of this setup adopts")
	}
	return nil
}
